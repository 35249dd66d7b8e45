//! A table of thresholds: a row per user, in the users' order or with their names.

use super::channels::Channels;
use super::positions::is_name_header;
use super::remarks::Remarks;
use crate::formats::table::cell::{is_serial, number, simplified};
use crate::formats::table::{FirstRow, Fit, Names, Row, Source, Table, excerpt, is_number};
use crate::formats::{Text, workbook};
use crate::game::FixedTransmitter;
use crate::game::limits::admit_shape;
use crate::{Error, Result};
use std::collections::HashSet;

/// Whom the rows of the table belong to.
pub(super) struct Users<'a> {
    names: Names,
    /// Fixed transmitters need no row, but may have one.
    fixed: Names,
    /// For the users and the fixed transmitters together, in their order.
    is_fixed: &'a [bool],
}

impl<'a> Users<'a> {
    pub fn new(labels: Vec<String>, fixed: &[FixedTransmitter], is_fixed: &'a [bool]) -> Self {
        let fixed = Names::new(fixed.iter().filter_map(|fixed| fixed.name.clone()));
        Self { names: Names::new(labels), fixed, is_fixed }
    }

    fn has(&self, name: &str) -> bool {
        !self.names.find(name).is_empty()
    }

    fn is_only_fixed(&self, name: &str) -> bool {
        let is_exact = |names: &Names| names.find(name).first().is_some_and(|&place| names.labels()[place] == name);
        !self.fixed.find(name).is_empty() && (!self.has(name) || (is_exact(&self.fixed) && !is_exact(&self.names)))
    }
}

/// A row for each of the `users`.
pub(super) fn read(text: &Text, users: &Users<'_>, known: &Channels, remarks: &mut Remarks) -> Result<Vec<Vec<u32>>> {
    let source = match workbook::shown(&text.sheets)[..] {
        [] => Source::Text(&text.content),
        [sheet] => Source::Cells(&sheet.rows),
        _ => return Err(Error::invalid("workbook", "it has several sheets; save that of the thresholds alone")),
    };
    let labels = users.names.labels();
    let table = find_table(source, users);
    let Some(first) = table.sample.first() else {
        return Err(table.rows().find_map(Result::err).unwrap_or(Error::at_line(1, "there is no row of thresholds")));
    };
    let (names, numbered) = leading_columns(&table, users, known.count)?;
    let columns = |row: &Row| -> Vec<usize> {
        (usize::from(numbered)..row.filled().len()).filter(|&place| Some(place) != names).collect()
    };
    let body = table
        .rows_and_comments()
        .filter(|row| !row.as_ref().is_ok_and(|row| row.marked && (names != Some(0) || !users.has(row.cell(0)))));
    let lists_fixed = names.is_none() && body.clone().count() == users.is_fixed.len();
    let is_fixed = |index: usize, row: &Row| match names {
        Some(place) => users.is_only_fixed(row.cell(place)),
        None => lists_fixed && users.is_fixed[index],
    };
    let body = body.enumerate().filter(|(index, row)| !row.as_ref().is_ok_and(|row| is_fixed(*index, row)));
    let body = body.map(|(_, row)| row);
    let width = columns(&body.clone().find_map(Result::ok).unwrap_or_else(|| first.clone())).len();
    let channels = known.count.unwrap_or(width.max(1));
    let header = table.header.as_ref();
    let headings: Vec<&str> =
        header.iter().flat_map(|own| columns(own).into_iter().map(|place| own.cell(place))).collect();
    let order = known.order_in(&headings).map_err(|heading| {
        let cause =
            format!("{} names a channel, but not all headings do; head each column by its channel", excerpt(heading));
        Error::at_line(table.line(), cause)
    })?;
    admit_shape(labels.len(), channels)?;
    let mut rows = vec![Vec::new(); labels.len()];
    for (index, row) in body.enumerate() {
        let row = row?;
        row.require_all_plain(header)?;
        let refuse = |cause: String| Error::at_line(row.line, cause);
        let user = match names.map(|place| row.cell(place)) {
            Some(name) => match *users.names.find(name) {
                [user] if rows[user].is_empty() => user,
                [] | [_] => {
                    return Err(refuse(format!("the graph has no user {}, or it had a row already", excerpt(name))));
                }
                _ => {
                    let advice = "leave out the names, and give the rows in the users' order";
                    return Err(refuse(format!("several users are called {}; {advice}", excerpt(name))));
                }
            },
            None if index < labels.len() => index,
            None => {
                let advice = "a header must have words, and a row that was dropped needs no thresholds";
                return Err(refuse(format!("more rows than the {index} users; {advice}")));
            }
        };
        let mut places = columns(&row);
        if places.len() != width || (width != 1 && width != channels) {
            return Err(refuse(format!("{} thresholds for {channels} channels", places.len())));
        }
        if let Some(order) = order.as_ref().filter(|order| order.len() == width) {
            places = order.iter().map(|&column| places[column]).collect();
        }
        let threshold = |&place: &usize| {
            let cell = row.cell(place);
            // `1,000` may be a thousand.
            let value = number(cell).filter(|value| value.fract() == 0.0 && *value >= 0.0 && !cell.ends_with(",000"));
            value
                .map(|value| value as u32)
                .ok_or_else(|| refuse(format!("a threshold is a whole number of at least 0, not {}", excerpt(cell))))
        };
        rows[user] = places.iter().cycle().take(channels).map(threshold).collect::<Result<_>>()?;
    }
    if let Some(user) = rows.iter().position(Vec::is_empty) {
        return Err(Error::invalid(
            "thresholds",
            format_args!("there is no row for user {}; the graph has {} users", excerpt(&labels[user]), labels.len()),
        ));
    }
    let order = names
        .map_or("in the users' order".into(), |place| format!("by the names in column {}", table.column_name(place)));
    remarks.note(format!("read thresholds for {channels} channels from line {} on, {order}", first.line));
    Ok(rows)
}

fn find_table<'a>(source: Source<'a>, users: &Users<'_>) -> Table<'a> {
    let fit = |header: &Row, below: &[Row]| {
        let names_users = |name: &String| is_name_header(name) && !users.has(name);
        let is_as_wide = below.first().is_some_and(|row| row.filled().len() == header.filled().len());
        if is_as_wide && header.filled().len() > 1 && header.cells.iter().any(names_users) {
            Fit::Names
        } else {
            Fit::None
        }
    };
    let table = Table::find(source, None, fit);
    // pandas numbers the columns that have no names, which shows in one row too many.
    let counts_columns = |row: &Row| {
        row.cell(0) == "0" && (row.filled().len() == 1 || is_serial(row.filled().iter().map(String::as_str)))
    };
    let has_extra_row = || {
        let rows = table.rows().count();
        rows != users.is_fixed.len() && (rows == users.names.labels().len() + 1 || rows == users.is_fixed.len() + 1)
    };
    if table.header.is_none() && table.sample.first().is_some_and(counts_columns) && has_extra_row() {
        return Table::find(source, Some(FirstRow::Header), fit);
    }
    table
}

/// The column of names, if any, and whether the first column only numbers the rows.
fn leading_columns(table: &Table<'_>, users: &Users<'_>, channels: Option<usize>) -> Result<(Option<usize>, bool)> {
    let is_unheaded =
        table.header.as_ref().is_some_and(|header| ["", "unnamed0"].contains(&&*simplified(header.cell(0))));
    if let Some(place) =
        table.header.as_ref().and_then(|header| header.cells.iter().position(|name| is_name_header(name)))
    {
        return Ok((Some(place), is_unheaded));
    }
    let leaders: HashSet<_> =
        table.rows().map_while(Result::ok).filter_map(|row| users.names.only(row.cell(0))).collect();
    let (names_everyone, width) = (leaders.len() == users.names.labels().len(), table.width());
    if is_unheaded {
        let counts_rows = !names_everyone && is_serial(table.column(0));
        return Ok(((!counts_rows).then_some(0), counts_rows));
    }
    if !table.column(0).take(1).all(is_number) || (channels == Some(width - 1) && width > 1) {
        return Ok((Some(0), false));
    }
    let is_channel = table.header.as_ref().is_some_and(|header| simplified(header.cell(0)).starts_with("channel"));
    if channels.is_none() && !is_channel && width > 1 && leaders.len() > 2 && names_everyone {
        return Err(Error::at_line(
            table.sample[0].line,
            "the first column could be the users or a channel; head it `user`, or give --channels",
        ));
    }
    Ok((None, false))
}
