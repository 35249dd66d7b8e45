//! The scheduler. Each technique has a weight, and the next slice goes to the one that has had the
//! least effort for its weight. Slices double, so that a proof which shows nothing until it ends gets its slice.
//!
//! A weight is the technique's prior, plus the share of its interval that it has lately removed. So
//! the units of the gains cancel, and no success is worth more than a bounded number of slices.

use super::policy;
use super::selection::Entry;
use super::statistics::Improved;
use super::subproblem::Subproblem;
use crate::Result;
use crate::bracket::Bracket;
use crate::control::{Budget, Interrupt};
use crate::game::Game;
use crate::meter::{Meter, Share};
use crate::techniques::options::Options;
use crate::techniques::technique::{Outlook, Power, Technique};
use rayon::prelude::*;
use std::time::{Duration, Instant};

/// One technique on one subproblem.
struct Task<'a> {
    /// The subproblem's place among those of this scheduler.
    slot: usize,
    game: &'a Game,
    entry: Entry,
    /// The least that its prior counts.
    floor: f64,
    technique: Option<Box<dyn Technique + 'a>>,
    spent: u64,
    /// What it had spent at its last success.
    spent_at_success: u64,
    /// The shares of the interval that it removed; the older, the less they count.
    reward: f64,
    outlook: Outlook,
}

impl Task<'_> {
    fn priority(&self) -> f64 {
        let Entry { kind, prior, first_slice } = self.entry;
        let effort = (self.spent + first_slice) as f64;
        // A proof may show nothing until it ends, so it is given longer than a search.
        let grace = if kind.power == Power::Search { 0 } else { policy::PROVERS_GRACE };
        let back_off = ((self.spent_at_success + first_slice + grace) as f64 / (effort + grace as f64)).sqrt();
        let is_midway = self.technique.as_ref().is_some_and(|technique| technique.is_midway());
        let prior = match kind.power {
            _ if !is_midway => prior * back_off.max(policy::DEEPEST_BACK_OFF),
            Power::Search => policy::MIDWAY_PRIOR,
            _ => prior,
        };
        (prior.max(self.floor) + self.reward) / effort
    }

    fn record(&mut self, cost: u64, reward: f64) {
        let kept = self.spent as f64 / (self.spent + cost) as f64;
        self.reward = (self.reward * kept * kept + reward).min(policy::LARGEST_REWARD);
        self.spent += cost;
        self.spent_at_success = if reward > 0.0 { self.spent } else { self.spent_at_success };
    }
}

/// What a task did in one slice.
struct SliceResult {
    /// The task's place.
    task: usize,
    bracket: Bracket,
    cost: u64,
    seconds: f64,
}

pub(super) struct Scheduler<'a> {
    tasks: Vec<Task<'a>>,
    options: &'a Options,
    budget: Budget,
    /// Whether slices and costs go by the clock, and not by counted work.
    is_timed: bool,
    rounds: u64,
    pub spent: u64,
    /// The ticks that a work limit leaves.
    pub horizon: u64,
}

impl<'a> Scheduler<'a> {
    pub fn new(options: &'a Options, budget: Budget, is_timed: bool) -> Self {
        Self { tasks: Vec::new(), options, budget, is_timed, rounds: 0, spent: 0, horizon: u64::MAX }
    }

    /// Sets techniques to work on `game`, whose subproblem has the place `slot` in each later call.
    pub fn add(&mut self, slot: usize, game: &'a Game, entries: Vec<Entry>) {
        let floor = policy::PROVERS_FLOOR * entries.iter().map(|entry| entry.prior).sum::<f64>();
        for entry in entries {
            let floor = if entry.kind.power == Power::Search { 0.0 } else { floor };
            let (technique, outlook) = (None, Outlook::Open);
            self.tasks.push(Task {
                slot,
                game,
                entry,
                floor,
                technique,
                spent: 0,
                spent_at_success: 0,
                reward: 0.0,
                outlook,
            });
        }
    }

    /// Whether any technique is left that can close a bracket.
    pub fn has_prover(&self) -> bool {
        self.tasks.iter().any(|task| task.entry.kind.power == Power::Proof)
    }

    pub fn is_idle(&self) -> bool {
        self.tasks.is_empty()
    }

    pub fn works_on(&self, slot: usize) -> bool {
        self.tasks.iter().any(|task| task.slot == slot)
    }

    /// Gives one slice, of at most `most` ticks, to each of the most deserving tasks.
    pub fn round(&mut self, subproblems: &mut [&mut Subproblem], most: u64) -> Result<()> {
        self.retire(subproblems);
        let chosen = self.choose();
        let Some(&leader) = chosen.first() else { return Ok(()) };
        let Task { spent, entry, .. } = self.tasks[leader];
        let doubled = spent.min(self.spent / policy::SLICES_PER_EFFORT.min(2 * self.tasks.len() as u64));
        let ticks = doubled.max(entry.first_slice).min(most / chosen.len() as u64).max(1);
        for slice in self.run(&chosen, subproblems, ticks) {
            self.merge(slice, subproblems)?;
        }
        self.rounds += 1;
        self.retire(subproblems);
        Ok(())
    }

    fn retire(&mut self, subproblems: &[&mut Subproblem]) {
        self.tasks.retain(|task| task.outlook == Outlook::Open && subproblems[task.slot].is_open());
    }

    /// The best tasks, until they fill the threads.
    fn choose(&self) -> Vec<usize> {
        let mut ranked: Vec<usize> = (0..self.tasks.len()).collect();
        ranked.sort_by(|&a, &b| self.tasks[b].priority().total_cmp(&self.tasks[a].priority()));
        let Some(&leader) = ranked.first() else { return ranked };
        // A task that needs a far longer slice would keep the leader waiting.
        let longest = self.tasks[leader].entry.first_slice.max(self.tasks[leader].spent);
        ranked.retain(|&task| self.tasks[task].entry.first_slice <= 2 * longest);
        let lanes = if self.is_timed { rayon::current_num_threads() } else { policy::LANES };
        let serial = ranked.iter().take_while(|&&task| !self.tasks[task].entry.kind.is_parallel).count();
        ranked.truncate(lanes.min(serial + 1));
        ranked
    }

    fn run(&mut self, chosen: &[usize], subproblems: &[&mut Subproblem], ticks: u64) -> Vec<SliceResult> {
        let (options, is_timed) = (self.options, self.is_timed);
        let plannable = if self.tasks.len() == 1 { Share::WHOLE } else { policy::PLANNABLE_SHARE };
        let spare_threads = if is_timed { rayon::current_num_threads() + 1 - chosen.len() } else { 1 };
        let threads = |task: &Task<'_>| if task.entry.kind.is_parallel { spare_threads as u64 } else { 1 };
        let end = is_timed.then(|| Instant::now() + Duration::from_micros(ticks / threads(&self.tasks[chosen[0]])));
        let budget = self.budget.fork(&[self.rounds]);
        let in_time = budget.time_to_plan().filter(|_| is_timed).map(|left| left.as_micros() as u64);
        let horizon = in_time.map_or(self.horizon, |left| left.saturating_mul(rayon::current_num_threads() as u64));
        let settled: Vec<Interrupt> = subproblems.iter().map(|_| Interrupt::default()).collect();
        let slice = |(place, task): (usize, &mut Task<'a>)| {
            let (mut bracket, started) = (subproblems[task.slot].bracket().clone(), Instant::now());
            // Under a work limit, who finishes first must not matter.
            let budget = if is_timed { budget.racing(&settled[task.slot]) } else { budget.clone() };
            let mut meter = Meter::new(budget.fork(&[place as u64]), ticks, end);
            (meter.horizon, meter.plannable) = (horizon, plannable);
            let start = || (task.entry.kind.start)(task.game, bracket.objective(), options);
            task.outlook = task.technique.get_or_insert_with(start).advance(&mut bracket, &mut meter);
            if bracket.is_settled() {
                settled[task.slot].raise();
            }
            let elapsed = started.elapsed();
            let cost = if is_timed { elapsed.as_micros() as u64 * threads(task) } else { meter.spent };
            SliceResult { task: place, bracket, cost: cost.max(1), seconds: elapsed.as_secs_f64() }
        };
        let tasks: Vec<_> = self.tasks.iter_mut().enumerate().filter(|(place, _)| chosen.contains(place)).collect();
        tasks.into_par_iter().with_max_len(1).map(slice).collect()
    }

    fn merge(&mut self, slice: SliceResult, subproblems: &mut [&mut Subproblem]) -> Result<()> {
        let task = &mut self.tasks[slice.task];
        let (subproblem, name) = (&mut *subproblems[task.slot], task.entry.kind.name);
        let before = subproblem.bracket();
        let (width, to_beat, bound) = (before.width().max(1) as f64, before.gain_to_beat(), before.bound().gain());
        let improved = Improved {
            profile: subproblem.offer(slice.bracket.profile(), name)?,
            bound: subproblem.tighten(slice.bracket.bound(), name)?,
        };
        // A better profile that stays below the cutoff brings the end no nearer.
        let after = subproblem.bracket();
        let narrowing = policy::PROFILE_WEIGHT * to_beat.abs_diff(after.gain_to_beat()) as f64
            + bound.abs_diff(after.bound().gain()) as f64;
        task.record(slice.cost, narrowing / width);
        self.spent += slice.cost;
        subproblem.record(name, slice.seconds, improved);
        Ok(())
    }
}

#[cfg(test)]
mod tests;
