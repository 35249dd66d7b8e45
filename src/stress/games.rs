//! Small random games, and their truth by brute force.

use super::shapes::draw_shape;
use crate::Result;
use crate::game::{Game, Graph, Objective, Strategy, Utility, check};
use crate::generate::{Homogeneous, Recipe, Topology, generate};
use crate::random::stream;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// Brute force visits at most this many profiles.
pub(super) const MOST_PROFILES: u64 = 20_000;
/// On larger games, exact methods get a work limit too, and only their intervals are compared.
pub(super) const PROVABLE_USERS: usize = 24;

pub(super) fn profiles(users: usize, channels: usize) -> u64 {
    (channels as u64 + 1).saturating_pow(users as u32)
}

/// As many as brute force affords, if it affords any.
fn most_channels(users: usize) -> usize {
    (1..=4).take_while(|&channels| profiles(users, channels) <= MOST_PROFILES).last().unwrap_or(3)
}

/// Half of these games are of the kinds that `generate` draws, and half of many other shapes.
pub(super) fn draw_for_solvers(most_users: usize, is_large: bool, seed: u64) -> Result<Game> {
    let random = &mut stream(seed, &[3]);
    if random.random() {
        return if is_large { draw_large_game(seed) } else { draw_game(most_users, false, seed) };
    }
    let users = random.random_range(if is_large { PROVABLE_USERS + 1..=100 } else { 1..=most_users });
    draw_shape(users, if is_large { 8 } else { most_channels(users) }, random)
}

/// A game of up to `most_users` users. A `plain` one has positive thresholds and default utilities.
pub(super) fn draw_game(most_users: usize, plain: bool, seed: u64) -> Result<Game> {
    let random = &mut stream(seed, &[]);
    let users = random.random_range(1..=most_users);
    let recipe = Recipe {
        users,
        channels: Some(random.random_range(1..=most_channels(users))),
        graph: *Topology::ALL.choose(random).unwrap_or(&Topology::Complete),
        edge_probability: random.random(),
        range: random.random_range(20.0..90.0),
        min_threshold: u32::from(plain || random.random_bool(0.7)),
        max_threshold: Some(random.random_range(1..=users.min(4) as u32 + 1)),
        homogeneous: Homogeneous::ALL.get(random.random_range(0..6)).copied(),
        ..Recipe::default()
    };
    let game = generate(&recipe, seed)?;
    if plain || random.random_bool(0.7) {
        return Ok(game);
    }
    let utility = |_| {
        let dormant = random.random_range(-3..=3);
        Utility::new(dormant + random.random_range(1..=9), dormant, dormant - random.random_range(1..=3))
    };
    game.with_utilities((0..users).map(utility).collect())
}

/// A game too large for brute force, dense or sparse, with or without priorities.
fn draw_large_game(seed: u64) -> Result<Game> {
    let random = &mut stream(seed, &[]);
    let recipe = Recipe {
        users: random.random_range(PROVABLE_USERS + 1..=100),
        side: random.random_range(80.0..300.0),
        rates: if random.random_bool(0.5) { vec![10.0; 3] } else { Recipe::default().rates },
        demands: Some(vec![0.5, 3.0, 5.0, 10.0]),
        max_priority: if random.random_bool(0.5) { 1 } else { 20 },
        ..Recipe::default()
    };
    generate(&recipe, seed)
}

/// One profile, as the checker sees it.
pub(super) struct Judged {
    pub welfare: i64,
    pub is_nash: bool,
    pub satisfied: usize,
    pub suffering: usize,
}

/// Every profile of a game.
pub(super) struct Truth(pub Vec<Judged>);

impl Truth {
    pub fn of(game: &Game) -> Result<Self> {
        let judge = |code: u64| {
            check(game, &Self::profile(game, code)).map(|verdict| Judged {
                welfare: verdict.welfare,
                is_nash: verdict.is_nash,
                satisfied: verdict.satisfied,
                suffering: verdict.suffering,
            })
        };
        (0..profiles(game.users(), game.channels())).map(judge).collect::<Result<_>>().map(Self)
    }

    /// The profile that is judged at this place.
    pub fn profile(game: &Game, code: u64) -> Vec<Strategy> {
        let strategies = game.channels() as u64 + 1;
        (0..game.users()).map(|user| (code / strategies.pow(user as u32) % strategies) as Strategy).collect()
    }

    /// `None` if the objective asks for an equilibrium and there is none.
    pub fn value(&self, objective: Objective) -> Option<i64> {
        let eligible = self.0.iter().filter(|judged| judged.is_nash || objective == Objective::Optimum);
        eligible.map(|judged| judged.welfare).max_by_key(|welfare| objective.sign() * welfare)
    }
}

/// The games one step simpler: a user, channel or edge fewer, or lower thresholds.
pub(super) fn simpler_games(game: &Game) -> Vec<Game> {
    let rows: Vec<Vec<u32>> = (0..game.users()).map(|user| game.thresholds(user).to_vec()).collect();
    let edges: Vec<[u32; 2]> = game.graph().edges().map(|edge| edge.map(|user| user as u32)).collect();
    let build = |rows: &[Vec<u32>], edges: &[[u32; 2]]| {
        let simpler = Game::from_rows(rows, Graph::from_edges(game.users(), edges.iter().copied())?)?;
        simpler.with_utilities((0..game.users()).map(|user| game.utility(user)).collect())
    };
    let edited = |edit: &dyn Fn(usize, &mut Vec<u32>)| {
        let mut rows = rows.clone();
        rows.iter_mut().enumerate().for_each(|(user, row)| edit(user, row));
        build(&rows, &edges)
    };
    let lower = |threshold: &mut u32| *threshold = threshold.saturating_sub(1);
    let mut simpler = Vec::new();
    for dropped in (0..game.users()).filter(|_| game.users() > 1) {
        simpler.push(Ok(game.induced(&(0..game.users()).filter(|&user| user != dropped).collect::<Vec<_>>())));
    }
    simpler.extend((0..game.channels()).map(|channel| edited(&|_, row| _ = row.remove(channel))));
    simpler.push(game.clone().with_utilities(vec![Utility::default(); game.users()]));
    simpler.push(edited(&|_, row| row.iter_mut().for_each(lower)));
    simpler.extend((0..edges.len()).map(|edge| build(&rows, &[&edges[..edge], &edges[edge + 1..]].concat())));
    for (chosen, channel) in (0..game.users()).flat_map(|user| (0..game.channels()).map(move |channel| (user, channel)))
    {
        simpler.push(edited(&|user, row| row.get_mut(channel).filter(|_| user == chosen).into_iter().for_each(lower)));
    }
    simpler.into_iter().flatten().filter(|simpler| weight(simpler) < weight(game)).collect()
}

/// Orders games from the simplest up.
pub(super) fn weight(game: &Game) -> [u64; 5] {
    let thresholds =
        (0..game.users()).flat_map(|user| game.thresholds(user)).map(|&threshold| u64::from(threshold)).sum();
    [
        game.users() as u64,
        game.channels() as u64,
        game.graph().edge_count(),
        thresholds,
        u64::from(!game.has_default_utilities()),
    ]
}
