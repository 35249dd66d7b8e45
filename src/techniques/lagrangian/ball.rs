//! One channel on a few dozen users: their weights, and a mixture of sets that are satisfied together.

use crate::bits::{Bits, users_in};
use crate::game::Game;
use crate::pricing::Member;
use crate::pricing::local_search::{Packer, Start, room_bits};
use crate::random::{Random, scale_to};
use rand::Rng;

/// A set of members is one machine word.
pub(super) const MOST_MEMBERS: usize = 64;
/// The sets that a ball remembers; more only while all are in use.
const MOST_SETS: usize = 48;
/// Steps of each search for a new set, and shifts within the mixture after it.
const SEARCH_STEPS: usize = 6;
const SHIFTS: usize = 3;

type Weights = [f32; MOST_MEMBERS];

#[inline(always)]
fn weigh(weights: &Weights, set: u64) -> f32 {
    users_in(0, set).map(|member| weights[member]).sum()
}

/// Where a search starts. The weights adapt to the sets that are found, so whatever a search is
/// blind to becomes the heaviest.
#[derive(Clone, Copy)]
enum Origin {
    Best,
    /// Any known set, without two of its members.
    Varied,
    /// Light members alone, since many of them may outweigh the few that a greedy choice takes.
    Light,
}

/// A member's part in the method of multipliers. Weights are in mean gains.
#[derive(Clone, Copy, Default)]
pub(super) struct MemberState {
    pub user: u32,
    pub weight: f32,
    /// The weight's recent mean, which swings less.
    pub mean_weight: f32,
    /// How much of the mixture holds it.
    pub share: f32,
}

#[derive(Clone, Copy)]
struct Portion {
    set: u64,
    amount: f32,
    /// The weight of the set under the current gradient.
    score: f32,
}

pub(super) struct Ball {
    /// Its kind of channel.
    pub kind: usize,
    pub centre: usize,
    pub states: Vec<MemberState>,
    packer: Packer<1, { room_bits(1) }>,
    mixture: Vec<Portion>,
    random: Random,
}

impl Ball {
    pub fn new(kind: usize, centre: usize, random: Random) -> Self {
        let mixture = vec![Portion { set: 0, amount: 1.0, score: 0.0 }];
        Self { kind, centre, states: Vec::new(), packer: Packer::new(), mixture, random }
    }

    /// Adds users with no weight, so that the bound stays what it was.
    pub fn admit(&mut self, game: &Game, channel: usize, users: impl Iterator<Item = usize>) {
        for user in users {
            let place = self.states.len();
            if place == MOST_MEMBERS || self.states.iter().any(|state| state.user as usize == user) {
                continue;
            }
            let linked = (0..place).filter(|&other| game.graph().links(user, self.states[other].user as usize));
            self.packer.push(linked.collect(), game.threshold(user, channel) - 1);
            self.states.push(MemberState { user: user as u32, ..MemberState::default() });
        }
    }

    /// The members for the exact search, with these weights.
    pub fn members(&self, weights: impl Iterator<Item = i64>) -> Vec<Member> {
        let member = |(place, weight): (usize, i64)| Member {
            weight,
            near: self.packer.near[place],
            bears: self.packer.bears(place),
        };
        weights.enumerate().map(member).collect()
    }

    /// The heaviest set that a short search finds under the mean weights, and its weight.
    pub fn guess(&mut self, steps: usize) -> (f32, Bits<1>) {
        let mut gradient = [0.0; MOST_MEMBERS];
        gradient.iter_mut().zip(&self.states).for_each(|(entry, state)| *entry = state.mean_weight.max(0.0));
        let set = guess(self, &gradient, steps);
        (weigh(&gradient, set), Bits([set]))
    }

    /// Keeps a set that the exact search found.
    pub fn learn(&mut self, set: Bits<1>) {
        self.remember(set.0[0], f32::MAX);
    }

    #[inline(always)]
    fn remember(&mut self, set: u64, score: f32) {
        if self.mixture.iter().any(|portion| portion.set == set) {
            return;
        }
        let portion = Portion { set, amount: 0.0, score };
        let idle = self.mixture.iter().enumerate().filter(|(_, portion)| portion.amount == 0.0);
        match idle.min_by(|a, b| a.1.score.total_cmp(&b.1.score)).filter(|_| self.mixture.len() >= MOST_SETS) {
            Some((poorest, _)) => self.mixture[poorest] = portion,
            None if self.mixture.len() < 2 * MOST_SETS => self.mixture.push(portion),
            None => {}
        }
    }

    #[inline(always)]
    fn best(&self) -> usize {
        (1..self.mixture.len())
            .fold(0, |best, place| if self.mixture[place].score > self.mixture[best].score { place } else { best })
    }

    /// The heaviest set found, and its weight.
    #[inline(always)]
    fn search(&mut self, gradient: &Weights, (set, banned): (u64, u64), steps: usize) -> (u64, f32) {
        let (start, mut best) = (Start { set: Bits([set]), required: Bits::EMPTY, banned: Bits([banned]) }, (0, 0.0));
        let record = |set: Bits<1>, weight: f64| best = (set.0[0], weight as f32);
        self.packer.search(std::array::from_ref(gradient), start, steps, &mut self.random, record);
        best
    }

    /// A set, and the members that a search from it does without.
    #[inline(always)]
    fn starting_point(&mut self, origin: Origin, gradient: &Weights) -> (u64, u64) {
        let (bits, everyone) = (self.random.next_u64(), 0..self.states.len().min(MOST_MEMBERS));
        match origin {
            Origin::Best => (self.mixture[self.best()].set, 0),
            Origin::Varied => {
                let set = self.mixture[scale_to(self.random.next_u32(), self.mixture.len())].set;
                let one = |bits: u64| {
                    users_in(0, set)
                        .nth(scale_to(bits as u32, set.count_ones() as usize))
                        .map_or(0, |member| 1 << member)
                };
                (set, one(bits) | one(bits >> 32))
            }
            Origin::Light => {
                let [first, second] = [bits, bits >> 32].map(|bits| gradient[scale_to(bits as u32, everyone.len())]);
                (0, everyone.fold(0, |heavy, member| heavy | u64::from(gradient[member] > first.max(second)) << member))
            }
        }
    }

    /// A pairwise Frank-Wolfe move: from the poorest set in use to the best one, as far as pays.
    #[inline(always)]
    fn shift(&mut self, gradient: &mut Weights, penalty: f32) {
        let (to, mut from, mut poorest) = (self.best(), 0, f32::MAX);
        for (place, portion) in self.mixture.iter().enumerate() {
            if portion.amount > 0.0 && portion.score < poorest {
                (from, poorest) = (place, portion.score);
            }
        }
        let (gained, lost) =
            (self.mixture[to].set & !self.mixture[from].set, self.mixture[from].set & !self.mixture[to].set);
        if gained | lost == 0 {
            return;
        }
        let ideal = (self.mixture[to].score - poorest) / (penalty * (gained | lost).count_ones() as f32);
        let amount = ideal.min(self.mixture[from].amount);
        self.mixture[from].amount -= amount;
        self.mixture[to].amount += amount;
        let change = penalty * amount;
        users_in(0, gained).for_each(|member| gradient[member] -= change);
        users_in(0, lost).for_each(|member| gradient[member] += change);
        for portion in &mut self.mixture {
            portion.score +=
                change * ((portion.set & lost).count_ones() as i32 - (portion.set & gained).count_ones() as i32) as f32;
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn guess(ball: &mut Ball, gradient: &Weights, steps: usize) -> u64 {
    ball.mixture.iter_mut().for_each(|portion| portion.score = weigh(gradient, portion.set));
    ball.search(gradient, (ball.mixture[ball.best()].set, 0), steps).0
}

/// Moves the weights by the disagreement with the users' `targets`, then the mixture toward both.
/// The mean weights move by the share `averaging` of the way.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn step(ball: &mut Ball, targets: &[f32], penalty: f32, averaging: f32) {
    let mut gradient = [0.0; MOST_MEMBERS];
    for (state, entry) in ball.states.iter_mut().zip(&mut gradient) {
        let pull = penalty * (targets[state.user as usize] - state.share);
        state.weight += pull;
        state.mean_weight += averaging * (state.weight - state.mean_weight);
        *entry = state.weight + pull;
    }
    let before = gradient;
    ball.mixture.iter_mut().for_each(|portion| portion.score = weigh(&gradient, portion.set));
    for origin in [Origin::Best, Origin::Varied, Origin::Light] {
        let start = ball.starting_point(origin, &gradient);
        let (set, score) = ball.search(&gradient, start, SEARCH_STEPS);
        ball.remember(set, score);
        for _ in 0..SHIFTS {
            ball.shift(&mut gradient, penalty);
        }
    }
    for (member, state) in ball.states.iter_mut().enumerate().take(MOST_MEMBERS) {
        state.share += (before[member] - gradient[member]) / penalty;
    }
}
