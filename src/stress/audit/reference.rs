//! An independent solve of one subproblem: no presolve, no relaxation, no cutoff and no scheduler.

use crate::bracket::{Bracket, is_feasible};
use crate::control::Budget;
use crate::game::{Game, Objective, Strategy};
use crate::meter::{MILLISECOND, Meter};
use crate::portfolio::selection::kinds;
use crate::random::stream;
use crate::stress::claim::{Checked, claim};
use crate::stress::games::{Truth, profiles};
use crate::techniques::options::Options;
use crate::techniques::technique::{Kind, Power};
use rand::seq::SliceRandom;

const BRUTE_FORCE_PROFILES: u64 = 3000;
const TICKS_PER_TECHNIQUE: u64 = 8 * MILLISECOND;
/// The solve ends once so many techniques have each proved its profile, so that no single one is relied on.
const PROOFS: usize = 2;

/// The best profiles of the subproblems of one case, each found once.
#[derive(Default)]
pub(super) struct References(Vec<(Game, Objective, i64)>);

impl References {
    /// The gain of a checked profile that is at least as good as `start`, and nearly always optimal.
    pub fn gain(&mut self, game: &Game, objective: Objective, start: &[Strategy], budget: &Budget) -> Checked<i64> {
        if let Some((.., gain)) = self.0.iter().find(|(known, goal, _)| *goal == objective && known == game) {
            return Ok(*gain);
        }
        let gain = game.gain_of(&best_profile(game, objective, start, budget)?);
        self.0.push((game.clone(), objective, gain));
        Ok(gain)
    }
}

pub(super) fn best_profile(
    game: &Game,
    objective: Objective,
    start: &[Strategy],
    budget: &Budget,
) -> Checked<Vec<Strategy>> {
    let count = profiles(game.users(), game.channels());
    if count <= BRUTE_FORCE_PROFILES {
        let feasible =
            (0..count).map(|code| Truth::profile(game, code)).filter(|own| is_feasible(game, objective, own));
        return Ok(feasible.max_by_key(|profile| objective.sign() * game.gain_of(profile)).unwrap_or_default());
    }
    // HiGHS is too slow to start for this.
    let mut able: Vec<&Kind> = kinds().filter(|kind| kind.suits(game, objective) && kind.name != "milp").collect();
    able.retain(|kind| kind.power != Power::Bound);
    able.shuffle(&mut stream(budget.seed, &[]));
    able.sort_by_key(|kind| kind.power == Power::Search);
    let (mut best, mut proofs) = (start.to_vec(), 0);
    for kind in able {
        // Only the profile carries over, so a false bound cannot stop the next technique.
        let mut bracket = Bracket::new(game, objective, best);
        if !bracket.is_closed() && proofs < PROOFS {
            let meter = &mut Meter::new(budget.without_iterations(), TICKS_PER_TECHNIQUE, None);
            (kind.start)(game, objective, &Options::default()).advance(&mut bracket, meter);
            proofs += usize::from(bracket.is_closed());
        }
        best = bracket.profile().to_vec();
        claim!(
            is_feasible(game, objective, &best),
            "profiles are feasible",
            "{} gave {best:?} for {objective}",
            kind.name
        );
    }
    Ok(best)
}
