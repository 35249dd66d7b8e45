//! Work is counted in ticks, each of which stands for about a microsecond on one core. Techniques
//! estimate them from their own steps, so the count is the same on every machine.

use crate::control::Budget;
use std::time::{Duration, Instant};

pub(crate) const MILLISECOND: u64 = 1000;

/// The share of the remaining limits that a technique may plan to spend on one long piece of work.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    /// Of the work that is left.
    pub work: f64,
    /// Of the time that is left, by whose end it must be over.
    pub time: f64,
}

impl Share {
    pub const WHOLE: Self = Self { work: 1.0, time: 1.0 };
}

/// Counts the work of one slice, which is one turn of a technique.
#[derive(Clone)]
pub(crate) struct Meter {
    /// The seed, and the limits of the whole computation. Only a search that is a method of its own
    /// finds iterations here, and counts them itself.
    pub budget: Budget,
    /// The size of the slice.
    pub ticks: u64,
    /// The ticks charged so far.
    pub spent: u64,
    /// The ticks that are left for all techniques together.
    pub horizon: u64,
    pub plannable: Share,
    /// Under a time limit alone, this deadline ends the slice, and the count of ticks does not.
    end: Option<Instant>,
}

impl Meter {
    pub fn new(budget: Budget, ticks: u64, end: Option<Instant>) -> Self {
        Self { budget, ticks, spent: 0, horizon: u64::MAX, plannable: Share::WHOLE, end }
    }

    /// A slice that only `budget` ends.
    pub fn endless(budget: &Budget) -> Self {
        Self::new(budget.clone(), u64::MAX, None)
    }

    pub fn charge(&mut self, ticks: u64) {
        self.spent = self.spent.saturating_add(ticks);
    }

    pub fn is_timed(&self) -> bool {
        self.end.is_some()
    }

    pub fn has_run_out(&self) -> bool {
        self.end.map_or(self.spent >= self.ticks, |end| Instant::now() >= end) || self.budget.expired()
    }

    /// The ticks that one long piece of work may count on.
    pub fn plannable_ticks(&self) -> u64 {
        (self.horizon as f64 * self.plannable.work) as u64
    }

    /// The budget by whose end such a piece must be over.
    pub fn plannable_time(&self) -> Budget {
        self.budget.share(self.plannable.time)
    }

    /// A slice of so many `ticks` for a technique that runs within this one.
    pub fn part(&self, budget: Budget, ticks: u64) -> Self {
        Self::new(budget, ticks, self.end.map(|end| end.min(Instant::now() + Duration::from_micros(ticks))))
    }

    /// What is left, for one of `count` tasks that run side by side.
    pub fn portion(&self, count: usize) -> Self {
        Self::new(self.budget.clone(), self.ticks.saturating_sub(self.spent).div_ceil(count as u64), self.end)
    }
}
