//! Finds cliques whose rows the relaxation's point breaks.

use super::adjacency::Adjacency;
use super::relaxation::{Band, Clique, Row};
use crate::bits::{bit, users_in};
use crate::random::Random;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// A seat with less than this part of a channel is left out of the search, and only fills a clique up.
const NEGLIGIBLE_LOAD: f32 = 2e-4;
/// A row is added if its members' loads pass this.
const VIOLATED: f32 = 1.02;
/// The penalty of a row, for each user that its clique holds.
const PENALTY: f32 = 0.3;
const STEPS_PER_TICK: u64 = 600;

/// Tries so many `seeds` on `band`. Returns the cliques added, and the ticks that it took.
pub(super) fn separate(band: &mut Band, adjacency: &Adjacency, seeds: usize, random: &mut Random) -> (usize, u64) {
    let loads: Vec<f32> = band.seats.iter().map(|seat| seat.fraction / seat.threshold.max(1.0)).collect();
    let mut cheapest_first: Vec<usize> = (0..loads.len()).filter(|&user| band.seats[user].weight > 0.0).collect();
    let loaded: Vec<usize> = cheapest_first.iter().copied().filter(|&user| loads[user] > NEGLIGIBLE_LOAD).collect();
    let rank = |user: usize| {
        if loads[user] > NEGLIGIBLE_LOAD { -1e3 * (1.0 + loads[user]) } else { band.seats[user].reduced_cost }
    };
    cheapest_first.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));
    let mut search =
        Search { adjacency, loads: &loads, conflicts: vec![0.0; loads.len()], steps: 20 * loads.len() as u64 };
    let before = band.cliques.len();
    for &seed in loaded.sample(random, seeds).collect::<Vec<_>>() {
        let around = loaded.iter().copied().filter(|&user| user == seed || has(adjacency.row(seed), user));
        let core = search.peel(around.collect(), random.random());
        let members = search.fill(core, &cheapest_first);
        let size = members.len() as f32;
        let shares: Vec<f32> =
            members.iter().map(|&user| 1.0 / band.seats[user as usize].threshold.min(size)).collect();
        let terms =
            || members.iter().zip(&shares).map(|(&user, share)| (band.seats[user as usize].fraction * share, share));
        let load: f32 = terms().map(|(load, _)| load).sum();
        if load > VIOLATED && band.cliques.iter().all(|known| known.members != members) {
            // The mean share of what sits there, which brings rows with all thresholds to one scale.
            let mean_share = terms().map(|(load, share)| load * share).sum::<f32>() / load;
            band.cliques.push(Clique { members, shares, row: Row::new(PENALTY / mean_share), idle: 0 });
        }
    }
    (band.cliques.len() - before, search.steps / STEPS_PER_TICK)
}

fn has(set: &[u64], user: usize) -> bool {
    set[user / 64] & bit(user) != 0
}

struct Search<'a> {
    adjacency: &'a Adjacency,
    loads: &'a [f32],
    /// For each user in the set that is being peeled: the load of the others there who are not its neighbours.
    conflicts: Vec<f32>,
    steps: u64,
}

impl Search<'_> {
    /// Removes the user with the most conflict for its load, until a clique is left. With more `indifference`,
    /// from 0 to 1, a user's own load counts less, which gives rounder cliques.
    fn peel(&mut self, mut users: Vec<usize>, indifference: f32) -> Vec<usize> {
        let mean = users.iter().map(|&user| self.loads[user]).sum::<f32>() / users.len() as f32;
        let mut set = vec![0; self.loads.len().div_ceil(64)];
        for &user in &users {
            set[user / 64] |= bit(user);
            self.conflicts[user] = 0.0;
        }
        users.iter().for_each(|&user| self.spread(user, &set, 1.0));
        let cushion = mean * indifference * indifference * 4.0;
        let mut frailties: Vec<f32> = users.iter().map(|&user| 1.0 / (self.loads[user] + cushion)).collect();
        loop {
            self.steps += users.len() as u64;
            let (mut worst, mut highest) = (0, 0.0);
            for (place, (&user, frailty)) in users.iter().zip(&frailties).enumerate() {
                // A user counts as its own stranger.
                let score = (self.conflicts[user] - self.loads[user] - NEGLIGIBLE_LOAD / 2.0) * frailty;
                if score > highest {
                    (worst, highest) = (place, score);
                }
            }
            if highest == 0.0 {
                return users;
            }
            frailties.swap_remove(worst);
            let user = users.swap_remove(worst);
            set[user / 64] &= !bit(user);
            self.spread(user, &set, -1.0);
        }
    }

    /// Adds the load of `user`, with this `sign`, to the conflicts of its strangers in `set`.
    fn spread(&mut self, user: usize, set: &[u64], sign: f32) {
        let load = sign * self.loads[user];
        for (word, (members, neighbours)) in set.iter().zip(self.adjacency.row(user)).enumerate() {
            self.steps += 1;
            for stranger in users_in(word, members & !neighbours) {
                self.conflicts[stranger] += load;
                self.steps += 2;
            }
        }
    }

    /// A maximal clique, in rising order, from `core` and then the `others`. Each member is tested against
    /// all before it, so rounding in the peeling cannot spoil it.
    fn fill(&mut self, core: Vec<usize>, others: &[usize]) -> Vec<u32> {
        let (mut candidates, mut members) = (vec![u64::MAX; self.loads.len().div_ceil(64)], Vec::new());
        for &user in core.iter().chain(others) {
            if has(&candidates, user) {
                candidates.iter_mut().zip(self.adjacency.row(user)).for_each(|(own, neighbours)| *own &= neighbours);
                members.push(user as u32);
            }
        }
        self.steps += (2 * others.len() + members.len() * (8 + candidates.len() / 4)) as u64;
        members.sort_unstable();
        members
    }
}
