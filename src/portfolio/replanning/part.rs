//! One component of a replanning: its best plan, what is proved, and the game whose optimum is its best plan at a rate.

use super::Rate;
use crate::game::{DORMANT, Game, Homes, Strategy, Subgame};
use crate::techniques::local_search::{greedy, repair};

pub(crate) fn count_changes(current: &[Strategy], profile: &[Strategy]) -> usize {
    current.iter().zip(profile).filter(|(before, after)| before != after).count()
}

/// A plan's gain and changes, and limits on those of a best plan.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub gain: i64,
    pub changes: usize,
    pub gain_bound: i64,
    pub changes_bound: usize,
}

pub(crate) struct Part {
    pub(super) component: Subgame,
    current: Vec<Strategy>,
    /// The users who are on a channel today.
    active: usize,
    /// Every gain is a multiple of this.
    step: i64,
    /// `None` if the welfare comes first.
    trade: Option<Rate>,
    pub(super) profile: Vec<Strategy>,
    pub(super) standing: Standing,
    /// A limit on the score at the rate of the trade.
    score_bound: i128,
}

/// A rate for gains that count in steps of `step`.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    rate: Rate,
    step: i64,
}

impl Part {
    /// `current` is a profile of the whole game.
    pub fn new(component: Subgame, current: &[Strategy], trade: Option<Rate>) -> Self {
        let (game, current) = (&component.game, component.restrict(current));
        let is_active = |&user: &usize| current[user] != DORMANT;
        let active = (0..game.users()).filter(is_active);
        let homeless = active.clone().filter(|&user| game.threshold(user, current[user] as usize - 1) == 0).count();
        let profile = repair(game, current.clone());
        let (gain, changes) = (game.gain_of(&profile), count_changes(&current, &profile));
        let standing = Standing { gain, changes, gain_bound: game.gain_ceiling(), changes_bound: homeless };
        let (active, step) = (active.count(), game.gain_step());
        // A trade may skip the plain game, whose first profile can be far ahead of one that seats everyone at home first.
        let fresh = (trade.is_some() && !game.graph().is_complete()).then(|| greedy(game));
        let mut part = Self { component, current, active, step, trade, profile, standing, score_bound: i128::MAX };
        fresh.into_iter().for_each(|profile| part.learn(None, &profile, standing.gain_bound));
        part
    }

    fn game(&self) -> &Game {
        &self.component.game
    }

    /// By how much the score at the rate of the trade may fall short of the best. 0 without a trade.
    pub(super) fn score_gap(&self) -> i128 {
        let Standing { gain, changes, gain_bound, changes_bound } = self.standing;
        let gap = |rate: Rate| rate.score(gain_bound, changes_bound).min(self.score_bound) - rate.score(gain, changes);
        self.trade.map_or(0, gap)
    }

    pub(super) fn is_open(&self) -> bool {
        let Standing { gain, changes, gain_bound, changes_bound } = self.standing;
        (gain, changes) != (gain_bound, changes_bound)
    }

    /// The gain and the changes of `profile`, if it beats the best plan.
    fn judge(&self, profile: &[Strategy]) -> Option<(i64, usize)> {
        let (gain, changes) = (self.game().gain_of(profile), count_changes(&self.current, profile));
        let is_better = match self.trade {
            Some(rate) => rate.score(gain, changes) > rate.score(self.standing.gain, self.standing.changes),
            None => (gain, self.standing.changes) > (self.standing.gain, changes),
        };
        is_better.then_some((gain, changes))
    }

    /// Where it would stand with a `profile` and a `bound` of its game on these `terms`, or of the plain game.
    pub(super) fn standing_with(&self, terms: Option<Terms>, profile: &[Strategy], bound: i64) -> Standing {
        let Standing { gain, changes, mut gain_bound, mut changes_bound } = self.standing;
        let (gain, changes) = self.judge(profile).unwrap_or((gain, changes));
        match (terms, self.trade) {
            (None, _) => gain_bound = gain_bound.min(bound),
            (Some(Terms { rate, step }), None) => {
                let [score, per_gain, per_change] =
                    [self.score_of(rate, bound), rate.per_gain.into(), rate.per_change.into()];
                let most_steps = (score + per_change * self.current.len() as i128).div_euclid(per_gain);
                gain_bound = (most_steps * i128::from(step)).min(gain_bound.into()) as i64;
                // A best plan gains no less than this one.
                let fewest = -(score - rate.score(gain / step, 0)).div_euclid(per_change);
                changes_bound = fewest.max(changes_bound as i128) as usize;
            }
            (Some(_), Some(rate)) if rate.score(gain, changes) >= self.score_of(rate, bound) => {
                (gain_bound, changes_bound) = (gain, changes);
            }
            (Some(_), Some(_)) => {}
        }
        Standing { gain, changes, gain_bound, changes_bound }
    }

    pub(super) fn learn(&mut self, terms: Option<Terms>, profile: &[Strategy], bound: i64) {
        let is_better = self.judge(profile).is_some();
        self.standing = self.standing_with(terms, profile, bound);
        if is_better {
            self.profile.copy_from_slice(profile);
        }
        if let Some(rate) = self.trade.filter(|_| terms.is_some()) {
            self.score_bound = self.score_bound.min(self.score_of(rate, bound));
        }
    }

    /// The score of a plan with this `gain` in the game at `rate`, where all dormant would gain nothing.
    pub(super) fn score_of(&self, rate: Rate, gain: i64) -> i128 {
        i128::from(gain) + rate.score(0, self.active)
    }

    /// The terms on which the optimum is a best plan.
    pub fn deciding_terms(&self) -> Terms {
        if let Some(rate) = self.trade {
            return Terms { rate, step: 1 };
        }
        // One step of welfare must outweigh all the changes that could be spared, or that it could take.
        let Standing { gain, changes, gain_bound, .. } = self.standing;
        let at_stake = if gain == gain_bound { changes } else { self.current.len() };
        self.terms(Rate::new(at_stake as i64 + 1, 1))
    }

    /// The terms on which a change costs this share of a mean gain.
    pub(super) fn terms_at(&self, [numerator, denominator]: [i64; 2]) -> Terms {
        let steps = (0..self.game().users()).map(|user| self.game().gain(user) / self.step);
        let (mean, least) = (steps.clone().sum::<i64>() / self.game().users() as i64, steps.min().unwrap_or(1));
        // Waking must still gain something.
        self.terms(Rate::new(denominator, (numerator * mean).min(denominator * least - 1)))
    }

    /// A lower rate than asked for proves less, but nothing wrong.
    fn terms(&self, rate: Rate) -> Terms {
        let largest = (0..self.game().users()).map(|user| self.game().gain(user) / self.step).max().unwrap_or(1);
        let per_gain = rate.per_gain.min(Rate::LARGEST_SEAT_GAIN / largest).max(2);
        Terms { rate: Rate { per_gain, ..rate }, step: self.step }
    }

    /// The game in which staying earns a bonus, and waking costs as much.
    pub fn game_on(&self, Terms { rate, step }: Terms) -> Subgame {
        let game = self.game();
        let gain = |user: usize| rate.score(game.gain(user) / step, usize::from(self.current[user] == DORMANT)) as i64;
        let homes = Homes {
            strategies: self.current.clone(),
            bonus: rate.per_change,
            worths: (0..game.users()).map(|user| game.gain(user) / self.step).collect(),
            most_worth: self.standing.gain_bound / self.step,
        };
        let game = game.with_seat_gains((0..game.users()).map(gain), homes).into();
        Subgame { members: self.component.members.clone(), game }
    }

    /// A limit on the optimum of that game.
    pub(super) fn ceiling_on(&self, Terms { rate, step }: Terms) -> i64 {
        (rate.score(self.standing.gain_bound / step, 0) - rate.score(0, self.active)).min(i64::MAX.into()) as i64
    }
}
