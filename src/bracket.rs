//! The best profile found and the best bound proved, which all techniques improve in turn.

use crate::game::{Game, Objective, Strategy};
use std::sync::Arc;

/// An incumbent in which nobody suffers, and a limit on the true value. Both count gains.
#[derive(Clone)]
pub(crate) struct Bracket {
    objective: Objective,
    profile: Vec<Strategy>,
    gain: i64,
    bound: i64,
    /// Every gain is a multiple of this.
    step: i64,
    /// When maximising, a bound this low is proof enough.
    floor: i64,
    hint: Option<Arc<[Strategy]>>,
}

impl Bracket {
    /// `profile` must be an equilibrium when the objective asks for one.
    pub fn new(game: &Game, objective: Objective, profile: Vec<Strategy>) -> Self {
        let bound = if objective == Objective::WorstNash { 0 } else { game.gain_ceiling() };
        let (gain, step) = (game.gain_of(&profile), game.gain_step());
        Self { objective, gain, profile, bound, step, floor: 0, hint: None }
    }

    pub fn objective(&self) -> Objective {
        self.objective
    }

    pub fn profile(&self) -> &[Strategy] {
        &self.profile
    }

    pub fn gain(&self) -> i64 {
        self.gain
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    /// The gain at which a bound settles the bracket.
    pub fn enough(&self) -> i64 {
        if self.objective == Objective::WorstNash { self.gain } else { self.gain.max(self.floor) }
    }

    /// The first gain past [`Bracket::enough`] that a profile can have.
    pub fn next_better(&self) -> i64 {
        let sign = self.objective.sign();
        sign * ((sign * self.enough()).div_euclid(self.step) + 1) * self.step
    }

    /// What is left to close.
    pub fn width(&self) -> i64 {
        (self.bound - self.enough()) * self.objective.sign()
    }

    pub fn is_closed(&self) -> bool {
        !self.is_better(self.bound, self.gain)
    }

    /// Whether the bracket is closed, or rules out any gain above its floor.
    pub fn is_settled(&self) -> bool {
        self.width() <= 0
    }

    pub fn raise_floor(&mut self, floor: i64) {
        self.floor = self.floor.max(floor);
    }

    /// A solution of a relaxation, near which good profiles may lie. Users may suffer in it.
    pub fn hint(&self) -> Option<&[Strategy]> {
        self.hint.as_deref()
    }

    pub fn suggest(&mut self, hint: Arc<[Strategy]>) {
        self.hint = Some(hint);
    }

    fn is_better(&self, gain: i64, than: i64) -> bool {
        (gain - than) * self.objective.sign() > 0
    }

    /// Keeps `profile` if it beats the incumbent, and says whether it did.
    pub fn offer(&mut self, game: &Game, profile: &[Strategy]) -> bool {
        let gain = game.gain_of(profile);
        let better = self.is_better(gain, self.gain);
        if better {
            self.gain = gain;
            self.profile.copy_from_slice(profile);
        }
        better
    }

    /// Keeps a proved `bound` if it is tighter, and says whether it was.
    pub fn tighten(&mut self, bound: i64) -> bool {
        let sign = self.objective.sign();
        let bound = sign * (sign * bound).div_euclid(self.step) * self.step;
        let tighter = self.is_better(self.bound, bound);
        if tighter {
            self.bound = bound;
        }
        tighter
    }
}
