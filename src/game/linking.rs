//! The spatial index that turns positions into links.

use super::layout::Layout;
use super::limits::{EDGES, LARGEST_COORDINATE};
use super::lists::Lists;
use crate::Result;
use rayon::prelude::*;
use rstar::{RTree, primitives::GeomWithData};
use std::sync::atomic::{AtomicU64, Ordering};

/// The mean radius of the Earth (IUGG), in metres.
const EARTH_RADIUS: f64 = 6_371_008.8;
/// Users per parallel task.
const BATCH: usize = 1024;

/// Whom each user reaches. With one range for all, that is mutual.
pub(super) fn reached(layout: &Layout) -> Result<Lists> {
    if !layout.is_on_globe() {
        return reached_in_space(layout, layout.points(), |range| range.min(4.0 * LARGEST_COORDINATE));
    }
    // The chord through the globe grows with the arc, and has no seam at the date line.
    let in_space = |point: &[f64; 2]| {
        let [latitude, longitude] = point.map(f64::to_radians);
        let ring = latitude.cos();
        [ring * longitude.cos(), ring * longitude.sin(), latitude.sin()].map(|unit| unit * EARTH_RADIUS)
    };
    let chord = |arc: f64| 2.0 * EARTH_RADIUS * ((arc / EARTH_RADIUS).min(std::f64::consts::PI) / 2.0).sin();
    reached_in_space(layout, &layout.points().iter().map(in_space).collect::<Vec<_>>(), chord)
}

/// `straight` turns a distance along the ground into one between `points`.
fn reached_in_space<const D: usize>(
    layout: &Layout,
    points: &[[f64; D]],
    straight: impl Fn(f64) -> f64 + Sync,
) -> Result<Lists> {
    let tree =
        RTree::bulk_load(points.iter().zip(0u32..).map(|(&point, user)| GeomWithData::new(point, user)).collect());
    // Decimals exactly at range must link although their binary forms are off by a rounding.
    let reach =
        |range: f64, point: &[f64]| range + 4.0 * f64::EPSILON * point.iter().fold(range, |most, x| x.abs().max(most));
    let straight = &straight;
    let near = |centre: &GeomWithData<[f64; D], u32>| {
        let (point, user) = (*centre.geom(), centre.data);
        let range = layout.ranges().map_or(layout.range(), |ranges| ranges[user as usize]);
        let level_range = straight(range);
        // What a difference in height leaves of the range.
        let range_to = move |other: u32| {
            let Some(heights) = layout.heights() else { return Some(level_range) };
            let ends = [user, other].map(|end| heights[end as usize]);
            let (rise, slant) = ((ends[0] - ends[1]).abs(), reach(range, &ends));
            (rise <= slant).then(|| straight(((slant - rise) * (slant + rise)).sqrt()))
        };
        let search = reach(level_range, &point) * (1.0 + 1e-9);
        tree.locate_within_distance(point, search * search)
            .filter(move |other| {
                let squared: f64 = point.iter().zip(other.geom()).map(|(a, b)| (a - b) * (a - b)).sum();
                let is_within = |range: f64| {
                    squared <= range * range || squared.sqrt() <= reach(range, &point).min(reach(range, other.geom()))
                };
                other.data != user
                    && layout.are_in_one_group(user, other.data)
                    && range_to(other.data).is_some_and(is_within)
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
