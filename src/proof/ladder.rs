//! The bounds on one component, from loose ones to the exact one. Each has a proof of its own, which
//! replaces the one before.

use super::piece::Piece;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::exact::{Formula, Log, Part, Prover, Stop};
use crate::game::{Objective, Strategy, gather};
use std::io;
use std::path::Path;
use std::rc::Rc;

/// The nodes of a proof that one iteration of a work limit allows.
const NODES_PER_ITERATION: u64 = 100;

/// A finished proof of a bound.
pub(super) struct Rung {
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

pub(super) struct Ladder<'a> {
    pub part: &'a Part,
    prover: Prover<'a>,
    /// Its bound is that of `rung`, or else the trivial one.
    pub bracket: Bracket,
    pub rung: Option<Rc<Rung>>,
}

impl<'a> Ladder<'a> {
    /// `profile` is one of the whole game.
    pub fn new(part: &'a Part, objective: Objective, profile: &[Strategy]) -> Self {
        let bracket = Bracket::new(&part.game, objective, gather(profile, &part.members));
        Self { part, prover: Prover::new(part, objective), bracket, rung: None }
    }

    /// Halves the interval until it is closed or a proof fails.
    pub fn climb(&mut self, attempt: Attempt<'_>) -> io::Result<()> {
        while !self.bracket.is_closed()
            && self.try_bound(self.bracket.gain() + (self.bracket.bound() - self.bracket.gain()) / 2, attempt)?
        {
        }
        Ok(())
    }

    /// Goes straight for the best profile's gain, until that is proved or a proof fails.
    pub fn leap(&mut self, attempt: Attempt<'_>) -> io::Result<()> {
        while !self.bracket.is_closed() && self.try_bound(self.bracket.gain(), attempt)? {}
        Ok(())
    }

    /// Says whether the interval narrowed, by a proof of `bound` or by a profile that beats it.
    fn try_bound(&mut self, bound: i64, attempt: Attempt<'_>) -> io::Result<bool> {
        let Attempt { formula, proof, budget, nodes } = attempt;
        if budget.spent(0) {
            return Ok(false);
        }
        let nodes =
            budget.iterations.map_or(nodes, |iterations| iterations.saturating_mul(NODES_PER_ITERATION).min(nodes));
        let written = Piece::write(proof, |out| {
            let mut log = Log::new(formula, self.part, budget, nodes, out);
            self.prover.prove(bound, self.bracket.profile(), &mut log).map(|()| log.derived)
        });
        match written {
            Ok((text, derived)) => {
                self.bracket.tighten(bound);
                self.rung = Some(Rc::new(Rung { text, derived }));
                Ok(true)
            }
            Err(Stop::Refuted(profile)) => Ok(self.bracket.offer(&self.part.game, &profile)),
            Err(Stop::OutOfBudget) => Ok(false),
            Err(Stop::Unwritable(error)) => Err(error),
        }
    }
}
