//! The bounds on one component, from loose ones to the exact one. Each has a proof of its own, which
//! replaces the one before.

use super::log::{Log, Stop};
use super::piece::Piece;
use super::prover::Prover;
use super::subject::Subject;
use crate::bracket::{Bound, Bracket};
use crate::control::Budget;
use crate::formats::export::opb::Formula;
use crate::game::{DORMANT, Objective, Strategy};
use std::io;
use std::path::Path;
use std::rc::Rc;

/// A bisection ends once it has failed to prove this many bounds.
const MOST_FAILURES: u32 = 4;

/// A finished proof of a bound.
pub(super) struct BoundProof {
    pub text: Piece,
    /// The constraints that it derives.
    pub derived: usize,
}

/// Where proofs go, and what they may cost.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub formula: &'a Formula<'a>,
    pub proof: &'a Path,
    pub budget: &'a Budget,
    pub nodes: u64,
}

pub(super) struct Bisection<'a> {
    pub part: &'a Subject,
    prover: Prover<'a>,
    pub bracket: Bracket,
    /// What the bracket's bound rests on: the part or its regions, each with its proof or with none
    /// for the trivial bound.
    pub support: Vec<(&'a Subject, Option<Rc<BoundProof>>)>,
}

impl<'a> Bisection<'a> {
    /// `profile` is one of the whole game.
    pub fn new(part: &'a Subject, objective: Objective, profile: &[Strategy]) -> Self {
        let bracket = Bracket::new(&part.subgame.game, objective, part.subgame.restrict(profile));
        Self { part, prover: Prover::new(part, objective), bracket, support: vec![(part, None)] }
    }

    /// Bisects for the tightest bound that the `attempt` can prove.
    pub fn bisect(&mut self, attempt: Attempt<'_>) -> io::Result<()> {
        let sign = self.bracket.objective().sign();
        let (mut tightest, mut failures) = (self.bracket.gain(), 0);
        while failures < MOST_FAILURES && (self.bracket.bound().gain() - tightest) * sign > 0 {
            // Each failure makes the next step smaller.
            let step = ((self.bracket.bound().gain() - tightest).unsigned_abs()).div_ceil(2 << failures);
            let bound = self.bracket.bound().gain() - sign * step as i64;
            if !self.try_bound(bound, attempt)? {
                (tightest, failures) = (bound + sign, failures + 1);
            }
            tightest = sign * (sign * tightest).max(sign * self.bracket.gain());
        }
        Ok(())
    }

    /// Bounds the optimum of each region, where that improves on the bound so far.
    pub fn bound_by_regions(&mut self, attempt: Attempt<'_>) -> io::Result<()> {
        let Subject { regions, subgame, unit, .. } = self.part;
        if regions.is_empty() || self.bracket.objective() == Objective::WorstNash {
            return Ok(());
        }
        let mut profile = vec![DORMANT; attempt.formula.game.users()];
        subgame.lift(self.bracket.profile(), &mut profile);
        let (mut bound, mut support, mut users_left) = (0, Vec::new(), subgame.members.len());
        for region in regions {
            let budget = &attempt.budget.share(region.subgame.members.len() as f64 / users_left as f64);
            users_left -= region.subgame.members.len();
            let mut bisection = Bisection::new(region, Objective::Optimum, &profile);
            bisection.bisect(Attempt { budget, ..attempt })?;
            bound += region.unit / unit * bisection.bracket.bound().gain();
            support.extend(bisection.support);
        }
        if bound < self.bracket.bound().gain() {
            self.bracket.tighten(Bound::proved(bound));
            self.support = support;
        }
        Ok(())
    }

    /// Goes straight for the best profile's gain, until that is proved or a proof fails.
    pub fn prove_incumbent(&mut self, attempt: Attempt<'_>) -> io::Result<()> {
        while !self.bracket.is_closed() && self.try_bound(self.bracket.gain(), attempt)? {}
        Ok(())
    }

    /// Says whether the interval narrowed, by a proof of `bound` or by a profile that beats it.
    fn try_bound(&mut self, bound: i64, attempt: Attempt<'_>) -> io::Result<bool> {
        let Attempt { formula, proof, budget, nodes } = attempt;
        if budget.spent(0) {
            return Ok(false);
        }
        let written = Piece::write(proof, |out| {
            let mut log = Log::new(formula, self.part, budget, nodes, out);
            self.prover.prove(bound, self.bracket.profile(), &mut log).map(|()| log.derived)
        });
        match written {
            Ok((text, derived)) => {
                self.bracket.tighten(Bound::proved(bound));
                self.support = vec![(self.part, Some(Rc::new(BoundProof { text, derived })))];
                Ok(true)
            }
            Err(Stop::Refuted(profile)) => Ok(self.bracket.offer(&self.part.subgame.game, &profile)),
            Err(Stop::OutOfBudget) => Ok(false),
            Err(Stop::Unwritable(error)) => Err(error),
        }
    }
}
