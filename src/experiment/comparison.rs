//! Each method's mean loss against the yardstick, paired by game.

use super::design::GridPoint;
use super::series::{Layout, layouts, loss, over_games};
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

/// Point by point, every method; nothing without a yardstick. `rows` must be all the rows of `design`, in task order.
pub(crate) fn compare(design: &Design, rows: &[Row]) -> Vec<MeanLoss> {
    let Some(yardstick) = design.yardstick else { return Vec::new() };
    let at_point = |(point, layouts): (&GridPoint, Vec<Layout<'_>>)| -> Vec<MeanLoss> {
        (0..design.methods.len()).map(|method| mean_loss(design, point, &layouts, [method, yardstick])).collect()
    };
    design.points.iter().zip(layouts(design, rows)).flat_map(at_point).collect()
}

fn mean_loss(design: &Design, point: &GridPoint, layouts: &[Layout<'_>], [method, yardstick]: [usize; 2]) -> MeanLoss {
    let paired = |layout: &Layout<'_>| {
        // The yardstick loses only what it has left unproved.
        let found = [layout.rows[method].value.unwrap_or(f64::NAN); 2];
        let range = loss(if method == yardstick { found } else { layout.welfare(method) }, layout.welfare(yardstick));
        range.iter().all(|end| end.is_finite()).then_some(range)
    };
    let ranges: Vec<_> = layouts.iter().map(paired).collect();
    let Estimate { mean, interval } = over_games(design, point, &ranges);
    let [loss_percent, loss_at_bound, loss_low, loss_high] = [mean[0], mean[1], interval[0], interval[1]]
        .map(|percent| percent.is_finite().then(|| (percent * 1e9).round() / 1e9 + 0.0));
    let games = ranges.iter().flatten().count();
    let failed = layouts.iter().filter(|layout| layout.rows[method].value.is_none()).count();
    MeanLoss {
        point: design.coordinates(point),
        method: design.methods[method].name.clone(),
        loss_percent,
        loss_low,
        loss_high,
        loss_at_bound,
        games,
        unproved: ranges.iter().flatten().filter(|[low, high]| low != high).count(),
        failed,
        without_yardstick: layouts.len() - games - failed,
    }
}
