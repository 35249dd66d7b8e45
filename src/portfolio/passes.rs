//! The sharing of effort among the open subproblems of all components.
//!
//! The largest few in each role are *resident*, which means that their techniques stay in memory between slices. They
//! share one scheduler. The others are solved in parallel *passes*, each of which starts their techniques anew and
//! gives them more work than the last. This bounds the memory and the threads that techniques hold.

use super::component::Component;
use super::components::Portfolio;
use super::policy;
use super::scheduler::Scheduler;
use super::selection::Entry;
use super::subproblem::{Role, Subproblem};
use crate::Result;
use crate::control::Budget;
use crate::game::{Game, Objective};
use crate::techniques::options::Options;
use rayon::prelude::*;
use std::sync::Arc;

/// The index of a subproblem's component, and its own index among that component's leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LeafIndex {
    component: usize,
    leaf: usize,
}

/// An open subproblem, and the techniques that are chosen for it.
struct Job {
    index: LeafIndex,
    role: Role,
    game: Arc<Game>,
    entries: Vec<Entry>,
}

/// The subproblems of `jobs`, in their order.
fn subproblems_of<'c>(components: &'c mut [Component], jobs: &[&Job]) -> Vec<&'c mut Subproblem> {
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_unstable_by_key(|&place| jobs[place].index);
    let mut found: Vec<Option<&mut Subproblem>> = jobs.iter().map(|_| None).collect();
    let (mut rest, mut passed) = (components.iter_mut(), 0);
    for group in order.chunk_by(|&a, &b| jobs[a].index.component == jobs[b].index.component) {
        let component = jobs[group[0]].index.component;
        let mut leaves = rest.nth(component - passed).into_iter().flat_map(Component::leaves).enumerate();
        passed = component + 1;
        for &place in group {
            found[place] = leaves.find(|&(leaf, _)| leaf == jobs[place].index.leaf).map(|(_, subproblem)| subproblem);
        }
    }
    found.into_iter().flatten().collect()
}

/// The places of the components that `jobs` belong to, in rising order.
fn components_of(jobs: &[&Job]) -> Vec<usize> {
    let mut places: Vec<usize> = jobs.iter().map(|job| job.index.component).collect();
    places.sort_unstable();
    places.dedup();
    places
}

fn users_of<'j>(jobs: impl Iterator<Item = &'j &'j Job>) -> u64 {
    jobs.map(|job| job.game.users() as u64).sum()
}

/// The ticks that all techniques together may take.
struct TickLimits {
    total: u64,
    /// Without limits, the work ends here once no technique is left that could close a bracket.
    without_prover: u64,
}

struct Passes<'a, 'b> {
    portfolio: &'a mut Portfolio<'b>,
    options: &'a Options,
    budget: Budget,
    limits: TickLimits,
    scheduler: Scheduler<'a>,
    /// The resident jobs, indexed by their slots in the scheduler.
    residents: Vec<&'a Job>,
    /// The jobs that run in passes, the smallest first.
    others: Vec<&'a Job>,
    spent_on_others: u64,
    others_have_prover: bool,
}

/// How a job stands after a pass.
struct PassResult {
    spent: u64,
    could_use_more: bool,
    has_prover: bool,
}

impl Portfolio<'_> {
    /// Works on all objectives until they are closed, or `budget` ends.
    pub fn run(&mut self, options: &Options, budget: &Budget) -> Result<()> {
        self.prepare(budget)?;
        let per_iteration = self.progress.len() as u64 * policy::ticks_per_iteration(self.whole);
        // Cross-entropy counts its own iterations, which are generations. For the others, iterations become ticks.
        let (limits, own_budget) = if self.selection.counts_generations() {
            (TickLimits { total: u64::MAX, without_prover: u64::MAX }, budget.or_iterations(policy::USUAL_ITERATIONS))
        } else {
            let total = budget.iterations.map_or(u64::MAX, |iterations| iterations.saturating_mul(per_iteration));
            let usual = if budget.is_unlimited() { policy::USUAL_ITERATIONS * per_iteration } else { u64::MAX };
            (TickLimits { total, without_prover: usual }, budget.without_iterations())
        };
        let jobs = self.jobs(budget);
        Passes {
            portfolio: self,
            options,
            scheduler: Scheduler::new(options, own_budget.clone(), budget.time_to_plan().is_some()),
            budget: own_budget,
            limits,
            residents: Vec::new(),
            others: jobs.iter().collect(),
            spent_on_others: 0,
            others_have_prover: false,
        }
        .run()
    }

    /// One job for each open leaf, the smallest first.
    fn jobs(&mut self, budget: &Budget) -> Vec<Job> {
        let selection = self.selection;
        let of_component = |(place, component): (usize, &mut Component)| {
            let component_game = Arc::clone(&component.subgame.game);
            let open = component.leaves().enumerate().filter(|(_, leaf)| leaf.is_open() && !budget.expired());
            let job = |(leaf, Subproblem { role, game, .. }): (usize, &mut Subproblem)| Job {
                index: LeafIndex { component: place, leaf },
                role: *role,
                game: Arc::clone(game),
                entries: selection.entries(game, *role, &component_game),
            };
            open.map(job).collect::<Vec<_>>()
        };
        let mut jobs: Vec<Job> = self.components.par_iter_mut().enumerate().flat_map_iter(of_component).collect();
        jobs.sort_by_key(|job| job.game.users());
        jobs
    }
}

impl Passes<'_, '_> {
    fn spent(&self) -> u64 {
        self.spent_on_others + self.scheduler.spent
    }

    fn run(&mut self) -> Result<()> {
        let mut per_user = policy::FIRST_PASS;
        loop {
            self.admit_residents();
            if (self.others.is_empty() && self.scheduler.is_idle()) || self.must_end() {
                return Ok(());
            }
            let at_work = self.residents.iter().enumerate().filter(|(slot, _)| self.scheduler.works_on(*slot));
            let resident_users = users_of(at_work.map(|(_, job)| job));
            let all_users = (resident_users + users_of(self.others.iter())).max(1);
            let ticks = per_user.min((self.limits.total - self.spent()).div_ceil(all_users));
            self.pass_over_others(ticks, &self.budget.fork(&[per_user]))?;
            self.work_on_residents(if self.others.is_empty() {
                u64::MAX
            } else {
                ticks.saturating_mul(resident_users)
            })?;
            per_user = per_user.saturating_mul(policy::PASS_GROWTH);
        }
    }

    fn must_end(&self) -> bool {
        let has_prover = self.others_have_prover || self.scheduler.has_prover();
        let is_futile = !has_prover && self.spent() > self.limits.without_prover;
        self.budget.expired() || self.spent() >= self.limits.total || is_futile
    }

    /// Fills the free places among the residents with the largest of the others.
    fn admit_residents(&mut self) {
        for role in Role::ALL {
            let is_at_work = |(slot, job): &(usize, &&Job)| job.role == role && self.scheduler.works_on(*slot);
            for _ in self.residents.iter().enumerate().filter(is_at_work).count()..policy::RESIDENTS_PER_ROLE {
                let Some(place) = self.others.iter().rposition(|job| job.role == role) else { break };
                let job = self.others.remove(place);
                self.scheduler.add(self.residents.len(), &job.game, job.entries.clone());
                self.residents.push(job);
            }
        }
    }

    /// Gives the residents so many `ticks` together.
    fn work_on_residents(&mut self, ticks: u64) -> Result<()> {
        let (end, places) = (self.scheduler.spent.saturating_add(ticks), components_of(&self.residents));
        while !self.scheduler.is_idle() && self.scheduler.spent < end && !self.must_end() {
            self.scheduler.horizon = self.limits.total - self.spent();
            let most = self.scheduler.horizon.min(end - self.scheduler.spent);
            let subproblems = &mut subproblems_of(&mut self.portfolio.components, &self.residents);
            self.scheduler.round(subproblems, most)?;
            if subproblems.iter().any(|subproblem| subproblem.moved_by.is_some()) {
                self.portfolio.exchange(&places, self.budget.fork(&[self.spent()]).seed)?;
            }
        }
        Ok(())
    }

    /// Gives each of the others so many ticks for each user, and keeps those that could use more.
    /// Relaxations go first, since they often settle the equilibria too.
    fn pass_over_others(&mut self, per_user: u64, budget: &Budget) -> Result<()> {
        let (relaxations, equilibria): (Vec<&Job>, Vec<&Job>) =
            self.others.drain(..).partition(|job| job.role.objective() == Objective::Optimum);
        self.others_have_prover = false;
        for jobs in [relaxations, equilibria].into_iter().filter(|jobs| !jobs.is_empty()) {
            let run_pass = |(job, subproblem): (&&Job, &mut Subproblem)| {
                let budget = budget.fork(&[job.index.component as u64, job.index.leaf as u64]);
                job.run_pass(subproblem, per_user.saturating_mul(job.game.users() as u64), self.options, &budget)
            };
            let subproblems = subproblems_of(&mut self.portfolio.components, &jobs);
            let results: Vec<PassResult> =
                jobs.par_iter().zip(subproblems).with_max_len(1).map(run_pass).collect::<Result<_>>()?;
            for (&job, result) in jobs.iter().zip(results) {
                self.spent_on_others += result.spent;
                self.others_have_prover |= result.has_prover;
                self.others.extend(result.could_use_more.then_some(job));
            }
            self.portfolio.exchange(&components_of(&jobs), budget.seed)?;
        }
        Ok(())
    }
}

impl Job {
    /// Starts its techniques anew, and gives them so many `ticks` together.
    fn run_pass(
        &self,
        subproblem: &mut Subproblem,
        ticks: u64,
        options: &Options,
        budget: &Budget,
    ) -> Result<PassResult> {
        let mut scheduler = Scheduler::new(options, budget.clone(), false);
        scheduler.add(0, &self.game, self.entries.clone());
        while !scheduler.is_idle() && !budget.expired() && scheduler.spent < ticks {
            scheduler.horizon = ticks - scheduler.spent;
            scheduler.round(&mut [&mut *subproblem], scheduler.horizon)?;
        }
        Ok(PassResult {
            spent: scheduler.spent,
            could_use_more: !scheduler.is_idle(),
            has_prover: scheduler.has_prover(),
        })
    }
}
