//! Coordinates that are taken for metres, but may be none.

use super::super::remarks::Remarks;
use super::site::{DECIMALS_OF_DEGREES, Site, decimals};
use crate::formats::table::Table;
use crate::game::Graph;

/// No site of several users spans fewer metres, while a city does span fewer degrees.
const SMALLEST_SITE: f64 = 2.0;
/// UTM's eastings stay below this, and Web Mercator's pass it outside a band around Greenwich.
const LARGEST_EASTING: f64 = 1e6;

/// Warns if the `graph` read from `site` looks like degrees or a stretched projection. Returns
/// the site in degrees if that is at least as likely.
pub(super) fn about_metres(table: &Table<'_>, site: &Site, graph: &Graph, remarks: &mut Remarks) -> Option<Site> {
    let points = graph.layout().filter(|layout| !layout.is_on_globe())?.points();
    let extreme =
        |axis: usize, pick: fn(f64, f64) -> f64| points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0);
    let (low, high) = ([0, 1].map(|axis| extreme(axis, f64::min)), [0, 1].map(|axis| extreme(axis, f64::max)));
    let [wide, tall] = [0, 1].map(|axis| high[axis].max(-low[axis]));
    let [x, y] = site.places();
    let names = format!("{} and {}", table.column_name(x), table.column_name(y));
    if wide > LARGEST_EASTING || (matches!(site, Site::Cell(..)) && wide.max(tall) > LARGEST_EASTING / 10.0) {
        remarks.warn(format!(
            "took {} for true metres, but Web Mercator stretches distances and some grids are in feet; degrees are safer",
            if x == y { table.column_name(x) } else { names }
        ));
        return None;
    }
    let spans = [0, 1].map(|axis| high[axis] - low[axis]);
    let starts_at_origin = (0..2).all(|axis| low[axis] >= 0.0 && low[axis] <= spans[axis].max(SMALLEST_SITE) / 4.0);
    let finest = [x, y].into_iter().flat_map(|place| table.column(place)).map(decimals).max().unwrap_or(0);
    let is_fine = finest >= DECIMALS_OF_DEGREES || (finest > 0 && graph.is_complete() && graph.users() > 2);
    if x == y || wide.max(tall) > 180.0 || wide.min(tall) > 90.0 || starts_at_origin || !is_fine {
        return None;
    }
    let in_degrees = Site::Degrees(if tall <= 90.0 { [vec![y], vec![x]] } else { [vec![x], vec![y]] });
    remarks.warn(format!(
        "took {names} for metres, but they look like degrees; give {}, or {}",
        in_degrees.flags(),
        site.flags()
    ));
    (spans[0].max(spans[1]) < SMALLEST_SITE).then_some(in_degrees)
}
