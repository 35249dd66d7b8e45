//! A bound on the optimum of crowded games: the semidefinite relaxation in low rank, with rows for large cliques.
//!
//! Rounds of descent in floating point suggest multipliers for the rows. From time to time, `certificate.rs`
//! works out in integers what they prove.

mod adjacency;
mod certificate;
mod cholesky;
mod cliques;
mod descent;
mod relaxation;
mod shift;
mod vector;
mod weights;

use super::technique::{Kind, Outlook, Power, Technique};
use crate::bracket::Bracket;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::random::{Random, stream};
use certificate::Certificate;
use descent::Descent;
use relaxation::Relaxation;
use shift::Shift;
use weights::Weights;

pub(crate) const SEMIDEFINITE: Kind = Kind {
    name: "semidefinite",
    power: Power::Bound,
    is_parallel: false,
    weighs_seats: true,
    applies,
    start: |game, _, _| Box::new(Semidefinite { game, solver: None }),
};

/// The adjacency matrix then takes 50 MB, and the descent 150 MB.
const MOST_USERS: usize = 20_000;
const MOST_SEATS: usize = 150_000;
/// Beyond this, the factorization of one channel takes seconds, and only the linear rows are used.
pub(crate) const MOST_FACTORIZED_USERS: usize = 4000;
/// It starts anew when the incumbent shows that users compete at a scale this many times off.
const RESCALING: i64 = 4;
/// The steps of descent between two updates of the multipliers.
const STEPS_PER_ROUND: u32 = 20;
/// The rounds that it takes to settle. It ends after so many without progress, and as many again as went before.
const SETTLING_ROUNDS: u32 = 25;
/// A bound counts as progress if it removes one part in so many of the interval.
const PROGRESS: i64 = 200;
/// Once settled, it gives up if another technique's bound is lower than its own by one part in so many of the interval.
const HOPELESS: i64 = 4;
/// The descent between two certificates takes this many times as long as one of them.
const DESCENT_PER_CERTIFICATE: u64 = 3;
/// The most cliques that are grown on a band in one round.
const MOST_SEEDS: usize = 60;

fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::Optimum && game.users() <= MOST_USERS && game.users() * game.channels() <= MOST_SEATS
}

struct Semidefinite<'a> {
    game: &'a Game,
    solver: Option<Solver<'a>>,
}

impl Technique for Semidefinite<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        let weights = Weights::new(self.game, bracket.profile());
        let is_to_scale = |unit: i64| unit.max(weights.unit) <= RESCALING * unit.min(weights.unit);
        let solver = self.solver.take().filter(|solver| is_to_scale(solver.relaxation.weights.unit));
        let solver = self.solver.insert(solver.unwrap_or_else(|| Solver::new(weights, meter)));
        while !bracket.is_settled() && !meter.has_run_out() {
            if solver.certificate.is_none() && (solver.has_stalled() || solver.is_outdone(bracket)) {
                return Outlook::Exhausted;
            }
            solver.work(bracket, meter);
        }
        Outlook::Open
    }

    /// The first rounds prove nothing.
    fn is_midway(&self) -> bool {
        self.solver.as_ref().is_some_and(|solver| solver.rounds < SETTLING_ROUNDS)
    }
}

struct Solver<'a> {
    relaxation: Relaxation<'a>,
    descent: Descent,
    random: Random,
    rounds: u32,
    /// The steps of descent in this round.
    steps: u32,
    /// For each band, the seeds from which cliques are grown in a round.
    seeds: Vec<usize>,
    shifts: Vec<Shift>,
    /// A factor on the shifts, which grows when a factorization fails.
    caution: f32,
    certificate: Option<Certificate<'a>>,
    /// The ticks of descent after which the next certificate is due.
    until_certificate: u64,
    /// The lowest estimate of a certificate, and the rounds of the last one and of the last that was progress.
    lowest_estimate: i64,
    last_estimate_at: u32,
    last_progress_at: u32,
}

impl<'a> Solver<'a> {
    fn new(weights: Weights<'a>, meter: &mut Meter) -> Self {
        let game = weights.game;
        let mut relaxation = Relaxation::new(weights, game.users() <= MOST_FACTORIZED_USERS);
        let (mut descent, mut random) = (Descent::new(&relaxation), stream(meter.budget.seed, &[]));
        descent.restart(&mut relaxation, &mut random);
        meter.charge(game.graph().edge_count() / 30 + 2 * relaxation.ticks());
        let bands = relaxation.bands.len();
        Self {
            until_certificate: 100 * relaxation.ticks(),
            relaxation,
            descent,
            random,
            rounds: 0,
            steps: 0,
            seeds: vec![16; bands],
            shifts: vec![Shift::FIRST; bands],
            caution: 1.0,
            certificate: None,
            lowest_estimate: i64::MAX,
            last_estimate_at: 0,
            last_progress_at: 0,
        }
    }

    fn has_stalled(&self) -> bool {
        self.last_estimate_at > 2 * self.last_progress_at + SETTLING_ROUNDS
    }

    /// Only a bound below the trivial one is a rival, since the first estimates often lie above that.
    fn is_outdone(&self, bracket: &Bracket) -> bool {
        let bound = bracket.bound().gain();
        self.last_estimate_at >= SETTLING_ROUNDS
            && bound < self.relaxation.weights.game.gain_ceiling()
            && self.lowest_estimate - bound > (bound - bracket.gain()) / HOPELESS
    }

    /// One small piece of work.
    fn work(&mut self, bracket: &mut Bracket, meter: &mut Meter) {
        if let Some(certificate) = &mut self.certificate {
            if let Some(bound) = certificate.advance(meter) {
                bracket.tighten(bound);
                self.caution = if certificate.has_failed { 2.0 * self.caution } else { (0.8 * self.caution).max(1.0) };
                self.certificate = None;
            }
            return;
        }
        let before = meter.spent;
        self.descent.step(&mut self.relaxation, meter);
        self.until_certificate = self.until_certificate.saturating_sub(meter.spent - before);
        self.steps += 1;
        if self.steps >= STEPS_PER_ROUND {
            if self.until_certificate == 0 {
                self.certificate = self.promising_certificate(bracket, meter);
            }
            self.begin_round(meter);
        }
    }

    /// `None` if it would hardly improve on the bound.
    fn promising_certificate(&mut self, bracket: &Bracket, meter: &mut Meter) -> Option<Certificate<'a>> {
        let Self { relaxation, shifts, caution, random, .. } = self;
        let mut certificate = Certificate::new(relaxation);
        let (mut estimate, mut ticks) = (certificate.total, 10 * relaxation.ticks());
        let mut factorizing = 0;
        for ((quadratic, band), shift) in certificate.open.iter_mut().zip(&relaxation.bands).zip(shifts) {
            if meter.budget.expired() {
                return None;
            }
            let own = if quadratic.terms.iter().all(|term| term.y == 0) {
                quadratic.linear_bound()
            } else {
                ticks += shift::ITERATIONS * (relaxation.product_ticks() + band.seats.len() as u64 / 25);
                factorizing += quadratic.ticks();
                shift.apply(quadratic, &band.seats, &relaxation.adjacency, *caution, random)
            };
            estimate += quadratic.channels as i128 * own;
        }
        meter.charge(ticks);
        let estimate = certificate.in_gains(estimate);
        let is_progress = |bound: i64| bound - estimate > (bound - bracket.gain()) / PROGRESS;
        if is_progress(self.lowest_estimate) {
            (self.lowest_estimate, self.last_progress_at) = (estimate, self.rounds);
        }
        self.last_estimate_at = self.rounds;
        let is_promising = is_progress(bracket.bound().gain());
        self.until_certificate = DESCENT_PER_CERTIFICATE * (ticks + if is_promising { factorizing } else { 0 });
        is_promising.then_some(certificate)
    }

    fn begin_round(&mut self, meter: &mut Meter) {
        let Self { relaxation, random, .. } = self;
        relaxation.update_multipliers();
        // The search for cliques may take half as long as the descent.
        let allowance = u64::from(self.steps) * relaxation.ticks() / (2 * self.seeds.len() as u64);
        for (band, seeds) in relaxation.bands.iter_mut().zip(&mut self.seeds) {
            let (found, ticks) = cliques::separate(band, &relaxation.adjacency, *seeds, random);
            let affordable = (*seeds as u64 * allowance / ticks.max(1)) as usize;
            *seeds = (if found > 0 { 2 * *seeds } else { *seeds / 2 }).min(affordable).clamp(1, MOST_SEEDS);
            meter.charge(ticks);
        }
        self.descent.restart(relaxation, random);
        meter.charge(2 * relaxation.ticks());
        (self.rounds, self.steps) = (self.rounds + 1, 0);
    }
}

#[cfg(test)]
mod tests;
