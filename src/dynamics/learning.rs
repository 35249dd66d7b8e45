//! Stateless Q-learning by independent users, after Li (2010).

use super::softmax;
use super::state::State;
use crate::Result;
use crate::control::Budget;
use crate::error::require;
use crate::game::{Game, Strategy};
use crate::random::Random;
use ndarray::{Array2, ArrayView1};
use serde::{Deserialize, Serialize};

/// The parameters of Q-learning.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Learning {
    /// Softmax temperature of Q-learning, in units of utility
    #[arg(long, default_value_t = Learning::default().temperature)]
    pub temperature: f64,
    /// How far an estimate moves toward each reward, above 0 and up to 1
    #[arg(long, default_value_t = Learning::default().step)]
    pub step: f64,
    /// Time slots of Q-learning; every user plays in each
    #[arg(long, default_value_t = Learning::default().slots)]
    pub slots: u64,
}

impl Default for Learning {
    fn default() -> Self {
        Self { temperature: 0.01, step: 0.001, slots: 2000 }
    }
}

impl Learning {
    pub(crate) fn validate(&self) -> Result<()> {
        require(self.temperature.is_finite() && self.temperature > 0.0, "temperature", "above 0", self.temperature)?;
        require(self.step > 0.0 && self.step <= 1.0, "step", "above 0 and at most 1", self.step)?;
        require(self.slots > 0, "slots", "at least 1", self.slots)
    }
}

/// Plays the slots, calling `observe` after each, and leaves every user on the strategy that it
/// values most. Returns the slots played.
pub(super) fn learn(
    game: &Game,
    state: &mut State<'_>,
    learning: Learning,
    budget: &Budget,
    random: &mut Random,
    mut observe: impl FnMut(&State<'_>),
) -> u64 {
    let shape = (game.users(), game.channels() + 1);
    // Starting at the dormant utility makes learning indifferent to a shift of all utilities.
    let mut values = Array2::from_shape_fn(shape, |(user, _)| game.utility(user).dormant as f64);
    let mut odds = Vec::new();
    let mut slots = 0;
    while slots < learning.slots && !budget.spent(slots) {
        for (user, row) in values.outer_iter().enumerate() {
            odds.clear();
            odds.extend(row);
            state.play(user, softmax::draw(&mut odds, learning.temperature, random) as Strategy);
        }
        for user in 0..game.users() {
            let value = &mut values[[user, state.strategy(user) as usize]];
            *value += learning.step * (state.utility(user) as f64 - *value);
        }
        slots += 1;
        observe(state);
    }
    for (user, row) in values.outer_iter().enumerate() {
        state.play(user, favourite(row) as Strategy);
    }
    slots
}

fn favourite(values: ArrayView1<'_, f64>) -> usize {
    (1..values.len()).fold(0, |best, strategy| if values[strategy] > values[best] { strategy } else { best })
}
