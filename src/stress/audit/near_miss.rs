//! Each prover, started one unit short of a known profile. A bound that is off by a hair shows only there.

use super::reference::best_profile;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{DORMANT, Game, Objective::Optimum, Strategy, Utility};
use crate::meter::{MILLISECOND, Meter};
use crate::portfolio::selection::kinds;
use crate::random::stream;
use crate::stress::claim::{Checked, claim};
use crate::techniques::options::Options;
use crate::techniques::technique::Power;
use rand::RngExt;

const MOST_USERS: usize = 20;
const TICKS: u64 = 20 * MILLISECOND;

pub(super) fn audit_provers(game: &Game, budget: &Budget) -> Checked {
    let Some((game, start)) = near_miss(game, budget)? else { return Ok(()) };
    for kind in kinds().filter(|kind| kind.power != Power::Search && kind.suits(&game, Optimum)) {
        let mut bracket = Bracket::new(&game, Optimum, start.clone());
        let (better, options) = (bracket.gain() + 1, Options::default());
        let mut prover = (kind.start)(&game, Optimum, &options);
        // Some provers end their first slice when they are set up.
        for _ in 0..2 {
            prover.advance(&mut bracket, &mut Meter::new(budget.without_iterations(), TICKS, None));
        }
        let bound = bracket.bound().gain();
        claim!(
            bound >= better,
            format!("the bounds from {} hold", kind.name),
            "with one gain changed and {start:?} as its start, it gave {bound}, but a profile gains {better}"
        );
    }
    Ok(())
}

/// `game` with one gain changed, and a good profile of it that another beats by exactly 1.
fn near_miss(game: &Game, budget: &Budget) -> Checked<Option<(Game, Vec<Strategy>)>> {
    if game.users() > MOST_USERS {
        return Ok(None);
    }
    let (nobody, random) = (vec![DORMANT; game.users()], &mut stream(budget.seed, &[2]));
    let with_gains = |gain: &dyn Fn(usize) -> i64| {
        game.clone().with_utilities((0..game.users()).map(|user| Utility::new(gain(user), 0, -1)).collect()).ok()
    };
    let best = best_profile(game, Optimum, &nobody, budget)?;
    // A good profile that differs from the best: the optimum when the best one's users count a little less.
    let discounts: Vec<i64> =
        best.iter().map(|&own| if own == DORMANT { 0 } else { random.random_range(0..10) }).collect();
    let Some(discounted) = with_gains(&|user| (game.gain(user) - discounts[user]).max(1)) else { return Ok(None) };
    let start = best_profile(&discounted, Optimum, &nobody, budget)?;
    let Some(changed) = (0..game.users()).find(|&user| start[user] != DORMANT && best[user] == DORMANT) else {
        return Ok(None);
    };
    let change = game.gain_of(&best) - 1 - game.gain_of(&start);
    Ok(with_gains(&|user| game.gain(user) + if user == changed { change } else { 0 }).map(|game| (game, start)))
}
