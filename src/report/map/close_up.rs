//! The part of a large map that gets a second panel.

use super::{LABELLED_USERS, Map, Window, is_in_panel};

/// A map wider than this many interference ranges gets a close-up.
const LEGIBLE_RANGES: f64 = 50.0;
const CLOSE_UP_RANGES: f64 = 10.0;
/// A close-up of changes enlarges at least so many times.
const LEAST_ZOOM: f64 = 3.0;
/// The search for the best square is quadratic, so it looks at no more changes than these.
const SEARCHED_CHANGES: usize = 2000;

impl Map<'_> {
    /// The square with the most changes, or else the one around the user with the most neighbours.
    pub(super) fn close_up(&self, whole: Window) -> Option<Window> {
        let graph = self.game.graph();
        let range = graph.layout()?.range();
        if range <= 1e-3 || graph.users() <= LABELLED_USERS {
            return None;
        }
        let (span, is_wide) = (CLOSE_UP_RANGES * range, whole.span > LEGIBLE_RANGES * range);
        if self.changed.is_empty() {
            let crowded = (0..graph.users()).max_by_key(|&user| graph.degree(user))?;
            return is_wide.then(|| Window { centre: self.placement.points[crowded], span });
        }
        let (span, units) = (span.min(whole.span / LEAST_ZOOM), self.placement.units);
        let sample = self.changed.iter().step_by(self.changed.len().div_ceil(SEARCHED_CHANGES));
        let in_metres = sample.map(|&user| [0, 1].map(|axis| self.placement.points[user][axis] * units[axis]));
        let centre = fullest_square(in_metres.collect(), span);
        // The margin keeps the outermost rings inside the frame.
        (is_wide || self.changed.len() > LABELLED_USERS)
            .then(|| Window { centre: [0, 1].map(|axis| centre[axis] / units[axis]), span: 1.1 * span })
    }

    pub(super) fn describe_close_up(&self, window: Window) -> String {
        let is_inside = |user: &&usize| is_in_panel(self.pixel(window, self.placement.points[**user]));
        let changes = match self.changed.len() {
            0 => String::new(),
            all => format!(", with {} of the {all} changes", self.changed.iter().filter(is_inside).count()),
        };
        format!("The boxed area, {:.0} m wide{changes}. ", window.span)
    }
}

/// The middle of the most `points` that fit into a square of this `side`.
fn fullest_square(mut points: Vec<[f64; 2]>, side: f64) -> [f64; 2] {
    points.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let mut best: Vec<[f64; 2]> = Vec::new();
    for &[left, _] in &points {
        let strip: Vec<[f64; 2]> =
            points.iter().copied().filter(|point| (left..=left + side).contains(&point[0])).collect();
        for (first, lowest) in strip.iter().enumerate() {
            let inside = &strip[first..strip.partition_point(|point| point[1] <= lowest[1] + side)];
            if inside.len() > best.len() {
                best = inside.to_vec();
            }
        }
    }
    [0, 1].map(|axis| {
        let along = || best.iter().map(|point| point[axis]);
        along().fold(f64::MAX, f64::min).midpoint(along().fold(f64::MIN, f64::max))
    })
}
