//! What users reach by themselves: Algorithm 2, better responses, Q-learning and log-linear learning.

mod learning;
mod log_linear;
mod response;
mod softmax;
mod sparse_set;
mod state;

pub use learning::Learning;
pub use log_linear::Cooling;
pub(crate) use response::{settle, settle_in_turn};
pub(crate) use sparse_set::SparseSet;
pub(crate) use state::State;

use crate::control::{Budget, Control, Progress};
use crate::error::require;
use crate::game::limits::{Limit, PROFILE_ENTRIES, RUNS};
use crate::game::{Game, Strategy, check, gather, scatter, validate};
use crate::random::stream;
use crate::{Error, Result};
use rayon::prelude::*;
use serde::Serialize;
use std::sync::atomic::{AtomicUsize, Ordering};

const TRACED_WAKES: Limit = Limit { what: "wakes to trace (runs x users x wakes)", most: 20_000_000 };

crate::named::named_enum! {
    /// How users change their strategies.
    #[derive(Default)]
    Dynamics, "dynamics" {
        /// Algorithm 2: a random user who can improve takes a best response
        #[default]
        BestResponse = "best-response",
        /// A random user who can improve takes any better response
        BetterResponse = "better-response",
        /// All users learn at once from their own rewards, after Li (2010)
        QLearning = "q-learning",
        /// A random user wakes, and favours what is best for its neighbourhood, after Blume (1993)
        LogLinear = "log-linear",
    }
}

crate::named::named_enum! {
    /// Which of its satisfying channels a user takes.
    #[derive(Default)]
    Choice, "choice" {
        /// Any, with equal chances
        #[default]
        Random = "random",
        /// One with the smallest threshold, which leaves roomy channels to others
        Tightest = "tightest",
    }
}

/// What [`simulate`] runs. The default is one run of Algorithm 2.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The number of independent runs.
    pub runs: usize,
    /// The update rule.
    pub dynamics: Dynamics,
    /// The choice among satisfying channels.
    pub choice: Choice,
    /// The first profile; everyone is dormant by default.
    pub start: Option<Vec<Strategy>>,
    /// Whether to record every update.
    pub trace: bool,
    /// The parameters of [`Dynamics::QLearning`].
    pub learning: Learning,
    /// The parameters of [`Dynamics::LogLinear`].
    pub cooling: Cooling,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            runs: 1,
            dynamics: Dynamics::default(),
            choice: Choice::default(),
            start: None,
            trace: false,
            learning: Learning::default(),
            cooling: Cooling::default(),
        }
    }
}

impl Simulation {
    pub(crate) fn validate(&self) -> Result<()> {
        require(self.runs > 0, "runs", "at least 1", self.runs)?;
        RUNS.admit(self.runs)?;
        self.learning.validate()?;
        self.cooling.validate()?;
        if self.dynamics == Dynamics::LogLinear {
            require(self.choice == Choice::Random, "choice", "random for log-linear", self.choice)?;
        } else if self.cooling != Cooling::default() {
            return Err(Error::invalid(
                "dynamics",
                format_args!("wakes and the first and last temperature belong to log-linear, not to {}", self.dynamics),
            ));
        }
        if self.dynamics == Dynamics::QLearning {
            require(
                self.start.is_none(),
                "start",
                "left out for q-learning, which draws every slot's profile",
                "a profile",
            )?;
            require(self.choice == Choice::Random, "choice", "random for q-learning", self.choice)?;
        } else if self.learning != Learning::default() {
            return Err(Error::invalid(
                "dynamics",
                format_args!("temperature, step and slots belong to q-learning, not to {}", self.dynamics),
            ));
        }
        Ok(())
    }
}

/// The end of one run, recounted by the checker.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The welfare of `profile`.
    pub value: i64,
    /// The number of satisfied users.
    pub satisfied: usize,
    /// The updates made; for Q-learning, the slots played; for log-linear learning, the wakes of all users.
    pub updates: u64,
    /// Whether `profile` is an equilibrium.
    pub is_nash: bool,
    /// The last profile.
    pub profile: Vec<Strategy>,
    /// The start and every update, if asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<Step>,
}

/// The state after an update, or at the start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The move; absent at the start and in Q-learning, where all users move at once.
    #[serde(flatten)]
    pub change: Option<Change>,
    /// The welfare.
    pub welfare: i64,
    /// Theorem 7's potential, a multiple of one half that floating point holds exactly.
    pub potential: f64,
}

/// One user's move. In log-linear learning, a user who wakes may keep its strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The user, counted from 1.
    pub user: usize,
    /// Its strategy before.
    pub from: Strategy,
    /// Its strategy after.
    pub to: Strategy,
}

/// Runs the dynamics. A work limit caps the updates of each run. Runs that a time limit or an
/// interrupt keeps from starting are left out, but there is always one.
///
/// ```
/// use qosgame::Control;
/// use qosgame::dynamics::{Simulation, simulate};
/// use qosgame::game::{Game, Graph};
///
/// // Three users who all hear each other, and two channels that each bear one user.
/// let game = Game::from_rows(&[[1, 1]; 3], Graph::complete(3))?;
/// let mut simulation = Simulation::default();
/// simulation.runs = 5;
/// let runs = simulate(&game, &simulation, &Control::default().with_seed(1))?;
/// assert!(runs.iter().all(|run| run.is_nash && run.satisfied == 2));
/// # Ok::<(), qosgame::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] if a setting is out of range or belongs to other dynamics, or if the start is no profile of
/// `game`. [`Error::TooLarge`] if the runs or their traces would not fit the limits on size.
pub fn simulate(game: &Game, simulation: &Simulation, control: &Control) -> Result<Vec<Run>> {
    let budget = control.start();
    run_all(game, simulation, control, &budget, &budget)
}

/// Up to `runs` runs of Algorithm 2 that reached an equilibrium. The first does so whatever the time.
pub(crate) fn sample_equilibria(game: &Game, runs: usize, budget: &Budget) -> Result<Vec<Run>> {
    let control = budget.to_control();
    let unlimited = Control::default().with_seed(budget.seed).start();
    let runs = run_all(game, &Simulation { runs, ..Simulation::default() }, &control, &unlimited, &control.start())?;
    Ok(runs.into_iter().filter(|run| run.is_nash).collect())
}

/// The first run has the budget `first`, and always starts. The others start only while `later` lasts.
fn run_all(
    game: &Game,
    simulation: &Simulation,
    control: &Control,
    first: &Budget,
    later: &Budget,
) -> Result<Vec<Run>> {
    simulation.validate()?;
    PROFILE_ENTRIES.admit(simulation.runs as u128 * game.users() as u128)?;
    simulation.start.as_deref().map_or(Ok(()), |start| validate(game, start))?;
    if simulation.trace && simulation.dynamics == Dynamics::LogLinear {
        TRACED_WAKES
            .admit(simulation.runs as u128 * u128::from(simulation.cooling.updates(game, control.iterations)))?;
    }

    let (local, order) = game.localised();
    let done = AtomicUsize::new(0);
    let started = (0..simulation.runs).into_par_iter().filter(|&run| run == 0 || !later.expired());
    let runs = started.map(|index| {
        let budget = if index == 0 { first } else { later };
        let run = play(game, (&local, &order), simulation, &budget.fork(&[index as u64]));
        control.report(Progress::Tasks { done: done.fetch_add(1, Ordering::Relaxed) + 1, total: simulation.runs });
        run
    });
    runs.collect()
}

/// One run on `local`, the copy of `game` whose users stand in `order`.
fn play(game: &Game, (local, order): (&Game, &[usize]), simulation: &Simulation, budget: &Budget) -> Result<Run> {
    let start = simulation.start.as_ref().map(|start| gather(start, order));
    let mut state = State::new(local, start.as_deref());
    let random = &mut stream(budget.seed, &[]);
    let mut trace = Vec::new();
    let mut record = |state: &State<'_>, change| {
        if simulation.trace {
            trace.push(Step { change, welfare: state.welfare(), potential: state.doubled_potential() as f64 / 2.0 });
        }
    };
    record(&state, None);
    let record_move = |state: &State<'_>, user: usize, from| {
        record(state, Some(Change { user: order[user] + 1, from, to: state.strategy(user) }));
    };
    let updates = match simulation.dynamics {
        Dynamics::QLearning => {
            learning::learn(local, &mut state, simulation.learning, budget, random, |state| record(state, None))
        }
        Dynamics::LogLinear => log_linear::learn(local, &mut state, simulation.cooling, budget, random, record_move),
        rule => {
            // The local copy has only the capped thresholds.
            let raw_threshold = |user: usize, channel| game.raw_threshold(order[user], channel);
            response::respond(local, &mut state, (rule, simulation.choice), raw_threshold, budget, random, record_move)
        }
    };
    let mut profile = vec![0; game.users()];
    scatter(&state.profile(), order, &mut profile);
    let verdict = check(game, &profile)?;
    if verdict.welfare != state.welfare() || verdict.can_improve.len() != state.unstable_users().len() {
        return Err(Error::Internal("the running counts of the dynamics differ from a recount".into()));
    }
    Ok(Run { value: verdict.welfare, satisfied: verdict.satisfied, updates, is_nash: verdict.is_nash, profile, trace })
}
