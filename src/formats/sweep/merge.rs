//! Joins the shards of a sweep into one table.

use super::manifest::Manifest;
use super::{Swept, rows, shard_of, table_name};
use crate::experiment::{Row, Shard};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The faults that one message lists.
const LISTED: usize = 20;

/// Merges the shards in `sources`, which are folders or shard tables, into `results.csv` in the
/// folder `output`. With a yardstick or measures it writes `summary.csv` too. It writes nothing unless every task has exactly one row.
pub fn merge(sources: &[PathBuf], output: &Path) -> Result<Swept> {
    let mut tables = Vec::new();
    for source in sources {
        tables.extend(tables_in(source)?);
    }
    // The table of an earlier merge is no shard.
    if tables.iter().any(|table| table.0 != Shard::WHOLE) {
        tables.retain(|table| table.0 != Shard::WHOLE);
    }
    let Some((_, first)) = tables.first() else { return Err(Error::invalid("merge", "no shards are given")) };
    let mut manifest = Manifest::read(first.parent().unwrap_or(Path::new(".")))?;
    let mut shards: BTreeMap<Shard, (&Path, Vec<Row>)> = BTreeMap::new();
    let mut faults = Vec::new();
    let folders: BTreeSet<&Path> = tables.iter().filter_map(|(_, path)| path.parent()).collect();
    for (folder, other) in folders.into_iter().filter_map(|folder| Some((folder, Manifest::read(folder).ok()?))) {
        if other.has_tasks_of(&manifest)
            && let Some(design) = other.design
            && *manifest.design.get_or_insert_with(|| design.clone()) != design
        {
            faults.push(format!(
                "{}: this folder has another yardstick or other measures; run one spec in all",
                folder.display()
            ));
        }
    }
    let count = most_common_count(&tables);
    for (shard, path) in &tables {
        let table = std::fs::read(path).map_err(|error| Error::io(path, error))?;
        match (rows::parse(&table, &manifest, *shard), shards.get(shard)) {
            (Err(error), _) => faults.push(format!("{}: {error}", path.display())),
            _ if shard.count != count => {
                faults.push(format!("{}: shard {shard} is foreign to a split into {count}", path.display()))
            }
            (_, Some((other, _))) => {
                faults.push(format!("shard {shard} is a duplicate: {} and {}", other.display(), path.display()))
            }
            (Ok(rows), None) => drop(shards.insert(*shard, (path, rows))),
        }
    }
    for shard in (1..=count).map(|number| Shard { number, count }) {
        let tasks = shard.tasks(manifest.tasks).count();
        match shards.get(&shard) {
            None if tasks > 0 => faults.push(format!("shard {shard} is missing")),
            Some((path, rows)) if rows.len() < tasks => faults.push(format!(
                "{}: shard {shard} is missing {} of its {tasks} tasks; run it again",
                path.display(),
                tasks - rows.len()
            )),
            _ => {}
        }
    }
    if !faults.is_empty() {
        let unlisted = faults.len().saturating_sub(LISTED);
        faults.truncate(LISTED);
        faults.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
        return Err(Error::invalid(
            "merge",
            format_args!("the shards do not make one whole sweep:\n  {}", faults.join("\n  ")),
        ));
    }
    manifest.claim(output)?;
    let table = output.join(table_name(Shard::WHOLE));
    let mut rows: Vec<Row> = shards.into_values().flat_map(|shard| shard.1).collect();
    rows::write(&table, &manifest, &mut rows)?;
    Swept::conclude(table, [manifest.tasks, rows.len()], rows, manifest.design)
}

/// The shard tables in a folder, or the one that `source` is.
fn tables_in(source: &Path) -> Result<Vec<(Shard, PathBuf)>> {
    let failed = |error| Error::io(source, error);
    let paths = match source.metadata().map_err(failed)?.is_dir() {
        true => {
            source.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect()).map_err(failed)?
        }
        false => vec![source.to_owned()],
    };
    let mut tables: Vec<_> =
        paths.into_iter().filter_map(|path| Some((shard_of(path.file_name()?.to_str()?)?, path))).collect();
    tables.sort();
    if tables.is_empty() {
        return Err(Error::invalid(source.display(), "found no table named results.shard-I-of-N.csv"));
    }
    Ok(tables)
}

fn most_common_count(tables: &[(Shard, PathBuf)]) -> usize {
    let mut votes = BTreeMap::new();
    tables.iter().for_each(|(shard, _)| *votes.entry(shard.count).or_insert(0) += 1);
    votes.into_iter().max_by_key(|vote| vote.1).map_or(1, |vote| vote.0)
}
