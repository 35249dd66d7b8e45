//! Edge lists: two names a line, then perhaps a weight or networkx's attributes.

use super::Builder;
use super::columns::simplified;
use crate::formats::table::{Delimiter, Row, TITLE_ROWS, excerpt, is_number, rows};
use crate::{Error, Result};

/// The usual names of the columns of an edge's ends.
const ENDS: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["sourceid", "targetid"],
    ["nodea", "nodeb"],
    ["node1", "node2"],
    ["id1", "id2"],
    ["fromnodeid", "tonodeid"],
    ["user1", "user2"],
    ["vertex1", "vertex2"],
];

/// The rows that are looked at to judge the first.
const SAMPLED_ROWS: usize = 100_000;

fn records(text: &str, delimiter: Delimiter) -> impl Iterator<Item = Result<Row>> + Clone {
    rows(text, delimiter).filter(|row| !row.as_ref().is_ok_and(|row| row.cells[0].starts_with('%')))
}

pub(super) fn read(text: &str) -> Result<Builder> {
    let mut graph = match find_header(text) {
        Some((delimiter, line, places)) => read_columns(text, delimiter, line, places),
        None => read_pairs(text),
    }?;
    let hidden = text
        .lines()
        .filter(|line| line.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric)))
        .count();
    graph.notes.extend(
        (hidden > 0)
            .then(|| format!("skipped lines that start with #, as comments: {hidden}; quote a name that starts so")),
    );
    graph.sort_numeric_names();
    Ok(graph)
}

/// The delimiter, the header's line, and the places of the two ends.
fn find_header(text: &str) -> Option<(Delimiter, usize, [usize; 2])> {
    Delimiter::ALL.into_iter().find_map(|delimiter| {
        let mut top = records(text, delimiter).take(TITLE_ROWS).map_while(Result::ok).enumerate();
        top.find_map(|(above, row)| {
            let names: Vec<_> = row.cells.iter().map(|name| simplified(name)).collect();
            let place = |end: &str| names.iter().position(|name| name == end);
            // Further down, `node1 node2` is more likely an edge than a header below a title.
            let known = if above == 0 { &ENDS[..] } else { &ENDS[..6] };
            let places = known.iter().find_map(|ends| Some([place(ends[0])?, place(ends[1])?]))?;
            let is_edge = row.cells[places[0]].ends_with('1')
                && text.matches(&row.cells[places[0]]).chain(text.matches(&row.cells[places[1]])).nth(2).is_some();
            (!is_edge).then_some((delimiter, row.line, places))
        })
    })
}

fn read_columns(text: &str, delimiter: Delimiter, header_line: usize, places: [usize; 2]) -> Result<Builder> {
    let mut graph = Builder::default();
    graph.notes.push(format!(
        "read the edges from columns {} and {}, below the header on line {header_line}",
        places[0] + 1,
        places[1] + 1
    ));
    for row in records(text, delimiter).filter(|row| !row.as_ref().is_ok_and(|row| row.line <= header_line)) {
        let row = row?;
        let end = |place: usize| {
            row.cells
                .get(place)
                .filter(|name| !name.is_empty())
                .ok_or_else(|| Error::at_line(row.line, format_args!("column {} names no end of the edge", place + 1)))
        };
        graph.link_names(end(places[0])?, end(places[1])?)?;
        if row.filled().len() > 2 {
            graph.drop("edge weights and attributes");
        }
    }
    Ok(graph)
}

fn read_pairs(text: &str) -> Result<Builder> {
    // Commas inside networkx's attributes part nothing.
    let delimiter =
        Delimiter::detect(text.split(" {").next().unwrap_or(text), |cells| cells > 1).unwrap_or(Delimiter::Blanks);
    let records = records(text, delimiter);
    let mut graph = Builder::default();
    let Some(first) = records.clone().next().transpose()? else { return Ok(graph) };
    let below = || records.clone().skip(1).take(SAMPLED_ROWS).map_while(Result::ok);
    let (count, shown) = (below().count(), excerpt(&first.filled().join(" ")));
    let is_matrix_row =
        |row: &Row| row.filled().len() == count + 1 && row.filled().iter().all(|cell| cell == "0" || cell == "1");
    if count >= 2 && is_matrix_row(&first) && below().all(|row| is_matrix_row(&row)) {
        return Err(Error::at_line(
            first.line,
            "this is an adjacency matrix; save it as Matrix Market, or list its edges",
        ));
    }
    let is_header = count >= 2
        && first.filled().len() <= 3
        && !first.filled().iter().any(|name| is_number(name))
        && below().all(|row| row.filled().iter().all(|name| is_number(name)));
    let stands_alone = count > 0
        && below()
            .all(|row| row.cells.iter().take(2).all(|name| !first.cells[..2.min(first.cells.len())].contains(name)));
    if is_header {
        graph.notes.push(format!("took line {} for a header: {shown}", first.line));
    } else if stands_alone || first.filled().get(1) == Some(&count.to_string()) {
        graph.notes.push(format!(
            "took line {} for an edge: {shown}; if it is a header or a count, start it with #",
            first.line
        ));
    }
    for row in records.skip(usize::from(is_header)) {
        let row = row?;
        let mut cells = row.filled().to_vec();
        if cells.len() == 1 && delimiter == Delimiter::Mark('\t') {
            cells = cells[0].split_whitespace().map(String::from).collect();
        }
        let is_data = |rest: &[String]| {
            rest.first().is_some_and(|cell| cell.starts_with('{'))
                || (rest.len() <= 2 && rest.iter().all(|cell| is_number(cell)))
        };
        match &cells[..] {
            [a, b, rest @ ..] if !a.is_empty() && !b.is_empty() && is_data(rest) => {
                graph.link_names(a, b)?;
                if rest.first().is_some_and(|data| data != "{}") {
                    graph.drop("edge weights and attributes");
                }
            }
            _ => {
                let advice = "name the ends `source` and `target` in a header, start a remark with #, give --range for a table of positions, or give --format";
                return Err(Error::at_line(
                    row.line,
                    format_args!(
                        "expected two names and perhaps a weight, not {}; {advice}",
                        excerpt(&cells.join(" "))
                    ),
                ));
            }
        }
    }
    Ok(graph)
}
