//! Small games and their true values, for the tests of the techniques.

use crate::bracket::Bracket;
use crate::dynamics::{Choice, settle};
use crate::game::{DORMANT, Game, Objective, Strategy, Utility, check};
use crate::generate::{Homogeneous, Recipe, Topology, generate};
use crate::random::{derive_seed, stream};

pub(crate) fn small_game(seed: u64, users: usize, channels: usize) -> Game {
    let pick = |count: u64| (derive_seed(seed, &[count]) % count) as usize;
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

pub(crate) fn empty(game: &Game) -> Bracket {
    Bracket::new(game, Objective::Optimum, vec![DORMANT; game.users()])
}

/// A bracket with any equilibrium.
pub(crate) fn opened(game: &Game, objective: Objective) -> Bracket {
    Bracket::new(game, objective, settle(game, None, Choice::Random, &mut stream(0, &[])))
}

fn best_profile(game: &Game, objective: Objective) -> (Vec<Strategy>, i64) {
    let (users, strategies) = (game.users() as u32, game.channels() as u32 + 1);
    let profile = |code: u32| (0..users).map(|user| code / strategies.pow(user) % strategies).collect::<Vec<_>>();
    let verdicts = (0..strategies.pow(users)).map(|code| (code, check(game, &profile(code)).unwrap()));
    let eligible = verdicts.filter(|(_, verdict)| verdict.is_nash || objective == Objective::Optimum);
    let (code, verdict) = eligible.max_by_key(|(_, verdict)| objective.sign() * verdict.welfare).unwrap();
    (profile(code), verdict.welfare)
}

pub(crate) fn brute_force(game: &Game, objective: Objective) -> i64 {
    best_profile(game, objective).1
}

pub(crate) fn optimal_profile(game: &Game) -> Vec<Strategy> {
    best_profile(game, Objective::Optimum).0
}
