//! A table of thresholds: a row per user, in the users' order or led by their names.

use super::columns::simplified;
use crate::formats::table::{Delimiter, Row, excerpt, rows};
use crate::game::limits::admit_shape;
use crate::{Error, Result};
use std::collections::HashMap;

const NAME_HEADERS: [&str; 6] = ["", "user", "name", "node", "vertex", "id"];

pub(super) fn read(
    text: &str,
    users: usize,
    names: Option<&[String]>,
    channels: Option<usize>,
) -> Result<Vec<Vec<u32>>> {
    let delimiter = Delimiter::detect(text, |cells| cells > 1).unwrap_or(Delimiter::Blanks);
    let mut rows = rows(text, delimiter).peekable();
    let is_word = |cell: &String| cell.replace(',', ".").parse::<f64>().is_err();
    let header = rows
        .next_if(|row| {
            row.as_ref().is_ok_and(|row| {
                row.filled().last().is_some_and(is_word) || NAME_HEADERS.contains(&simplified(&row.cells[0]).as_str())
            })
        })
        .transpose()?;
    let first = rows.peek().and_then(|row| row.as_ref().ok()).map_or(&[][..], Row::filled);
    let named = header.is_some_and(|header| NAME_HEADERS.contains(&simplified(&header.cells[0]).as_str()))
        || first.first().is_some_and(is_word)
        || channels.is_some_and(|channels| first.len() == channels + 1);
    let width = first.len().saturating_sub(usize::from(named));
    let channels = channels.unwrap_or(width.max(1));
    admit_shape(users, channels)?;
    let label = |user: usize| names.map_or_else(|| (user + 1).to_string(), |names| names[user].clone());
    let places: HashMap<String, usize> = (0..users).filter(|_| named).map(|user| (label(user), user)).collect();
    let mut table = vec![Vec::new(); users];
    for (index, row) in rows.enumerate() {
        let row = row?;
        let (name, cells) = row.filled().split_at(usize::from(named));
        let refuse = |cause: String| Error::at_line(row.line, cause);
        let user = match name.first() {
            Some(name) => {
                *places.get(name).ok_or_else(|| refuse(format!("the graph has no user {}", excerpt(name))))?
            }
            None => Some(index)
                .filter(|&index| index < users)
                .ok_or_else(|| refuse(format!("more rows than the {users} users; give a header words, not numbers")))?,
        };
        if !table[user].is_empty() {
            return Err(refuse(format!("a second row for user {}", excerpt(&label(user)))));
        }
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
    match table.iter().position(Vec::is_empty) {
        Some(user) => Err(Error::invalid(
            "thresholds",
            format_args!("there is no row for user {}; the graph has {users} users", excerpt(&label(user))),
        )),
        None => Ok(table),
    }
}
