//! One categorical distribution per user.

use crate::game::{Game, Strategy};
use crate::random::Random;
use ndarray::Array2;
use rand::RngExt;

pub(super) struct Distribution(Array2<f32>);

impl Distribution {
    pub fn uniform(game: &Game) -> Self {
        let strategies = game.channels() + 1;
        Self(Array2::from_elem((game.users(), strategies), 1.0 / strategies as f32))
    }

    /// Uniform, with `trust` of each user's probability moved onto its strategy in `profile`.
    pub fn around(game: &Game, profile: &[Strategy], trust: f64) -> Self {
        let mut distribution = Self::uniform(game);
        distribution.learn(0..game.users(), &[profile], trust);
        distribution
    }

    #[inline]
    pub fn draw(&self, user: usize, random: &mut Random) -> Strategy {
        let row = self.0.row(user);
        let mut left: f32 = random.random();
        let passed = row.iter().map(|probability| {
            left -= probability;
            usize::from(left >= 0.0)
        });
        passed.sum::<usize>().min(row.len() - 1) as Strategy
    }

    /// Moves `users` toward the frequencies in `elite`, whose samples list them in that order.
    pub fn learn(&mut self, users: impl Iterator<Item = usize>, elite: &[impl AsRef<[Strategy]>], smoothing: f64) {
        let vote = (smoothing / elite.len() as f64) as f32;
        for (place, user) in users.enumerate() {
            let mut row = self.0.row_mut(user);
            row *= 1.0 - smoothing as f32;
            elite.iter().for_each(|sample| row[sample.as_ref()[place] as usize] += vote);
        }
    }

    /// The mean probability of each user's likeliest strategy.
    pub fn certainty(&self) -> f64 {
        let likeliest =
            self.0.outer_iter().map(|row| f64::from(row.fold(0.0f32, |most, &probability| most.max(probability))));
        likeliest.sum::<f64>() / self.0.nrows() as f64
    }
}
