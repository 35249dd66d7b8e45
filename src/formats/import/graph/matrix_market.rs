//! Matrix Market files. An entry other than 0 is an edge.

use super::{Builder, numbered_lines, whole};
use crate::formats::table::excerpt;
use crate::{Error, Result};

/// The words of the first line in lower case, if it is the banner.
pub fn banner(text: &str) -> Option<Vec<String>> {
    let line = text.trim_start().lines().next()?.strip_prefix('%')?.trim_start_matches(['%', ' ']).to_lowercase();
    line.starts_with("matrixmarket").then(|| line.split_whitespace().map(String::from).collect())
}

/// The size as some collections give it: in a comment, with as many entries as there are lines.
fn commented_size(text: &str, entries: usize) -> Option<(usize, &str)> {
    let comments = numbered_lines(text).take_while(|(_, content)| content.is_empty() || content.starts_with('%'));
    comments.map(|(line, content)| (line, content.trim_start_matches('%'))).find(|(_, content)| {
        let counts: Result<Vec<usize>, _> = content.split_whitespace().map(str::parse).collect();
        matches!(counts.as_deref(), Ok(&[rows, columns, listed]) if rows == columns && listed == entries)
    })
}

pub fn read(text: &str) -> Result<Builder> {
    let banner = banner(text).unwrap_or_default();
    let says = |word: &str| banner.iter().any(|own| own.starts_with(word));
    let mut lines = numbered_lines(text).filter(|(_, content)| !content.is_empty() && !content.starts_with('%'));
    let size = commented_size(text, lines.clone().count()).or_else(|| lines.next());
    let (header_line, header) = size.ok_or_else(|| Error::at_line(1, "the line with the matrix's size is missing"))?;
    let mut words = header.split_whitespace();
    let mut graph = Builder::numbered(words.next(), header_line)?;
    let (size, columns) = (graph.users() as u64, whole(words.next(), "the number of columns", header_line)?);
    if columns != size {
        return Err(Error::at_line(
            header_line,
            format_args!("a matrix of {size} rows and {columns} columns is no graph; it must be square"),
        ));
    }
    // A dense matrix goes column by column; a symmetric one starts each at or below the diagonal.
    let (dense, general, skew) = (says("array"), says("general"), u64::from(says("skew")));
    let mut cells = (0..size)
        .flat_map(|column| (if general { 0 } else { column + skew }..size).map(move |row| [row as u32, column as u32]));
    let dense_entries = if general { size * size } else { size * (size + 1) / 2 - skew * size };
    let promised = if dense { dense_entries } else { whole(words.next(), "the number of entries", header_line)? };
    let mut listed = 0;
    for (line, content) in lines {
        listed += 1;
        let mut words = content.split_whitespace();
        let ends = if dense {
            cells.next()
        } else {
            Some([graph.number(words.next(), line)?, graph.number(words.next(), line)?])
        };
        let number = |word: &str| {
            word.parse::<f64>().map_err(|_| Error::at_line(line, format_args!("{} is not a number", excerpt(word))))
        };
        let values: Vec<f64> = words.take(2).map(number).collect::<Result<_>>()?;
        let weight = match values[..] {
            [real, imaginary] => Some(real.hypot(imaginary)),
            // It stands for its negative across the diagonal too.
            [value] if skew == 1 => Some(value.abs()),
            _ => values.first().copied(),
        };
        if let Some(ends) = ends.filter(|_| !dense || weight != Some(0.0)) {
            graph.link(ends, weight)?;
        }
    }
    if listed != promised {
        return Err(Error::at_line(
            header_line,
            format_args!("the header promises {promised} entries, but the file has {listed}"),
        ));
    }
    Ok(graph)
}
