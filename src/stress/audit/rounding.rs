//! HiGHS on gains that are huge and differ by units. Its bounds come from floating point, which is at its worst there.

use super::audit_plan;
use super::reference::best_profile;
use crate::Result;
use crate::control::Budget;
use crate::game::{Game, Objective::Optimum, Strategy, Utility};
use crate::generate::random_graph;
use crate::random::{Random, stream};
use crate::replan::{self, replan};
use crate::solve::{self, Method, solve};
use crate::stress::claim::{Checked, claim};
use crate::techniques::milp::MILP;
use rand::RngExt;

/// Up to this size, HiGHS ends within milliseconds.
const MOST_USERS: usize = 14;
const HUGE_GAIN: i64 = 1_000_000_000;
/// The draws of gains on a dense game. Any other gets one.
const DRAWS: u64 = 6;

/// A small game on which HiGHS has to branch, which is where its rounding shows.
pub(super) fn draw_dense_game(random: &mut Random) -> Result<Game> {
    let users = random.random_range(7..=10);
    let rows: Vec<[u32; 2]> = (0..users).map(|_| [(); 2].map(|()| random.random_range(1..=3))).collect();
    Game::from_rows(&rows, random_graph(users, 0.75, random)?)
}

pub(super) fn audit_highs(game: &Game, budget: &Budget) -> Checked {
    if game.users() > MOST_USERS {
        return Ok(());
    }
    let is_dense = 2.0 * game.graph().mean_degree() > game.users() as f64 && !game.graph().is_complete();
    (0..if is_dense { DRAWS } else { 1 }).try_for_each(|draw| audit_one_draw(game, &budget.fork(&[draw])))
}

fn audit_one_draw(game: &Game, budget: &Budget) -> Checked {
    let random = &mut stream(budget.seed, &[]);
    let utility =
        |_| Utility::new(HUGE_GAIN / if random.random_bool(0.25) { 2 } else { 1 } - random.random_range(0..8), 0, -1);
    let game = &game.clone().with_utilities((0..game.users()).map(utility).collect())?;
    let mut control = budget.to_control();
    control.techniques = vec![MILP.name.into()];
    if random.random() {
        let current = (0..game.users()).map(|_| random.random_range(0..=game.channels() as Strategy)).collect();
        let request = replan::Request { current: Some(current), ..replan::Request::default() };
        return audit_plan(game, &replan(game, &request, &control)?, None, budget);
    }
    let answer = solve(game, &solve::Request::new(Optimum, Method::Auto), &control)?;
    let gain = game.gain_of(&best_profile(game, Optimum, &answer.profile, budget)?);
    claim!(
        answer.bound >= gain,
        "the bounds from milp hold",
        "with gains near {HUGE_GAIN}, it gave {}, but a profile gains {gain}",
        answer.bound
    );
    Ok(())
}
