//! Users' positions, and the spatial index that turns them into links.

use super::limits::{EDGES, LARGEST_COORDINATE, USERS};
use super::lists::Lists;
use crate::Result;
use crate::error::{require, require_amount};
use rayon::prelude::*;
use rstar::{RTree, primitives::GeomWithData};
use std::sync::atomic::{AtomicU64, Ordering};

/// The mean radius of the Earth (IUGG), in metres.
const EARTH_RADIUS: f64 = 6_371_008.8;

/// Where users stand, and how far they interfere.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    points: Vec<[f64; 2]>,
    range: f64,
    on_globe: bool,
}

impl Layout {
    /// Points `[x, y]` in the plane, in the unit of `range`.
    pub fn plane(points: Vec<[f64; 2]>, range: f64) -> Result<Self> {
        let axis = |name| (name, LARGEST_COORDINATE);
        Self { points, range, on_globe: false }.validated([axis("x"), axis("y")])
    }

    /// Points `[latitude, longitude]` in degrees, with `range` in metres along a great circle.
    pub fn globe(points: Vec<[f64; 2]>, range: f64) -> Result<Self> {
        Self { points, range, on_globe: true }.validated([("latitude", 90.0), ("longitude", 360.0)])
    }

    fn validated(self, axes: [(&str, f64); 2]) -> Result<Self> {
        USERS.admit(self.points.len())?;
        require_amount(self.range, "range")?;
        for (axis, (name, most)) in axes.into_iter().enumerate() {
            let rule = format!("between -{most} and {most}");
            for (user, point) in self.points.iter().enumerate() {
                require(point[axis].abs() <= most, format_args!("{name} of user {}", user + 1), &rule, point[axis])?;
            }
        }
        Ok(self)
    }

    /// One point per user.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// Users at this distance or less are linked.
    pub fn range(&self) -> f64 {
        self.range
    }

    /// Whether the points are latitudes and longitudes.
    pub fn is_on_globe(&self) -> bool {
        self.on_globe
    }

    /// All users along a Hilbert curve.
    pub(super) fn curve_order(&self) -> Vec<usize> {
        let lowest = [0, 1].map(|axis| self.points.iter().map(|point| point[axis]).fold(f64::MAX, f64::min));
        let offsets = |point: &[f64; 2]| [point[0] - lowest[0], point[1] - lowest[1]];
        let span = self.points.iter().flat_map(offsets).fold(f64::MIN_POSITIVE, f64::max);
        let key = |point| {
            let [x, y] = offsets(point).map(|offset| (offset / span * f64::from(u32::MAX)) as u32);
            fast_hilbert::xy2h(x, y, 32)
        };
        let mut keyed: Vec<_> = self.points.iter().map(key).zip(0..).collect();
        keyed.par_sort_unstable();
        keyed.into_iter().map(|(_, user)| user).collect()
    }

    pub(super) fn link(&self) -> Result<Lists> {
        if !self.on_globe {
            return link_within(&self.points, self.range.min(4.0 * LARGEST_COORDINATE));
        }
        // The chord through the globe grows with the arc, and has no seam at the date line.
        let in_space = |point: &[f64; 2]| {
            let [latitude, longitude] = point.map(f64::to_radians);
            let ring = latitude.cos();
            [ring * longitude.cos(), ring * longitude.sin(), latitude.sin()].map(|unit| unit * EARTH_RADIUS)
        };
        let angle = (self.range / EARTH_RADIUS).min(std::f64::consts::PI);
        let points: Vec<_> = self.points.iter().map(in_space).collect();
        link_within(&points, 2.0 * EARTH_RADIUS * (angle / 2.0).sin())
    }
}

fn link_within<const D: usize>(points: &[[f64; D]], range: f64) -> Result<Lists> {
    let tree =
        RTree::bulk_load(points.iter().zip(0u32..).map(|(&point, user)| GeomWithData::new(point, user)).collect());
    // Decimals exactly at range must link although their binary forms are off by a rounding.
    let reach = |point: &[f64; D]| range + 4.0 * f64::EPSILON * point.iter().fold(range, |most, x| x.abs().max(most));
    let near = |centre: &GeomWithData<[f64; D], u32>| {
        let (point, user) = (*centre.geom(), centre.data);
        let own_reach = reach(&point);
        let search = own_reach * (1.0 + 1e-9);
        tree.locate_within_distance(point, search * search)
            .filter(move |other| {
                let squared: f64 = point.iter().zip(other.geom()).map(|(a, b)| (a - b) * (a - b)).sum();
                other.data != user && (squared <= range * range || squared.sqrt() <= own_reach.min(reach(other.geom())))
            })
            .map(|other| other.data)
    };
    // Tree order keeps successive queries in cache.
    let centres: Vec<_> = tree.iter().collect();
    let ends = AtomicU64::new(0);
    let batches = centres.par_chunks(BATCH).map(|batch| {
        let (mut degrees, mut found) = (Vec::new(), Vec::new());
        for &centre in batch {
            let start = found.len();
            found.extend(near(centre));
            let degree = found.len() - start;
            EDGES.admit((ends.fetch_add(degree as u64, Ordering::Relaxed) + degree as u64) / 2)?;
            degrees.push(degree);
        }
        found.shrink_to_fit();
        Ok((degrees, found))
    });
    let batches: Vec<(Vec<usize>, Vec<u32>)> = batches.collect::<Result<_>>()?;

    let mut degrees = vec![0; points.len()];
    for (centre, &degree) in centres.iter().zip(batches.iter().flat_map(|batch| &batch.0)) {
        degrees[centre.data as usize] = degree;
    }
    let mut lists = Lists::with_degrees(degrees.into_iter());
    let mut rows = lists.rows_mut();
    for (batch, (_, found)) in centres.chunks(BATCH).zip(batches) {
        let mut rest = found.as_slice();
        for centre in batch {
            let row = &mut rows[centre.data as usize];
            let (own, tail) = rest.split_at(row.len());
            row.copy_from_slice(own);
            rest = tail;
        }
    }
    rows.into_par_iter().with_min_len(BATCH).for_each(|row| row.sort_unstable());
    Ok(lists)
}

/// Users per parallel task.
const BATCH: usize = 1024;
