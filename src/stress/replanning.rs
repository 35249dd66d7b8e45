//! `replan` against brute force, and its methods and techniques against each other.

use super::agreement::{Known, TICKS_ALONE, limits};
use super::alone::each_alone;
use super::claim::{Checked, claim};
use super::games::Truth;
use crate::control::Budget;
use crate::dynamics::{Choice, settle};
use crate::game::{Game, Objective, Rules, Strategy, count_changes};
use crate::portfolio::replanning::{Rate, Replanner, Stage};
use crate::random::{Random, stream};
use crate::replan::{METHODS, Plan, Request, SUFFERING_METHODS, replan};
use crate::solve::Method;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// In tenths.
const COSTS: [i64; 6] = [1, 5, 10, 13, 30, 500];

pub(super) fn check_replanning(game: &Game, truth: Option<&Truth>, methods: &[Method], budget: &Budget) -> Checked {
    let random = &mut stream(budget.seed, &[1]);
    let current: Vec<Strategy> = match random.random() {
        true => settle(game, None, Choice::Random, random),
        false => (0..game.users()).map(|_| random.random_range(0..=game.channels() as Strategy)).collect(),
    };
    let tenths = COSTS.choose(random).copied().filter(|_| random.random());
    let rate = tenths.map_or(Rate::new(game.users() as i64 + 1, 1), |tenths| Rate::new(10, tenths));
    let mut request = Request { change_cost: tenths.map(|tenths| tenths as f64 / 10.0), ..Request::default() };
    if random.random() {
        let_users_suffer(&mut request, game, random);
    }
    let rules = request.rules(game, &current);
    let able = if rules.is_some() { SUFFERING_METHODS } else { METHODS };
    let mut known = Known::new("the best plan");
    if let Some(truth) = truth {
        known.admit("brute force".into(), [best_score(game, truth, &current, rules.as_ref(), rate); 2])?;
    }
    for &method in methods.iter().filter(|method| able.contains(method)) {
        let control = limits(game, method, budget);
        let plan = replan(game, &Request { current: Some(current.clone()), method, ..request }, &control)?;
        let [low, high] = interval(&plan, rate);
        let has_kept_word = plan.is_optimal() || control.iterations.is_some();
        claim!(
            has_kept_word,
            format!("{method} agrees on the best plan"),
            "it ends without a proof, at {low} to {high}"
        );
        known.admit(method.to_string(), [low, high])?;
    }
    if methods.contains(&Method::Auto) {
        check_techniques(game, &current, tenths.and(Some(rate)), budget)
    } else {
        Ok(())
    }
}

/// Sets a random choice of the flags that allow suffering.
pub(super) fn let_users_suffer(request: &mut Request, game: &Game, random: &mut Random) {
    (request.allow_suffering, request.keep_on) = (true, random.random());
    request.max_changes = random.random_bool(0.6).then(|| random.random_range(0..=game.users() * 2 / 3));
}

/// The scores at `rate` that the best one lies between.
fn interval(plan: &Plan, rate: Rate) -> [i64; 2] {
    let by_score = plan.score_bound.map_or(i64::MAX, |bound| (bound * rate.per_gain as f64).ceil() as i64);
    [rate.score(plan.value, plan.changes) as i64, by_score.min(rate.score(plan.bound, plan.changes_bound) as i64)]
}

fn best_score(game: &Game, truth: &Truth, current: &[Strategy], rules: Option<&Rules>, rate: Rate) -> i64 {
    let plans = truth.0.iter().zip(0..).filter(|&(judged, code)| {
        rules.map_or(judged.suffering == 0, |rules| rules.admits(&Truth::profile(game, code)))
    });
    let scores =
        plans.map(|(judged, code)| rate.score(judged.welfare, count_changes(current, &Truth::profile(game, code))));
    scores.max().expect("the dormant profile is a plan, or else today's") as i64
}

/// Each technique alone, on the largest component with its bonuses.
fn check_techniques(game: &Game, current: &[Strategy], trade: Option<Rate>, budget: &Budget) -> Checked {
    let Some(part) = Replanner::new(game, current, trade).parts.pop() else { return Ok(()) };
    let mut known = Known::new("gains that depend on the seat");
    for (name, interval) in
        each_alone(&Stage::deciding(&part).game(&part).game, Objective::Optimum, TICKS_ALONE, budget)?
    {
        known.admit(format!("{name} alone"), interval)?;
    }
    Ok(())
}
