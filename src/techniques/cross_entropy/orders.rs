//! A distribution over the orders in which classes of users take channels.
//!
//! Each class has a normal distribution for each strategy. A sample draws a key from each, and the pairs of class and
//! channel take their turns by falling key: whoever in the class is still dormant and fits there is seated. A pair whose
//! key is below the class's key for staying dormant waits until all others have had their turn.

use crate::game::{DORMANT, Strategy};
use crate::random::Random;
use crate::techniques::local_search::Seating;
use rand::RngExt;

#[derive(Clone, Copy)]
struct Normal {
    mean: f32,
    deviation: f32,
}

pub(super) struct Orders {
    classes: Vec<Vec<usize>>,
    strategies: usize,
    /// For each class and strategy.
    keys: Vec<Normal>,
}

impl Orders {
    pub fn new(classes: Vec<Vec<usize>>, channels: usize) -> Self {
        let keys = vec![Normal { mean: 0.0, deviation: 1.0 }; classes.len() * (channels + 1)];
        Self { classes, strategies: channels + 1, keys }
    }

    pub fn draw(&self, random: &mut Random) -> Vec<f32> {
        // The sum of three uniform numbers is near enough to normal.
        let mut normal = || (0..3).map(|_| random.random_range(-1.0..1.0)).sum::<f32>();
        self.keys.iter().map(|key| key.mean + key.deviation * normal()).collect()
    }

    /// Seats the users in the order that these `keys` give.
    pub fn decode(&self, keys: &[f32], seating: &mut Seating<'_>) {
        let strategy = |pair: usize| (pair % self.strategies) as Strategy;
        let waits = |pair: usize| keys[pair] < keys[pair - pair % self.strategies];
        let mut pairs: Vec<usize> = (0..keys.len()).filter(|&pair| strategy(pair) != DORMANT).collect();
        pairs.sort_by(|&a, &b| waits(a).cmp(&waits(b)).then(keys[b].total_cmp(&keys[a])));
        for pair in pairs {
            seating.fill_channel(&self.classes[pair / self.strategies], strategy(pair));
        }
    }

    /// Moves each distribution toward that of the keys in the `elite`.
    pub fn learn(&mut self, elite: &[&[f32]], smoothing: f32) {
        for (place, key) in self.keys.iter_mut().enumerate() {
            let mean_of = |term: &dyn Fn(f32) -> f32| {
                elite.iter().map(|keys| term(keys[place])).sum::<f32>() / elite.len() as f32
            };
            // The spread around the old mean stays wide while the mean still moves.
            let deviation = mean_of(&|drawn| (drawn - key.mean).powi(2)).sqrt();
            key.mean += smoothing * (mean_of(&|drawn| drawn) - key.mean);
            key.deviation += smoothing * (deviation - key.deviation);
        }
    }

    /// 0 at first, and 1 when nothing varies any more.
    pub fn certainty(&self) -> f64 {
        let deviation = self.keys.iter().map(|key| f64::from(key.deviation)).sum::<f64>() / self.keys.len() as f64;
        (1.0 - deviation).max(0.0)
    }
}
