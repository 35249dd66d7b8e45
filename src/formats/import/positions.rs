//! Tables of positions: one user a row, under a header that names the columns.

use super::columns::{Columns, Places, listed, simplified};
use super::numbers::{Cell, Evidence};
use super::{Import, Network};
use crate::error::require;
use crate::formats::table::{Delimiter, Row, Rows, TITLE_ROWS, excerpt, is_number, rows};
use crate::game::limits::{LARGEST_COORDINATE, LARGEST_UTILITY, USERS};
use crate::game::{Graph, Layout, Utility};
use crate::{Error, Result};

struct Table<'a> {
    /// The columns' numbers stand in for a missing header, on line 0.
    header: Row,
    places: Places,
    delimiter: Delimiter,
    body: Rows<'a>,
    titles: usize,
}

pub(super) fn has_header(text: &str) -> bool {
    let has_positions = |table: Table<'_>| {
        table
            .body
            .take(TITLE_ROWS)
            .flatten()
            .any(|row| row.cells.get(table.places.position[0]).is_some_and(|cell| is_number(cell)))
    };
    find_table(text, &Columns::default()).is_ok_and(has_positions)
}

/// Takes the first row in which any delimiter brings out the position columns.
fn find_table<'a>(text: &'a str, columns: &Columns) -> Result<Table<'a>> {
    let mut found: Option<Table<'a>> = None;
    for delimiter in Delimiter::ALL {
        let mut body = rows(text, delimiter).without_comments();
        for titles in 0..TITLE_ROWS {
            let before = body.clone();
            let Some(Ok(mut header)) = body.next() else { break };
            if found.as_ref().is_some_and(|table| table.header.line <= header.line) {
                break;
            }
            // NumPy writes its header as a comment.
            if delimiter == Delimiter::Blanks && header.cells[0] == "#" {
                header.cells.remove(0);
            }
            let Some(places) = columns.locate(&header)? else { continue };
            if places.position.iter().all(|&place| is_number(&header.cells[place]) || header.cells[place].is_empty()) {
                let header =
                    Row { line: 0, cells: (1..=header.cells.len()).map(|number| number.to_string()).collect() };
                return Ok(Table { header, places, delimiter, body: before, titles });
            }
            found = Some(Table { header, places, delimiter, body: body.clone(), titles });
            break;
        }
    }
    found.ok_or_else(|| {
        let first = rows(text, Delimiter::detect(text, |cells| cells > 1).unwrap_or(Delimiter::Blanks)).next().and_then(Result::ok);
        let (line, names) = first.map_or((1, "nothing".into()), |row| (row.line, listed(&row)));
        Error::at_line(line, format_args!("found no position columns among {names}; choose them with --lat-column and --lon-column, or --x-column and --y-column, by name or by number"))
    })
}

impl Table<'_> {
    fn cell<'a>(&'a self, row: &'a Row, place: usize) -> Cell<'a> {
        Cell {
            text: row.cells.get(place).map_or("", String::as_str),
            line: row.line,
            column: &self.header.cells[place],
        }
    }

    fn decimal_mark(&self) -> Result<char> {
        let mut evidence = Evidence::default();
        for row in self.body.clone() {
            let row = row?;
            for place in self.places.position.into_iter().chain(self.places.demand) {
                let in_degrees = self.places.on_globe && self.places.position.contains(&place);
                evidence.note(&self.cell(&row, place), in_degrees);
            }
        }
        evidence.mark(self.delimiter == Delimiter::Mark(';'))
    }

    /// A row with a cell too many or, between blanks, too few has its cells under the wrong names.
    fn check_width(&self, row: &Row) -> Result<()> {
        let (cells, columns) = (row.filled().len(), self.header.filled().len());
        if cells > self.header.cells.len() || (self.delimiter == Delimiter::Blanks && cells != columns) {
            return Err(Error::at_line(
                row.line,
                format_args!(
                    "{cells} cells under {columns} columns; put quotes around any cell that holds the delimiter, or remove the row"
                ),
            ));
        }
        Ok(())
    }

    fn position(&self, row: &Row, mark: char) -> Result<[f64; 2]> {
        let limits = if self.places.on_globe { [90.0, 360.0] } else { [LARGEST_COORDINATE; 2] };
        let coordinate = |axis: usize| {
            let cell = self.cell(row, self.places.position[axis]);
            if cell.text.is_empty() {
                return Err(cell.error("the row has no position; fill it in, or remove the row"));
            }
            let (number, most) = (cell.number(mark)?, limits[axis]);
            if number.abs() > most {
                Err(cell
                    .error(format_args!("{number} is not between -{most} and {most}; are the right columns chosen?")))
            } else {
                Ok(number)
            }
        };
        Ok([coordinate(0)?, coordinate(1)?])
    }

    fn describe(&self) -> String {
        let Places { position, on_globe, name, demand, priority } = self.places;
        let axes = if on_globe { ["latitude", "longitude"] } else { ["x in metres", "y in metres"] };
        let roles = [
            (axes[0], Some(position[0])),
            (axes[1], Some(position[1])),
            ("name", name),
            ("demand", demand),
            ("priority", priority),
        ];
        let used: Vec<_> = roles
            .into_iter()
            .filter_map(|(role, place)| Some(format!("{} as {role}", excerpt(&self.header.cells[place?]))))
            .collect();
        format!("read the columns {}", used.join(", "))
    }
}

fn demand(cell: &Cell<'_>, mark: char, usual: Option<f64>) -> Result<f64> {
    if cell.text.is_empty() {
        return usual.ok_or_else(|| cell.error("the demand is missing; fill it in, or give --demand for such rows"));
    }
    Some(cell.number(mark)?)
        .filter(|&demand| demand >= 0.0)
        .ok_or_else(|| cell.error(format_args!("a demand cannot be {}", cell.text)))
}

fn utility(cell: &Cell<'_>, mark: char) -> Result<Utility> {
    let priority = if cell.text.is_empty() { Some(1.0) } else { cell.number(mark).ok() };
    let priority =
        priority.filter(|priority| priority.fract() == 0.0 && (1.0..=LARGEST_UTILITY as f64).contains(priority));
    let priority = priority.ok_or_else(|| {
        cell.error(format_args!("a priority is a whole number from 1 to {LARGEST_UTILITY}, not {}", excerpt(cell.text)))
    })?;
    Ok(Utility { satisfied: priority as i64, ..Utility::default() })
}

pub(super) fn read(text: &str, settings: &Import) -> Result<Network> {
    let mut table = find_table(text, &settings.columns)?;
    let range = settings.range.ok_or_else(|| {
        Error::invalid("range", "this is a table of positions; give the interference range with --range METRES")
    })?;
    table.places.demand = table.places.demand.filter(|_| !settings.rates.is_empty());
    let like_demand = table.header.cells.iter().find(|name| simplified(name).starts_with("demand"));
    if let Some(name) = like_demand.filter(|_| table.places.demand.is_none() && !settings.rates.is_empty()) {
        let cause = format!(
            "{} may hold demands in another unit; choose it with --demand-column and give --rates in its unit, or rename it",
            excerpt(name)
        );
        return Err(Error::at_line(table.header.line, cause));
    }
    let mark = settings.columns.decimal.map_or_else(|| table.decimal_mark(), Ok)?;
    require(mark == '.' || mark == ',', "decimal", "`.` or `,`", mark)?;
    let (mut points, mut names, mut demands, mut utilities) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut comments, mut hashed, mut undemanding, mut unprioritised) = (0, 0, 0, 0);
    let mut body = table.body.clone().peekable();
    while let Some(row) = body.next() {
        let row = row?;
        let position = table.check_width(&row).and_then(|()| table.position(&row, mark));
        if position.is_err() && row.cells[0].starts_with('#') && (row.cells[0] == "#" || row.filled().len() == 1) {
            comments += 1;
            continue;
        }
        if body.peek().is_none() && ["total", "grandtotal", "sum"].contains(&simplified(&row.cells[0]).as_str()) {
            return Err(Error::at_line(
                row.line,
                "the last row looks like a sum, not a user; remove it, or rename the user",
            ));
        }
        points.push(position?);
        USERS.admit(points.len())?;
        let cell = |place: Option<usize>| place.map(|place| table.cell(&row, place));
        names.extend(
            cell(table.places.name)
                .map(|name| if name.text.is_empty() { format!("user {}", points.len()) } else { name.text.into() }),
        );
        demands.extend(cell(table.places.demand).map(|cell| demand(&cell, mark, settings.demand)).transpose()?);
        utilities.extend(cell(table.places.priority).map(|cell| utility(&cell, mark)).transpose()?);
        let is_blank = |place| usize::from(cell(place).is_some_and(|cell| cell.text.is_empty()));
        undemanding += is_blank(table.places.demand);
        unprioritised += is_blank(table.places.priority);
        hashed += usize::from(row.cells[0].starts_with('#'));
    }
    if points.is_empty() {
        return Err(Error::at_line(table.header.line, "there is no row below the header"));
    }
    let counted = [
        ("skipped rows above the table", table.titles),
        ("skipped comment lines", comments),
        ("kept rows that start with # but have a position", hashed),
        ("rows without a demand, given --demand", undemanding),
        ("rows without a priority, taken as 1", unprioritised),
    ];
    let mut notes = vec![table.describe()];
    notes.extend(counted.into_iter().filter(|entry| entry.1 > 0).map(|(what, count)| format!("{what}: {count}")));
    let layout = if table.places.on_globe { Layout::globe(points, range) } else { Layout::plane(points, range) };
    let graph = Graph::from_layout(layout?)?;
    if !table.places.on_globe && graph.is_complete() && graph.users() > 2 {
        notes.push("all users are in range of each other; if x and y are degrees, choose them with --lon-column and --lat-column".into());
    }
    let Places { name, demand, priority, .. } = table.places;
    Ok(Network {
        graph,
        names: name.and(Some(names)),
        demands: demand.and(Some(demands)),
        utilities: priority.and(Some(utilities)),
        notes,
    })
}
