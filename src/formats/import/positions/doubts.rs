//! Positions that were read, but may be something else.

use super::super::extent::Bounds;
use super::super::remarks::Remarks;
use super::site::{DECIMALS_OF_DEGREES, Site, decimals};
use super::units::Unit;
use crate::formats::table::Table;
use crate::game::Graph;

/// No site of several users spans fewer metres, while a city does span fewer degrees.
pub(super) const SMALLEST_SITE: f64 = 2.0;

/// Whether the points would fit the globe, in either order.
pub(super) fn could_be_degrees(bounds: Bounds) -> bool {
    let [wide, tall] = bounds.sizes();
    wide.max(tall) <= 180.0 && wide.min(tall) <= 90.0
}

/// Warns if the `graph` read from `site` in metres looks like degrees. Returns the site in degrees
/// if that is at least as likely.
pub(super) fn about_metres(table: &Table<'_>, site: &Site, graph: &Graph, remarks: &mut Remarks) -> Option<Site> {
    let bounds = Bounds::around(graph.layout().filter(|layout| !layout.is_on_globe())?.points().iter().copied());
    let ([x, y], Bounds { low, .. }, spans) = (site.places(), bounds, bounds.spans());
    let is_scaled =
        [x, y].iter().any(|&place| Unit::length_in(table.names().cell(place)).is_some_and(|unit| unit != 1.0));
    let starts_at_origin = (0..2).all(|axis| low[axis] >= 0.0 && low[axis] <= spans[axis].max(SMALLEST_SITE) / 4.0);
    let finest = [x, y].into_iter().flat_map(|place| table.column(place)).map(decimals).max().unwrap_or(0);
    let is_fine = finest >= DECIMALS_OF_DEGREES || (finest > 0 && graph.is_complete() && graph.users() > 2);
    if x == y || is_scaled || !could_be_degrees(bounds) || starts_at_origin || !is_fine {
        return None;
    }
    let in_degrees = Site::Degrees(if bounds.sizes()[1] <= 90.0 { [vec![y], vec![x]] } else { [vec![x], vec![y]] });
    remarks.warn(format!(
        "took {} and {} for metres, but they look like degrees; give {}, or {}",
        table.column_name(x),
        table.column_name(y),
        in_degrees.flags(),
        site.flags()
    ));
    (spans[0].max(spans[1]) < SMALLEST_SITE).then_some(in_degrees)
}

/// Whether the last point is the mean of at least `fewest` others, but for rounding.
pub(super) fn ends_in_mean(points: &[[f64; 2]], fewest: usize) -> bool {
    /// As a share of the others' mean deviation.
    const ROUNDING: f64 = 0.02;
    let Some((last, others)) =
        points.split_last().filter(|(last, others)| others.len() >= fewest && !others.contains(last))
    else {
        return false;
    };
    let mean = |value: &dyn Fn(&[f64; 2]) -> f64| others.iter().map(value).sum::<f64>() / others.len() as f64;
    (0..2).all(|axis| {
        let centre = mean(&|point| point[axis] - last[axis]);
        centre.abs() <= ROUNDING * mean(&|point| (point[axis] - last[axis] - centre).abs())
    })
}
