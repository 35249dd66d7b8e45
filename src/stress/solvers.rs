//! All solvers against each other and, where it is affordable, against brute force.

use super::claim::{Checked, claim};
use super::games::{MOST_PROFILES, Truth, profiles};
use crate::control::Budget;
use crate::exact::{closed_form, enumerate};
use crate::game::{Game, Objective};
use crate::solve::{Method, Request, solve};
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
        let mut known =
            truth.as_ref().and_then(|truth| truth.value(objective)).map(|value| ("brute force", [value; 2]));
        let able = |method: &&Method| {
            method.serves(objective) && (**method != Method::ClosedForm || closed_form(game, objective).is_some())
        };
        for &method in methods.iter().filter(able) {
            let control = if method.is_exact() { budget.to_control() } else { budget.to_control().with_iterations(3) };
            let answer = solve(game, &Request::new(objective, method), &control)?;
            let (name, [low, high]) = (format!("{method} agrees on {objective}"), answer.interval());
            claim!(answer.is_optimal() || !method.is_exact(), name, "it ends without a proof, at {low} to {high}");
            let (source, [known_low, known_high]) = *known.get_or_insert((method.name(), [low, high]));
            claim!(
                low <= known_high && known_low <= high,
                name,
                "it gives {low} to {high}, {source} {known_low} to {known_high}"
            );
        }
    }
    Ok(())
}
