//! Cross-entropy on the loads, with a normal distribution for each.

use super::matching::Matching;
use super::table::Table;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::random::stream;
use crate::techniques::cross_entropy::Stall;
use crate::techniques::options::{Generation, Options, Parameters};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use distrs::Normal;
use rand::RngExt;
use rayon::prelude::*;
use std::sync::Arc;

pub(crate) const LOAD_CROSS_ENTROPY: Kind = Kind {
    name: "load-cross-entropy",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: false,
    applies: super::applies_to_optimum,
    start: |game, _, options| Box::new(Sampler::new(game, options)),
};

/// Unless the caller sets them, the samples double at each restart, so many times.
const DEFAULTS: Parameters = Parameters { samples: 64, elite: 0.125, smoothing: 0.5, patience: 5, restarts: u64::MAX };
const DOUBLINGS: u64 = 8;
/// Matchings that each evaluate a part of the samples. Fixed, so threads change no result.
const WORKERS: usize = 8;
/// The first deviation of a load, as a share of the incumbent's.
const FIRST_SPREAD: f64 = 0.3;

struct Sampler<'a> {
    table: Arc<Table<'a>>,
    options: &'a Options,
    workers: Vec<Matching<'a>>,
    /// Per channel, the mean and the standard deviation.
    distribution: Vec<[f64; 2]>,
    /// Of the best sample, and of the elite's worst.
    stalls: [Stall; 2],
    runs: u64,
    generations: u64,
    samples: u64,
}

/// The gain of some loads.
type Sample = (i64, Vec<u32>);

impl Technique for Sampler<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !meter.has_run_out() && !bracket.is_settled() {
            let Parameters { patience, restarts, .. } = self.parameters();
            let must_restart = self.runs == 0 || self.stalls.iter().all(|stall| stall.length >= patience);
            if meter.budget.iterations == Some(self.generations) || (must_restart && self.runs > restarts) {
                return Outlook::Exhausted;
            }
            if must_restart {
                self.restart(bracket);
            }
            let samples = self.sample(bracket, &meter.budget.fork(&[self.generations]));
            meter.charge(1 + self.workers.iter_mut().map(Matching::take_ticks).sum::<u64>());
            self.learn(samples);
            self.options.record(|| self.describe(bracket));
        }
        Outlook::Open
    }
}

impl<'a> Sampler<'a> {
    fn new(game: &'a Game, options: &'a Options) -> Self {
        let (table, workers, distribution) = (Table::new(game, Objective::Optimum).into(), Vec::new(), Vec::new());
        Self { table, options, workers, distribution, stalls: [Stall::FRESH; 2], runs: 0, generations: 0, samples: 0 }
    }

    fn parameters(&self) -> Parameters {
        let samples = DEFAULTS.samples << self.runs.saturating_sub(1).min(DOUBLINGS);
        self.options.cross_entropy.or(Parameters { samples, ..DEFAULTS })
    }

    fn restart(&mut self, bracket: &Bracket) {
        let incumbent = Matching::new(&self.table, bracket.profile());
        let around = |&load: &u32| [f64::from(load), 1.0 + FIRST_SPREAD * f64::from(load)];
        self.distribution = incumbent.loads().iter().map(around).collect();
        (self.workers, self.stalls, self.runs) = (vec![incumbent; WORKERS], [Stall::FRESH; 2], self.runs + 1);
    }

    /// One generation. It has a sample, whatever the time.
    fn sample(&mut self, bracket: &mut Bracket, budget: &Budget) -> Vec<Sample> {
        let (count, distribution, game) = (self.parameters().samples, &self.distribution, self.table.game);
        let work = |(worker, matching): (usize, &mut Matching<'_>)| {
            let (random, mut best) = (&mut stream(budget.seed, &[worker as u64]), bracket.clone());
            let sample = |_| {
                let draw = |&[mean, deviation]: &[f64; 2]| {
                    mean + deviation * Normal::ppf(random.random_range(1e-9..1.0), 0.0, 1.0)
                };
                matching.move_to(distribution.iter().map(draw).map(|load| load.round() as u32), budget);
                if matching.value() > best.gain() {
                    best.offer(game, &matching.profile());
                }
                (matching.value(), matching.loads().to_vec())
            };
            let places = (worker..count).step_by(WORKERS).take_while(|&place| place == 0 || !budget.expired());
            (places.map(sample).collect::<Vec<Sample>>(), best)
        };
        let (samples, bests): (Vec<_>, Vec<_>) =
            self.workers.par_iter_mut().enumerate().with_max_len(1).map(work).unzip();
        bests.iter().for_each(|best| _ = bracket.offer(game, best.profile()));
        samples.concat()
    }

    fn learn(&mut self, mut samples: Vec<Sample>) {
        let parameters = self.parameters();
        (self.generations, self.samples) = (self.generations + 1, self.samples + samples.len() as u64);
        samples.sort_by_key(|sample| -sample.0);
        samples.truncate(parameters.elite_count());
        for (channel, normal) in self.distribution.iter_mut().enumerate() {
            let loads = || samples.iter().map(|sample| f64::from(sample.1[channel]));
            let mean = loads().sum::<f64>() / samples.len() as f64;
            // Taken around the old mean, the deviation stays wide while the mean is on its way.
            let variance = loads().map(|load| (load - normal[0]).powi(2)).sum::<f64>() / samples.len() as f64;
            let elite = [mean, variance.sqrt()];
            *normal = [0, 1].map(|moment| normal[moment] + parameters.smoothing * (elite[moment] - normal[moment]));
        }
        self.stalls[0].note(samples[0].0);
        self.stalls[1].note(samples[samples.len() - 1].0);
    }

    fn describe(&self, bracket: &Bracket) -> Generation {
        let likeliest = |&[_, deviation]: &[f64; 2]| 2.0 * Normal::cdf(0.5, 0.0, deviation.max(1e-9)) - 1.0;
        let base = self.table.game.base_welfare();
        Generation {
            run: self.runs - 1,
            samples: self.samples,
            current: base + self.stalls[0].best,
            best: base + bracket.gain(),
            certainty: self.distribution.iter().map(likeliest).sum::<f64>() / self.distribution.len() as f64,
        }
    }
}
