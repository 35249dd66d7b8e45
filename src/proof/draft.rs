//! The proof for one objective while it is being tightened. It can be written out at any time.

use super::bisection::{Attempt, Bisection};
use super::piece::Piece;
use super::prover::{write_conclusion, write_opening};
use super::subject::Subject;
use crate::control::{Budget, Control, Progress};
use crate::formats::export::opb::Formula;
use crate::formats::write_verbatim;
use crate::game::{DORMANT, Game, Objective, Strategy};
use crate::portfolio::policy::{EXACT_PROOF_SHARE, REGION_PROOFS_SHARE};
use crate::solve::Answer;
use crate::techniques::local_search::repair;
use crate::{Error, Result};
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

/// The nodes of each first, loose proof, which is what an early interrupt is left with.
const QUICK_NODES: u64 = 5_000;
/// The nodes of each proof about a region of a large component.
const REGION_NODES: u64 = 30_000;
/// Each further bisection may take this many times the nodes of the one before.
const NODES_GROWTH: u64 = 4;
/// The nodes of a proof that one iteration of a work limit allows.
const NODES_PER_ITERATION: u64 = 100;

pub(super) struct Draft<'a> {
    formula: Formula<'a>,
    bisections: Vec<Bisection<'a>>,
    /// What the usual solvers found.
    found: &'a Answer,
    proof: &'a Path,
    seconds: f64,
}

impl<'a> Draft<'a> {
    pub fn new(game: &'a Game, parts: &'a [Subject], objective: Objective, found: &'a Answer, proof: &'a Path) -> Self {
        // The model has no place for a user who suffers, which the plain cross-entropy method may leave.
        let profile = repair(game, found.profile.clone());
        let bisections = parts.iter().map(|part| Bisection::new(part, objective, &profile)).collect();
        Self { formula: Formula::new(game, objective), bisections, found, proof, seconds: found.seconds }
    }

    pub fn is_closed(&self) -> bool {
        self.bisections.iter().all(|bisection| bisection.bracket.is_closed())
    }

    /// The proofs about the `optimum` also bound the best equilibrium.
    pub fn borrow_bounds(&mut self, optimum: &Self) {
        for (bisection, other) in self.bisections.iter_mut().zip(&optimum.bisections) {
            bisection.bracket.tighten(other.bracket.bound());
            bisection.support.clone_from(&other.support);
        }
    }

    pub fn borrow_profiles(&mut self, other: &Self) {
        for (bisection, other) in self.bisections.iter_mut().zip(&other.bisections) {
            bisection.bracket.offer(&bisection.part.subgame.game, other.bracket.profile());
        }
    }

    pub fn tighten(&mut self, control: &Control, budget: &Budget) -> Result<()> {
        let started = Instant::now();
        let most = budget.iterations.map_or(u64::MAX, |iterations| iterations.saturating_mul(NODES_PER_ITERATION));
        let mut nodes = QUICK_NODES.min(most);
        self.sweep(Bisection::bound_by_regions, REGION_NODES.min(most), control, &budget.share(REGION_PROOFS_SHARE))?;
        self.sweep(Bisection::bisect, nodes, control, budget)?;
        // A gain that the solvers left open may be far from provable, so it is approached step by step.
        if self.found.is_optimal() && nodes < most {
            self.sweep(Bisection::prove_incumbent, most, control, &budget.share(EXACT_PROOF_SHARE))?;
        }
        while nodes < most && !self.is_closed() && !budget.expired() {
            nodes = nodes.saturating_mul(NODES_GROWTH).min(most);
            self.sweep(Bisection::bisect, nodes, control, budget)?;
        }
        self.seconds += started.elapsed().as_secs_f64();
        Ok(())
    }

    /// Takes a `step` on each open component. They share the time by size, the smallest first.
    fn sweep(
        &mut self,
        step: fn(&mut Bisection<'a>, Attempt<'_>) -> io::Result<()>,
        nodes: u64,
        control: &Control,
        budget: &Budget,
    ) -> Result<()> {
        let open: Vec<usize> =
            (0..self.bisections.len()).filter(|&place| !self.bisections[place].bracket.is_closed()).collect();
        let mut users_left: usize = open.iter().map(|&place| self.bisections[place].part.subgame.members.len()).sum();
        for place in open {
            let users = self.bisections[place].part.subgame.members.len();
            let budget = &budget.share(users as f64 / users_left as f64).fork(&[place as u64]);
            users_left -= users;
            let attempt = Attempt { formula: &self.formula, proof: self.proof, budget, nodes };
            step(&mut self.bisections[place], attempt).map_err(|error| Error::io(self.proof, error))?;
            let [value, bound] = self.gains().map(|gain| self.formula.game.base_welfare() + gain);
            control.report(Progress::Bounds {
                objective: self.formula.objective.name(),
                value,
                bound,
                technique: "certificate",
            });
        }
        Ok(())
    }

    /// The gain of the best profile, and the bound on it.
    fn gains(&self) -> [i64; 2] {
        self.bisections.iter().fold([0, 0], |[gain, bound], Bisection { part, bracket, .. }| {
            [gain + part.unit * bracket.gain(), bound + part.unit * bracket.bound().gain()]
        })
    }

    /// Writes the file, and returns the answer that it proves.
    pub fn write(&self) -> Result<Answer> {
        let (started, Formula { game, objective, .. }) = (Instant::now(), &self.formula);
        let mut profile = vec![DORMANT; game.users()];
        self.bisections
            .iter()
            .for_each(|bisection| bisection.part.subgame.lift(bisection.bracket.profile(), &mut profile));
        let [_, bound] = self.gains();
        let method = format!("{}+certificate", self.found.method);
        let answer = Answer::checked(game, *objective, profile, game.base_welfare() + bound, method, started)?;
        let answer = Answer { techniques: self.found.techniques.clone(), ..answer };
        write_verbatim(self.proof, |out| self.join(bound, &answer.profile, out))?;
        Ok(Answer {
            seconds: self.seconds + started.elapsed().as_secs_f64(),
            trace: self.found.trace.clone(),
            ..answer
        })
    }

    fn join(&self, bound: i64, profile: &[Strategy], out: &mut dyn Write) -> io::Result<()> {
        let support = self.bisections.iter().flat_map(|bisection| &bisection.support);
        let parts = support
            .clone()
            .map(|(part, bound_proof)| (*part, bound_proof.as_ref().map_or(0, |bound_proof| bound_proof.derived)));
        let (opening, ()) = Piece::write(self.proof, |out| write_opening(&self.formula, out))?;
        let (conclusion, ()) =
            Piece::write(self.proof, |out| write_conclusion(&self.formula, parts, bound, profile, out))?;
        let bound_proofs = support.filter_map(|(_, bound_proof)| Some(&bound_proof.as_ref()?.text));
        [&opening].into_iter().chain(bound_proofs).chain([&conclusion]).try_for_each(|piece| piece.copy_to(out))
    }
}
