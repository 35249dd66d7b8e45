//! Delimited text as people save it: rows of cells, each with its line.

use super::Oddity;
use super::cell::{excerpt, is_missing, is_number, starts_with_error};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// No real table is wider, and a row of empty cells costs far more memory than text.
const MOST_CELLS: usize = 200_000;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Mark(char),
    /// Any run of white space.
    Blanks,
}

impl Delimiter {
    /// In the order of preference: a line with both semicolons and commas has decimal commas.
    pub const ALL: [Self; 5] = [Self::Mark('\t'), Self::Mark(';'), Self::Mark(','), Self::Mark('|'), Self::Blanks];

    fn is(self, letter: char) -> bool {
        match self {
            Self::Mark(mark) => letter == mark,
            Self::Blanks => letter.is_whitespace(),
        }
    }

    /// The first delimiter that cuts the first row of `text` into a fitting number of cells.
    pub fn detect(text: &str, fits: impl Fn(usize) -> bool) -> Option<Self> {
        let width = |delimiter| rows(text, delimiter).next().and_then(Result::ok).map(|row| row.filled().len());
        Self::ALL.into_iter().find(|&delimiter| width(delimiter).is_some_and(&fits))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The line on which the row starts, from 1.
    pub line: usize,
    /// Its place as a spreadsheet counts, in which a row may have several lines. Blank lines of text do not count.
    pub(super) number: usize,
    /// The further rows of a sheet that it is merged with.
    pub rows_below: usize,
    /// Trimmed, and without their quotes.
    pub cells: Vec<String>,
    /// A bit for each of the first cells that stood in quotes.
    pub(super) quoted: u64,
    /// Whether it starts with `#` or `%`, as a comment does but a name may.
    pub marked: bool,
    /// By their places, the cells that a workbook declares as other than numbers or text.
    pub oddities: BTreeMap<usize, Oddity>,
}

impl Row {
    pub fn new(line: usize, cells: Vec<String>) -> Self {
        Self { line, number: line, cells, ..Self::default() }
    }

    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }

    pub fn cell(&self, place: usize) -> &str {
        self.cells.get(place).map_or("", String::as_str)
    }

    pub(super) fn is_quoted(&self, place: usize) -> bool {
        place < 64 && self.quoted >> place & 1 == 1
    }

    /// The cell, unless it is missing. In quotes, `NA` is a name.
    pub fn value(&self, place: usize) -> Option<&str> {
        Some(self.cell(place)).filter(|cell| !cell.is_empty() && (self.is_quoted(place) || !is_missing(cell)))
    }

    /// The row for a message.
    pub fn shown(&self) -> String {
        excerpt(&self.filled().join(" "))
    }
}

/// The rows of `text`, without empty rows and without comments, which start with `#`.
pub fn rows(text: &str, delimiter: Delimiter) -> Rows<'_> {
    // Excel may name the delimiter on a first line of its own.
    let below =
        text.split_once('\n').filter(|(first, _)| first.starts_with("sep=") && first.len() == 5).map(|parts| parts.1);
    Rows {
        rest: below.unwrap_or(text),
        line: 1 + usize::from(below.is_some()),
        count: 0,
        delimiter,
        hash_is_text: false,
    }
}

/// Reads rows. The `csv` crate has no runs of blanks, and reads an unclosed quote to the end of
/// the file without a word, which would drop rows silently.
#[derive(Clone)]
pub struct Rows<'a> {
    rest: &'a str,
    line: usize,
    count: usize,
    delimiter: Delimiter,
    hash_is_text: bool,
}

impl Rows<'_> {
    /// Keeps a `#` that may belong to a name, and gives lines that start with one as marked rows.
    pub(super) fn keeping_hashes(self) -> Self {
        Self { hash_is_text: true, ..self }
    }

    /// A comment may hold any quotes, so it never runs past its line and never fails.
    fn marked_row(&mut self) -> Row {
        let (text, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        let row = Self { rest: text, ..*self }.row().unwrap_or_else(|_| Row::new(self.line, vec![text.trim().into()]));
        (self.rest, self.line) = (rest, self.line + 1);
        Row { marked: true, ..row }
    }

    fn row(&mut self) -> Result<Row> {
        let mut row = Row::new(self.line, Vec::new());
        loop {
            let delimiter = self.delimiter;
            let is_padding =
                |letter: char| letter != '\n' && letter.is_whitespace() && delimiter != Delimiter::Mark(letter);
            self.rest = self.rest.trim_start_matches(is_padding);
            if self.is_at_comment(row.cells.is_empty()) {
                self.skip_line();
            } else if self.rest.starts_with('"') {
                row.quoted |= 1u64.checked_shl(row.cells.len() as u32).unwrap_or(0);
                row.cells.push(self.quoted()?);
            } else {
                // Blanks at the end of a line separate nothing.
                let cell = self.bare();
                row.cells.extend((delimiter != Delimiter::Blanks || !cell.is_empty()).then_some(cell));
            }
            if row.cells.len() > MOST_CELLS {
                return Err(Error::at_line(row.line, format_args!("more than {MOST_CELLS} cells in one row")));
            }
            let mut letters = self.rest.chars();
            let ended = letters.next().is_none_or(|letter| letter == '\n');
            self.rest = letters.as_str();
            if ended {
                self.line += 1;
                return Ok(row);
            }
        }
    }

    /// After the first cell, only a lone `#` starts a comment, so that `#3` can be a name.
    fn is_at_comment(&self, is_first: bool) -> bool {
        match (self.hash_is_text, is_first) {
            (true, _) => !is_first && self.delimiter == Delimiter::Blanks && self.rest.starts_with("# "),
            (false, true) => self.rest.starts_with('#'),
            (false, false) => self.rest.starts_with("# "),
        }
    }

    fn skip_line(&mut self) {
        self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
    }

    /// A cell without quotes. Braces hold networkx's attributes together, and `SRID=3857;` stays with its point.
    fn bare(&mut self) -> String {
        let code =
            self.rest.strip_prefix("SRID=").map(|rest| rest.trim_start_matches(|sign: char| sign.is_ascii_digit()));
        let mut end = code.and_then(|rest| rest.strip_prefix(';')).map_or(0, |point| self.rest.len() - point.len());
        while let Some(found) =
            self.rest[end..].find(|letter| matches!(letter, '\n' | '{') || self.delimiter.is(letter))
        {
            end += found;
            if !self.rest[end..].starts_with('{') {
                return self.take_bare(end);
            }
            end += dictionary_length(&self.rest[end..]).unwrap_or(1);
        }
        self.take_bare(self.rest.len())
    }

    fn take_bare(&mut self, length: usize) -> String {
        let (cell, rest) = self.rest.split_at(length);
        self.rest = rest;
        match cell.split_once(" # ").filter(|(head, _)| !self.hash_is_text || is_number(head.trim())) {
            Some((head, _)) => {
                self.skip_line();
                head.trim().into()
            }
            None => cell.trim().into(),
        }
    }

    fn quoted(&mut self) -> Result<String> {
        let line = self.line;
        let unclosed = || {
            Error::at_line(
                line,
                "a cell starts with a quote that does not close at its end; quote the whole cell, and double the quotes inside it",
            )
        };
        let mut cell = String::new();
        while let Some(inside) = self.rest.strip_prefix('"') {
            let (piece, rest) = inside.split_once('"').ok_or_else(unclosed)?;
            cell.push_str(piece);
            cell.extend(rest.starts_with('"').then_some('"'));
            self.rest = rest;
        }
        let ends_cell = |letter: char| letter == '\n' || self.delimiter.is(letter);
        self.rest = self.rest.trim_start_matches(|letter: char| letter.is_whitespace() && !ends_cell(letter));
        if !self.rest.is_empty() && !self.rest.starts_with(ends_cell) {
            return Err(unclosed());
        }
        self.line += cell.matches('\n').count();
        Ok(cell.trim().into())
    }
}

/// The length of the Python dictionary that starts `text`, if it closes soon and on its line.
fn dictionary_length(text: &str) -> Option<usize> {
    const LONGEST: usize = 4096;
    let mut depth = 0;
    let mut line = text.bytes().take(LONGEST).take_while(|&byte| byte != b'\n');
    let closes = |byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    };
    text[1..].starts_with(['\'', '"']).then(|| line.position(closes)).flatten().map(|last| last + 1)
}

impl Iterator for Rows<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        while !self.rest.is_empty() {
            let start = self.rest.trim_start_matches(' ');
            if self.hash_is_text && start.starts_with(['#', '%']) && !starts_with_error(start) {
                self.count += 1;
                return Some(Ok(Row { number: self.count, ..self.marked_row() }));
            }
            match self.row() {
                Ok(row) if row.filled().is_empty() => {
                    self.count += usize::from(row.cells.len() > 1 || row.is_quoted(0))
                }
                Ok(row) => {
                    self.count += 1;
                    return Some(Ok(Row { number: self.count, ..row }));
                }
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}
