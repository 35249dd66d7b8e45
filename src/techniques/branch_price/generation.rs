//! Column generation at one node. Heuristics supply the columns; the exact search runs only to
//! confirm a bound.

use super::master::Master;
use super::prices::{Prices, Scale};
use crate::control::Budget;
use crate::meter::Meter;
use crate::random::stream;
use rayon::prelude::*;

/// Steps of heuristic pricing: each is tried when the one before finds no column.
const EFFORTS: [usize; 3] = [30, 200, 1200];
/// On larger games better columns save more than they cost, so the first effort grows with the pairs of users.
const PAIRS_PER_STEP: usize = 150;
const LARGEST_FIRST_EFFORT: usize = 300;
/// Shorter searches are over before another thread wakes.
const PARALLEL_STEPS: usize = 50;
/// The weight of the stability centre in the prices that are tried.
const SMOOTHING: f64 = 0.6;
/// A step of heuristic pricing takes a tick for this many users.
const USERS_PER_TICK: usize = 150;

pub(crate) struct Generator<'a> {
    pub master: Master<'a>,
    pub scale: Scale,
    pub budget: Budget,
    pub rounds: u64,
    /// The ticks of all rounds.
    pub spent: u64,
    /// The prices with the lowest estimate so far, which steady the master's swings.
    centre: Option<(Vec<f64>, Prices)>,
    attempt: Attempt,
    efforts: [usize; 3],
}

/// How the next round looks for columns.
#[derive(Clone, Copy)]
struct Attempt {
    /// A place in [`EFFORTS`].
    level: usize,
    is_smoothed: bool,
}

impl Attempt {
    const FIRST: Self = Self { level: 0, is_smoothed: true };
}

impl<'a> Generator<'a> {
    pub fn new(master: Master<'a>, scale: Scale, budget: &Budget) -> Self {
        let first_effort = (master.game.users().pow(2) / PAIRS_PER_STEP).clamp(EFFORTS[0], LARGEST_FIRST_EFFORT);
        Self {
            master,
            scale,
            budget: budget.clone(),
            rounds: 0,
            spent: 0,
            centre: None,
            attempt: Attempt::FIRST,
            efforts: [first_effort, EFFORTS[1].max(3 * first_effort), EFFORTS[2]],
        }
    }

    /// Adds columns until the heuristics find none, or the value passes `enough`. Little effort is
    /// spent while the value is above `cutoff`, since no proof will follow.
    pub fn converge(&mut self, cutoff: f64, enough: f64) -> Option<Prices> {
        self.converge_within(cutoff, enough, &mut Meter::endless(&self.budget))
    }

    /// Like [`Self::converge`], but returns `None` if `meter` runs out first, after which it can go on.
    pub fn converge_within(&mut self, cutoff: f64, enough: f64, meter: &mut Meter) -> Option<Prices> {
        while !meter.has_run_out() && !self.budget.spent(self.rounds) {
            let before = meter.spent;
            let value = self.solve_master(meter);
            if value >= enough {
                return Some(Prices::new(&self.master, self.scale, &self.master.prices()));
            }
            let (prices, found_column) = self.price(meter);
            self.spent += meter.spent - before;
            let next = self.next_attempt(found_column, value < cutoff);
            self.attempt = next.unwrap_or(Attempt::FIRST);
            if next.is_none() {
                return Some(prices);
            }
        }
        None
    }

    fn solve_master(&mut self, meter: &mut Meter) -> f64 {
        self.rounds += 1;
        self.master.solve(&self.budget);
        meter.charge(self.master.round_ticks());
        self.master.value()
    }

    /// Looks for columns near the master's prices, and says whether the master wants any.
    fn price(&mut self, meter: &mut Meter) -> (Prices, bool) {
        self.attempt.is_smoothed &= self.centre.is_some();
        let point = self.trial_point();
        let mut prices = Prices::new(&self.master, self.scale, &point);
        let found_column = self.add_guesses(&mut prices, self.efforts[self.attempt.level], meter);
        self.move_centre_if_better(point, &prices);
        (prices, found_column)
    }

    fn trial_point(&self) -> Vec<f64> {
        let mut point = self.master.prices();
        if let Some((centre, _)) = self.centre.as_ref().filter(|_| self.attempt.is_smoothed) {
            point.iter_mut().zip(centre).for_each(|(price, centre)| *price += SMOOTHING * (centre - *price));
        }
        point
    }

    fn move_centre_if_better(&mut self, point: Vec<f64>, prices: &Prices) {
        if self.stability_centre().is_none_or(|centre| prices.estimate(&self.master) < centre.estimate(&self.master)) {
            self.centre = Some((point, prices.clone()));
        }
    }

    /// The prices with the lowest estimate so far.
    pub fn stability_centre(&self) -> Option<&Prices> {
        self.centre.as_ref().map(|centre| &centre.1)
    }

    fn add_column(&mut self, kind: usize, set: Vec<usize>) -> bool {
        self.centre.iter_mut().for_each(|(_, prices)| prices.note(kind, &set));
        self.master.add(kind, set)
    }

    /// After a failure it drops the smoothing, then tries harder, and then gives up.
    fn next_attempt(&self, found_column: bool, is_promising: bool) -> Option<Attempt> {
        let Attempt { level, is_smoothed } = self.attempt;
        let can_try_harder = level + 1 < EFFORTS.len() && (level == 0 || is_promising);
        match (found_column, is_smoothed) {
            (true, _) => Some(Attempt { level: level.min(1), is_smoothed: true }),
            (false, true) => Some(Attempt { level, is_smoothed: false }),
            (false, false) => can_try_harder.then_some(Attempt { level: level + 1, is_smoothed: false }),
        }
    }

    fn guessing_ticks(&self, steps: usize) -> u64 {
        (self.master.kinds.len() * steps * self.master.game.users() / USERS_PER_TICK) as u64
    }

    fn add_guesses(&mut self, prices: &mut Prices, steps: usize, meter: &mut Meter) -> bool {
        let kinds = self.master.kinds.len();
        let guess = |kind: usize| {
            let random = &mut stream(self.budget.seed, &[self.rounds, kind as u64]);
            prices.packing(&self.master, kind).guess(&prices.heaviest[kind].1, steps, random)
        };
        let chunk = if steps >= PARALLEL_STEPS { 1 } else { usize::MAX };
        let guesses: Vec<_> = (0..kinds).into_par_iter().with_min_len(chunk).map(guess).collect();
        meter.charge(self.guessing_ticks(steps));
        let mut added = false;
        for (kind, set) in
            guesses.into_iter().enumerate().flat_map(|(kind, sets)| sets.into_iter().map(move |set| (kind, set)))
        {
            prices.note(kind, &set);
            added |= self.master.wants(kind, &set) && self.add_column(kind, set);
        }
        added
    }

    /// Looks hard for the heaviest sets under `prices`, which makes their estimate honest.
    pub fn refine_estimate(&mut self, prices: &mut Prices, meter: &mut Meter) {
        self.add_guesses(prices, self.efforts[2], meter);
    }

    /// Adds a set that the exact search found in so many `ticks`, and others like it. The heuristics
    /// missed it, so they get more steps as long as they are the cheaper way.
    pub fn learn(&mut self, prices: &mut Prices, (kind, set): (usize, Vec<usize>), ticks: u64, meter: &mut Meter) {
        if ticks > 2 * self.guessing_ticks(self.efforts[2]) {
            self.efforts[2] *= 2;
        }
        prices.note(kind, &set);
        self.add_guesses(prices, EFFORTS[1], meter);
        self.add_column(kind, set);
    }
}
