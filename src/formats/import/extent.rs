//! The figures by which a person can tell that a file was read in the right units.

use super::Import;
use crate::game::{Graph, Layout, METRES_PER_DEGREE};

/// The rectangle around some points.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Default for Bounds {
    fn default() -> Self {
        Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] }
    }
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        points.into_iter().fold(Self::default(), Self::with)
    }

    pub fn with(self, point: [f64; 2]) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(point[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(point[axis])),
        }
    }

    pub fn spans(self) -> [f64; 2] {
        [0, 1].map(|axis| self.high[axis] - self.low[axis])
    }

    /// How far the points reach from 0 along each axis.
    pub fn sizes(self) -> [f64; 2] {
        [0, 1].map(|axis| self.high[axis].max(-self.low[axis]))
    }
}

pub(super) fn area(layout: &Layout) -> String {
    let points = || layout.points().iter().copied();
    let bounds = Bounds::around(points());
    let spans = if layout.is_on_globe() {
        // An area may cross Greenwich, or the date line.
        let span_from =
            |seam: f64| Bounds::around(points().map(|[_, lon]| [(lon - seam).rem_euclid(360.0); 2])).spans()[0];
        let widest_parallel = 0f64.clamp(bounds.low[0], bounds.high[0]).to_radians().cos();
        [span_from(0.0).min(span_from(180.0)) * widest_parallel, bounds.spans()[0]].map(|span| span * METRES_PER_DEGREE)
    } else {
        bounds.spans()
    };
    let [wide, tall] = spans.map(|metres| match metres {
        ..10.0 => format!("{metres:.2} m"),
        ..1000.0 => format!("{metres:.0} m"),
        _ => format!("{:.1} km", metres / 1000.0),
    });
    format!("the area is {wide} by {tall}")
}

/// Shows coordinates that were read in the wrong order or system, which may leave the area as it is.
pub(super) fn place_on_earth(layout: &Layout) -> Option<String> {
    let first = layout.points().first().filter(|_| layout.is_on_globe())?;
    Some(format!("the first site lies at {}", in_degrees(*first)))
}

pub(super) fn in_degrees([latitude, longitude]: [f64; 2]) -> String {
    let side = |angle: f64, sides: [char; 2]| format!("{:.3}°{}", angle.abs(), sides[usize::from(angle < 0.0)]);
    format!("{} {}", side(latitude, ['N', 'S']), side(longitude, ['E', 'W']))
}

pub(super) fn neighbours(graph: &Graph) -> String {
    format!("a user has a mean of {:.2} neighbours", graph.mean_degree())
}

/// A warning if the range or the least weight leaves no link at all.
pub(super) fn doubt(graph: &Graph, settings: &Import) -> Option<String> {
    if graph.edge_count() > 0 || graph.users() < 2 {
        return None;
    }
    let Some(layout) = graph.layout() else {
        return settings.min_weight.map(|least| format!("no edge is as strong as --min-weight {least}"));
    };
    let advice = match layout.is_on_globe() {
        _ if settings.crs.is_some() => "the range is in metres",
        true => "the range is in metres, and if the coordinates are too, give --crs m",
        false => "the range is in metres, and --crs says what the coordinates are in",
    };
    let whom = if layout.groups().is_some() { "anybody in its group" } else { "anybody" };
    Some(format!("nobody is in range of {whom}, and {}; {advice}", area(layout)))
}
