//! Column generation at one node. Heuristics supply the columns; the exact search runs only to
//! confirm a bound, and needs to be no sharper than the next whole number.

use super::master::Master;
use super::prices::{Prices, Scale};
use crate::control::Budget;
use crate::exact::packing::Verdict;
use crate::random::stream;
use rayon::prelude::*;

/// Steps of heuristic pricing: each is tried when the one before finds no column.
const EFFORTS: [usize; 3] = [30, 200, 1200];
/// The weight of the steadiest prices so far in the prices that are tried.
const SMOOTHING: f64 = 0.6;
/// The nodes of exact pricing in a quick try.
const QUICK_NODES: u64 = 300_000;
/// The nodes of exact pricing that one iteration of a work limit allows.
const NODES_PER_ITERATION: u64 = 10_000;

pub(super) struct Generator<'a> {
    pub master: Master<'a>,
    pub scale: Scale,
    pub budget: &'a Budget,
    pub rounds: u64,
    /// The prices with the lowest estimate so far, which steady the master's swings.
    centre: Option<Vec<f64>>,
}

/// The outcome of trying to prove a bound.
#[derive(PartialEq, Eq)]
pub(super) enum Proof {
    Holds,
    /// A heavier set turned up, and is in the master now.
    Refuted,
    Unknown,
}

impl<'a> Generator<'a> {
    pub fn new(master: Master<'a>, scale: Scale, budget: &'a Budget) -> Self {
        Self { master, scale, budget, rounds: 0, centre: None }
    }

    /// Adds columns until the heuristics find none, or the value passes `enough`. Little effort is
    /// spent while the value is above `hopeless`, since no proof will follow.
    pub fn converge(&mut self, hopeless: f64, enough: f64) -> Option<Prices> {
        let (mut level, mut smooth) = (0, true);
        loop {
            if self.budget.spent(self.rounds) {
                return None;
            }
            self.rounds += 1;
            self.master.solve(self.budget);
            let (duals, value) = (self.master.prices(), self.master.value());
            if value >= enough {
                return Some(Prices::new(&self.master, self.scale, &duals));
            }
            let centre = self.centre.as_ref().filter(|_| smooth);
            let point = centre.map_or_else(
                || duals.clone(),
                |centre| {
                    centre
                        .iter()
                        .zip(&duals)
                        .map(|(centre, dual)| SMOOTHING * centre + (1.0 - SMOOTHING) * dual)
                        .collect()
                },
            );
            let smoothed = centre.is_some();
            let mut prices = Prices::new(&self.master, self.scale, &point);
            let added = self.add_guesses(&mut prices, EFFORTS[level]);
            let steadiest =
                self.centre.as_ref().map(|centre| Prices::new(&self.master, self.scale, centre).estimate(&self.master));
            if steadiest.is_none_or(|steadiest| prices.estimate(&self.master) < steadiest) {
                self.centre = Some(point);
            }
            if added {
                smooth = true;
                level = level.min(1);
            } else if smoothed {
                smooth = false;
            } else if level + 1 < EFFORTS.len()
                && !self.master.game.graph().is_complete()
                && (level == 0 || value < hopeless)
            {
                level += 1;
            } else {
                return Some(prices);
            }
        }
    }

    fn add_guesses(&mut self, prices: &mut Prices, steps: usize) -> bool {
        let guess = |kind: usize| {
            let random = &mut stream(self.budget.seed, &[self.rounds, kind as u64]);
            prices.packing(&self.master, kind).guess(&prices.heaviest[kind].1, steps, random)
        };
        // Short searches are over before another thread wakes.
        let chunk = if steps > EFFORTS[0] { 1 } else { usize::MAX };
        let guesses: Vec<_> = (0..self.master.kinds.len()).into_par_iter().with_min_len(chunk).map(guess).collect();
        let mut added = false;
        for (kind, set) in
            guesses.into_iter().enumerate().flat_map(|(kind, sets)| sets.into_iter().map(move |set| (kind, set)))
        {
            prices.note(kind, &set);
            added |= self.master.wants(kind, &set) && self.master.add(kind, set);
        }
        added
    }

    /// Tries to prove that no profile of the node gains more than `gain`, which must not be below
    /// the estimate. `quick` gives up early.
    pub fn prove(&mut self, prices: &mut Prices, gain: i64, quick: bool) -> Proof {
        let allowed = self.budget.iterations.map(|iterations| iterations.saturating_mul(NODES_PER_ITERATION));
        let nodes = if quick { Some(allowed.unwrap_or(u64::MAX).min(QUICK_NODES)) } else { allowed };
        let slack = self.scale.total_proving(gain) - prices.estimate(&self.master);
        let shares = self.difficulties(prices);
        let total: f64 = shares.iter().sum::<f64>() * (1.0 + 1e-9);
        let mut left = slack;
        let margin = |(share, kind): (&f64, &Vec<usize>)| {
            let channels = kind.len() as i64;
            let margin = ((slack as f64 * share / total) as i64).min(left) / channels;
            left -= margin * channels;
            margin
        };
        let margins: Vec<i64> = shares.iter().zip(&self.master.kinds).map(margin).collect();
        let decide = |kind: usize| {
            prices.packing(&self.master, kind).beat(prices.heaviest[kind].0 + margins[kind], nodes, self.budget)
        };
        // Easy channels first: a heavier set on one of them spares the hard proofs.
        let mut order: Vec<usize> = (0..shares.len()).collect();
        order.sort_by(|&a, &b| shares[a].total_cmp(&shares[b]));
        let objection = order
            .into_iter()
            .map(|kind| (kind, decide(kind)))
            .find(|(_, verdict)| !matches!(verdict, Verdict::NoneHeavier));
        match objection {
            None => Proof::Holds,
            Some((kind, Verdict::Heavier(set))) => {
                prices.note(kind, &set);
                self.add_guesses(prices, EFFORTS[1]);
                self.master.add(kind, set);
                Proof::Refuted
            }
            Some(_) => Proof::Unknown,
        }
    }

    /// How the slack is shared: proofs get steeply harder with the number of fragile users in a set.
    fn difficulties(&self, prices: &Prices) -> Vec<f64> {
        let graph = self.master.game.graph();
        let difficulty = |kind: usize| {
            let thresholds = &self.master.rules(kind).thresholds;
            let fragile =
                prices.heaviest[kind].1.iter().filter(|&&user| thresholds[user] as usize <= graph.degree(user).min(20));
            (1.0 + fragile.count() as f64).powi(6)
        };
        (0..self.master.kinds.len()).map(difficulty).collect()
    }
}
