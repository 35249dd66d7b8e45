//! Simulated annealing on the loads. For equilibria, it pays a penalty for what the matching cannot mend.

use super::matching::Matching;
use super::table::Table;
use crate::bracket::Bracket;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::random::{Random, stream};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rand::RngExt;
use rayon::prelude::*;
use std::sync::Arc;

pub(crate) const LOAD_ANNEALING: Kind = Kind {
    name: "load-annealing",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: false,
    applies: super::applies,
    start: |game, objective, _| Box::new(Annealing::new(game, objective)),
};

/// Fixed, so threads change no result.
const CHAINS: u64 = 2;
/// Moves per channel in the first cooling. Each further one is half as long again.
const FIRST_COOLING: u64 = 30;
/// The temperature at the start of a cooling and at its end, in mean gains.
const TEMPERATURES: [f64; 2] = [0.5, 0.1];
/// The penalty in mean gains. It rises after a move that ends on no equilibrium, and falls after any other.
const PENALTY_LIMITS: [f64; 2] = [1.02, 4.0];
const PENALTY_RISE: f64 = 1.001;
const PENALTY_FALL: f64 = 0.97;
/// A step changes a load by at most one part in so many.
const LONGEST_STEP: u32 = 12;
/// Two channels that trade their loads move so many seats on average.
const TRADED_SEATS: f64 = 6.0;

struct Annealing<'a> {
    table: Arc<Table<'a>>,
    chains: Vec<Chain<'a>>,
}

struct Chain<'a> {
    matching: Matching<'a>,
    random: Random,
    /// The sign of a better gain, and the mean and a small gain.
    sign: i64,
    gains: [f64; 2],
    penalty: f64,
    violation: u32,
    moves: u64,
    /// The moves of the current cooling: those made, and all.
    cooling: [u64; 2],
}

impl<'a> Annealing<'a> {
    fn new(game: &'a Game, objective: Objective) -> Self {
        Self { table: Table::new(game, objective).into(), chains: Vec::new() }
    }
}

impl Technique for Annealing<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        if self.chains.is_empty() {
            let chain = |chain| Chain::new(&self.table, bracket, stream(meter.budget.seed, &[chain]));
            self.chains = (0..CHAINS).map(chain).collect();
        }
        let run = |chain: &mut Chain<'_>| {
            let (mut best, mut meter) = (bracket.clone(), meter.portion(CHAINS as usize));
            while !best.is_settled() && !meter.has_run_out() {
                chain.step(&mut best, &mut meter);
            }
            (best, meter.spent)
        };
        // On one thread, the first chain would take all of a slice that the clock ends.
        self.chains.sort_by_key(|chain| chain.moves);
        for (best, spent) in self.chains.par_iter_mut().map(run).collect::<Vec<_>>() {
            bracket.offer(self.table.game, best.profile());
            meter.charge(spent);
        }
        Outlook::Open
    }
}

impl<'a> Chain<'a> {
    fn new(table: &Arc<Table<'a>>, bracket: &Bracket, random: Random) -> Self {
        let gains = table.values.iter().map(|value| value.abs() as f64);
        let mean = gains.clone().sum::<f64>() / table.users() as f64;
        Self {
            matching: Matching::new(table, bracket.profile()),
            random,
            sign: bracket.objective().sign(),
            gains: [mean, gains.fold(mean, f64::min).max(mean / 10.0)],
            penalty: PENALTY_LIMITS[0],
            violation: 0,
            moves: 0,
            cooling: [0, FIRST_COOLING * table.channels() as u64],
        }
    }

    fn step(&mut self, best: &mut Bracket, meter: &mut Meter) {
        if self.cooling[0] == self.cooling[1] {
            self.restart(best);
        }
        let before = self.matching.value();
        // The first move of a cooling only repairs the matching.
        if self.cooling[0] > 0 {
            self.propose();
        }
        self.matching.repair(&meter.budget);
        let (value, violation) = (self.matching.value(), self.matching.violation());
        if violation == 0 && value > self.sign * best.gain() {
            best.offer(self.matching.table.game, &self.matching.profile());
        }
        let cost =
            self.penalty * self.gains[0] * (f64::from(violation) - f64::from(self.violation)) - (value - before) as f64;
        if cost <= 0.0 || self.random.random::<f64>() < (-cost / self.temperature()).exp() {
            self.violation = violation;
            self.matching.commit();
        } else {
            self.matching.undo();
        }
        let factor = if self.violation == 0 { PENALTY_FALL } else { PENALTY_RISE };
        self.penalty = (self.penalty * factor).clamp(PENALTY_LIMITS[0], PENALTY_LIMITS[1]);
        (self.moves, self.cooling[0]) = (self.moves + 1, self.cooling[0] + 1);
        meter.charge(self.matching.take_ticks());
    }

    fn temperature(&self) -> f64 {
        let [hot, cold] = [0, 1].map(|end| TEMPERATURES[end] * self.gains[end]);
        hot * (cold / hot).powf(self.cooling[0] as f64 / self.cooling[1] as f64)
    }

    /// Half the coolings start from the incumbent.
    fn restart(&mut self, best: &Bracket) {
        self.cooling = [0, 3 * self.cooling[1] / 2];
        if self.random.random() {
            (self.matching, self.violation) = (Matching::new(&self.matching.table, best.profile()), 0);
        }
    }

    /// Changes one load, passes seats from one channel to another, or lets two trade their loads.
    fn propose(&mut self) {
        let (random, matching) = (&mut self.random, &mut self.matching);
        let [first, second] = [(); 2].map(|()| random.random_range(0..matching.loads().len()));
        let (own, theirs) = (matching.loads()[first], matching.loads()[second]);
        let scale = 1 << random.random_range(0..=(own / LONGEST_STEP + 2).ilog2());
        let step = random.random_range(1..=scale);
        let loads = match random.random_range(0..8) {
            0 if random.random::<f64>() * f64::from(own.abs_diff(theirs)) < TRADED_SEATS => [theirs, own],
            1 | 2 => [own + step, theirs],
            3 | 4 => [own.saturating_sub(step), theirs],
            _ => [own + step, theirs.saturating_sub(step)],
        };
        matching.set_load(second, loads[1]);
        matching.set_load(first, loads[0]);
    }
}
