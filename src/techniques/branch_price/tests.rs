//! Branch and price with a poor incumbent and no annealing, so that it must branch.

use super::Tree;
use crate::control::Budget;
use crate::game::{Game, Objective, check};
use crate::meter::Meter;
use crate::techniques::milp::MILP;
use crate::techniques::samples::{brute_force, opened, small_game};
use crate::techniques::technique::{Technique, exhaust};

/// The proved value, and whether the tree branched.
fn prove(game: &Game, objective: Objective) -> (i64, bool) {
    let (mut tree, mut bracket) = (Tree::new(game, objective), opened(game, objective));
    tree.context.anneals = false;
    while !bracket.is_closed() {
        tree.advance(&mut bracket, &mut Meter::new(Budget::default(), 100, None));
    }
    let verdict = check(game, bracket.profile()).unwrap();
    assert!(verdict.welfare == bracket.bound().gain() && (verdict.is_nash || objective == Objective::Optimum));
    (bracket.gain(), tree.nodes > 1)
}

#[test]
fn equals_brute_force_and_branches() {
    for objective in [Objective::Optimum, Objective::BestNash] {
        let mut branched = 0;
        for seed in 0..300 {
            let game = small_game(seed, 8, 2 + usize::from(seed % 8 == 0));
            let (value, has_children) = prove(&game, objective);
            assert_eq!(value, brute_force(&game, objective), "{objective}, seed {seed}");
            branched += usize::from(has_children);
        }
        assert!(branched >= 10, "only {branched} games needed branching for {objective}");
    }
}

#[test]
fn equals_the_compact_model_on_larger_games() {
    for objective in [Objective::Optimum, Objective::BestNash] {
        let mut branched = 0;
        for seed in 0..40 {
            let game = small_game(seed, 14, 3);
            let mut reference = opened(&game, objective);
            exhaust(&MILP, &game, &mut reference);
            let (value, has_children) = prove(&game, objective);
            assert_eq!([reference.gain(), reference.bound().gain()], [value; 2], "{objective}, seed {seed}");
            branched += usize::from(has_children);
        }
        assert!(branched >= 5, "only {branched} games needed branching for {objective}");
    }
}

#[test]
fn bounds_from_prices_that_have_not_converged_hold() {
    let mut bounded_early = 0;
    for seed in 0..60 {
        let game = small_game(seed, 18, 3);
        let (optimum, _) = prove(&game, Objective::Optimum);
        let (mut tree, mut bracket) = (Tree::new(&game, Objective::Optimum), opened(&game, Objective::Optimum));
        (tree.context.anneals, tree.context.first_tightening) = (false, 1);
        let mut is_loose = false;
        while !bracket.is_closed() {
            tree.advance(&mut bracket, &mut Meter::new(Budget::default(), 1, None));
            assert!(bracket.bound().gain() >= optimum, "seed {seed}");
            is_loose |= bracket.bound().gain() < game.gain_ceiling() && bracket.bound().gain() > optimum + 1;
        }
        assert_eq!(bracket.gain(), optimum, "seed {seed}");
        bounded_early += usize::from(is_loose);
    }
    assert!(bounded_early >= 10, "only {bounded_early} games had a loose bound");
}
