//! The gain of Algorithm 2 over Q-learning, across the parameters that the paper leaves open.

use super::claims::{Claim, Finding, Measurements, at_most, judge_peak};
use super::series::{Experiment, Series};
use crate::dynamics::Learning;
use serde::Serialize;

const TEMPERATURES: [f64; 8] = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5];
const STEPS: [f64; 7] = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0];
const CLAIMED_PERCENT: f64 = 32.0;

/// The name of its rows, the temperature and the step of each learner in the grid. The tuned one has no name
/// here, since the experiment on sizes measures it already.
pub(crate) fn learners() -> impl Iterator<Item = (Option<String>, f64, f64)> {
    let name = |temperature, step| {
        let learning = Learning { temperature, step, ..Learning::default() };
        (learning != Learning::default()).then(|| format!("q-{temperature}-{step}"))
    };
    let row = move |temperature| STEPS.map(|step| (name(temperature, step), temperature, step));
    TEMPERATURES.into_iter().flat_map(row)
}

/// The gain over one learner in percent, at the number of users where it is largest.
#[derive(Serialize)]
pub(crate) struct Gain {
    pub temperature: f64,
    pub step: f64,
    pub gain: f64,
    interval_low: f64,
    interval_high: f64,
    at: String,
    /// On the claim, had the paper used this learner.
    pub verdict: Finding,
}

fn gains(experiment: &Experiment<'_>, learner: &str) -> Series {
    let column = format!("{learner}:satisfied");
    experiment.series(experiment.0.len(), |layout| {
        [100.0 * (layout.read("random:satisfied")[0] / layout.read(&column)[0] - 1.0); 2]
    })
}

fn judge(against: &str, gains: &Series) -> Claim {
    judge_peak("Gain of Algorithm 2 in satisfied users", "up to 32%", against, gains, " users", |[low, high]| {
        at_most([-high, -low], -CLAIMED_PERCENT)
    })
}

/// The verdict that all learners share, if there is one.
fn common_verdict(claims: &[Claim]) -> Finding {
    let first = claims[0].verdict;
    if claims.iter().all(|claim| claim.verdict == first) { first } else { Finding::DependsOnParameters }
}

impl Measurements<'_> {
    fn tuned_gains(&self) -> Series {
        gains(&self.sizes, "q-learning")
    }

    fn judge_learners(&self) -> impl Iterator<Item = (f64, f64, Claim)> {
        learners().map(|(name, temperature, step)| {
            let gains = name.map_or_else(|| self.tuned_gains(), |name| gains(&self.learning, &name));
            (temperature, step, judge(&format!("temperature {temperature}, step {step}"), &gains))
        })
    }

    /// The whole grid, temperature by temperature.
    pub fn gain_table(&self) -> Vec<Gain> {
        let gain = |(temperature, step, claim): (f64, f64, Claim)| {
            let Claim { measured: gain, interval_low, interval_high, at, verdict, .. } = claim;
            Gain { temperature, step, gain, interval_low, interval_high, at, verdict }
        };
        self.judge_learners().map(gain).collect()
    }

    /// The gain over the tuned learner, and over the middle and the poorest of the grid.
    pub(super) fn learning_claims(&self) -> [Claim; 3] {
        let mut grid: Vec<Claim> = self.judge_learners().map(|(.., claim)| claim).collect();
        grid.sort_by(|a, b| a.measured.total_cmp(&b.measured));
        let verdict = common_verdict(&grid);
        let ranked = |rank: &str, claim: &Claim| Claim {
            against: format!("the {rank} pair: {}", claim.against),
            ..claim.clone()
        };
        let tuned = judge("Q-learning after Li (2010), tuned", &self.tuned_gains());
        [tuned, ranked("median", &grid[grid.len() / 2]), ranked("poorest", &grid[grid.len() - 1])]
            .map(|claim| Claim { verdict, ..claim })
    }
}

#[cfg(test)]
mod tests {
    use super::super::statistics::Estimate;
    use super::*;

    #[test]
    fn the_verdict_is_firm_only_where_all_learners_agree() {
        let verdict = |gains: [f64; 2]| {
            common_verdict(&gains.map(|gain| judge("", &vec![(50.0, Estimate::of(&[[gain; 2]; 2], 1))])))
        };
        assert_eq!(verdict([1.0, 20.0]), Finding::Contradicted);
        assert_eq!(verdict([1.0, 35.0]), Finding::DependsOnParameters);
        assert_eq!(verdict([33.0, 35.0]), Finding::Supported);
    }
}
