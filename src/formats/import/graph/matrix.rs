//! Adjacency matrices, with or without labels. An entry other than 0 is an edge.

use super::super::remarks::{Occurrences, SHORT_ROWS};
use super::super::{Import, InputFormat};
use super::{Builder, Evidence, Reading, ends};
use crate::formats::table::cell::{amount, are_distinct, integer, is_serial, is_summary};
use crate::formats::table::{Row, Table, excerpt};
use crate::{Error, Result};

/// Up to this size, a matrix has no more columns than an edge list may.
const EDGE_LIST_WIDTH: usize = 4;

/// Where the entries of a square matrix stand.
struct Square {
    size: usize,
    /// The labels above the columns.
    top: Option<Vec<String>>,
    /// Whether the first row of the table's body holds those labels.
    skips_first: bool,
    has_left_labels: bool,
}

impl Square {
    fn of(table: &Table<'_>) -> Option<Self> {
        let width = table.sample.iter().map(|row| row.filled().len()).chain([table.width()]).max()?;
        let rows = table.rows().take(width + 2).count();
        let first = table.sample.first()?;
        // A corner such as `id` above labels that are numbers looks like no header.
        let labels_lead = amount(first.cell(0)).is_none()
            && table.column(0).skip(1).all(|label| first.cells.iter().any(|top| top == label));
        let skips_first = table.header.is_none() && (rows == width + 1 || (rows == width && labels_lead));
        let size = rows - usize::from(skips_first);
        let top = if skips_first { Some(first) } else { table.header.as_ref() };
        let has_left_labels = width.checked_sub(size).filter(|&extra| extra <= 1)? == 1;
        let top = top.map(|row| row.filled()[row.filled().len().saturating_sub(size)..].to_vec());
        let are_labels = top.iter().all(|top| top.len() == size && are_distinct(top.iter().map(String::as_str)))
            && (!has_left_labels || are_distinct(table.column(0).skip(skips_first.into())));
        (size > 0 && are_labels).then_some(Self { size, top, skips_first, has_left_labels })
    }

    /// A row's entries; `None` for one that is no number. A missing entry is 0, and so is no signal in dBm.
    fn entries<'a>(&self, row: &'a Row) -> impl Iterator<Item = Option<f64>> + use<'a> {
        let entry =
            |place| row.value(place).filter(|cell| !["-", "-inf", "-Inf"].contains(cell)).map_or(Some(0.0), amount);
        (usize::from(self.has_left_labels)..).take(self.size).map(entry)
    }
}

pub(super) fn evidence(table: &Table<'_>) -> Evidence {
    let Some(square) = Square::of(table).filter(|square| square.size > 1) else { return Evidence::None };
    let rows = &table.sample[usize::from(square.skips_first)..];
    let entries: Option<Vec<Vec<f64>>> = rows.iter().map(|row| square.entries(row).collect()).collect();
    let Some(entries) = entries.filter(|_| table.header.as_ref().and_then(ends::usual).is_none()) else {
        return Evidence::None;
    };
    let is_binary = entries.iter().flatten().all(|&entry| entry == 0.0 || entry == 1.0);
    let pairs = || (0..entries.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
    let is_symmetric = pairs().all(|(a, b)| entries[a][b] == entries[b][a]);
    let is_hollow = (0..entries.len()).all(|place| entries[place][place] == 0.0);
    let is_labelled_alike = square.has_left_labels
        && square.top.as_ref().is_some_and(|top| rows.iter().all(|row| top.iter().any(|label| label == row.cell(0))));
    let has_odd_names = entries.iter().any(|row| row[..2].iter().any(|entry| entry.fract() != 0.0 || *entry < 0.0));
    let is_full = rows.iter().all(|row| row.cells.len() >= square.size);
    match square.size {
        _ if is_labelled_alike => Evidence::Conclusive,
        _ if !is_full => Evidence::None,
        2 if square.top.is_some() || square.has_left_labels || !is_binary => Evidence::None,
        2 if is_symmetric && is_hollow => Evidence::Fair,
        2 => Evidence::None,
        _ if is_binary || (is_symmetric && is_hollow && has_odd_names) => Evidence::Conclusive,
        size if size > EDGE_LIST_WIDTH && (is_symmetric || is_hollow) => Evidence::Conclusive,
        _ if is_hollow || is_symmetric => Evidence::Fair,
        _ => Evidence::None,
    }
}

pub(super) fn read(table: &Table<'_>, settings: &Import) -> Result<Reading> {
    let square = Square::of(table).ok_or_else(|| {
        Error::at_line(table.line(), "an adjacency matrix has as many rows as columns, and no label twice")
    })?;
    crate::game::limits::USERS.admit(square.size)?;
    let header = table.header.as_ref();
    header.into_iter().chain(table.sample.first()).try_for_each(|row| row.require_all_plain(None))?;
    let rows = || table.rows().skip(square.skips_first.into());
    let left: Option<Vec<String>> = (square.has_left_labels)
        .then(|| rows().map(|row| Ok(row?.cell(0).to_owned())).collect::<Result<_>>())
        .transpose()?;
    // R calls columns without names V1, V2 and so on.
    let is_default =
        |top: &Vec<String>| ["V1", "X1"].contains(&top[0].as_str()) && is_serial(top.iter().map(String::as_str));
    let numbers = || (1..=square.size).map(|number| number.to_string()).collect();
    let labels = match (left, square.top.clone()) {
        (Some(left), Some(top))
            if is_serial(left.iter().map(String::as_str)) && integer(&top[0]).is_none() && !top.contains(&left[0]) =>
        {
            if is_default(&top) {
                left
            } else {
                top
            }
        }
        (left, top) => left.or(top.filter(|top| !is_default(top))).unwrap_or_else(numbers),
    };
    let mut graph = Builder::default();
    let users: Vec<u32> = labels.iter().map(|label| graph.name(label)).collect::<Result<_>>()?;
    let by_label = |top: &Vec<String>| top.iter().map(|label| graph.find(label)).collect::<Option<Vec<u32>>>();
    let columns = square.top.as_ref().map(by_label);
    if columns == Some(None) && !square.top.as_ref().is_some_and(is_default) {
        graph.remarks.warn("the labels of rows and columns differ, so they were matched by their order");
    }
    let columns = columns.flatten().unwrap_or_else(|| users.clone());
    let mut weights = std::collections::BTreeSet::new();
    let (mut short, mut diagonal) = (Occurrences::default(), Occurrences::default());
    for (row, &user) in rows().zip(&users) {
        let row = row?;
        row.require_all_plain(header)?;
        if table.is_short(&row) {
            short.add(row.line);
        }
        for (place, (entry, &other)) in square.entries(&row).zip(&columns).enumerate() {
            let cell = || excerpt(row.cell(place + usize::from(square.has_left_labels)));
            let entry = entry.ok_or_else(|| Error::at_line(row.line, format_args!("{} is not a number", cell())))?;
            if entry != 0.0 && user == other {
                diagonal.add(row.line);
            } else if entry != 0.0 {
                graph.link([user, other], Some(entry))?;
                weights.extend((weights.len() < 2).then_some(entry.to_bits()));
            }
        }
    }
    graph.remarks.warnings.extend(short.describe(SHORT_ROWS));
    let diagonal = diagonal.describe("dropped entries on the diagonal");
    match settings.format {
        Some(_) => graph.remarks.notes.extend(diagonal),
        None => graph
            .remarks
            .warnings
            .extend(diagonal.map(|rows| format!("{rows}; --format matrix confirms that the others are links"))),
    }
    if let Some(label) = labels.last().filter(|label| is_summary(label) || *label == "All") {
        graph
            .remarks
            .warn(format!("kept {} as a user; remove its row and column if they sum up the others", excerpt(label)));
    }
    let pairs = square.size as u64 * (square.size as u64 - 1) / 2;
    if weights.len() > 1 && settings.min_weight.is_none() && graph.distinct_edges() == pairs {
        graph
            .remarks
            .warn("no entry is 0, so all users are linked; give --min-weight for signals, and compare distances with the range first");
    }
    let labelled = if square.top.is_some() || square.has_left_labels { " with labels" } else { "" };
    Reading::new(graph, InputFormat::Matrix, settings, "", format!("an adjacency matrix{labelled}"))
}
