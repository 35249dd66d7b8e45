//! Decides what a site's coordinates are in: by `--crs`, or else by what the file declares, or else by the site itself.

use super::super::extent::{Bounds, in_degrees};
use super::super::remarks::Remarks;
use super::super::{Import, PointOrder};
use super::axes::{CLEAR_LEAD, OUTSKIRTS};
use super::crs::Crs;
use super::doubts::{SMALLEST_SITE, could_be_degrees};
use super::notation::declared_system;
use super::site::{DEGREES, Site};
use super::units::{METRES, Unit, names_other_unit};
use crate::formats::table::cell::words;
use crate::formats::table::{Row, Table, excerpt, is_number};
use crate::game::limits::LARGEST_COORDINATE;
use crate::{Error, Result};
use std::collections::HashMap;

/// A plan of a site stays within this many metres of its origin, and a map projection seldom does.
pub(super) const FAR_FROM_ORIGIN: f64 = 1e5;
const WAYS_OUT: &str = "give the right one with --crs, or convert the file, as `ogr2ogr -t_srs EPSG:4326` does";
const PROJ_STRING: &str =
    "for a code that is not known, a PROJ string serves, which `projinfo -o PROJ CODE` prints, with the easting as x";

pub(super) struct Frame {
    /// The system of all rows, or of the first where each declares its own.
    pub crs: Crs,
    /// Empty unless the cells' own declarations decide.
    in_cells: HashMap<String, Crs>,
    /// The column of such cells.
    column: Option<usize>,
    is_flagged: bool,
    /// What the file declares, if a flag says otherwise.
    overruled: Option<String>,
}

pub(super) fn flagged(settings: &Import) -> Result<Option<Crs>> {
    let advice = "--crs takes EPSG:CODE, or a unit such as m or ft for a flat plan";
    let parse = |text| {
        Crs::parse(text).map_err(|cause| Error::invalid("crs", format_args!("{cause}; {advice}; {PROJ_STRING}")))
    };
    settings.crs.as_deref().map(parse).transpose()
}

impl Frame {
    pub fn new(table: &Table<'_>, site: &Site, settings: &Import) -> Result<Self> {
        let column = if let Site::Cell(place, _) = *site { Some(place) } else { None };
        let in_cells = column.map_or(Vec::new(), |place| declarations(table, place));
        let declared = || in_cells.iter().map(|(_, name)| Crs::parse(name)).chain(in_header(table, site));
        let says_metres = settings.columns.point_order == Some(PointOrder::Metres)
            && declared().next().is_some_and(|crs| crs.is_ok_and(|crs| crs.length().is_none()));
        let frame = |crs| Self { crs, in_cells: HashMap::new(), column, is_flagged: false, overruled: None };
        if let Some(crs) = flagged(settings)?.or(says_metres.then(|| METRES.into())) {
            let mut overruled =
                matches!(site, Site::Degrees(_)).then(|| "degrees".into()).filter(|_| crs.length().is_some());
            for other in declared().flatten() {
                match (crs.length(), other.length().filter(|_| !other.is_on_globe())) {
                    (Some(own), Some(theirs)) if crs.is_projected() => {
                        require_one_unit(table, [(&crs, own), (&other, theirs)])?
                    }
                    _ if crs.agrees_with(&other) => {}
                    _ => overruled = overruled.or(Some(other.name)),
                }
            }
            return Ok(Self { is_flagged: true, overruled, ..frame(crs) });
        }
        let parse = |(line, name): &(usize, String)| {
            Crs::parse(name).map_err(|cause| Error::at_line(*line, format_args!("{cause}; {WAYS_OUT}; {PROJ_STRING}")))
        };
        if let Some(first) = in_cells.first() {
            let in_cells = in_cells.iter().map(|entry| Ok((entry.1.clone(), parse(entry)?))).collect::<Result<_>>()?;
            return Ok(Self { in_cells, ..frame(parse(first)?) });
        }
        let advice = "convert both columns to metres and head them `x` and `y`, or give their system with --crs";
        let crs = in_header(table, site).transpose();
        let crs = crs.map_err(|cause| {
            let other_way =
                if cause.contains("coordinate system") { format!("; {PROJ_STRING}") } else { String::new() };
            Error::at_line(table.line(), format_args!("{cause}; {advice}{other_way}"))
        })?;
        Ok(frame(crs.unwrap_or_else(|| if site.is_on_globe() { Unit::Degrees } else { METRES }.into())))
    }

    /// The system of `row`.
    pub fn of(&self, row: &Row) -> Result<&Crs, String> {
        let Some(place) = self.column.filter(|_| !self.in_cells.is_empty()) else { return Ok(&self.crs) };
        let own = declared_system(row.cell(place)).and_then(|name| self.in_cells.get(&name));
        own.filter(|own| own.is_on_globe() == self.crs.is_on_globe()).ok_or_else(|| {
            format!("other rows declare {}, but this one does not; give one system for all with --crs", self.crs.name)
        })
    }

    /// The position of the point that `row` gives as `written`, or else the axis at fault and the cause.
    pub fn locate(&self, row: &Row, written: [f64; 2]) -> Result<[f64; 2], (usize, String)> {
        let crs = self.of(row).map_err(|cause| (0, cause))?;
        let outside = || (0, format!("{}, {} lies outside {}; {WAYS_OUT}", written[0], written[1], crs.name));
        let position = crs.locate(written).ok_or_else(outside)?;
        let limits = if crs.is_on_globe() { DEGREES } else { [LARGEST_COORDINATE; 2] };
        let Some(axis) = (0..2).find(|&axis| position[axis].abs() > limits[axis]) else { return Ok(position) };
        let (number, most) = (position[axis], limits[axis]);
        let advice = if crs.is_on_globe() { " If these are no degrees, give their system with --crs" } else { "" };
        Err((axis, format!("{number} is not between -{most} and {most}; are the right columns chosen?{advice}")))
    }

    /// Holds the system against the `written` coordinates of all rows.
    pub fn judge(&self, written: Bounds, line: usize, remarks: &mut Remarks) -> Result<()> {
        let name = &self.crs.name;
        if let Some(other) = &self.overruled {
            remarks
                .warn(format!("took the coordinates in {name}, as the flags say, although the file declares {other}"));
        }
        if self.crs.is_projected() && could_be_degrees(written) {
            let doubt = format!(
                "the coordinates are said to be in {name}, but they look like degrees; give --crs EPSG:4326 if they are, or --crs m for a flat plan"
            );
            if written.spans().iter().all(|&span| span < SMALLEST_SITE) {
                return Err(Error::at_line(line, doubt));
            }
            remarks.warn(doubt);
        }
        remarks.warnings.extend(self.doubt_about_area(written));
        let is_far = |unit: f64| written.sizes().iter().any(|size| size * unit > FAR_FROM_ORIGIN);
        if !self.is_flagged && !self.crs.is_on_globe() && self.crs.length().is_some_and(is_far) {
            remarks.warn(format!(
                "took large coordinates for true {name}, but Web Mercator stretches distances and grids differ in their units; give their system with --crs EPSG:CODE"
            ));
        }
        Ok(())
    }

    /// A flag or a notation may have chosen the order that the system's area of use speaks against.
    fn doubt_about_area(&self, written: Bounds) -> Option<String> {
        let area = self.crs.area.filter(|_| self.in_cells.len() <= 1)?;
        let [x, y] = [0, 1].map(|axis| written.low[axis].midpoint(written.high[axis]));
        let place = self.crs.locate([x, y]);
        let advice = match area.distance(place) {
            own if own > area.distance(self.crs.locate([y, x])) + CLEAR_LEAD => match self.column {
                Some(_) => "if the northing stands first, give --point-order lat-lon",
                None => "give the easting as --x-column and the northing as --y-column",
            },
            own if own > OUTSKIRTS => "is that the right system?",
            _ => return None,
        };
        let (place, name) = (in_degrees(place?), &self.crs.name);
        Some(format!("the sites lie near {place}, outside the area in which {name} is used; {advice}"))
    }
}

/// The systems that the cells of a column declare, each with its first line.
fn declarations(table: &Table<'_>, place: usize) -> Vec<(usize, String)> {
    let mut seen = std::collections::HashSet::new();
    let rows = table.rows_and_comments().map_while(Result::ok);
    rows.filter_map(|row| Some((row.line, declared_system(row.cell(place))?)))
        .filter(|(_, name)| seen.insert(name.clone()))
        .collect()
}

/// One coordinate's header speaks for both.
fn in_header(table: &Table<'_>, site: &Site) -> Option<Result<Crs, String>> {
    let header = table.header.as_ref()?;
    let names = site.places().map(|place| header.cell(place));
    let code = |name: &&str| words(name).into_iter().skip_while(|word| word != "epsg").find(|word| is_number(word));
    if let Some(code) = names.iter().find_map(code) {
        let fitting = |crs: Crs| match names.iter().find_map(|name| Some((name, Unit::length_in(name)?))) {
            Some((name, unit)) if crs.length().is_none_or(|own| !are_one_unit(own, unit)) => {
                Err(format!("the unit in {} is not that of {}", excerpt(name), crs.name))
            }
            _ => Ok(crs),
        };
        return Some(Crs::parse(&code).and_then(fitting));
    }
    // Beside a latitude or a point, brackets hold all kinds of remarks.
    let units = names.map(|name| match (site, Unit::in_header(name)) {
        (_, unit) if matches!(site, Site::Metres(_)) || names_other_unit(name) => unit,
        (_, Ok(Some(Unit::Length(..)))) if site.is_on_globe() => Ok(None),
        (_, unit) => Ok(unit.unwrap_or(None)),
    });
    match units {
        [Err(cause), _] | [_, Err(cause)] => Some(Err(cause)),
        [Ok(Some(first)), Ok(Some(second))] if first != second => {
            let [first, second] = site.places().map(|place| table.column_name(place));
            Some(Err(format!("{first} and {second} differ in their units")))
        }
        [Ok(first), Ok(second)] => first.or(second).map(|unit| Ok(unit.into())),
    }
}

/// The two kinds of feet count as one, since headers seldom tell them apart.
fn are_one_unit(metres: f64, others: f64) -> bool {
    (metres / others - 1.0).abs() < 1e-4
}

fn require_one_unit(table: &Table<'_>, [(flagged, own), (declared, theirs)]: [(&Crs, f64); 2]) -> Result<()> {
    if are_one_unit(own, theirs) {
        return Ok(());
    }
    let (system, unit) = (&flagged.name, &declared.name);
    let cause =
        format!("the header says {unit}, but {system} of --crs counts in units of {own} m; correct one of them");
    Err(Error::at_line(table.line(), cause))
}
