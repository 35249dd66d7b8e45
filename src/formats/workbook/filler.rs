//! Puts the cells of a workbook into rows, within the limits.

use super::Sheet;
use crate::Result;
use crate::formats::table::{Oddity, Row};
use crate::game::limits::{FILE_BYTES, Limit};
use calamine::{Data, Dimensions, SheetVisible};

/// The rectangle around a sheet's cells counts, since empty cells take memory too.
pub(super) const SHEET_CELLS: Limit = Limit { what: "cells in a workbook", most: 20_000_000 };

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

#[derive(Default)]
pub(super) struct Filler {
    rows: std::collections::BTreeMap<u32, Row>,
    cells: usize,
    bytes: usize,
}

impl Filler {
    pub fn put(&mut self, place: Place, value: &Data) -> Result<()> {
        let (text, oddity) = match value {
            Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
                let seconds = (time.as_f64() * 86_400.0).round() as i64;
                let [minute, second] = [seconds / 60 % 60, seconds % 60].map(i64::abs);
                (format!("{}:{minute:02}:{second:02}", seconds / 3600), Some(Oddity::Time))
            }
            Data::DateTime(time) => {
                let (year, month, day, ..) = time.to_ymd_hms_milli();
                (format!("{year}-{month:02}-{day:02}"), Some(Oddity::Date))
            }
            Data::DateTimeIso(text) => (text.clone(), Some(Oddity::Date)),
            Data::DurationIso(text) => (text.clone(), Some(Oddity::Time)),
            Data::Error(error) => (error.to_string(), Some(Oddity::Error)),
            plain => (plain.to_string(), None),
        };
        self.set(place, text.trim(), oddity)
    }

    pub fn put_uncomputed(&mut self, place: Place, formula: &str) -> Result<()> {
        self.set(
            place,
            &format!("={}", formula.trim_start_matches("of:").trim_start_matches('=')),
            Some(Oddity::Formula),
        )
    }

    fn set(&mut self, (row, column): Place, text: &str, oddity: Option<Oddity>) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let (row, column) =
            (self.rows.entry(row).or_insert_with(|| Row::new(row as usize + 1, Vec::new())), column as usize);
        self.cells += (column + 1).saturating_sub(row.cells.len());
        self.bytes += text.len();
        SHEET_CELLS.admit(self.cells)?;
        FILE_BYTES.admit(self.bytes)?;
        row.cells.resize(row.cells.len().max(column + 1), String::new());
        row.cells[column] = text.into();
        match oddity {
            Some(oddity) => row.oddities.insert(column, oddity),
            None => row.oddities.remove(&column),
        };
        Ok(())
    }

    /// Repeats a merged cell in the rows that it covers. A row with no cell of its own is only the lower
    /// part of a tall one.
    pub fn merge(&mut self, Dimensions { start: (top, column), end: (bottom, _) }: Dimensions) -> Result<()> {
        let Some(first) = self.rows.get(&top).filter(|_| top < bottom) else { return Ok(()) };
        let (text, oddity) = (first.cell(column as usize).to_owned(), first.oddities.get(&(column as usize)).copied());
        let covered: Vec<u32> = self.rows.range(top + 1..=bottom).map(|(&row, _)| row).collect();
        if covered.is_empty() {
            self.rows.entry(top).and_modify(|row| row.rows_below = row.rows_below.max((bottom - top) as usize));
        }
        // Overlapping ranges could take any time otherwise.
        self.cells += covered.len();
        SHEET_CELLS.admit(self.cells)?;
        covered.into_iter().try_for_each(|row| self.set((row, column), &text, oddity))
    }

    /// The rows so far, without the empty columns to their left, and all equally wide.
    pub fn finish(&mut self, sheet: &calamine::Sheet) -> Result<Sheet> {
        let mut rows: Vec<Row> = std::mem::take(&mut self.rows).into_values().collect();
        let margin =
            rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0);
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        self.cells += rows.iter().map(|row| width - row.cells.len()).sum::<usize>();
        SHEET_CELLS.admit(self.cells)?;
        for row in &mut rows {
            row.cells.resize(width, String::new());
            row.cells.drain(..margin);
            row.oddities = row.oddities.iter().map(|(column, &oddity)| (column - margin, oddity)).collect();
        }
        Ok(Sheet { name: sheet.name.clone(), is_visible: sheet.visible == SheetVisible::Visible, rows })
    }
}
