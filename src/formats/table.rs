//! Delimited text as people save it: rows of cells, each with its line.

use crate::{Error, Result};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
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

/// The rows that may stand above a header.
pub(super) const TITLE_ROWS: usize = 30;
/// No real table is wider, and a row of empty cells costs far more memory than text.
const MOST_CELLS: usize = 200_000;

pub(super) struct Row {
    /// The line on which the row starts, from 1.
    pub line: usize,
    /// Trimmed, and without their quotes.
    pub cells: Vec<String>,
}

impl Row {
    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }
}

/// The rows of `text`, without empty rows and without comments, which start with `#`.
pub(super) fn rows(text: &str, delimiter: Delimiter) -> Rows<'_> {
    // Excel may name the delimiter on a first line of its own.
    let below =
        text.split_once('\n').filter(|(first, _)| first.starts_with("sep=") && first.len() == 5).map(|parts| parts.1);
    Rows { rest: below.unwrap_or(text), line: 1 + usize::from(below.is_some()), delimiter, comments: true }
}

/// Reads rows. The `csv` crate has no runs of blanks, and reads an unclosed quote to the end of
/// the file without a word, which would drop rows silently.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    delimiter: Delimiter,
    comments: bool,
}

impl Rows<'_> {
    /// Reads `#` as ordinary text, for tables in which a name may start with it.
    pub fn without_comments(self) -> Self {
        Self { comments: false, ..self }
    }

    fn row(&mut self) -> Result<Row> {
        let mut row = Row { line: self.line, cells: Vec::new() };
        loop {
            let delimiter = self.delimiter;
            let is_padding =
                |letter: char| letter != '\n' && letter.is_whitespace() && delimiter != Delimiter::Mark(letter);
            self.rest = self.rest.trim_start_matches(is_padding);
            // After the first cell, only a lone `#` starts a comment, so that `#3` can be a name.
            let comment =
                self.rest.strip_prefix('#').is_some_and(|after| row.cells.is_empty() || after.starts_with(' '));
            if self.comments && comment {
                self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
            } else if self.rest.starts_with('"') {
                row.cells.push(self.quoted()?);
            } else {
                let end = self.rest.find(|letter| letter == '\n' || delimiter.is(letter)).unwrap_or(self.rest.len());
                let (cell, rest) = self.rest.split_at(end);
                let cell = if self.comments { cell.split(" # ").next().unwrap_or(cell) } else { cell };
                self.rest = if cell.len() < end { &rest[rest.find('\n').unwrap_or(rest.len())..] } else { rest };
                row.cells.push(cell.trim().into());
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

    fn quoted(&mut self) -> Result<String> {
        let unclosed = Error::at_line(
            self.line,
            "a cell starts with a quote that does not close at its end; quote the whole cell, and double the quotes inside it",
        );
        let mut cell = String::new();
        while let Some(inside) = self.rest.strip_prefix('"') {
            let Some((piece, rest)) = inside.split_once('"') else { return Err(unclosed) };
            cell.push_str(piece);
            cell.extend(rest.starts_with('"').then_some('"'));
            self.rest = rest;
        }
        let ends_cell = |letter: char| letter == '\n' || self.delimiter.is(letter);
        self.rest = self.rest.trim_start_matches(|letter: char| letter.is_whitespace() && !ends_cell(letter));
        if !self.rest.is_empty() && !self.rest.starts_with(ends_cell) {
            return Err(unclosed);
        }
        self.line += cell.matches('\n').count();
        Ok(cell.trim().into())
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.filled().is_empty() => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}

/// `text` cut to a length that suits a message.
pub(super) fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    if text.chars().nth(60).is_some() { format!("`{shown}...`") } else { format!("`{shown}`") }
}

/// Whether `cell` is a number under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok()
}
