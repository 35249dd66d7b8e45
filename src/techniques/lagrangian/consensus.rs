//! The users' side of the method of multipliers: the share of each channel that each user aims at.

use super::Band;
use super::ball::Ball;
use crate::game::Game;

pub(super) struct Consensus {
    /// The gain that counts as 1.
    pub unit: f64,
    users: usize,
    /// These four have a row of all users for each band.
    gains: Vec<f32>,
    targets: Vec<f32>,
    pulls: Vec<f32>,
    /// The balls that hold the user.
    counts: Vec<f32>,
    members: u64,
}

impl Consensus {
    pub fn new(game: &Game, bands: &[Band]) -> Self {
        let unit = (0..game.users()).map(|user| game.best_gain(user) as f64).sum::<f64>() / game.users() as f64;
        let seats = bands.iter().flat_map(|band| (0..game.users()).map(|user| game.seat_gain(user, band.channel)));
        let gains = seats.map(|gain| (gain as f64 / unit) as f32).collect();
        let cells = || vec![0.0; game.users() * bands.len()];
        Self { unit, users: game.users(), gains, targets: cells(), pulls: cells(), counts: cells(), members: 0 }
    }

    pub fn targets(&self, band: usize) -> &[f32] {
        &self.targets[band * self.users..][..self.users]
    }

    /// The members of all balls together.
    pub fn members(&self) -> u64 {
        self.members
    }

    pub fn count_members(&mut self, balls: &[Ball]) {
        self.counts.fill(0.0);
        for ball in balls {
            ball.stakes.iter().for_each(|stake| self.counts[ball.kind * self.users + stake.user as usize] += 1.0);
        }
        self.members = balls.iter().map(|ball| ball.stakes.len() as u64).sum();
    }

    /// Sets each user's targets near what its balls offer, so that they sum to at most 1.
    pub fn agree(&mut self, balls: &[Ball], bands: &[Band], penalty: f32) {
        let users = self.users;
        self.pulls.fill(0.0);
        for ball in balls {
            let pulls = &mut self.pulls[ball.kind * users..][..users];
            ball.stakes.iter().for_each(|stake| pulls[stake.user as usize] += penalty * stake.share - stake.weight);
        }
        // Per band: what the user would pay for the first bit of a share, and the share per unit of that.
        let mut offers = vec![(0.0, 0.0); bands.len()];
        for user in 0..users {
            for (band, offer) in offers.iter_mut().enumerate() {
                let [gain, pull, count] = [&self.gains, &self.pulls, &self.counts].map(|all| all[band * users + user]);
                *offer = if count > 0.0 { (gain + pull, 1.0 / (penalty * count)) } else { (0.0, 0.0) };
            }
            let price = clearing_price(&offers, bands);
            for (band, (worth, slope)) in offers.iter().enumerate() {
                self.targets[band * users + user] = (worth - price).max(0.0) * slope;
            }
        }
    }
}

/// The lowest price of at least 0 at which the shares sum to at most 1, by Michelot's projection.
#[inline]
fn clearing_price(offers: &[(f32, f32)], bands: &[Band]) -> f32 {
    let (mut price, mut bidders) = (0.0, usize::MAX);
    loop {
        let (mut demand, mut slopes, mut count) = (0.0, 0.0, 0);
        for (&(worth, slope), band) in offers.iter().zip(bands).filter(|(offer, _)| offer.0 > price) {
            (demand, slopes, count) =
                (demand + band.count as f32 * slope * worth, slopes + band.count as f32 * slope, count + 1);
        }
        if count >= bidders || demand <= 1.0 {
            return price;
        }
        (price, bidders) = ((demand - 1.0) / slopes, count);
    }
}
