//! Limited-memory BFGS on a product of spheres.

use super::relaxation::Relaxation;
use super::vector::{RANK, Vector, add_multiple, inner_products};
use crate::meter::Meter;
use crate::random::Random;
use rand::RngExt;
use std::collections::VecDeque;

/// A step is halved at most so often.
const BACKTRACKS: u32 = 6;
/// The earlier steps that are remembered.
const SECANTS: usize = 4;
/// How far a seat that is stuck gets pushed, in radians.
const PUSH: f32 = 0.05;

/// An earlier step, and what it did to the gradient.
struct Secant {
    step: Vec<Vector>,
    change: Vec<Vector>,
    curvature: f32,
}

pub(super) struct Descent {
    /// A unit vector for each seat, band by band.
    pub point: Vec<Vector>,
    gradient: Vec<Vector>,
    value: f64,
    step_sizes: Vec<f32>,
    /// A factor on all step sizes, from the last secant.
    pace: f32,
    secants: VecDeque<Secant>,
}

fn dot(left: &[Vector], right: &[Vector]) -> f32 {
    inner_products(left, right).sum()
}

fn add(target: &mut [Vector], factor: f32, source: &[Vector]) {
    add_multiple(target, Vector([factor; RANK]), source);
}

impl Descent {
    /// Starts with every seat empty.
    pub fn new(relaxation: &Relaxation<'_>) -> Self {
        let point = vec![Vector::along_axis(-1.0); relaxation.bands.len() * relaxation.user_rows.len()];
        Self { gradient: point.clone(), point, value: 0.0, step_sizes: Vec::new(), pace: 1.0, secants: VecDeque::new() }
    }

    /// Begins on a changed function. A seat that is empty or full has no gradient even where it should move,
    /// so those get a push.
    pub fn restart(&mut self, relaxation: &mut Relaxation<'_>, random: &mut Random) {
        let seats = relaxation.bands.iter().flat_map(|band| &band.seats);
        for (vector, _) in
            self.point.iter_mut().zip(seats).filter(|(_, seat)| seat.weight > 0.0 && seat.diagonal <= 0.0)
        {
            let push = Vector(std::array::from_fn(|_| random.random_range(-1.0..1.0)));
            *vector = (*vector + push.normalised() * PUSH).normalised();
        }
        self.value = relaxation.evaluate(&self.point, &mut self.gradient);
        self.step_sizes = relaxation.step_sizes();
        self.secants.clear();
    }

    pub fn step(&mut self, relaxation: &mut Relaxation<'_>, meter: &mut Meter) {
        let ascent = self.ascent();
        let (mut point, mut gradient) = (self.point.clone(), self.gradient.clone());
        for halvings in 0..=BACKTRACKS {
            move_on_spheres(&self.point, -0.5f32.powi(halvings as i32), &ascent, &mut point);
            let value = relaxation.evaluate(&point, &mut gradient);
            meter.charge(relaxation.ticks());
            // The last try is taken in any case, so that the relaxation's prices belong to the point.
            if value <= self.value || halvings == BACKTRACKS {
                self.value = value;
                break;
            }
        }
        let (mut step, mut change) =
            (std::mem::replace(&mut self.point, point), std::mem::replace(&mut self.gradient, gradient));
        // Both have the wrong sign, which cancels.
        add(&mut step, -1.0, &self.point);
        add(&mut change, -1.0, &self.gradient);
        self.remember(step, change);
    }

    fn remember(&mut self, step: Vec<Vector>, change: Vec<Vector>) {
        let curvature = dot(&step, &change);
        let pace = curvature / dot(&change, &scaled(change.clone(), 1.0, &self.step_sizes));
        if pace.is_normal() && pace > 0.0 {
            self.pace = pace;
            self.secants.push_front(Secant { step, change, curvature });
            self.secants.truncate(SECANTS);
        } else {
            self.pace = (2.0 * self.pace).min(1.0);
            self.secants.clear();
        }
    }

    /// The gradient, times the estimate of the inverse Hessian.
    fn ascent(&self) -> Vec<Vector> {
        let (mut direction, mut factors) = (self.gradient.clone(), Vec::new());
        for Secant { step, change, curvature } in &self.secants {
            let factor = dot(step, &direction) / curvature;
            add(&mut direction, -factor, change);
            factors.push(factor);
        }
        direction = scaled(direction, self.pace, &self.step_sizes);
        for (Secant { step, change, curvature }, factor) in self.secants.iter().zip(factors).rev() {
            let correction = factor - dot(change, &direction) / curvature;
            add(&mut direction, correction, step);
        }
        direction
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn scaled(mut vectors: Vec<Vector>, pace: f32, sizes: &[f32]) -> Vec<Vector> {
    for (vector, size) in vectors.iter_mut().zip(sizes) {
        *vector = *vector * (pace * size);
    }
    vectors
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn move_on_spheres(from: &[Vector], length: f32, direction: &[Vector], to: &mut [Vector]) {
    for ((to, &from), &direction) in to.iter_mut().zip(from).zip(direction) {
        *to = (from + direction * length).normalised();
    }
}
