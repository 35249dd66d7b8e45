//! The figures of the reproduction.

use super::chart::{Chart, Curve, Figure, Scale, Stroke};
use super::palette::{BLACK, BLUE, GREEN, ORANGE, PINK, SKY, VERMILION};
use super::plot;
use crate::Result;
use crate::control::Control;
use crate::dynamics::{Run, Simulation, simulate};
use crate::experiment::{Measurements, SAMPLE_SIZES, log_linear};
use crate::game::{DORMANT, Game, congestion};
use crate::generate::{Recipe, generate};
use serde::Serialize;

const SHARE: &str = "Users with high demand (%)";
const USERS: &str = "Number of users";
const UPDATES: &str = "Number of updates";
const SATISFIED: &str = "Number of satisfied users";
const LOSS: &str = "Loss against the optimum (%)";

/// One user's data rate from one update on.
#[derive(Serialize)]
pub(super) struct Throughput {
    user: usize,
    demand: f64,
    update: usize,
    channel: u32,
    rate: f64,
}

/// One run of Algorithm 2 on one of the paper's games.
pub(super) struct Example {
    game: Game,
    run: Run,
    /// By user, then by update.
    pub throughputs: Vec<Throughput>,
}

impl Example {
    pub fn new(seed: u64) -> Result<Self> {
        let game = generate(&Recipe::default(), seed)?;
        let run =
            simulate(&game, &Simulation { trace: true, ..Simulation::default() }, &Control::default().with_seed(seed))?
                .remove(0);
        let mut profile = vec![DORMANT; game.users()];
        let mut throughputs = Vec::new();
        for (update, step) in run.trace.iter().enumerate() {
            step.change.into_iter().for_each(|change| profile[change.user - 1] = change.to);
            for ((user, congestion), radio) in
                congestion(&game, &profile)?.into_iter().enumerate().zip(game.radio().into_iter().cycle())
            {
                let rate = (profile[user] as usize)
                    .checked_sub(1)
                    .and_then(|channel| radio.throughput(user, channel, congestion as usize));
                throughputs.push(Throughput {
                    user: user + 1,
                    demand: radio.demands()[user],
                    update,
                    channel: profile[user],
                    rate: rate.unwrap_or(0.0),
                });
            }
        }
        throughputs.sort_by_key(|entry| entry.user);
        Ok(Self { game, run, throughputs })
    }

    /// The game at the end of the run, as SVG.
    pub fn map(&self) -> Result<String> {
        plot(&self.game, Some(&self.run.profile))
    }

    fn throughput_chart(&self) -> Chart {
        let Recipe { low_demand, high_demand, .. } = Recipe::default();
        let mut curves = Vec::new();
        for (demand, colour, label) in
            [(low_demand, SKY, "A low-demand user"), (high_demand, VERMILION, "A high-demand user")]
        {
            let users = self.throughputs.chunk_by(|a, b| a.user == b.user).filter(|rates| rates[0].demand == demand);
            for (place, rates) in users.enumerate() {
                let steps = rates.chunk_by(|a, b| a.rate == b.rate).flat_map(|held| {
                    [held[0].update, held[held.len() - 1].update + 1].map(|update| (update as f64, held[0].rate))
                });
                curves.push(Curve::new(if place == 0 { label } else { "" }, colour, Stroke::Thin, steps.collect()));
            }
        }
        curves.push(Curve::new(
            "The high demand",
            BLACK,
            Stroke::Dashed,
            vec![(0.0, high_demand), (self.run.updates as f64 + 1.0, high_demand)],
        ));
        Chart::new("Throughputs under Algorithm 2", [UPDATES, "Throughput (Mbps)"], curves)
    }
}

/// Each chart, by the name of its file.
pub(super) fn charts(example: &Example, measured: &Measurements<'_>) -> Vec<(&'static str, Figure)> {
    let charts = [
        ("losses", losses(measured)),
        ("yardsticks", yardsticks(measured)),
        ("satisfied", satisfied(measured)),
        ("choices", choices(measured)),
        ("wakes", wakes(measured)),
        ("convergence", convergence(measured, false)),
        ("convergence-bound", convergence(measured, true)),
        ("throughput", example.throughput_chart()),
        ("sizes", sizes(measured)),
    ];
    charts.map(|(name, chart)| (name, chart.into())).into()
}

fn level(label: &str, percent: f64) -> Curve {
    Curve::new(label, BLACK, Stroke::Dashed, vec![(0.0, percent), (100.0, percent)])
}

fn losses(measured: &Measurements<'_>) -> Chart {
    let curve = |label, colour, name: &str| Curve::of(label, colour, &measured.shares.losses(name, "optimum", 1));
    let curves = vec![
        curve("Worst equilibrium", PINK, "worst-nash"),
        curve("Worst of 20 runs", VERMILION, "random:worst"),
        curve("Mean run", ORANGE, "random"),
        curve("Best of 20 runs", BLUE, "random:best"),
        curve("Mean run, tightest choice", GREEN, "tightest"),
        curve("Log-linear, 1,000 wakes (ours)", SKY, &log_linear(1000)),
        level("The paper's 7% and 20%", 20.0),
        level("", 7.0),
    ];
    Chart::new("How far 50 users fall short of the optimum", [SHARE, LOSS], curves)
}

fn wakes(measured: &Measurements<'_>) -> Chart {
    let curve = |label, colour, name: &dyn Fn(u64) -> String| Curve::of(label, colour, &measured.losses_by_wakes(name));
    let curves = vec![
        curve("Algorithm 2", ORANGE, &|_| "random".into()).dashed(),
        curve("Algorithm 2, tightest choice", GREEN, &|_| "tightest".into()).dashed(),
        curve("Log-linear learning (ours)", SKY, &log_linear),
    ];
    let axes = ["Number of wakes a user, in log-linear learning", LOSS];
    Chart { scales: [Scale::Logarithmic, Scale::Linear], ..Chart::new("Loss against wakes", axes, curves) }
}

fn choices(measured: &Measurements<'_>) -> Chart {
    let curve = |label, colour, name| Curve::of(label, colour, &measured.choices.losses(name, "optimum", 1));
    let curves = vec![curve("Algorithm 2", ORANGE, "random"), curve("Algorithm 2, tightest choice", GREEN, "tightest")];
    Chart::new("The tightest choice as the users grow", [USERS, LOSS], curves)
}

fn yardsticks(measured: &Measurements<'_>) -> Chart {
    let sampled = SAMPLE_SIZES
        .into_iter()
        .zip([SKY, GREEN, ORANGE])
        .map(|(samples, colour)| (format!("plain-{samples}"), format!("{samples} samples"), colour));
    let mut curves = Vec::new();
    for (yardstick, label, colour) in sampled.chain([("optimum".into(), "optimum".into(), VERMILION)]).rev() {
        curves.push(Curve::of(
            format!("Worst of 20, against {label}"),
            colour,
            &measured.shares.losses("random:worst", &yardstick, 1),
        ));
        curves.push(
            Curve::of(
                format!("Best of 20, against {label}"),
                colour,
                &measured.shares.losses("random:best", &yardstick, 1),
            )
            .dashed(),
        );
    }
    curves.extend([level("The paper's 7% and 20%", 20.0), level("", 7.0)]);
    Chart::new("Loss against each yardstick", [SHARE, "Loss against the yardstick (%)"], curves)
}

fn satisfied(measured: &Measurements<'_>) -> Chart {
    let curve = |label, colour, name| Curve::of(label, colour, &measured.shares.means(name));
    let curves = vec![
        curve("Optimum", BLACK, "optimum"),
        curve("Cross-entropy, 500 samples", GREEN, "plain-500").dashed(),
        curve("Best of 20 runs", BLUE, "random:best"),
        curve("Worst of 20 runs", VERMILION, "random:worst"),
        curve("Worst equilibrium", PINK, "worst-nash"),
    ];
    Chart::new("The optimum and the equilibria", [SHARE, SATISFIED], curves)
}

fn sizes(measured: &Measurements<'_>) -> Chart {
    let curve = |label, colour, name| Curve::of(label, colour, &measured.sizes.means(name));
    let curves = vec![
        curve("Optimum", BLACK, "optimum"),
        curve("Algorithm 2", BLUE, "random:satisfied"),
        curve("Q-learning", ORANGE, "q-learning:satisfied"),
    ];
    Chart::new("Algorithm 2 and Q-learning", [USERS, SATISFIED], curves)
}

fn convergence(measured: &Measurements<'_>, with_bound: bool) -> Chart {
    let (means, line) = (measured.convergence.means("random:updates"), measured.convergence_line());
    let along = |height: &dyn Fn(f64) -> f64| means.iter().map(|(users, _)| (*users, height(*users))).collect();
    if !with_bound {
        let fit =
            Curve::new("Linear fit", VERMILION, Stroke::Dashed, along(&|users| line.slope * users + line.intercept));
        return Chart::new("Convergence", [USERS, UPDATES], vec![Curve::of("Algorithm 2", BLUE, &means), fit]);
    }
    let bound =
        Curve::new("The bound 4N + 3N\u{b2}", BLACK, Stroke::Dashed, along(&|users| 4.0 * users + 3.0 * users * users));
    let curves = vec![bound, Curve::of("Algorithm 2", BLUE, &means)];
    Chart {
        scales: [Scale::Linear, Scale::Logarithmic],
        ..Chart::new("Convergence and its bound", [USERS, UPDATES], curves)
    }
}
