//! The local search as a method: annealing, spread over threads.

use super::anneal::{Annealer, Cooling};
use super::arena::Arena;
use super::bracket::Bracket;
use super::cells::interiors;
use super::greedy::fill_channels;
use super::seating::Seating;
use super::{Schedule, is_vast_clique};
use crate::control::Budget;
use crate::game::{Game, gather};
use crate::random::stream;
use rand::seq::SliceRandom;
use rayon::prelude::*;

/// The moves per user in one iteration.
const ITERATION: u64 = 100;
/// Independent chains on a game that is not cut into cells. Fixed, so threads change no result.
const CHAINS: u64 = 4;
/// Smaller games are not cut into cells.
const DIVISIBLE_USERS: usize = 2000;

/// Improves the incumbent until the budget ends or it meets the bound.
pub(crate) fn local_search(game: &Game, bracket: &mut Bracket, budget: &Budget) {
    let budget = &budget.or_iterations(200);
    if is_vast_clique(game) {
        return reorder_channels(game, bracket, budget);
    }
    let arena = Arena::new(game);
    let cell_size = (game.users() / 4).clamp(500, 10_000);
    if game.users() >= DIVISIBLE_USERS && interiors(game.graph(), cell_size, &mut stream(budget.seed, &[])).is_some() {
        anneal_in_cells(&arena, cell_size, bracket, budget);
    } else {
        anneal_in_chains(&arena, bracket, budget);
    }
}

/// Restarts from the incumbent with ever longer coolings, since the length needed is unknown.
fn anneal_in_chains(arena: &Arena<'_>, bracket: &mut Bracket, budget: &Budget) {
    let everyone: Vec<usize> = (0..arena.game.users()).collect();
    let schedule = Schedule::new(budget);
    let (mut done, mut length) = (0, 1);
    while !bracket.is_closed() && !budget.spent(done) {
        let start = Annealer::new(Seating::new(arena, bracket.profile()));
        let chain = |chain| {
            let mut annealer = start.clone();
            annealer.run(
                &everyone,
                Cooling::full(length * ITERATION),
                budget,
                &mut stream(budget.seed, &[done, chain]),
            );
            annealer.seating
        };
        let ends: Vec<Seating<'_>> = (0..CHAINS).into_par_iter().map(chain).collect();
        for end in ends {
            bracket.offer(arena.game, end.profile());
        }
        done += length;
        length = (2 * length).min(schedule.iterations_left(done)).max(1);
    }
}

/// One cooling over the whole budget, on cells that are drawn anew for every stretch.
fn anneal_in_cells(arena: &Arena<'_>, cell_size: usize, bracket: &mut Bracket, budget: &Budget) {
    let everyone: Vec<usize> = (0..arena.game.users()).collect();
    let mut current = Annealer::new(Seating::new(arena, bracket.profile()));
    let schedule = Schedule::new(budget);
    let (mut done, mut length) = (0, 1);
    while !bracket.is_closed() && !budget.spent(done) {
        let temperature = |done| Cooling::full(0).at(schedule.fraction(done));
        let cooling =
            Cooling { from: temperature(done), to: temperature(done + length), moves_per_user: length * ITERATION };
        let cells = interiors(arena.game.graph(), cell_size, &mut stream(budget.seed, &[done]));
        let cells = cells.unwrap_or_else(|| vec![everyone.clone()]);
        let anneal = |annealer: &mut Annealer<'_>, cell: &Vec<usize>| {
            annealer.run(cell, cooling, budget, &mut stream(budget.seed, &[done, cell[0] as u64]));
            (cell[0], gather(annealer.seating.profile(), cell))
        };
        let ends: std::collections::HashMap<_, _> =
            cells.iter().par_bridge().map_init(|| current.clone(), anneal).collect();
        cells.iter().for_each(|cell| current.seating.assign(cell, &ends[&cell[0]]));
        bracket.offer(arena.game, current.seating.profile());
        done += length;
        length = (schedule.iterations_left(done) / 40).clamp(1, 20);
    }
    current.seating.fill(&everyone);
    bracket.offer(arena.game, current.seating.profile());
}

pub(super) fn reorder_channels(game: &Game, bracket: &mut Bracket, budget: &Budget) {
    let random = &mut stream(budget.seed, &[]);
    let mut order: Vec<usize> = (0..game.channels()).collect();
    let mut done = 0;
    while !bracket.is_closed() && !budget.spent(done) {
        order.shuffle(random);
        bracket.offer(game, &fill_channels(game, &order));
        done += 1;
    }
}
