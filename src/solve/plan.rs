//! Which techniques suit a connected game, in what order, and for how long.

use super::Method;
use super::step::Step;
use super::step::Technique::{BranchBound, BranchPrice, Compact, Decomposition, Regions, Search};
use crate::exact::{EXACT_SEARCH_USERS, Model, Tree};
use crate::game::{Game, Objective};

/// Up to this size, branch and price usually finishes its root, whatever the graph.
const PRICEABLE_USERS: usize = 120;

/// Up to this mean degree, the compact model's relaxation is strong.
const SPARSE_DEGREE: u64 = 14;
/// HiGHS gets nowhere on models with more coefficients.
const SOLVABLE_MODEL: u128 = 1_000_000;

pub(super) fn plan(game: &Game, objective: Objective, method: Method) -> Vec<Step> {
    match (method, objective) {
        (Method::Milp, _) => vec![warm_up(game), Compact.sharing(1.0)],
        (Method::LocalSearch, _) => vec![Search.sharing(1.0)],
        (Method::BranchBound, _) => vec![Search.sharing(0.2).at_most(30), BranchBound.sharing(1.0)],
        (Method::BranchPrice, _) => [vec![warm_up(game)], by_pricing(game)].concat(),
        (_, Objective::Optimum) => optimum(game),
        (_, Objective::BestNash) => best_equilibrium(game),
        (_, Objective::WorstNash) => worst_equilibrium(game),
    }
}

/// A first try that settles easy components before the time is shared among the hard ones.
pub(super) fn glance(game: &Game, objective: Objective) -> Vec<Step> {
    let search = Search.sharing(1.0).at_most(3);
    match objective {
        _ if game.users() > 30 => Vec::new(),
        Objective::Optimum if Tree::holds(game) => vec![search, BranchPrice.sharing(1.0).at_most(200)],
        Objective::WorstNash => vec![search, BranchBound.sharing(1.0).at_most(10)],
        _ => vec![search],
    }
}

fn is_sparse(game: &Game) -> bool {
    let (users, ends) = (game.users() as u64, 2 * game.graph().edge_count());
    ends <= SPARSE_DEGREE * users && 5 * ends <= users * users
}

fn is_priceable(game: &Game) -> bool {
    Tree::holds(game) && (game.users() <= PRICEABLE_USERS || game.graph().is_complete() || game.channels() == 1)
}

fn fits_highs(game: &Game, objective: Objective) -> bool {
    Model::size(game, objective) <= SOLVABLE_MODEL
}

/// Enough search to start a proof from. On a complete graph, moves are dear and proofs are quick.
fn warm_up(game: &Game) -> Step {
    Search.sharing(0.1).at_most(if game.graph().is_complete() { 1 } else { 15 })
}

/// It soon gives up on a graph that is too wide for it.
fn decomposition(game: &Game) -> Option<Step> {
    is_sparse(game).then(|| Decomposition.sharing(0.5))
}

/// The steps after the warm-up.
fn by_pricing(game: &Game) -> Vec<Step> {
    if is_priceable(game) {
        let mut steps = vec![BranchPrice.sharing(0.3), Search.sharing(0.15).at_most(4000)];
        // Regions give a fair bound soon, in case the root is never finished.
        let has_regions =
            game.users() > PRICEABLE_USERS * 2 / 3 && 8 * game.graph().edge_count() < (game.users() as u64).pow(2);
        steps.extend(has_regions.then(|| Regions.sharing(0.2).at_most(30)));
        steps.push(BranchPrice.sharing(1.0));
        steps
    } else if game.graph().is_complete() {
        vec![Search.sharing(1.0)]
    } else if Tree::holds(game) && game.users() <= 3 * PRICEABLE_USERS {
        vec![Search.sharing(0.4).at_most(4000), Regions.sharing(0.6).at_most(200), BranchPrice.sharing(1.0)]
    } else if is_sparse(game) {
        vec![Search.sharing(0.3).at_most(1500), Regions.sharing(1.0)]
    } else {
        vec![Search.sharing(0.9).at_most(1500), Regions.sharing(1.0)]
    }
}

fn optimum(game: &Game) -> Vec<Step> {
    let mut steps = vec![warm_up(game)];
    let suits_highs = if game.graph().is_complete() { !Tree::holds(game) } else { is_sparse(game) };
    if suits_highs && fits_highs(game, Objective::Optimum) {
        steps.extend(is_priceable(game).then(|| BranchPrice.sharing(0.05).at_most(1000)));
        steps.extend(decomposition(game));
        steps.push(Compact.sharing(0.5));
    }
    [steps, by_pricing(game)].concat()
}

fn best_equilibrium(game: &Game) -> Vec<Step> {
    if !fits_highs(game, Objective::BestNash) || (game.users() > PRICEABLE_USERS && !is_sparse(game)) {
        return vec![Search.sharing(1.0)];
    }
    let iterations = (game.users() as u64).pow(2).div_ceil(2).min(5000);
    let mut steps = vec![Search.sharing(0.3).at_most(iterations)];
    steps.extend(decomposition(game));
    [steps, vec![Compact.sharing(0.8), Search.sharing(1.0)]].concat()
}

fn worst_equilibrium(game: &Game) -> Vec<Step> {
    let searchable = EXACT_SEARCH_USERS.admit(game.users().max(game.channels())).is_ok();
    let is_small = searchable && game.users() <= 2 * PRICEABLE_USERS;
    let mut steps = vec![Search.sharing(0.1).at_most(30)];
    if searchable {
        steps.push(BranchBound.sharing(0.05).at_most(500));
        steps.extend(decomposition(game));
        steps.push(Search.sharing(0.1).at_most(1000));
        steps.extend((is_small && !is_sparse(game)).then(|| BranchBound.sharing(0.4)));
    }
    steps.extend(fits_highs(game, Objective::WorstNash).then(|| Compact.sharing(0.7)));
    steps.extend(is_small.then(|| BranchBound.sharing(0.6)));
    steps.push(Search.sharing(1.0));
    steps
}
