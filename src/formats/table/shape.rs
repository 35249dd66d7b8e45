//! What the shape of a table tells, whatever its words mean.

use super::cell::{amount, are_distinct, is_number, is_serial};
use super::{Delimiter, FirstRow, Row, RowNames, TITLE_ROWS, Table};

/// The first table whose delimiter parts most of its rows; the last one otherwise.
pub(super) fn best_delimited<'a>(tables: impl Iterator<Item = Table<'a>>) -> Table<'a> {
    let mut last = None;
    for table in tables {
        // Under the wrong delimiter, a cell holds several numbers, as `1 2 0` in `1 2 0,5` does.
        let holds_numbers = |cell: &String| cell.contains(' ') && cell.split_whitespace().all(is_number);
        let is_lone_point = |cell: &str| cell.starts_with("SRID=") && cell.ends_with(')');
        let is_parted =
            |row: &&Row| (row.cells.len() > 1 || is_lone_point(row.cell(0))) && !row.cells.iter().any(holds_numbers);
        let parted = table.sample.iter().filter(is_parted).count();
        let closes_parted = table.sample.last().is_some_and(|row| is_parted(&row));
        // Neighbour lists end in lone names, and hand-typed files mix tabs with blanks.
        let others_are_lone = table.sample.iter().all(|row| is_parted(&row) || !row.cells[0].contains(' '));
        let mixes = table.delimiter == Delimiter::Mark('\t') && table.sample.first().is_some_and(|row| is_parted(&row));
        if 2 * parted + usize::from(closes_parted) > table.sample.len() || (parted > 0 && others_are_lone) || mixes {
            return table;
        }
        last = Some(table);
    }
    last.expect("every source has a delimiter")
}

pub(super) fn is_as_wide(header: &Row, below: &[Row]) -> bool {
    below
        .iter()
        .find(|row| !row.marked)
        .is_none_or(|row| (row.filled().len()..=row.cells.len()).contains(&header.filled().len()))
}

pub(super) fn row_names(header: &Row, below: &[Row]) -> RowNames {
    let body = || below.iter().filter(|row| !row.marked);
    let first_cells = || body().map(|row| row.cell(0));
    let is_one_short = body().all(|row| row.filled().len() <= header.cells.len() + 1)
        && body().all(|row| row.cells.len() > header.cells.len())
        && body().any(|row| row.filled().len() > header.cells.len());
    if !is_one_short || header.cell(0).is_empty() || !are_distinct(first_cells()) {
        RowNames::Absent
    } else if first_cells().all(|name| header.cells.iter().any(|label| label == name))
        || (header.is_quoted(0) && body().all(|row| row.is_quoted(0)))
    {
        RowNames::Certain
    } else if is_serial(first_cells()) && matches!(first_cells().next(), Some("0" | "1")) {
        RowNames::Likely
    } else {
        RowNames::Absent
    }
}

/// Whether `above` is laid out as names are and a title is not: over a column that `header` leaves without a name,
/// over groups of columns, or up to the last column.
pub(super) fn is_upper_header(above: &Row, header: &Row, has_column: impl Fn(usize) -> bool) -> bool {
    let named: Vec<usize> = (0..above.cells.len()).filter(|&place| !above.cell(place).is_empty()).collect();
    let fills_gap = named.iter().any(|&place| header.cell(place).is_empty() && has_column(place));
    let is_laid_out = match named[..] {
        [place] => place > 0 && above.cell(place).ends_with([')', ']']),
        _ => fills_gap || named.len() < above.filled().len() || above.filled().len() == header.filled().len(),
    };
    is_laid_out && !named.iter().any(|&place| is_figure(above.cell(place)))
}

/// Numbers, and angles or codes that start like them.
fn is_figure(cell: &str) -> bool {
    amount(cell).is_some() || cell.chars().find(|letter| letter.is_alphanumeric()).is_some_and(char::is_numeric)
}

/// How many of the `top` rows are titles, and whether a header follows them.
pub(super) fn headings(top: &[Row], first_row: Option<FirstRow>) -> (usize, bool) {
    let lower = &top[top.len().min((top.len() / 2).clamp(1, TITLE_ROWS))..];
    let lower = &lower[lower.len().min(usize::from(lower.len() > 2))..];
    let Some(last) = lower.last() else { return (0, first_row == Some(FirstRow::Header)) };
    let widths = || lower.iter().map(|row| row.filled().len());
    let (narrowest, widest) = (widths().min().unwrap_or(0), widths().max().unwrap_or(0));
    let columns = lower.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let holds_figures =
        |&place: &usize| last.value(place).is_some() && lower.iter().filter_map(|row| row.value(place)).all(is_figure);
    let figures: Vec<usize> = (0..widest).filter(holds_figures).collect();
    let has_word = |row: &Row| figures.iter().filter_map(|&place| row.value(place)).any(|cell| !is_figure(cell));
    let has_figure = |row: &Row| figures.iter().filter_map(|&place| row.value(place)).any(is_figure);
    let is_row_wide = |row: &Row| (narrowest.saturating_sub(1).max(1)..=columns).contains(&row.filled().len());

    let is_title = |(place, row): &(usize, &Row)| {
        let is_sentence = row.filled().len() == 1 && narrowest > 1 && row.cells[0].contains(' ');
        let precedes_header = top
            .get(place + 1)
            .is_some_and(|next| has_word(next) && !has_figure(next) && next.filled().len() > row.filled().len());
        let is_lone_word = row.filled().len() == 1 && narrowest > 1 && figures.len() == widest;
        (is_sentence && !row.cells[0].split_whitespace().all(is_number))
            || (has_word(row) && (!is_row_wide(row) || is_lone_word))
            || (precedes_header && !has_figure(row))
    };
    let titles = top[..top.len() - 1].iter().enumerate().take(TITLE_ROWS).take_while(is_title).count();
    let (first, body) = (&top[titles], &top[titles + 1..]);
    let recurs = || {
        let names: std::collections::HashSet<_> = first.filled().iter().filter(|name| !is_figure(name)).collect();
        body.iter().any(|row| row.cells.iter().any(|cell| names.contains(cell)))
    };
    let words_over_figures = has_word(first) && !has_figure(first) && !body.iter().any(has_word) && !recurs();
    let has_empty_corner = first.cell(0).is_empty() && body.iter().all(|row| !row.cell(0).is_empty());
    // pandas numbers the columns that have no names.
    let numbers_over_words = first.cell(0) == "0"
        && is_serial(first.filled().iter().map(String::as_str))
        && body.iter().all(|row| !is_number(row.cell(0)) && !is_number(row.cell(1)));
    let is_header =
        words_over_figures || has_empty_corner || numbers_over_words || row_names(first, body) == RowNames::Certain;
    (titles, first_row.map_or(is_header && !body.is_empty(), |first| first == FirstRow::Header))
}
