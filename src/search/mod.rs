//! Heuristics: they find good profiles and prove nothing.

mod anneal;
mod arena;
mod cells;
mod cross_entropy;
mod greedy;
mod guide;
mod local;
mod penalty;
mod rounds;
mod seating;
mod walk;

pub(crate) use anneal::{Annealer, Cooling};
pub(crate) use arena::{Arena, poorest_first};
pub(crate) use cross_entropy::{CROSS_ENTROPY, cross_entropy, plain_cross_entropy};
pub use cross_entropy::{CrossEntropy, Generation};
pub(crate) use greedy::{Candidate, greedy, heaviest_in_clique, repair};
pub(crate) use local::{ANNEALING, local_search};
pub(crate) use penalty::{PENALTY_SEARCH, search_equilibria};
pub(crate) use seating::Seating;

use crate::control::Budget;
use crate::game::Game;
use std::time::{Duration, Instant};

/// From this many users on, cross-entropy beats annealing.
const LARGE_GAME: usize = 500;

/// On a complete graph this large, one move of a local search already costs too much.
fn is_vast_clique(game: &Game) -> bool {
    game.graph().is_complete() && game.users() > 10_000
}

/// How many times the usual work a move of the annealing takes. On a complete graph most moves
/// evict a user, who then tries every channel.
pub(crate) fn relative_move_cost(game: &Game) -> u64 {
    const USUAL_CHANNELS: usize = 6;
    if game.graph().is_complete() { (game.channels() / USUAL_CHANNELS).max(1) as u64 } else { 1 }
}

/// Tells a search how far it is through its budget, be that work or time.
struct Schedule {
    started: Instant,
    iterations: Option<u64>,
    time: Option<Duration>,
}

impl Schedule {
    pub fn new(budget: &Budget) -> Self {
        Self { started: Instant::now(), iterations: budget.iterations, time: budget.time_to_plan() }
    }

    pub fn fraction(&self, done: u64) -> f64 {
        self.iterations.map_or(0.0, |total| done as f64 / total as f64).max(self.fraction_of_time())
    }

    fn fraction_of_time(&self) -> f64 {
        self.time.map_or(0.0, |time| self.started.elapsed().as_secs_f64() / time.as_secs_f64().max(1e-9))
    }

    /// How many more iterations fit, at the pace so far.
    fn iterations_left(&self, done: u64) -> u64 {
        let in_time = self.time.map_or(u64::MAX, |_| (done as f64 * (1.0 / self.fraction_of_time() - 1.0)) as u64);
        self.iterations.map_or(u64::MAX, |total| total.saturating_sub(done)).min(in_time)
    }
}
