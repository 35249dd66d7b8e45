//! The axes and the scale bar of a panel.

use super::{Map, SIDE, Window};
use crate::report::mark::round;
use maud::{Markup, html};

/// Three to eight round values within `reach` of `centre`.
fn round_values(centre: f64, reach: f64) -> impl Iterator<Item = f64> {
    let decade = 10f64.powf((reach / 4.0).log10().floor());
    let step = decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= reach / 4.0).unwrap_or(10.0);
    let first = ((centre - reach) / step).ceil();
    (0..9).map(move |index| (first + f64::from(index)) * step).filter(move |&value| value <= centre + reach)
}

/// A bar of a round length, below the left end of the panel.
fn scale_bar(window: Window) -> Markup {
    let longest = window.span / 5.0;
    let decade = 10f64.powf(longest.log10().floor());
    let metres = decade * [5.0, 2.0].into_iter().find(|factor| factor * decade <= longest).unwrap_or(1.0);
    let (length, unit) = if metres >= 1000.0 { (metres / 1000.0, "km") } else { (metres, "m") };
    let pixels = round(SIDE * metres / window.span);
    html! {
        path d={"M0 " (SIDE + 34.0) "v6h" (pixels) "v-6"} fill="none" stroke="black" stroke-width="1.5" {}
        text x=(round(pixels + 6.0)) y=(SIDE + 42.0) { ((length * 1e6).round() / 1e6) " " (unit) }
    }
}

impl Map<'_> {
    pub(super) fn frame(&self, window: Window) -> Markup {
        let Some([across, up]) = self.placement.axes else { return html! {} };
        let ticks = |axis: usize| {
            let reach = window.span / self.placement.units[axis] / 2.0;
            let values = round_values(window.centre[axis], reach);
            let wraps = axis == 0 && self.game.graph().layout().is_some_and(|layout| layout.is_on_globe());
            values.map(move |value| {
                let shown = if wraps && value.abs() > 180.0 { value - 360f64.copysign(value) } else { value };
                (round(self.pixel(window, [value; 2])[axis]), (shown * 1e6).round() / 1e6 + 0.0)
            })
        };
        html! {
            rect width=(SIDE) height=(SIDE) fill="none" stroke="#555" {}
            @for (x, value) in ticks(0) {
                path d={"M" (x) " " (SIDE) "v5"} stroke="#555" {}
                text x=(x) y=(SIDE + 19.0) text-anchor="middle" { (value) }
            }
            @for (y, value) in ticks(1) {
                path d={"M0 " (y) "h-5"} stroke="#555" {}
                text x="-8" y=(y + 4.0) text-anchor="end" { (value) }
            }
            (scale_bar(window))
            text x=(SIDE / 2.0) y=(SIDE + 42.0) text-anchor="middle" font-size="14" { (across) }
            text transform={"translate(-58," (SIDE / 2.0) ") rotate(-90)"} text-anchor="middle" font-size="14" { (up) }
        }
    }
}
