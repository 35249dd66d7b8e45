//! Branch and price with no incumbent and no annealing, so that it must branch.

use super::Tree;
use crate::control::Budget;
use crate::exact::solve_compact;
use crate::game::{DORMANT, Game, Objective, Utility, check};
use crate::generate::{Homogeneous, Recipe, Topology, generate};
use crate::search::Bracket;

fn small_game(seed: u64, users: usize, channels: usize) -> Game {
    let pick = |count: u64| (crate::random::derive_seed(seed, &[count]) % count) as usize;
    let recipe = Recipe {
        users,
        channels: Some(channels),
        graph: Topology::ALL[pick(3)],
        edge_probability: 0.65,
        range: 65.0,
        max_threshold: Some(1 + pick(4) as u32),
        homogeneous: (pick(5) == 0).then_some(Homogeneous::Channels),
        ..Recipe::default()
    };
    let most_gain = if pick(2) == 0 { 1 } else { 7 };
    let utilities = (0..users).map(|user| Utility::new(1 + (seed as i64 + 3 * user as i64) % most_gain, 0, -1));
    generate(&recipe, seed).unwrap().with_utilities(utilities.collect()).unwrap()
}

fn empty(game: &Game) -> Bracket {
    Bracket::new(game, Objective::Optimum, vec![DORMANT; game.users()])
}

/// The proved optimum, and whether the tree branched.
fn from_nothing(game: &Game) -> (i64, bool) {
    let (mut tree, mut bracket) = (Tree::new(game).without_annealing(), empty(game));
    tree.run(&mut bracket, &Budget::default());
    assert_eq!([bracket.gain(), bracket.bound()], [check(game, bracket.profile()).unwrap().welfare; 2]);
    (bracket.gain(), tree.nodes > 1)
}

#[test]
fn equals_brute_force_and_branches() {
    let mut branched = 0;
    for seed in 0..300 {
        let game = small_game(seed, 8, 2 + usize::from(seed % 8 == 0));
        let strategies = game.channels() as u32 + 1;
        let profile = |code: u32| (0..8).map(|user| code / strategies.pow(user) % strategies).collect::<Vec<_>>();
        let truth = (0..strategies.pow(8)).map(|code| check(&game, &profile(code)).unwrap().welfare).max().unwrap();
        let (optimum, has_children) = from_nothing(&game);
        assert_eq!(optimum, truth, "seed {seed}");
        branched += usize::from(has_children);
    }
    assert!(branched >= 10, "only {branched} games needed branching");
}

#[test]
fn equals_the_compact_model_on_larger_games() {
    let mut branched = 0;
    for seed in 0..40 {
        let game = small_game(seed, 14, 3);
        let mut reference = empty(&game);
        solve_compact(&game, &mut reference, 0, &Budget::default()).unwrap();
        let (optimum, has_children) = from_nothing(&game);
        assert_eq!([reference.gain(), reference.bound()], [optimum; 2], "seed {seed}");
        branched += usize::from(has_children);
    }
    assert!(branched >= 5, "only {branched} games needed branching");
}
