//! DIMACS graphs: a line `p edge VERTICES EDGES`, then a line `e A B` per edge.

use super::{Builder, numbered_lines, whole};
use crate::formats::table::excerpt;
use crate::{Error, Result};

pub(super) fn read(text: &str) -> Result<Builder> {
    let mut lines =
        numbered_lines(text).filter(|(_, content)| !content.is_empty() && !content.starts_with(['c', 'C', '#', '%']));
    let (header_line, header) = lines.next().unwrap_or((1, ""));
    let mut words = header.split_whitespace();
    if !matches!(words.next(), Some("p" | "P")) {
        return Err(Error::at_line(
            header_line,
            format_args!("expected `p edge VERTICES EDGES`, not {}; comments start with c", excerpt(header)),
        ));
    }
    let mut graph = Builder::numbered(words.nth(1), header_line)?;
    let promised = whole(words.next(), "the number of edges", header_line)?;
    let mut listed = 0;
    for (line, content) in lines {
        let mut words = content.split_whitespace();
        match words.next() {
            Some("e" | "E" | "a") => {
                graph.link(graph.number(words.next(), line)?, graph.number(words.next(), line)?)?;
                listed += 1;
                if words.next().is_some() {
                    graph.drop("edge weights");
                }
            }
            Some("n" | "v" | "d" | "x") => graph.drop("lines of vertex weights and other data"),
            _ => return Err(Error::at_line(line, format_args!("expected an edge `e A B`, not {}", excerpt(content)))),
        }
    }
    // Published files count each edge once or twice, whichever way they list them.
    if ![listed, 2 * listed].contains(&promised) && promised != graph.distinct_edges() {
        graph.notes.push(format!(
            "line {header_line} promises {promised} edges, but the file lists {listed}; is it cut short?"
        ));
    }
    Ok(graph)
}
