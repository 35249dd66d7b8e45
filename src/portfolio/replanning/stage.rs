//! A stage of replanning: the optimum of a game that is made from one part.
//!
//! The plain stage keeps the part's gains. A weighted stage multiplies them by q, adds p for staying at home, and takes p
//! off for a user who is dormant today. There a plan gains its score, q * gain - p * changes, plus p for each user who
//! is active today.
//!
//! - **Profiles** cross both ways as they are, since a stage has the part's graph and thresholds.
//! - **The bound** of the plain stage goes up as one on the gain, and that of a weighted stage as a bound S on the score.
//!   No plan has more changes than there are users, so S limits the gain. Where the welfare comes first, a best plan gains
//!   no less than ours, so S also limits its changes from below. With a trade, a plan that reaches S is a best one.
//! - The plain game is in turn **a relaxation** of each weighted stage, in which nobody pays for a change. So a bound on
//!   the gain of every plan goes up into that stage, both as its first bound and as the row [`Homes::most_worth`].

use super::Rate;
use super::part::{Part, Standing};
use crate::bracket::Bound;
use crate::game::{DORMANT, Homes, Subgame};

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Plain,
    /// The `rate` applies to gains that are counted in steps of `step`.
    Weighted {
        rate: Rate,
        step: i64,
    },
}

impl Stage {
    /// The stage whose optimum is a best plan.
    pub fn deciding(part: &Part) -> Self {
        if let Some(rate) = part.trade {
            return Self::Weighted { rate, step: 1 };
        }
        // One step of welfare must outweigh all the changes that could be spared, or that it could take.
        let Standing { gain, changes, gain_bound, .. } = part.standing;
        let at_stake = if gain == gain_bound { changes } else { part.current.len() };
        Self::within_range(part, Rate::new(at_stake as i64 + 1, 1))
    }

    /// The stage in which so many `changes` cost a mean gain.
    pub(super) fn with_changes_per_gain(part: &Part, changes: i64) -> Self {
        let (mean, least) = (steps(part).sum::<i64>() / part.game().users() as i64, steps(part).min().unwrap_or(1));
        // A user who is dormant today must still gain something by becoming active.
        Self::within_range(part, Rate::new(changes, mean.min(changes * least - 1)))
    }

    /// A lower rate than asked for proves less, but nothing wrong.
    fn within_range(part: &Part, rate: Rate) -> Self {
        let per_gain = rate.per_gain.min(Rate::LARGEST_SEAT_GAIN / steps(part).max().unwrap_or(1)).max(2);
        Self::Weighted { rate: Rate { per_gain, ..rate }, step: part.step }
    }

    pub fn game(self, part: &Part) -> Subgame {
        let Self::Weighted { rate, step } = self else { return part.component.clone() };
        let game = part.game();
        let gain = |user: usize| rate.score(game.gain(user) / step, usize::from(part.current[user] == DORMANT)) as i64;
        let homes = Homes {
            strategies: part.current.clone(),
            bonus: rate.per_change,
            worths: steps(part).collect(),
            most_worth: part.standing.gain_bound / part.step,
            rules: None,
        };
        let game = game.with_seat_gains((0..game.users()).map(gain), homes).into();
        Subgame { members: part.component.members.clone(), game }
    }

    /// What the plain game, as a relaxation, says of this stage.
    pub(super) fn bound_from_relaxation(self, part: &Part) -> Option<Bound> {
        let Self::Weighted { rate, step } = self else { return None };
        let without_changes = rate.score(part.standing.gain_bound / step, 0) - rate.score(0, part.active);
        Some(Bound::proved(without_changes.min(i64::MAX.into()) as i64))
    }

    /// The `standing` of `part`, with what a `bound` on this stage adds to it.
    pub(super) fn pass_bound_up(self, part: &Part, standing: Standing, bound: Bound) -> Standing {
        let Standing { gain, changes, gain_bound, changes_bound, score_bound } = standing;
        let Self::Weighted { rate, step } = self else {
            return Standing { gain_bound: gain_bound.min(bound.gain()), ..standing };
        };
        let score = score_of(part, rate, bound.gain());
        if part.trade.is_some() {
            let standing = Standing { score_bound: score_bound.min(score), ..standing };
            let is_best = rate.score(gain, changes) >= score;
            return if is_best { Standing { gain_bound: gain, changes_bound: changes, ..standing } } else { standing };
        }
        let most_steps = (score - rate.score(0, part.current.len())).div_euclid(rate.per_gain.into());
        let fewest_changes = -(score - rate.score(gain / step, 0)).div_euclid(rate.per_change.into());
        Standing {
            gain_bound: (most_steps * i128::from(step)).min(gain_bound.into()) as i64,
            changes_bound: fewest_changes.max(changes_bound as i128) as usize,
            ..standing
        }
    }
}

/// The score of a plan that has this `gain` in a stage weighted by `rate`.
pub(super) fn score_of(part: &Part, rate: Rate, gain: i64) -> i128 {
    i128::from(gain) + rate.score(0, part.active)
}

/// Each user's gain, in units of their common divisor.
fn steps(part: &Part) -> impl Iterator<Item = i64> {
    (0..part.game().users()).map(|user| part.game().gain(user) / part.step)
}
