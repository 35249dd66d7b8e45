//! The cross-entropy method: draw samples from a distribution, and move it toward the best.

mod classes;
mod distribution;
mod learner;
mod orders;
mod plain;

pub(crate) use learner::CROSS_ENTROPY;
pub(crate) use plain::plain_cross_entropy;

/// Counts generations without improvement.
pub(crate) struct Stall {
    pub best: i64,
    pub length: u64,
}

impl Stall {
    pub const FRESH: Self = Self { best: i64::MIN, length: 0 };

    pub(crate) fn note(&mut self, value: i64) {
        self.length = if value > self.best { 0 } else { self.length + 1 };
        self.best = self.best.max(value);
    }
}
