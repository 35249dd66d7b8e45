//! The subproblems of one connected component: its objectives, and their relaxations.

use super::initial::initial_subproblem;
use super::selection::Selection;
use super::statistics::Effort;
use super::subproblem::{Role, Subproblem};
use super::transformations::{CoveringRelaxation, OptimumRelaxation, Presolved};
use crate::Result;
use crate::bounds::has_stable_optimum;
use crate::control::Budget;
use crate::dynamics::settle_in_turn;
use crate::game::{Objective, Strategy, Subgame};
use crate::presolve::Kernel;
use crate::random::stream;
use crate::techniques::local_search::repair;

const START: &str = "the start";

/// The parts are boxed, since a game may have a million components that each use few of them.
pub(super) struct Component {
    pub subgame: Subgame,
    optimum: Option<Box<OptimumRelaxation>>,
    best: Option<Box<Subproblem>>,
    worst: Option<Box<Subproblem>>,
    covering: Option<Box<CoveringRelaxation>>,
    /// The caller's start, made feasible. Only a better profile replaces it.
    start: Option<Vec<Strategy>>,
}

impl Component {
    pub fn new(subgame: Subgame) -> Self {
        Self { subgame, optimum: None, best: None, worst: None, covering: None, start: None }
    }

    /// Adds the subproblem for `objective`. A known `equilibrium` spares the search for one.
    pub fn add_objective(
        &mut self,
        objective: Objective,
        equilibrium: Option<Vec<Strategy>>,
        selection: &Selection,
        budget: &Budget,
    ) -> Result<()> {
        let game = &self.subgame.game;
        let initial = |role| initial_subproblem(role, game, equilibrium, selection, budget.seed).map(Box::new);
        match objective {
            Objective::Optimum => {
                let optimum = Presolved::new(Role::Optimum, game, selection, budget)?;
                self.optimum = Some(OptimumRelaxation::new(optimum, true).into());
            }
            Objective::BestNash => self.best = Some(initial(Role::BestNash)?),
            Objective::WorstNash => self.worst = Some(initial(Role::WorstNash)?),
        }
        Ok(())
    }

    /// Adds the relaxations of the equilibria that are still open.
    pub fn add_relaxations(&mut self, selection: &Selection, budget: &Budget) -> Result<()> {
        let game = &self.subgame.game;
        if let Some(best) = self.best.as_mut().filter(|best| best.is_open()) {
            // Where some optimum is an equilibrium, the best equilibrium needs no work of its own.
            best.is_needed = !has_stable_optimum(game);
            if self.optimum.is_none() && (selection.uses_relaxations() || !best.is_needed) {
                let optimum = Presolved::new(Role::Optimum, game, selection, budget)?;
                self.optimum = Some(OptimumRelaxation::new(optimum, false).into());
            }
        }
        // On the complete graph, the searches over loads count the blocked users better than the covering program does.
        let needs_covering = !game.graph().is_complete() && self.worst.as_ref().is_some_and(|worst| worst.is_open());
        if selection.uses_relaxations() && needs_covering {
            self.covering = CoveringRelaxation::new(game, selection, budget)?.map(Box::new);
        }
        Ok(())
    }

    /// The subproblem of an objective that was added.
    pub fn root(&self, objective: Objective) -> Option<&Subproblem> {
        match objective {
            Objective::Optimum => self.optimum.as_ref().filter(|own| own.is_requested).map(|own| &own.optimum.whole),
            Objective::BestNash => self.best.as_deref(),
            Objective::WorstNash => self.worst.as_deref(),
        }
    }

    pub fn root_mut(&mut self, objective: Objective) -> Option<&mut Subproblem> {
        match objective {
            Objective::Optimum => {
                self.optimum.as_mut().filter(|own| own.is_requested).map(|own| &mut own.optimum.whole)
            }
            Objective::BestNash => self.best.as_deref_mut(),
            Objective::WorstNash => self.worst.as_deref_mut(),
        }
    }

    /// The subproblems that techniques work on, always in the same order.
    pub fn leaves(&mut self) -> impl Iterator<Item = &mut Subproblem> {
        let optimum = self.optimum.iter_mut().flat_map(|own| own.optimum.leaves());
        let covering = self.covering.iter_mut().flat_map(|own| own.program.leaves());
        optimum.chain(covering).chain(self.best.as_deref_mut()).chain(self.worst.as_deref_mut())
    }

    pub fn subproblems(&self) -> impl Iterator<Item = &Subproblem> {
        let optimum = self.optimum.iter().flat_map(|own| own.optimum.subproblems());
        let covering = self.covering.iter().flat_map(|own| own.program.subproblems());
        optimum.chain(covering).chain(self.best.as_deref()).chain(self.worst.as_deref())
    }

    /// What presolve left of the optimum's problem, if it took anything out.
    pub fn kernel(&self) -> Option<&Kernel> {
        self.optimum.as_ref()?.optimum.kernel()
    }

    /// The work on the subproblems with these `roles`.
    pub fn efforts(&self, roles: &[Role]) -> impl Iterator<Item = &Effort> {
        self.subproblems().filter(|own| roles.contains(&own.role)).flat_map(|own| &own.statistics.0)
    }

    /// Offers the caller's `profile` to an objective, made feasible first. Where users may suffer, it must obey the rules.
    pub fn start_from(&mut self, objective: Objective, profile: Vec<Strategy>, seed: u64) -> Result<()> {
        let game = &self.subgame.game;
        let feasible = match objective {
            Objective::Optimum if game.rules().is_some() => profile,
            Objective::Optimum => repair(game, profile),
            _ => settle_in_turn(game, &profile, &mut stream(seed, &[])),
        };
        if let Some(own) = &mut self.optimum {
            own.optimum.offer(&feasible, START)?;
        }
        if let Some(root) = self.root_mut(objective) {
            root.offer(&feasible, START)?;
        }
        self.start = Some(feasible);
        Ok(())
    }

    /// The incumbent, or the caller's start if that is as good.
    pub fn profile(&self, objective: Objective) -> Option<&[Strategy]> {
        let bracket = self.root(objective)?.bracket();
        let start = self.start.as_deref().filter(|start| self.subgame.game.gain_of(start) == bracket.gain());
        Some(start.unwrap_or(bracket.profile()))
    }

    /// Passes what the techniques have found through all transformations.
    pub fn exchange(&mut self, seed: u64) -> Result<()> {
        if let Some(optimum) = &mut self.optimum {
            optimum.exchange(self.best.as_deref_mut(), seed)?;
        }
        if let (Some(covering), Some(worst)) = (&mut self.covering, &mut self.worst) {
            covering.exchange(worst)?;
        }
        Ok(())
    }
}
