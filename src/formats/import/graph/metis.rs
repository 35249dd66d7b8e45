//! METIS graphs: a header, then one line of neighbours per vertex. An empty line is a vertex too.

use super::{Builder, numbered_lines, whole};
use crate::formats::table::excerpt;
use crate::{Error, Result};

pub fn read(text: &str) -> Result<Builder> {
    let mut lines = numbered_lines(text)
        .filter(|(_, content)| !content.starts_with('%'))
        .skip_while(|(_, content)| content.is_empty());
    let (header_line, header) =
        lines.next().ok_or_else(|| Error::at_line(1, "the header `VERTICES EDGES` is missing"))?;
    let mut words = header.split_whitespace();
    let mut graph = Builder::numbered(words.next(), header_line)?;
    let promised = whole(words.next(), "the number of edges", header_line)?;
    let code = whole(words.next().or(Some("0")), "the format code", header_line)?;
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&code) {
        return Err(Error::at_line(
            header_line,
            format_args!("the format code must have up to three digits 0 or 1, not {code}"),
        ));
    }
    let weights = whole(words.next().or(Some("1")), "the number of vertex weights", header_line)?.max(1);
    let (leading, weighted) = ((code / 10 % 10 * weights).saturating_add(code / 100), code % 10 == 1);
    // Sums over both directions, which agree when every edge stands at both of its ends.
    let (mut balance, mut ends) = (0u64, 0);
    let mut vertices = 0;
    for (line, content) in lines {
        if vertices == graph.users() as u32 {
            if content.is_empty() {
                continue;
            }
            return Err(Error::at_line(
                line,
                format_args!(
                    "{} comes after the last of the {vertices} vertices; an empty line counts as a vertex",
                    excerpt(content)
                ),
            ));
        }
        let mut words = content.split_whitespace().skip(leading as usize);
        graph.remarks.count("dropped vertex weights", usize::from(leading > 0));
        while let Some(word) = words.next() {
            let other = graph.number(Some(word), line)?;
            let mark = crate::random::derive_seed(vertices.min(other).into(), &[vertices.max(other).into()]);
            balance = if vertices < other {
                balance.wrapping_add(mark)
            } else {
                balance.wrapping_sub(mark * u64::from(vertices != other))
            };
            ends += 1;
            let weight = weighted.then(|| whole(words.next(), "the weight of the last edge", line)).transpose()?;
            if vertices <= other {
                graph.link([vertices, other], weight.map(|weight| weight as f64))?;
            }
        }
        vertices += 1;
    }
    if balance != 0 {
        return Err(Error::at_line(
            header_line,
            "some edge is listed at only one of its ends; the file is cut short, has a stray empty line, or is no METIS file (see --format)",
        ));
    }
    if (vertices as usize) < graph.users() {
        let users = graph.users();
        graph.remarks.warn(format!("the file ends after {vertices} of {users} vertices; the others are isolated"));
    }
    if ends / 2 != promised {
        graph.remarks.warn(format!("line {header_line} promises {promised} edges, but the file lists {}", ends / 2));
    }
    Ok(graph)
}
