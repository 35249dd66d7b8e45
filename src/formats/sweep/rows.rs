//! Rows of results as CSV, one line each.

use super::manifest::Manifest;
use crate::experiment::{Row, Shard};
use crate::formats::sheet::{guarded, unguarded};
use crate::formats::write_atomically;
use crate::{Error, Result};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

/// The parameter columns stand after this many of the row's own.
const LEADING: usize = 8;

/// The columns that every table of this sweep starts with.
fn columns(manifest: &Manifest) -> Vec<String> {
    let mut columns = Row::columns();
    columns.splice(LEADING..LEADING, manifest.parameters.iter().cloned());
    columns
}

/// The columns that follow those: one for each name among the rows' numbers.
pub(super) fn number_columns(rows: &[Row]) -> BTreeSet<String> {
    rows.iter().flat_map(|row| row.numbers.keys().cloned()).collect()
}

pub(super) fn join(cells: impl IntoIterator<Item = String>) -> Vec<u8> {
    let mut line = csv::Writer::from_writer(Vec::new());
    line.write_record(cells).ok().and_then(|()| line.into_inner().ok()).expect("writing to memory cannot fail")
}

pub(super) fn header(manifest: &Manifest, numbers: &BTreeSet<String>) -> Vec<u8> {
    join(columns(manifest).into_iter().chain(numbers.iter().map(|name| text(name))))
}

/// A row keeps to one line, so that a torn row is known by its missing line end.
pub(super) fn text(text: &str) -> String {
    guarded(&text.replace(['\n', '\r'], " ")).into_owned()
}

pub(super) fn cell(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(value) => text(&value),
        number => number.to_string().trim_end_matches(".0").into(),
    }
}

pub(super) fn line(manifest: &Manifest, numbers: &BTreeSet<String>, row: &Row) -> Vec<u8> {
    let mut cells: Vec<String> = row.cells().into_values().map(cell).collect();
    cells.splice(
        LEADING..LEADING,
        manifest.parameters.iter().map(|name| row.parameters.get(name).map_or_else(String::new, |value| text(value))),
    );
    join(cells.into_iter().chain(numbers.iter().map(|name| cell(row.numbers.get(name).copied().into()))))
}

/// The part of a table that was written whole.
pub(super) fn intact(table: &[u8]) -> &[u8] {
    &table[..table.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)]
}

/// Reads the intact rows of a table, which must all belong to this shard of this sweep.
pub(super) fn parse(table: &[u8], manifest: &Manifest, shard: Shard) -> Result<Vec<Row>> {
    let mut records =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(intact(table)).into_records();
    let mut rows: Vec<Row> = Vec::new();
    let Some(names) = records.next() else { return Ok(rows) };
    let foreign =
        |line| Error::at_line(line, "this is a foreign table, from a different spec; move it out of the folder");
    let own = columns(manifest);
    let names: csv::StringRecord = names.map_err(|_| foreign(1))?.iter().map(unguarded).collect();
    let distinct: BTreeSet<&str> = names.iter().filter(|name| !name.is_empty()).collect();
    if !names.iter().take(own.len()).eq(&own) || distinct.len() < names.len() {
        return Err(foreign(1));
    }
    let mut seen = std::collections::HashSet::new();
    for (record, line) in records.zip(2..) {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::at_line(line, format_args!("the row is damaged ({cause}); delete it, and its task runs again"))
        };
        let record: csv::StringRecord = record.map_err(|error| damaged(&error))?.iter().map(unguarded).collect();
        if record.len() != names.len() {
            return Err(damaged(&format_args!("{} cells under {} columns", record.len(), names.len())));
        }
        let mut row: Row = record.deserialize(Some(&names)).map_err(|error| damaged(&error))?;
        let given = manifest.parameters.iter().zip(record.iter().skip(LEADING)).filter(|(_, value)| !value.is_empty());
        row.parameters = given.map(|(name, value)| (name.clone(), value.into())).collect();
        for (name, cell) in names.iter().zip(&record).skip(own.len()).filter(|(_, cell)| !cell.is_empty()) {
            let number = cell.parse().ok().filter(|number: &f64| number.is_finite());
            let cause = || {
                format!("the column `{name}` may hold only numbers; mend the cell, or remove a column that you added")
            };
            row.numbers.insert(name.into(), number.ok_or_else(|| Error::at_line(line, cause()))?);
        }
        if row.sweep != manifest.sweep {
            return Err(foreign(line));
        }
        if !(1..=manifest.tasks).contains(&row.task) || !shard.holds(row.task) {
            return Err(Error::at_line(
                line,
                format_args!("task {} is foreign to shard {shard}; was the file renamed or copied?", row.task),
            ));
        }
        if !seen.insert(row.task) {
            return Err(Error::at_line(line, format_args!("a duplicate row for task {}; delete it", row.task)));
        }
        rows.push(row);
    }
    Ok(rows)
}

/// Replaces the table at `path` by these rows, which it sorts.
pub(super) fn write(path: &Path, manifest: &Manifest, rows: &mut [Row]) -> Result<()> {
    rows.sort_by_key(|row| row.task);
    let numbers = number_columns(rows);
    write_atomically(path, |out| {
        out.write_all(&header(manifest, &numbers))?;
        rows.iter().try_for_each(|row| out.write_all(&line(manifest, &numbers, row)))
    })
}
