//! A game as SVG: users where they stand, coloured by channel.

mod close_up;
mod frame;
mod labels;
mod panel;
mod scene;
mod spots;

use super::mark::round;
use super::placement::{Placement, place};
use crate::Result;
use crate::game::{FixedTransmitter, Game, Strategy, validate_shares};
use maud::html;
use panel::Panel;
use scene::Scene;

/// The side of a panel, and the room around it, in pixels.
const SIDE: f64 = 620.0;
const LEFT: f64 = 80.0;
const TOP: f64 = 62.0;
const LEGEND_WIDTH: f64 = 190.0;
/// In games up to this size, every user is named where there is room. In larger ones, only those who changed.
const LABELLED_USERS: usize = 60;

/// Draws `game`, with the users coloured by their channels in `profile` if there is one. Those whose
/// strategy differs from the game's [current](Game::current) one get a ring.
pub fn plot(game: &Game, profile: Option<&[Strategy]>) -> Result<String> {
    Ok(draw(game, profile.map_or(Ok(Scene::Plain), |profile| Scene::played(game, profile))?))
}

/// Draws `game`, with each user coloured by the share of runs that leave it satisfied.
pub fn plot_served(game: &Game, served: &[f64]) -> Result<String> {
    validate_shares(game, served).map(|()| draw(game, Scene::Served(served)))
}

fn draw<'a>(game: &'a Game, scene: Scene<'a>) -> String {
    let map = Map { game, changed: scene.changed(game), scene, placement: place(game.graph()) };
    let whole = map.whole();
    let close_up = map.close_up(whole);
    let panels = (LEFT + SIDE) * if close_up.is_some() { 2.0 } else { 1.0 } + 24.0;
    let (width, height) = (panels + LEGEND_WIDTH, TOP + SIDE + 88.0);
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={"0 0 " (width) " " (height)} font-family="sans-serif" font-size="13" {
            rect width="100%" height="100%" fill="white" {}
            text x=(LEFT) y="26" font-size="18" { (map.scene.title(game)) }
            g transform={"translate(" (LEFT) "," (TOP) ")"} {
                (Panel::new(&map, whole, close_up.is_none()).draw(""))
                @if let Some(window) = close_up {
                    @let [x, y] = map.pixel(whole, window.centre);
                    @let side = (SIDE * window.span / whole.span).max(10.0);
                    rect x=(round(x - side / 2.0)) y=(round(y - side / 2.0)) width=(round(side)) height=(round(side)) fill="none" stroke="black" stroke-width="1.5" {}
                    g transform={"translate(" (LEFT + SIDE) ",0)"} { (Panel::new(&map, window, true).draw(&map.describe_close_up(window))) }
                }
            }
            g transform={"translate(" (panels) "," (TOP + 10.0) ")"} { (map.scene.legend(game)) }
        }
    };
    svg.into_string() + "\n"
}

fn is_in_panel(spot: [f64; 2]) -> bool {
    spot.iter().all(|pixels| (0.0..=SIDE).contains(pixels))
}

/// A square of the map.
#[derive(Clone, Copy)]
struct Window {
    centre: [f64; 2],
    /// In metres.
    span: f64,
}

struct Map<'a> {
    game: &'a Game,
    scene: Scene<'a>,
    placement: Placement,
    /// The users who are shown on another strategy than they have today.
    changed: Vec<usize>,
}

impl Map<'_> {
    fn whole(&self) -> Window {
        let ends = [0, 1].map(|axis| {
            (self.placement.points.iter().copied().chain(self.fixed().map(|fixed| fixed.1)))
                .fold([f64::MAX, f64::MIN], |ends, point| [ends[0].min(point[axis]), ends[1].max(point[axis])])
        });
        let span = (0..2).map(|axis| (ends[axis][1] - ends[axis][0]) * self.placement.units[axis]).fold(0.0, f64::max);
        Window { centre: ends.map(|[low, high]| low.midpoint(high)), span: if span > 1e-3 { 1.1 * span } else { 1.0 } }
    }

    /// The fixed transmitters that have a place.
    fn fixed(&self) -> impl Iterator<Item = (&FixedTransmitter, [f64; 2])> {
        let placed = self.game.fixed().iter().filter(|_| self.placement.axes.is_some());
        placed.filter_map(|fixed| Some((fixed, self.placement.locate(fixed.position?))))
    }

    fn pixel(&self, window: Window, point: [f64; 2]) -> [f64; 2] {
        let offset = |axis: usize| (point[axis] - window.centre[axis]) * self.placement.units[axis] / window.span;
        [SIDE * (0.5 + offset(0)), SIDE * (0.5 - offset(1))]
    }
}
