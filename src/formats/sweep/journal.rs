//! A table that grows row by row, and survives a kill or a full disk.

use super::manifest::Manifest;
use super::rows;
use crate::experiment::{Row, Shard};
use crate::{Error, Result};
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::Path;

pub(super) struct Journal<'a> {
    path: &'a Path,
    manifest: &'a Manifest,
    file: File,
    /// The bytes of whole lines.
    length: u64,
    pub rows: Vec<Row>,
}

impl<'a> Journal<'a> {
    /// Locks the table, reads its rows, and cuts off a torn last line.
    pub fn open(path: &'a Path, manifest: &'a Manifest, shard: Shard) -> Result<Self> {
        let failed = |error| Error::io(path, error);
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        // Some cluster file systems have no locks; only a lock that is held stops the run.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::invalid(
                path.display(),
                "another process is writing this table; wait for it, or give each process its own --shard",
            ));
        }
        let mut table = Vec::new();
        file.read_to_end(&mut table).map_err(failed)?;
        let rows = rows::parse(&table, manifest, shard).map_err(|error| error.in_file(path.display()))?;
        let length = rows::intact(&table).len() as u64;
        file.set_len(length).map_err(failed)?;
        let mut journal = Self { path, manifest, file, length, rows };
        if length == 0 {
            journal.write(&rows::header(manifest))?;
        }
        Ok(journal)
    }

    pub fn append(&mut self, row: Row) -> Result<()> {
        self.write(&rows::line(self.manifest, &row))?;
        self.rows.push(row);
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
