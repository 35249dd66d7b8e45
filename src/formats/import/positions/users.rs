//! Reads the rows of a table of positions, once its columns are known.

use super::super::remarks::{Occurrences, Remarks};
use super::super::{Import, InputFormat, Network, PointOrder};
use super::attributes::{Attributes, Values};
use super::columns::{ADDRESS, NAME};
use super::notation::{angle, is_no_point, point};
use super::numbers::{Cell, Evidence};
use super::site::{DEGREES, Site};
use super::unused::Unused;
use crate::error::require;
use crate::formats::table::cell::simplified;
use crate::formats::table::{Delimiter, Row, Table, excerpt, is_number};
use crate::game::limits::{LARGEST_COORDINATE, USERS};
use crate::game::{Graph, Layout};
use crate::{Error, Result};
use std::collections::HashSet;

/// A sentence of this many words is no user's name.
const FOOTNOTE_WORDS: usize = 6;
const FOOTNOTE_LEADS: [&str; 7] = ["*", "†", "©", "source:", "note:", "notes:", "quelle:"];
/// On a plane, 0,0 is suspect only when everyone else is this many metres away.
const FAR_FROM_ORIGIN: f64 = 1e5;

struct Reader<'a> {
    table: &'a Table<'a>,
    site: &'a Site,
    attributes: Attributes<'a>,
    mark: char,
}

/// The users read so far, and the rows that were odd.
#[derive(Default)]
struct Users {
    points: Vec<[f64; 2]>,
    values: Values,
    unplaced: Occurrences,
    at_zero: Occurrences,
    repeated: Occurrences,
    commented: Occurrences,
    remarks: Remarks,
}

pub(super) fn read(table: &Table<'_>, site: &Site, settings: &Import) -> Result<Network> {
    let reader = Reader::new(table, site, settings)?;
    let mut unused = Unused::new(&reader.attributes, site);
    let Users { points, values, unplaced, at_zero, repeated, commented, mut remarks } =
        reader.users(settings, &mut unused)?;
    if points.is_empty() {
        return Err(Error::at_line(table.line(), "there is no row with a position below the header"));
    }
    if values.users == 0 {
        return Err(Error::invalid("fixed-column", "every row is fixed, which leaves no user"));
    }
    remarks.note(reader.describe());
    remarks.count("skipped rows above the table", table.titles);
    remarks.notes.extend(unplaced.describe("skipped rows without a position"));
    remarks.warnings.extend(commented.describe("kept rows that start with # but have a position"));
    let is_far = |point: &[f64; 2]| *point == [0.0; 2] || point[0].hypot(point[1]) > FAR_FROM_ORIGIN;
    let zero_is_odd =
        site.is_on_globe() || (points.iter().all(is_far) && points.iter().any(|point| *point != [0.0; 2]));
    for (rows, what, flag, is_dropped, is_odd) in [
        (at_zero, "rows at 0,0", "--drop-zeros", settings.drop_zeros, zero_is_odd),
        (repeated, "rows that repeat an earlier user", "--drop-repeats", settings.drop_repeats, true),
    ] {
        match rows.describe(what) {
            Some(rows) if is_dropped => remarks.note(format!("dropped {rows}")),
            Some(rows) if is_odd => remarks.warn(format!("kept {rows}; {flag} drops them")),
            _ => {}
        }
    }
    let Values { names, ranges, heights, deployment, demands, utilities, .. } = values;
    let (attributes, range) = (&reader.attributes, settings.range.unwrap_or(0.0));
    unused.report(attributes, settings.range, &mut remarks);
    let layout = if site.is_on_globe() { Layout::globe(points, range) } else { Layout::plane(points, range) };
    let layout = attributes.range.and(Some(ranges)).into_iter().try_fold(layout?, Layout::with_ranges)?;
    let layout = attributes.height.and(Some(heights)).into_iter().try_fold(layout, Layout::with_heights)?;
    Ok(Network {
        format: InputFormat::Table,
        graph: Graph::from_layout(layout)?,
        names: attributes.name.and(Some(names)),
        demands: attributes.demand.and(Some(demands)),
        utilities: attributes.priority.and(Some(utilities)),
        deployment,
        remarks,
    })
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table<'a>, site: &'a Site, settings: &'a Import) -> Result<Self> {
        let reader = Self { table, site, attributes: Attributes::find(table, site, settings)?, mark: '.' };
        let mark = settings.columns.decimal.map_or_else(|| reader.decimal_mark(), Ok)?;
        require(mark == '.' || mark == ',', "decimal", "`.` or `,`", mark)?;
        Ok(Self { mark, ..reader })
    }

    fn cell<'r>(&'r self, row: &'r Row, place: usize) -> Cell<'r> {
        self.attributes.cell(row, place)
    }

    fn decimal_mark(&self) -> Result<char> {
        let mut evidence = Evidence::default();
        let coordinates = self.site.places().into_iter().filter(|_| !matches!(self.site, Site::Cell(..)));
        let places: Vec<_> = coordinates
            .map(|place| (place, self.site.is_on_globe()))
            .chain(self.attributes.measures().map(|place| (place, false)))
            .collect();
        for row in self.table.rows_and_comments() {
            let row = row?;
            for &(place, in_degrees) in &places {
                if !row.cell(place).contains(|letter: char| letter.is_alphabetic() && !"eE".contains(letter)) {
                    evidence.note(&self.cell(&row, place), in_degrees);
                }
            }
        }
        evidence.mark(self.table.delimiter == Delimiter::Mark(';'))
    }

    fn users(&self, settings: &Import, unused: &mut Unused) -> Result<Users> {
        let (mut users, mut seen) = (Users::default(), HashSet::new());
        let (identity, footer) = (self.identity(), self.footer());
        let mut body = self.table.rows_and_comments().peekable();
        while let Some(row) = body.next() {
            let row = row?;
            let position = self.check_width(&row).and_then(|()| self.position(&row));
            if !matches!(position, Ok(Some(_))) && (is_comment(&row) || footer.is_some_and(|start| row.line >= start)) {
                users.remarks.count("skipped comments and footnotes", 1);
                continue;
            }
            if body.peek().is_none()
                && ["total", "grandtotal", "sum"].contains(&simplified(row.cell(0)).as_str())
                && !matches!(position, Ok(None))
            {
                return Err(Error::at_line(
                    row.line,
                    "the last row looks like a sum, not a user; remove it, or rename the user",
                ));
            }
            let Some(position) = position? else {
                self.require_skipping(&row, settings)?;
                users.unplaced.add(row.line);
                continue;
            };
            let is_at_zero = position == [0.0; 2];
            if is_at_zero {
                users.at_zero.add(row.line);
            }
            if is_at_zero && settings.drop_zeros {
                continue;
            }
            let is_repeat = !seen.insert(identity(&row, position));
            if is_repeat {
                users.repeated.add(row.line);
            }
            if !(is_repeat && settings.drop_repeats) {
                unused.watch(&row);
                self.add(&row, position, &mut users)?;
            }
        }
        Ok(users)
    }

    /// What makes two rows one user: a radio's address, or else the position, the channel, and all names and ids.
    fn identity(&self) -> impl Fn(&Row, [f64; 2]) -> ([u64; 2], String) {
        let address = ADDRESS.usual(&self.attributes.header).first().copied();
        let columns = 0..self.attributes.header.cells.len();
        let is_id = |name: &str| NAME.has_name(name) && !name.is_empty();
        let mut telling: Vec<usize> = columns
            .clone()
            .filter(|&place| is_id(self.attributes.header.cell(place)))
            .chain(self.attributes.name)
            .collect();
        if telling.is_empty() {
            let is_position = |place| self.site.places().contains(&place);
            telling = columns
                .filter(|&place| !self.attributes.header.cell(place).is_empty() && !is_position(place))
                .collect();
        }
        telling.extend([self.attributes.height, self.attributes.current, self.attributes.fixed].into_iter().flatten());
        move |row, position| match address.and_then(|place| row.value(place)) {
            Some(address) => ([u64::MAX; 2], address.to_lowercase()),
            None => (position.map(f64::to_bits), telling.iter().flat_map(|&place| [row.cell(place), "\n"]).collect()),
        }
    }

    /// The line from which only footnotes follow.
    fn footer(&self) -> Option<usize> {
        let is_footnote = |row: &Row| {
            let text = row.cell(0);
            let has_lead = |lead: &&str| text.get(..lead.len()).is_some_and(|own| own.eq_ignore_ascii_case(lead));
            row.filled().len() == 1
                && self.attributes.header.filled().len() > 1
                && (FOOTNOTE_LEADS.iter().any(has_lead) || text.split_whitespace().count() >= FOOTNOTE_WORDS)
        };
        let rows = self.table.rows().map_while(Result::ok);
        rows.fold(None, |start, row| is_footnote(&row).then(|| start.unwrap_or(row.line)))
    }

    /// A row with a cell too many or, between blanks, too few has its cells under the wrong names.
    fn check_width(&self, row: &Row) -> Result<()> {
        let (cells, columns) = (row.filled().len(), self.attributes.header.filled().len());
        if cells > self.attributes.header.cells.len() || (self.table.delimiter == Delimiter::Blanks && cells != columns)
        {
            let advice = "put quotes around any cell that holds the delimiter, or remove the row";
            return Err(Error::at_line(row.line, format_args!("{cells} cells under {columns} columns; {advice}")));
        }
        Ok(())
    }

    fn require_skipping(&self, row: &Row, settings: &Import) -> Result<()> {
        let places = self.site.places();
        let cell = self.cell(row, places.into_iter().find(|&place| row.value(place).is_none()).unwrap_or(places[0]));
        let found = if cell.text.is_empty() { String::new() } else { format!(", but {}", excerpt(cell.text)) };
        match settings.skip_missing {
            true => Ok(()),
            false => Err(cell.error(format_args!(
                "the row has no position{found}; fill it in, or skip such rows with --skip-missing"
            ))),
        }
    }

    /// `None` if the row has none.
    fn position(&self, row: &Row) -> Result<Option<[f64; 2]>> {
        let places = self.site.places();
        if places.iter().any(|&place| row.value(place).is_none_or(is_no_point)) {
            return Ok(None);
        }
        let cells = places.map(|place| self.cell(row, place));
        let position = match self.site {
            Site::Metres(_) => [cells[0].number(self.mark)?, cells[1].number(self.mark)?],
            Site::Degrees(axes) => [self.degrees(row, &axes[0], 0)?, self.degrees(row, &axes[1], 1)?],
            Site::Cell(_, order) => {
                let not_a_point = || cells[0].error(format_args!("{} is not one point", excerpt(cells[0].text)));
                let [first, second] = point(cells[0].text).ok_or_else(not_a_point)?.values;
                if *order == PointOrder::LonLat { [second, first] } else { [first, second] }
            }
        };
        let limits = if self.site.is_on_globe() { DEGREES } else { [LARGEST_COORDINATE; 2] };
        match (0..2).find(|&axis| position[axis].abs() > limits[axis]) {
            None => Ok(Some(position)),
            Some(axis) => {
                let (number, most) = (position[axis], limits[axis]);
                Err(cells[axis]
                    .error(format_args!("{number} is not between -{most} and {most}; are the right columns chosen?")))
            }
        }
    }

    fn degrees(&self, row: &Row, columns: &[usize], axis: usize) -> Result<f64> {
        let cell = self.cell(row, columns[0]);
        if columns.len() == 1 && is_number(cell.text) {
            return cell.number(self.mark);
        }
        let text = columns.iter().map(|&place| row.cell(place)).collect::<Vec<_>>().join(" ");
        let found = angle(&text).filter(|angle| angle.axis.is_none_or(|own| own == axis));
        let what = ["latitude", "longitude"][axis];
        found.map(|angle| angle.degrees).ok_or_else(|| {
            cell.error(format_args!("{} is not a {what}; correct it, or remove the row", excerpt(&text)))
        })
    }

    fn add(&self, row: &Row, position: [f64; 2], users: &mut Users) -> Result<()> {
        users.points.push(position);
        USERS.admit(users.points.len())?;
        if row.marked && row.cell(0)[1..].starts_with(' ') {
            users.commented.add(row.line);
        }
        self.attributes.read(row, self.mark, &mut users.values, &mut users.remarks)
    }

    fn describe(&self) -> String {
        let used =
            self.attributes.roles().map(|(role, place)| format!(", {} as {role}", self.table.column_name(place)));
        format!("read the columns {}{}", self.site.describe(self.table), used.collect::<String>())
    }
}

fn is_comment(row: &Row) -> bool {
    row.marked && (row.cell(0).len() == 1 || row.cell(0)[1..].starts_with([' ', '#']) || row.filled().len() == 1)
}
