//! Cells of a spreadsheet that are neither numbers nor names.

use super::Row;
use super::cell::{excerpt, is_error};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oddity {
    Date,
    /// A time of day, or a duration.
    Time,
    Error,
    /// One that was never computed.
    Formula,
}

impl Row {
    pub fn oddity(&self, place: usize) -> Option<Oddity> {
        let in_text = || (is_error(self.cell(place)) && !self.is_quoted(place)).then_some(Oddity::Error);
        self.oddities.get(&place).copied().or_else(in_text)
    }

    /// Refuses the row if one of these cells is odd. `header` names their columns, where it can.
    pub fn require_plain(&self, places: impl IntoIterator<Item = usize>, header: Option<&Row>) -> Result<()> {
        let Some((place, oddity)) = places.into_iter().find_map(|place| Some((place, self.oddity(place)?))) else {
            return Ok(());
        };
        let retype = "format the cell as a number or as text, and type it again";
        let (kind, advice) = match oddity {
            Oddity::Date => ("a date", retype),
            Oddity::Time => ("a time or a duration", retype),
            Oddity::Error => ("the error of a formula", "correct it, or remove the row"),
            Oddity::Formula => {
                ("a formula that was never computed", "open the workbook in a spreadsheet, recalculate and save it")
            }
        };
        let name = header.map(|header| header.cell(place)).filter(|name| !name.is_empty());
        Err(Error::invalid(
            format_args!("line {}, column {}", self.line, name.map_or_else(|| (place + 1).to_string(), excerpt)),
            format_args!("{} is {kind}, and so no number and no name; {advice}", excerpt(self.cell(place))),
        ))
    }

    /// [`Row::require_plain`] for every cell.
    pub fn require_all_plain(&self, header: Option<&Row>) -> Result<()> {
        self.require_plain(0..self.cells.len(), header)
    }
}
