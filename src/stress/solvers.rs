//! All solvers against each other and, where it is affordable, against brute force.

use super::agreement::{Known, TICKS_ALONE, limits};
use super::alone::each_alone;
use super::claim::{Checked, claim};
use super::games::{MOST_PROFILES, Truth, profiles};
use super::replanning::check_replanning;
use crate::bounds::closed_form;
use crate::control::Budget;
use crate::exact::enumerate;
use crate::game::{Game, Objective, Utility, gather};
use crate::random::stream;
use crate::solve::{Method, Request, solve};
use rand::RngExt;
use rand::seq::index::sample;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

pub(super) fn check_solvers(game: &Game, methods: &[Method], budget: &Budget) -> Checked {
    let truth = (profiles(game.users(), game.channels()) <= MOST_PROFILES).then(|| Truth::of(game)).transpose()?;
    if let Some(truth) = &truth {
        let mut by_welfare = BTreeMap::new();
        truth
            .0
            .iter()
            .filter(|judged| judged.is_nash)
            .for_each(|judged| *by_welfare.entry(judged.welfare).or_default() += 1);
        let census = enumerate(game, None, &budget.to_control(), |_, _| ControlFlow::Continue(()))?;
        claim!(
            census.by_welfare == by_welfare,
            "enumerate agrees",
            "it counts {:?}, brute force {by_welfare:?}",
            census.by_welfare
        );
    }
    for &objective in Objective::ALL {
        let value = truth.as_ref().and_then(|truth| truth.value(objective));
        let mut known = Known::new(objective.name());
        value.map_or(Ok(()), |value| known.admit("brute force".into(), [value; 2]))?;
        check_methods(game, objective, methods, budget, &mut known)?;
        if methods.contains(&Method::Auto) {
            for (name, interval) in each_alone(game, objective, TICKS_ALONE, budget)? {
                known.admit(format!("{name} alone"), interval)?;
            }
            check_disguise(game, objective, budget, &mut known)?;
        }
    }
    check_replanning(game, truth.as_ref(), methods, budget)
}

fn check_methods(game: &Game, objective: Objective, methods: &[Method], budget: &Budget, known: &mut Known) -> Checked {
    let able = |method: &&Method| {
        method.serves(objective) && (**method != Method::ClosedForm || closed_form(game, objective).is_some())
    };
    for &method in methods.iter().filter(able) {
        let control = limits(game, method, budget);
        let answer = solve(game, &Request::new(objective, method), &control)?;
        let [low, high] = answer.interval();
        claim!(
            answer.is_optimal() || control.iterations.is_some(),
            format!("{method} agrees on {objective}"),
            "it ends without a proof, at {low} to {high}"
        );
        known.admit(method.to_string(), [low, high])?;
    }
    Ok(())
}

/// Renumbering users and channels changes no value, and scaling the utilities scales it.
fn check_disguise(game: &Game, objective: Objective, budget: &Budget, known: &mut Known) -> Checked {
    let random = &mut stream(budget.seed, &[]);
    let [users, channels] = [game.users(), game.channels()].map(|count| sample(random, count, count).into_vec());
    let (renumbered, factor) = (game.induced(&users), random.random_range(2..=1000));
    let rows: Vec<_> = (0..game.users()).map(|user| gather(renumbered.thresholds(user), &channels)).collect();
    let scaled = |user| {
        let [satisfied, dormant, suffering] = renumbered.utility(user).row().map(|utility| factor * utility);
        Utility::new(satisfied, dormant, suffering)
    };
    let disguised =
        Game::from_rows(&rows, renumbered.graph().clone())?.with_utilities((0..game.users()).map(scaled).collect());
    // Utilities near the limit cannot be scaled.
    let Ok(disguised) = disguised else { return Ok(()) };
    let answer = solve(&disguised, &Request::new(objective, Method::Auto), &limits(game, Method::Auto, budget))?;
    known.admit("a renumbered and scaled copy".into(), answer.interval().map(|end| end.div_euclid(factor)))
}
