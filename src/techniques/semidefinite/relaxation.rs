//! The relaxation in floating point, as an augmented Lagrangian. It only suggests multipliers.
//!
//! Each seat has a unit vector v. With e the first axis, z = (e + v) / 2 stands for the seat's 0 or 1: its fraction is
//! x = z·e, and the product of two seats is z·z'. Equal channels share their vectors, and are called a band here.

use super::adjacency::Adjacency;
use super::vector::Vector;
use super::weights::Weights;

/// The penalties of the rows, each relative to its row's size.
const USER_PENALTY: f32 = 1.0;
const QUADRATIC_PENALTY: f32 = 2.0;
const LINEAR_PENALTY: f32 = 1.0;
/// The curvature that every seat is taken to have at least.
const LEAST_CURVATURE: f32 = 0.05;
/// A clique is dropped once its row has been slack in so many updates.
const IDLE_UPDATES: u32 = 3;

/// A row c <= 0, with its multiplier.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    /// As of the last update.
    multiplier: f32,
    /// 0 switches the row off.
    penalty: f32,
    /// What the next update would make the multiplier, at the point that was evaluated last.
    pub price: f32,
}

impl Row {
    pub fn new(penalty: f32) -> Self {
        Self { penalty, ..Self::default() }
    }

    /// Sets the price, and returns the row's term in the augmented Lagrangian.
    #[inline(always)]
    fn evaluate(&mut self, excess: f32) -> f64 {
        self.price = (self.multiplier + self.penalty * excess).max(0.0);
        f64::from(
            (self.price - self.multiplier) * (self.price + self.multiplier)
                / (2.0 * self.penalty).max(f32::MIN_POSITIVE),
        )
    }
}

/// One user on one band. With T its threshold and r its neighbours who have a seat there:
#[derive(Clone, Copy, Default)]
pub(super) struct Seat {
    /// 0 if the seat is left out.
    pub weight: f32,
    pub threshold: f32,
    rivals: f32,
    /// x times the neighbours' sum is at most (T - 1) x.
    pub quadratic: Row,
    /// The neighbours' sum plus (r - T + 1) x is at most r.
    pub linear: Row,
    /// The rest are as of the last evaluation.
    pub fraction: f32,
    /// What a further bit of this seat would cost in the Lagrangian.
    pub reduced_cost: f32,
    /// The multiplier of x² = x that would make its vector stationary.
    pub diagonal: f32,
}

/// Of the members of a clique, the fractions over their thresholds sum to at most 1.
pub(super) struct Clique {
    pub members: Vec<u32>,
    /// One over each member's threshold, or over the size of the clique if that is smaller.
    pub shares: Vec<f32>,
    pub row: Row,
    /// The updates for which its multiplier has been 0.
    pub idle: u32,
}

pub(super) struct Band {
    pub channels: Vec<usize>,
    pub seats: Vec<Seat>,
    pub cliques: Vec<Clique>,
}

/// Room for the products with the adjacency matrix.
struct Products {
    inputs: Vec<Vector>,
    /// For each seat, the sum of its neighbours' z.
    crowds: Vec<Vector>,
    /// For each seat, the slope of its neighbours' priced rows.
    pressures: Vec<Vector>,
}

pub(super) struct Relaxation<'a> {
    pub weights: Weights<'a>,
    pub adjacency: Adjacency,
    pub bands: Vec<Band>,
    /// Each user takes at most one channel.
    pub user_rows: Vec<Row>,
    scratch: Products,
}

impl<'a> Relaxation<'a> {
    /// Without `has_products` it is a linear program, whose bound needs no matrix.
    pub fn new(weights: Weights<'a>, has_products: bool) -> Self {
        let (game, adjacency) = (weights.game, Adjacency::new(weights.game.graph()));
        let band = |channels: Vec<usize>| Band::new(weights, &adjacency, channels, has_products);
        let bands: Vec<Band> = game.channel_kinds().into_iter().map(band).collect();
        let user_rows = vec![Row::new(USER_PENALTY); game.users()];
        let zeros = || vec![Vector::ZERO; game.users()];
        let scratch = Products { inputs: zeros(), crowds: zeros(), pressures: zeros() };
        Self { weights, adjacency, bands, user_rows, scratch }
    }

    /// The value at `point`, which lists the vectors band by band. Writes its gradient along the spheres.
    pub fn evaluate(&mut self, point: &[Vector], gradient: &mut [Vector]) -> f64 {
        let users = self.user_rows.len();
        let mut excesses = vec![-1.0; users];
        for (band, vectors) in self.bands.iter_mut().zip(point.chunks(users)) {
            let count = band.channels.len() as f32;
            for ((seat, vector), excess) in band.seats.iter_mut().zip(vectors).zip(&mut excesses) {
                seat.fraction = 0.5 + 0.5 * vector.0[0];
                *excess += count * seat.fraction;
            }
        }
        let mut value = self.user_rows.iter_mut().zip(excesses).map(|(row, excess)| row.evaluate(excess)).sum();
        for ((band, vectors), gradient) in
            self.bands.iter_mut().zip(point.chunks(users)).zip(gradient.chunks_mut(users))
        {
            let mut costs: Vec<f32> =
                band.seats.iter().zip(&self.user_rows).map(|(seat, row)| row.price - seat.weight).collect();
            let own = band.evaluate_cliques(&mut costs)
                + evaluate_seats(band, &self.adjacency, &costs, vectors, gradient, &mut self.scratch);
            value += band.channels.len() as f64 * own;
        }
        value
    }

    /// For each seat, one over about how sharply the value curves there.
    pub fn step_sizes(&self) -> Vec<f32> {
        let mut sizes = Vec::new();
        for band in &self.bands {
            let count = band.channels.len() as f32;
            let mut stiffness: Vec<f32> = self.user_rows.iter().map(|row| count * row.penalty).collect();
            for Clique { members, shares, row, .. } in band.cliques.iter().filter(|clique| clique.row.price > 0.0) {
                members
                    .iter()
                    .zip(shares)
                    .for_each(|(&user, share)| stiffness[user as usize] += row.penalty * share * share);
            }
            let size = |(seat, stiffness): (&Seat, f32)| {
                let variance = seat.fraction * (1.0 - seat.fraction);
                1.0 / (count * (LEAST_CURVATURE + 0.5 * seat.diagonal.abs() + variance * stiffness))
            };
            sizes.extend(band.seats.iter().zip(stiffness).map(size));
        }
        sizes
    }

    /// Moves each multiplier to its price, and drops the cliques that have long been slack.
    pub fn update_multipliers(&mut self) {
        let update = |row: &mut Row| row.multiplier = row.price;
        self.user_rows.iter_mut().for_each(update);
        for band in &mut self.bands {
            band.seats.iter_mut().flat_map(|seat| [&mut seat.quadratic, &mut seat.linear]).for_each(update);
            band.cliques.retain_mut(|clique| {
                update(&mut clique.row);
                clique.idle = if clique.row.price > 0.0 { 0 } else { clique.idle + 1 };
                clique.idle < IDLE_UPDATES
            });
        }
    }

    /// The work of one evaluation and one step of the descent.
    pub fn ticks(&self) -> u64 {
        let members: usize = self.bands.iter().flat_map(|band| &band.cliques).map(|clique| clique.members.len()).sum();
        1 + self.bands.len() as u64 * (self.product_ticks() + self.user_rows.len() as u64 / 15) + members as u64 / 1000
    }

    /// The work of two products with the adjacency matrix.
    pub fn product_ticks(&self) -> u64 {
        self.adjacency.terms / 1200 + self.user_rows.len() as u64 / 50
    }
}

impl Band {
    fn new(weights: Weights<'_>, adjacency: &Adjacency, channels: Vec<usize>, has_products: bool) -> Self {
        let (game, channel) = (weights.game, channels[0]);
        let presence = |user| Vector::along_axis(f32::from(weights.of_seat(user, channel) > 0));
        let mut rivals = vec![Vector::ZERO; game.users()];
        adjacency.multiply(&(0..game.users()).map(presence).collect::<Vec<_>>(), &mut rivals);
        let seat = |(user, rivals): (usize, Vector)| {
            let weight = weights.of_seat(user, channel) as f32 / weights.unit as f32;
            let (threshold, rivals) = (game.capacity(user, channel) as f32, rivals.0[0]);
            let can_suffer = weight > 0.0 && threshold <= rivals;
            let scale = if can_suffer { 1.0 / (threshold * (rivals + 1.0 - threshold)) } else { 0.0 };
            let quadratic = Row::new(if has_products { QUADRATIC_PENALTY * scale } else { 0.0 });
            Seat { weight, threshold, rivals, quadratic, linear: Row::new(LINEAR_PENALTY * scale), ..Seat::default() }
        };
        Self { channels, seats: rivals.into_iter().enumerate().map(seat).collect(), cliques: Vec::new() }
    }

    /// Returns their terms, and adds their prices to the seats' `costs`.
    fn evaluate_cliques(&mut self, costs: &mut [f32]) -> f64 {
        let fractions: Vec<f32> = self.seats.iter().map(|seat| seat.fraction).collect();
        let mut value = 0.0;
        for Clique { members, shares, row, .. } in &mut self.cliques {
            let mut loads = [0.0; 4];
            for (members, shares) in members.chunks(4).zip(shares.chunks(4)) {
                for ((load, &user), share) in loads.iter_mut().zip(members).zip(shares) {
                    *load += share * fractions[user as usize];
                }
            }
            value += row.evaluate(loads.iter().sum::<f32>() - 1.0);
            if row.price > 0.0 {
                members.iter().zip(&*shares).for_each(|(&user, share)| costs[user as usize] += row.price * share);
            }
        }
        value
    }
}

/// The weights and the threshold rows of one channel of `band`. `costs` has the slopes of all else.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn evaluate_seats(
    band: &mut Band,
    adjacency: &Adjacency,
    costs: &[f32],
    vectors: &[Vector],
    gradient: &mut [Vector],
    Products { inputs, crowds, pressures }: &mut Products,
) -> f64 {
    for (z, &vector) in inputs.iter_mut().zip(vectors) {
        *z = (vector + Vector::along_axis(1.0)) * 0.5;
    }
    adjacency.multiply(inputs, crowds);
    let mut value = 0.0;
    for ((seat, z), crowd) in band.seats.iter_mut().zip(inputs.iter_mut()).zip(crowds.iter()) {
        let Seat { weight, threshold, rivals, fraction, .. } = *seat;
        value += seat.quadratic.evaluate(z.dot(*crowd) - (threshold - 1.0) * fraction)
            + seat.linear.evaluate(crowd.0[0] + (rivals - threshold + 1.0) * fraction - rivals)
            - f64::from(weight * fraction);
        *z = *z * seat.quadratic.price + Vector::along_axis(seat.linear.price);
    }
    adjacency.multiply(inputs, pressures);
    let count = band.channels.len() as f32;
    for (user, seat) in band.seats.iter_mut().enumerate() {
        let Seat { threshold, rivals, quadratic, linear, .. } = *seat;
        let own = costs[user] + linear.price * (rivals - threshold + 1.0) - quadratic.price * (threshold - 1.0);
        let slope = crowds[user] * quadratic.price + pressures[user] + Vector::along_axis(own);
        (seat.reduced_cost, seat.diagonal) = (slope.0[0], -slope.dot(vectors[user]));
        gradient[user] = (slope + vectors[user] * seat.diagonal) * if seat.weight > 0.0 { 0.5 * count } else { 0.0 };
    }
    value
}
