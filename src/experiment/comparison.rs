//! Each method's mean loss against the yardstick, paired by game.

use super::design::GridPoint;
use super::series::{Layout, layouts, loss};
use super::statistics::Estimate;
use super::{Design, Row};
use serde::Serialize;
use std::collections::BTreeMap;

/// One method at one point of a study's grid. Losses are in percent of the yardstick, and negative
/// where the method is ahead.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeanLoss {
    /// The point's value on each axis that it has, as in the table of results.
    pub point: BTreeMap<String, String>,
    /// The method's name, with the settings that tell it from others of that name.
    pub method: String,
    /// The mean of the games' losses, with unproved values at their most favourable; `None` without games.
    pub loss_percent: Option<f64>,
    /// The low end of its 95% confidence interval; `None` with fewer than two games.
    pub loss_low: Option<f64>,
    /// The high end, with unproved values at their least favourable.
    pub loss_high: Option<f64>,
    /// The mean with unproved values at their least favourable.
    pub loss_at_bound: Option<f64>,
    /// The pairs of a game and a seed that enter the mean.
    pub games: usize,
    /// Those of them that enter as a range.
    pub unproved: usize,
    /// The pairs left out because this method's task failed.
    pub failed: usize,
    /// The others left out, because the yardstick failed or its welfare is not surely positive.
    pub without_yardstick: usize,
}

impl MeanLoss {
    pub(crate) fn estimate(&self) -> Estimate {
        let ends = |ends: [Option<f64>; 2]| ends.map(|end| end.unwrap_or(f64::NAN));
        Estimate {
            mean: ends([self.loss_percent, self.loss_at_bound]),
            interval: ends([self.loss_low, self.loss_high]),
        }
    }
}

/// Point by point, every method. `rows` must be all the rows of `design`, in task order.
pub(crate) fn compare(design: &Design, rows: &[Row]) -> Vec<MeanLoss> {
    let at_point = |(point, layouts): (&GridPoint, Vec<Layout<'_>>)| -> Vec<MeanLoss> {
        (0..design.methods.len()).map(|method| mean_loss(design, point, &layouts, method)).collect()
    };
    design.points.iter().zip(layouts(design, rows)).flat_map(at_point).collect()
}

fn mean_loss(design: &Design, point: &GridPoint, layouts: &[Layout<'_>], method: usize) -> MeanLoss {
    let paired = |layout: &Layout<'_>| {
        let yardstick = layout.welfare(design.yardstick);
        // The yardstick loses only what it has left unproved.
        let found = [layout.rows[method].value.unwrap_or(f64::NAN); 2];
        let range = loss(if method == design.yardstick { found } else { layout.welfare(method) }, yardstick);
        range.iter().all(|end| end.is_finite()).then_some(range)
    };
    // Seeds repeat the methods on a file, but draw no new game, so several files count once each.
    let repeats = if point.sources > 1 { design.seeds } else { 1 };
    let by_game: Vec<Vec<[f64; 2]>> =
        layouts.chunks(repeats).map(|game| game.iter().filter_map(paired).collect()).collect();
    let observations: Vec<_> =
        by_game.iter().filter(|ranges| !ranges.is_empty()).map(|ranges| Estimate::of(ranges, 1).mean).collect();
    let Estimate { mean, interval } = Estimate::of(&observations, 1);
    let [loss_percent, loss_at_bound, loss_low, loss_high] = [mean[0], mean[1], interval[0], interval[1]]
        .map(|percent| percent.is_finite().then(|| (percent * 1e9).round() / 1e9 + 0.0));
    let games = by_game.iter().flatten().count();
    let failed = layouts.iter().filter(|layout| layout.rows[method].value.is_none()).count();
    let values = design.axes.iter().cloned().zip(point.values.iter().cloned());
    MeanLoss {
        point: values.filter(|(_, value)| !value.is_empty()).collect(),
        method: design.methods[method].name.clone(),
        loss_percent,
        loss_low,
        loss_high,
        loss_at_bound,
        games,
        unproved: by_game.iter().flatten().filter(|[low, high]| low != high).count(),
        failed,
        without_yardstick: layouts.len() - games - failed,
    }
}
