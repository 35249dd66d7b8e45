//! One task of a study, and the row that records it.

use super::measures::{JAIN_INDEX, Measure};
use super::runs::{jain_index, served};
use super::spec::{Approach, Function, Job, Numbers, Parameters, Source, Spec};
use crate::control::Budget;
use crate::dynamics::{Run, simulate};
use crate::game::limits::PROFILE_ENTRIES;
use crate::game::{Game, Strategy, Verdict, check};
use crate::gap::Sampled;
use crate::generate::generate;
use crate::random::{derive_seed, fingerprint};
use crate::solve::solve;
use crate::{Error, Result, workers};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The time limit of a solver whose task sets no limit.
const DEFAULT_SECONDS: f64 = 10.0;

/// The result of one task. For dynamics and functions, `value`, `satisfied` and `updates` are means over the runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The task's place in the grid, from 1.
    pub task: usize,
    /// The game's file, or `generated`.
    pub game: String,
    /// The number of users.
    pub users: Option<usize>,
    /// The number of channels.
    pub channels: Option<usize>,
    /// The number of edges.
    pub edges: Option<u64>,
    /// The method's name in the spec.
    pub method: String,
    /// A solver's objective.
    pub objective: String,
    /// The spec's seed, with which a generated game is drawn.
    pub seed: u64,
    /// The seed of the method, which follows from the game, the method and `seed`.
    pub method_seed: u64,
    /// `optimal`, `feasible`, `equilibrium`, `no-equilibrium` or `failed`.
    pub status: String,
    /// The welfare.
    pub value: Option<f64>,
    /// A solver's proved bound.
    pub bound: Option<i64>,
    /// The highest welfare of the runs.
    pub best: Option<i64>,
    /// The lowest welfare of the runs.
    pub worst: Option<i64>,
    /// The number of satisfied users.
    pub satisfied: Option<f64>,
    /// The updates of a run.
    pub updates: Option<f64>,
    /// The wall-clock time of the method.
    pub seconds: f64,
    /// Why the task failed.
    pub error: String,
    /// The version of this crate.
    pub version: String,
    /// The fingerprint of the spec.
    pub sweep: String,
    /// The parameters of the generator and the method that the spec gives.
    #[serde(skip)]
    pub parameters: Parameters,
    /// The last columns of the table: `jain_index`, and the means of the numbers that a function returned.
    #[serde(skip)]
    pub numbers: Numbers,
}

impl Row {
    /// Whether the task failed.
    pub fn failed(&self) -> bool {
        self.status == "failed"
    }

    /// The cells that every table has, by column.
    pub(crate) fn cells(&self) -> serde_json::Map<String, serde_json::Value> {
        serde_json::json!(self).as_object().cloned().unwrap_or_default()
    }

    pub(crate) fn columns() -> Vec<String> {
        Self::default().cells().into_iter().map(|cell| cell.0).collect()
    }
}

/// Runs task `index`, counted from 0. A failure becomes a row too. `sweep` and `parameters` are the spec's fingerprint
/// and the names of its parameters.
pub(super) fn run(spec: &Spec, sweep: &str, parameters: &[String], index: usize, budget: &Budget) -> Row {
    let (methods, seeds) = (spec.approaches.len(), spec.seeds.len());
    let (point, seed, approach) =
        (&spec.points[index / methods / seeds], spec.seeds[index / methods % seeds], &spec.approaches[index % methods]);
    let identity = serde_json::json!([point.identity, approach.method, approach.parameters(), seed]);
    let mut row = Row {
        task: index + 1,
        game: if let Source::File { name, .. } = &point.source { name.clone() } else { "generated".into() },
        method: approach.label().into(),
        seed,
        // Small enough for a spreadsheet to keep every digit.
        method_seed: fingerprint(identity.to_string().as_bytes()) >> 16,
        version: env!("CARGO_PKG_VERSION").into(),
        sweep: sweep.into(),
        parameters: point.parameters.clone().into_iter().chain(approach.parameters()).collect(),
        ..Row::default()
    };
    if let Err(error) = workers::contain(|| measure(parameters, &point.source, approach, budget, &mut row)) {
        (row.status, row.error, row.value) = ("failed".into(), error.to_string(), None);
    }
    row
}

fn measure(parameters: &[String], source: &Source, approach: &Approach, budget: &Budget, row: &mut Row) -> Result<()> {
    let game = match source {
        Source::Generated(recipe) => {
            (row.users, row.channels) = (Some(recipe.users), recipe.channels);
            Arc::new(generate(recipe, row.seed)?)
        }
        Source::File { game, .. } => game.clone().map_err(|cause| Error::invalid("game", cause))?,
    };
    (row.users, row.channels, row.edges) = (Some(game.users()), Some(game.channels()), Some(game.graph().edge_count()));
    let job = approach.job()?;
    let usual = (approach.iterations.is_none() && matches!(job, Job::Solve(_))).then_some(DEFAULT_SECONDS);
    let own_limit = approach.time_limit.or(usual).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let mut control = budget.to_control().with_seed(row.method_seed);
    control.iterations = approach.iterations;
    // A task that the sweep's own limit would cut short is dropped, so it must see that limit pass.
    control.time_limit = own_limit.into_iter().chain(control.time_limit.map(|left| left.mul_f64(1.05))).min();
    let started = Instant::now();
    let mut stop_clock = || row.seconds = (started.elapsed().as_secs_f64() * 1e6).round() / 1e6;
    let runs = match job {
        Job::Solve(request) => {
            row.objective = request.objective.to_string();
            let answer = solve(&game, &request, &control)?;
            stop_clock();
            (row.status, row.value, row.bound) =
                (answer.status.to_string(), Some(answer.value as f64), Some(answer.bound));
            vec![recount(&game, answer.profile)?]
        }
        Job::Simulate(simulation) => {
            let runs = simulate(&game, &simulation, &control)?;
            stop_clock();
            record_runs(&runs, row);
            row.updates = Some(runs.iter().map(|run| run.updates).sum::<u64>() as f64 / runs.len() as f64);
            runs
        }
        Job::Call { runs } => {
            let (runs, numbers) = call(approach, &game, runs, &control.start())?;
            stop_clock();
            row.numbers = mean_numbers(parameters, numbers).map_err(|error| error.within(approach.label()))?;
            row.updates = row.numbers.remove(Measure::Updates.name());
            record_runs(&runs, row);
            runs
        }
    };
    row.satisfied = Some(runs.iter().map(|run| run.satisfied).sum::<usize>() as f64 / runs.len() as f64);
    row.numbers.extend(jain_index(&served(&game, &runs)?).map(|index| (JAIN_INDEX.into(), index)));
    Ok(())
}

fn recount(game: &Game, profile: Vec<Strategy>) -> Result<Run> {
    let Verdict { welfare, satisfied, is_nash, .. } = check(game, &profile)?;
    Ok(Run { value: welfare, satisfied, updates: 0, is_nash, profile, trace: Vec::new() })
}

/// Runs of the caller's function. A time limit cannot stop one, but keeps further ones from starting.
fn call(approach: &Approach, game: &Arc<Game>, runs: usize, budget: &Budget) -> Result<(Vec<Run>, Vec<Numbers>)> {
    let Function(function) =
        approach.function.as_ref().ok_or_else(|| Error::Internal("a function is missing".into()))?;
    let run = |index: usize| {
        PROFILE_ENTRIES.admit(index as u128 * game.users() as u128)?;
        let (profile, numbers) = function(game, derive_seed(budget.seed, &[index as u64]))
            .map_err(|cause| Error::invalid(approach.label(), cause))?;
        Ok((recount(game, profile).map_err(|error| error.within(approach.label()))?, numbers))
    };
    (0..runs).take_while(|&index| index == 0 || !budget.expired()).map(run).collect()
}

/// The mean of each number over the runs that returned it. Its name must be fit to head a column of its own.
fn mean_numbers(parameters: &[String], runs: Vec<Numbers>) -> Result<Numbers> {
    let mut gathered: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    runs.into_iter().flatten().for_each(|(name, number)| gathered.entry(name).or_default().push(number));
    let mean = |(name, numbers): (String, Vec<f64>)| {
        let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
        let is_taken = Measure::own(&name).is_some() || Row::columns().contains(&name) || parameters.contains(&name);
        let cause = if is_taken && name != Measure::Updates.name() {
            "the sweep fills this column itself; choose another name".into()
        } else if name.trim().is_empty() || name.contains(char::is_control) {
            "a name must be one line of text".into()
        } else if !mean.is_finite() {
            format!("must be finite, not {mean}")
        } else {
            return Ok((name, mean));
        };
        Err(Error::invalid(format_args!("number `{name}`"), cause))
    };
    gathered.into_iter().map(mean).collect()
}

fn record_runs(runs: &[Run], row: &mut Row) {
    let sampled = Sampled::of(runs);
    row.status = if runs.iter().all(|run| run.is_nash) { "equilibrium" } else { "no-equilibrium" }.into();
    (row.value, row.best, row.worst) = (Some(sampled.mean), Some(sampled.best), Some(sampled.worst));
    row.parameters.entry("runs".into()).and_modify(|count| *count = runs.len().to_string());
}
