//! Simulated annealing for the optimum, in long coolings that go on from slice to slice. A large game is cut into
//! cells that cannot affect each other, which are drawn anew for each sweep and annealed side by side.

use super::local_search::anneal::Record;
use super::local_search::cells::interiors;
use super::local_search::{Annealer, PackedGame, Schedule, Seating, TemperatureRamp};
use super::technique::{Kind, Outlook, Power, Technique};
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{Game, Objective, Strategy, gather, scatter};
use crate::meter::Meter;
use crate::random::stream;
use rayon::prelude::*;

pub(crate) const ANNEALING: Kind = Kind {
    name: "annealing",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: true,
    applies,
    start: |game, _, _| Box::new(Annealing::new(game)),
};

/// The moves per user in a sweep. They are fewer where a cooling would otherwise have less than the fewest sweeps.
pub(super) const MOVES_PER_SWEEP: u64 = 240;
const FEWEST_SWEEPS: u64 = 6;
/// The users in a cell, as far as there are four cells.
const SMALLEST_CELL: usize = 1000;
const LARGEST_CELL: usize = 10_000;
/// Chains on a game that is not cut into cells. Fixed, so threads change no result.
const CHAINS: usize = 2;
/// From this many users on, one long cooling beats restarts. It takes a sweep for every two users, up to a limit.
const LARGE: usize = 500;
const LONGEST_FIRST_COOLING: usize = 600;

/// On the complete graph the searches over loads do better, but they know no homes.
pub(super) fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::Optimum && (!game.graph().is_complete() || game.homes().is_some()) && PackedGame::fits(game)
}

struct Annealing<'a> {
    packed: PackedGame<'a>,
    /// Where each chain stands. Within a cooling, none goes back to its best profile, which would quench it.
    chains: [Vec<Strategy>; CHAINS],
    schedule: Option<Schedule>,
    moves_per_sweep: u64,
    /// The sweeps of the current cooling so far.
    sweeps: u64,
    coolings: u32,
}

impl Technique for Annealing<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !meter.has_run_out() && !bracket.is_settled() {
            if self.coolness(0) == 1.0 {
                self.begin_cooling(bracket, meter);
            }
            let moves = self.sweep(bracket, &meter.budget.fork(&[self.coolings.into(), self.sweeps]));
            meter.charge(1 + self.packed.ticks(moves));
        }
        Outlook::Open
    }

    fn is_midway(&self) -> bool {
        self.packed.game.users() >= LARGE && self.coolings == 1 && self.coolness(0) < 1.0
    }
}

/// What one chain did in one cell.
struct Walk {
    best: Record,
    end: Vec<Strategy>,
}

impl<'a> Annealing<'a> {
    fn new(game: &'a Game) -> Self {
        let (packed, chains) = (PackedGame::new(game), Default::default());
        Self { packed, chains, schedule: None, moves_per_sweep: MOVES_PER_SWEEP, sweeps: 0, coolings: 0 }
    }

    /// From 0 to 1: how far it will have cooled after so many more sweeps.
    fn coolness(&self, ahead: u64) -> f64 {
        self.schedule.as_ref().map_or(1.0, |schedule| schedule.fraction(self.sweeps + ahead).min(1.0))
    }

    /// Starts from the incumbent, twice as slowly as before. A cooling that would leave too little for another takes all.
    fn begin_cooling(&mut self, bracket: &Bracket, meter: &Meter) {
        let users = self.packed.game.users();
        let first = if users < LARGE { 1 } else { (users / 2).min(LONGEST_FIRST_COOLING) as u64 };
        let chains = if users < 2 * SMALLEST_CELL { CHAINS } else { 1 };
        let per_sweep = self.packed.ticks((chains * users) as u64 * MOVES_PER_SWEEP).max(1);
        let (wanted, affordable) = (first << self.coolings.min(30), meter.plannable_ticks() / per_sweep);
        self.moves_per_sweep = if 3 * wanted > affordable {
            MOVES_PER_SWEEP * affordable.clamp(1, FEWEST_SWEEPS) / FEWEST_SWEEPS
        } else {
            MOVES_PER_SWEEP
        };
        let all = if meter.is_timed() { u64::MAX } else { affordable.max(FEWEST_SWEEPS) };
        self.schedule = Some(Schedule::new(&meter.plannable_time().with_iterations(if 3 * wanted > affordable {
            all
        } else {
            wanted
        })));
        self.chains.fill(bracket.profile().to_vec());
        (self.sweeps, self.coolings) = (0, self.coolings + 1);
    }

    /// Offers the best profiles of all cells together, and returns the moves made.
    fn sweep(&mut self, bracket: &mut Bracket, budget: &Budget) -> u64 {
        let game = self.packed.game;
        let cell_size = (game.users() / 4).clamp(SMALLEST_CELL, LARGEST_CELL);
        let cells = interiors(game.graph(), cell_size, &mut stream(budget.seed, &[]));
        let chains = if cells.is_none() { CHAINS } else { 1 };
        let cells = cells.unwrap_or_else(|| vec![(0..game.users()).collect()]);
        let ramp = TemperatureRamp::full(self.moves_per_sweep).stretch([self.coolness(0), self.coolness(1)]);
        let mut start = Annealer::new(Seating::new(&self.packed, &self.chains[0]));
        if game.users() >= LARGE {
            // Its cells are too large for records, so the chains must go by the true gain.
            (start.is_long_run, start.least_bonus_share) = (true, 0.0);
        }
        let walk = |annealer: &mut Annealer<'_>, place: usize| {
            let (cell, random) = (&cells[place / chains], &mut stream(budget.seed, &[place as u64]));
            annealer.seating.assign(cell, &gather(&self.chains[place % chains], cell));
            let record = annealer.wander(cell, ramp, budget, random);
            let end = gather(annealer.seating.profile(), cell);
            (place, Walk { best: record.unwrap_or_else(|| (annealer.seating.gain(), end.clone())), end })
        };
        let mut walks: Vec<_> = (0..cells.len() * chains).par_bridge().map_init(|| start.clone(), walk).collect();
        walks.sort_by_key(|&(place, _)| place);
        let mut together = start.seating;
        for (cell, walks) in cells.iter().zip(walks.chunks(chains)) {
            self.chains.iter_mut().zip(walks).for_each(|(chain, (_, walk))| scatter(&walk.end, cell, chain));
            let best = walks.iter().map(|(_, walk)| &walk.best).max_by_key(|(gain, _)| gain);
            best.into_iter().for_each(|(_, strategies)| together.assign(cell, strategies));
        }
        cells.iter().for_each(|cell| together.fill(cell));
        bracket.offer(game, together.profile());
        self.sweeps += 1;
        (chains * cells.iter().map(Vec::len).sum::<usize>()) as u64 * self.moves_per_sweep
    }
}
