//! One component of a replanning: its best plan so far, and what is proved about a best one.

use super::Rate;
use crate::game::{DORMANT, Game, Strategy, Subgame, count_changes};
use crate::techniques::local_search::{greedy, repair};

/// A plan's gain and changes, and limits on those of a best plan.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub gain: i64,
    pub changes: usize,
    /// While the part is open, this holds for every plan, not only for a best one.
    pub gain_bound: i64,
    pub changes_bound: usize,
    /// A limit on the score at the rate of the trade.
    pub score_bound: i128,
}

pub(crate) struct Part {
    pub(super) component: Subgame,
    pub(super) current: Vec<Strategy>,
    /// The users who are on a channel today.
    pub(super) active: usize,
    /// Every gain is a multiple of this.
    pub(super) step: i64,
    /// The rate at which welfare is traded for changes, or `None` if the welfare comes first.
    pub(super) trade: Option<Rate>,
    pub(super) profile: Vec<Strategy>,
    pub(super) standing: Standing,
}

impl Part {
    /// `current` is a profile of the whole game.
    pub fn new(component: Subgame, current: &[Strategy], trade: Option<Rate>) -> Self {
        let (game, current) = (&component.game, component.restrict(current));
        let active = (0..game.users()).filter(|&user| current[user] != DORMANT);
        let must_move = active.clone().filter(|&user| game.threshold(user, current[user] as usize - 1) == 0).count();
        let profile = repair(game, current.clone());
        let standing = Standing {
            gain: game.gain_of(&profile),
            changes: count_changes(&current, &profile),
            gain_bound: game.gain_ceiling(),
            changes_bound: must_move,
            score_bound: i128::MAX,
        };
        let (active, step) = (active.count(), game.gain_step());
        // A trade may skip the plain game, whose first profile can be far ahead of one that seats everyone at home first.
        let fresh = (trade.is_some() && !game.graph().is_complete()).then(|| greedy(game));
        let mut part = Self { component, current, active, step, trade, profile, standing };
        fresh.into_iter().for_each(|profile| part.offer(&profile));
        part
    }

    pub(super) fn game(&self) -> &Game {
        &self.component.game
    }

    /// By how much the score at the rate of the trade may fall short of the best. 0 without a trade.
    pub(super) fn score_gap(&self) -> i128 {
        let Standing { gain, changes, gain_bound, changes_bound, score_bound } = self.standing;
        let gap = |rate: Rate| rate.score(gain_bound, changes_bound).min(score_bound) - rate.score(gain, changes);
        self.trade.map_or(0, gap)
    }

    pub(super) fn is_open(&self) -> bool {
        let Standing { gain, changes, gain_bound, changes_bound, .. } = self.standing;
        (gain, changes) != (gain_bound, changes_bound)
    }

    /// Where it would stand with `profile`, if that beats the best plan.
    pub(super) fn improved_by(&self, profile: &[Strategy]) -> Option<Standing> {
        let (gain, changes) = (self.game().gain_of(profile), count_changes(&self.current, profile));
        let is_better = match self.trade {
            Some(rate) => rate.score(gain, changes) > rate.score(self.standing.gain, self.standing.changes),
            None => (gain, self.standing.changes) > (self.standing.gain, changes),
        };
        is_better.then_some(Standing { gain, changes, ..self.standing })
    }

    /// Keeps `profile` if it beats the best plan.
    pub(super) fn offer(&mut self, profile: &[Strategy]) {
        if let Some(standing) = self.improved_by(profile) {
            self.standing = standing;
            self.profile.copy_from_slice(profile);
        }
    }
}
