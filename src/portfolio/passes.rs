//! The sharing of effort among the open accounts of all components.
//!
//! The largest few of each goal lead: they share one scheduler, and their techniques keep their
//! state. The crowd of others runs in passes, in parallel and each time anew with more work, which
//! bounds the memory and the threads that techniques hold.

use super::account::Account;
use super::books::Books;
use super::ledger::Ledger;
use super::policy::{self, Entry, Goal};
use super::scheduler::Scheduler;
use crate::control::Budget;
use crate::game::Game;
use crate::techniques::options::Options;
use rayon::prelude::*;
use std::sync::Arc;

/// An open account: its ledger, and its place among that ledger's pieces.
type Address = (usize, usize);

struct Job {
    address: Address,
    goal: Goal,
    game: Arc<Game>,
    entries: Vec<Entry>,
}

/// The accounts of `jobs`, in their order.
fn accounts_of<'l>(ledgers: &'l mut [Ledger], jobs: &[&Job]) -> Vec<&'l mut Account> {
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_unstable_by_key(|&place| jobs[place].address);
    let (mut found, mut rest, mut passed) = (Vec::new(), ledgers.iter_mut(), 0);
    for group in order.chunk_by(|&a, &b| jobs[a].address.0 == jobs[b].address.0) {
        let index = jobs[group[0]].address.0;
        let mut pieces = rest.nth(index - passed).into_iter().flat_map(Ledger::pieces).enumerate();
        passed = index + 1;
        for &place in group {
            found.extend(pieces.find(|piece| piece.0 == jobs[place].address.1).map(|piece| (place, piece.1.1)));
        }
    }
    found.sort_unstable_by_key(|entry| entry.0);
    found.into_iter().map(|entry| entry.1).collect()
}

fn ledgers_of(jobs: &[&Job]) -> Vec<usize> {
    let mut places: Vec<usize> = jobs.iter().map(|job| job.address.0).collect();
    places.sort_unstable();
    places.dedup();
    places
}

fn users_of<'j>(jobs: impl Iterator<Item = &'j &'j Job>) -> u64 {
    jobs.map(|job| job.game.users() as u64).sum()
}

/// The ticks that all techniques together may take.
struct Allowance {
    limit: u64,
    /// Without limits, the work ends here once no technique is left that could end it.
    usual: u64,
}

struct Passes<'a, 'b> {
    books: &'a mut Books<'b>,
    options: &'a Options,
    budget: Budget,
    scheduler: Scheduler<'a>,
    /// By their slots in the scheduler.
    leaders: Vec<&'a Job>,
    /// The smallest first.
    crowd: Vec<&'a Job>,
    crowd_spent: u64,
    crowd_can_close: bool,
}

impl Books<'_> {
    /// Works on all open objectives with the techniques of the plan.
    pub fn improve(&mut self, options: &Options, budget: &Budget) {
        self.open(budget);
        let per_iteration = self.reported.len() as u64 * policy::ticks_per_iteration(self.whole);
        let (allowance, own_budget) = if self.plan.is_heuristic() {
            (Allowance { limit: u64::MAX, usual: u64::MAX }, budget.or_iterations(policy::USUAL_ITERATIONS))
        } else {
            let limit = budget.iterations.map_or(u64::MAX, |iterations| iterations.saturating_mul(per_iteration));
            let usual = if budget.is_unlimited() { policy::USUAL_ITERATIONS * per_iteration } else { u64::MAX };
            (Allowance { limit, usual }, budget.without_iterations())
        };
        let jobs = self.jobs(budget);
        Passes {
            books: self,
            options,
            scheduler: Scheduler::new(options, own_budget.clone(), budget.time_to_plan().is_some()),
            budget: own_budget,
            leaders: Vec::new(),
            crowd: jobs.iter().collect(),
            crowd_spent: 0,
            crowd_can_close: false,
        }
        .run(&allowance);
    }

    fn jobs(&mut self, budget: &Budget) -> Vec<Job> {
        let plan = self.plan;
        let of_ledger = |(index, ledger): (usize, &mut Ledger)| {
            let component = Arc::clone(&ledger.component.game);
            let open = ledger.pieces().enumerate().filter(|(_, (_, piece))| piece.is_open() && !budget.expired());
            let job = |(place, (goal, piece)): (usize, (Goal, &mut Account))| {
                let entries = plan.entries(&piece.game, goal, &component);
                Job { address: (index, place), goal, game: Arc::clone(&piece.game), entries }
            };
            open.map(job).collect::<Vec<_>>()
        };
        let mut jobs: Vec<Job> = self.ledgers.par_iter_mut().enumerate().flat_map_iter(of_ledger).collect();
        jobs.sort_by_key(|job| job.game.users());
        jobs
    }
}

impl Passes<'_, '_> {
    fn spent(&self) -> u64 {
        self.crowd_spent + self.scheduler.spent
    }

    fn run(&mut self, allowance: &Allowance) {
        let mut per_user = policy::FIRST_PASS;
        loop {
            self.promote();
            if (self.crowd.is_empty() && self.scheduler.is_idle()) || self.must_end(allowance) {
                return;
            }
            let at_work = self.leaders.iter().enumerate().filter(|(slot, _)| self.scheduler.works_on(*slot));
            let leading_users = users_of(at_work.map(|entry| entry.1));
            let all_users = (leading_users + users_of(self.crowd.iter())).max(1);
            let ticks = per_user.min((allowance.limit - self.spent()).div_ceil(all_users));
            self.pass(ticks, &self.budget.fork(&[per_user]));
            self.lead(if self.crowd.is_empty() { u64::MAX } else { ticks.saturating_mul(leading_users) }, allowance);
            per_user = per_user.saturating_mul(policy::PASS_GROWTH);
        }
    }

    fn must_end(&self, allowance: &Allowance) -> bool {
        let is_futile = !self.crowd_can_close && !self.scheduler.can_close() && self.spent() > allowance.usual;
        self.budget.expired() || self.spent() >= allowance.limit || is_futile
    }

    /// Fills the free places among the leaders with the largest of the crowd.
    fn promote(&mut self) {
        for goal in Goal::ALL {
            let leads = |(slot, job): &(usize, &&Job)| job.goal == goal && self.scheduler.works_on(*slot);
            for _ in self.leaders.iter().enumerate().filter(leads).count()..policy::LEADERS_PER_GOAL {
                let Some(place) = self.crowd.iter().rposition(|job| job.goal == goal) else { break };
                let job = self.crowd.remove(place);
                self.scheduler.add(self.leaders.len(), &job.game, job.entries.clone());
                self.leaders.push(job);
            }
        }
    }

    /// Gives the leaders so many `ticks` together.
    fn lead(&mut self, ticks: u64, allowance: &Allowance) {
        let (end, places) = (self.scheduler.spent.saturating_add(ticks), ledgers_of(&self.leaders));
        while !self.scheduler.is_idle() && self.scheduler.spent < end && !self.must_end(allowance) {
            self.scheduler.horizon = allowance.limit - self.spent();
            let most = self.scheduler.horizon.min(end - self.scheduler.spent);
            let accounts = &mut accounts_of(&mut self.books.ledgers, &self.leaders);
            self.scheduler.round(accounts, most);
            if accounts.iter().any(|account| account.news.is_some()) {
                self.books.exchange(&places, self.budget.fork(&[self.spent()]).seed);
            }
        }
    }

    /// Gives each of the crowd so many ticks for each user, and keeps those that could use more.
    /// Relaxations go first, since they often settle the equilibria too.
    fn pass(&mut self, per_user: u64, budget: &Budget) {
        let (first, second): (Vec<&Job>, Vec<&Job>) = self.crowd.drain(..).partition(|job| job.goal.is_optimum());
        self.crowd_can_close = false;
        for jobs in [first, second].into_iter().filter(|jobs| !jobs.is_empty()) {
            let work = |(job, account): (&&Job, &mut Account)| {
                let budget = budget.fork(&[job.address.0 as u64, job.address.1 as u64]);
                let mut scheduler = Scheduler::new(self.options, budget.clone(), false);
                scheduler.add(0, &job.game, job.entries.clone());
                let (accounts, ticks) = (&mut [account], per_user.saturating_mul(job.game.users() as u64));
                while !scheduler.is_idle() && !budget.expired() && scheduler.spent < ticks {
                    scheduler.horizon = ticks - scheduler.spent;
                    scheduler.round(accounts, scheduler.horizon);
                }
                (scheduler.spent, !scheduler.is_idle(), scheduler.can_close())
            };
            let accounts = accounts_of(&mut self.books.ledgers, &jobs);
            let outcomes: Vec<_> = jobs.par_iter().zip(accounts).with_max_len(1).map(work).collect();
            for (&job, (spent, could_use_more, can_close)) in jobs.iter().zip(outcomes) {
                self.crowd_spent += spent;
                self.crowd_can_close |= can_close;
                self.crowd.extend(could_use_more.then_some(job));
            }
            self.books.exchange(&ledgers_of(&jobs), budget.seed);
        }
    }
}
