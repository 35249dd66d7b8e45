//! What the rows of a table of positions add up to.

use super::super::Import;
use super::super::extent::Bounds;
use super::super::remarks::{Occurrences, REPEATED_HEADERS, Remarks, SHORT_ROWS};
use super::attributes::Values;
use super::doubts::ends_in_mean;
use super::frame::FAR_FROM_ORIGIN;

/// The rows read so far, and those that were odd.
#[derive(Default)]
pub(super) struct Tally {
    pub points: Vec<[f64; 2]>,
    pub written: Bounds,
    /// Whether the last row leaves the column of names empty.
    pub ends_unnamed: bool,
    pub values: Values,
    pub unplaced: Occurrences,
    pub at_zero: Occurrences,
    pub repeated: Occurrences,
    pub commented: Occurrences,
    pub headers: Occurrences,
    pub short: Occurrences,
    pub summaries: Occurrences,
    pub remarks: Remarks,
}

impl Tally {
    /// Tells of the rows that were odd.
    pub fn report(&mut self, is_on_globe: bool, settings: &Import) {
        let Self { points, remarks, .. } = self;
        remarks.notes.extend(self.unplaced.describe("skipped rows without a position"));
        remarks.count("groups", self.values.groups.count());
        let mean = "kept the last row, although its position is the mean of the others; remove it if it is no user";
        let doubts = [
            self.commented.describe("kept rows that start with # but have a position"),
            self.headers.describe(REPEATED_HEADERS),
            self.short.describe(SHORT_ROWS),
            self.summaries.describe("kept rows that are named like a sum or a mean"),
            self.values.ungrouped.describe("rows without a group, which are linked only with each other"),
            self.values.groups.lookalikes(),
            self.values.fixed_anywhere.describe("fixed rows that name no channel, and so are taken to crowd none"),
            self.values.allowed_unlisted.describe("rows that allow an unlisted channel, which satisfies nobody"),
            // A user with a name may well stand midway between two others.
            ends_in_mean(points, if self.ends_unnamed { 2 } else { 3 }).then(|| mean.into()),
        ];
        remarks.warnings.extend(doubts.into_iter().flatten());
        let is_far = |point: &[f64; 2]| *point == [0.0; 2] || point[0].hypot(point[1]) > FAR_FROM_ORIGIN;
        let zero_is_odd = is_on_globe || (points.iter().all(is_far) && points.iter().any(|point| *point != [0.0; 2]));
        for (rows, what, flag, is_dropped, is_odd) in [
            (&self.at_zero, "rows at 0,0", "--drop-zeros", settings.drop_zeros, zero_is_odd),
            (&self.repeated, "rows that repeat an earlier user", "--drop-repeats", settings.drop_repeats, true),
        ] {
            match rows.describe(what) {
                Some(rows) if is_dropped => remarks.note(format!("dropped {rows}")),
                Some(rows) if is_odd => remarks.warn(format!("kept {rows}; {flag} drops them")),
                _ => {}
            }
        }
    }
}
