//! The bound of the current multipliers, in integers. It reads the game itself, and holds for any multipliers of at least 0.
//!
//! With all rows priced, each channel is left with the most that w'x - x'Qx / 2 can be for x of 0 and 1, where
//! Q[n][m] = y[n] + y[m] for neighbours, and y prices the quadratic rows. Since x² = x, that equals b'x - x'Hx / 2 for any
//! diagonal d, with b = w + d and H = Q + 2d. It is at most t / 2 if the matrix [H, -b; -b', t] is never negative on (x, 1).

use super::cholesky::{BLOCK, Cholesky, LARGEST_ENTRY};
use super::relaxation::{Band, Relaxation};
use super::weights::Weights;
use crate::bracket::Bound;
use crate::game::Graph;
use crate::meter::Meter;

/// A weight of 1, as an integer.
pub(super) const ONE: f64 = (1u64 << 40) as f64;
const PRODUCTS_PER_TICK: u64 = 12_000;

fn whole(multiplier: f32) -> i128 {
    // The cast turns NaN into 0.
    (f64::from(multiplier).clamp(0.0, 1e5) * ONE) as i128
}

/// A seat that could add something to its channel. Q has no negative entry, so those with w <= 0 are best left empty.
pub(super) struct Term {
    pub user: usize,
    pub w: i128,
    pub y: i128,
    /// The caller's choice.
    pub d: f32,
}

/// What is left of each channel of a band.
pub(super) struct Quadratic {
    pub channels: usize,
    pub terms: Vec<Term>,
}

impl Quadratic {
    /// The bound that leaves Q out.
    pub fn linear_bound(&self) -> i128 {
        self.terms.iter().map(|term| term.w).sum()
    }

    /// The work of its factorization.
    pub fn ticks(&self) -> u64 {
        (0..self.terms.len()).map(row_ticks).sum()
    }

    fn row(&self, place: usize, graph: &Graph, is_near: &mut [bool]) -> Option<Vec<i64>> {
        let term = &self.terms[place];
        is_near.fill(false);
        graph.neighbours(term.user).for_each(|other| is_near[other] = true);
        let entries = self.terms[..place].iter().map(|other| if is_near[other.user] { term.y + other.y } else { 0 });
        entries.chain([2 * whole(term.d)]).map(in_range).collect()
    }

    fn bound_from(&self, cholesky: &Cholesky) -> Option<i128> {
        let entries: Option<Vec<i64>> = self.terms.iter().map(|term| in_range(-term.w - whole(term.d))).collect();
        Some(i128::from(cholesky.least_corner(&entries?)?) / 2)
    }
}

fn in_range(entry: i128) -> Option<i64> {
    (entry.abs() <= LARGEST_ENTRY.into()).then_some(entry as i64)
}

fn row_ticks(place: usize) -> u64 {
    1 + place as u64 / 80 + (place as u64).pow(2) / (2 * PRODUCTS_PER_TICK)
}

pub(super) struct Certificate<'a> {
    weights: Weights<'a>,
    /// The rows' sides times their multipliers, and the channels that are done.
    pub total: i128,
    /// The channels that are still to bound, the next one last.
    pub open: Vec<Quadratic>,
    cholesky: Cholesky,
    /// Whether some matrix was not positive definite. Its channels then got the linear bound.
    pub has_failed: bool,
}

impl<'a> Certificate<'a> {
    pub fn new(relaxation: &Relaxation<'a>) -> Self {
        let weights = relaxation.weights;
        let prices: Vec<i128> = relaxation.user_rows.iter().map(|row| whole(row.price)).collect();
        let (mut total, mut open) = (prices.iter().sum(), Vec::new());
        for band in &relaxation.bands {
            let (constant, terms) = price_rows(weights, band, &prices);
            total += band.channels.len() as i128 * constant;
            open.push(Quadratic { channels: band.channels.len(), terms });
        }
        Self { weights, total, open, cholesky: Cholesky::default(), has_failed: false }
    }

    /// The gain that a `total` stands for, rounded down.
    pub fn in_gains(&self, total: i128) -> i64 {
        let granted: i128 = (0..self.weights.game.users()).map(|user| i128::from(self.weights.granted(user))).sum();
        (granted + total.saturating_mul(self.weights.unit.into()) / ONE as i128).clamp(0, (i64::MAX / 2).into()) as i64
    }

    /// Factorizes a few more rows. Returns the bound after the last.
    pub fn advance(&mut self, meter: &mut Meter) -> Option<Bound> {
        let Some(quadratic) = self.open.last() else { return Some(Bound::proved(self.in_gains(self.total))) };
        let (graph, done) = (self.weights.game.graph(), self.cholesky.size());
        let bound = if quadratic.terms.iter().all(|term| term.y == 0) {
            None
        } else if done == quadratic.terms.len() {
            quadratic.bound_from(&self.cholesky)
        } else {
            let (places, is_near) = (done..quadratic.terms.len().min(done + BLOCK), &mut vec![false; graph.users()]);
            meter.charge(places.clone().map(row_ticks).sum());
            let rows: Option<Vec<_>> = places.map(|place| quadratic.row(place, graph, is_near)).collect();
            if rows.and_then(|rows| self.cholesky.extend(&rows)).is_some() {
                return None;
            }
            self.has_failed = true;
            None
        };
        self.total += quadratic.channels as i128 * bound.unwrap_or(i128::MAX).min(quadratic.linear_bound());
        self.open.pop();
        self.cholesky = Cholesky::default();
        None
    }
}

/// The sides of the rows of one channel of `band` times their multipliers, and the terms that are left.
fn price_rows(weights: Weights<'_>, band: &Band, user_prices: &[i128]) -> (i128, Vec<Term>) {
    let (game, channel) = (weights.game, band.channels[0]);
    let gains: Vec<i64> = (0..game.users()).map(|user| weights.of_seat(user, channel)).collect();
    let unit = i128::from(weights.unit);
    let rounded_up = |gain: i64| (i128::from(gain) * ONE as i128 + unit - 1) / unit;
    let mut w: Vec<i128> = gains.iter().zip(user_prices).map(|(&gain, price)| rounded_up(gain) - price).collect();
    let (seated, mut constant) = ((0..game.users()).filter(|&user| gains[user] > 0), 0);
    for user in seated.clone() {
        let (seat, bears) = (&band.seats[user], i128::from(game.capacity(user, channel)) - 1);
        w[user] += whole(seat.quadratic.price) * bears;
        let price = whole(seat.linear.price);
        if price > 0 {
            let rivals = game.graph().neighbours(user).filter(|&other| gains[other] > 0);
            let count = rivals.map(|other| w[other] -= price).count() as i128;
            w[user] -= price * (count - bears);
            constant += price * count;
        }
    }
    for clique in band.cliques.iter().filter(|clique| clique.row.price > 0.0) {
        let (price, members) = (whole(clique.row.price), clique.members.iter().map(|&user| user as usize));
        debug_assert!(members.clone().zip(members.clone().skip(1)).all(|(a, b)| game.graph().links(a, b)));
        // Of k members on the channel, each bears at least k.
        let bears = |user| game.threshold(user, channel).clamp(1, clique.members.len() as u32);
        members.for_each(|user| w[user] -= i128::from(price as i64 / i64::from(bears(user))));
        constant += price;
    }
    let term = |user: usize| Term {
        user,
        w: w[user],
        y: whole(band.seats[user].quadratic.price),
        d: band.seats[user].diagonal,
    };
    (constant, seated.filter(|&user| w[user] > 0).map(term).collect())
}
