//! The folder of a sweep: a manifest, and a table of results per shard.

mod journal;
mod manifest;
mod merge;
mod rows;
mod spec_reader;

pub use merge::merge;
pub use spec_reader::parse_spec;

use crate::control::Control;
use crate::experiment::{Row, Shard, Spec, run_tasks};
use crate::{Error, Result};
use journal::Journal;
use manifest::Manifest;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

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
/// the spec, not from `control`.
pub fn run_sweep(spec: &Spec, shard: Shard, folder: &Path, control: &Control) -> Result<Swept> {
    let manifest = Manifest::of(spec);
    if let Some(cause) = spec.unreadable_game().filter(|_| Manifest::read(folder).is_ok_and(|own| own != manifest)) {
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
    Ok(Swept { table, tasks: done.len() + left.len(), resumed: done.len(), rows })
}
