//! The best profile found and the best bound proved for one subproblem, which all techniques improve in turn.

use crate::game::{Game, Objective, Strategy, check, validate};
use std::sync::Arc;

/// A gain that no profile of one particular subproblem passes.
///
/// It comes from a technique that worked on that subproblem, or from the bounds of its children. It only goes up the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound(i64);

impl Bound {
    /// The caller must have proved this bound. A search that merely stopped has proved nothing.
    pub fn proved(gain: i64) -> Self {
        Self(gain)
    }

    pub fn gain(self) -> i64 {
        self.0
    }
}

/// Bounds on independent parts of a game add up to one on the game.
impl std::iter::Sum for Bound {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        Self(parts.map(Self::gain).sum())
    }
}

/// When maximising, the parent of a subproblem has no use for a profile that gains this much or less.
///
/// It only goes down the tree, and only stops work. It says nothing about the subproblem, so it cannot be read or summed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutoff(i64);

impl Cutoff {
    pub fn at(gain: i64) -> Self {
        Self(gain)
    }

    /// The cutoff of one of several independent parts. Up to it, the part leaves the sum within this
    /// cutoff even if all others reach their bounds.
    pub fn for_part(self, part: Bound, all_parts: Bound) -> Self {
        Self(self.0 - (all_parts.0 - part.0))
    }
}

/// A [feasible](is_feasible) incumbent, and a bound on the true value. Both count gains.
#[derive(Clone)]
pub(crate) struct Bracket {
    objective: Objective,
    profile: Vec<Strategy>,
    gain: i64,
    bound: Bound,
    cutoff: Cutoff,
    /// Every gain is a multiple of this.
    step: i64,
    hint: Option<Arc<[Strategy]>>,
}

/// Whether nobody suffers in `profile`, and it is an equilibrium if the objective asks for one. Where users may
/// suffer, whether it obeys the rules.
pub(crate) fn is_feasible(game: &Game, objective: Objective, profile: &[Strategy]) -> bool {
    if let Some(rules) = game.rules() {
        return validate(game, profile).is_ok() && rules.admits(profile);
    }
    check(game, profile)
        .is_ok_and(|verdict| verdict.suffering == 0 && (verdict.is_nash || objective == Objective::Optimum))
}

impl Bracket {
    /// Starts from a [feasible](is_feasible) profile and the trivial bound.
    pub fn new(game: &Game, objective: Objective, profile: Vec<Strategy>) -> Self {
        debug_assert!(is_feasible(game, objective, &profile), "the first profile for {objective} is infeasible");
        let bound = Bound(if objective == Objective::WorstNash { 0 } else { game.gain_ceiling() });
        let (gain, step) = (game.gain_of(&profile), game.gain_step());
        Self { objective, gain, profile, bound, cutoff: Cutoff(0), step, hint: None }
    }

    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The incumbent.
    pub fn profile(&self) -> &[Strategy] {
        &self.profile
    }

    /// The incumbent's gain.
    pub fn gain(&self) -> i64 {
        self.gain
    }

    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Only a profile that beats this gain is of use: the incumbent's, or the cutoff. A technique may prune
    /// by it. If its search then ends, it has proved this gain as a bound, and says so itself.
    pub fn gain_to_beat(&self) -> i64 {
        if self.objective == Objective::WorstNash { self.gain } else { self.gain.max(self.cutoff.0) }
    }

    /// [`Bracket::gain_to_beat`] as a cutoff, for the children of a subproblem that maximises.
    pub fn cutoff(&self) -> Cutoff {
        debug_assert_ne!(self.objective, Objective::WorstNash);
        Cutoff(self.gain_to_beat())
    }

    /// The first gain past [`Bracket::gain_to_beat`] that a profile can have.
    pub fn next_better(&self) -> i64 {
        let sign = self.objective.sign();
        sign * ((sign * self.gain_to_beat()).div_euclid(self.step) + 1) * self.step
    }

    /// The distance from the gain to beat to the bound.
    pub fn width(&self) -> i64 {
        (self.bound.0 - self.gain_to_beat()) * self.objective.sign()
    }

    /// Whether the incumbent is proved optimal.
    pub fn is_closed(&self) -> bool {
        !self.is_better(self.bound.0, self.gain)
    }

    /// Whether the bracket is closed, or its bound rules out any gain above the cutoff.
    pub fn is_settled(&self) -> bool {
        self.width() <= 0
    }

    /// Whether the incumbent passes the bound, which is then false.
    pub fn is_contradictory(&self) -> bool {
        self.is_better(self.gain, self.bound.0)
    }

    /// Keeps `cutoff` if it is higher.
    pub fn cut_off(&mut self, cutoff: Cutoff) {
        self.cutoff.0 = self.cutoff.0.max(cutoff.0);
    }

    /// A solution of a relaxation, near which good profiles may lie. Users may suffer in it.
    pub fn hint(&self) -> Option<&[Strategy]> {
        self.hint.as_deref()
    }

    /// Sets the [hint](Self::hint).
    pub fn suggest(&mut self, hint: Arc<[Strategy]>) {
        self.hint = Some(hint);
    }

    fn is_better(&self, gain: i64, than: i64) -> bool {
        (gain - than) * self.objective.sign() > 0
    }

    /// Keeps a [feasible](is_feasible) `profile` if it beats the incumbent, and says whether it did.
    pub fn offer(&mut self, game: &Game, profile: &[Strategy]) -> bool {
        let gain = game.gain_of(profile);
        let better = self.is_better(gain, self.gain);
        if better {
            self.gain = gain;
            self.profile.copy_from_slice(profile);
        }
        better
    }

    /// Keeps `bound`, rounded to a possible gain, if it is tighter. Says whether it was.
    pub fn tighten(&mut self, bound: Bound) -> bool {
        let sign = self.objective.sign();
        let rounded = sign * (sign * bound.0).div_euclid(self.step) * self.step;
        let tighter = self.is_better(self.bound.0, rounded);
        if tighter {
            self.bound = Bound(rounded);
        }
        tighter
    }
}
