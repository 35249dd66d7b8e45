//! Edge lists: two names a row, then perhaps a weight or networkx's attributes.

mod doubts;

use super::super::remarks::{Occurrences, REPEATED_HEADERS, SHORT_ROWS};
use super::super::{Import, InputFormat};
use super::counts::Declared;
use super::ends::{self, Ends};
use super::{Builder, Reading, neighbours, python};
use crate::formats::table::cell::amount;
use crate::formats::table::{Delimiter, FirstRow, Row, Table, excerpt, is_number};
use crate::{Error, Result};
use std::cell::LazyCell;
use std::collections::HashSet;

/// Every reading of `table` as an edge list that fits; at least one.
pub(super) fn readings(table: &Table<'_>, settings: &Import) -> Result<Vec<Reading>> {
    let mut outcomes = Vec::new();
    let candidates = ends::candidates(table, &settings.edge_columns)?;
    for &ends in &candidates {
        let weight = ends::weight(table, ends, settings)?;
        let [source, target] = ends.places.map(|place| place + 1);
        let flags = if candidates.len() > 1 {
            format!(" --source-column {source} --target-column {target}")
        } else {
            String::new()
        };
        let list = List { table, ends, weight, declared: Declared::in_comments(table), settings, flags };
        outcomes.extend(list.with_and_without_counts());
    }
    let (readings, errors): (Vec<_>, Vec<_>) = outcomes.into_iter().partition(Result::is_ok);
    if readings.is_empty() { errors } else { readings }.into_iter().collect()
}

/// A table with its columns chosen.
struct List<'a> {
    table: &'a Table<'a>,
    ends: Ends,
    weight: Option<usize>,
    declared: Declared,
    settings: &'a Import,
    flags: String,
}

/// The edges read, and what was odd among the rows.
#[derive(Default)]
struct Tally {
    graph: Builder,
    rows: u64,
    half_edges: Occurrences,
    commented: Occurrences,
    unheaded_zeros: Occurrences,
    remarks_cut: Occurrences,
    headers: Occurrences,
    short: Occurrences,
    wordy_weights: Occurrences,
}

impl List<'_> {
    fn with_and_without_counts(&self) -> Vec<Result<Reading>> {
        let as_data = |flags| self.read(0).and_then(|tally| self.conclude(tally, self.declared, flags, ""));
        let as_counts = |tally, declared| self.conclude(tally, declared, " --first-row counts", " below a count line");
        let sample = &self.table.sample;
        let mut counts = sample.first().and_then(Declared::in_row);
        // The number of edges may have a line of its own.
        let second = sample.get(1).and_then(Declared::in_row).filter(|second| second.edges.is_none());
        let lines = 1 + usize::from(second.is_some());
        counts.iter_mut().for_each(|counts| counts.edges = counts.edges.or(second.and_then(|second| second.nodes)));
        match (self.settings.first_row, counts) {
            (Some(FirstRow::Counts), Some(counts)) => vec![self.read(lines).and_then(|tally| as_counts(tally, counts))],
            (Some(FirstRow::Counts), None) => {
                vec![Err(Error::at_line(
                    self.table.line(),
                    "a count line has the number of nodes, and perhaps of edges",
                ))]
            }
            (None, Some(counts)) if self.table.header.is_none() && self.may_count(counts) => {
                let Some((tally, counts)) = self.read(lines).ok().and_then(|tally| borne_out(tally, counts)) else {
                    return vec![as_data("")];
                };
                let highest = tally.graph.numeric_span().map_or(i64::MIN, |span| span[1]);
                // An edge would hardly join the highest node to one far above it.
                let joins_nothing = counts.nodes <= Some(highest.saturating_add(1).max(0) as u64)
                    && counts.edges > counts.nodes.map(|nodes| nodes + 1);
                let is_like_an_edge =
                    !joins_nothing && sample.get(1).is_some_and(|next| next.filled().len() == sample[0].filled().len());
                let rival = is_like_an_edge.then(|| as_data(" --first-row data"));
                rival.into_iter().chain([as_counts(tally, counts)]).collect()
            }
            _ => vec![as_data("")],
        }
    }

    /// A cheap look that spares most files a second reading.
    fn may_count(&self, counts: Declared) -> bool {
        let names: HashSet<_> =
            self.table.sample[1..].iter().flat_map(|row| self.ends.places.map(|end| row.cell(end))).collect();
        counts.edges.is_none() || counts.nodes >= Some(names.len().saturating_sub(2) as u64)
    }

    fn read(&self, skipped: usize) -> Result<Tally> {
        let mut tally = Tally::default();
        let plain_names = LazyCell::new(|| {
            let rows = self.table.rows().map_while(Result::ok);
            rows.flat_map(|row| self.ends.places.map(|end| row.cell(end).to_owned())).collect::<HashSet<_>>()
        });
        let header_has_users = LazyCell::new(|| {
            let (header, places) = (self.table.names(), self.ends.places);
            let is_heading = |name: &str| places.iter().any(|&end| header.cell(end) == name);
            let mut others = self.table.sample.iter().filter(|row| !self.table.repeats_header(row));
            others.any(|row| places.iter().any(|&end| is_heading(row.cell(end)))) || is_number(header.cell(places[0]))
        });
        let last_skipped = self.table.sample[..skipped].last().map_or(0, |row| row.line);
        let first_line = self.table.line();
        for row in self.table.rows_and_comments() {
            let mut row = row?;
            if row.filled().len() == 1 && self.table.delimiter == Delimiter::Mark('\t') && !self.ends.are_named {
                row.cells = row.cells[0].split_whitespace().map(String::from).collect();
            }
            if row.line <= last_skipped || (row.marked && !self.is_edge_after_all(&row, &plain_names, &mut tally)) {
                continue;
            }
            if self.table.repeats_header(&row) && !*header_has_users {
                tally.headers.add(row.line);
                continue;
            }
            // `b # remark` is `b` only where there is such a user, and `Room # 1` is always a name.
            if let Some(cell) = row.cells.get_mut(self.ends.places[0].max(self.ends.places[1]))
                && let Some((name, remark)) = cell.split_once(" # ")
                && !remark.starts_with(char::is_numeric)
                && (plain_names.contains(name.trim()) || remark.contains(' '))
            {
                *cell = name.trim().into();
                tally.remarks_cut.add(row.line);
            }
            self.add(&row, &mut tally)?;
        }
        crate::error::require(
            tally.rows > 0 || skipped > 0 || self.declared.nodes.is_some(),
            format_args!("line {first_line}"),
            "followed by edges",
            "the end",
        )?;
        Ok(tally)
    }

    /// Whether a row that starts with `#` has a name that does so.
    fn is_edge_after_all(
        &self,
        row: &Row,
        plain_names: &LazyCell<HashSet<String>, impl FnOnce() -> HashSet<String>>,
        tally: &mut Tally,
    ) -> bool {
        let [source, target] = self.ends.places.map(|end| row.cell(end));
        let is_like_an_edge = row.cell(0).strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
            && !target.is_empty()
            && row.filled().len() <= self.table.width().max(2);
        let numbers_users = || plain_names.is_empty() || plain_names.iter().any(|name| name.starts_with('#'));
        let is_edge = is_like_an_edge && (target.starts_with('#') || plain_names.contains(source) || numbers_users());
        if is_like_an_edge && !is_edge {
            tally.commented.add(row.line);
        }
        is_edge
    }

    fn add(&self, row: &Row, tally: &mut Tally) -> Result<()> {
        let Ends { places, are_named } = self.ends;
        row.require_plain(places.into_iter().chain(self.weight), self.table.header.as_ref())?;
        let last = places[0].max(places[1]);
        let extras = row.filled().get(last + 1..).unwrap_or_default();
        let extras = &extras[..extras.iter().position(|cell| cell.starts_with(['#', '{'])).unwrap_or(extras.len())];
        let is_headed = |place: usize| self.table.header.iter().any(|header| place < header.filled().len());
        let are_amounts =
            || (last + 1..).take(extras.len()).all(|place| row.value(place).is_none_or(|cell| amount(cell).is_some()));
        let is_too_wide = are_named && self.table.header.iter().any(|header| row.filled().len() > header.cells.len());
        let fits = match are_named && !is_too_wide {
            true => true,
            false => are_amounts() && (extras.len() <= 2 || is_headed(last + extras.len())),
        };
        if !fits || (row.cells.len() <= last && !are_named) {
            let lists =
                if neighbours::may_fit(self.table) { ", give --format adjlist for neighbour lists" } else { "" };
            let advice = format!(
                "name the ends with --source-column and --target-column, start a remark with #{lists}, or give --range for positions"
            );
            let cause = format!("expected two names and perhaps a weight, not {}; {advice}", row.shown());
            return Err(Error::at_line(row.line, cause));
        }
        tally.rows += 1;
        let mut vertex = |side: usize| {
            let named = |name| match self.declared.sides {
                Some(_) => tally.graph.name(&side_name(side, name)),
                None => tally.graph.name(name),
            };
            row.value(places[side]).map(named).transpose()
        };
        let (Some(source), Some(target)) = (vertex(0)?, vertex(1)?) else {
            tally.half_edges.add(row.line);
            return Ok(());
        };
        let weight = self.weight.and_then(|place| python::weight_in(row.cell(place), self.settings));
        if self.table.is_short(row) {
            tally.short.add(row.line);
        }
        let unread = self.weight.and_then(|place| row.value(place)).filter(|cell| !cell.starts_with(['{', '#']));
        if let Some(cell) = unread.filter(|_| weight.is_none()) {
            if self.settings.min_weight.is_some() {
                return Err(Error::at_line(row.line, format_args!("the weight {} is not a number", excerpt(cell))));
            }
            tally.wordy_weights.add(row.line);
        }
        let is_zero = |place: usize| amount(row.cell(place)) == Some(0.0);
        let is_guessed = self.settings.edge_columns.weight.is_none() && !self.weight.is_some_and(is_headed);
        if is_guessed && is_zero(last + 1) && (self.weight.is_some() || self.table.width() == last + 2) {
            tally.unheaded_zeros.add(row.line);
        }
        tally.graph.link([source, target], weight)
    }

    fn conclude(&self, tally: Tally, declared: Declared, flags: &str, below: &str) -> Result<Reading> {
        let Tally {
            mut graph,
            rows,
            half_edges,
            commented,
            unheaded_zeros,
            remarks_cut,
            headers,
            short,
            wordy_weights,
        } = tally;
        let zeros = match self.weight {
            Some(_) => "took a 0 after the two names for a weight, and so for no edge (see --weight-column none)",
            None => "kept edges with a 0 after the two names (see --weight-column)",
        };
        let doubts = [
            half_edges.describe("rows that lack an end, and so give no edge"),
            commented.describe("skipped rows that start with # as comments (quote a name that starts so)"),
            unheaded_zeros.describe(zeros),
            remarks_cut.describe("cut a remark after # from a name (see the names, if it belongs there)"),
            headers.describe(REPEATED_HEADERS),
            short.describe(SHORT_ROWS),
            wordy_weights.describe("kept edges whose weight is no number"),
            self.doubt_about_second_header(&graph),
            below.is_empty().then(|| self.doubt_about_first_row(&graph)).flatten(),
            self.doubt_about_coordinates()?,
        ];
        graph.remarks.warnings.extend(doubts.into_iter().flatten());
        if let Some(edges) = declared.edges.filter(|&edges| edges > rows && edges != 2 * rows) {
            graph.remarks.warn(format!("the file declares {edges} edges, but lists {rows}; is it cut short?"));
        }
        declared.nodes.map_or(Ok(()), |nodes| graph.fill_to(nodes))?;
        for (side, size) in declared.sides.into_iter().flatten().enumerate() {
            crate::game::limits::USERS.admit(size)?;
            (1..=size).try_for_each(|number| graph.name(&side_name(side, &number.to_string())).map(drop))?;
        }
        graph.sort_numeric_names();
        let [source, target] = self.ends.places.map(|place| self.table.column_name(place));
        let header = self.table.header.as_ref().map(|header| format!(", below the header on line {}", header.line));
        let kind = if declared.sides.is_some() { "a bipartite" } else { "an" };
        let meaning = format!("{kind} edge list in columns {source} and {target}{}{below}", header.unwrap_or_default());
        if let Some(place) = self.weight.filter(|_| self.settings.min_weight.is_some()) {
            graph.remarks.note(format!("compared column {} with --min-weight", self.table.column_name(place)));
        }
        Reading::new(graph, InputFormat::EdgeList, self.settings, &format!("{}{flags}", self.flags), meaning)
    }
}

/// The counts, if the edges below bear them out. A lone number may count the edges.
fn borne_out(tally: Tally, counts: Declared) -> Option<(Tally, Declared)> {
    let nodes = counts.nodes?;
    let holds_names = nodes >= tally.graph.users() as u64
        && tally.graph.numeric_span().is_none_or(|[low, high]| low >= 0 && high as u64 <= nodes);
    let counts_edges = |edges| [tally.rows, tally.graph.distinct_edges()].contains(&edges);
    let counts = match counts.edges {
        Some(edges) => (holds_names && counts_edges(edges)).then_some(counts),
        None if tally.graph.users() as u64 == nodes => Some(counts),
        None if counts_edges(nodes) && !holds_names => Some(Declared::default()),
        None => holds_names.then_some(counts),
    };
    counts.map(|counts| (tally, counts))
}

fn side_name(side: usize, name: &str) -> String {
    format!("{} {name}", ["left", "right"][side])
}
