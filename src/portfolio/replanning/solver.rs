//! Runs the portfolio on the games of one stage.

use crate::Result;
use crate::bracket::Bound;
use crate::control::{Budget, Control};
use crate::game::{Game, Objective::Optimum, Strategy, Subgame};
use crate::portfolio::components::Portfolio;
use crate::portfolio::progress::Measure;
use crate::portfolio::selection::Selection;
use crate::portfolio::statistics::Statistics;
use crate::portfolio::subproblem::{Role, Subproblem};
use crate::techniques::options::Options;
use rayon::prelude::*;

/// The audit's callback, which sees every subproblem once the work on it has ended.
pub(crate) type Inspector<'a> = &'a mut dyn FnMut(&Subproblem);

/// One game of a stage, and what earlier stages know of it.
pub(super) struct Task {
    pub subgame: Subgame,
    pub start: Vec<Strategy>,
    pub bound: Option<Bound>,
    /// If the first profile gains this much, no bound on the game can be of use, and no technique runs.
    pub useless_from: Option<i64>,
}

pub(super) struct Solved {
    pub profile: Vec<Strategy>,
    pub bound: Bound,
}

pub(super) struct StageSolver<'a> {
    pub whole: &'a Game,
    pub control: &'a Control,
    pub inspect: Inspector<'a>,
    /// Of all stages so far.
    pub statistics: Statistics,
}

impl StageSolver<'_> {
    /// One result for each task.
    pub fn solve(
        &mut self,
        tasks: Vec<Task>,
        measure: impl Measure,
        selection: &Selection,
        budget: &Budget,
    ) -> Result<Vec<Solved>> {
        if tasks.is_empty() {
            return Ok(Vec::new());
        }
        let games = tasks.iter().map(|task| task.subgame.clone()).collect();
        let mut portfolio = Portfolio::of_subgames(self.whole, games, selection, self.control);
        portfolio.add_measured_objective(Optimum, Box::new(measure), None, budget)?;
        portfolio.components.par_iter_mut().zip(tasks).try_for_each(|(component, task)| {
            component.start_from(Optimum, task.start, budget.seed)?;
            let Some(root) = component.root_mut(Optimum) else { return Ok(()) };
            root.is_needed = task.useless_from.is_none_or(|gain| root.bracket().gain() < gain);
            task.bound.map_or(Ok(()), |bound| root.tighten(bound, "an earlier stage").map(drop))
        })?;
        portfolio.run(&Options::default(), budget)?;
        portfolio.subproblems().for_each(&mut *self.inspect);
        let mut solved = Vec::new();
        for component in &portfolio.components {
            component.efforts(&[Role::Optimum]).for_each(|&effort| self.statistics.add(effort));
            let found = component.profile(Optimum).zip(component.root(Optimum));
            solved
                .extend(found.map(|(profile, root)| Solved { profile: profile.into(), bound: root.bracket().bound() }));
        }
        Ok(solved)
    }
}
