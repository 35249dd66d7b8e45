//! DIMACS graphs: a line `p edge VERTICES EDGES`, then a line `e A B` per edge.

use super::{Builder, numbered_lines, whole};
use crate::formats::table::cell::{excerpt, number};
use crate::{Error, Result};

fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    numbered_lines(text).filter(|(_, content)| !content.is_empty() && !content.starts_with(['c', 'C', '#', '%']))
}

pub fn has_problem_line(text: &str) -> bool {
    let words: Vec<_> = statements(text).next().unwrap_or_default().1.split_whitespace().take(5).collect();
    let is_count = |count: &str| count.bytes().all(|digit| digit.is_ascii_digit());
    matches!(words[..], ["p" | "P", _, vertices, edges] if is_count(vertices) && is_count(edges))
}

pub fn read(text: &str) -> Result<Builder> {
    let mut lines = statements(text);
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
                let ends = [graph.number(words.next(), line)?, graph.number(words.next(), line)?];
                graph.link(ends, words.next().and_then(number))?;
                listed += 1;
            }
            Some("n" | "v" | "d" | "x") => graph.remarks.count("dropped lines of vertex weights and other data", 1),
            _ => return Err(Error::at_line(line, format_args!("expected an edge `e A B`, not {}", excerpt(content)))),
        }
    }
    // Some published files count each edge twice and list it once, but so does one that is cut in half.
    if promised != listed && promised != graph.distinct_edges() {
        let doubt =
            format!("line {header_line} promises {promised} edges, but the file lists {listed}; is it cut short?");
        graph.remarks.warn(doubt);
    }
    Ok(graph)
}
