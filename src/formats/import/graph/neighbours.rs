//! Neighbour lists: a node and then its neighbours, as in `a b c`, `a: b, c` or `a,"b;c"`.

use super::super::{Import, InputFormat};
use super::python::{Literal, weight_in};
use super::{Builder, Evidence, Reading};
use crate::formats::table::cell::{are_distinct, integer};
use crate::formats::table::{Delimiter, Row, Table};
use crate::{Error, Result};
use std::collections::HashSet;

struct List {
    head: String,
    neighbours: Vec<String>,
    /// Whether punctuation set the neighbours apart as a list.
    is_explicit: bool,
}

fn items(list: &str) -> Vec<String> {
    let list = list.trim().trim_start_matches(['[', '{']).trim_end_matches([']', '}']);
    let has_marks = list.contains([',', ';', '|']);
    let parts = list.split(|letter: char| if has_marks { [',', ';', '|'].contains(&letter) } else { letter == ' ' });
    parts.map(|part| part.trim().trim_matches(['\'', '"']).to_owned()).filter(|part| !part.is_empty()).collect()
}

/// The head and the rest of a row like `a: b, c` or `a -> b c`.
fn after_sign(row: &Row, delimiter: Delimiter) -> Option<List> {
    let line = row.filled().join(if delimiter == Delimiter::Blanks { " " } else { ", " }) + " ";
    let (head, rest) = line.split_once(": ").or(line.split_once(":, ")).or(line.split_once(" -> "))?;
    (!head.contains([',', '{'])).then(|| List { head: head.trim().into(), neighbours: items(rest), is_explicit: true })
}

fn lists(table: &Table<'_>, rows: &[Row]) -> Vec<List> {
    if let Some(lists) = rows.iter().map(|row| after_sign(row, table.delimiter)).collect() {
        return lists;
    }
    let first = usize::from(table.header.iter().any(|header| header.cell(0).is_empty() && header.filled().len() > 2));
    let heads: HashSet<&str> = rows.iter().map(|row| row.cell(first)).collect();
    let list = |row: &Row| {
        let cells: Vec<&str> = (first + 1..row.cells.len()).filter_map(|place| row.value(place)).collect();
        let packed = match cells[..] {
            [cell] if !heads.contains(cell) => {
                Some(items(cell)).filter(|items| items.len() > 1 || cell.starts_with('[')).filter(|items| {
                    cell.contains([',', ';', '|', '[']) || items.iter().any(|item| heads.contains(&**item))
                })
            }
            _ => None,
        };
        let is_explicit = packed.as_ref().is_some_and(|items| items.iter().any(|item| heads.contains(&**item)));
        let neighbours = packed.unwrap_or_else(|| cells.into_iter().map(String::from).collect());
        List { head: row.cell(first).into(), neighbours, is_explicit }
    };
    rows.iter().map(list).collect()
}

/// Whether neighbour lists are worth suggesting: each node heads one row, and the neighbours are named like nodes.
pub(super) fn may_fit(table: &Table<'_>) -> bool {
    let lists = lists(table, &table.sample);
    let heads: HashSet<&str> = lists.iter().map(|list| list.head.as_str()).collect();
    let neighbours = || lists.iter().flat_map(|list| &list.neighbours).map(String::as_str);
    let are_numbered = heads.iter().copied().chain(neighbours()).all(|name| integer(name).is_some());
    let are_words = neighbours().all(|name| name.starts_with(char::is_alphanumeric) && !name.ends_with([';', ':']));
    heads.len() == lists.len() && (are_numbered || (are_words && neighbours().any(|name| heads.contains(name))))
}

pub(super) fn evidence(table: &Table<'_>) -> Evidence {
    let sampled = lists(table, &table.sample);
    let has_lists = sampled.iter().any(|list| list.neighbours.len() != 1 || list.is_explicit);
    if !has_lists || !are_distinct(sampled.iter().map(|list| list.head.as_str())) {
        return if !sampled.is_empty() && sampled.iter().all(|list| list.is_explicit) {
            Evidence::Conclusive
        } else {
            Evidence::None
        };
    }
    let Ok(rows) = table.rows().collect::<Result<Vec<_>>>() else { return Evidence::None };
    let lists = lists(table, &rows);
    let heads: HashSet<&str> = lists.iter().map(|list| list.head.as_str()).collect();
    let arcs =
        || lists.iter().flat_map(|list| list.neighbours.iter().map(|other| [list.head.as_str(), other.as_str()]));
    let distinct: HashSet<[&str; 2]> = arcs().collect();
    let is_closed = arcs().all(|[_, other]| heads.contains(other));
    let is_simple = distinct.len() == arcs().count() && arcs().all(|[head, other]| head != other);
    let is_symmetric = arcs().all(|[head, other]| distinct.contains(&[other, head]));
    let is_ragged = lists.iter().any(|list| list.neighbours.len() != lists[0].neighbours.len());
    let explicit = lists.iter().filter(|list| list.is_explicit).count();
    match () {
        () if explicit == lists.len() || (explicit > 0 && is_closed) => Evidence::Conclusive,
        () if heads.len() < lists.len() || distinct.is_empty() || !is_simple => Evidence::None,
        () if explicit > 0 || (is_closed && (is_symmetric || is_ragged)) => Evidence::Fair,
        () if is_closed => Evidence::Weak,
        () => Evidence::None,
    }
}

pub(super) fn read(table: &Table<'_>, settings: &Import) -> Result<Reading> {
    let rows: Vec<Row> = table.rows().collect::<Result<_>>()?;
    let (lists, mut graph) = (lists(table, &rows), Builder::default());
    for (list, row) in lists.iter().zip(&rows) {
        row.require_all_plain(table.header.as_ref())?;
        if list.head.is_empty() {
            return Err(Error::at_line(row.line, "the row does not start with a node"));
        }
        graph.name(&list.head)?;
    }
    for list in &lists {
        for other in &list.neighbours {
            let ends = [graph.name(&list.head)?, graph.name(other)?];
            graph.link(ends, None)?;
        }
    }
    graph.sort_numeric_names();
    Reading::new(graph, InputFormat::Neighbours, settings, "", "neighbour lists".into())
}

/// A dictionary of dictionaries, whose edges may have weights.
pub(super) fn read_with_attributes(literal: &Literal, settings: &Import) -> Result<Reading> {
    let mut graph = Builder::default();
    literal.rows.iter().try_for_each(|row| graph.name(row.cell(0)).map(drop))?;
    for (row, attributes) in literal.rows.iter().zip(&literal.attributes) {
        for (place, other) in row.cells[1..].iter().enumerate() {
            let ends = [graph.name(row.cell(0))?, graph.name(other)?];
            graph.link(ends, attributes.get(place).and_then(|cell| weight_in(cell, settings)))?;
        }
    }
    graph.sort_numeric_names();
    Reading::new(graph, InputFormat::Neighbours, settings, "", "neighbour lists".into())
}
