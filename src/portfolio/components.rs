//! A game, split into its connected components.
//!
//! No user hears another component, so a profile is feasible exactly when each of its parts is, and gains add up.
//!
//! - **Bounds** go up as their sum.
//! - **Profiles** go down by restriction, and up side by side.
//! - **The cutoff** goes down less the bounds of the other components.

use super::component::Component;
use super::progress::{Measure, Totals, Welfare};
use super::selection::Selection;
use super::statistics::Statistics;
use super::subproblem::{Role, Subproblem};
use crate::Result;
use crate::bracket::{Bound, Cutoff};
use crate::control::{Budget, Control, Progress};
use crate::game::{DORMANT, Game, Objective, Strategy, Subgame, scatter};
use rayon::prelude::*;

/// What the portfolio made of one objective. Nobody has checked it yet.
pub(crate) struct Outcome {
    pub profile: Vec<Strategy>,
    /// The bound on the welfare, which includes the dormant utilities.
    pub bound: i64,
    /// The techniques that contributed, joined by `+`.
    pub credits: String,
    pub statistics: Statistics,
}

/// One solve of a game: add objectives, [`run`](Self::run), and read each [`outcome`](Self::outcome).
pub(crate) struct Portfolio<'a> {
    pub(super) whole: &'a Game,
    pub(super) selection: &'a Selection,
    control: &'a Control,
    /// The connected components, the smallest first.
    pub(super) components: Vec<Component>,
    /// One for each objective that was added.
    pub(super) progress: Vec<Totals<'a>>,
}

/// The components of the users who are `kept`. Neighbours get close numbers, which helps the cache and the bitsets.
pub(super) fn split(whole: &Game, kept: impl Fn(usize) -> bool) -> Vec<Subgame> {
    let ranks = whole.graph().layout().map(|_| {
        let mut ranks = vec![0; whole.users()];
        scatter(&(0..whole.users()).collect::<Vec<_>>(), &whole.graph().local_order(), &mut ranks);
        ranks
    });
    Subgame::components(whole, kept, ranks.as_deref())
}

impl<'a> Portfolio<'a> {
    pub fn new(whole: &'a Game, selection: &'a Selection, control: &'a Control) -> Self {
        let unsplit = || vec![Subgame::new(whole, whole.graph().local_order())];
        // A user whom no channel satisfies is dormant in every profile that counts, and blocked by nobody.
        let is_kept = |user| whole.can_be_satisfied(user);
        let subgames = if selection.splits_components() { split(whole, is_kept) } else { unsplit() };
        Self::of_subgames(whole, subgames, selection, control)
    }

    pub(super) fn of_subgames(
        whole: &'a Game,
        subgames: Vec<Subgame>,
        selection: &'a Selection,
        control: &'a Control,
    ) -> Self {
        let components = subgames.into_iter().map(Component::new).collect();
        Self { whole, selection, control, components, progress: Vec::new() }
    }

    /// Gives each component a subproblem for `objective`. A known `equilibrium` of the whole game spares the search for
    /// one.
    pub fn add_objective(
        &mut self,
        objective: Objective,
        equilibrium: Option<&[Strategy]>,
        budget: &Budget,
    ) -> Result<()> {
        let measure = Welfare { objective, base: self.whole.base_welfare() };
        self.add_measured_objective(objective, Box::new(measure), equilibrium, budget)
    }

    /// Like [`Self::add_objective`], but reports progress in this `measure`.
    pub(super) fn add_measured_objective(
        &mut self,
        objective: Objective,
        measure: Box<dyn Measure + 'a>,
        equilibrium: Option<&[Strategy]>,
        budget: &Budget,
    ) -> Result<()> {
        self.progress.push(Totals::new(objective, measure, self.components.len()));
        self.components.par_iter_mut().enumerate().try_for_each(|(place, component)| {
            let part = equilibrium.map(|equilibrium| component.subgame.restrict(equilibrium));
            component.add_objective(objective, part, self.selection, &budget.fork(&[place as u64]))
        })
    }

    /// Offers each component its share of the caller's `profile`.
    pub fn start_from(&mut self, objective: Objective, profile: &[Strategy], seed: u64) -> Result<()> {
        let start = |own: &mut Component| own.start_from(objective, own.subgame.restrict(profile), seed);
        self.components.par_iter_mut().try_for_each(start)
    }

    /// From now on, it suffices to prove that the gain of all components together does not pass `cutoff`.
    pub fn cut_off(&mut self, objective: Objective, cutoff: Cutoff) {
        let sum = self.bound(objective);
        for root in self.components.iter_mut().filter_map(|component| component.root_mut(objective)) {
            root.cut_off(cutoff.for_part(root.bracket().bound(), sum));
        }
    }

    fn roots(&self, objective: Objective) -> impl Iterator<Item = &Subproblem> {
        self.components.iter().filter_map(move |component| component.root(objective))
    }

    /// The games of the components on which `objective` is still open.
    pub fn open_games(&self, objective: Objective) -> impl Iterator<Item = &Game> {
        self.roots(objective).filter(|root| root.is_open()).map(|root| &*root.game)
    }

    /// Every node of the tree below the whole game.
    pub fn subproblems(&self) -> impl Iterator<Item = &Subproblem> {
        self.components.iter().flat_map(Component::subproblems)
    }

    fn bound(&self, objective: Objective) -> Bound {
        self.roots(objective).map(|root| root.bracket().bound()).sum()
    }

    /// Adds the relaxations, and reports where the work begins.
    pub(super) fn prepare(&mut self, budget: &Budget) -> Result<()> {
        self.components.par_iter_mut().try_for_each(|component| {
            component.add_relaxations(self.selection, budget)?;
            component.exchange(budget.seed)
        })?;
        self.report_presolve();
        let places: Vec<usize> = (0..self.components.len()).collect();
        self.report(&places);
        Ok(())
    }

    fn report_presolve(&mut self) {
        let kernels = || self.components.iter().filter_map(Component::kernel);
        let always_fit = kernels().map(|kernel| kernel.always_fit()).sum();
        let dominated = kernels().map(|kernel| kernel.dominated).sum();
        if always_fit + dominated > 0 {
            let leaves = self.components.iter_mut().flat_map(Component::leaves);
            let open = leaves.filter(|leaf| leaf.role == Role::Optimum && leaf.is_open());
            let sizes: Vec<usize> = open.map(|leaf| leaf.game.users()).collect();
            let (left, components) = (sizes.iter().sum(), sizes.len());
            self.control.report(Progress::Presolved { always_fit, dominated, left, components });
        }
    }

    /// Passes on what the components at these rising `places` have found, and reports the intervals that moved.
    pub(super) fn exchange(&mut self, places: &[usize], seed: u64) -> Result<()> {
        let chosen = self.components.iter_mut().enumerate().filter(|(place, _)| places.binary_search(place).is_ok());
        chosen.collect::<Vec<_>>().into_par_iter().try_for_each(|(_, component)| component.exchange(seed))?;
        self.report(places);
        Ok(())
    }

    fn report(&mut self, places: &[usize]) {
        let moved = self.progress.iter_mut().filter_map(|totals| totals.update(&mut self.components, places));
        moved.for_each(|progress| self.control.report(progress));
    }

    /// Joins the profiles and sums the bounds of all components.
    pub fn outcome(&self, objective: Objective) -> Outcome {
        let mut profile = vec![DORMANT; self.whole.users()];
        for component in &self.components {
            component.profile(objective).into_iter().for_each(|own| component.subgame.lift(own, &mut profile));
        }
        let efforts = |roles| -> Statistics { self.components.iter().flat_map(|own| own.efforts(roles)).collect() };
        let roles: &[Role] = match objective {
            Objective::Optimum => &[Role::Optimum],
            Objective::BestNash => &[Role::BestNash, Role::Optimum],
            Objective::WorstNash => &[Role::WorstNash, Role::Covering],
        };
        // If the optimum was requested too, the work on it is listed there and not under the best equilibrium.
        let is_counted = objective == Objective::BestNash && self.roots(Objective::Optimum).next().is_some();
        Outcome {
            profile,
            bound: self.whole.base_welfare() + self.bound(objective).gain(),
            credits: efforts(roles).credits(),
            statistics: efforts(if is_counted { &[Role::BestNash] } else { roles }),
        }
    }
}
