//! What the campaigns on solvers share: intervals that must overlap, and the work that each method gets.

use super::claim::{Checked, claim};
use super::games::PROVABLE_USERS;
use crate::control::{Budget, Control};
use crate::game::Game;
use crate::solve::Method;

const HEURISTIC_ITERATIONS: u64 = 3;
const EXACT_ITERATIONS: u64 = 15;
pub(super) const TICKS_ALONE: u64 = 1500;

/// The intervals for one value, which must all overlap.
pub(super) struct Known {
    subject: &'static str,
    intervals: Vec<(String, [i64; 2])>,
}

impl Known {
    pub fn new(subject: &'static str) -> Self {
        Self { subject, intervals: Vec::new() }
    }

    pub fn admit(&mut self, name: String, [low, high]: [i64; 2]) -> Checked {
        for (source, [known_low, known_high]) in &self.intervals {
            claim!(
                low <= *known_high && *known_low <= high,
                format!("{name} agrees on {}", self.subject),
                "it gives {low} to {high}, {source} {known_low} to {known_high}"
            );
        }
        self.intervals.push((name, [low, high]));
        Ok(())
    }
}

/// No limit for an exact method on a game that it must prove.
pub(super) fn limits(game: &Game, method: Method, budget: &Budget) -> Control {
    let must_prove =
        method.is_exact() && game.users() <= PROVABLE_USERS && (method != Method::Milp || has_small_gains(game));
    if must_prove {
        budget.to_control()
    } else {
        budget.to_control().with_iterations(if method.is_exact() { EXACT_ITERATIONS } else { HEURISTIC_ITERATIONS })
    }
}

/// Whether HiGHS's bounds are taken, even once a replanning has scaled the gains.
fn has_small_gains(game: &Game) -> bool {
    game.gain_ceiling() <= 1000 && game.gain_ceiling() * (game.users() * game.channels()) as i64 <= 50_000
}
