//! All that is known of one component: an account per goal, and what each tells the others.

use super::account::Account;
use super::opening::open;
use super::optimum::Optimum;
use super::policy::{Goal, Plan};
use super::statistics::Effort;
use crate::bounds::{Covering, has_stable_optimum};
use crate::control::Budget;
use crate::dynamics::settle_in_turn;
use crate::game::{Objective, Strategy, Subgame};
use crate::presolve::Kernel;
use crate::random::stream;
use crate::techniques::local_search::repair;

pub(super) struct Ledger {
    pub component: Subgame,
    optimum: Option<Box<Optimum>>,
    /// Whether the optimum is asked for, and not just kept to bound the best equilibrium.
    wants_optimum: bool,
    best: Option<Box<Account>>,
    worst: Option<Box<Account>>,
    covering: Option<Box<(Covering, Optimum)>>,
    /// The gains of the last profiles that the two relaxations passed on.
    shown: [Option<i64>; 2],
    /// The caller's start, made fit. Only a better profile replaces it.
    start: Option<Vec<Strategy>>,
}

impl Ledger {
    pub fn new(component: Subgame) -> Self {
        let (optimum, best, worst, covering) = (None, None, None, None);
        Self { component, optimum, wants_optimum: false, best, worst, covering, shown: [None; 2], start: None }
    }

    /// Adds an objective. A known `equilibrium` spares the search for one.
    pub fn want(&mut self, objective: Objective, equilibrium: Option<Vec<Strategy>>, plan: &Plan, budget: &Budget) {
        let game = &self.component.game;
        if objective == Objective::Optimum {
            (self.optimum, self.wants_optimum) = (Some(Optimum::new(game, plan, budget).into()), true);
            return;
        }
        let account = open(game, objective, equilibrium, plan, budget.seed);
        *(if objective == Objective::BestNash { &mut self.best } else { &mut self.worst }) = Some(account.into());
    }

    /// Opens the relaxations of the equilibria that are still open.
    pub fn relax(&mut self, plan: &Plan, budget: &Budget) {
        let game = &self.component.game;
        if let Some(best) = self.best.as_mut().filter(|best| best.is_open()) {
            // Then the optimum gives the best equilibrium, which needs no work of its own.
            best.is_needed = !has_stable_optimum(game);
            if self.optimum.is_none() && (plan.relaxes() || !best.is_needed) {
                self.optimum = Some(Optimum::new(game, plan, budget).into());
            }
        }
        // The searches over loads count the blocked users better than the covering program does.
        if plan.relaxes() && !game.graph().is_complete() && self.worst.as_ref().is_some_and(|worst| worst.is_open()) {
            self.covering = Covering::of(game).map(|covering| {
                let optimum = Optimum::new(&covering.sleepers.game, plan, budget);
                Box::new((covering, optimum))
            });
        }
    }

    pub fn account(&mut self, objective: Objective) -> Option<&mut Account> {
        match objective {
            Objective::Optimum => self.optimum.as_mut().filter(|_| self.wants_optimum).map(|own| &mut own.whole),
            Objective::BestNash => self.best.as_deref_mut(),
            Objective::WorstNash => self.worst.as_deref_mut(),
        }
    }

    /// The accounts that techniques work on, always in the same order.
    pub fn pieces(&mut self) -> impl Iterator<Item = (Goal, &mut Account)> {
        let optimum = self.optimum.iter_mut().flat_map(|own| own.pieces()).map(|piece| (Goal::Optimum, piece));
        let covering = self.covering.iter_mut().flat_map(|own| own.1.pieces()).map(|piece| (Goal::Covering, piece));
        let best = self.best.as_deref_mut().map(|best| (Goal::BestNash, best));
        optimum.chain(covering).chain(best).chain(self.worst.as_deref_mut().map(|worst| (Goal::WorstNash, worst)))
    }

    /// What presolve left of the optimum's problem, if it took anything out.
    pub fn kernel(&self) -> Option<&Kernel> {
        self.optimum.as_ref()?.kernel()
    }

    /// The work on `objective`, and if `with_optimum` that on the optimum too.
    pub fn efforts(&self, objective: Objective, with_optimum: bool) -> impl Iterator<Item = &Effort> {
        let (own, relaxed) = match objective {
            Objective::Optimum => (None, self.optimum.as_deref()),
            Objective::BestNash => (self.best.as_ref(), self.optimum.as_deref().filter(|_| with_optimum)),
            Objective::WorstNash => (self.worst.as_ref(), self.covering.as_ref().map(|covering| &covering.1)),
        };
        own.into_iter().flat_map(|own| &own.statistics.0).chain(relaxed.into_iter().flat_map(Optimum::efforts))
    }

    /// Offers the caller's `profile` to an objective, made fit for it first.
    pub fn start_from(&mut self, objective: Objective, profile: Vec<Strategy>, seed: u64) {
        let game = &self.component.game;
        let fit = match objective {
            Objective::Optimum => repair(game, profile),
            _ => settle_in_turn(game, &profile, &mut stream(seed, &[])),
        };
        if let Some(optimum) = &mut self.optimum {
            optimum.offer(&fit);
        }
        if let Some(account) = self.account(objective) {
            account.bracket.offer(&account.game, &fit);
        }
        self.start = Some(fit);
    }

    /// The incumbent, and the bound.
    pub fn result(&self, objective: Objective) -> Option<(&[Strategy], i64)> {
        let Account { bracket, .. } = match objective {
            Objective::Optimum => self.optimum.as_ref().filter(|_| self.wants_optimum).map(|own| &own.whole),
            Objective::BestNash => self.best.as_deref(),
            Objective::WorstNash => self.worst.as_deref(),
        }?;
        let start = self.start.as_deref().filter(|start| self.component.game.gain_of(start) == bracket.gain());
        Some((start.unwrap_or(bracket.profile()), bracket.bound()))
    }

    /// Passes bounds down from the relaxations, and profiles both ways.
    pub fn exchange(&mut self, seed: u64) {
        if let Some(optimum) = &mut self.optimum {
            optimum.collect();
            if let Some(best) = &mut self.best {
                exchange_with_optimum(best, optimum, &mut self.shown[0], seed);
                if !self.wants_optimum {
                    optimum.whole.bracket.raise_floor(best.bracket.enough());
                    optimum.whole.is_needed = !best.bracket.is_settled();
                    optimum.whole.news = None;
                }
            }
            optimum.distribute();
        }
        if let (Some((covering, relaxed)), Some(worst)) = (self.covering.as_deref_mut(), &mut self.worst) {
            relaxed.collect();
            exchange_with_covering(worst, covering, relaxed, &mut self.shown[1]);
            relaxed.distribute();
        }
    }
}

fn exchange_with_optimum(best: &mut Account, optimum: &mut Optimum, shown: &mut Option<i64>, seed: u64) {
    let relaxed = &optimum.whole.bracket;
    let mut has_moved = best.bracket.tighten(relaxed.bound());
    if !best.bracket.is_closed() && shown.replace(relaxed.gain()) != Some(relaxed.gain()) {
        let near = settle_in_turn(&best.game, relaxed.profile(), &mut stream(seed, &[]));
        has_moved |= best.bracket.offer(&best.game, &near);
        best.bracket.suggest(relaxed.profile().into());
    }
    best.news = best.news.or(optimum.whole.news.filter(|_| has_moved));
    optimum.whole.news = optimum.whole.news.or(best.news);
    optimum.offer(best.bracket.profile());
}

fn exchange_with_covering(worst: &mut Account, covering: &Covering, optimum: &mut Optimum, shown: &mut Option<i64>) {
    optimum.offer(&covering.sleepers_in(worst.bracket.profile()));
    let Account { bracket: relaxed, news, is_needed, .. } = &mut optimum.whole;
    if shown.replace(relaxed.gain()) != Some(relaxed.gain()) {
        worst.bracket.suggest(covering.unseated(&worst.game, relaxed.profile()).into());
    }
    let has_moved = worst.bracket.tighten(covering.floor(relaxed.bound()));
    worst.news = news.take().filter(|_| has_moved).or(worst.news);
    // A bound above this would tell nothing new, so the relaxation need not prove one.
    relaxed.tighten(covering.floor(worst.bracket.bound()).max(relaxed.gain()));
    *is_needed = worst.is_open();
}
