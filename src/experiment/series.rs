//! Rows grouped by game and by the points of a grid, and the estimates over them.

use super::design::GridPoint;
use super::statistics::Estimate;
use super::{Design, Row};

/// The rows of one game and seed, one for each method.
pub(crate) struct Layout<'a> {
    design: &'a Design,
    pub(super) rows: &'a [Row],
}

impl Layout<'_> {
    /// A method's welfare, as a range if it stands for an unproved value; NaN if its task failed.
    pub(super) fn welfare(&self, method: usize) -> [f64; 2] {
        let Row { value, bound, .. } = self.rows[method];
        let Some(value) = value else { return [f64::NAN; 2] };
        let bound = bound.filter(|_| self.design.methods[method].reaches_to_bound).map_or(value, |bound| bound as f64);
        [value.min(bound), value.max(bound)]
    }

    /// The welfare of the method `name`, or with the ending `:best`, `:worst`, `:updates` or
    /// `:satisfied` that column.
    pub(super) fn read(&self, name: &str) -> [f64; 2] {
        let (method, column) = name.split_once(':').unwrap_or((name, ""));
        let Some(method) = self.design.methods.iter().position(|entry| entry.name == method) else {
            return [f64::NAN; 2];
        };
        let row = &self.rows[method];
        let figure = match column {
            "best" => row.best.map(|best| best as f64),
            "worst" => row.worst.map(|worst| worst as f64),
            "updates" => row.updates,
            "satisfied" => row.satisfied,
            _ => return self.welfare(method),
        };
        [figure.unwrap_or(f64::NAN); 2]
    }

    pub(super) fn loss(&self, name: &str, yardstick: &str) -> [f64; 2] {
        loss(self.read(name), self.read(yardstick))
    }
}

/// The percentage by which `welfare` falls short of `yardstick`, both given as ranges. It is
/// negative where it is ahead, and NaN unless the yardstick is surely positive.
pub(super) fn loss(welfare: [f64; 2], yardstick: [f64; 2]) -> [f64; 2] {
    if yardstick[0] <= 0.0 {
        return [f64::NAN; 2];
    }
    [0, 1].map(|end| {
        let welfare = welfare[1 - end];
        // Against a negative welfare, a smaller yardstick makes the larger loss.
        100.0 * (1.0 - welfare / yardstick[if welfare < 0.0 { 1 - end } else { end }])
    })
}

/// The layouts at each point of `design`. `rows` must be all its rows, in task order.
pub(super) fn layouts<'a>(design: &'a Design, rows: &'a [Row]) -> Vec<Vec<Layout<'a>>> {
    let mut layouts = rows.chunks(design.methods.len()).map(|rows| Layout { design, rows });
    design.points.iter().map(|point| layouts.by_ref().take(point.sources * design.seeds).collect()).collect()
}

/// The mean over the games of `point`, from a range for each of its layouts that has one.
pub(super) fn over_games(design: &Design, point: &GridPoint, ranges: &[Option<[f64; 2]>]) -> Estimate {
    // Seeds repeat the methods on a file, but draw no new game, so several files count once each.
    let repeats = if point.sources > 1 { design.seeds } else { 1 };
    let by_game = ranges.chunks(repeats).map(|game| game.iter().flatten().copied().collect::<Vec<_>>());
    let observations = by_game.filter(|ranges| !ranges.is_empty()).map(|ranges| Estimate::of(&ranges, 1).mean);
    Estimate::of(&observations.collect::<Vec<_>>(), 1)
}

/// An estimate at each point of an experiment's axis.
pub(crate) type Series = Vec<(f64, Estimate)>;

/// One experiment's rows: the layouts at each point of its axis.
pub(crate) struct Experiment<'a>(pub(super) Vec<(f64, Vec<Layout<'a>>)>);

impl<'a> Experiment<'a> {
    /// `axis` gives a point's place from any of its rows.
    pub(super) fn new((design, rows): (&'a Design, &'a [Row]), axis: impl Fn(&Row) -> f64) -> Self {
        Self(layouts(design, rows).into_iter().map(|layouts| (axis(&layouts[0].rows[0]), layouts)).collect())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_spans_every_case_that_the_ranges_allow() {
        assert_eq!(loss([20.0, 30.0], [40.0, 80.0]), [25.0, 75.0]);
        assert_eq!(loss([-20.0; 2], [40.0, 80.0]), [125.0, 150.0]);
        assert!(loss([1.0; 2], [0.0, 5.0]).iter().all(|end| end.is_nan()));
    }
}
