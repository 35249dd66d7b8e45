//! A best plan where users may suffer, with some kept on, or with a limit on the changes.
//!
//! Each connected part has a [`Tradeoff`], and so has the whole game. Without a limit on the changes, a best plan is a best
//! plan for each part. A limit ties the parts together, but only through one sum. Between the parts and the whole:
//!
//! - **Profiles** go up side by side.
//! - **Bounds** on the score at one rate go up as their sum, since welfare and changes both add up. With a limit on the
//!   changes, that is its Lagrangian relaxation.
//! - A plan with k changes shares them among the parts. So the best such sharing of the parts' limits is **a limit** for k.

mod counting;
mod knapsack;
mod measure;
mod plain;
mod stage;
mod tradeoff;

use super::solver::{Inspector, StageSolver, Task};
use super::{Outcome, Rate, Replanner};
use crate::Result;
use crate::control::{Budget, Control};
use crate::game::{DORMANT, Game, Rules, Strategy, Subgame, check};
use crate::meter::Meter;
use crate::portfolio::components::split;
use crate::portfolio::policy;
use crate::portfolio::progress::ValueAndBound;
use crate::portfolio::selection::Selection;
use crate::techniques::plan_annealing::spread;
use knapsack::Knapsack;
use measure::WelfareMeasure;
use plain::{Overflow, PlainGame};
use rayon::prelude::*;
use stage::Stage;
use tradeoff::{Goal, Point, Tradeoff};

/// Whether, but for the limit on the changes, some best plan is a plain one: switching a suffering user off is
/// permitted, and gains at least what the change costs.
pub(crate) fn never_pays_to_suffer(game: &Game, rules: &Rules, trade: Option<Rate>) -> bool {
    (0..game.users()).filter(|&user| rules.current[user] != DORMANT).all(|user| {
        let relief = game.utility(user).dormant - game.utility(user).suffering;
        !rules.keeps_on(user) && trade.is_none_or(|rate| rate.score(relief, 1) >= 0)
    })
}

/// The game whose optimum is a best plan.
pub(crate) fn deciding_game(game: &Game, rules: &Rules, trade: Option<Rate>) -> Result<Subgame> {
    let whole = tradeoff_of_whole(game, rules)?;
    Ok(Stage::deciding(&whole, trade, rules.max_changes).game(&whole))
}

/// Unlike a part, it keeps the fixed transmitters, which count in an excess.
fn tradeoff_of_whole(game: &Game, rules: &Rules) -> Result<Tradeoff> {
    Tradeoff::new(Subgame { members: (0..game.users()).collect(), game: game.clone().into() }, rules)
}

pub(crate) struct Planner<'a> {
    solver: StageSolver<'a>,
    selection: &'a Selection,
    /// `None` if the welfare comes first.
    trade: Option<Rate>,
    /// What the caller asked for.
    goal: Goal,
    whole: Tradeoff,
    parts: Vec<Tradeoff>,
}

impl<'a> Planner<'a> {
    pub fn new(
        game: &'a Game,
        rules: &Rules,
        trade: Option<Rate>,
        selection: &'a Selection,
        control: &'a Control,
        inspect: Inspector<'a>,
    ) -> Result<Self> {
        let welfare_first = Rate { per_gain: game.users() as i64 + 1, per_change: 1 };
        let parts = split(game, |_| true).into_par_iter().map(|part| Tradeoff::new(part, rules));
        Ok(Self {
            solver: StageSolver { whole: game, control, inspect, statistics: Default::default() },
            selection,
            trade,
            goal: Goal { rate: trade.unwrap_or(welfare_first), max_changes: rules.max_changes },
            whole: tradeoff_of_whole(game, rules)?,
            parts: parts.collect::<Result<_>>()?,
        })
    }

    pub fn run(mut self, budget: &Budget) -> Result<Outcome> {
        let solving = &budget.share(1.0 - policy::SPREADING_SHARE);
        let has_limit = self.whole.rules.limits_changes();
        if has_limit {
            self.solve_the_whole(&solving.share(policy::FIRST_PLAN_SHARE).at_most(policy::FIRST_PLAN_ITERATIONS))?;
        }
        let relaxing = solving.share(policy::PLAIN_RELAXATION_SHARE).or_iterations(policy::PREPARATORY_ITERATIONS);
        self.solve_plain_games(Overflow::Open, &relaxing.fork(&[0]))?;
        if has_limit {
            self.price_the_changes(&solving.share(policy::PRICED_STAGES_SHARE).fork(&[1]))?;
            self.share_the_changes(&solving.share(policy::SHARING_STAGES_SHARE).fork(&[2]))?;
            self.solve_the_whole(&solving.fork(&[3]))?;
        } else {
            self.solve_apart(&solving.fork(&[1]))?;
        }
        let profile = self.spread_the_unserved(&budget.fork(&[4]))?;
        self.outcome(profile)
    }

    /// Setting up a stage takes seconds on a huge game.
    fn is_done(&self, budget: &Budget) -> bool {
        budget.expired() || !self.whole.is_open(self.goal)
    }

    fn standing(&self, tradeoff: &Tradeoff) -> ValueAndBound {
        let value = tradeoff.best_plan(self.goal).point.welfare;
        ValueAndBound { value, bound: tradeoff.most_welfare(self.goal.max_changes) }
    }

    fn solve_plain_games(&mut self, access: Overflow, budget: &Budget) -> Result<()> {
        if self.is_done(budget) {
            return Ok(());
        }
        let goal = self.goal;
        let relax = |(place, part): (usize, &Tradeoff)| {
            let plain = part.is_open(goal).then(|| PlainGame::new(part, access))??;
            let (subgame, start) = (plain.subgame.clone(), plain.subgame.restrict(&part.rules.current));
            let useless_from = Some(plain.gain(part.most_welfare(goal.max_changes)));
            Some(((place, plain), Task { subgame, start, bound: None, useless_from }))
        };
        let (open, tasks): (Vec<_>, Vec<_>) = self.parts.par_iter().enumerate().filter_map(relax).unzip();
        let measure = WelfareMeasure { rest: self.standing(&self.whole), open: Vec::new() };
        for ((place, plain), solved) in
            open.into_iter().zip(self.solver.solve(tasks, measure, self.selection, budget)?)
        {
            plain.pass_up(&mut self.parts[place], &solved.profile, solved.bound)?;
        }
        self.add_up(goal.rate).map(drop)
    }

    /// Gives the whole the parts' best plans and bounds at `rate`. Returns the changes of those plans.
    fn add_up(&mut self, rate: Rate) -> Result<usize> {
        let goal = Goal::without_limit(rate);
        self.whole.tighten_score(goal, self.parts.iter().map(|part| part.score_bound(goal)).sum());
        self.offer_best_plans(|_| goal)
    }

    /// Offers the whole each part's best plan for the goal of its place. Returns the changes of those plans.
    fn offer_best_plans(&mut self, goal_at: impl Fn(usize) -> Goal) -> Result<usize> {
        let (mut profile, mut changes) = (self.whole.rules.current.clone(), 0);
        for (place, part) in self.parts.iter().enumerate() {
            let plan = part.best_plan(goal_at(place));
            part.subgame.lift(&plan.profile, &mut profile);
            changes += plan.point.changes;
        }
        self.whole.offer(profile).map(|()| changes)
    }

    /// Works on one stage for each of the parts at these places.
    fn solve_parts(&mut self, stages: &[(usize, Stage)], budget: &Budget) -> Result<()> {
        let open: Vec<(&Tradeoff, Stage)> = stages.iter().map(|&(place, stage)| (&self.parts[place], stage)).collect();
        let tasks = open.par_iter().map(|&(part, stage)| task(part, stage)).collect();
        let mut measure = WelfareMeasure { rest: self.standing(&self.whole), open: Vec::new() };
        if !self.whole.rules.limits_changes() {
            let is_closed = |place: &usize| stages.binary_search_by_key(place, |&(place, _)| place).is_err();
            let closed = (0..self.parts.len()).filter(is_closed).map(|place| self.standing(&self.parts[place]));
            let (value, bound) = closed.fold((0, 0), |(value, bound), own| (value + own.value, bound + own.bound));
            measure = WelfareMeasure { rest: ValueAndBound { value, bound }, open };
        }
        for (&(place, stage), solved) in stages.iter().zip(self.solver.solve(tasks, measure, self.selection, budget)?) {
            self.parts[place].tighten_score(stage.goal, stage.score_bound(solved.bound));
            self.parts[place].offer(solved.profile)?;
        }
        Ok(())
    }

    /// Solves each part at this `trade`, whatever the changes. Returns those of the plans found.
    fn solve_without_limit(&mut self, trade: Option<Rate>, budget: &Budget) -> Result<usize> {
        if self.is_done(budget) {
            return Ok(0);
        }
        let stages = self.parts.iter().map(|part| Stage::deciding(part, trade, usize::MAX)).enumerate();
        let open: Vec<_> = stages.filter(|&(place, stage)| self.parts[place].is_open(stage.goal)).collect();
        self.solve_parts(&open, budget)?;
        self.add_up(trade.unwrap_or(self.goal.rate))
    }

    /// Puts ever lower costs on a change in place of the limit, until the best plan at that cost uses the limit up.
    /// The first cost is what a change gains on average in our plan, which is about the most that the last one gains.
    fn price_the_changes(&mut self, budget: &Budget) -> Result<()> {
        let (max_changes, whole) = (self.goal.max_changes, &self.whole);
        let ours = whole.best_plan(self.goal).point;
        let mean_gain = (ours.welfare - whole.most_welfare(0)) as f64 / ours.changes.max(1) as f64;
        let (step, lowest) = (whole.step, self.trade.map_or(0.0, Rate::cost));
        let lower = |rate: &Rate| Some(Rate::at_most(policy::PRICE_DECAY * rate.cost(), step));
        let rates = std::iter::successors(Some(Rate::at_most(mean_gain, step)), lower)
            .take_while(|rate| rate.cost() > lowest && !policy::is_cheap(rate.cost(), whole.game()));
        let share = |stage: usize| {
            budget.share(policy::PRICED_STAGE_SHARE).at_most(policy::PREPARATORY_ITERATIONS).fork(&[stage as u64])
        };
        for (stage, rate) in rates.take(policy::PRICED_STAGES).collect::<Vec<_>>().into_iter().enumerate() {
            if self.solve_without_limit(Some(rate), &share(stage))? >= max_changes {
                return Ok(());
            }
        }
        // The limit may not bind at all.
        self.replan_plainly(&share(policy::PRICED_STAGES))?;
        self.solve_apart(&budget.at_most(policy::PREPARATORY_ITERATIONS))
    }

    /// Seeks a best plan for each part, whatever the changes.
    fn solve_apart(&mut self, budget: &Budget) -> Result<()> {
        let first = budget.share(policy::CLOSED_OVERFLOW_SHARE).at_most(policy::PREPARATORY_ITERATIONS);
        self.solve_plain_games(Overflow::Closed, &first.fork(&[0]))?;
        self.solve_without_limit(self.trade, budget).map(drop)
    }

    /// Where only the limit can make it pay to suffer, the plain replanning is a relaxation, and has all techniques.
    fn replan_plainly(&mut self, budget: &Budget) -> Result<()> {
        let (game, rules, rate) = (self.solver.whole, &self.whole.rules, self.goal.rate);
        if self.is_done(budget) || !never_pays_to_suffer(game, rules, self.trade) {
            return Ok(());
        }
        let replanner = Replanner::new(game, &rules.current, self.trade);
        let plain = replanner.run(self.selection, &Control::default(), budget, &mut *self.solver.inspect)?;
        plain.statistics.0.iter().for_each(|&effort| self.solver.statistics.add(effort));
        let by_trade = self.goal.score(self.whole.point_of(&plain.profile)?) + plain.score_gap;
        let score = if self.trade.is_some() { by_trade } else { rate.score(plain.bound, plain.changes_bound) };
        self.whole.tighten_score(Goal::without_limit(rate), score);
        self.whole.offer(plain.profile)
    }

    /// Finds the sharing of the changes that the parts' limits favour, and solves each part for its share. That either
    /// reaches those limits or lowers them, so the rounds end in a proof, unless a part stays open.
    fn share_the_changes(&mut self, budget: &Budget) -> Result<()> {
        let (goal, mut may_go_on) = (self.goal, !self.selection.is_heuristic());
        for round in 0.. {
            let known = |part: &Tradeoff| part.plans.iter().map(|plan| plan.point).collect();
            if let Some(plans) = Knapsack::solve(self.parts.iter().map(known).collect(), goal.max_changes) {
                let shares = plans.shares(goal);
                self.offer_best_plans(|place| Goal { max_changes: shares[place], ..goal })?;
            }
            let limits = self.parts.iter().map(|part| part.limits(goal.max_changes).collect());
            let Some(limits) = Knapsack::solve(limits.collect(), goal.max_changes) else { break };
            self.whole.tighten(goal.max_changes, |changes| limits.welfare(changes).into());
            if !may_go_on || self.is_done(budget) {
                break;
            }
            let is_open = |part: &Tradeoff, max_changes| part.is_open(Goal { max_changes, ..goal });
            let shares = limits.shares(goal).into_iter().enumerate();
            let open = shares.filter(|&(place, share)| is_open(&self.parts[place], share));
            let stages: Vec<_> =
                open.map(|(place, share)| (place, Stage::deciding(&self.parts[place], self.trade, share))).collect();
            self.solve_parts(&stages, &budget.fork(&[round]))?;
            may_go_on = !stages.is_empty()
                && stages.iter().all(|&(place, stage)| !is_open(&self.parts[place], stage.goal.max_changes));
        }
        Ok(())
    }

    /// Only here can the search move changes from one part to another.
    fn solve_the_whole(&mut self, budget: &Budget) -> Result<()> {
        if self.is_done(budget) {
            return Ok(());
        }
        let stage = Stage::deciding(&self.whole, self.trade, self.goal.max_changes);
        let measure = WelfareMeasure { rest: ValueAndBound::default(), open: vec![(&self.whole, stage)] };
        for solved in self.solver.solve(vec![task(&self.whole, stage)], measure, self.selection, budget)? {
            self.whole.tighten_score(stage.goal, stage.score_bound(solved.bound));
            self.whole.offer(solved.profile)?;
        }
        Ok(())
    }

    fn spread_the_unserved(&self, budget: &Budget) -> Result<Vec<Strategy>> {
        let (whole, goal) = (&self.whole, self.goal);
        let best = whole.best_plan(goal);
        let suffering = if budget.expired() { 0 } else { check(whole.game(), &best.profile)?.suffering };
        if suffering == 0 || goal.max_changes == 0 {
            return Ok(best.profile.clone());
        }
        let stage = Stage::deciding(whole, self.trade, goal.max_changes).game(whole);
        let ticks = policy::spreading_ticks(whole.game(), suffering, budget.iterations);
        let profile = spread(&stage.game, &best.profile, &mut Meter::new(budget.without_iterations(), ticks, None));
        // Beside the largest utilities, a stage may rank plans otherwise than the goal does.
        let is_as_good = goal.score(whole.point_of(&profile)?) >= goal.score(best.point);
        Ok(if is_as_good { profile } else { best.profile.clone() })
    }

    fn outcome(self, profile: Vec<Strategy>) -> Result<Outcome> {
        // Apart, a part that is proved keeps its limit on the changes although another is open.
        let tradeoffs = if self.whole.rules.limits_changes() { std::slice::from_ref(&self.whole) } else { &self.parts };
        let (mut limits, mut score_gap) = (Point { welfare: 0, changes: 0 }, 0);
        for tradeoff in tradeoffs {
            let ours = tradeoff.point_of(&tradeoff.subgame.restrict(&profile))?;
            let own = tradeoff.limits_of_a_best_plan(self.goal, ours);
            limits = Point { welfare: limits.welfare + own.welfare, changes: limits.changes + own.changes };
            score_gap += tradeoff.score_bound(self.goal) - self.goal.score(ours);
        }
        let statistics = self.solver.statistics;
        Ok(Outcome { profile, bound: limits.welfare, changes_bound: limits.changes, score_gap, statistics })
    }
}

fn task(tradeoff: &Tradeoff, stage: Stage) -> Task {
    let (start, bound) = (tradeoff.best_plan(stage.goal).profile.clone(), Some(stage.first_bound(tradeoff)));
    Task { subgame: stage.game(tradeoff), start, bound, useless_from: None }
}
