//! Matrix Market files. An entry other than 0 is an edge.

use super::{Builder, numbered_lines, whole};
use crate::formats::table::excerpt;
use crate::{Error, Result};

pub(super) fn read(text: &str) -> Result<Builder> {
    let banner = text.trim_start().lines().next().unwrap_or_default().to_lowercase();
    let mut lines = numbered_lines(text).filter(|(_, content)| !content.is_empty() && !content.starts_with('%'));
    let (header_line, header) =
        lines.next().ok_or_else(|| Error::at_line(1, "the line with the matrix's size is missing"))?;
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
    let (dense, general, skew) =
        (banner.contains(" array"), banner.contains("general"), u64::from(banner.contains("skew")));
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
        if values.is_empty() || values.iter().any(|&value| value != 0.0) {
            ends.map_or(Ok(()), |[row, column]| graph.link(row, column))?;
            if !values.is_empty() {
                graph.drop("edge weights");
            }
        } else if !dense {
            graph.drop("entries that are 0");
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
