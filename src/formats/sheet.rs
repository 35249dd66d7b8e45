//! CSV that is safe to open in a spreadsheet.

use serde::Serialize;
use std::borrow::Cow;
use std::io::{self, Write};

const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ', '\n']).starts_with(FORMULA_STARTS)
}

/// `text` with an apostrophe in front if a spreadsheet would take it for a formula.
pub(super) fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// The inverse of [`guarded`].
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

/// Keeps the kind of a failed write, by which a closed pipe is known.
pub(super) fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Writes records that hold none of the user's text, with a header.
pub(crate) fn write_records(records: impl IntoIterator<Item = impl Serialize>, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = csv::Writer::from_writer(out);
    records.into_iter().try_for_each(|record| sheet.serialize(record)).map_err(io_error)?;
    sheet.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded_and_come_back() {
        assert_eq!(guarded("=1+1"), "'=1+1");
        assert_eq!(guarded("O'Hare"), "O'Hare");
        for text in ["=1+1", " @x", "'=quoted", "'plain", "-", ""] {
            assert_eq!(unguarded(&guarded(text)), text);
        }
    }
}
