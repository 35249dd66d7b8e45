//! Simulated annealing for the optimum, in chains that restart from the incumbent.

use super::local_search::rounds::Rounds;
use super::local_search::{Annealer, Arena, Seating, TemperatureRamp};
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{Game, Objective};
use crate::random::stream;
use crate::techniques::technique::{Kind, Power};
use rayon::prelude::*;

pub(crate) const ANNEALING: Kind = Kind {
    name: "annealing",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: true,
    applies,
    start: |game, _, _| Rounds::start(game, CHAINS * ITERATION, run_chains),
};

/// The moves per user in one iteration.
const ITERATION: u64 = 100;
/// Fixed, so threads change no result.
const CHAINS: u64 = 4;

/// On the complete graph the searches over loads do better, but they know no homes.
pub(super) fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::Optimum && (!game.graph().is_complete() || game.homes().is_some()) && Arena::fits(game)
}

/// One cooling of `length` iterations in each chain.
fn run_chains(arena: &Arena<'_>, bracket: &mut Bracket, length: u64, budget: &Budget) {
    let everyone: Vec<usize> = (0..arena.game.users()).collect();
    let start = Annealer::new(Seating::new(arena, bracket.profile()));
    let chain = |chain| {
        let mut annealer = start.clone();
        annealer.run(&everyone, TemperatureRamp::full(length * ITERATION), budget, &mut stream(budget.seed, &[chain]));
        annealer.seating
    };
    for end in (0..CHAINS).into_par_iter().map(chain).collect::<Vec<_>>() {
        bracket.offer(arena.game, end.profile());
    }
}
