//! Cross-entropy for large games. The samples come from an annealing chain whose moves are drawn
//! from the distribution, and each cell of the graph selects and learns from its own samples.
//!
//! Samples drawn from nothing lose what makes a profile good, which lies in how neighbours fit
//! together. A chain keeps that, and the distribution spares it the moves that never pay.

use super::Stall;
use super::distribution::Distribution;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{Game, Strategy, gather};
use crate::meter::Meter;
use crate::random::stream;
use crate::techniques::annealing::applies;
use crate::techniques::local_search::anneal::Record;
use crate::techniques::local_search::cells::interiors;
use crate::techniques::local_search::guide::Guide;
use crate::techniques::local_search::{Annealer, Arena, Schedule, Seating, TemperatureRamp};
use crate::techniques::options::{Generation, Options, Parameters};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rayon::prelude::*;
use std::cmp::Reverse;

pub(crate) const CROSS_ENTROPY: Kind = Kind {
    name: "cross-entropy",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: false,
    applies,
    start: |game, _, options| Box::new(Sampler::new(game, options, Some(Distribution::uniform(game)))),
};

/// The same chains without a distribution.
pub(crate) const CELL_ANNEALING: Kind = Kind {
    name: "cell-annealing",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: true,
    applies,
    start: |game, _, options| Box::new(Sampler::new(game, options, None)),
};

const DEFAULTS: Parameters = Parameters { samples: 4, elite: 0.5, smoothing: 0.3, patience: 5, restarts: u64::MAX };

/// The moves per user from one sample of a chain to the next.
const MOVES_PER_SAMPLE: u64 = 60;
/// The users in a cell, as far as there are four of them.
const CELL_USERS: [usize; 2] = [1000, 10_000];
/// Chains on a game that is not cut into cells. Fixed, so threads change no result.
const CHAINS: usize = 2;
/// The first run cools for a generation per this many users, and each further run for twice as long.
const USERS_PER_GENERATION: usize = 2;
const LONGEST_FIRST_RUN: usize = 600;
/// Beside other techniques, a run cools for at most this share of the work left, and is over by this share of the time.
const SHARED_HORIZON: [f64; 2] = [0.7, 0.92];

struct Sampler<'a> {
    arena: Arena<'a>,
    parameters: Parameters,
    options: &'a Options,
    distribution: Option<Distribution>,
    /// Where each chain stands. Chains never restart from the best sample, which would quench them.
    chains: [Vec<Strategy>; CHAINS],
    /// The cooling of the current run, and the generation at which that began.
    cooling: Option<(Schedule, u64)>,
    stall: Stall,
    runs: u64,
    generations: u64,
    samples: u64,
}

impl Technique for Sampler<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !meter.has_run_out() && !bracket.is_settled() {
            if meter.budget.iterations == Some(self.generations) || !self.prepare(bracket, meter) {
                return Outlook::Exhausted;
            }
            let moves = self.breed(bracket, &meter.budget);
            meter.charge(1 + self.arena.ticks(moves));
            let base = self.arena.game.base_welfare();
            self.options.record(|| Generation {
                run: self.runs - 1,
                samples: self.samples,
                current: base + self.stall.best,
                best: base + bracket.gain(),
                certainty: self.distribution.as_ref().map_or(0.0, Distribution::certainty),
            });
        }
        Outlook::Open
    }

    fn is_midway(&self) -> bool {
        self.runs == 1 && self.coolness(0) < 1.0
    }
}

/// What one chain did in one cell.
struct Walk {
    /// The best of each stretch.
    samples: Vec<Record>,
    end: Vec<Strategy>,
}

impl<'a> Sampler<'a> {
    fn new(game: &'a Game, options: &'a Options, distribution: Option<Distribution>) -> Self {
        let (arena, parameters, stall) = (Arena::new(game), options.cross_entropy.or(DEFAULTS), Stall::FRESH);
        Self {
            arena,
            parameters,
            options,
            distribution,
            chains: Default::default(),
            cooling: None,
            stall,
            runs: 0,
            generations: 0,
            samples: 0,
        }
    }

    /// How far the run will have cooled after so many more generations.
    fn coolness(&self, ahead: u64) -> f64 {
        self.cooling
            .as_ref()
            .map_or(1.0, |(schedule, first)| schedule.fraction(self.generations + ahead - first).min(1.0))
    }

    /// Starts a run from the incumbent once the last is cold and has stalled. False after the last run.
    fn prepare(&mut self, bracket: &Bracket, meter: &Meter) -> bool {
        if self.cooling.is_some() && (self.coolness(0) < 1.0 || self.stall.length < self.parameters.patience) {
            return true;
        }
        if self.runs > self.parameters.restarts {
            return false;
        }
        self.cooling = Some((Schedule::new(&self.plan(meter)), self.generations));
        self.chains.fill(bracket.profile().to_vec());
        (self.stall, self.runs) = (Stall::FRESH, self.runs + 1);
        true
    }

    /// The budget of the next cooling. One that would leave too little for another takes all that is left.
    fn plan(&self, meter: &Meter) -> Budget {
        let users = self.arena.game.users();
        let wanted = (users.div_ceil(USERS_PER_GENERATION).min(LONGEST_FIRST_RUN) as u64) << self.runs.min(30);
        let chains = if users < 2 * CELL_USERS[0] { CHAINS } else { 1 };
        let per_generation = self.arena.ticks((chains * self.parameters.samples * users) as u64 * MOVES_PER_SAMPLE);
        let [work_share, time_share] = if meter.is_alone { [1.0; 2] } else { SHARED_HORIZON };
        let affordable = (meter.horizon as f64 * work_share) as u64 / per_generation.max(1);
        let affordable = meter.budget.iterations.map_or(affordable, |limit| limit - self.generations).max(1);
        let rest = if meter.is_timed() { u64::MAX } else { affordable };
        meter.budget.share(time_share).with_iterations(if 3 * wanted > affordable { rest } else { wanted })
    }

    /// One generation. Cells cannot affect each other, so they are sampled side by side. Returns its moves.
    fn breed(&mut self, bracket: &mut Bracket, budget: &Budget) -> u64 {
        let (game, budget) = (self.arena.game, budget.fork(&[self.generations]));
        let cell_size = (game.users() / 4).clamp(CELL_USERS[0], CELL_USERS[1]);
        let cells = interiors(game.graph(), cell_size, &mut stream(budget.seed, &[]));
        let count = if cells.is_none() { CHAINS } else { 1 };
        let cells = cells.unwrap_or_else(|| vec![(0..game.users()).collect()]);
        let guide = self.distribution.as_ref().map(|distribution| Guide::new(game, distribution.channel_odds()));
        let walk = |annealer: &mut Annealer<'_>, place: usize| {
            let (cell, chain) = (&cells[place / count], &self.chains[place % count]);
            (place, self.walk(annealer, cell, chain, &budget.fork(&[place as u64])))
        };
        let mut start = Annealer::new(Seating::new(&self.arena, &self.chains[0]));
        // Its cells are too large for records, so the chains must go by the true gain.
        (start.guide, start.is_long_run, start.least_bonus_share) = (guide.as_ref(), true, 0.0);
        let mut walks: Vec<_> = (0..cells.len() * count).par_bridge().map_init(|| start.clone(), walk).collect();
        walks.sort_by_key(|walk| walk.0);
        let (mut selection, mut moves) = (start.seating, 0);
        for (cell, walks) in cells.iter().zip(walks.chunks(count)) {
            for (chain, (_, walk)) in self.chains.iter_mut().zip(walks) {
                cell.iter().zip(&walk.end).for_each(|(&user, &strategy)| chain[user] = strategy);
            }
            let mut samples: Vec<&Record> = walks.iter().flat_map(|walk| &walk.1.samples).collect();
            self.samples += samples.len() as u64;
            moves += (samples.len() * cell.len()) as u64 * MOVES_PER_SAMPLE;
            samples.sort_by_key(|sample| Reverse(sample.0));
            let elite: Vec<_> =
                samples.iter().take(count * self.parameters.elite_count()).map(|sample| &sample.1).collect();
            if let Some(best) = elite.first() {
                selection.assign(cell, best);
                if let Some(distribution) = &mut self.distribution {
                    distribution.learn(cell.iter().copied(), &elite, self.parameters.smoothing);
                }
            }
        }
        cells.iter().for_each(|cell| selection.fill(cell));
        self.stall.note(selection.gain());
        self.generations += 1;
        bracket.offer(game, selection.profile());
        moves
    }

    fn walk(&self, annealer: &mut Annealer<'_>, cell: &[usize], chain: &[Strategy], budget: &Budget) -> Walk {
        let (random, count) = (&mut stream(budget.seed, &[]), self.parameters.samples);
        let (from, to) = (self.coolness(0), self.coolness(1));
        let at = |sample: usize| from + (to - from) * sample as f64 / count as f64;
        annealer.seating.assign(cell, &gather(chain, cell));
        let sample = |sample: usize| {
            let cooling = TemperatureRamp::full(MOVES_PER_SAMPLE).stretch([at(sample), at(sample + 1)]);
            let record = annealer.wander(cell, cooling, budget, random);
            record.unwrap_or_else(|| (annealer.seating.gain(), gather(annealer.seating.profile(), cell)))
        };
        let samples = (0..count).take_while(|_| !budget.expired()).map(sample).collect();
        Walk { samples, end: gather(annealer.seating.profile(), cell) }
    }
}
