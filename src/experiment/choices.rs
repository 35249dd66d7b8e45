//! What the tightest choice recovers of Algorithm 2's loss, as the users grow. The paper has no such experiment.

use super::claims::Measurements;
use super::series::Layout;
use super::statistics::Estimate;
use serde::Serialize;

/// The mean losses of both choices at one size, in percent.
#[derive(Serialize)]
pub(crate) struct Recovery {
    pub users: usize,
    pub random_loss: f64,
    pub tightest_loss: f64,
    /// The part of the first loss that the tightest choice avoids; `None` if there is no loss.
    pub recovered_percent: Option<f64>,
    /// The further users that it satisfies.
    pub gained_users: f64,
    pub unproved_optima: usize,
}

pub(super) fn recovered_percent(random_loss: f64, tightest_loss: f64) -> Option<f64> {
    (random_loss > 0.0).then(|| 100.0 * (1.0 - tightest_loss / random_loss))
}

impl Measurements<'_> {
    pub fn recovery_table(&self) -> Vec<Recovery> {
        let at_size = |(users, layouts): &(f64, Vec<Layout<'_>>)| {
            let mean = |figure: &dyn Fn(&Layout<'_>) -> [f64; 2]| {
                Estimate::of(&layouts.iter().map(figure).collect::<Vec<_>>(), 1).mean[0]
            };
            let [random_loss, tightest_loss] =
                ["random", "tightest"].map(|name| mean(&|own| own.loss(name, "optimum")));
            let rounded = |figure: f64| (figure * 1e3).round() / 1e3;
            Recovery {
                users: *users as usize,
                random_loss: rounded(random_loss),
                tightest_loss: rounded(tightest_loss),
                recovered_percent: recovered_percent(random_loss, tightest_loss).map(rounded),
                gained_users: rounded(mean(&|own| own.read("tightest")) - mean(&|own| own.read("random"))),
                unproved_optima: layouts
                    .iter()
                    .map(|own| own.read("optimum"))
                    .filter(|[low, high]| low != high)
                    .count(),
            }
        };
        self.choices.0.iter().map(at_size).collect()
    }

    /// In words, on the same games as the table of costs.
    pub(super) fn tightest_finding(&self) -> String {
        let [random, tightest] = ["random", "tightest"].map(|name| self.cost(name).loss_percent);
        let recovered = recovered_percent(random, tightest)
            .filter(|&percent| percent > 0.0)
            .map_or_else(String::new, |percent| format!(", which recovers {percent:.0}% of the loss"));
        format!(
            "Over all games in which not all users can be satisfied, the mean run loses {random:.1}%, and {tightest:.1}% \
             if each user takes the tightest channel that satisfies it{recovered}."
        )
    }
}
