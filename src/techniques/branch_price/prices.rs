//! The bound, in integers.
//!
//! For any prices u >= 0, no profile gains more than the sum of u plus, for each channel, the
//! weight of its heaviest set, where a user weighs its gain minus its price. For equilibria,
//! each blocking row adds a reward to the weights of those who fill it, and takes its side off the sum.
//! With homes, a price on worth is taken off each weight, and the most worth at that price added to the sum.

use super::master::Master;
use crate::game::Game;
use crate::pricing::Candidate;
use crate::pricing::Packing;

/// Proofs get steeply harder with the fragile users in a set, so a kind's share of the slack is this power of them.
pub(crate) const STEEPNESS: i32 = 6;

/// Converts gains to the finer integer unit of prices.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub factor: i64,
    /// Every total gain is a multiple of this.
    step: i64,
}

impl Scale {
    pub fn new(game: &Game) -> Self {
        let gains = (0..game.users()).map(|user| game.best_gain(user));
        // Leaves room to sum over all users on all channels.
        Self { factor: ((1 << 35) / gains.max().unwrap_or(1)).max(1), step: game.gain_step() }
    }

    /// With so many units in a gain of 1.
    pub fn with_factor(self, factor: i64) -> Self {
        Self { factor, ..self }
    }

    /// The largest possible gain that does not pass `total`.
    pub fn gain_within(self, total: i64) -> i64 {
        total.div_euclid(self.factor * self.step) * self.step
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
#[derive(Clone)]
pub(crate) struct Prices {
    /// Per kind of channel, or one row for all.
    weights: Vec<Vec<i64>>,
    sum: i64,
    pub scale: Scale,
    pub heaviest: Vec<(i64, Vec<usize>)>,
}

impl Prices {
    pub fn new(master: &Master<'_>, scale: Scale, prices: &[f64]) -> Self {
        let (of_users, of_rows) = prices.split_at(master.game.users());
        let in_range =
            |price: f64, most: i64| ((price * scale.factor as f64).round() as i64).clamp(0, most * scale.factor);
        let noise = |amount: i64| (amount >> 20).min((scale.factor * scale.step) >> 10);
        let penalty = master.penalty * scale.factor;
        let (mut weights, mut sum) = (Vec::new(), -penalty * master.node.active.len() as i64);
        let homes = master.game.homes();
        let per_worth =
            homes.and(of_rows.last()).map_or(0, |&price| in_range(price, master.penalty)) / master.worth_unit;
        sum += homes.map_or(0, |homes| per_worth * homes.most_worth);
        for (user, (&gain, &price)) in master.gains.iter().zip(of_users).enumerate() {
            let full = gain * scale.factor - homes.map_or(0, |homes| per_worth * homes.worths[user]);
            let price = in_range(price, gain + master.surcharge);
            // A weight that is only rounding noise would add a user to every pricing problem.
            let price = if (full - price).abs() < noise(full) { full } else { price };
            weights.push(full - price);
            sum += price;
        }
        let mut weights = vec![weights; if of_rows.is_empty() { 1 } else { master.kinds.len() }];
        for (kind, weights) in weights.iter_mut().enumerate().filter(|_| homes.is_some()) {
            let at_home = weights.iter_mut().enumerate().filter(|(user, _)| master.is_home(*user, kind));
            at_home.for_each(|(_, weight)| *weight += master.game.bonus() * scale.factor);
        }
        for (row, &price) in master.blockings.iter().zip(of_rows) {
            let reward =
                Some(penalty - in_range(price, master.penalty)).filter(|&reward| reward >= noise(penalty)).unwrap_or(0);
            weights.iter_mut().for_each(|weights| weights[row.user] += reward * row.need as i64);
            master.game.graph().neighbours(row.user).for_each(|other| weights[row.kind][other] += reward);
            sum -= reward * row.need as i64;
        }
        let mut prices = Self { weights, sum, scale, heaviest: vec![(i64::MIN, Vec::new()); master.kinds.len()] };
        master.sets().for_each(|(kind, set)| prices.note(kind, set));
        prices
    }

    pub fn weights(&self, kind: usize) -> &[i64] {
        &self.weights[kind.min(self.weights.len() - 1)]
    }

    pub fn note(&mut self, kind: usize, set: &[usize]) {
        let weights = self.weights(kind);
        let weight = set.iter().map(|&user| weights[user]).sum();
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

    /// What the estimate leaves below the largest total that proves `gain`.
    pub fn slack(&self, master: &Master<'_>, gain: i64) -> i64 {
        self.scale.total_proving(gain) - self.estimate(master)
    }

    /// Per kind, a weight such that `gain` is proved if no set passes it. The slack must not be negative.
    pub fn cutoffs(&self, master: &Master<'_>, gain: i64, steepness: i32) -> Vec<i64> {
        let shares: Vec<f64> = (0..master.kinds.len())
            .map(|kind| (1.0 + self.fragile_users(master, kind) as f64).powi(steepness))
            .collect();
        let (slack, total) = (self.slack(master, gain), shares.iter().sum::<f64>() * (1.0 + 1e-9));
        let mut left = slack;
        let cutoff = |kind: usize| {
            let channels = master.kinds[kind].len() as i64;
            let margin = ((slack as f64 * shares[kind] / total) as i64).min(left) / channels;
            left -= margin * channels;
            self.heaviest[kind].0 + margin
        };
        (0..shares.len()).map(cutoff).collect()
    }

    /// The users in a kind's heaviest set who bear few neighbours.
    pub fn fragile_users(&self, master: &Master<'_>, kind: usize) -> usize {
        const TOLERANT: usize = 20;
        let (graph, thresholds) = (master.game.graph(), &master.rules(kind).thresholds);
        self.heaviest[kind]
            .1
            .iter()
            .filter(|&&user| thresholds[user] as usize <= graph.degree(user).min(TOLERANT))
            .count()
    }

    /// The pricing problem of one kind of channel.
    pub fn packing<'a>(&self, master: &Master<'a>, kind: usize) -> Packing<'a> {
        self.packing_with(master, kind, |user| master.rules(kind).thresholds[user])
    }

    /// The same with other thresholds for the users that the rules admit.
    pub fn packing_with<'a>(&self, master: &Master<'a>, kind: usize, threshold: impl Fn(usize) -> u32) -> Packing<'a> {
        let (rules, weights) = (master.rules(kind), self.weights(kind));
        let (required, optional) = (0..weights.len())
            .filter(|&user| rules.thresholds[user] > 0)
            .map(|user| Candidate { user, threshold: threshold(user), weight: weights[user] })
            .partition(|candidate| rules.required.contains(&candidate.user));
        Packing::new(master.game.graph(), required, optional)
    }
}
