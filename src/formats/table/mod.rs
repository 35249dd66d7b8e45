//! The one table reader. It finds the delimiter, titles, header, row names and missing values for
//! edge lists, matrices, positions and thresholds alike.

pub mod cell;
mod names;
mod oddity;
mod rows;
mod shape;

pub use cell::{excerpt, is_number};
pub use names::{Names, loose_form};
pub use oddity::Oddity;
pub use rows::{Delimiter, Row, rows};

use crate::Result;
use rayon::iter::Either;

/// The rows that may stand above a header.
const TITLE_ROWS: usize = 30;
/// The rows below a header that bear it out.
const WITNESS_ROWS: usize = 20;
/// The rows, and the cells, from which a table's shape is judged.
const SAMPLE: [usize; 2] = [1000, 200_000];

crate::named::named_enum! {
    /// What the first row of a table is, below any titles.
    FirstRow, "first-row" {
        /// The names of the columns
        Header = "header",
        /// The numbers of nodes and edges
        Counts = "counts",
        /// A row like the others
        Data = "data",
    }
}

/// Where rows come from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Text(&'a str),
    /// A sheet, or whatever else has its cells parted already.
    Cells(&'a [Row]),
}

impl<'a> Source<'a> {
    fn delimiters(self) -> &'static [Delimiter] {
        if matches!(self, Self::Text(_)) { &Delimiter::ALL } else { &Delimiter::ALL[..1] }
    }

    fn rows(self, delimiter: Delimiter) -> impl Iterator<Item = Result<Row>> + Clone + 'a {
        match self {
            Self::Text(text) => Either::Left(rows(text, delimiter).keeping_hashes()),
            Self::Cells(rows) => Either::Right(rows.iter().filter(|row| !row.filled().is_empty()).cloned().map(Ok)),
        }
    }
}

/// How well a row does as the header that a reader looks for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    None,
    /// It would do only as the first row, since such names are also those of users.
    Opening,
    Names,
    NamesAndValues,
}

/// Whether the first column holds row names, for which R's header has no cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowNames {
    Absent,
    /// It counts the rows, but the header may just lack its last name.
    Likely,
    Certain,
}

pub struct Table<'a> {
    source: Source<'a>,
    pub delimiter: Delimiter,
    /// The rows above the table that are no comments.
    pub titles: usize,
    /// With a name for every column: that of the row names is empty.
    pub header: Option<Row>,
    pub row_names: RowNames,
    /// The last line that is no part of the body.
    above: usize,
    /// The first rows of the body, without comments.
    pub sample: Vec<Row>,
}

impl<'a> Table<'a> {
    /// Takes the first header that `fit` knows, given the rows below it; or else judges by the
    /// table's shape alone.
    pub fn find(source: Source<'a>, first_row: Option<FirstRow>, fit: impl Fn(&Row, &[Row]) -> Fit) -> Self {
        let may_have_header = first_row.is_none_or(|first| first == FirstRow::Header);
        let known = source
            .delimiters()
            .iter()
            .filter(|_| may_have_header)
            .filter_map(|&delimiter| Self::under_known_header(source, delimiter, &fit));
        match known.min_by_key(|(fit, table)| (std::cmp::Reverse(*fit), table.above, table.width() == 1)) {
            Some((_, table)) => table.sampled(),
            None => Self::by_shape(source, first_row),
        }
    }

    fn bare(source: Source<'a>, delimiter: Delimiter) -> Self {
        Self { source, delimiter, titles: 0, header: None, row_names: RowNames::Absent, above: 0, sample: Vec::new() }
    }

    fn under_known_header(
        source: Source<'a>,
        delimiter: Delimiter,
        fit: impl Fn(&Row, &[Row]) -> Fit,
    ) -> Option<(Fit, Self)> {
        let mut unmarked = 0;
        let is_near_top = |row: &Row| {
            unmarked += usize::from(!row.marked);
            unmarked <= TITLE_ROWS + WITNESS_ROWS
        };
        let top = sample(source.rows(delimiter).map_while(Result::ok).take_while(is_near_top));
        let mut best: Option<(Fit, Self)> = None;
        let mut titles = 0;
        for (place, row) in top.iter().enumerate() {
            let below = &top[place + 1..top.len().min(place + 1 + WITNESS_ROWS)];
            let table = Self { titles, ..Self::bare(source, delimiter) }.headed(row, below);
            // NumPy and SNAP write the header as a comment, but so are sentences written.
            let header = table.header.as_ref().filter(|header| !row.marked || shape::is_as_wide(header, below));
            let found = header.map_or(Fit::None, |header| fit(header, below));
            let found = if found == Fit::Opening && titles > 0 { Fit::None } else { found };
            if found > best.as_ref().map_or(Fit::None, |best| best.0) {
                best = Some((found, table));
            }
            titles += usize::from(!row.marked);
            if found == Fit::NamesAndValues || titles == TITLE_ROWS {
                break;
            }
        }
        best
    }

    fn by_shape(source: Source<'a>, first_row: Option<FirstRow>) -> Self {
        let candidates = source.delimiters().iter().map(|&delimiter| Self::bare(source, delimiter).sampled());
        let mut table = shape::best_delimited(candidates);
        let top = std::mem::take(&mut table.sample);
        let (titles, has_header) = shape::headings(&top, first_row);
        table.titles = titles;
        table.above = top[..titles].last().map_or(0, |title| title.line);
        match top.get(titles).filter(|_| has_header) {
            Some(header) => table.headed(header, &top[titles + 1..]).sampled(),
            None => table.sampled(),
        }
    }

    fn headed(self, row: &Row, below: &[Row]) -> Self {
        let mut header = row.clone();
        if header.marked {
            header.cells[0] = header.cells[0].trim_start_matches(['#', '%', ' ']).into();
            if self.delimiter == Delimiter::Blanks && header.cells[0].is_empty() {
                header.cells.remove(0);
            }
        }
        let row_names = shape::row_names(&header, below);
        if row_names != RowNames::Absent {
            header.cells.insert(0, String::new());
        }
        Self { above: row.line, header: Some(header), row_names, ..self }
    }

    fn sampled(self) -> Self {
        Self { sample: sample(self.rows().map_while(Result::ok)), ..self }
    }

    /// The table with marked rows in its sample, if it has no others.
    pub fn with_marked_sample(self) -> Self {
        match self.sample.is_empty() {
            true => Self { sample: sample(self.rows_and_comments().map_while(Result::ok)), ..self },
            false => self,
        }
    }

    /// The body, with the rows that may be comments.
    pub fn rows_and_comments(&self) -> impl Iterator<Item = Result<Row>> + Clone + use<'a> {
        let above = self.above;
        self.source.rows(self.delimiter).skip_while(move |row| row.as_ref().is_ok_and(|row| row.line <= above))
    }

    /// The body.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row>> + Clone + use<'a> {
        self.rows_and_comments().filter(|row| !row.as_ref().is_ok_and(|row| row.marked))
    }

    /// The comments that open the file.
    pub fn preamble(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let text = if let Source::Text(text) = self.source { text } else { "" };
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take_while(|line| line.starts_with(['#', '%']))
    }

    /// The sampled cells of a column that are not missing.
    pub fn column(&self, place: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().filter_map(move |row| row.value(place))
    }

    /// The most cells in the header or a sampled row.
    pub fn width(&self) -> usize {
        self.header.iter().chain(&self.sample).map(|row| row.filled().len()).max().unwrap_or(0)
    }

    /// A column's name or else its number, for a message.
    pub fn column_name(&self, place: usize) -> String {
        match self.header.as_ref().map(|header| header.cell(place)) {
            Some(name) if !name.is_empty() => excerpt(name),
            _ => (place + 1).to_string(),
        }
    }

    /// Whether a row of text has lost a cell, so that the later ones may stand under the wrong names.
    pub fn is_short(&self, row: &Row) -> bool {
        let is_narrower = |header: &Row| row.cells.len() < header.filled().len();
        matches!(self.source, Source::Text(_)) && self.header.as_ref().is_some_and(is_narrower)
    }

    /// Whether `row` is the header once more, as in files that were joined.
    pub fn repeats_header(&self, row: &Row) -> bool {
        self.header.as_ref().is_some_and(|header| header.filled() == row.filled())
    }

    /// A warning if the row above the header looks like its upper half.
    pub fn doubt_about_header(&self) -> Option<String> {
        let header = self.header.as_ref().filter(|_| self.titles > 0)?;
        let mut rows = self.source.rows(self.delimiter).map_while(Result::ok).take_while(|row| row.line < header.line);
        let above = rows.find(|row| row.number + 1 == header.number && !row.marked)?;
        let has_column = |place: usize| self.column(place).next().is_some();
        shape::is_upper_header(&above, header, has_column).then(|| {
            let (upper, lower) = (above.line, header.line);
            format!(
                "took line {lower} for the header, and did not use the names on line {upper}; join them into one row"
            )
        })
    }

    /// The place of `row` in the body, from 1.
    pub fn row_number(&self, row: &Row) -> usize {
        let first = self
            .header
            .as_ref()
            .map(|header| header.number + header.rows_below + 1)
            .or(self.sample.first().map(|row| row.number));
        (row.number + 1).saturating_sub(first.unwrap_or(1))
    }

    /// The line on which the table starts.
    pub fn line(&self) -> usize {
        self.header.iter().chain(&self.sample).next().map_or(1, |row| row.line)
    }
}

fn sample(rows: impl Iterator<Item = Row>) -> Vec<Row> {
    let mut cells = 0;
    let has_room = |(place, row): &(usize, Row)| {
        cells += row.cells.len();
        cells <= SAMPLE[1] || *place < 3
    };
    rows.take(SAMPLE[0]).enumerate().take_while(has_room).map(|(_, row)| row).collect()
}

/// The columns of `header` that a flag's `choice` means: a number from 1, or a name.
pub fn chosen_columns(header: &Row, choice: &str) -> Vec<usize> {
    let matching = |matches: &dyn Fn(&str) -> bool| {
        (0..header.cells.len()).filter(|&place| matches(&header.cells[place])).collect::<Vec<_>>()
    };
    let number = choice.parse::<usize>().ok().filter(|number| (1..=header.cells.len()).contains(number));
    let loosely = cell::simplified(choice);
    let candidates = [
        number.map(|number| number - 1).into_iter().collect(),
        matching(&|name| name == choice),
        matching(&|name| cell::simplified(name) == loosely),
    ];
    candidates.into_iter().find(|places| !places.is_empty()).unwrap_or_default()
}

impl Table<'_> {
    /// The header, or as many empty names as there are columns.
    pub fn names(&self) -> Row {
        self.header.clone().unwrap_or_else(|| Row::new(self.line(), vec![String::new(); self.width()]))
    }

    /// The one column that `--FLAG-column choice` means.
    pub fn choose(&self, flag: &str, choice: &str) -> Result<usize> {
        match chosen_columns(&self.names(), choice)[..] {
            [place] => Ok(place),
            [first, second, ..] => Err(self.rivals(flag, [first, second])),
            [] => Err(crate::Error::at_line(
                self.line(),
                format_args!("--{flag}-column: there is no column {} among {}", excerpt(choice), self.listed()),
            )),
        }
    }

    /// What a column flag needs to mean this column: its name if that is plain and its own, or else its number.
    pub fn choice_of(&self, place: usize) -> String {
        let names = self.names();
        let is_plain = names.cell(place).chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        match is_plain && !names.cell(place).is_empty() && chosen_columns(&names, names.cell(place)) == [place] {
            true => names.cell(place).into(),
            false => (place + 1).to_string(),
        }
    }

    /// The error for two columns that could play one role.
    pub fn rivals(&self, flag: &str, places: [usize; 2]) -> crate::Error {
        let [first, second] = places.map(|place| place + 1);
        crate::Error::at_line(
            self.line(),
            format_args!("columns {first} and {second} could both be {flag}; choose one with --{flag}-column NUMBER"),
        )
    }

    /// The first row's cells, for a message.
    pub fn listed(&self) -> String {
        let first = self.header.iter().chain(&self.sample).next();
        first.map_or("nothing".into(), |row| {
            row.filled().iter().take(40).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ")
        })
    }
}
