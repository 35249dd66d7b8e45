//! A small game in a form that is cheap to change.

use super::space::{Graphs, MOST_CHANNELS, Space};
use crate::Result;
use crate::exact::theorems;
use crate::game::{Game, Graph, Layout};
use crate::random::Random;
use rand::RngExt;
use std::f64::consts::TAU;

/// The interference range. Positions are whole numbers, so that no link hangs on a rounding.
const RANGE: f64 = 100.0;
/// Distances, as shares of the range: a nudge, the rim of a disc, and anywhere near.
const NUDGE: std::ops::Range<f64> = 0.0..0.15;
const RIM: std::ops::Range<f64> = 0.9..1.0;
const NEAR: std::ops::Range<f64> = 0.0..1.5;
/// The shares of the changes that add a user, remove one, or else change a threshold and not a link.
const ARRIVALS: f64 = 0.1;
const DEPARTURES: f64 = 0.02;
const THRESHOLD_CHANGES: f64 = 0.4;

/// Users, one bit each.
pub(super) type Set = u32;

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let user = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        user
    })
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct User {
    pub neighbours: Set,
    pub thresholds: [u32; MOST_CHANNELS],
    position: [f64; 2],
}

#[derive(Clone, PartialEq)]
pub(super) struct Candidate {
    pub users: Vec<User>,
    pub channels: usize,
    graphs: Graphs,
}

impl Candidate {
    /// Like users who all interfere. Every space has this game.
    pub fn plain(space: &Space, users: usize) -> Self {
        let user = User { neighbours: 0, thresholds: [space.min_threshold.max(1); _], position: [0.0; 2] };
        let mut candidate = Self { users: vec![user; users], channels: space.channels, graphs: space.graph };
        (0..users).for_each(|user| candidate.link(user, Set::MAX));
        candidate
    }

    pub fn draw(space: &Space, users: usize, random: &mut Random) -> Self {
        let mut candidate = Self::plain(space, users);
        let density = random.random_range(0.2..1.0);
        for user in 0..users {
            candidate.users[user].thresholds[..space.channels].fill_with(|| random.random_range(space.thresholds()));
            match space.graph {
                Graphs::Any => {
                    let linked = (0..users).filter(|_| random.random_bool(density));
                    candidate.link(user, linked.map(|other| 1 << other).sum());
                }
                Graphs::Geometric => candidate.place(user, [0.0; 2], NEAR, random),
                Graphs::Complete => {}
            }
        }
        candidate
    }

    pub fn everyone(&self) -> Set {
        Set::MAX >> (Set::BITS as usize - self.users.len())
    }

    /// Makes `neighbours` exactly the neighbours of `user`.
    fn link(&mut self, user: usize, neighbours: Set) {
        let neighbours = neighbours & self.everyone() & !(1 << user);
        for other in members(neighbours ^ self.users[user].neighbours) {
            self.users[other].neighbours ^= 1 << user;
        }
        self.users[user].neighbours = neighbours;
    }

    fn place(&mut self, user: usize, centre: [f64; 2], distances: std::ops::Range<f64>, random: &mut Random) {
        let (distance, angle) = (RANGE * random.random_range(distances), random.random_range(0.0..TAU));
        let [x, y] = [centre[0] + distance * angle.cos(), centre[1] + distance * angle.sin()].map(f64::round);
        self.users[user].position = [x, y];
        let in_range =
            |other: &User| (other.position[0] - x).powi(2) + (other.position[1] - y).powi(2) <= RANGE * RANGE;
        self.link(user, self.users.iter().enumerate().map(|(place, other)| Set::from(in_range(other)) << place).sum());
    }

    /// The game after one random change to one user, who may be new.
    pub fn changed(&self, space: &Space, random: &mut Random) -> Self {
        let [mut user, other] = [(); 2].map(|()| random.random_range(0..self.users.len()));
        if self.users.len() > 1 && random.random_bool(DEPARTURES) {
            return self.without(1 << user);
        }
        let mut next = self.clone();
        let (own, model) = (self.users[user], self.users[other]);
        if self.users.len() < space.users && random.random_bool(ARRIVALS) {
            next.users.push(User { neighbours: 0, ..own });
            let original = std::mem::replace(&mut user, self.users.len());
            next.link(user, own.neighbours | 1 << original);
        }
        if self.graphs == Graphs::Complete || (space.thresholds().count() > 1 && random.random_bool(THRESHOLD_CHANGES))
        {
            let (thresholds, threshold) = (&mut next.users[user].thresholds, random.random_range(space.thresholds()));
            match random.random_range(0..4) {
                0 => *thresholds = model.thresholds,
                1 => thresholds[..self.channels].fill(threshold),
                _ => thresholds[random.random_range(0..self.channels)] = threshold,
            }
            return next;
        }
        let kind = random.random_range(0..8);
        // Extreme games repeat a few kinds of user, so some changes make a twin.
        if kind < 2 {
            next.users[user].thresholds = model.thresholds;
        }
        match (self.graphs, kind) {
            (Graphs::Geometric, 0) => next.place(user, model.position, NUDGE, random),
            (Graphs::Geometric, 1 | 2) => next.place(user, model.position, NEAR, random),
            (Graphs::Geometric, 3 | 4) => next.place(user, model.position, RIM, random),
            (Graphs::Geometric, _) => next.place(user, own.position, NUDGE, random),
            (_, 0) => next.link(user, model.neighbours & !(1 << other)),
            (_, 1) => next.link(user, model.neighbours | 1 << other),
            (_, 2) => next.link(user, own.neighbours | model.neighbours),
            _ => next.link(user, own.neighbours ^ 1 << other),
        }
        next
    }

    /// The games of `space` with components, a user or an edge fewer, or a lower threshold.
    pub fn simpler(&self, space: &Space) -> Vec<Self> {
        let edited = |edit: &dyn Fn(&mut Self)| {
            let mut next = self.clone();
            edit(&mut next);
            next
        };
        let component = (0..self.users.len())
            .fold(1, |reached: Set, _| members(reached).fold(reached, |all, user| all | self.users[user].neighbours));
        let dropped =
            [component, self.everyone() ^ component].into_iter().chain(members(self.everyone()).map(|user| 1 << user));
        let mut simpler: Vec<_> =
            dropped.filter(|&users| users != 0 && users != self.everyone()).map(|users| self.without(users)).collect();
        for (user, own) in self.users.iter().enumerate() {
            for other in members(own.neighbours).filter(|&other| self.graphs == Graphs::Any && other > user) {
                simpler.push(edited(&|next| next.link(user, own.neighbours ^ 1 << other)));
            }
            for channel in (0..self.channels).filter(|&channel| own.thresholds[channel] > space.min_threshold) {
                simpler.push(edited(&|next| next.users[user].thresholds[channel] -= 1));
            }
        }
        simpler
    }

    fn without(&self, users: Set) -> Self {
        let mut next = self.clone();
        for user in (0..self.users.len()).rev().filter(|user| users >> user & 1 == 1) {
            next.users.remove(user);
            let earlier: Set = (1 << user) - 1;
            for other in &mut next.users {
                other.neighbours = other.neighbours & earlier | other.neighbours >> 1 & !earlier;
            }
        }
        next
    }

    pub fn alpha(&self) -> Option<usize> {
        self.to_game().ok().map(|game| theorems(&game).alpha_bound)
    }

    pub fn to_game(&self) -> Result<Game> {
        let graph = if self.graphs == Graphs::Geometric {
            let corner = [0, 1].map(|axis| self.users.iter().map(|user| user.position[axis]).fold(f64::MAX, f64::min));
            let shifted = |user: &User| [0, 1].map(|axis| (user.position[axis] - corner[axis]).abs());
            Graph::from_layout(Layout::plane(self.users.iter().map(shifted).collect(), RANGE)?)
        } else {
            let edges =
                (0..).zip(&self.users).flat_map(|(a, user)| members(user.neighbours).map(move |b| [a, b as u32]));
            Graph::from_edges(self.users.len(), edges.filter(|[a, b]| a < b))
        };
        Game::from_rows(&self.users.iter().map(|user| &user.thresholds[..self.channels]).collect::<Vec<_>>(), graph?)
    }
}
