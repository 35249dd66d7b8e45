//! One square of the map, drawn from the edges at the bottom to the names on top.

use super::labels::Labels;
use super::scene::{describe_fixed, suffering_mark};
use super::spots::{Ring, Spots};
use super::{LABELLED_USERS, Map, SIDE, Window, is_in_panel};
use crate::game::{DORMANT, FixedTransmitter, Strategy};
use crate::report::mark::{Mark, round};
use crate::report::palette::channel_colour;
use maud::{Markup, html};

/// A browser stalls on more, and a reader sees no more.
const MOST_MARKS: usize = 30_000;
const MOST_EDGES: usize = 30_000;
/// More rings than these fill a panel, and have nowhere to step aside.
const MOST_SPREAD_RINGS: usize = 400;
/// So few may step aside even beside a close-up, where a step is a long way.
const FEW_RINGS: usize = 20;
/// A smaller cross cannot be told from a dot.
const SMALLEST_CROSS: f64 = 2.5;
/// The users that the tooltip of a shared ring lists.
const LISTED_CHANGES: usize = 20;

pub(super) struct Panel<'a> {
    map: &'a Map<'a>,
    window: Window,
    visible: Vec<usize>,
    /// One in so many users is drawn, but every change is.
    stride: usize,
    spots: Spots,
    /// The users without a ring of their own, in drawing order.
    marks: Vec<(usize, [f64; 2])>,
}

impl<'a> Panel<'a> {
    /// `is_finest` says that no other panel shows more detail.
    pub fn new(map: &'a Map<'a>, window: Window, is_finest: bool) -> Self {
        let at = |user: usize| map.pixel(window, map.placement.points[user]);
        let visible: Vec<usize> = (0..map.game.users()).filter(|&user| is_in_panel(at(user))).collect();
        let stride = visible.len().div_ceil(MOST_MARKS).max(1);
        let radius = (110.0 / (visible.len() as f64).sqrt()).clamp(1.5, if map.changed.is_empty() { 6.0 } else { 5.0 });
        let changed: Vec<usize> = map.changed.iter().copied().filter(|&user| is_in_panel(at(user))).collect();
        let mut spots = Spots::new(radius, changed.len() <= if is_finest { MOST_SPREAD_RINGS } else { FEW_RINGS });
        changed.iter().for_each(|&user| spots.add_ring(user, at(user)));
        let unchanged = visible.iter().step_by(stride).filter(|user| changed.binary_search(user).is_err());
        let mut marks: Vec<_> = unchanged.map(|&user| (user, spots.add_mark(at(user)))).collect();
        marks.sort_by_key(|&(user, _)| !matches!(map.scene.mark(map.game, user), Mark::Satisfied(_)));
        Self { map, window, visible, stride, spots, marks }
    }

    fn true_spot(&self, user: usize) -> [f64; 2] {
        self.map.pixel(self.window, self.map.placement.points[user])
    }

    fn fixed(&self) -> impl Iterator<Item = (&FixedTransmitter, [f64; 2])> {
        let spots = self.map.fixed().map(|(fixed, point)| (fixed, self.map.pixel(self.window, point)));
        spots.filter(|fixed| is_in_panel(fixed.1)).take(MOST_MARKS)
    }

    /// The users that have a ring of their own.
    fn ringed(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        self.spots.rings.iter().filter(|ring| ring.users.len() == 1).map(|ring| (ring.users[0], ring.centre))
    }

    pub fn draw(&self, caption: &str) -> Markup {
        let (map, stride, edges) = (self.map, self.stride, self.edges());
        let moved =
            self.marks.iter().copied().chain(self.ringed()).filter(|&(user, spot)| spot != self.true_spot(user));
        let leaders: String = moved.map(|(user, spot)| segment(self.true_spot(user), spot)).collect();
        let mut caption = caption.to_owned();
        caption.extend((stride > 1).then(|| format!("One user in {stride} is drawn. ")));
        caption.extend(edges.is_none().then_some("The edges are too many to draw. "));
        caption.extend(
            map.placement.axes.is_none().then_some("The game has no positions; these places are for drawing only."),
        );
        let footnotes = [
            (!leaders.is_empty())
                .then_some("Marks that would overlap are fanned out; a thin line leads to the true spot."),
            (self.ringed().count() < self.spots.rings.len())
                .then_some("A number in a ring counts the changes around it."),
        ];
        html! {
            text y="-10" fill="#555" { (caption) }
            (map.frame(self.window))
            @if let Some(edges) = edges { (edges) }
            @if !leaders.is_empty() { path d=(leaders) fill="none" stroke="#444" stroke-width="0.5" {} }
            @for (fixed, spot) in self.fixed() {
                (Mark::Fixed(fixed.channel as usize - 1).draw(spot, self.spots.mark_radius, html! { title { (describe_fixed(map.game, fixed)) } }))
            }
            @for &(user, spot) in &self.marks { (self.mark(user, spot, self.spots.mark_radius)) }
            @for ring in &self.spots.rings { (self.ring(ring)) }
            g stroke="white" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke" pointer-events="none" {
                @for name in self.names() { (name) }
            }
            @for (row, footnote) in footnotes.into_iter().flatten().enumerate() {
                text y=(SIDE + 62.0 + 17.0 * row as f64) fill="#555" { (footnote) }
            }
        }
    }

    /// `None` if they are too many.
    fn edges(&self) -> Option<Markup> {
        let (graph, profile) = (self.map.game.graph(), self.map.scene.profile());
        if self.stride > 1 || self.visible.iter().map(|&user| graph.degree(user)).sum::<usize>() > 2 * MOST_EDGES {
            return None;
        }
        // One path per colour; the edges that cause no congestion come first and lie below.
        let mut paths = std::collections::BTreeMap::<Strategy, String>::new();
        for &a in &self.visible {
            for b in graph.neighbours(a).filter(|&b| a < b && is_in_panel(self.true_spot(b))) {
                let shared = profile.filter(|profile| profile[a] == profile[b]).map_or(DORMANT, |profile| profile[a]);
                *paths.entry(shared).or_default() += &segment(self.true_spot(a), self.true_spot(b));
            }
        }
        Some(html! {
            @for (&strategy, path) in &paths {
                @if strategy == DORMANT {
                    path d=(path) fill="none" stroke=(if profile.is_some() { "#d0d0d0" } else { "#bbb" }) stroke-width="0.6" {}
                } @else {
                    path d=(path) fill="none" stroke=(channel_colour(strategy as usize - 1)) stroke-opacity="0.55" {}
                }
            }
        })
    }

    fn mark(&self, user: usize, spot: [f64; 2], radius: f64) -> Markup {
        let (game, scene) = (self.map.game, &self.map.scene);
        let mark = scene.mark(game, user);
        let tooltip = html! { title { (scene.describe(game, user)) } };
        if !matches!(mark, Mark::Suffering(_)) {
            return mark.draw(spot, radius, tooltip);
        }
        suffering_mark(mark, spot, radius.max(SMALLEST_CROSS), tooltip)
    }

    fn ring(&self, ring: &Ring) -> Markup {
        let ([x, y], radius, count) = (ring.centre.map(round), self.spots.ring_radius, ring.users.len());
        if let [user] = ring.users[..] {
            return html! {
                circle cx=(x) cy=(y) r=(round(radius)) fill="white" stroke="black" {}
                (self.mark(user, ring.centre, radius / 1.8))
            };
        }
        let listed = ring.users.iter().take(LISTED_CHANGES).map(|&user| self.map.scene.describe(self.map.game, user));
        let rest = (count > LISTED_CHANGES).then(|| format!("and {} more", count - LISTED_CHANGES));
        let size = (2.9 * radius / count.to_string().len() as f64).min(9.0);
        html! {
            circle cx=(x) cy=(y) r=(round(radius)) fill="white" stroke="black" { title { (listed.chain(rest).collect::<Vec<_>>().join("\n")) } }
            text x=(x) y=(round(y + 0.35 * size)) font-size=(round(size)) text-anchor="middle" pointer-events="none" { (count) }
        }
    }

    fn names(&self) -> Vec<Markup> {
        let (game, Spots { rings, mark_radius, ring_radius, .. }) = (self.map.game, &self.spots);
        let unchanged = self.marks.iter().filter(|_| game.users() <= LABELLED_USERS);
        let ringed = self.ringed().map(|(user, spot)| (user, spot, *ring_radius));
        let named: Vec<_> = ringed.chain(unchanged.map(|&(user, spot)| (user, spot, *mark_radius))).collect();
        let mut labels = Labels::default();
        if !named.is_empty() {
            let marks = self.marks.iter().map(|mark| mark.1).chain(self.fixed().map(|fixed| fixed.1));
            marks.for_each(|spot| labels.avoid(spot, *mark_radius));
            rings.iter().for_each(|ring| labels.avoid(ring.centre, *ring_radius));
        }
        named.into_iter().filter_map(|(user, spot, radius)| labels.place(&game.label(user), spot, radius)).collect()
    }
}

fn segment(from: [f64; 2], to: [f64; 2]) -> String {
    let [[x1, y1], [x2, y2]] = [from, to].map(|end| end.map(round));
    format!("M{x1} {y1}L{x2} {y2}")
}
