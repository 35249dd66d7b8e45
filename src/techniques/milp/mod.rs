//! The compact model, solved by HiGHS. Its profiles are recounted, and its bounds are taken only with a [`margin`].

mod abandoned_threads;
mod cliques;
mod load_model;
mod model;
mod pause;
mod runner;
mod tolerance;

pub(crate) use abandoned_threads::await_abandoned_threads;
pub(crate) use model::{Model, Relation, Variable};
pub use runner::highs_version;
pub(crate) use tolerance::margin;

use super::branch_price::rows::{PriceRow, PriceRows};
use super::loads::profile_with_loads;
use crate::bracket::{Bound, Bracket, is_feasible};
use crate::control::Budget;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use load_model::load_model;
use runner::{Event, Job, Running};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

pub(crate) const MILP: Kind = Kind {
    name: "milp",
    power: Power::Proof,
    is_parallel: false,
    weighs_seats: true,
    applies,
    start: |game, _, _| {
        Box::new(Compact {
            game,
            margin: margin(game),
            pricing: None,
            price_rows: None,
            running: None,
            variables: Vec::new(),
            is_warm: true,
        })
    },
};

/// HiGHS cannot be stopped while it loads and presolves, which takes a second for this many coefficients.
const COEFFICIENTS_PER_SECOND: f64 = 400_000.0;
const POLL: Duration = Duration::from_millis(2);

fn applies(game: &Game, objective: Objective) -> bool {
    Model::admit(game, objective).is_ok()
}

/// Beyond so many users, the root of branch and price takes too long to wait for.
const PRICED_USERS: usize = 120;

/// With one channel, its row would be the answer.
fn has_price_rows(game: &Game, objective: Objective) -> bool {
    let fits = game.users() <= PRICED_USERS && (2..=PRICED_USERS).contains(&game.channels());
    fits && objective != Objective::WorstNash && !game.graph().is_complete() && game.homes().is_none()
}

/// Whether the seats follow from the loads, by a matching.
fn goes_by_loads(game: &Game) -> bool {
    game.graph().is_complete() && game.homes().is_none()
}

/// About how many coefficients HiGHS gets.
pub(crate) fn model_size(game: &Game, objective: Objective) -> u64 {
    let size = if game.graph().is_complete() { load_model::size } else { Model::size };
    size(game, objective).try_into().unwrap_or(u64::MAX)
}

struct Compact<'a> {
    game: &'a Game,
    /// What is added to HiGHS's bounds; `None` if they are not taken.
    margin: Option<f64>,
    /// The work on the rows from prices, and then those rows.
    pricing: Option<PriceRows<'a>>,
    price_rows: Option<Vec<PriceRow>>,
    running: Option<Running>,
    /// What the columns of the running model stand for.
    variables: Vec<Variable>,
    /// Whether HiGHS is given the incumbent.
    is_warm: bool,
}

impl Technique for Compact<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        if self.price_rows.is_none() && has_price_rows(self.game, bracket.objective()) {
            let pricing = self.pricing.get_or_insert_with(|| PriceRows::new(self.game, bracket.profile(), meter));
            self.price_rows = pricing.advance(meter);
            return Outlook::Open;
        }
        if self.running.is_none() {
            self.running = self.launch(bracket, meter);
        }
        let Some(running) = &self.running else { return Outlook::Exhausted };
        let ticks_per_check = 200 + model_size(self.game, bracket.objective());
        let checks = if meter.is_timed() { u64::MAX } else { meter.ticks.div_ceil(ticks_per_check) };
        running.pause.allow(checks);
        let end = loop {
            if bracket.is_settled() || meter.budget.expired() || (meter.is_timed() && meter.has_run_out()) {
                break None;
            }
            match running.events.recv_timeout(POLL) {
                Ok(Event::Paused) if !meter.is_timed() => break None,
                Ok(Event::Paused) | Err(RecvTimeoutError::Timeout) => {}
                Ok(Event::Solution(values)) if self.take_solution(&values, bracket, &meter.budget) => {}
                Ok(Event::Bound(bound)) if self.take_bound(bound, bracket) => {}
                // When its presolve improves the start, HiGHS 1.16 reports the better value with the old solution.
                Ok(Event::Optimal) if self.is_warm => break Some(Outlook::Open),
                // Whatever else ends HiGHS, the bracket keeps what it has.
                _ => break Some(Outlook::Exhausted),
            }
        };
        running.pause.allow(0);
        // How far HiGHS had got when the bracket closed depends on the clock, so the whole slice counts.
        meter.charge(meter.ticks);
        if end.is_some() {
            (self.running, self.is_warm) = (None, false);
        }
        end.unwrap_or(Outlook::Open)
    }
}

impl Compact<'_> {
    fn launch(&mut self, bracket: &Bracket, meter: &mut Meter) -> Option<Running> {
        let (objective, step) = (bracket.objective(), self.game.gain_step());
        let size = model_size(self.game, objective);
        if meter.budget.time_to_plan().is_some_and(|left| size as f64 > COEFFICIENTS_PER_SECOND * left.as_secs_f64()) {
            return None;
        }
        let has_loads = goes_by_loads(self.game);
        let model = if self.game.graph().is_complete() {
            load_model(self.game, objective)
        } else {
            Model::new(self.game, objective)
                .ok()?
                .with_clique_rows(self.game)
                .with_price_rows(self.game, self.price_rows.as_deref().unwrap_or_default())
        };
        let mut model = model.with_worth_row(self.game);
        self.variables = model.columns.iter().map(|column| column.variable).collect();
        // HiGHS closes the last unit of a gap only if that is 1.
        model.columns.iter_mut().for_each(|column| column.gain /= step);
        meter.charge(size);
        let start = self.is_warm.then(|| model.encode(bracket.profile()));
        let (sign, seed, time_limit) = (objective.sign(), meter.budget.seed, meter.budget.remaining());
        // HiGHS may stop once its bound, with the margin, rounds down to the incumbent.
        let gap = 0.99 - 2.0 * self.margin.unwrap_or(0.0);
        runner::spawn(Job {
            gap,
            model,
            has_loads,
            sign,
            start,
            ceiling: sign * bracket.bound().gain() / step,
            seed,
            time_limit,
        })
        .ok()
    }

    /// Returns whether the solution passes the recount.
    fn take_solution(&self, values: &[f64], bracket: &mut Bracket, budget: &Budget) -> bool {
        let profile = if goes_by_loads(self.game) {
            let loads = load_model::loads(&self.variables, values, self.game.channels());
            profile_with_loads(self.game, bracket.objective(), &loads, budget)
        } else {
            model::decode(self.game, values)
        };
        let is_fit = is_feasible(self.game, bracket.objective(), &profile);
        if is_fit {
            bracket.offer(self.game, &profile);
        }
        is_fit
    }

    /// Returns whether the bound leaves room for the incumbent.
    fn take_bound(&self, bound: f64, bracket: &mut Bracket) -> bool {
        let (sign, step) = (bracket.objective().sign(), self.game.gain_step());
        let Some(margin) = self.margin else { return true };
        let bound = (bound + margin).floor();
        let is_sound = bound >= (sign * bracket.gain() / step) as f64;
        if is_sound && bound < (sign * bracket.bound().gain() / step) as f64 {
            bracket.tighten(Bound::proved(sign * step * bound as i64));
        }
        is_sound
    }
}
