//! What solvers count: a satisfied user's utility above its dormant one, and in a replanning a bonus for staying.

use super::{DORMANT, Game, Rules, Strategy, Utility, check, count_changes, gather};

/// In a replanning, a user's home is the channel that it has today, and staying there earns a bonus. A gain then
/// depends on the seat, which is a user with a channel. So only techniques that weigh seats may get a game with homes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Homes {
    /// Each user's strategy today.
    pub strategies: Vec<Strategy>,
    /// What a user gains more on its own channel.
    pub bonus: i64,
    /// What each user adds to the welfare, in any whole unit, and a proved limit on their sum over any profile.
    pub worths: Vec<i64>,
    pub most_worth: i64,
    /// If there are any, users may suffer. A profile then gains its whole welfare, and the bonus for each user who keeps
    /// its strategy. The suffering utilities are 0.
    pub rules: Option<Rules>,
}

impl Homes {
    pub(super) fn of_members(&self, members: &[usize]) -> Self {
        let rules = self.rules.as_ref().map(|rules| rules.of_members(members));
        Self { strategies: gather(&self.strategies, members), worths: gather(&self.worths, members), rules, ..*self }
    }
}

pub(crate) fn greatest_common_divisor(numbers: impl IntoIterator<Item = i64>) -> i64 {
    numbers.into_iter().fold(0, num_integer::gcd)
}

impl Game {
    /// What `user` adds to the welfare by being satisfied, not dormant. On its home channel it adds the bonus too.
    #[inline]
    pub(crate) fn gain(&self, user: usize) -> i64 {
        let utility = self.utility(user);
        utility.satisfied - utility.dormant
    }

    #[inline]
    pub(crate) fn homes(&self) -> Option<&Homes> {
        self.homes.as_deref()
    }

    /// `None` unless users may suffer.
    pub(crate) fn rules(&self) -> Option<&Rules> {
        self.homes()?.rules.as_ref()
    }

    /// What a user gains more on its home channel, or 0 without homes.
    pub(crate) fn bonus(&self) -> i64 {
        self.homes().map_or(0, |homes| homes.bonus)
    }

    /// The channel on which `user` earns the bonus, if that can satisfy it.
    #[inline]
    pub(crate) fn home(&self, user: usize) -> Option<usize> {
        (self.homes()?.strategies[user] as usize).checked_sub(1).filter(|&home| self.threshold(user, home) > 0)
    }

    #[inline]
    pub(crate) fn seat_gain(&self, user: usize, channel: usize) -> i64 {
        self.gain(user) + if self.home(user) == Some(channel) { self.bonus() } else { 0 }
    }

    /// What `user` gains on its best seat.
    pub(crate) fn best_gain(&self, user: usize) -> i64 {
        self.gain(user) + self.home(user).map_or(0, |_| self.bonus())
    }

    /// Whether every seat is worth as much as any other.
    pub(crate) fn has_equal_gains(&self) -> bool {
        self.homes.is_none() && (1..self.users()).all(|user| self.gain(user) == self.gain(0))
    }

    /// The greatest common divisor of all gains.
    pub(crate) fn gain_step(&self) -> i64 {
        let others = self.rules().map(|rules| rules.welfare_step(self)).into_iter().chain([self.bonus()]);
        greatest_common_divisor((0..self.users()).map(|user| self.gain(user)).chain(others))
    }

    /// The total gain of a profile in which nobody suffers, or that obeys the rules.
    pub(crate) fn gain_of(&self, profile: &[Strategy]) -> i64 {
        if let Some(rules) = self.rules() {
            let unchanged = self.users() - count_changes(&rules.current, profile);
            return check(self, profile).map_or(0, |verdict| verdict.welfare + self.bonus() * unchanged as i64);
        }
        let seated = (0..self.users()).filter(|&user| profile[user] != DORMANT);
        seated.map(|user| self.seat_gain(user, profile[user] as usize - 1)).sum()
    }

    /// The total gain if everyone who can be satisfied had its best seat.
    pub(crate) fn gain_ceiling(&self) -> i64 {
        let able = (0..self.users()).filter(|&user| self.can_be_satisfied(user));
        if self.rules().is_some() {
            let gains: i64 = able.map(|user| self.gain(user)).sum();
            return self.base_welfare() + gains + self.bonus() * self.users() as i64;
        }
        able.map(|user| self.best_gain(user)).sum()
    }

    /// The same users and graph with other gains, which the caller keeps positive and within range.
    pub(crate) fn with_gains(self, gains: impl Iterator<Item = i64>) -> Self {
        Self { utilities: Some(gains.map(|gain| Utility::new(gain, 0, -1)).collect()), ..self }
    }

    /// Like [`Self::with_gains`], and adds `homes`.
    pub(crate) fn with_seat_gains(&self, gains: impl Iterator<Item = i64>, homes: Homes) -> Self {
        Self { homes: Some(homes.into()), ..self.clone().with_gains(gains) }
    }

    /// The same users and graph as a game in which they may suffer. See [`Homes::rules`].
    pub(crate) fn with_rules(&self, utilities: Vec<Utility>, bonus: i64, rules: Rules) -> Self {
        let (strategies, worths) = (rules.current.clone(), vec![0; self.users()]);
        let homes = Homes { strategies, bonus, worths, most_worth: 0, rules: Some(rules) };
        Self { utilities: Some(utilities), homes: Some(homes.into()), ..self.clone() }
    }
}
