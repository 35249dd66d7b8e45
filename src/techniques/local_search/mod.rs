//! What the local searches share.

pub(crate) mod anneal;
pub(crate) mod cells;
pub(crate) mod greedy;
pub(crate) mod packed_game;
pub(crate) mod responses;
pub(crate) mod rounds;
pub(crate) mod seating;
pub(crate) mod walk;

pub(crate) use anneal::{Annealer, TemperatureRamp};
pub(crate) use greedy::{greedy, repair};
pub(crate) use packed_game::{PackedGame, poorest_first};
pub(crate) use seating::Seating;

use crate::control::Budget;
use crate::game::Game;
use std::time::{Duration, Instant};

/// From this mean degree on, a move concerns so many users that other searches pay than on sparser games.
const CROWDED_DEGREE: f64 = 60.0;

pub(crate) fn is_crowded(game: &Game) -> bool {
    game.graph().mean_degree() >= CROWDED_DEGREE
}

/// Tells a search how far it is through its budget, be that work or time.
pub(crate) struct Schedule {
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
}
