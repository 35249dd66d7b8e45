//! What the scheduler needs of a technique: whether it applies to a game, and a way to run it in slices.
//!
//! Work is counted in ticks, each of which stands for about a microsecond on one core. Techniques
//! estimate them from their own steps, so the count is the same on every machine.

use crate::control::Budget;
use crate::game::{Game, Objective};
use crate::portfolio::bracket::Bracket;
use crate::techniques::cross_entropy::{CrossEntropy, Generation};
use std::sync::Mutex;
use std::time::Instant;

pub(crate) const MILLISECOND: u64 = 1000;

/// A technique, before it has a game. How much effort it deserves is for the policy to say.
pub(crate) struct Kind {
    /// No two kinds share one.
    pub name: &'static str,
    pub power: Power,
    /// Whether it keeps all threads busy, and so needs no other technique beside it.
    pub is_parallel: bool,
    /// Whether it knows of gains that depend on the seat, as in a replanning.
    pub weighs_seats: bool,
    /// Whether it can work on this game and objective at all.
    pub applies: fn(&Game, Objective) -> bool,
    pub start: for<'a> fn(&'a Game, Objective, &'a Options) -> Box<dyn Technique + 'a>,
}

impl Kind {
    pub fn suits(&self, game: &Game, objective: Objective) -> bool {
        (self.weighs_seats || game.homes().is_none()) && (self.applies)(game, objective)
    }
}

/// What a technique can achieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Power {
    /// Profiles only.
    Search,
    /// Bounds, which may fall short of a proof.
    Bound,
    /// It closes the bracket, given enough time.
    Proof,
}

/// What the caller has asked of single techniques.
#[derive(Default)]
pub(crate) struct Options {
    pub cross_entropy: CrossEntropy,
    /// Where cross-entropy records its generations, if they are wanted.
    pub trace: Option<Mutex<Vec<Generation>>>,
}

impl Options {
    pub fn record(&self, generation: impl FnOnce() -> Generation) {
        if let Some(Ok(mut trace)) = self.trace.as_ref().map(Mutex::lock) {
            trace.push(generation());
        }
    }
}

pub(crate) trait Technique: Send {
    /// Tightens `bracket` until `meter` runs out, and goes on from there at the next call.
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook;

    /// Whether it is midway through work that will show its worth only at the end.
    fn is_midway(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outlook {
    /// More work may achieve more.
    Open,
    Exhausted,
}

/// Counts the work of one slice.
#[derive(Clone)]
pub(crate) struct Meter {
    /// The seed, and the limits of the whole computation. Only a search that is a method of its own
    /// finds iterations here, and counts them itself.
    pub budget: Budget,
    /// The size of the slice.
    pub ticks: u64,
    pub spent: u64,
    /// The ticks that are left for all techniques together.
    pub horizon: u64,
    /// Whether no other technique is left to share them with.
    pub is_alone: bool,
    /// Where the clock may steer, it ends the slice in place of the count.
    end: Option<Instant>,
}

impl Meter {
    pub fn new(budget: Budget, ticks: u64, end: Option<Instant>) -> Self {
        Self { budget, ticks, spent: 0, horizon: u64::MAX, is_alone: false, end }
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

    /// What is left, for one of `count` tasks that run side by side.
    pub fn portion(&self, count: usize) -> Self {
        Self::new(self.budget.clone(), self.ticks.saturating_sub(self.spent).div_ceil(count as u64), self.end)
    }
}

/// Runs a technique to its end.
#[cfg(test)]
pub(crate) fn exhaust(kind: &Kind, game: &Game, bracket: &mut Bracket) {
    let options = Options::default();
    let mut technique = (kind.start)(game, bracket.objective(), &options);
    // Short slices, so that tests reach the resuming.
    let slice = |turn| Meter::new(Budget::default().fork(&[turn]), 200, None);
    let mut turns = 0..;
    while !bracket.is_closed()
        && turns.next().is_some_and(|turn| technique.advance(bracket, &mut slice(turn)) == Outlook::Open)
    {}
}
