//! The paper's numerical claims, judged from measured rows.

use super::series::{Experiment, Series};
use super::statistics::{Estimate, Line};
use super::{Design, Row};
use serde::Serialize;

/// The sample sizes of plain cross-entropy that stand in for the paper's unknown benchmark.
pub(crate) const SAMPLE_SIZES: [usize; 3] = [100, 500, 2500];
/// The largest losses that the paper reports for the best and the worst of 20 runs.
pub(super) const BEST_RUN_PERCENT: f64 = 7.0;
pub(super) const WORST_RUN_PERCENT: f64 = 20.0;
/// Growth counts as linear up to this exponent.
const LINEAR_EXPONENT: f64 = 1.1;

crate::named::named_enum! {
    /// What the confidence interval says of a claim.
    Finding, "finding" {
        /// The whole interval agrees with the claim
        Supported = "supported",
        /// The interval includes the claimed figure
        Compatible = "compatible",
        /// The whole interval disagrees with the claim
        Contradicted = "contradicted",
        /// The verdict changes with parameters that the paper does not give
        DependsOnParameters = "depends-on-parameters",
    }
}

/// One of the paper's claims beside one way of measuring it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// What is measured.
    pub claim: &'static str,
    /// The paper's figure.
    pub paper: &'static str,
    /// The yardstick.
    pub against: String,
    /// The measured figure, with unproved optima at their best known values.
    pub measured: f64,
    /// The same with unproved optima at their bounds.
    pub measured_high: f64,
    /// The low end of the 95% confidence interval.
    pub interval_low: f64,
    /// Its high end.
    pub interval_high: f64,
    /// The unit of the four figures.
    pub unit: &'static str,
    /// Where on the experiment's axis the figure was largest.
    pub at: String,
    /// The verdict.
    pub verdict: Finding,
    /// For a loss, the share of the layouts at that point on which the claim holds, from 0 to 1.
    pub share_holding: Option<f64>,
    /// The share of the layouts on which it holds at every point of the axis.
    pub share_holding_throughout: Option<f64>,
}

impl Claim {
    /// The measured figure for a person: a range where it rests on unproved optima.
    pub fn figure(&self) -> String {
        self.range(self.measured, self.measured_high)
    }

    /// The confidence interval for a person.
    pub fn interval(&self) -> String {
        self.range(self.interval_low, self.interval_high)
    }

    /// The two shares of layouts for a person; empty unless the claim is about a loss.
    pub fn shares(&self) -> [String; 2] {
        [self.share_holding, self.share_holding_throughout]
            .map(|share| share.map_or_else(String::new, |share| format!("{:.0}%", 100.0 * share)))
    }

    fn range(&self, low: f64, high: f64) -> String {
        let [low, high] =
            [low, high].map(|end| format!("{end:.*}{}", if self.unit.is_empty() { 2 } else { 1 }, self.unit));
        if low == high { low } else { format!("{low} to {high}") }
    }
}

/// A mean loss in percent; a range where it rests on unproved values.
#[derive(Serialize)]
pub(crate) struct Loss {
    method: &'static str,
    against: String,
    high_percent: f64,
    loss_low: f64,
    loss_high: f64,
    interval_low: f64,
    interval_high: f64,
    /// The share of the layouts within the paper's limit for this method, if it gives one.
    share_holding: Option<f64>,
}

/// The rows of the paper's three experiments, of the grid of learners, and of both choices by size.
pub(crate) struct Measurements<'a> {
    pub shares: Experiment<'a>,
    pub sizes: Experiment<'a>,
    pub learning: Experiment<'a>,
    pub convergence: Experiment<'a>,
    pub choices: Experiment<'a>,
}

impl<'a> Measurements<'a> {
    pub fn new([shares, sizes, learning, convergence, choices]: [(&'a Design, &'a [Row]); 5]) -> Self {
        let share = |row: &Row| {
            row.parameters
                .get("high_share")
                .and_then(|share| share.parse::<f64>().ok())
                .map_or(0.0, |share| (100.0 * share).round())
        };
        let users = |row: &Row| row.users.unwrap_or(0) as f64;
        Self {
            shares: Experiment::new(shares, share),
            sizes: Experiment::new(sizes, users),
            learning: Experiment::new(learning, users),
            convergence: Experiment::new(convergence, users),
            choices: Experiment::new(choices, users),
        }
    }

    /// The line through the mean updates.
    pub fn convergence_line(&self) -> Line {
        Line::fit(
            &self
                .convergence
                .means("random:updates")
                .iter()
                .map(|(users, estimate)| [*users, estimate.mean[0]])
                .collect::<Vec<_>>(),
        )
    }

    pub fn claims(&self) -> Vec<Claim> {
        let ceilings = [
            (
                "Loss of the best of 20 runs",
                "at most 7%",
                BEST_RUN_PERCENT,
                &self.shares,
                "random:best",
                "% high demand",
            ),
            (
                "Loss of the worst of 20 runs",
                "at most 20%",
                WORST_RUN_PERCENT,
                &self.shares,
                "random:worst",
                "% high demand",
            ),
            ("Loss of the mean run, 50 to 60 users", "at most 10%", 10.0, &self.sizes, "random", " users"),
        ];
        let mut claims = Vec::new();
        for (claim, paper, ceiling, experiment, name, axis) in ceilings {
            for (yardstick, against) in &yardsticks() {
                let losses = experiment.losses(name, yardstick, experiment.0.len());
                let claim = judge_peak(claim, paper, against, &losses, axis, |interval| at_most(interval, ceiling));
                claims.push(with_shares(claim, &losses, &experiment.losses_within(name, yardstick, ceiling)));
            }
        }
        claims.extend(self.learning_claims());
        claims.push(self.growth());
        claims
    }

    /// What the paper does not measure, in words.
    pub fn findings(&self) -> Vec<String> {
        let peak = |name: &str| {
            judge_peak("", "", "", &self.shares.losses(name, "optimum", 1), "% high demand", |_| Finding::Compatible)
        };
        let (worst, random, tightest) = (peak("worst-nash"), peak("random"), peak("tightest"));
        let shortfalls = SAMPLE_SIZES
            .map(|samples| format!("{} with {samples} samples", peak(&format!("plain-{samples}")).figure()));
        vec![
            format!("The true worst equilibrium loses up to {}, at {}.", worst.figure(), worst.at),
            format!(
                "At its worst share of high demand, the mean run loses {}, and with the tightest choice {}.",
                random.figure(),
                tightest.figure()
            ),
            format!("Plain cross-entropy itself falls short of the optimum by up to {}.", shortfalls.join(", ")),
            self.log_linear_finding(),
        ]
    }

    /// The loss of every method against every yardstick, by share of high demand.
    pub fn loss_table(&self) -> Vec<Loss> {
        let mut table = Vec::new();
        for (against, _) in yardsticks() {
            let ceilings = [Some(BEST_RUN_PERCENT), None, Some(WORST_RUN_PERCENT), None, None];
            for (method, ceiling) in
                ["random:best", "random", "random:worst", "tightest", "worst-nash"].into_iter().zip(ceilings)
            {
                let within = ceiling.map(|ceiling| self.shares.losses_within(method, &against, ceiling));
                table.extend(self.shares.losses(method, &against, 1).into_iter().enumerate().map(
                    |(point, (high_percent, Estimate { mean, interval }))| {
                        let [loss_low, loss_high, interval_low, interval_high] =
                            [mean[0], mean[1], interval[0], interval[1]].map(|percent| (percent * 1e3).round() / 1e3);
                        Loss {
                            method,
                            against: against.clone(),
                            high_percent,
                            loss_low,
                            loss_high,
                            interval_low,
                            interval_high,
                            share_holding: within.as_ref().map(|within| share_of(&within[point])),
                        }
                    },
                ));
            }
        }
        table
    }

    /// Fits updates = a * users^b to each seed's layouts, and judges the mean exponent b.
    fn growth(&self) -> Claim {
        let points = &self.convergence.0;
        let exponent = |seed: usize| {
            let logarithms: Vec<_> = points
                .iter()
                .map(|(users, layouts)| [users.ln(), layouts[seed].read("random:updates")[0].ln()])
                .collect();
            [Line::fit(&logarithms).slope; 2]
        };
        let estimate = Estimate::of(&(0..points[0].1.len()).map(exponent).collect::<Vec<_>>(), 1);
        let against = format!("an exponent of {LINEAR_EXPONENT}");
        let claim = judge_peak(
            "Exponent of the growth of updates with users",
            "linear",
            &against,
            &vec![(0.0, estimate)],
            "",
            |interval| at_most(interval, LINEAR_EXPONENT),
        );
        Claim { unit: "", at: format!("{} to {} users", points[0].0, points[points.len() - 1].0), ..claim }
    }
}

/// The methods that losses are measured against, and their descriptions.
fn yardsticks() -> Vec<(String, String)> {
    let sampled =
        SAMPLE_SIZES.map(|samples| (format!("plain-{samples}"), format!("plain cross-entropy, {samples} samples")));
    sampled.into_iter().chain([("optimum".into(), "the optimum".into())]).collect()
}

fn share_of(layouts: &[bool]) -> f64 {
    layouts.iter().filter(|&&holds| holds).count() as f64 / layouts.len() as f64
}

/// `holds` has a row for each point of `losses`, with the same layouts in each.
fn with_shares(claim: Claim, losses: &Series, holds: &[Vec<bool>]) -> Claim {
    let peak = losses.iter().position(|(_, estimate)| estimate.mean[0] == claim.measured);
    let throughout: Vec<_> = (0..holds[0].len()).map(|layout| holds.iter().all(|point| point[layout])).collect();
    Claim {
        share_holding: peak.map(|peak| share_of(&holds[peak])),
        share_holding_throughout: Some(share_of(&throughout)),
        ..claim
    }
}

pub(super) fn at_most([low, high]: [f64; 2], ceiling: f64) -> Finding {
    match (low > ceiling, high <= ceiling) {
        (true, _) => Finding::Contradicted,
        (_, true) => Finding::Supported,
        _ => Finding::Compatible,
    }
}

/// Judges the largest mean of `series`. The intervals hold together, so the largest of their ends
/// enclose it, wherever it truly lies.
pub(super) fn judge_peak(
    claim: &'static str,
    paper: &'static str,
    against: &str,
    series: &Series,
    axis: &str,
    verdict: impl Fn([f64; 2]) -> Finding,
) -> Claim {
    let largest = |figure: &dyn Fn(&Estimate) -> f64| {
        series.iter().map(|(_, estimate)| figure(estimate)).fold(f64::MIN, f64::max)
    };
    let [measured, measured_high] = [0, 1].map(|end| largest(&|estimate| estimate.mean[end]));
    let interval = [0, 1].map(|end| largest(&|estimate| estimate.interval[end]));
    let at = series
        .iter()
        .find(|(_, estimate)| estimate.mean[0] == measured)
        .map_or_else(String::new, |(place, _)| format!("{place}{axis}"));
    Claim {
        claim,
        paper,
        against: against.into(),
        measured,
        measured_high,
        interval_low: interval[0],
        interval_high: interval[1],
        unit: "%",
        at,
        verdict: verdict(interval),
        share_holding: None,
        share_holding_throughout: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn design(users: &str, seeds: usize) -> Design {
        let methods = r#"[{ name = "optimum", method = "auto" }, { name = "random", method = "best-response" }]"#;
        let spec = format!("yardstick = 'optimum'\nseeds = {seeds}\nmethods = {methods}\ngenerate.users = {users}");
        Design::of(&crate::formats::parse_spec(&spec, "".as_ref()).unwrap()).unwrap()
    }

    fn verdict_on(losses: [f64; 3], optimum_bound: i64) -> (Finding, [f64; 2]) {
        let row = |seed: usize, method: &str, value, bound| Row {
            seed: seed as u64,
            method: method.into(),
            value: Some(value),
            bound,
            ..Row::default()
        };
        let rows: Vec<Row> = (0..3)
            .flat_map(|seed| {
                [row(seed, "optimum", 100.0, Some(optimum_bound)), row(seed, "random", 100.0 - losses[seed], None)]
            })
            .collect();
        let claim = judge_peak(
            "",
            "",
            "",
            &Experiment::new((&design("1", 3), &rows), |_| 0.0).losses("random", "optimum", 1),
            "",
            |interval| at_most(interval, 7.0),
        );
        (claim.verdict, [claim.measured, claim.measured_high].map(f64::round))
    }

    #[test]
    fn verdicts_follow_the_data() {
        assert_eq!(verdict_on([2.0, 2.5, 3.0], 100).0, Finding::Supported);
        assert_eq!(verdict_on([2.0, 7.0, 9.0], 100).0, Finding::Compatible);
        assert_eq!(verdict_on([19.0, 20.0, 21.0], 100), (Finding::Contradicted, [20.0; 2]));
    }

    #[test]
    fn layouts_are_counted_at_the_peak_and_throughout() {
        let mut rows = Vec::new();
        for (users, values) in [(1, [90.0, 99.0, 99.0, 99.0]), (2, [93.0, 93.0, 92.0, 80.0])] {
            for (seed, value) in (0..).zip(values) {
                let row = |method: &str, value| Row {
                    users: Some(users),
                    seed,
                    method: method.into(),
                    value,
                    ..Row::default()
                };
                rows.extend([row("optimum", Some(100.0)), row("random", Some(value))]);
            }
        }
        let design = design("[1, 2]", 4);
        let experiment = Experiment::new((&design, &rows), |row| row.users.unwrap() as f64);
        let losses = experiment.losses("random", "optimum", 1);
        let claim = judge_peak("", "", "", &losses, "", |_| Finding::Compatible);
        assert_eq!(
            with_shares(claim, &losses, &experiment.losses_within("random", "optimum", 7.0)).shares(),
            ["50%", "25%"]
        );
    }

    #[test]
    fn an_unproved_optimum_is_carried_as_a_range() {
        assert_eq!(verdict_on([2.0, 2.0, 2.0], 140), (Finding::Compatible, [2.0, 30.0]));
    }
}
