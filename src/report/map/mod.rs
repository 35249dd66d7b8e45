//! A game as SVG: users where they stand, coloured by channel.

use super::mark::{Mark, round};
use super::palette::channel_colour;
use super::placement::{Placement, place};
use crate::Result;
use crate::formats::xml_text;
use crate::game::{DORMANT, Game, Strategy, check, congestion};
use maud::{Markup, html};

/// The side of a panel, and the room around it, in pixels.
const SIDE: f64 = 620.0;
const LEFT: f64 = 80.0;
const TOP: f64 = 62.0;
const LEGEND_WIDTH: f64 = 190.0;
/// A browser stalls on more, and a reader sees no more.
const MOST_MARKS: usize = 30_000;
const MOST_EDGES: usize = 30_000;
const LABELLED_USERS: usize = 60;
const LISTED_CHANNELS: usize = 24;
/// A map wider than this many interference ranges gets a close-up of its most crowded spot.
const LEGIBLE_RANGES: f64 = 50.0;

/// Draws `game`, with the users coloured by their channels in `profile` if there is one.
pub fn plot(game: &Game, profile: Option<&[Strategy]>) -> Result<String> {
    let congestion = profile.map(|profile| congestion(game, profile)).transpose()?.unwrap_or_default();
    let map = Map { game, profile, congestion, placement: place(game.graph()) };
    let mut title =
        format!("{} users, {} channels, {} edges", game.users(), game.channels(), game.graph().edge_count());
    if let Some(profile) = profile {
        let verdict = check(game, profile)?;
        title += &format!(": {} satisfied, welfare {}", verdict.satisfied, verdict.welfare);
    }
    let whole = map.whole();
    let close_up = map.close_up(whole);
    let panels = (LEFT + SIDE) * if close_up.is_some() { 2.0 } else { 1.0 } + 24.0;
    let (width, height) = (panels + LEGEND_WIDTH, TOP + SIDE + 56.0);
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={"0 0 " (width) " " (height)} font-family="sans-serif" font-size="13" {
            rect width="100%" height="100%" fill="white" {}
            text x=(LEFT) y="26" font-size="18" { (title) }
            g transform={"translate(" (LEFT) "," (TOP) ")"} {
                (map.panel(whole, ""))
                @if let Some(window) = close_up {
                    @let [x, y] = map.pixel(whole, window.centre);
                    @let side = (SIDE * window.span / whole.span).max(10.0);
                    rect x=(round(x - side / 2.0)) y=(round(y - side / 2.0)) width=(round(side)) height=(round(side)) fill="none" stroke="black" stroke-width="1.5" {}
                    g transform={"translate(" (LEFT + SIDE) ",0)"} { (map.panel(window, &format!("The boxed area, {:.0} m wide. ", window.span))) }
                }
            }
            g transform={"translate(" (panels) "," (TOP + 10.0) ")"} { (map.legend()) }
        }
    };
    Ok(svg.into_string() + "\n")
}

/// Three to eight round values within `reach` of `centre`.
fn round_values(centre: f64, reach: f64) -> impl Iterator<Item = f64> {
    let decade = 10f64.powf((reach / 4.0).log10().floor());
    let step = decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= reach / 4.0).unwrap_or(10.0);
    let first = ((centre - reach) / step).ceil();
    (0..9).map(move |index| (first + f64::from(index)) * step).filter(move |&value| value <= centre + reach)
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
    profile: Option<&'a [Strategy]>,
    congestion: Vec<u32>,
    placement: Placement,
}

impl Map<'_> {
    fn whole(&self) -> Window {
        let ends = [0, 1].map(|axis| {
            self.placement
                .points
                .iter()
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

    fn pixel(&self, window: Window, point: [f64; 2]) -> [f64; 2] {
        let offset = |axis: usize| (point[axis] - window.centre[axis]) * self.placement.units[axis] / window.span;
        [SIDE * (0.5 + offset(0)), SIDE * (0.5 - offset(1))]
    }

    fn mark(&self, user: usize) -> Mark {
        match self.profile.map(|profile| (profile[user] as usize).checked_sub(1)) {
            None => Mark::User,
            Some(None) => Mark::Dormant,
            Some(Some(channel)) if self.congestion[user] <= self.game.threshold(user, channel) => {
                Mark::Satisfied(channel)
            }
            Some(Some(channel)) => Mark::Suffering(channel),
        }
    }

    fn describe(&self, user: usize) -> String {
        let name = xml_text(&self.game.label(user));
        match self.mark(user) {
            Mark::User => name,
            Mark::Dormant => format!("{name}: dormant"),
            Mark::Satisfied(channel) | Mark::Suffering(channel) => {
                format!(
                    "{name}: channel {}, congestion {}, threshold {}",
                    channel + 1,
                    self.congestion[user],
                    self.game.threshold(user, channel)
                )
            }
        }
    }

    fn panel(&self, window: Window, caption: &str) -> Markup {
        let at = |user: usize| self.pixel(window, self.placement.points[user]);
        let inside = |user: &usize| at(*user).iter().all(|pixels| (0.0..=SIDE).contains(pixels));
        let visible: Vec<usize> = (0..self.game.users()).filter(inside).collect();
        let stride = visible.len().div_ceil(MOST_MARKS).max(1);
        let radius = (110.0 / (visible.len() as f64).sqrt()).clamp(1.5, 6.0);
        let graph = self.game.graph();
        let ends: usize = visible.iter().map(|&user| graph.degree(user)).sum();
        let with_edges = ends <= 2 * MOST_EDGES && stride == 1;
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
                let shared =
                    self.profile.filter(|profile| profile[a] == profile[b]).map_or(DORMANT, |profile| profile[a]);
                let [[x1, y1], [x2, y2]] = [a, b].map(|user| at(user).map(round));
                *paths.entry(shared).or_default() += &format!("M{x1} {y1}L{x2} {y2}");
            }
        }
        html! {
            text y="-10" fill="#555" { (caption) }
            (self.frame(window))
            @for (&strategy, path) in &paths {
                @if strategy == DORMANT {
                    path d=(path) fill="none" stroke=(if self.profile.is_some() { "#d0d0d0" } else { "#bbb" }) stroke-width="0.6" {}
                } @else {
                    path d=(path) fill="none" stroke=(channel_colour(strategy as usize - 1)) stroke-opacity="0.55" {}
                }
            }
            @for (user, spot) in self.spots(&visible, stride, radius, &at) {
                (self.mark(user).draw(spot, radius, html! { title { (self.describe(user)) } }))
            }
            @for &user in visible.iter().filter(|_| self.game.users() <= LABELLED_USERS) {
                @let name: String = xml_text(&self.game.label(user)).chars().take(20).collect();
                text x=(round(at(user)[0])) y=(round(at(user)[1] - 10.0)) font-size="10" text-anchor="middle" { (name) }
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
        spots.sort_by_key(|&(user, _)| !matches!(self.mark(user), Mark::Satisfied(_)));
        spots
    }

    fn frame(&self, window: Window) -> Markup {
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
            text x=(SIDE / 2.0) y=(SIDE + 42.0) text-anchor="middle" font-size="14" { (across) }
            text transform={"translate(-58," (SIDE / 2.0) ") rotate(-90)"} text-anchor="middle" font-size="14" { (up) }
        }
    }

    fn legend(&self) -> Markup {
        let mut counts = vec![0; self.game.channels() + 1];
        self.profile.into_iter().flatten().for_each(|&strategy| counts[strategy as usize] += 1);
        let used: Vec<usize> = (0..self.game.channels()).filter(|&channel| counts[channel + 1] > 0).collect();
        let mut entries: Vec<_> = used
            .iter()
            .take(LISTED_CHANNELS)
            .map(|&channel| {
                (Some(Mark::Satisfied(channel)), format!("Channel {} ({})", channel + 1, counts[channel + 1]))
            })
            .collect();
        entries.extend(
            (used.len() > LISTED_CHANNELS)
                .then(|| (None, format!("and {} more channels", used.len() - LISTED_CHANNELS))),
        );
        let suffering: Vec<Mark> = (0..self.game.users())
            .map(|user| self.mark(user))
            .filter(|mark| matches!(mark, Mark::Suffering(_)))
            .collect();
        entries.extend(suffering.first().map(|&mark| (Some(mark), format!("Suffering ({})", suffering.len()))));
        entries.push(if self.profile.is_some() {
            (Some(Mark::Dormant), format!("Dormant ({})", counts[0]))
        } else {
            (Some(Mark::User), "User".into())
        });
        let shared = used.first().map(|&channel| (channel_colour(channel), "On the same channel"));
        html! {
            @for (row, (mark, label)) in entries.iter().enumerate() {
                @if let Some(mark) = mark { (mark.draw([8.0, 21.0 * row as f64], 6.0, html! {})) }
                text x="24" y=(21 * row + 4) { (label) }
            }
            @for (row, (colour, label)) in (entries.len()..).zip([("#bbb".into(), "Interference")].into_iter().chain(shared)) {
                path d={"M0 " (21 * row) "h16"} stroke=(colour) {}
                text x="24" y=(21 * row + 4) { (label) }
            }
        }
    }
}
