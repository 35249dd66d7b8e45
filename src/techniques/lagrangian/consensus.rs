//! The users' side of the method of multipliers: the share of each channel that each user aims at.

use super::ChannelGroup;
use super::ball::Ball;
use crate::game::Game;

pub(super) struct Consensus {
    /// The gain that counts as 1.
    pub unit: f64,
    users: usize,
    /// These four have a row of all users for each group of channels.
    gains: Vec<f32>,
    targets: Vec<f32>,
    pulls: Vec<f32>,
    /// The balls that hold the user.
    counts: Vec<f32>,
    members: u64,
}

impl Consensus {
    pub fn new(game: &Game, groups: &[ChannelGroup]) -> Self {
        let unit = (0..game.users()).map(|user| game.best_gain(user) as f64).sum::<f64>() / game.users() as f64;
        let seats = groups.iter().flat_map(|group| (0..game.users()).map(|user| game.seat_gain(user, group.channel)));
        let gains = seats.map(|gain| (gain as f64 / unit) as f32).collect();
        let cells = || vec![0.0; game.users() * groups.len()];
        Self { unit, users: game.users(), gains, targets: cells(), pulls: cells(), counts: cells(), members: 0 }
    }

    pub fn targets(&self, group: usize) -> &[f32] {
        &self.targets[group * self.users..][..self.users]
    }

    /// The members of all balls together.
    pub fn members(&self) -> u64 {
        self.members
    }

    pub fn count_members(&mut self, balls: &[Ball]) {
        self.counts.fill(0.0);
        for ball in balls {
            ball.states.iter().for_each(|state| self.counts[ball.kind * self.users + state.user as usize] += 1.0);
        }
        self.members = balls.iter().map(|ball| ball.states.len() as u64).sum();
    }

    /// Sets each user's targets near what its balls offer, so that they sum to at most 1.
    pub fn agree(&mut self, balls: &[Ball], groups: &[ChannelGroup], penalty: f32) {
        let users = self.users;
        self.pulls.fill(0.0);
        for ball in balls {
            let pulls = &mut self.pulls[ball.kind * users..][..users];
            ball.states.iter().for_each(|state| pulls[state.user as usize] += penalty * state.share - state.weight);
        }
        // Per group: what the user would pay for the first bit of a share, and the share per unit of that.
        let mut offers = vec![(0.0, 0.0); groups.len()];
        for user in 0..users {
            for (group, offer) in offers.iter_mut().enumerate() {
                let [gain, pull, count] = [&self.gains, &self.pulls, &self.counts].map(|all| all[group * users + user]);
                *offer = if count > 0.0 { (gain + pull, 1.0 / (penalty * count)) } else { (0.0, 0.0) };
            }
            let price = clearing_price(&offers, groups);
            for (group, (worth, slope)) in offers.iter().enumerate() {
                self.targets[group * users + user] = (worth - price).max(0.0) * slope;
            }
        }
    }
}

/// The lowest price of at least 0 at which the shares sum to at most 1, by Michelot's projection.
#[inline]
fn clearing_price(offers: &[(f32, f32)], groups: &[ChannelGroup]) -> f32 {
    let (mut price, mut bidders) = (0.0, usize::MAX);
    loop {
        let (mut demand, mut slopes, mut count) = (0.0, 0.0, 0);
        for (&(worth, slope), group) in offers.iter().zip(groups).filter(|(offer, _)| offer.0 > price) {
            (demand, slopes, count) =
                (demand + group.count as f32 * slope * worth, slopes + group.count as f32 * slope, count + 1);
        }
        if count >= bidders || demand <= 1.0 {
            return price;
        }
        (price, bidders) = ((demand - 1.0) / slopes, count);
    }
}
