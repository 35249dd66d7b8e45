//! A table that grows row by row, and survives a kill or a full disk.

use super::manifest::Manifest;
use super::rows;
use crate::experiment::{Row, Shard};
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::Path;

pub(super) struct Journal<'a> {
    path: &'a Path,
    manifest: &'a Manifest,
    file: File,
    /// The bytes of whole lines.
    length: u64,
    /// The columns for the rows' numbers.
    numbers: BTreeSet<String>,
    pub rows: Vec<Row>,
}

impl<'a> Journal<'a> {
    /// Locks the table, reads its rows, and cuts off a torn last line.
    pub fn open(path: &'a Path, manifest: &'a Manifest, shard: Shard) -> Result<Self> {
        let failed = |error| Error::io(path, error);
        let mut file = lock(path)?;
        let mut table = Vec::new();
        file.read_to_end(&mut table).map_err(failed)?;
        let rows = rows::parse(&table, manifest, shard).map_err(|error| error.in_file(path.display()))?;
        let length = rows::intact(&table).len() as u64;
        file.set_len(length).map_err(failed)?;
        let mut journal = Self { path, manifest, file, length, numbers: rows::number_columns(&rows), rows };
        let header = rows::header(manifest, &journal.numbers);
        if length == 0 {
            journal.write(&header)?;
        } else if !table.starts_with(&header) {
            // The last rows with some number were deleted, to run them again.
            journal.rewrite()?;
        }
        Ok(journal)
    }

    pub fn append(&mut self, row: Row) -> Result<()> {
        if row.numbers.keys().any(|name| !self.numbers.contains(name)) {
            self.rows.push(row);
            return self.rewrite();
        }
        self.write(&rows::line(self.manifest, &self.numbers, &row))?;
        self.rows.push(row);
        Ok(())
    }

    /// Replaces the table by one with a column for each number. Only a function's result tells which it returns.
    fn rewrite(&mut self) -> Result<()> {
        rows::write(self.path, self.manifest, &mut self.rows)?;
        self.file = lock(self.path)?;
        self.length = self.file.metadata().map_err(|error| Error::io(self.path, error))?.len();
        self.numbers = rows::number_columns(&self.rows);
        Ok(())
    }

    fn write(&mut self, line: &[u8]) -> Result<()> {
        if let Err(error) = self.file.write_all(line) {
            // If this fails too, the next run cuts the torn line off.
            self.file.set_len(self.length).ok();
            return Err(Error::io(self.path, error));
        }
        self.length += line.len() as u64;
        Ok(())
    }

    /// Leaves the table in task order, and returns its rows.
    pub fn close(mut self) -> Result<Vec<Row>> {
        if self.rows.is_sorted_by_key(|row| row.task) {
            self.file.sync_all().map_err(|error| Error::io(self.path, error))?;
        } else {
            rows::write(self.path, self.manifest, &mut self.rows)?;
        }
        Ok(self.rows)
    }
}

/// Opens the table for appending, unless another process has it.
fn lock(path: &Path) -> Result<File> {
    let file =
        File::options().read(true).append(true).create(true).open(path).map_err(|error| Error::io(path, error))?;
    // Some cluster file systems have no locks; only a lock that is held stops the run.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(Error::invalid(
            path.display(),
            "another process is writing this table; wait for it, or give each process its own --shard",
        ));
    }
    Ok(file)
}
