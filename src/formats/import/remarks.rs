//! What an import tells its user beside the game.

use crate::Error;
use crate::game::Graph;
use std::collections::BTreeMap;

pub(super) const SHORT_ROWS: &str =
    "rows with fewer cells than the header, whose values may stand under the wrong names";
pub(super) const REPEATED_HEADERS: &str = "skipped rows that repeat the header";

#[derive(Default)]
pub(super) struct Remarks {
    /// What was read.
    pub notes: Vec<String>,
    /// What may have been misread.
    pub warnings: Vec<String>,
    counts: BTreeMap<&'static str, usize>,
}

impl Remarks {
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    pub fn count(&mut self, what: &'static str, more: usize) {
        *self.counts.entry(what).or_default() += more;
    }

    /// Turns the counts into notes.
    pub fn close(&mut self) {
        let counts = std::mem::take(&mut self.counts).into_iter().filter(|entry| entry.1 > 0);
        self.notes.extend(counts.map(|(what, count)| format!("{what}: {count}")));
    }
}

/// The rows that one doubt concerns.
#[derive(Default)]
pub(super) struct Occurrences {
    count: usize,
    first_line: usize,
}

impl Occurrences {
    pub fn add(&mut self, line: usize) {
        self.first_line = if self.count == 0 { line } else { self.first_line };
        self.count += 1;
    }

    /// How many and where, unless there are none.
    pub fn describe(&self, what: &str) -> Option<String> {
        (self.count > 0).then(|| format!("{what}: {}, the first on line {}", self.count, self.first_line))
    }
}

/// One way to read a file, for [`undecided`].
pub(super) fn offer(reading: &str, graph: &Graph, flags: &str) -> String {
    format!("{flags} reads {reading} ({} users, {} edges)", graph.users(), graph.edge_count())
}

/// The error for readings that all fit, and give different games.
pub(super) fn undecided(line: usize, offers: impl IntoIterator<Item = String>) -> Error {
    let offers: Vec<String> = offers.into_iter().collect();
    Error::at_line(line, format_args!("the file can be read in more than one way; choose:\n  {}", offers.join("\n  ")))
}
