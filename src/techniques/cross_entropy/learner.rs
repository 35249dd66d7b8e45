//! Cross-entropy that learns which classes of users belong on which channels. On a crowded game, no sequence of
//! single moves changes that. Its best sample is where a local search starts, which settles the single users.

use super::Stall;
use super::classes::classes;
use super::orders::Orders;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{DORMANT, Game, Objective};
use crate::meter::Meter;
use crate::random::stream;
use crate::techniques::annealing::{ANNEALING, MOVES_PER_SWEEP, applies};
use crate::techniques::local_search::{PackedGame, Schedule, Seating, is_crowded};
use crate::techniques::options::{Generation, Options, Parameters};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use crate::techniques::weighting_search::{WEIGHTED_CELLS, WEIGHTING_SEARCH};
use rayon::prelude::*;
use std::cmp::Reverse;

pub(crate) const CROSS_ENTROPY: Kind = Kind {
    name: "cross-entropy",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: false,
    applies,
    start: |game, _, options| Box::new(Learner::new(game, options)),
};

const DEFAULTS: Parameters = Parameters { samples: 50, elite: 0.15, smoothing: 0.5, patience: 10, restarts: u64::MAX };

const MOST_CLASSES: usize = 24;
const USERS_PER_CLASS: usize = 4;
/// The first run has a generation for every two users, up to a limit. Each further one is twice as long.
const LONGEST_FIRST_RUN: usize = 600;
/// The most that learning takes of a run: on a crowded game, and on any other, where annealing soon forgets its start.
const LEARNING_IF_CROWDED: f64 = 0.3;
const LEARNING_OTHERWISE: f64 = 0.04;
/// It is left out if that would be fewer generations than these.
const FEWEST_GENERATIONS: u64 = 4;

enum Phase<'a> {
    Learning(Orders),
    /// Each search with its own best profile, so that none disturbs another.
    Searching(Vec<(Box<dyn Technique + 'a>, Bracket)>),
}

struct Run<'a> {
    phase: Phase<'a>,
    /// The best profile of this run.
    best: Bracket,
    /// The time and the generations that it has.
    budget: Budget,
    schedule: Schedule,
    generations: u64,
    stall: Stall,
}

struct Learner<'a> {
    packed: PackedGame<'a>,
    parameters: Parameters,
    options: &'a Options,
    run: Option<Run<'a>>,
    runs: u64,
    generations: u64,
    samples: u64,
    certainty: f64,
}

impl Technique for Learner<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !meter.has_run_out() && !bracket.is_settled() {
            let going_on = self.run.take().filter(|run| run.schedule.fraction(run.generations) < 1.0);
            if meter.budget.iterations == Some(self.generations)
                || (going_on.is_none() && self.runs > self.parameters.restarts)
            {
                return Outlook::Exhausted;
            }
            let mut run = going_on.unwrap_or_else(|| self.begin_run(bracket, meter));
            self.breed(&mut run, bracket, meter);
            bracket.offer(self.packed.game, run.best.profile());
            let base = self.packed.game.base_welfare();
            self.options.record(|| Generation {
                run: self.runs - 1,
                samples: self.samples,
                current: base + run.best.gain(),
                best: base + bracket.gain(),
                certainty: self.certainty,
            });
            self.run = Some(run);
        }
        Outlook::Open
    }

    fn is_midway(&self) -> bool {
        self.runs == 1 && self.run.as_ref().is_some_and(|run| run.schedule.fraction(run.generations) < 1.0)
    }
}

impl<'a> Learner<'a> {
    fn new(game: &'a Game, options: &'a Options) -> Self {
        let (packed, parameters) = (PackedGame::new(game), options.cross_entropy.or(DEFAULTS));
        Self { packed, parameters, options, run: None, runs: 0, generations: 0, samples: 0, certainty: 0.0 }
    }

    /// The work of a generation in which it searches.
    fn search_ticks(&self) -> u64 {
        1 + self.packed.ticks(MOVES_PER_SWEEP * self.packed.game.users() as u64)
    }

    fn learning_ticks(&self) -> u64 {
        let game = self.packed.game;
        1 + self.packed.ticks((self.parameters.samples * game.users() * game.channels()) as u64) / 8
    }

    /// A run that would leave too little for another takes all that is left.
    fn begin_run(&mut self, bracket: &Bracket, meter: &Meter) -> Run<'a> {
        let game = self.packed.game;
        let wanted = (game.users().div_ceil(2).min(LONGEST_FIRST_RUN) as u64) << self.runs.min(30);
        let left = meter.budget.iterations.map(|limit| limit - self.generations);
        let affordable = left.unwrap_or(meter.plannable_ticks() / self.search_ticks()).max(1);
        let all = if meter.is_timed() { u64::MAX } else { affordable };
        let budget = meter.plannable_time().with_iterations(if 3 * wanted > affordable { all } else { wanted });
        self.runs += 1;
        let can_learn = meter.plannable_ticks() as f64 * self.learning_share()
            >= (FEWEST_GENERATIONS * self.learning_ticks()) as f64;
        let best = Bracket::new(
            game,
            Objective::Optimum,
            if can_learn { self.packed.greedy() } else { bracket.profile().to_vec() },
        );
        let phase = if can_learn {
            let count = game.users().div_ceil(USERS_PER_CLASS).min(MOST_CLASSES);
            let classes = classes(&self.packed, count, &mut stream(meter.budget.seed, &[self.runs]));
            Phase::Learning(Orders::new(classes, game.channels()))
        } else {
            self.local_search(&best)
        };
        Run { phase, best, schedule: Schedule::new(&budget), budget, generations: 0, stall: Stall::FRESH }
    }

    fn learning_share(&self) -> f64 {
        if is_crowded(self.packed.game) { LEARNING_IF_CROWDED } else { LEARNING_OTHERWISE }
    }

    /// In a crowd, annealing may scatter the tolerant users over all channels. Constraint weighting moves only those who must.
    fn local_search(&self, start: &Bracket) -> Phase<'a> {
        let game = self.packed.game;
        let weighs = is_crowded(game) && game.users() * game.channels() <= WEIGHTED_CELLS;
        let kinds = weighs.then_some(&WEIGHTING_SEARCH).into_iter().chain([&ANNEALING]);
        Phase::Searching(
            kinds.map(|kind| ((kind.start)(game, Objective::Optimum, self.options), start.clone())).collect(),
        )
    }

    /// One generation.
    fn breed(&mut self, run: &mut Run<'a>, bracket: &Bracket, meter: &mut Meter) {
        let seed = meter.budget.fork(&[self.generations]).seed;
        (self.generations, run.generations) = (self.generations + 1, run.generations + 1);
        match &mut run.phase {
            Phase::Learning(orders) => {
                run.stall.note(self.learn(orders, &mut run.best, &meter.budget, seed));
                meter.charge(self.learning_ticks());
                if run.stall.length >= self.parameters.patience
                    || run.schedule.fraction(run.generations) >= self.learning_share()
                {
                    run.phase = self.local_search(&run.best);
                }
            }
            Phase::Searching(searches) => {
                let generations_left = run.budget.iterations.map_or(u64::MAX, |limit| limit - (run.generations - 1));
                let mut part = meter.part(run.budget.without_iterations().fork(&[seed]), self.search_ticks());
                part.horizon = generations_left.saturating_mul(part.ticks).min(meter.horizon);
                let advance = |(search, best): &mut (Box<dyn Technique + 'a>, Bracket)| {
                    let mut part = part.clone();
                    best.tighten(bracket.bound());
                    search.advance(best, &mut part);
                    part.spent
                };
                meter.charge(searches.par_iter_mut().with_max_len(1).map(advance).sum());
                searches.iter().for_each(|(_, best)| _ = run.best.offer(self.packed.game, best.profile()));
                self.samples += searches.len() as u64;
            }
        }
    }

    /// Draws samples, and moves the distribution toward the best. Returns the total gain of that elite.
    fn learn(&mut self, orders: &mut Orders, best: &mut Bracket, budget: &Budget, seed: u64) -> i64 {
        let empty = Seating::new(&self.packed, &vec![DORMANT; self.packed.game.users()]);
        let decode = |keys: &[f32]| {
            let mut seating = empty.clone();
            orders.decode(keys, &mut seating);
            seating
        };
        let sample = |place: usize| {
            let keys = orders.draw(&mut stream(seed, &[place as u64]));
            (decode(&keys).gain(), keys)
        };
        let in_time = (0..self.parameters.samples).into_par_iter().filter(|&place| place == 0 || !budget.expired());
        let mut samples: Vec<(i64, Vec<f32>)> = in_time.map(sample).collect();
        self.samples += samples.len() as u64;
        samples.sort_by_key(|&(gain, _)| Reverse(gain));
        samples.truncate(self.parameters.elite_count());
        best.offer(self.packed.game, decode(&samples[0].1).profile());
        orders.learn(
            &samples.iter().map(|(_, keys)| keys.as_slice()).collect::<Vec<_>>(),
            self.parameters.smoothing as f32,
        );
        self.certainty = orders.certainty();
        samples.iter().map(|(gain, _)| gain).sum()
    }
}
