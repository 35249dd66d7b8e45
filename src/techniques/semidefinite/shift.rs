//! Raises the diagonal of a channel's matrix until it is positive definite, at the least cost to the bound.
//!
//! Each lane of a vector tries one shift, by conjugate gradients from a random start. A lane that meets negative
//! curvature has too small a shift, and the others give their bounds. This is floating point, and only a suggestion.

use super::adjacency::Adjacency;
use super::certificate::{ONE, Quadratic};
use super::relaxation::Seat;
use super::vector::{RANK, Vector, add_multiple, inner_products};
use crate::random::Random;
use rand::RngExt;

pub(super) const ITERATIONS: u64 = 30;
/// Each lane's shift is this many times that of the one before.
const RATIO: f32 = 1.3;
/// A smaller shift would be used up by the rounding in the factorization.
const LEAST_SHIFT: f32 = 1e-3;
/// A shift is relative to the entries of its row, and to this.
const LEAST_SCALE: f32 = 0.05;

/// The shift that a band needed last, around which the next one is looked for.
#[derive(Clone, Copy)]
pub(super) struct Shift(f32);

impl Shift {
    pub const FIRST: Self = Self(0.3);

    /// Sets the diagonal of `quadratic`, and returns about what it will prove. `caution` is a further factor on the shift.
    pub fn apply(
        &mut self,
        quadratic: &mut Quadratic,
        seats: &[Seat],
        adjacency: &Adjacency,
        caution: f32,
        random: &mut Random,
    ) -> i128 {
        let shifts =
            Vector(std::array::from_fn(|lane| (self.0 * RATIO.powi(lane as i32 - RANK as i32 / 2)).max(LEAST_SHIFT)));
        let system = System::new(quadratic, seats, shifts, random);
        let scales = system.scales.clone();
        let bounds = system.solve(adjacency);
        // The smallest shift that seems to do may only have hidden its negative curvature.
        let safe = bounds.0.iter().rposition(|bound| !bound.is_finite()).map_or(0, |lane| lane + 2);
        let lane = (safe..RANK).min_by(|&a, &b| bounds.0[a].total_cmp(&bounds.0[b])).unwrap_or(RANK - 1);
        self.0 = shifts.0[lane].min(10.0);
        quadratic
            .terms
            .iter_mut()
            .for_each(|term| term.d = term.d.max(0.0) + caution * shifts.0[lane] * scales[term.user]);
        ((f64::from(bounds.0[lane]) * ONE) as i128).min(quadratic.linear_bound())
    }
}

/// Hx = b in each lane, for all users. Those without a term stay at 0.
struct System {
    y: Vec<f32>,
    /// What the shift is relative to; 0 without a term.
    scales: Vec<f32>,
    diagonal: Vec<Vector>,
    b: Vec<Vector>,
    x: Vec<Vector>,
}

impl System {
    fn new(quadratic: &Quadratic, seats: &[Seat], shifts: Vector, random: &mut Random) -> Self {
        let (reals, vectors) = (vec![0.0; seats.len()], vec![Vector::ZERO; seats.len()]);
        let mut system =
            Self { y: reals.clone(), scales: reals, diagonal: vectors.clone(), b: vectors.clone(), x: vectors };
        let all = |value: f32| Vector([value; RANK]);
        let mean_y = quadratic.terms.iter().map(|term| term.y as f64).sum::<f64>() / quadratic.terms.len() as f64;
        for term in &quadratic.terms {
            let (user, own) = (term.user, term.d.max(0.0));
            system.y[user] = (term.y as f64 / ONE) as f32;
            system.scales[user] = LEAST_SCALE + own + 3.0 * ((term.y as f64 + mean_y) / ONE) as f32;
            let d = all(own) + shifts * system.scales[user];
            (system.diagonal[user], system.b[user]) = (d * 2.0, d + all((term.w as f64 / ONE) as f32));
            system.x[user] = all(seats[user].fraction + random.random_range(-0.1..0.1));
        }
        system
    }

    fn multiply(&self, adjacency: &Adjacency, x: &[Vector]) -> Vec<Vector> {
        let (mut product, mut crowds) = (x.to_vec(), x.to_vec());
        adjacency.multiply(&x.iter().zip(&self.y).map(|(&x, &y)| x * y).collect::<Vec<_>>(), &mut product);
        adjacency.multiply(x, &mut crowds);
        for (user, own) in product.iter_mut().enumerate() {
            *own = (*own + crowds[user] * self.y[user] + self.diagonal[user] * x[user])
                * f32::from(self.scales[user] > 0.0);
        }
        product
    }

    /// For each lane, the most that b'x - x'Hx / 2 can be; infinite where H is not positive definite.
    fn solve(mut self, adjacency: &Adjacency) -> Vector {
        let preconditioned = |residual: &[Vector], scales: &[f32]| -> Vec<Vector> {
            residual
                .iter()
                .zip(scales)
                .map(|(&own, &scale)| own * if scale > 0.0 { 1.0 / scale } else { 0.0 })
                .collect()
        };
        let ratio = |above: Vector, below: Vector| {
            above.zip(below, |above, below| if below > 1e-20 { above / below } else { 0.0 })
        };
        let mut residual = self.b.clone();
        add_multiple(&mut residual, Vector([-1.0; RANK]), &self.multiply(adjacency, &self.x));
        let mut direction = preconditioned(&residual, &self.scales);
        let (mut size, mut least_curvature) = (inner_products(&residual, &direction), Vector::ZERO);
        for _ in 0..ITERATIONS {
            let product = self.multiply(adjacency, &direction);
            let curvature = inner_products(&direction, &product);
            least_curvature = least_curvature.zip(curvature, f32::min);
            add_multiple(&mut self.x, ratio(size, curvature), &direction);
            add_multiple(&mut residual, ratio(size, curvature) * -1.0, &product);
            let mut next = preconditioned(&residual, &self.scales);
            let next_size = inner_products(&residual, &next);
            add_multiple(&mut next, ratio(next_size, size), &direction);
            // A lane that has converged rests, or rounding would look like curvature.
            let is_busy = next_size.zip(size, |size, _| f32::from(size > 1e-9));
            next.iter_mut().for_each(|own| *own = *own * is_busy);
            (direction, size) = (next, next_size);
        }
        let bounds = (inner_products(&self.b, &self.x) + inner_products(&residual, &self.x)) * 0.5;
        bounds.zip(
            least_curvature,
            |bound, curvature| if curvature < 0.0 || bound.is_nan() { f32::INFINITY } else { bound },
        )
    }
}
