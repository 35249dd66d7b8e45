//! Graph files. Those with a format of their own have a reader each; a table is read in every way
//! that its cells bear out.

mod builder;
mod counts;
pub mod dimacs;
mod edge_list;
mod ends;
pub mod graphml;
mod matrix;
pub mod matrix_market;
pub mod metis;
mod neighbours;
mod python;

use super::remarks::{offer, undecided};
use super::{EdgeColumns, Import, InputFormat, Network};
use crate::formats::table::cell::integer;
use crate::formats::table::{FirstRow, Fit, Source, Table, excerpt};
use crate::{Error, Result};
use builder::Builder;

/// One way to read a table.
struct Reading {
    network: Network,
    /// The flags that pick it.
    flags: String,
    /// What it takes the table for.
    meaning: String,
}

impl Reading {
    fn new(graph: Builder, format: InputFormat, settings: &Import, flags: &str, meaning: String) -> Result<Self> {
        Ok(Self {
            network: graph.finish(format, settings.min_weight)?,
            flags: format!("--format {format}{flags}"),
            meaning,
        })
    }
}

/// Whether a header names the two ends of an edge.
pub(super) fn names_edge_ends(source: Source<'_>, settings: &Import) -> bool {
    let table =
        Table::find(
            source,
            settings.first_row,
            |header, _| {
                if ends::usual(header).is_some() { Fit::Names } else { Fit::None }
            },
        );
    table.header.as_ref().and_then(ends::usual).is_some()
}

pub(super) fn read_table(source: Source<'_>, format: Option<InputFormat>, settings: &Import) -> Result<Network> {
    let literal = if let Source::Text(text) = source { python::parse(text)? } else { None };
    let format = format.or(literal.as_ref().and_then(|literal| literal.format));
    let format = format.or((settings.edge_columns != EdgeColumns::default()).then_some(InputFormat::EdgeList));
    let source = literal.as_ref().map_or(source, |literal| Source::Cells(&literal.rows));
    let table =
        Table::find(source, settings.first_row, |header, below| ends::fit(header, below, &settings.edge_columns));
    let mut readings = match format {
        Some(InputFormat::Matrix) => vec![matrix::read(&table, settings)?],
        Some(InputFormat::Neighbours) => match &literal {
            Some(literal) if literal.attributes.iter().any(|row| !row.is_empty()) => {
                vec![neighbours::read_with_attributes(literal, settings)?]
            }
            _ => vec![neighbours::read(&table, settings)?],
        },
        Some(_) => edge_list::readings(&table, settings)?,
        None => evident_readings(&table, settings)?,
    };
    let mut distinct: Vec<Reading> = Vec::new();
    for reading in readings.drain(..) {
        if distinct.iter().all(|earlier| earlier.network.graph != reading.network.graph) {
            distinct.push(reading);
        }
    }
    match <[Reading; 1]>::try_from(distinct) {
        Ok([Reading { mut network, meaning, .. }]) => {
            network.remarks.notes.insert(0, format!("took the file for {meaning}"));
            network.remarks.warnings.extend(table.doubt_about_header());
            network.remarks.count("skipped rows above the table", table.titles);
            Ok(network)
        }
        Err(rivals) => {
            let offers = rivals.iter().map(|reading| offer(&reading.meaning, &reading.network.graph, &reading.flags));
            Err(undecided(table.line(), offers))
        }
    }
}

/// How well a table bears out a reading other than the edge list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    None,
    /// Enough if the table is no edge list.
    Weak,
    /// As good as for an edge list.
    Fair,
    /// No edge list looks like this.
    Conclusive,
}

/// At least one reading.
fn evident_readings(table: &Table<'_>, settings: &Import) -> Result<Vec<Reading>> {
    type Reader = fn(&Table<'_>, &Import) -> Result<Reading>;
    let may_be_other = settings.first_row != Some(FirstRow::Counts);
    let others: [(Evidence, Reader); 2] =
        [(matrix::evidence(table), matrix::read), (neighbours::evidence(table), neighbours::read)];
    let with = |wanted| {
        others.iter().filter(move |other| other.0 == wanted && may_be_other).map(|other| other.1(table, settings))
    };
    if let Some(reading) = with(Evidence::Conclusive).next() {
        return Ok(vec![reading?]);
    }
    let rivals = with(Evidence::Fair).flatten();
    match edge_list::readings(table, settings) {
        Ok(readings) => Ok(readings.into_iter().chain(rivals).collect()),
        Err(error) => Some(rivals.chain(with(Evidence::Weak).flatten()).collect::<Vec<_>>())
            .filter(|readings| !readings.is_empty())
            .ok_or(error),
    }
}

/// The lines of `text` with their numbers, trimmed.
fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim))
}

/// A count or a vertex number.
fn whole(word: Option<&str>, what: &str, line: usize) -> Result<u64> {
    let word = word.ok_or_else(|| Error::at_line(line, format_args!("{what} is missing")))?;
    word.parse().ok().or_else(|| integer(word).filter(|_| !word.contains(','))?.try_into().ok()).ok_or_else(|| {
        Error::at_line(line, format_args!("{what} must be a whole number of at least 0, not {}", excerpt(word)))
    })
}
