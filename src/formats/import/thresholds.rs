//! A table of thresholds: a row per user, in the users' order or led by their names.

use super::columns::is_name_header;
use crate::formats::table::{Delimiter, Row, excerpt, is_number, rows};
use crate::game::limits::admit_shape;
use crate::{Error, Result};
use std::collections::HashMap;

/// The rows for users with these `labels`, and a note on how they were read.
pub(super) fn read(text: &str, labels: &[String], channels: Option<usize>) -> Result<(Vec<Vec<u32>>, String)> {
    let users = labels.len();
    let last = text
        .lines()
        .rfind(|line| line.contains(|letter: char| letter.is_ascii_digit()) && !line.starts_with('#'))
        .unwrap_or_default();
    let rows = rows(text, Delimiter::detect(last, |cells| cells > 1).unwrap_or(Delimiter::Blanks));
    let is_heading = |row: &Row| {
        is_name_header(&row.cells[0])
            || (!is_number(&row.cells[0])
                && !labels.contains(&row.cells[0])
                && !row.filled().last().is_some_and(|cell| is_number(cell)))
    };
    let headings: Vec<Row> = rows.clone().map_while(Result::ok).take_while(is_heading).collect();
    let body = rows.skip(headings.len());
    let first = body.clone().next().transpose()?.ok_or_else(|| Error::at_line(1, "there is no row of thresholds"))?;
    let header = headings.last().filter(|header| header.filled().len() == first.filled().len());
    let mut places: HashMap<&str, usize> = labels.iter().map(String::as_str).zip(0..).collect();
    let named = header.is_some_and(|header| is_name_header(&header.cells[0]))
        || !is_number(&first.cells[0])
        || (header.is_none() && channels == Some(first.filled().len() - 1));
    let leaders = || {
        body.clone()
            .map_while(Result::ok)
            .filter_map(|row| places.get(row.cells[0].as_str()).copied())
            .collect::<std::collections::HashSet<_>>()
    };
    if !named && channels.is_none() && first.filled().len() > 1 && users > 2 && leaders().len() == users {
        return Err(Error::at_line(
            first.line,
            "the first column could be the users or a channel; head it `user`, or give --channels",
        ));
    }
    let width = first.filled().len() - usize::from(named);
    let channels = channels.unwrap_or(width.max(1));
    admit_shape(users, channels)?;
    let mut table = vec![Vec::new(); users];
    for (index, row) in body.enumerate() {
        let row = row?;
        let (name, cells) = row.filled().split_at(usize::from(named));
        let refuse = |cause: String| Error::at_line(row.line, cause);
        let user = match name.first() {
            Some(name) => places
                .remove(name.as_str())
                .ok_or_else(|| refuse(format!("the graph has no user {}, or it had a row already", excerpt(name))))?,
            None if index < users => index,
            None => {
                return Err(refuse(format!("more rows than the {users} users; a header must have words, not numbers")));
            }
        };
        if cells.len() != width || (width != 1 && width != channels) {
            return Err(refuse(format!("{} thresholds for {channels} channels", cells.len())));
        }
        let threshold = |cell: &String| {
            let number = cell
                .strip_suffix(",0")
                .unwrap_or(cell)
                .parse::<f64>()
                .ok()
                .filter(|number| number.fract() == 0.0 && *number >= 0.0);
            number
                .map(|number| number as u32)
                .ok_or_else(|| refuse(format!("a threshold is a whole number of at least 0, not {}", excerpt(cell))))
        };
        table[user] = cells.iter().cycle().take(channels).map(threshold).collect::<Result<_>>()?;
    }
    if let Some(user) = table.iter().position(Vec::is_empty) {
        return Err(Error::invalid(
            "thresholds",
            format_args!("there is no row for user {}; the graph has {users} users", excerpt(&labels[user])),
        ));
    }
    let order = if named { "by the names in the first column" } else { "in the users' order" };
    Ok((table, format!("read thresholds for {channels} channels from line {} on, {order}", first.line)))
}
