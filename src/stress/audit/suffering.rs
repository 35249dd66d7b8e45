//! The audit of plans in which users may suffer.

use super::reference::best_profile;
use super::{Auditor, COSTS};
use crate::control::Budget;
use crate::game::{Objective, Strategy, Utility, check, count_changes};
use crate::portfolio::replanning::Rate;
use crate::portfolio::replanning::suffering::deciding_game;
use crate::random::stream;
use crate::replan::{Request, SUFFERING_METHODS, replan_inspected};
use crate::stress::claim::{Checked, claim};
use crate::stress::replanning::let_users_suffer;
use rand::RngExt;
use rand::seq::IndexedRandom;

impl Auditor<'_> {
    /// Looks at each subproblem, and then holds the plan's bounds against a rival that is found on the whole game in one stage.
    pub(super) fn audit_suffering(&mut self, budget: &Budget) -> Checked {
        let random = &mut stream(budget.seed, &[]);
        let Some((method, control)) = self.draw_run(|method| SUFFERING_METHODS.contains(&method), budget, random)
        else {
            return Ok(());
        };
        let (users, channels) = (self.game.users(), self.game.channels() as Strategy);
        let utility = |user| Utility { suffering: -random.random_range(1..=3), ..self.game.utility(user) };
        let game = &self.game.clone().with_utilities((0..users).map(utility).collect())?;
        let current: Vec<Strategy> = (0..users).map(|_| random.random_range(0..=channels)).collect();
        let tenths = COSTS.choose(random).copied().filter(|_| random.random_bool(0.4));
        let change_cost = tenths.map(|tenths| tenths as f64 / 10.0);
        let mut request = Request { current: Some(current), change_cost, method, ..Request::default() };
        let_users_suffer(&mut request, game, random);
        let mut findings = Vec::new();
        let plan =
            replan_inspected(game, &request, &control, &mut |own| findings.push(self.audit_subproblem(own, budget)))?;
        findings.into_iter().collect::<Checked>()?;

        let Some(rules) = request.rules(game, &plan.current) else { return Ok(()) };
        let trade = tenths.map(|tenths| Rate::new(10, tenths));
        let rival = best_profile(&deciding_game(game, &rules, trade)?.game, Objective::Optimum, &plan.profile, budget)?;
        let (welfare, changes) = (check(game, &rival)?.welfare, count_changes(&plan.current, &rival));
        let rate = trade.unwrap_or(Rate::new(users as i64 + 1, 1));
        let (score, by_score) =
            (rate.score(welfare, changes), plan.score_bound.unwrap_or(f64::MAX) * rate.per_gain as f64);
        // With a cost, plans may tie by trading welfare for changes, and the limits hold for only one of them.
        let is_within = match trade {
            Some(_) => score <= rate.score(plan.bound, plan.changes_bound),
            None => welfare <= plan.bound && changes >= plan.changes_bound,
        };
        claim!(
            score <= rate.score(plan.value, plan.changes)
                || (is_within && score as f64 <= by_score + 1e-12 * by_score.abs() + 1e-6),
            "the bounds of a plan with suffering hold",
            "{request:?} gave {} and {} changes as limits, but a plan has {welfare} by {changes} changes",
            plan.bound,
            plan.changes_bound
        );
        Ok(())
    }
}
