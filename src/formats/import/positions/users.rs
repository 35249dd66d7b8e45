//! Reads the rows of a table of positions, once its columns are known.

use super::super::remarks::Remarks;
use super::super::{Import, InputFormat, Network, PointOrder};
use super::attributes::{Attributes, Values};
use super::crs::Crs;
use super::frame::Frame;
use super::notation::{angle, is_no_point, point};
use super::numbers::{Cell, Evidence};
use super::repeats::Repeats;
use super::site::Site;
use super::tally::Tally;
use super::unused::Unused;
use crate::error::require;
use crate::formats::table::cell::is_summary;
use crate::formats::table::{Delimiter, Oddity, Row, Table, excerpt, is_number};
use crate::game::limits::USERS;
use crate::game::{Graph, Layout};
use crate::{Error, Result};

/// A sentence of this many words is no user's name.
const FOOTNOTE_WORDS: usize = 6;
const FOOTNOTE_LEADS: [&str; 7] = ["*", "†", "©", "source:", "note:", "notes:", "quelle:"];

struct Reader<'a> {
    table: &'a Table<'a>,
    site: &'a Site,
    attributes: Attributes<'a>,
    frame: Frame,
    mark: char,
}

struct Position {
    /// Eastward and northward, in the file's own system.
    written: [f64; 2],
    /// As a layout has it.
    located: [f64; 2],
}

pub(super) fn read(table: &Table<'_>, site: &Site, settings: &Import) -> Result<Network> {
    let reader = Reader::new(table, site, settings)?;
    let mut unused = Unused::new(&reader.attributes, site, reader.frame.crs.is_on_globe());
    let mut users = reader.users(settings, &mut unused)?;
    if users.points.is_empty() {
        return Err(Error::at_line(table.line(), "there is no row with a position below the header"));
    }
    if users.values.users == 0 {
        return Err(Error::invalid("fixed-column", "every row is fixed, which leaves no user"));
    }
    let is_on_globe = reader.frame.crs.is_on_globe();
    reader.describe(&mut users.remarks);
    reader.frame.judge(users.written, table.line(), &mut users.remarks)?;
    users.report(is_on_globe, settings);
    let Tally { points, values, mut remarks, .. } = users;
    let Values { names, ranges, heights, deployment, demands, utilities, groups, .. } = values;
    let (attributes, range) = (&reader.attributes, settings.range.unwrap_or(0.0));
    let layout = if is_on_globe { Layout::globe(points, range) } else { Layout::plane(points, range) };
    let layout = attributes.range.and(Some(ranges)).into_iter().try_fold(layout?, Layout::with_ranges)?;
    let layout = attributes.height.and(Some(heights)).into_iter().try_fold(layout, Layout::with_heights)?;
    let groups = (groups.count() > 1).then_some(groups.of_rows);
    let graph = Graph::from_layout(groups.into_iter().try_fold(layout, Layout::with_groups)?)?;
    unused.report(attributes, &graph, settings, &mut remarks);
    Ok(Network {
        format: InputFormat::Table,
        graph,
        names: attributes.name.and(Some(names)),
        demands: attributes.demand.and(Some(demands)),
        utilities: attributes.priority.and(Some(utilities)),
        deployment,
        remarks,
    })
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table<'a>, site: &'a Site, settings: &'a Import) -> Result<Self> {
        let (attributes, frame) = (Attributes::find(table, site, settings)?, Frame::new(table, site, settings)?);
        let reader = Self { table, site, attributes, frame, mark: '.' };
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
            .map(|place| (place, self.frame.crs.length().is_none()))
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

    fn users(&self, settings: &Import, unused: &mut Unused) -> Result<Tally> {
        let (mut users, mut repeats) = (Tally::default(), Repeats::new(&self.attributes, self.site));
        let footer = self.footer();
        let mut body = self.table.rows_and_comments().peekable();
        while let Some(row) = body.next() {
            let row = row?;
            if self.table.repeats_header(&row) {
                users.headers.add(row.line);
                continue;
            }
            let position = self.check_width(&row).and_then(|()| self.position(&row));
            if !matches!(position, Ok(Some(_))) && (is_comment(&row) || footer.is_some_and(|start| row.line >= start)) {
                users.remarks.count("skipped comments and footnotes", 1);
                continue;
            }
            if self.is_summary(&row) && !matches!(position, Ok(None)) {
                if body.peek().is_none() {
                    let cause = "the last row looks like a sum or a mean, not a user; remove it, or rename the user";
                    return Err(Error::at_line(row.line, cause));
                }
                users.summaries.add(row.line);
            }
            let is_first = users.points.is_empty() && self.table.header.is_some();
            if is_first && position.is_err() && self.has_only_words(&row) {
                let cause = format!(
                    "{} has no position; if it is a second header row, join the two, as in `x (ft)`",
                    row.shown()
                );
                return Err(Error::at_line(row.line, cause));
            }
            let Some(Position { written, located }) = position? else {
                self.require_skipping(&row, settings)?;
                users.unplaced.add(row.line);
                continue;
            };
            let is_at_zero = written == [0.0; 2];
            if is_at_zero {
                users.at_zero.add(row.line);
            }
            if is_at_zero && settings.drop_zeros {
                continue;
            }
            let is_repeat = repeats.is_repeat(&row, located);
            if is_repeat {
                users.repeated.add(row.line);
            }
            if !(is_repeat && settings.drop_repeats) {
                unused.watch(&row);
                users.written = users.written.with(written);
                self.add(&row, located, &mut users)?;
            }
        }
        Ok(users)
    }

    fn has_only_words(&self, row: &Row) -> bool {
        row.oddities.is_empty() && !row.cells.iter().any(|cell| cell.contains(char::is_numeric))
    }

    fn is_summary(&self, row: &Row) -> bool {
        [0].into_iter().chain(self.attributes.name).any(|place| is_summary(row.cell(place)))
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
        if settings.skip_missing {
            return Ok(());
        }
        let places = self.site.places();
        let cell = self.cell(row, places.into_iter().find(|&place| is_unplaced(row, place)).unwrap_or(places[0]));
        let found = if cell.text.is_empty() { String::new() } else { format!(", but {}", excerpt(cell.text)) };
        let remedy = match ["MultiPoint", "MultiGeometry", "GeometryCollection"].contains(&cell.text) {
            true => "give each point a row, as `ogr2ogr -explodecollections` does",
            false => "fill it in",
        };
        Err(cell.error(format_args!("the row has no position{found}; {remedy}, or skip such rows with --skip-missing")))
    }

    /// `None` if the row has none.
    fn position(&self, row: &Row) -> Result<Option<Position>> {
        let places = self.site.places();
        if places.iter().any(|&place| is_unplaced(row, place)) {
            return Ok(None);
        }
        row.require_plain(places, self.table.header.as_ref())?;
        let cells = places.map(|place| self.cell(row, place));
        let written = match self.site {
            Site::Metres(_) => [cells[0].number(self.mark)?, cells[1].number(self.mark)?],
            Site::Degrees(axes) => {
                let latitude = self.degrees(row, &axes[0], 0)?;
                [self.degrees(row, &axes[1], 1)?, latitude]
            }
            Site::Cell(_, order) => {
                let not_a_point = || cells[0].error(format_args!("{} is not one point", excerpt(cells[0].text)));
                let [first, second] = point(cells[0].text).ok_or_else(not_a_point)?.values;
                if *order == PointOrder::LatLon { [second, first] } else { [first, second] }
            }
        };
        let located = self.frame.locate(row, written).map_err(|(axis, cause)| {
            let is_swapped = matches!(self.site, Site::Metres(_)) && self.frame.crs.is_on_globe();
            cells[axis ^ usize::from(is_swapped)].error(cause)
        })?;
        Ok(Some(Position { written, located }))
    }

    fn degrees(&self, row: &Row, columns: &[usize], axis: usize) -> Result<f64> {
        row.require_plain(columns.iter().copied(), self.table.header.as_ref())?;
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

    fn add(&self, row: &Row, position: [f64; 2], users: &mut Tally) -> Result<()> {
        users.points.push(position);
        users.ends_unnamed = self.attributes.name.is_some_and(|place| row.value(place).is_none());
        USERS.admit(users.points.len())?;
        if row.marked && row.cell(0)[1..].starts_with(' ') {
            users.commented.add(row.line);
        }
        if self.table.is_short(row) {
            users.short.add(row.line);
        }
        let third =
            if self.attributes.has_height_in_point { self.frame.of(row).map_or(1.0, Crs::height_unit) } else { 1.0 };
        self.attributes.read(row, self.mark, third, &mut users.values, &mut users.remarks)
    }

    fn describe(&self, remarks: &mut Remarks) {
        let (table, attributes, crs) = (self.table, &self.attributes, &self.frame.crs);
        let used = attributes.roles().map(|(role, place)| format!(", {} as {role}", table.column_name(place)));
        remarks.note(format!("read the columns {}{}", self.site.describe_in(table, crs), used.collect::<String>()));
        remarks.count("skipped rows above the table", table.titles);
        let height = attributes.height.filter(|_| !attributes.has_height_in_point);
        for (place, unit) in [(attributes.range, attributes.range_unit), (height, attributes.height_unit)] {
            match (place.map(|place| table.column_name(place)), unit) {
                (Some(name), Some(unit)) if unit != 1.0 => remarks.note(format!("took {name} in units of {unit} m")),
                (Some(name), None) if crs.height_unit() != 1.0 => {
                    remarks.warn(format!(
                        "took {name} in metres, although the coordinates are not; put its unit into its header"
                    ));
                }
                _ => {}
            }
        }
    }
}

/// A formula that found no position leaves an error.
fn is_unplaced(row: &Row, place: usize) -> bool {
    row.value(place).is_none_or(is_no_point) || row.oddity(place) == Some(Oddity::Error)
}

fn is_comment(row: &Row) -> bool {
    row.marked && (row.cell(0).len() == 1 || row.cell(0)[1..].starts_with([' ', '#']) || row.filled().len() == 1)
}
