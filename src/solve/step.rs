//! The techniques that a plan strings together. Each tightens a bracket within a budget.

use super::Method;
use crate::control::{Budget, Interrupt};
use crate::exact::{Tree, bound_by_regions, bound_worst, solve_by_decomposition, solve_compact};
use crate::game::{Game, Objective};
use crate::search::{Bracket, local_search, search_equilibria};
use crate::{Result, workers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Technique {
    Search,
    BranchPrice,
    Regions,
    Decomposition,
    BranchBound,
    Compact,
}

impl Technique {
    pub fn name(self) -> &'static str {
        match self {
            Self::Search => Method::LocalSearch.name(),
            Self::BranchPrice => Method::BranchPrice.name(),
            Self::Regions => "regions",
            Self::Decomposition => "decomposition",
            Self::BranchBound => Method::BranchBound.name(),
            Self::Compact => Method::Milp.name(),
        }
    }

    /// This technique with a `share` of the time that is left when its turn comes.
    pub fn sharing(self, share: f64) -> Step {
        Step { technique: self, share, iterations: None }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub technique: Technique,
    share: f64,
    iterations: Option<u64>,
}

impl Step {
    /// Ends the step early, so that a generous time limit does not delay a quick proof.
    pub fn at_most(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }
}

/// Runs `steps` until the bracket closes or its bound falls to `floor`, and returns the techniques
/// that improved it.
pub(super) fn run(
    game: &Game,
    steps: &[Step],
    bracket: &mut Bracket,
    floor: i64,
    budget: &Budget,
) -> Result<Vec<Technique>> {
    let mut tree = None;
    let mut useful = Vec::new();
    for (place, step) in steps.iter().enumerate() {
        if bracket.is_settled(floor) || budget.expired() {
            break;
        }
        let later = &steps[place + 1..];
        let can_race = budget.time_to_plan().is_some() && rayon::current_num_threads() > 1;
        if step.technique == Technique::Compact && !later.is_empty() && can_race {
            useful.extend(race(game, later, bracket, floor, budget)?);
            break;
        }
        let budget = budget.share(step.share).fork(&[place as u64]);
        let budget = step.iterations.map_or_else(|| budget.clone(), |iterations| budget.at_most(iterations));
        let before = (bracket.gain(), bracket.bound());
        match step.technique {
            Technique::Search if bracket.objective() == Objective::Optimum => local_search(game, bracket, &budget),
            Technique::Search => search_equilibria(game, bracket, &budget),
            Technique::BranchPrice => {
                tree.get_or_insert_with(|| Tree::new(game).with_floor(floor)).run(bracket, &budget)
            }
            Technique::Regions => bound_by_regions(game, bracket, &budget),
            Technique::Decomposition => solve_by_decomposition(game, bracket, &budget),
            Technique::BranchBound => bound_worst(game, bracket, &budget),
            Technique::Compact => solve_compact(game, bracket, floor, &budget)?,
        }
        if before != (bracket.gain(), bracket.bound()) {
            useful.push(step.technique);
        }
    }
    Ok(useful)
}

/// HiGHS uses one thread and cannot pause, so it gets all the time left, and `steps` run beside it
/// on the other threads. The first proof ends both.
fn race(game: &Game, steps: &[Step], bracket: &mut Bracket, floor: i64, budget: &Budget) -> Result<Vec<Technique>> {
    let finished = Interrupt::default();
    let budget = &budget.racing(&finished).fork(&[steps.len() as u64]);
    let contend = |steps: &[Step], bracket: &mut Bracket| {
        let useful = run(game, steps, bracket, floor, budget);
        if useful.is_err() || bracket.is_settled(floor) {
            finished.raise();
        }
        useful
    };
    let mut rival = bracket.clone();
    rival.stop_reporting();
    let pool = workers::pool(rayon::current_num_threads() - 1)?;
    let mut own = Ok(Vec::new());
    let compact = pool.in_place_scope(|scope| {
        scope.spawn(|_| own = contend(steps, bracket));
        contend(&[Technique::Compact.sharing(1.0)], &mut rival)
    });
    bracket.offer(game, rival.profile());
    bracket.tighten(rival.bound());
    Ok([own?, compact?].concat())
}
