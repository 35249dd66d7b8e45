//! Which coordinate is the easting. In many national systems X points north, and tables follow either the system
//! or the habit of GIS programs, in which x always points east.

use super::super::extent::in_degrees;
use super::super::remarks::{Remarks, undecided};
use super::super::{Import, PointOrder};
use super::frame::Frame;
use super::notation::point;
use super::numbers::Cell;
use super::site::Site;
use crate::Result;
use crate::formats::table::cell::simplified;
use crate::formats::table::{Row, Table};

/// A system may be in use this many degrees outside its area, as one zone may serve a whole country.
pub(super) const OUTSKIRTS: f64 = 5.0;
/// The area decides only if one order lands this many degrees nearer to it than the other.
pub(super) const CLEAR_LEAD: f64 = 2.0;

/// Where on Earth a system is meant to be used, in degrees.
#[derive(Clone, Copy)]
pub(super) struct Area {
    west: f64,
    south: f64,
    east: f64,
    north: f64,
}

impl Area {
    /// `None` unless the system has its northing first, or calls it X.
    pub fn of_north_first(code: u32) -> Option<Self> {
        let code = code.to_string();
        let mut entries = include_str!("north_first.txt").lines().filter(|line| !line.starts_with('#'));
        let edges =
            entries.find_map(|line| line.split_once(": ").filter(|entry| entry.1.split(' ').any(|own| own == code)))?.0;
        let edges: Vec<f64> = edges.split(' ').filter_map(|edge| edge.parse().ok()).collect();
        let [west, south, east, north] = edges.try_into().ok()?;
        Some(Self { west, south, east: if east < west { east + 360.0 } else { east }, north })
    }

    /// How many degrees of a great circle a place lies outside, roughly. `None` is no place at all.
    pub fn distance(self, place: Option<[f64; 2]>) -> f64 {
        place.map_or(f64::INFINITY, |[latitude, longitude]| {
            let eastward = (longitude - self.west).rem_euclid(360.0);
            let across = (eastward - (self.east - self.west)).clamp(0.0, 360.0 - eastward);
            (across * latitude.to_radians().cos()).hypot(latitude - latitude.clamp(self.south, self.north))
        })
    }
}

/// `site`, or the same with its coordinates exchanged if the system's area of use says so.
pub(super) fn oriented(table: &Table<'_>, site: Site, settings: &Import, remarks: &mut Remarks) -> Result<Site> {
    let Some(exchanged) = exchanged_if_open(table, &site, settings) else { return Ok(site) };
    let Ok(Frame { crs, .. }) = Frame::new(table, &site, settings) else { return Ok(site) };
    let (Some(area), Some([x, y])) = (crs.area, median(table, &site, settings)) else { return Ok(site) };
    let mut orders = [(site, crs.locate([x, y])), (exchanged, crs.locate([y, x]))];
    orders.sort_by(|a, b| area.distance(a.1).total_cmp(&area.distance(b.1)));
    let [near, far] = [0, 1].map(|order| area.distance(orders[order].1));
    if far.is_finite() && (near > OUTSKIRTS || far < near + CLEAR_LEAD) {
        let offers = orders.iter().filter_map(|(site, place)| {
            let (flags, order) = (site.flags(), describe_order(table, site));
            Some(format!("{flags} reads {order} in {}, which puts the sites near {}", crs.name, in_degrees((*place)?)))
        });
        return Err(undecided(table.line(), offers));
    }
    let [(site, _), _] = orders;
    remarks.note(format!("took {}, by the area in which {} is used", describe_order(table, &site), crs.name));
    Ok(site)
}

/// `None` if a flag, a header such as `easting`, or a notation such as WKT tells the order.
fn exchanged_if_open(table: &Table<'_>, site: &Site, settings: &Import) -> Option<Site> {
    let choices = &settings.columns;
    match *site {
        Site::Metres([x, y]) => {
            let is_told =
                choices.x.is_some() || choices.y.is_some() || simplified(table.names().cell(x)).contains("east");
            (!is_told).then_some(Site::Metres([y, x]))
        }
        Site::Cell(place, PointOrder::Metres) => {
            let is_told =
                choices.point_order.is_some() || table.column(place).filter_map(point).any(|own| own.order.is_some());
            (!is_told).then_some(Site::Cell(place, PointOrder::LatLon))
        }
        _ => None,
    }
}

fn describe_order(table: &Table<'_>, site: &Site) -> String {
    let [first, second] = site.places().map(|place| table.column_name(place));
    match site {
        Site::Cell(_, PointOrder::LatLon) => format!("{first} as northing and easting"),
        Site::Cell(..) => format!("{first} as easting and northing"),
        _ => format!("{first} as easting and {second} as northing"),
    }
}

/// The median of each coordinate in the first rows, which stray rows do not move.
fn median(table: &Table<'_>, site: &Site, settings: &Import) -> Option<[f64; 2]> {
    let number = |row: &Row, place: usize| {
        let cell = Cell { text: row.cell(place), line: row.line, column: "" };
        settings.columns.decimal.into_iter().chain(['.', ',']).find_map(|mark| cell.number(mark).ok())
    };
    let written = |row: &Row| match *site {
        Site::Metres([x, y]) => Some([number(row, x)?, number(row, y)?]),
        _ => point(row.cell(site.places()[0])).map(|point| point.values),
    };
    let mut points: Vec<[f64; 2]> =
        table.sample.iter().filter_map(written).filter(|point| *point != [0.0; 2]).collect();
    let middle = points.len().checked_sub(1)? / 2;
    Some([0, 1].map(|axis| points.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis])).1[axis]))
}
