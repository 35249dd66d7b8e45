//! Which profiles count as plans where users may suffer.

use super::{DORMANT, Game, Strategy, gather, greatest_common_divisor};
use ndarray::{Array2, Axis};

pub(crate) fn count_changes(current: &[Strategy], profile: &[Strategy]) -> usize {
    current.iter().zip(profile).filter(|(before, after)| before != after).count()
}

/// The strategies that each user may take, and the most changes. Today's profile always obeys these rules.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rules {
    pub current: Vec<Strategy>,
    /// By user and strategy.
    permitted: Array2<bool>,
    /// At most the number of users, which is no limit.
    pub max_changes: usize,
}

impl Rules {
    /// Nobody moves to a channel on which its own threshold is 0. One that fixed transmitters have filled stays permitted.
    pub fn new(game: &Game, current: &[Strategy], keep_on: bool, max_changes: Option<usize>) -> Self {
        let permits = |(user, strategy): (usize, usize)| {
            strategy == current[user] as usize
                || strategy.checked_sub(1).map_or(!keep_on, |channel| game.stated_threshold(user, channel) > 0)
        };
        Self {
            current: current.to_vec(),
            permitted: Array2::from_shape_fn((game.users(), game.channels() + 1), permits),
            max_changes: max_changes.unwrap_or(usize::MAX).min(game.users()),
        }
    }

    pub fn of_members(&self, members: &[usize]) -> Self {
        Self {
            current: gather(&self.current, members),
            permitted: self.permitted.select(Axis(0), members),
            max_changes: self.max_changes.min(members.len()),
        }
    }

    #[inline]
    pub fn permits(&self, user: usize, strategy: Strategy) -> bool {
        self.permitted[[user, strategy as usize]]
    }

    pub fn keeps_on(&self, user: usize) -> bool {
        !self.permits(user, DORMANT)
    }

    pub fn limits_changes(&self) -> bool {
        self.max_changes < self.current.len()
    }

    pub fn admits(&self, profile: &[Strategy]) -> bool {
        profile.iter().enumerate().all(|(user, &strategy)| self.permits(user, strategy))
            && count_changes(&self.current, profile) <= self.max_changes
    }

    /// The most that `user` of `game` gets when it is not satisfied.
    pub fn unserved_utility(&self, game: &Game, user: usize) -> i64 {
        let utility = game.utility(user);
        if self.keeps_on(user) { utility.suffering } else { utility.dormant }
    }

    /// The greatest common divisor of what the users of `game` can get above their suffering utilities.
    pub fn welfare_step(&self, game: &Game) -> i64 {
        let relief = |user| self.unserved_utility(game, user) - game.utility(user).suffering;
        greatest_common_divisor((0..game.users()).flat_map(|user| [game.span(user), relief(user)]))
    }
}

impl Game {
    /// What `user` adds to the welfare by being satisfied, not suffering.
    pub(crate) fn span(&self, user: usize) -> i64 {
        self.utility(user).satisfied - self.utility(user).suffering
    }

    /// By how much a `congestion` passes the threshold of `user` on `channel`, with fixed transmitters counted.
    pub(crate) fn excess(&self, user: usize, channel: usize, congestion: u32) -> u32 {
        (congestion + self.fixed_congestion(user, channel)).saturating_sub(self.stated_threshold(user, channel))
    }
}
