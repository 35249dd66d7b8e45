//! The gains, brought to the scale at which users compete.
//!
//! What a user gains above a cap is granted to it outright, and so is all that a very light user gains. A light user then
//! leaves the relaxation, which only makes room. Both keep the bound valid, and keep floats within a narrow range.

use crate::game::{DORMANT, Game, Strategy};

/// The cap, in units.
const HEAVIEST: i64 = 8;
/// A user is very light if so many of it gain less than a unit.
const LIGHT_USERS_PER_UNIT: i64 = 300;

#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    pub game: &'a Game,
    /// The gain that counts as 1.
    pub unit: i64,
}

impl<'a> Weights<'a> {
    /// The unit is the gain at which `incumbent` loses most: the mean over its dormant users, weighted by their gains.
    pub fn new(game: &'a Game, incumbent: &[Strategy]) -> Self {
        let lost = (0..game.users()).filter(|&user| incumbent[user] == DORMANT && game.can_be_satisfied(user));
        let gains = lost.map(|user| game.best_gain(user) as f64);
        let mean = gains.clone().map(|gain| gain * gain).sum::<f64>() / gains.sum::<f64>().max(1.0);
        Self { game, unit: (mean as i64).max(game.bonus()).max(1) }
    }

    /// What `user` is granted wherever it sits.
    pub fn granted(&self, user: usize) -> i64 {
        let gain = if self.game.can_be_satisfied(user) { self.game.best_gain(user) } else { 0 };
        if gain * LIGHT_USERS_PER_UNIT < self.unit { gain } else { (gain - HEAVIEST * self.unit).max(0) }
    }

    /// What a seat gains beyond that. A seat with 0 is left out of the relaxation.
    pub fn of_seat(&self, user: usize, channel: usize) -> i64 {
        let gain = if self.game.threshold(user, channel) > 0 { self.game.seat_gain(user, channel) } else { 0 };
        (gain - self.granted(user)).max(0)
    }
}
