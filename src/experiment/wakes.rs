//! What log-linear learning recovers of the loss, and at what cost. The paper has no such experiment.

use super::claims::Measurements;
use super::series::{Layout, Series};
use super::statistics::Estimate;
use serde::Serialize;

/// The wakes of a user at which the reproduction measures.
pub(crate) const WAKES: [u64; 8] = [1, 3, 10, 30, 100, 300, 1000, 3000];

/// The name of the rows with this many wakes.
pub(crate) fn log_linear(wakes: u64) -> String {
    format!("log-linear-{wakes}")
}

/// A method's mean loss in percent on the crowded games, and its updates.
#[derive(Serialize)]
pub(crate) struct Cost {
    method: String,
    pub(super) loss_percent: f64,
    loss_low: f64,
    loss_high: f64,
    updates: f64,
}

/// Whether it is proved that not all users can be satisfied.
fn is_crowded(layout: &Layout<'_>) -> bool {
    layout.rows[0].users.is_some_and(|users| layout.read("optimum")[1] < users as f64)
}

impl Measurements<'_> {
    /// The mean over the crowded games. Those of one seed share their positions, so they count as one observation.
    fn when_crowded(&self, measure: impl Fn(&Layout<'_>) -> [f64; 2]) -> Estimate {
        let points = &self.shares.0;
        let of_seed = |seed: usize| {
            let games = points.iter().map(|(_, layouts)| &layouts[seed]).filter(|layout| is_crowded(layout));
            let ranges: Vec<_> = games.map(&measure).collect();
            (!ranges.is_empty()).then(|| Estimate::of(&ranges, 1).mean)
        };
        Estimate::of(&(0..points[0].1.len()).filter_map(of_seed).collect::<Vec<_>>(), 1)
    }

    pub fn crowded_games(&self) -> usize {
        self.shares.0.iter().flat_map(|(_, layouts)| layouts).filter(|layout| is_crowded(layout)).count()
    }

    /// At each of [`WAKES`], the loss on the crowded games of the method that `name` gives for it.
    pub fn losses_by_wakes(&self, name: impl Fn(u64) -> String) -> Series {
        let loss = |name: String| self.when_crowded(|layout| layout.loss(&name, "optimum"));
        WAKES.iter().map(|&wakes| (wakes as f64, loss(name(wakes)))).collect()
    }

    pub(super) fn cost(&self, method: &str) -> Cost {
        let Estimate { mean, interval } = self.when_crowded(|layout| layout.loss(method, "optimum"));
        let updates = self.when_crowded(|layout| layout.read(&format!("{method}:updates"))).mean[0];
        let [loss_percent, loss_low, loss_high, updates] =
            [mean[0], interval[0], interval[1], updates].map(|figure| (figure * 1e3).round() / 1e3);
        Cost { method: method.into(), loss_percent, loss_low, loss_high, updates }
    }

    pub fn cost_table(&self) -> Vec<Cost> {
        ["random", "tightest"]
            .map(String::from)
            .iter()
            .chain(&WAKES.map(log_linear))
            .map(|name| self.cost(name))
            .collect()
    }

    pub(super) fn log_linear_finding(&self) -> String {
        let [long, short, selfish] = [log_linear(1000), log_linear(100), "random".into()].map(|name| self.cost(&name));
        format!(
            "Log-linear learning is our addition. On the {} games in which not all can be satisfied, it loses {:.1}% after \
             1,000 wakes a user and {:.1}% after 100, where Algorithm 2 loses {:.1}%. The longer run costs {:.0} updates \
             against {:.0}, and needs messages between neighbours and users who cooperate.",
            self.crowded_games(),
            long.loss_percent,
            short.loss_percent,
            selfish.loss_percent,
            long.updates,
            selfish.updates,
        )
    }
}
