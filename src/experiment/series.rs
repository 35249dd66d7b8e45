//! Rows grouped by layout and by the points of an axis, and the estimates along it.

use super::Row;
use super::statistics::Estimate;
use std::collections::BTreeMap;

/// The rows of one layout, by method.
pub(crate) struct Layout<'a>(BTreeMap<&'a str, &'a Row>);

impl Layout<'_> {
    /// A method's welfare as a range. `name` may end in `:best`, `:worst` or `:updates` for that
    /// column; `optimum` and `worst-nash` reach to their bounds.
    pub(super) fn read(&self, name: &str) -> [f64; 2] {
        let (method, column) = name.split_once(':').unwrap_or((name, ""));
        let row = self.0.get(method);
        let figure = row.and_then(|row| match column {
            "best" => row.best.map(|best| best as f64),
            "worst" => row.worst.map(|worst| worst as f64),
            "updates" => row.updates,
            "satisfied" => row.satisfied,
            _ => row.value,
        });
        let figure = figure.unwrap_or(f64::NAN);
        let bound = row
            .filter(|_| method == "optimum" || method == "worst-nash")
            .and_then(|row| row.bound)
            .map_or(figure, |bound| bound as f64);
        [figure.min(bound), figure.max(bound)]
    }

    fn loss(&self, name: &str, yardstick: &str) -> [f64; 2] {
        [0, 1].map(|end| 100.0 * (1.0 - self.read(name)[1 - end] / self.read(yardstick)[end]))
    }
}

/// An estimate at each point of an experiment's axis.
pub(crate) type Series = Vec<(f64, Estimate)>;

/// One experiment's rows: the layouts at each point of its axis.
pub(crate) struct Experiment<'a>(pub(super) Vec<(f64, Vec<Layout<'a>>)>);

impl<'a> Experiment<'a> {
    /// `rows` must be in task order.
    pub(super) fn new(rows: &'a [Row], axis: impl Fn(&Row) -> f64) -> Self {
        let layouts = |point: &'a [Row]| {
            point
                .chunk_by(|a, b| a.seed == b.seed)
                .map(|rows| Layout(rows.iter().map(|row| (row.method.as_str(), row)).collect()))
                .collect()
        };
        Self(rows.chunk_by(|a, b| axis(a) == axis(b)).map(|point| (axis(&point[0]), layouts(point))).collect())
    }

    pub(super) fn series(&self, together: usize, measure: impl Fn(&Layout<'_>) -> [f64; 2]) -> Series {
        self.0
            .iter()
            .map(|(place, layouts)| (*place, Estimate::of(&layouts.iter().map(&measure).collect::<Vec<_>>(), together)))
            .collect()
    }

    pub fn means(&self, name: &str) -> Series {
        self.series(1, |layout| layout.read(name))
    }

    /// The percentage by which `name` falls short of `yardstick`; negative where it is ahead.
    pub fn losses(&self, name: &str, yardstick: &str, together: usize) -> Series {
        self.series(together, |layout| layout.loss(name, yardstick))
    }

    /// For each point and each layout, whether the loss is surely at most `ceiling`.
    pub(super) fn losses_within(&self, name: &str, yardstick: &str, ceiling: f64) -> Vec<Vec<bool>> {
        // A loss of exactly the ceiling may be rounded up.
        let is_within = |layout: &Layout<'_>| layout.loss(name, yardstick)[1] <= ceiling + 1e-9;
        self.0.iter().map(|(_, layouts)| layouts.iter().map(is_within).collect()).collect()
    }
}
