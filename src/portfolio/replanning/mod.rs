//! A best plan from today's profile, as optima of games in which staying earns a bonus.
//!
//! Where changes are cheap, the plain game goes first: all techniques and presolve work on that, and
//! its bound limits the next stage. Where the welfare comes first and stays open, that stage cannot
//! bound the changes, so a last one does, at a dearer rate.
//!
//! Nobody suffers in these plans. [`suffering`] has those in which users may.

mod measure;
mod part;
mod rate;
mod solver;
mod stage;
pub(crate) mod suffering;

pub(crate) use part::Part;
pub(crate) use rate::Rate;
pub(crate) use solver::Inspector;
pub(crate) use stage::Stage;

use super::components::split;
use super::policy;
use super::selection::Selection;
use super::statistics::Statistics;
use crate::Result;
use crate::control::{Budget, Control};
use crate::game::{DORMANT, Game, Strategy};
use measure::StageMeasure;
use rayon::prelude::*;
use solver::{StageSolver, Task};

/// What the portfolio made of a replanning. Nobody has checked it yet.
pub(crate) struct Outcome {
    pub profile: Vec<Strategy>,
    /// Limits on the welfare and the changes of a best plan.
    pub bound: i64,
    pub changes_bound: usize,
    /// By how much the score at the rate of the trade may fall short of the best.
    pub score_gap: i128,
    pub statistics: Statistics,
}

pub(crate) struct Replanner<'a> {
    whole: &'a Game,
    /// The rate at which welfare is traded for changes, or `None` if the welfare comes first.
    trade: Option<Rate>,
    pub parts: Vec<Part>,
    /// The changes of those who are in no part, and must be switched off.
    forced: usize,
}

impl<'a> Replanner<'a> {
    pub fn new(whole: &'a Game, current: &[Strategy], trade: Option<Rate>) -> Self {
        let is_active = |user: usize| current[user] != DORMANT;
        let may_pay = |user| is_active(user) || trade.is_none_or(|rate| rate.score(whole.gain(user), 1) > 0);
        let parts = split(whole, |user| whole.can_be_satisfied(user) && may_pay(user))
            .into_par_iter()
            .map(|own| Part::new(own, current, trade))
            .collect();
        let forced = (0..whole.users()).filter(|&user| is_active(user) && !whole.can_be_satisfied(user)).count();
        Self { whole, trade, parts, forced }
    }

    pub fn run(
        mut self,
        selection: &Selection,
        control: &Control,
        budget: &Budget,
        inspect: Inspector<'_>,
    ) -> Result<Outcome> {
        let mut solver = StageSolver { whole: self.whole, control, inspect, statistics: Statistics::default() };
        let largest = self.parts.last().map(Part::game);
        if self.trade.zip(largest).is_none_or(|(rate, largest)| policy::is_cheap(rate.cost(), largest)) {
            self.run_stage(|_| Stage::Plain, selection, &budget.share(policy::PLAIN_STAGE_SHARE), &mut solver)?;
            // Setting up a stage takes seconds on a huge game.
            if budget.expired() {
                return Ok(self.outcome(solver.statistics));
            }
        }
        let is_hard =
            |part: &Part| part.standing.gain < part.standing.gain_bound || !policy::bounds_changes(part.game());
        let needs_last_stage = self.trade.is_none()
            && !selection.is_heuristic()
            && self.parts.iter().any(|part| part.is_open() && is_hard(part));
        let share = if needs_last_stage { policy::DECIDING_STAGE_SHARE } else { 1.0 };
        self.run_stage(Stage::deciding, selection, &budget.share(share).fork(&[1]), &mut solver)?;
        if needs_last_stage && !budget.expired() {
            let stage = |part: &Part| Stage::with_changes_per_gain(part, policy::LAST_STAGE_CHANGES_PER_GAIN);
            self.run_stage(stage, &selection.without_searches(), &budget.fork(&[2]), &mut solver)?;
        }
        Ok(self.outcome(solver.statistics))
    }

    /// Works on one stage of each open part.
    fn run_stage(
        &mut self,
        stage_of: impl Fn(&Part) -> Stage,
        selection: &Selection,
        budget: &Budget,
        solver: &mut StageSolver<'_>,
    ) -> Result<()> {
        let (open, closed): (Vec<&Part>, Vec<&Part>) = self.parts.iter().partition(|part| part.is_open());
        if open.is_empty() {
            return Ok(());
        }
        let open: Vec<(&Part, Stage)> = open.into_iter().map(|part| (part, stage_of(part))).collect();
        let measure = StageMeasure::new(
            &open,
            self.whole.base_welfare() + closed.iter().map(|part| part.standing.gain).sum::<i64>(),
            self.forced + closed.iter().map(|part| part.standing.changes).sum::<usize>(),
        );
        let task = |&(part, stage): &(&Part, Stage)| Task {
            subgame: stage.game(part),
            start: part.profile.clone(),
            bound: stage.bound_from_relaxation(part),
            useless_from: None,
        };
        let solved = solver.solve(open.par_iter().map(task).collect(), measure, selection, budget)?;
        let stages: Vec<Stage> = open.into_iter().map(|(_, stage)| stage).collect();
        for ((part, stage), solved) in self.parts.iter_mut().filter(|part| part.is_open()).zip(stages).zip(solved) {
            part.offer(&solved.profile);
            part.standing = stage.pass_bound_up(part, part.standing, solved.bound);
        }
        Ok(())
    }

    fn outcome(self, statistics: Statistics) -> Outcome {
        let mut profile = vec![DORMANT; self.whole.users()];
        self.parts.iter().for_each(|part| part.component.lift(&part.profile, &mut profile));
        Outcome {
            profile,
            bound: self.whole.base_welfare() + self.parts.iter().map(|part| part.standing.gain_bound).sum::<i64>(),
            changes_bound: self.forced + self.parts.iter().map(|part| part.standing.changes_bound).sum::<usize>(),
            score_gap: self.parts.iter().map(Part::score_gap).sum(),
            statistics,
        }
    }
}
