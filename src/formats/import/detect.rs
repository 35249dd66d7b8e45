//! Tells a file's format from its content, and from its name where the content leaves it open.

use super::{InputFormat, metis, numbered_lines, positions};
use crate::{Error, Result};

pub(super) fn format(name: &str, text: &str, is_table: bool) -> Result<InputFormat> {
    let name = name.to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Error::at_line(1, "the file is empty"));
    }
    if start.starts_with('{') {
        return Err(Error::at_line(
            1,
            "this is JSON; a game file needs no import, and other graphs can be saved as GraphML or an edge list",
        ));
    }
    Ok(match extension {
        _ if start.starts_with('<') && start.contains("graphml") => InputFormat::Graphml,
        _ if start.get(..14).is_some_and(|banner| banner.eq_ignore_ascii_case("%%MatrixMarket")) => {
            InputFormat::MatrixMarket
        }
        _ if has_problem_line(text) => InputFormat::Dimacs,
        _ if is_table => InputFormat::Table,
        "col" | "clq" | "dimacs" => InputFormat::Dimacs,
        "graphml" | "xml" | "gexf" => InputFormat::Graphml,
        "mtx" => InputFormat::MatrixMarket,
        "graph" | "metis" => InputFormat::Metis,
        "edgelist" | "edges" | "el" => InputFormat::EdgeList,
        "gml" | "dot" | "gv" | "net" | "g6" | "adjlist" => {
            return Err(Error::at_line(
                1,
                format_args!(".{extension} files are not read; save the graph as GraphML or an edge list"),
            ));
        }
        _ if positions::has_header(text) => InputFormat::Table,
        // A METIS file lists every edge from both ends and counts them, which no edge list does by chance.
        _ if metis::read(text).is_ok_and(|graph| graph.notes.is_empty()) => InputFormat::Metis,
        _ => InputFormat::EdgeList,
    })
}

fn has_problem_line(text: &str) -> bool {
    let mut lines = numbered_lines(text)
        .map(|(_, line)| line)
        .filter(|line| !line.is_empty() && !line.starts_with(['c', 'C', '#', '%']));
    let words: Vec<_> = lines.next().unwrap_or_default().split_whitespace().take(5).collect();
    matches!(words[..], ["p" | "P", _, vertices, edges] if [vertices, edges].iter().all(|count| count.bytes().all(|digit| digit.is_ascii_digit())))
}
