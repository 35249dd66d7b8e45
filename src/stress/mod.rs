//! Seeded campaigns that try to break a reduction, the theorems or the solvers, and shrink what
//! they find.

mod agreement;
mod alone;
mod audit;
mod claim;
mod composites;
mod games;
mod matching;
mod replanning;
pub(crate) mod shapes;
mod solvers;
mod theorems;

pub use matching::SizeRow;

use crate::control::{Budget, Control};
use crate::error::require;
use crate::game::Game;
use crate::game::limits::{Limit, RUNS};
use crate::reduction::{Family, Instance, Reduction, Theorem2};
use crate::solve::Method;
use crate::{Error, Result, workers};
use claim::{Breach, Checked};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The failures of each claim that are shrunk; the smallest result is kept.
const SHRUNK: usize = 8;
/// One in so many cases for the solvers is too large for brute force.
const LARGE_EVERY: usize = 20;

crate::named::named_enum! {
    /// What a campaign tests.
    Campaign, "campaign" {
        /// The reduction of Theorem 2, against an exact-cover solver
        Reduction = "reduction",
        /// Theorems 1 and 3 to 7, against brute force
        Theorems = "theorems",
        /// All solvers, against each other and brute force
        Solvers = "solvers",
        /// Theorem 3's bound on spatial games, where it is false
        SpatialAnarchy = "spatial-anarchy",
        /// The bound of every subproblem inside a solve, against an independent solve of it
        Audit = "audit",
    }
}

/// The extent of a campaign.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[non_exhaustive]
pub struct Trial {
    /// Random cases in each campaign
    #[arg(long, default_value_t = Trial::default().cases)]
    pub cases: usize,
    /// Most elements in a set of a matching instance, or most users in a game; the audit draws its own sizes
    #[arg(long, default_value_t = Trial::default().max_size)]
    pub max_size: usize,
    /// Test only these methods [default: all, the best equilibrium and Algorithm 2]
    #[arg(long = "method", value_delimiter = ',')]
    pub methods: Vec<Method>,
}

impl Default for Trial {
    fn default() -> Self {
        Self { cases: 200, max_size: 6, methods: Vec::new() }
    }
}

/// What a claim was tested on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Case {
    /// A game.
    Game(Box<Game>),
    /// A matching instance.
    Matching(Instance),
}

impl Case {
    fn simpler(&self) -> Vec<Self> {
        match self {
            Self::Game(game) => games::simpler_games(game).into_iter().map(|game| Self::Game(game.into())).collect(),
            Self::Matching(instance) => matching::simpler_instances(instance).into_iter().map(Self::Matching).collect(),
        }
    }

    fn weight(&self) -> [u64; 5] {
        match self {
            Self::Game(game) => games::weight(game),
            Self::Matching(instance) => [instance.size() as u64, instance.triples().len() as u64, 0, 0, 0],
        }
    }
}

/// A case on which a claim fails. No single step makes it simpler and still failing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The campaign that found it.
    pub campaign: Campaign,
    /// The claim.
    pub claim: String,
    /// How it fails.
    pub detail: String,
    /// The seed of the solvers and dynamics.
    pub seed: u64,
    /// The case.
    pub case: Case,
}

/// The result of a campaign.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The cases tested; fewer than asked for at a time limit.
    pub cases: usize,
    /// The cases on which a claim failed.
    pub failures: usize,
    /// The smallest counterexample to each claim that failed.
    pub counterexamples: Vec<Counterexample>,
    /// For a reduction, how the methods fared at each size.
    pub by_size: Vec<SizeRow>,
}

/// Runs one campaign. A work limit caps the cases.
pub fn stress(campaign: Campaign, trial: &Trial, control: &Control) -> Result<Findings> {
    Tester { campaign, reduction: &Theorem2, trial }.run(control)
}

/// Runs [`Campaign::Reduction`] on a reduction of your own.
pub fn stress_reduction(reduction: &dyn Reduction, trial: &Trial, control: &Control) -> Result<Findings> {
    Tester { campaign: Campaign::Reduction, reduction, trial }.run(control)
}

/// Tests the case of a counterexample again, with `reduction` if it is a matching instance.
pub fn replay(saved: &Counterexample, reduction: &dyn Reduction, control: &Control) -> Result<Findings> {
    let tester = Tester { campaign: saved.campaign, reduction, trial: &Trial::default() };
    match &saved.case {
        Case::Game(game) if saved.campaign != Campaign::Reduction => {
            let affordable = Limit { what: "profiles for brute force", most: 100 * games::MOST_PROFILES };
            affordable.admit(if matches!(saved.campaign, Campaign::Solvers | Campaign::Audit) {
                0
            } else {
                games::profiles(game.users(), game.channels())
            })?;
        }
        Case::Matching(instance) if saved.campaign == Campaign::Reduction && instance.obstacle().is_none() => {}
        _ => return Err(Error::invalid("campaign", format_args!("{} cannot test this case", saved.campaign))),
    }
    let budget = control.clone().with_seed(saved.seed).start();
    let Some(outcome) = tester.test(&saved.case, &budget) else { return Ok(Findings::default()) };
    let counterexamples: Vec<_> = outcome
        .err()
        .map(|Breach { claim, detail }| Counterexample { claim, detail, ..saved.clone() })
        .into_iter()
        .collect();
    Ok(Findings { cases: 1, failures: counterexamples.len(), counterexamples, by_size: Vec::new() })
}

struct Tester<'a> {
    campaign: Campaign,
    reduction: &'a dyn Reduction,
    trial: &'a Trial,
}

impl Tester<'_> {
    fn run(&self, control: &Control) -> Result<Findings> {
        let Trial { cases, max_size, .. } = *self.trial;
        let most =
            if matches!(self.campaign, Campaign::Reduction | Campaign::Solvers | Campaign::Audit) { 200 } else { 14 };
        require(cases > 0, "cases", "at least 1", cases)?;
        RUNS.admit(cases)?;
        require(
            (1..=most).contains(&max_size),
            "max-size",
            &format!("between 1 and {most} for {}", self.campaign),
            max_size,
        )?;
        let budget = control.start();
        let cases = budget.iterations.map_or(cases, |limit| limit.min(cases as u64) as usize);
        let gathered =
            Mutex::new((Findings::default(), BTreeMap::<usize, SizeRow>::new(), BTreeMap::<String, Vec<_>>::new()));
        workers::for_each(cases, control, &budget, |index| {
            let budget = budget.fork(&[index as u64]);
            let (case, planted) = self.draw(index, budget.seed)?;
            let Some(outcome) = self.test(&case, &budget) else { return Ok(()) };
            let (findings, rows, breaches) = &mut *gathered.lock().unwrap_or_else(PoisonError::into_inner);
            findings.cases += 1;
            match outcome {
                Ok(row) => row.into_iter().for_each(|row| rows.entry(row.size).or_default().absorb(row, planted)),
                Err(Breach { claim, detail }) => {
                    findings.failures += 1;
                    let smallest = breaches.entry(claim.clone()).or_default();
                    smallest.push(Counterexample { campaign: self.campaign, claim, detail, seed: budget.seed, case });
                    smallest.sort_by_key(|found| (found.case.weight(), found.seed));
                    smallest.truncate(SHRUNK);
                }
            }
            Ok(())
        })?;
        let (findings, rows, breaches) = gathered.into_inner().unwrap_or_else(PoisonError::into_inner);
        let smallest = |found: Vec<Counterexample>| {
            // A far larger case takes long to shrink, and seldom ends smaller.
            let most = 2 * found.first()?.case.weight()[0];
            let small = found.into_iter().filter(|found| found.case.weight()[0] <= most);
            small.map(|found| self.shrink(found, &budget)).min_by_key(|found| found.case.weight())
        };
        Ok(Findings {
            counterexamples: breaches.into_values().filter_map(smallest).collect(),
            by_size: rows.into_values().collect(),
            ..findings
        })
    }

    /// A case, and whether it has a planted matching.
    fn draw(&self, index: usize, seed: u64) -> Result<(Case, bool)> {
        let Trial { max_size, .. } = *self.trial;
        let game = match self.campaign {
            Campaign::Reduction => {
                let (instance, family) = matching::draw_case(index, max_size, seed)?;
                return Ok((Case::Matching(instance), family == Family::Planted));
            }
            Campaign::Solvers => games::draw_for_solvers(max_size, (index + 1).is_multiple_of(LARGE_EVERY), seed),
            Campaign::Audit => audit::draw_game(seed),
            Campaign::Theorems => games::draw_game(max_size, false, seed),
            Campaign::SpatialAnarchy => games::draw_game(max_size, true, seed),
        };
        Ok((Case::Game(game?.into()), false))
    }

    /// `None` if time ran out, since a solver that was cut short proves nothing.
    fn test(&self, case: &Case, budget: &Budget) -> Option<Checked<Option<SizeRow>>> {
        // Solvers stop a little before their deadline.
        let in_time = budget.share(0.9);
        let thorough = self.trial.methods.is_empty();
        let methods = if thorough { Method::ALL } else { &self.trial.methods };
        let check = || match (case, self.campaign) {
            (Case::Matching(instance), _) => {
                matching::check_reduction(self.reduction, instance, methods, thorough, budget).map(Some)
            }
            (Case::Game(game), Campaign::Solvers) => solvers::check_solvers(game, methods, budget).map(|()| None),
            (Case::Game(game), Campaign::Audit) => audit::audit(game, methods, budget).map(|()| None),
            (Case::Game(game), Campaign::SpatialAnarchy) => theorems::check_spatial_anarchy(game).map(|()| None),
            (Case::Game(game), _) => theorems::check_theorems(game, budget).map(|()| None),
        };
        let outcome = workers::contain(|| Ok(check())).unwrap_or_else(|error| Err(error.into()));
        (!in_time.expired()).then_some(outcome)
    }

    fn shrink(&self, mut found: Counterexample, budget: &Budget) -> Counterexample {
        let mut budget = budget.clone();
        budget.seed = found.seed;
        loop {
            let still_failing = |case: Case| {
                Some((self.test(&case, &budget)?.err().filter(|breach| breach.claim == found.claim)?, case))
            };
            let Some((breach, case)) =
                found.case.simpler().into_iter().take_while(|_| !budget.expired()).find_map(still_failing)
            else {
                return found;
            };
            (found.detail, found.case) = (breach.detail, case);
        }
    }
}
