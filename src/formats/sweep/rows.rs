//! Rows of results as CSV, one line each.

use super::manifest::Manifest;
use crate::experiment::{Row, Shard};
use crate::formats::sheet::{guarded, unguarded};
use crate::formats::write_atomically;
use crate::{Error, Result};
use serde_json::Value;
use std::path::Path;

/// The parameter columns stand after this many of the row's own.
const LEADING: usize = 8;

fn fields(row: &Row) -> serde_json::Map<String, Value> {
    serde_json::json!(row).as_object().cloned().unwrap_or_default()
}

fn columns(manifest: &Manifest) -> Vec<String> {
    let mut columns: Vec<String> = fields(&Row::default()).into_iter().map(|field| field.0).collect();
    columns.splice(LEADING..LEADING, manifest.parameters.iter().cloned());
    columns
}

pub(super) fn join(cells: impl IntoIterator<Item = String>) -> Vec<u8> {
    let mut line = csv::Writer::from_writer(Vec::new());
    line.write_record(cells).ok().and_then(|()| line.into_inner().ok()).expect("writing to memory cannot fail")
}

pub(super) fn header(manifest: &Manifest) -> Vec<u8> {
    join(columns(manifest))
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

pub(super) fn line(manifest: &Manifest, row: &Row) -> Vec<u8> {
    let mut cells: Vec<String> = fields(row).into_values().map(cell).collect();
    cells.splice(
        LEADING..LEADING,
        manifest.parameters.iter().map(|name| row.parameters.get(name).map_or_else(String::new, |value| text(value))),
    );
    join(cells)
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
    let names = names.ok().filter(|names| *names == columns(manifest)).ok_or_else(|| foreign(1))?;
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
    write_atomically(path, |out| {
        out.write_all(&header(manifest))?;
        rows.iter().try_for_each(|row| out.write_all(&line(manifest, row)))
    })
}
