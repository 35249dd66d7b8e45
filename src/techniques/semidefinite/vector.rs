//! The short vectors of the relaxation. All loops have a fixed length, so they compile to a few SIMD instructions.

use std::ops::{Add, AddAssign, Mul, Sub};

pub(super) const RANK: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Vector(pub [f32; RANK]);

impl Vector {
    pub const ZERO: Self = Self([0.0; RANK]);

    /// So much of the first axis, which stands for "true".
    #[inline(always)]
    pub fn along_axis(length: f32) -> Self {
        let mut axis = Self::ZERO;
        axis.0[0] = 1.0;
        axis * length
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..RANK {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    /// Adds in a fixed tree, which is quick, and rounds alike on every processor.
    #[inline(always)]
    pub fn sum(mut self) -> f32 {
        for half in [RANK / 2, RANK / 4, RANK / 8, RANK / 16] {
            for lane in 0..half {
                self.0[lane] += self.0[lane + half];
            }
        }
        self.0[0]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32 {
        (self * other).sum()
    }

    #[inline(always)]
    pub fn normalised(self) -> Self {
        self * (1.0 / self.dot(self).sqrt())
    }
}

impl Add for Vector {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl AddAssign for Vector {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Vector {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

/// Lane by lane.
impl Mul for Vector {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
}

impl Mul<f32> for Vector {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        self.zip(self, |a, _| a * factor)
    }
}

/// Lane by lane, the inner product of two lists.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn inner_products(left: &[Vector], right: &[Vector]) -> Vector {
    let mut sum = Vector::ZERO;
    for (&a, &b) in left.iter().zip(right) {
        sum += a * b;
    }
    sum
}

/// Lane by lane, adds `factors` times `source` to `target`.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn add_multiple(target: &mut [Vector], factors: Vector, source: &[Vector]) {
    for (own, &other) in target.iter_mut().zip(source) {
        *own += other * factors;
    }
}
