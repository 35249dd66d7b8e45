//! The folder of a sweep: a manifest, a table of results per shard, and with a yardstick or measures a summary.

mod journal;
mod manifest;
mod merge;
mod rows;
mod spec_reader;
mod summary;

pub use merge::merge;
pub use spec_reader::parse_spec;

use crate::control::Control;
use crate::experiment::{Design, MeanLoss, MeanMeasure, Row, Shard, Spec, average, compare, run_tasks};
use crate::{Error, Result};
use journal::Journal;
use manifest::Manifest;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const SUMMARY: &str = "summary.csv";

/// The state of a sweep's table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swept {
    /// The table's file.
    pub table: PathBuf,
    /// The tasks that belong in it.
    pub tasks: usize,
    /// The rows that were there already.
    pub resumed: usize,
    /// All rows, in task order; fewer than `tasks` after a time limit or an interrupt.
    pub rows: Vec<Row>,
    /// Each method's loss at each point. Empty without a yardstick, for a shard, and while rows are missing.
    pub losses: Vec<MeanLoss>,
    /// The mean of each of the spec's measures, for each method at each point. Empty for a shard, and while rows are missing.
    pub measures: Vec<MeanMeasure>,
    pub(crate) design: Option<Design>,
}

impl Swept {
    /// The name of the figure of the losses.
    pub(crate) const LOSSES: &str = "losses";

    /// Writes the summary, if these are all the rows of a study.
    fn conclude(table: PathBuf, [tasks, resumed]: [usize; 2], rows: Vec<Row>, design: Option<Design>) -> Result<Self> {
        let (mut losses, mut measures) = (Vec::new(), Vec::new());
        if let Some(design) = design.as_ref().filter(|design| design.fits(rows.len())) {
            (losses, measures) = (compare(design, &rows), average(design, &rows));
            summary::write(&table.with_file_name(SUMMARY), design, &losses, &measures)?;
        }
        Ok(Self { table, tasks, resumed, rows, losses, measures, design })
    }

    /// The name of the method that losses are measured against.
    pub fn yardstick(&self) -> Option<&str> {
        let design = self.design.as_ref()?;
        Some(&design.methods[design.yardstick?].name)
    }

    /// If there are `losses`: the file that holds them, and the place for [their figure](crate::report::plot_losses).
    pub fn loss_files(&self) -> Option<[PathBuf; 2]> {
        (!self.losses.is_empty()).then(|| [self.table.with_file_name(SUMMARY), self.figure_file(Self::LOSSES)])
    }

    /// Whether the spec has a yardstick or measures.
    pub fn wants_summary(&self) -> bool {
        self.design.is_some()
    }

    /// The file that holds the `losses` and `measures`, if there are any.
    pub fn summary_file(&self) -> Option<PathBuf> {
        (!self.losses.is_empty() || !self.measures.is_empty()).then(|| self.table.with_file_name(SUMMARY))
    }

    /// The place for one of the [study's figures](crate::report::study_figures).
    pub fn figure_file(&self, name: &str) -> PathBuf {
        self.table.with_file_name(figure_name(name))
    }
}

fn figure_name(name: &str) -> String {
    format!("{name}.svg")
}

fn table_name(shard: Shard) -> String {
    if shard == Shard::WHOLE {
        "results.csv".into()
    } else {
        format!("results.shard-{}-of-{}.csv", shard.number, shard.count)
    }
}

/// The inverse of [`table_name`].
fn shard_of(name: &str) -> Option<Shard> {
    match name.strip_prefix("results.")?.strip_suffix("csv")? {
        "" => Some(Shard::WHOLE),
        part => part.strip_prefix("shard-")?.strip_suffix('.')?.replace("-of-", "/").parse().ok(),
    }
}

/// Runs the tasks of `shard` that `folder` has no row for yet. Seeds and work limits come from
/// the spec, not from `control`. Once a spec with a yardstick or measures has all its rows, `summary.csv` is written.
pub fn run_sweep(spec: &Spec, shard: Shard, folder: &Path, control: &Control) -> Result<Swept> {
    spec.require_functions()?;
    let manifest = Manifest::of(spec);
    if let Some(cause) =
        spec.unreadable_game().filter(|_| Manifest::read(folder).is_ok_and(|own| !own.has_tasks_of(&manifest)))
    {
        return Err(Error::invalid(folder.display(), format_args!("cannot resume without one of the games: {cause}")));
    }
    manifest.claim(folder)?;
    let table = folder.join(table_name(shard));
    let journal = Journal::open(&table, &manifest, shard)?;
    let done: HashSet<usize> = journal.rows.iter().map(|row| row.task).collect();
    let left: Vec<usize> = shard.tasks(spec.tasks()).filter(|task| !done.contains(task)).collect();
    let journal = Mutex::new(journal);
    run_tasks(spec, &left, control, |row| journal.lock().unwrap_or_else(PoisonError::into_inner).append(row))?;
    let rows = journal.into_inner().unwrap_or_else(PoisonError::into_inner).close()?;
    Swept::conclude(table, [done.len() + left.len(), done.len()], rows, manifest.design)
}
