//! Users' positions and ranges.

use super::limits::{LARGEST_COORDINATE, USERS};
use super::{gather, require_one_per_user};
use crate::Result;
use crate::error::{require, require_amount};
use rayon::prelude::*;

/// The mean length of a degree of latitude.
pub(crate) const METRES_PER_DEGREE: f64 = 111_195.0;

/// Where users stand, and how far they interfere.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    points: Vec<[f64; 2]>,
    range: f64,
    on_globe: bool,
    ranges: Option<Vec<f64>>,
    heights: Option<Vec<f64>>,
    groups: Option<Vec<u32>>,
}

impl Layout {
    /// Points `[x, y]` in the plane, in the unit of `range`.
    pub fn plane(points: Vec<[f64; 2]>, range: f64) -> Result<Self> {
        let axis = |name| (name, LARGEST_COORDINATE);
        Self { points, range, on_globe: false, ranges: None, heights: None, groups: None }
            .validated([axis("x"), axis("y")])
    }

    /// Points `[latitude, longitude]` in degrees, with `range` in metres along a great circle.
    pub fn globe(points: Vec<[f64; 2]>, range: f64) -> Result<Self> {
        Self { points, range, on_globe: true, ranges: None, heights: None, groups: None }
            .validated([("latitude", 90.0), ("longitude", 360.0)])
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

    /// Gives each user a range of its own. Two are linked when either reaches the other.
    pub fn with_ranges(self, ranges: Vec<f64>) -> Result<Self> {
        require_one_per_user("ranges", ranges.len(), self.points.len())?;
        for (&range, user) in ranges.iter().zip(1..) {
            require_amount(range, format_args!("range of user {user}"))?;
        }
        Ok(Self { range: ranges.iter().copied().fold(0.0, f64::max), ranges: Some(ranges), ..self })
    }

    /// Gives each user a height, in the unit of the range. It adds to a distance at a right angle.
    pub fn with_heights(self, heights: Vec<f64>) -> Result<Self> {
        require_one_per_user("heights", heights.len(), self.points.len())?;
        let rule = format!("between -{LARGEST_COORDINATE} and {LARGEST_COORDINATE}");
        for (&height, user) in heights.iter().zip(1..) {
            require(height.abs() <= LARGEST_COORDINATE, format_args!("height of user {user}"), &rule, height)?;
        }
        Ok(Self { heights: Some(heights), ..self })
    }

    /// Gives each user the number of its group. Only users of one group are linked.
    pub(crate) fn with_groups(self, groups: Vec<u32>) -> Result<Self> {
        require_one_per_user("groups", groups.len(), self.points.len())?;
        Ok(Self { groups: Some(groups), ..self })
    }

    pub(crate) fn groups(&self) -> Option<&[u32]> {
        self.groups.as_deref()
    }

    pub(super) fn are_in_one_group(&self, user: u32, other: u32) -> bool {
        self.groups.as_ref().is_none_or(|groups| groups[user as usize] == groups[other as usize])
    }

    /// The layout of `members` alone, in their order.
    pub fn select(&self, members: &[usize]) -> Self {
        let [ranges, heights] = [&self.ranges, &self.heights].map(|all| Some(gather(all.as_ref()?, members)));
        let range = ranges.as_ref().map_or(self.range, |ranges| ranges.iter().copied().fold(0.0, f64::max));
        let groups = self.groups.as_ref().map(|groups| gather(groups, members));
        Self { points: gather(&self.points, members), range, on_globe: self.on_globe, ranges, heights, groups }
    }

    /// Each user's own range, if they were given one by one.
    pub fn ranges(&self) -> Option<&[f64]> {
        self.ranges.as_deref()
    }

    /// Each user's height, if there are heights.
    pub fn heights(&self) -> Option<&[f64]> {
        self.heights.as_deref()
    }

    /// One point per user.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// Users at this distance or less are linked. With [ranges](Self::ranges) of their own, it is the longest.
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
}
