//! Numbers in a spreadsheet, whose decimal mark depends on who saved it.

use crate::formats::table::excerpt;
use crate::{Error, Result};

/// A cell that should hold a number.
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub line: usize,
    /// The column's name.
    pub column: &'a str,
}

impl Cell<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::invalid(format_args!("line {}, column {}", self.line, excerpt(self.column)), cause)
    }

    /// The decimal mark, if this cell shows it beyond doubt.
    fn evident_mark(&self) -> Option<char> {
        let (before, after) = self.text.split_at(self.text.rfind(['.', ','])?);
        let mark = after.chars().next()?;
        (!before.contains(mark) && !self.may_be_grouped()).then_some(mark)
    }

    /// Whether the one mark in the cell could part thousands, as in 1,234.
    fn may_be_grouped(&self) -> bool {
        let digits = |part: &str| part.bytes().all(|digit| digit.is_ascii_digit());
        let parts = self.text.trim_start_matches(['-', '+']).split_once(['.', ',']);
        parts.is_some_and(|(head, tail)| {
            (1..=3).contains(&head.len()) && !head.starts_with('0') && tail.len() == 3 && digits(head) && digits(tail)
        })
    }

    pub fn number(&self, mark: char) -> Result<f64> {
        let text = self.text.replace('\u{2212}', "-");
        let (whole, fraction) =
            text.split_once(mark).map_or((text.as_str(), None), |(whole, fraction)| (whole, Some(fraction)));
        let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '\u{a0}', '\u{202f}']).collect();
        let head = groups[0].trim_start_matches(['-', '+']);
        let grouped_well = groups.len() == 1
            || ((1..=3).contains(&head.len())
                && !head.starts_with('0')
                && groups[1..].iter().all(|group| group.len() == 3));
        let plain = groups.concat() + &fraction.map_or_else(String::new, |fraction| format!(".{fraction}"));
        let number = plain.parse::<f64>().ok().filter(|number| number.is_finite() && grouped_well);
        number.ok_or_else(|| {
            self.error(format_args!(
                "{} is not a number with the decimal mark `{mark}`; correct it, or remove the row",
                excerpt(self.text)
            ))
        })
    }
}

/// Gathers what the cells of a table say about its decimal mark.
#[derive(Default)]
pub(super) struct Evidence {
    evident: Option<char>,
    /// The first cell like 1.234, and the first like 1,234.
    doubts: [Option<Error>; 2],
}

impl Evidence {
    /// `small` cells, such as degrees, have no thousands to part.
    pub fn note(&mut self, cell: &Cell<'_>, small: bool) {
        let first_mark = cell.text.chars().find(|letter| ['.', ','].contains(letter));
        self.evident = self.evident.or(cell.evident_mark()).or(first_mark.filter(|_| small));
        if cell.may_be_grouped() {
            let cause = || {
                format!(
                    "{} may have decimals or thousands; give the decimal mark with --decimal . or --decimal ,",
                    excerpt(cell.text)
                )
            };
            self.doubts[usize::from(first_mark == Some(','))].get_or_insert_with(|| cell.error(cause()));
        }
    }

    /// The mark, unless it would turn a doubtful cell into thousands. With `commas_likely`, as
    /// between semicolons, a point needs evidence too.
    pub fn mark(self, commas_likely: bool) -> Result<char> {
        let [point, comma] = self.doubts;
        let doubt = match self.evident {
            Some(',') => point,
            Some(_) => comma,
            None => comma.or(point.filter(|_| commas_likely)),
        };
        doubt.map_or(Ok(self.evident.unwrap_or('.')), Err)
    }
}
