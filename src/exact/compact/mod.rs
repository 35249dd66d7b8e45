//! The compact model, solved by HiGHS. Nothing that HiGHS says is taken without a recount.

mod model;
mod runner;

pub(crate) use model::{Model, Relation, Variable};
pub use runner::highs_version;

use crate::control::Budget;
use crate::game::{Game, Objective, check};
use crate::search::Bracket;
use crate::{Error, Result};
use runner::{Event, Job};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

/// Tightens `bracket` from both sides, starting from its incumbent; when maximising, only down
/// to a bound of `floor`. An iteration is a node.
pub(crate) fn solve_compact(game: &Game, bracket: &mut Bracket, floor: i64, budget: &Budget) -> Result<()> {
    // When its presolve improves the start, HiGHS 1.16 reports the better value with the old solution.
    for warm in [true, false] {
        if bracket.is_settled(floor) || budget.spent(0) || !attempt(game, bracket, floor, warm, budget)? {
            break;
        }
    }
    Ok(())
}

/// Returns whether HiGHS ended by calling its solution optimal.
fn attempt(game: &Game, bracket: &mut Bracket, floor: i64, warm: bool, budget: &Budget) -> Result<bool> {
    let (objective, sign) = (bracket.objective(), bracket.objective().sign());
    let model = Model::new(game, objective)?;
    let start = warm.then(|| model.encode(bracket.profile()));
    let job = Job { model, sign, start, ceiling: sign * bracket.bound(), seed: budget.seed, nodes: budget.iterations };
    let running = runner::spawn(job).map_err(|error| Error::Internal(format!("no thread for HiGHS: {error}")))?;
    while !bracket.is_settled(floor) && !budget.expired() {
        match running.events.recv_timeout(Duration::from_millis(10)) {
            Ok(Event::Solution(values)) => {
                let profile = model::decode(game, &values);
                let verdict = check(game, &profile)?;
                if verdict.suffering > 0 || (objective != Objective::Optimum && !verdict.is_nash) {
                    return Err(Error::Internal("a solution from HiGHS fails the recount".into()));
                }
                bracket.offer(game, &profile);
            }
            Ok(Event::Bound(bound)) => {
                // Rounding outward, with a margin for HiGHS's tolerances.
                let bound = (bound + 1e-4 + 1e-9 * bound.abs()).floor();
                if bound.is_finite() && bound < (sign * bracket.bound()) as f64 {
                    bracket.tighten(sign * bound as i64);
                }
            }
            Ok(Event::Optimal) => return Ok(true),
            Ok(Event::Failure(cause)) => return Err(Error::Internal(cause)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(false)
}
