//! What an edge list declares about its size, in a comment or on a line of its own.

use crate::formats::table::cell::{integer, words};
use crate::formats::table::{Row, Table};

/// What the opening comments say.
#[derive(Clone, Copy, Default)]
pub(super) struct Declared {
    pub nodes: Option<u64>,
    pub edges: Option<u64>,
    /// The sizes of the two sides, 0 if unknown, where each column numbers its own nodes.
    pub sides: Option<[u64; 2]>,
}

impl Declared {
    pub fn in_comments(table: &Table<'_>) -> Self {
        let lines: Vec<Vec<String>> = table.preamble().take(100).map(words).collect();
        let kind = lines.first().and_then(|line| line.first()).map(String::as_str);
        // KONECT gives its kind, and then the edges and the nodes of each column.
        if let Some(kind @ ("bip" | "sym" | "asym")) = kind {
            let counts: Vec<u64> = lines.get(1).into_iter().flatten().map_while(|word| word.parse().ok()).collect();
            let count = |place: usize| counts.get(place).copied();
            let sides = (kind == "bip").then(|| [1, 2].map(|place| count(place).unwrap_or(0)));
            return Self { nodes: count(1).filter(|_| sides.is_none()), edges: count(0), sides };
        }
        let stated = |names: &[&str]| {
            let count_in = |line: &Vec<String>| {
                let place = line.iter().position(|word| names.contains(&word.as_str()))?;
                let counts_lead = line.iter().position(|word| word.parse::<u64>().is_ok())?
                    < line.iter().position(|word| ["nodes", "vertices", "edges"].contains(&word.as_str()))?;
                let is_tally = line.iter().filter(|word| word.parse::<u64>().is_ok()).count() == 1
                    || line.iter().any(|word| word == "edges");
                line.get(if counts_lead { place.checked_sub(1)? } else { place + 1 })?.parse().ok().filter(|_| is_tally)
            };
            lines.iter().find_map(count_in)
        };
        Self { nodes: stated(&["nodes", "vertices"]), edges: stated(&["edges"]), sides: None }
    }

    /// What `row` says if it is a count line: `N`, `N M` or `N N M`.
    pub fn in_row(row: &Row) -> Option<Self> {
        let counts: Option<Vec<u64>> = row.filled().iter().map(|cell| integer(cell)?.try_into().ok()).collect();
        let (nodes, edges) = match counts?[..] {
            [nodes] => (nodes, None),
            [nodes, edges] => (nodes, Some(edges)),
            [nodes, columns, edges] if nodes == columns => (nodes, Some(edges)),
            _ => return None,
        };
        Some(Self { nodes: Some(nodes), edges, sides: None })
    }
}
