//! The bound, in integers.
//!
//! For any prices u >= 0, no profile gains more than the sum of u plus, for each channel, the
//! weight of its heaviest set, where a user weighs its gain minus its price.

use super::master::Master;
use crate::exact::packing::Packing;
use crate::game::Game;
use crate::search::Candidate;

/// Converts gains to the finer integer unit of prices.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    factor: i64,
    /// Every total gain is a multiple of this.
    step: i64,
}

impl Scale {
    pub fn new(game: &Game) -> Self {
        let gains = (0..game.users()).map(|user| game.gain(user));
        // Leaves room to sum over all users on all channels.
        Self { factor: ((1 << 35) / gains.max().unwrap_or(1)).max(1), step: game.gain_step() }
    }

    /// The largest possible gain that does not pass `total`.
    pub fn gain_within(self, total: i64) -> i64 {
        total / (self.factor * self.step) * self.step
    }

    /// The largest total that still proves `gain`.
    pub fn total_proving(self, gain: i64) -> i64 {
        (gain / self.step + 1) * self.step * self.factor - 1
    }

    /// A possible gain from `low` up to below `high`, about midway.
    pub fn halfway(self, low: i64, high: i64) -> i64 {
        (low + (high - low) / 2 / self.step * self.step).min(high - 1)
    }

    pub fn in_gains(self, total: i64) -> f64 {
        total as f64 / self.factor as f64
    }
}

/// Integer prices, and the heaviest set known for each kind of channel under them.
pub(super) struct Prices {
    weights: Vec<i64>,
    sum: i64,
    pub heaviest: Vec<(i64, Vec<usize>)>,
}

impl Prices {
    pub fn new(master: &Master<'_>, scale: Scale, prices: &[f64]) -> Self {
        let (mut weights, mut sum) = (Vec::new(), 0);
        for (user, &price) in prices.iter().enumerate() {
            let full = master.game.gain(user) * scale.factor;
            let price = ((price * scale.factor as f64) as i64).clamp(0, full);
            // A weight that is only rounding noise would add a user to every pricing problem.
            let price = if full - price < full >> 20 { full } else { price };
            weights.push(full - price);
            sum += price;
        }
        let mut prices = Self { weights, sum, heaviest: vec![(-1, Vec::new()); master.kinds.len()] };
        master.sets().for_each(|(kind, set)| prices.note(kind, set));
        prices
    }

    pub fn note(&mut self, kind: usize, set: &[usize]) {
        let weight = set.iter().map(|&user| self.weights[user]).sum();
        if weight > self.heaviest[kind].0 {
            self.heaviest[kind] = (weight, set.to_vec());
        }
    }

    /// What the bound comes to if the sets known are the heaviest.
    pub fn estimate(&self, master: &Master<'_>) -> i64 {
        self.sum
            + master
                .kinds
                .iter()
                .zip(&self.heaviest)
                .map(|(kind, heaviest)| kind.len() as i64 * heaviest.0)
                .sum::<i64>()
    }

    pub fn packing<'a>(&self, master: &Master<'a>, kind: usize) -> Packing<'a> {
        let rules = master.rules(kind);
        let candidates = (0..self.weights.len()).map(|user| Candidate {
            user,
            threshold: rules.thresholds[user],
            weight: self.weights[user],
        });
        let (required, optional) = candidates
            .filter(|candidate| candidate.threshold > 0)
            .partition(|candidate| rules.required.contains(&candidate.user));
        Packing::new(master.game.graph(), required, optional)
    }
}
