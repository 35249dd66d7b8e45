//! A game as SVG: users where they stand, coloured by channel.

mod frame;
mod scene;

use super::mark::{Mark, round};
use super::palette::channel_colour;
use super::placement::{Placement, place};
use crate::Result;
use crate::formats::xml_text;
use crate::game::{DORMANT, FixedTransmitter, Game, Strategy, validate_shares};
use maud::{Markup, html};
use scene::{Scene, describe_fixed};

/// The side of a panel, and the room around it, in pixels.
const SIDE: f64 = 620.0;
const LEFT: f64 = 80.0;
const TOP: f64 = 62.0;
const LEGEND_WIDTH: f64 = 190.0;
/// A browser stalls on more, and a reader sees no more.
const MOST_MARKS: usize = 30_000;
const MOST_EDGES: usize = 30_000;
const LABELLED_USERS: usize = 60;
/// A map wider than this many interference ranges gets a close-up of its most crowded spot.
const LEGIBLE_RANGES: f64 = 50.0;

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
    let map = Map { game, scene, placement: place(game.graph()) };
    let whole = map.whole();
    let close_up = map.close_up(whole);
    let panels = (LEFT + SIDE) * if close_up.is_some() { 2.0 } else { 1.0 } + 24.0;
    let (width, height) = (panels + LEGEND_WIDTH, TOP + SIDE + 72.0);
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={"0 0 " (width) " " (height)} font-family="sans-serif" font-size="13" {
            rect width="100%" height="100%" fill="white" {}
            text x=(LEFT) y="26" font-size="18" { (map.scene.title(game)) }
            g transform={"translate(" (LEFT) "," (TOP) ")"} {
                (map.panel(whole, ""))
                @if let Some(window) = close_up {
                    @let [x, y] = map.pixel(whole, window.centre);
                    @let side = (SIDE * window.span / whole.span).max(10.0);
                    rect x=(round(x - side / 2.0)) y=(round(y - side / 2.0)) width=(round(side)) height=(round(side)) fill="none" stroke="black" stroke-width="1.5" {}
                    g transform={"translate(" (LEFT + SIDE) ",0)"} { (map.panel(window, &format!("The boxed area, {:.0} m wide. ", window.span))) }
                }
            }
            g transform={"translate(" (panels) "," (TOP + 10.0) ")"} { (map.scene.legend(game)) }
        }
    };
    svg.into_string() + "\n"
}

fn segment(from: [f64; 2], to: [f64; 2]) -> String {
    let [[x1, y1], [x2, y2]] = [from, to].map(|end| end.map(round));
    format!("M{x1} {y1}L{x2} {y2}")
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

    fn close_up(&self, whole: Window) -> Option<Window> {
        let graph = self.game.graph();
        let range = graph.layout()?.range();
        let crowded = (0..graph.users()).max_by_key(|&user| graph.degree(user))?;
        (range > 1e-3 && graph.users() > LABELLED_USERS && whole.span > LEGIBLE_RANGES * range)
            .then(|| Window { centre: self.placement.points[crowded], span: 10.0 * range })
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

    fn panel(&self, window: Window, caption: &str) -> Markup {
        let at = |user: usize| self.pixel(window, self.placement.points[user]);
        let is_shown = |spot: [f64; 2]| spot.iter().all(|pixels| (0.0..=SIDE).contains(pixels));
        let inside = |user: &usize| is_shown(at(*user));
        let visible: Vec<usize> = (0..self.game.users()).filter(inside).collect();
        let stride = visible.len().div_ceil(MOST_MARKS).max(1);
        let radius = (110.0 / (visible.len() as f64).sqrt()).clamp(1.5, 6.0);
        let graph = self.game.graph();
        let ends: usize = visible.iter().map(|&user| graph.degree(user)).sum();
        let with_edges = ends <= 2 * MOST_EDGES && stride == 1;
        let spots = self.spots(&visible, stride, radius, &at);
        let leader = |&(user, spot): &(usize, [f64; 2])| segment(at(user), spot);
        let leaders: String = spots.iter().filter(|&&(user, spot)| spot != at(user)).map(leader).collect();
        let fixed = self.fixed().map(|(fixed, point)| (fixed, self.pixel(window, point)));
        let mut caption = caption.to_owned();
        caption.extend((stride > 1).then(|| format!("One user in {stride} is drawn. ")));
        caption.extend((!with_edges).then_some("The edges are too many to draw. "));
        caption.extend(
            self.placement.axes.is_none().then_some("The game has no positions; these places are for drawing only."),
        );

        // One path per colour; the edges that cause no congestion come first and lie below.
        let mut paths = std::collections::BTreeMap::<Strategy, String>::new();
        for &a in visible.iter().filter(|_| with_edges) {
            for b in graph.neighbours(a).filter(|b| a < *b && inside(b)) {
                let shared = self
                    .scene
                    .profile()
                    .filter(|profile| profile[a] == profile[b])
                    .map_or(DORMANT, |profile| profile[a]);
                *paths.entry(shared).or_default() += &segment(at(a), at(b));
            }
        }
        html! {
            text y="-10" fill="#555" { (caption) }
            (self.frame(window))
            @for (&strategy, path) in &paths {
                @if strategy == DORMANT {
                    path d=(path) fill="none" stroke=(if self.scene.profile().is_some() { "#d0d0d0" } else { "#bbb" }) stroke-width="0.6" {}
                } @else {
                    path d=(path) fill="none" stroke=(channel_colour(strategy as usize - 1)) stroke-opacity="0.55" {}
                }
            }
            @for (fixed, spot) in fixed.filter(|fixed| is_shown(fixed.1)).take(MOST_MARKS) {
                (Mark::Fixed(fixed.channel as usize - 1).draw(spot, radius, html! { title { (describe_fixed(self.game, fixed)) } }))
            }
            @for &(user, spot) in &spots {
                @if self.scene.previous(self.game, user).is_some() { (Mark::Changed.draw(spot, radius, html! {})) }
                (self.scene.mark(self.game, user).draw(spot, radius, html! { title { (self.scene.describe(self.game, user)) } }))
            }
            @if !leaders.is_empty() {
                path d=(leaders) fill="none" stroke="black" stroke-width="0.5" pointer-events="none" {}
                text y=(SIDE + 62.0) fill="#555" { "Users who share a position are fanned out; a thin black line leads to the true spot." }
            }
            @for &user in visible.iter().filter(|_| self.game.users() <= LABELLED_USERS) {
                @let name: String = xml_text(&self.game.label(user)).chars().take(20).collect();
                text x=(round(at(user)[0])) y=(round(at(user)[1] - 14.0)) font-size="10" text-anchor="middle" { (name) }
            }
        }
    }

    /// The users in drawing order, the unsatisfied on top. Users at one spot fan out around it.
    fn spots(
        &self,
        visible: &[usize],
        stride: usize,
        radius: f64,
        at: &dyn Fn(usize) -> [f64; 2],
    ) -> Vec<(usize, [f64; 2])> {
        let mut taken = std::collections::HashMap::new();
        let spot = |&user: &usize| {
            let earlier: &mut f64 = taken.entry(self.placement.points[user].map(f64::to_bits)).or_default();
            let (distance, angle) = (1.3 * radius * earlier.min(30.0).sqrt(), 2.4 * *earlier);
            *earlier += 1.0;
            (user, [at(user)[0] + distance * angle.cos(), at(user)[1] + distance * angle.sin()])
        };
        let mut spots: Vec<_> = visible.iter().step_by(stride).map(spot).collect();
        spots.sort_by_key(|&(user, _)| !matches!(self.scene.mark(self.game, user), Mark::Satisfied(_)));
        spots
    }
}
