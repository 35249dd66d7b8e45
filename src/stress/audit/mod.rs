//! Holds the bound of every subproblem against an independent solve of that subproblem.
//!
//! A false bound inside a solve seldom shows in its answer. So runs are cut short at random work limits, with random
//! techniques, and each node of their tree is looked at. Bounds only tighten, so the last one stands for all before it.

mod near_miss;
mod reference;
mod rounding;
mod suffering;

use super::claim::{Checked, claim};
use super::composites::draw_composite;
use crate::Result;
use crate::bracket::Cutoff;
use crate::control::{Budget, Control};
use crate::game::{Game, Objective, Strategy, Subgame, count_changes};
use crate::portfolio::replanning::{Part, Rate, Stage};
use crate::portfolio::selection::{Selection, names};
use crate::portfolio::{Portfolio, Subproblem};
use crate::random::{Random, stream};
use crate::replan::{METHODS, Plan, Request, replan_inspected};
use crate::solve::Method;
use crate::techniques::local_search::repair;
use crate::techniques::options::Options;
use rand::RngExt;
use rand::seq::IndexedRandom;
use reference::{References, best_profile};

/// The runs on each game, which share its independent solves.
const SOLVES: u64 = 4;
const REPLANNINGS: u64 = 2;
/// Work limits are spread evenly on a logarithmic scale, up to this.
const MOST_ITERATIONS: f64 = 40.0;
/// Costs of a change, in tenths of the smallest gain.
const COSTS: [i64; 5] = [1, 5, 10, 13, 30];

/// Most games are small, where the independent solve is exact and quick. Some have up to 160 users.
pub(super) fn draw_game(seed: u64) -> Result<Game> {
    let random = &mut stream(seed, &[]);
    let (users, most_channels) = match random.random_range(0..20) {
        0 => (61..=160, 4),
        1..=5 => (15..=60, 5),
        6..=9 => return rounding::draw_dense_game(random),
        _ => (5..=14, 3),
    };
    draw_composite(random.random_range(users), most_channels, random)
}

pub(super) fn audit(game: &Game, methods: &[Method], budget: &Budget) -> Checked {
    if methods.contains(&Method::Auto) {
        near_miss::audit_provers(game, budget)?;
    }
    if methods.contains(&Method::Milp) {
        rounding::audit_highs(game, &budget.fork(&[3]))?;
    }
    let mut auditor = Auditor { game, methods, references: References::default() };
    (0..SOLVES).try_for_each(|run| auditor.audit_solve(&budget.fork(&[0, run])))?;
    (0..REPLANNINGS).try_for_each(|run| auditor.audit_replanning(&budget.fork(&[1, run])))?;
    auditor.audit_suffering(&budget.fork(&[2]))
}

struct Auditor<'a> {
    game: &'a Game,
    methods: &'a [Method],
    references: References,
}

impl Auditor<'_> {
    /// An exact method that `is_able`, mostly `auto`. Of its techniques, it gets all, one, or about half.
    fn draw_run(
        &self,
        is_able: impl Fn(Method) -> bool,
        budget: &Budget,
        random: &mut Random,
    ) -> Option<(Method, Control)> {
        let is_audited = |method: &Method| method.is_exact() && *method != Method::ClosedForm && is_able(*method);
        let able: Vec<Method> = self.methods.iter().copied().filter(is_audited).collect();
        let method = if able.contains(&Method::Auto) && random.random_bool(0.7) {
            Method::Auto
        } else {
            *able.choose(random)?
        };
        let mut control = budget.to_control().with_iterations(MOST_ITERATIONS.powf(random.random()) as u64);
        let all = names(method);
        let listed: Vec<&str> = match random.random_range(0..4) {
            0 => Vec::new(),
            1 => all.choose(random).copied().into_iter().collect(),
            _ => all.into_iter().filter(|_| random.random()).collect(),
        };
        control.techniques = listed.into_iter().map(String::from).collect();
        Some((method, control))
    }

    /// One objective as in `solve`, at times with a target, or all three as in `gap`.
    fn audit_solve(&mut self, budget: &Budget) -> Checked {
        let (game, random) = (self.game, &mut stream(budget.seed, &[]));
        let objectives = Objective::ALL.get(random.random_range(0..4)).map_or(Objective::ALL, std::slice::from_ref);
        let serves_all = |method: Method| objectives.iter().all(|&objective| method.serves(objective));
        let Some((method, control)) = self.draw_run(serves_all, budget, random) else { return Ok(()) };
        let (selection, work) = (Selection::new(method, &control.techniques)?, control.start());
        let mut portfolio = Portfolio::new(game, &selection, &control);
        objectives.iter().try_for_each(|&objective| portfolio.add_objective(objective, None, &work))?;
        if let [objective @ (Objective::Optimum | Objective::BestNash)] = *objectives
            && random.random_bool(0.3)
        {
            portfolio
                .cut_off(objective, Cutoff::at(random.random_range(game.gain_ceiling() / 2..=game.gain_ceiling())));
        }
        portfolio.run(&Options::default(), &work)?;
        portfolio.subproblems().try_for_each(|subproblem| self.audit_subproblem(subproblem, budget))?;
        for &objective in objectives {
            let outcome = portfolio.outcome(objective);
            let welfare = game.base_welfare() + self.references.gain(game, objective, &outcome.profile, budget)?;
            claim!(
                (outcome.bound - welfare) * objective.sign() >= 0,
                "the bound of the whole game holds",
                "{} gave {} for the {objective}, but a profile has {welfare}",
                outcome.credits,
                outcome.bound
            );
        }
        Ok(())
    }

    fn audit_subproblem(&mut self, subproblem: &Subproblem, budget: &Budget) -> Checked {
        let (bracket, source) = (subproblem.bracket(), subproblem.bound_source());
        let (objective, bound) = (bracket.objective(), bracket.bound().gain());
        let gain = self.references.gain(&subproblem.game, objective, bracket.profile(), budget)?;
        claim!(
            (bound - gain) * objective.sign() >= 0,
            format!("the bounds from {source} hold"),
            "it gave {bound} for {subproblem}, but a profile gains {gain}"
        );
        Ok(())
    }

    fn audit_replanning(&mut self, budget: &Budget) -> Checked {
        let (game, random) = (self.game, &mut stream(budget.seed, &[]));
        let Some((method, control)) = self.draw_run(|method| METHODS.contains(&method), budget, random) else {
            return Ok(());
        };
        let current: Vec<Strategy> =
            (0..game.users()).map(|_| random.random_range(0..=game.channels() as Strategy)).collect();
        let smallest = (0..game.users()).map(|user| game.gain(user)).min().unwrap_or(1);
        let tenths = COSTS.choose(random).filter(|_| random.random_bool(0.4)).map(|tenths| tenths * smallest);
        let change_cost = tenths.map(|tenths| tenths as f64 / 10.0);
        let request = Request { current: Some(current), change_cost, method, ..Request::default() };
        let mut finding = Ok(());
        let plan = replan_inspected(game, &request, &control, &mut |subproblem| {
            finding = finding.clone().and_then(|()| self.audit_subproblem(subproblem, budget));
        })?;
        finding?;
        audit_plan(game, &plan, tenths.map(|tenths| Rate::new(10, tenths)), budget)
    }
}

/// Holds the bounds of `plan` against a rival, which is found on the whole game in one stage.
fn audit_plan(game: &Game, plan: &Plan, trade: Option<Rate>, budget: &Budget) -> Checked {
    // A user who is dormant today, and cannot pay for a change, has no place in a stage.
    let may_pay =
        |&user: &usize| plan.current[user] != 0 || trade.is_none_or(|rate| rate.score(game.gain(user), 1) > 0);
    let whole = Subgame::new(game, (0..game.users()).filter(may_pay).collect());
    if whole.members.is_empty() {
        return Ok(());
    }
    let part = Part::new(whole, &plan.current, trade);
    let stage = Stage::deciding(&part).game(&part);
    let mut rival = vec![0; game.users()];
    let start = repair(&stage.game, stage.restrict(&plan.profile));
    stage.lift(&best_profile(&stage.game, Objective::Optimum, &start, budget)?, &mut rival);
    let (welfare, changes) = (game.base_welfare() + game.gain_of(&rival), count_changes(&plan.current, &rival));
    let holds = match trade {
        // The bound on the changes holds for every plan that gains no less than ours.
        None => welfare <= plan.bound && (welfare < plan.value || changes >= plan.changes_bound),
        Some(rate) => {
            let score = rate.score(welfare, changes);
            let by_score = plan.score_bound.unwrap_or(f64::MAX) * rate.per_gain as f64;
            score <= rate.score(plan.bound, plan.changes_bound)
                && score as f64 <= by_score + 1e-12 * by_score.abs() + 1e-6
        }
    };
    claim!(
        holds,
        "the bounds of a plan hold",
        "{} gave a welfare of {}, {} changes and a score of {:?} as limits, but a plan has {welfare} by {changes} changes",
        plan.method,
        plan.bound,
        plan.changes_bound,
        plan.score_bound
    );
    Ok(())
}
