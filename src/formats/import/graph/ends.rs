//! Finds the columns of an edge list: by flag, by name, or by what they hold.

use super::super::{EdgeColumns, Import};
use crate::formats::table::cell::{
    amount, are_distinct, integer, is_serial, number, simplified, stem_and_number, words,
};
use crate::formats::table::{Fit, Oddity, Row, RowNames, Table, chosen_columns, is_number};
use crate::{Error, Result};
use std::collections::HashSet;

/// Names that mean the two ends, alone or with the same other words, as in `source_id`.
const ENDS: [[&str; 2]; 10] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["source", "destination"],
    ["origin", "destination"],
    ["von", "nach"],
    ["quelle", "ziel"],
    ["transmitter", "receiver"],
];
/// These do so too, but are also how users are named.
const COUNTERS: [[&str; 2]; 8] =
    [["u", "v"], ["i", "j"], ["a", "b"], ["1", "2"], ["0", "1"], ["tx", "rx"], ["row", "col"], ["start", "end"]];
/// What a column of users is called.
const ROLES: [&str; 24] = [
    "node",
    "nodes",
    "vertex",
    "user",
    "ap",
    "accesspoint",
    "id",
    "name",
    "site",
    "cell",
    "station",
    "device",
    "radio",
    "var",
    "v",
    "x",
    "neighbour",
    "neighbor",
    "neighbours",
    "neighbors",
    "interferer",
    "victim",
    "peer",
    "level",
];
const ROW_NUMBERS: [&str; 13] =
    ["", "unnamed0", "index", "idx", "row", "no", "nr", "id", "edge", "edgeid", "eid", "link", "linkid"];
const WEIGHTS: [&str; 13] = [
    "weight",
    "w",
    "value",
    "freq",
    "count",
    "adjacent",
    "adjacency",
    "connected",
    "linked",
    "interferes",
    "interference",
    "edgeweight",
    "gewicht",
];

/// Two columns whose names differ only in one of these `pairs` of words.
fn paired(header: &Row, pairs: &[[&str; 2]]) -> Option<[usize; 2]> {
    let names: Vec<Vec<String>> = header.filled().iter().take(256).map(|name| words(name)).collect();
    let without = |name: &[String], word: &str| match name.iter().position(|own| own == word) {
        Some(place) => Some([&name[..place], &name[place + 1..]].concat().concat()),
        None => {
            name.concat().strip_prefix(word).filter(|rest| ["id", "node", "nodeid"].contains(rest)).map(String::from)
        }
    };
    let places = |[first, second]: &[&str; 2]| {
        let rests =
            |word| names.iter().enumerate().filter_map(move |(place, name)| Some((place, without(name, word)?)));
        let matches =
            rests(*first).filter_map(|(a, rest)| Some((rest.len(), [a, rests(*second).find(|b| b.1 == rest)?.0])));
        matches.min()
    };
    pairs.iter().filter_map(places).min_by_key(|found| found.0).map(|found| found.1)
}

/// The columns that `header` names as ends beyond doubt.
pub(super) fn usual(header: &Row) -> Option<[usize; 2]> {
    paired(header, &ENDS)
}

/// The columns that the flags name.
fn chosen(header: &Row, columns: &EdgeColumns) -> Option<[usize; 2]> {
    let named = |choice: &Option<String>| {
        chosen_columns(header, choice.as_deref().filter(|choice| !is_number(choice))?).first().copied()
    };
    Some([named(&columns.source)?, named(&columns.target)?])
}

fn is_role(name: &str) -> bool {
    ROLES.contains(&simplified(name).as_str())
}

/// Whether `name` is made of words for what a column holds, as `AP name` is.
pub(super) fn is_heading(name: &str) -> bool {
    let is_usual = |word: &String| is_role(word) || ENDS.as_flattened().contains(&word.as_str());
    name.len() > 1 && words(name).iter().all(is_usual)
}

/// Whether `header` heads an edge list.
pub(super) fn fit(header: &Row, below: &[Row], columns: &EdgeColumns) -> Fit {
    let cells = || below.iter().filter(|row| !row.marked && row.cells != header.cells).flat_map(|row| &row.cells);
    let is_user = |name: &String| !name.is_empty() && cells().any(|cell| cell == name);
    if let Some(places) = chosen(header, columns).or(usual(header)) {
        let is_filled = |row: &Row| row.cells.len() > places[0].max(places[1]);
        let is_edge = places.iter().any(|&place| is_user(&header.cells[place]));
        return match below.iter().any(is_filled) {
            _ if is_edge => Fit::None,
            true => Fit::NamesAndValues,
            false => Fit::Names,
        };
    }
    // `node1 node2` is an edge where the users below are named alike.
    let stem = |name: &str| words(name).split_last().map_or(String::new(), |(_, stem)| stem.concat());
    let is_like_a_user = |name: &String| {
        is_user(name)
            || is_number(name)
            || cells().any(|cell| !is_number(cell) && stem(cell) == stem(name))
                && (!stem(name).is_empty()
                    || name.len() == 1 && cells().any(|cell| cell.len() == 1 && !is_number(cell)))
    };
    let counts_roles = |places: [usize; 2]| {
        let stem = stem(&header.cells[places[0]]);
        stem.is_empty() || is_role(&stem) || header.filled().len() > 3
    };
    let names_roles = paired(header, &COUNTERS).is_some_and(counts_roles)
        || (header.filled().len() == 2 && header.filled().iter().all(|name| name.len() > 1 && is_role(name)));
    let is_as_wide = below.iter().find(|row| !row.marked).is_some_and(|row| row.cells.len() >= header.filled().len());
    let is_header = names_roles && is_as_wide && !header.marked && !header.filled().iter().any(is_like_a_user);
    if is_header { Fit::Opening } else { Fit::None }
}

#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub places: [usize; 2],
    /// Whether flags or names vouch for them, so that other columns may hold anything.
    pub are_named: bool,
}

/// The pairs of columns that could be the ends; at least one.
pub(super) fn candidates(table: &Table<'_>, columns: &EdgeColumns) -> Result<Vec<Ends>> {
    let named = |places| Ends { places, are_named: true };
    match (&columns.source, &columns.target) {
        (Some(source), Some(target)) => {
            let places = [table.choose("source", source)?, table.choose("target", target)?];
            crate::error::require(places[0] != places[1], "target-column", "another than the source's", target)?;
            return Ok(vec![named(places)]);
        }
        (None, None) => {}
        _ => return Err(Error::invalid("source-column", "give it together with --target-column")),
    }
    let by_name = table.header.as_ref().and_then(|header| {
        let counted = paired(header, &COUNTERS).filter(|places| places.iter().all(|&place| holds_names(table, place)));
        usual(header).or(counted)
    });
    let mut candidates = match by_name {
        Some(places) if table.row_names == RowNames::Likely => {
            let last_is_weight = holds_amounts(table, table.width() - 1) && places.iter().all(|&place| place > 0);
            let unshifted = last_is_weight.then(|| named(places.map(|place| place - 1)));
            unshifted.into_iter().chain([named(places)]).collect()
        }
        Some(places) => vec![named(places)],
        None => by_content(table).into_iter().map(|places| Ends { places, are_named: false }).collect::<Vec<_>>(),
    };
    if candidates.iter().any(|ends| is_plausible(table, ends.places)) {
        candidates.retain(|ends| is_plausible(table, ends.places));
    }
    Ok(candidates)
}

fn by_content(table: &Table<'_>) -> Vec<[usize; 2]> {
    let mut filled: Vec<usize> =
        (0..table.width().min(64)).filter(|&place| table.column(place).next().is_some()).collect();
    // Under `id`, the first column may as well be the users.
    let is_called_id =
        |place: usize| table.header.as_ref().is_some_and(|header| simplified(header.cell(place)) == "id");
    while filled.len() > 2 && numbers_rows(table, filled[0]) && !is_called_id(filled[0]) {
        filled.remove(0);
    }
    let [first, second, third, ..] = filled[..] else {
        return vec![filled.try_into().unwrap_or([0, 1])];
    };
    let [ids, sources, targets] = [first, second, third].map(|place| table.column(place).collect::<HashSet<_>>());
    let is_counter = is_serial(table.column(first));
    let may_be_ids = are_distinct(table.column(first)) && (is_counter || ids.is_disjoint(&sources));
    let shared = sources.intersection(&targets).count();
    let share_users = targets.len() > 1 && 2 * shared >= sources.len().min(targets.len());
    let leaves_no_path = is_counter && ids.len() > 2 && ids.is_disjoint(&sources) && are_distinct(table.column(third));
    match (may_be_ids, holds_amounts(table, third)) {
        (true, false) if holds_names(table, third) && (is_counter || share_users) => vec![[second, third]],
        (true, true) if share_users || leaves_no_path => vec![[first, second], [second, third]],
        _ => vec![[first, second]],
    }
}

fn numbers_rows(table: &Table<'_>, place: usize) -> bool {
    let is_so_named = |header: &Row| ROW_NUMBERS.contains(&simplified(header.cell(place)).as_str());
    table.header.as_ref().is_some_and(is_so_named) && are_distinct(table.column(place))
}

fn holds_amounts(table: &Table<'_>, place: usize) -> bool {
    table.column(place).all(|cell| amount(cell).is_some() || cell.starts_with(['{', '#']))
}

pub(super) fn is_fraction(cell: &str) -> bool {
    number(cell).is_some_and(|value| value.fract() != 0.0)
}

fn holds_names(table: &Table<'_>, place: usize) -> bool {
    table.sample.iter().all(|row| place < row.cells.len()) && !table.column(place).any(is_fraction)
}

/// Whether the columns hold names of one kind, and no row joins a user to itself.
fn is_plausible(table: &Table<'_>, places: [usize; 2]) -> bool {
    let [first, second] = places.map(|place| table.column(place).all(|cell| integer(cell).is_some()));
    first == second
        && places.iter().all(|&place| holds_names(table, place))
        && table.sample.iter().all(|row| row.cell(places[0]) != row.cell(places[1]))
}

/// The column in which 0, or less than `--min-weight`, means no edge.
pub(super) fn weight(table: &Table<'_>, ends: Ends, settings: &Import) -> Result<Option<usize>> {
    let next = ends.places[0].max(ends.places[1]) + 1;
    let is_weight = |place: &usize| {
        !ends.places.contains(place)
            && table.header.iter().any(|header| WEIGHTS.contains(&&*simplified(header.cell(*place))))
    };
    // A blank heading stands over row numbers.
    let is_headed =
        |header: &Row| !header.cell(next).is_empty() || (next < header.cells.len() && numbers_rows(table, next));
    Ok(match (settings.edge_columns.weight.as_deref(), &table.header) {
        (Some("none"), _) => None,
        (Some(choice), None) if !is_number(choice) && table.column(next).any(|cell| cell.starts_with('{')) => {
            Some(next)
        }
        (Some(choice), _) => Some(table.choose("weight", choice)?),
        (None, Some(header)) if is_headed(header) && !is_number(header.cell(next)) => {
            match (0..header.cells.len()).find(is_weight) {
                None if settings.min_weight.is_some() => only_amounts(table, ends)?,
                named => named,
            }
        }
        (None, Some(_)) if settings.min_weight.is_some() && next >= table.width() => {
            (0..next).find(is_weight).map_or_else(|| only_amounts(table, ends), |named| Ok(Some(named)))?
        }
        (None, _) => (0..table.width()).find(is_weight).or(Some(next)),
    })
}

/// The one column that `--min-weight` can mean, whatever it is called.
fn only_amounts(table: &Table<'_>, ends: Ends) -> Result<Option<usize>> {
    let has_amounts = |&place: &usize| {
        let is_amount = |row: &Row| is_number(row.cell(place)) || row.oddity(place) == Some(Oddity::Formula);
        !ends.places.contains(&place) && !numbers_rows(table, place) && table.sample.iter().any(is_amount)
    };
    match (0..table.width()).filter(has_amounts).collect::<Vec<_>>()[..] {
        [first, second, ..] => Err(table.rivals("weight", [first, second])),
        ref places => Ok(places.first().copied()),
    }
}

/// Whether two names are built alike, as `ap3` and `ap12`, or `a` and `k` are.
pub(super) fn are_alike(name: &str, other: &str) -> bool {
    let (own, theirs) = (stem_and_number(name), stem_and_number(other));
    let is_letter = |name: &str| name.chars().count() == 1 && !is_number(name);
    (own.1.is_some() && theirs.1.is_some() && own.0 == theirs.0)
        || (is_letter(name) && is_letter(other))
        || (name.starts_with('(') && other.starts_with('('))
}
