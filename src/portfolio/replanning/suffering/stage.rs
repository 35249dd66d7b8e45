//! A stage in which users may suffer: the optimum of a game that is made from one tradeoff and a goal.
//!
//! The game has the tradeoff's graph, thresholds and rules, with the goal's limit on the changes. At the rate p/q, a user
//! gets q times its utility above its suffering one, and p if it keeps its strategy. So a plan gains its score plus a
//! constant, in units of a common divisor.
//!
//! - **Profiles** cross both ways as they are.
//! - **The bound** goes up as one on the score of the plans for the goal, which limits their welfare at each number of changes.
//! - The tradeoff's limits hold for every plan, so they give the stage its first bound.

use super::tradeoff::{Goal, Tradeoff};
use crate::bracket::Bound;
use crate::game::{Subgame, Utility, greatest_common_divisor};
use crate::portfolio::replanning::Rate;

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub goal: Goal,
    /// A plan's score is `unit` times its gain, plus `offset`.
    unit: i64,
    offset: i128,
}

impl Stage {
    pub fn new(tradeoff: &Tradeoff, goal: Goal) -> Self {
        let (game, rate) = (tradeoff.game(), goal.rate);
        let lowest = (0..game.users()).map(|user| game.utility(user).suffering).sum();
        let unit = greatest_common_divisor([rate.per_gain * tradeoff.step, rate.per_change]);
        Self { goal, unit, offset: rate.score(lowest, game.users()) }
    }

    /// The stage whose optimum is a best plan within `max_changes`. Without a `trade`, the welfare comes first.
    pub fn deciding(tradeoff: &Tradeoff, trade: Option<Rate>, max_changes: usize) -> Self {
        let (game, step) = (tradeoff.game(), tradeoff.step);
        let largest = (0..game.users()).map(|user| game.span(user) / step).max().unwrap_or(1);
        // One step of welfare outweighs all changes. A lower rate than that proves less, but nothing wrong.
        let per_gain = (max_changes.min(game.users()) as i64 + 1).min(Rate::LARGEST_SEAT_GAIN / largest);
        Self::new(tradeoff, Goal { rate: trade.unwrap_or(Rate { per_gain, per_change: step }), max_changes })
    }

    pub fn game(self, tradeoff: &Tradeoff) -> Subgame {
        let (game, Goal { rate, max_changes }) = (tradeoff.game(), self.goal);
        let mut rules = tradeoff.rules.clone();
        rules.max_changes = max_changes.min(game.users());
        let utility = |user: usize| {
            let own = game.utility(user);
            let scaled = |utility: i64| (utility - own.suffering) * rate.per_gain / self.unit;
            Utility::new(scaled(own.satisfied), scaled(tradeoff.rules.unserved_utility(game, user)), 0)
        };
        let game = game.with_rules((0..game.users()).map(utility).collect(), rate.per_change / self.unit, rules);
        Subgame { members: tradeoff.subgame.members.clone(), game: game.into() }
    }

    pub fn first_bound(self, tradeoff: &Tradeoff) -> Bound {
        Bound::proved((tradeoff.score_bound(self.goal) - self.offset).div_euclid(self.unit.into()) as i64)
    }

    /// What a `bound` on this stage says of the score.
    pub fn score_bound(self, bound: Bound) -> i128 {
        i128::from(bound.gain()) * i128::from(self.unit) + self.offset
    }
}
