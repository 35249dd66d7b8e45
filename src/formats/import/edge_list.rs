//! Edge lists: two names a line, then perhaps a weight or networkx's attributes.

use super::Builder;
use super::columns::simplified;
use crate::formats::table::{Delimiter, Row, excerpt, rows};
use crate::{Error, Result};

const HEADERS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["id1", "id2"],
    ["fromnodeid", "tonodeid"],
    ["user1", "user2"],
    ["vertex1", "vertex2"],
    ["start", "end"],
];

pub(super) fn read(text: &str) -> Result<Builder> {
    // Commas inside networkx's attributes and in comments part nothing.
    let first =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['#', '%'])).unwrap_or_default();
    let delimiter =
        Delimiter::detect(first.split(" {").next().unwrap_or(first), |cells| cells > 1).unwrap_or(Delimiter::Blanks);
    let is_comment = |row: &Row| row.cells[0].starts_with('%');
    let rows = rows(text, delimiter).filter(|row| !row.as_ref().is_ok_and(is_comment));
    let mut graph = Builder::default();
    let numeric = |row: &Row| row.filled().iter().take(2).all(|name| name.parse::<f64>().is_ok());
    let all_numeric_below =
        rows.clone().skip(1).all(|row| row.is_ok_and(|row| numeric(&row))) && rows.clone().nth(2).is_some();
    let is_header = |row: &Row| {
        let names: Vec<_> = row.filled().iter().take(2).map(|name| simplified(name)).collect();
        HEADERS.iter().any(|header| names == header)
            || (all_numeric_below && row.filled().iter().all(|name| name.parse::<f64>().is_err()))
    };
    let mut rows = rows.peekable();
    let header = rows.next_if(|row| row.as_ref().is_ok_and(is_header)).transpose()?;
    graph.notes.extend(
        header.as_ref().map(|row| format!("took line {} for a header: {}", row.line, excerpt(&row.filled().join(" ")))),
    );
    for row in rows {
        let row = row?;
        let mut cells = row.filled().to_vec();
        if cells.len() == 1 && delimiter == Delimiter::Mark('\t') {
            cells = cells[0].split_whitespace().map(String::from).collect();
        }
        let is_data = |cell: &String| {
            header.is_some()
                || delimiter != Delimiter::Blanks
                || cell.starts_with('{')
                || cell.replace(',', ".").parse::<f64>().is_ok()
        };
        match &cells[..] {
            [a, b, rest @ ..]
                if !a.is_empty()
                    && !b.is_empty()
                    && rest.first().is_none_or(is_data)
                    && (rest.len() < 3 || header.is_some() || rest[0].starts_with('{')) =>
            {
                let ends = [graph.name(a)?, graph.name(b)?];
                graph.link(ends[0], ends[1])?;
                if rest.first().is_some_and(|data| data != "{}") {
                    graph.drop("edge weights and attributes");
                }
            }
            _ => {
                let cause = format!(
                    "expected two names and perhaps a weight, not {}; start a remark with #, quote names with spaces, or give --format",
                    excerpt(&cells.join(" "))
                );
                return Err(Error::at_line(row.line, cause));
            }
        }
    }
    graph.sort_numeric_names();
    Ok(graph)
}
