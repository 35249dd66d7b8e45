//! The symbol of one user on a map.

use super::palette::channel_colour;
use maud::{Markup, html};

pub(super) fn round(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

/// From yellow for the least served to purple, along viridis, which keeps its order in grey.
fn share_colour(percent: u8) -> String {
    const STOPS: [[f64; 3]; 5] =
        [[253.0, 231.0, 37.0], [94.0, 201.0, 98.0], [33.0, 145.0, 140.0], [59.0, 82.0, 139.0], [68.0, 1.0, 84.0]];
    let stop = usize::from(percent / 25).min(3);
    let beyond = f64::from(percent) / 25.0 - stop as f64;
    let [red, green, blue] =
        [0, 1, 2].map(|hue| (STOPS[stop][hue] + beyond * (STOPS[stop + 1][hue] - STOPS[stop][hue])) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// There is no profile.
    User,
    Dormant,
    Satisfied(usize),
    Suffering(usize),
    /// A transmitter that is no user, on this channel.
    Fixed(usize),
    /// A ring around another mark.
    Changed,
    /// Satisfied in this percentage of the runs.
    Served(u8),
}

impl Mark {
    pub fn draw(self, [x, y]: [f64; 2], radius: f64, tooltip: Markup) -> Markup {
        let outline = |corners: &[[f64; 2]]| {
            corners
                .iter()
                .map(|corner| format!("{},{}", round(x + radius * corner[0]), round(y + radius * corner[1])))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let shapes: [&[[f64; 2]]; 3] = [
            &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
            &[[0.0, -1.3], [1.2, 0.9], [-1.2, 0.9]],
            &[[0.0, -1.3], [1.2, 0.0], [0.0, 1.3], [-1.2, 0.0]],
        ];
        let disc = |fill: &str, stroke: Option<&str>| html! { circle cx=(round(x)) cy=(round(y)) r=(round(radius)) fill=(fill) stroke=[stroke] { (tooltip) } };
        match self {
            Self::User => disc(&channel_colour(0), None),
            Self::Served(percent) => disc(&share_colour(percent), Some("#555")),
            Self::Changed => {
                html! { circle cx=(round(x)) cy=(round(y)) r=(round(1.9 * radius)) fill="none" stroke="black" stroke-width=(round(radius / 4.0)) {} }
            }
            Self::Fixed(channel) => {
                let star = [
                    [0.0, -1.4],
                    [0.4, -0.4],
                    [1.4, 0.0],
                    [0.4, 0.4],
                    [0.0, 1.4],
                    [-0.4, 0.4],
                    [-1.4, 0.0],
                    [-0.4, -0.4],
                ];
                html! { polygon points=(outline(&star)) fill=(channel_colour(channel)) stroke="#333" stroke-width="0.6" { (tooltip) } }
            }
            Self::Dormant => disc("white", Some("#555")),
            Self::Satisfied(channel) if channel % 4 == 0 => disc(&channel_colour(channel), None),
            Self::Satisfied(channel) => {
                html! { polygon points=(outline(shapes[channel % 4 - 1])) fill=(channel_colour(channel)) { (tooltip) } }
            }
            Self::Suffering(channel) => {
                let cross = outline(&[[-1.0, -1.0], [1.0, 1.0], [0.0, 0.0], [1.0, -1.0], [-1.0, 1.0]]);
                html! { polyline points=(cross) fill="none" stroke=(channel_colour(channel)) stroke-width=(round(radius / 2.0)) { (tooltip) } }
            }
        }
    }
}
