//! Edge lists: two names a row, then perhaps a weight or networkx's attributes.

use super::super::remarks::Occurrences;
use super::super::{Import, InputFormat};
use super::counts::Declared;
use super::ends::{self, Ends};
use super::{Builder, Reading};
use crate::formats::table::cell::{amount, are_distinct, integer};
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
            let advice = "name the ends with --source-column and --target-column, start a remark with #, give --range for positions, or give --format adjlist for neighbour lists";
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
        let weight = self.weight.and_then(|place| weight_in(row.cell(place)));
        let is_compared = self.settings.min_weight.is_some() && weight.is_none();
        let unread = self.weight.and_then(|place| row.value(place)).filter(|cell| !cell.starts_with(['{', '#']));
        if let Some(cell) = unread.filter(|_| is_compared) {
            return Err(Error::at_line(row.line, format_args!("the weight {} is not a number", excerpt(cell))));
        }
        let is_zero = |place: usize| amount(row.cell(place)) == Some(0.0);
        let is_guessed = self.settings.edge_columns.weight.is_none() && !self.weight.is_some_and(is_headed);
        if is_guessed && is_zero(last + 1) && (self.weight.is_some() || self.table.width() == last + 2) {
            tally.unheaded_zeros.add(row.line);
        }
        tally.graph.link([source, target], weight)
    }

    fn conclude(&self, tally: Tally, declared: Declared, flags: &str, below: &str) -> Result<Reading> {
        let Tally { mut graph, rows, half_edges, commented, unheaded_zeros, remarks_cut } = tally;
        let zeros = match self.weight {
            Some(_) => "took a 0 after the two names for a weight, and so for no edge (see --weight-column none)",
            None => "kept edges with a 0 after the two names (see --weight-column)",
        };
        let doubts = [
            half_edges.describe("rows that lack an end, and so give no edge"),
            commented.describe("skipped rows that start with # as comments (quote a name that starts so)"),
            unheaded_zeros.describe(zeros),
            remarks_cut.describe("cut a remark after # from a name (see the names, if it belongs there)"),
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

    /// The first row may be a header that no rule knows, or a count line that does not add up.
    fn doubt_about_first_row(&self, graph: &Builder) -> Option<String> {
        let is_open = self.table.header.is_none() && self.settings.first_row.is_none() && self.declared.sides.is_none();
        let (first, body) = self.table.sample.split_first().filter(|(_, body)| is_open && !body.is_empty())?;
        let others = || body.iter().flat_map(|row| self.ends.places.map(|end| row.cell(end)));
        let names = self.ends.places.map(|end| first.cell(end));
        let [source, target] = names.map(|name| graph.mentions(name) <= 1);
        let is_unlike = |name: &str| !others().any(|other| ends::are_alike(name, other));
        let is_lone_word = |name: &str| !is_number(name) && others().all(is_number) && graph.mentions(name) <= 1;
        let highest = others().map(integer).try_fold(0, |highest, number| Some(number?.max(highest)));
        let counts_nodes = highest.zip(integer(names[0]).zip(integer(names[1])));
        let may_be_counts =
            counts_nodes.is_some_and(|(highest, (nodes, edges))| nodes >= highest && edges.saturating_sub(1) > highest);
        let is_default_header = names == ["0", "1"] && source && self.table.delimiter == Delimiter::Mark(',');
        let may_be_header =
            (source && target && names.into_iter().all(is_unlike)) || names.into_iter().any(is_lone_word);
        (may_be_header || is_default_header || (may_be_counts && target)).then(|| {
            let flags = "--first-row header, counts or data";
            format!("took line {} for an edge: {}; settle it with {flags}", first.line, first.shown())
        })
    }

    /// Positions look like an edge list of odd names, or of a name and two numbers.
    fn doubt_about_coordinates(&self) -> Result<Option<String>> {
        let Ends { places, are_named } = self.ends;
        let names = || places.iter().flat_map(|&end| self.table.column(end));
        let fractions = || names().filter(|name| ends::is_fraction(name));
        let [source_is_numeric, target_is_numeric] = places.map(|end| self.table.column(end).all(is_number));
        let follows_name = !are_named
            && !source_is_numeric
            && target_is_numeric
            && self.table.width() > places[1] + 1
            && are_distinct(self.table.column(places[0]));
        let Some(odd) = fractions().next().or(self.table.column(places[1]).next().filter(|_| follows_name)) else {
            return Ok(None);
        };
        let advice = "for positions give --range, --x-column and --y-column";
        let doubt = format!("{} looks like a coordinate, not a name; {advice}", excerpt(odd));
        let is_refuted =
            !are_named && are_distinct(fractions()) && (fractions().next().is_some() || self.table.header.is_some());
        match self.settings.format {
            Some(_) => Ok(None),
            None if is_refuted => {
                Err(Error::at_line(self.table.line(), format_args!("{doubt}, or else --format edgelist")))
            }
            None => Ok(Some(doubt)),
        }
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

/// A number, or the `weight` among networkx's attributes.
fn weight_in(cell: &str) -> Option<f64> {
    let Some(attributes) = cell.strip_prefix('{') else { return amount(cell) };
    let value = ["'weight':", "\"weight\":"].iter().find_map(|key| attributes.split_once(key))?.1;
    let value = value.split([',', '}', ')']).next()?;
    amount(value.rsplit('(').next()?.trim())
}
