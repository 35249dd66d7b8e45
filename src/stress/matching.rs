//! A reduction against the reference solver.

use super::claim::{Checked, claim};
use crate::Result;
use crate::control::Budget;
use crate::dynamics::{Simulation, simulate};
use crate::game::{Objective, check};
use crate::random::stream;
use crate::reduction::{Family, Instance, Reduction, draw_instance, exact_cover, most_triples, threshold};
use crate::solve::{Method, Request, solve};
use rand::RngExt;
use serde::Serialize;
use std::collections::BTreeMap;

/// Runs of Algorithm 2 on each instance.
const RUNS: usize = 20;
/// The work limit of a heuristic on each instance.
const HEURISTIC_ITERATIONS: u64 = 5;

/// How the methods fared on the instances of one size.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizeRow {
    /// The elements in each set.
    pub size: usize,
    /// The instances.
    pub cases: usize,
    /// Those with a perfect matching.
    pub yes: usize,
    /// Those with a planted one.
    pub planted: usize,
    /// By heuristic, the planted instances on which it found a perfect matching. Algorithm 2 has
    /// 20 runs, the others 5 iterations.
    pub found: BTreeMap<&'static str, usize>,
    /// By exact method, the mean seconds to prove a "no".
    pub proof_seconds: BTreeMap<&'static str, f64>,
}

impl SizeRow {
    pub(super) fn absorb(&mut self, case: Self, planted: bool) {
        let (proofs, new_proofs) = ((self.cases - self.yes) as f64, (case.cases - case.yes) as f64);
        for (method, seconds) in case.proof_seconds {
            let mean = self.proof_seconds.entry(method).or_default();
            *mean += (seconds - *mean) * new_proofs / (proofs + new_proofs);
        }
        case.found
            .into_iter()
            .for_each(|(method, found)| *self.found.entry(method).or_default() += found * usize::from(planted));
        self.size = case.size;
        self.cases += case.cases;
        self.yes += case.yes;
        self.planted += usize::from(planted);
    }
}

/// Case `index` of a campaign: sizes and families take turns. There is only one instance of size 1, so it comes once.
pub(super) fn draw_case(index: usize, most: usize, seed: u64) -> Result<(Instance, Family)> {
    let (size, family) = match index.checked_sub(1).filter(|_| most > 1) {
        None => (1, Family::Planted),
        Some(turn) => (2 + turn % (most - 1), Family::ALL[turn / (most - 1) % Family::ALL.len()]),
    };
    let triples = stream(seed, &[0]).random_range(size..=(threshold(size) + size / 2).min(most_triples(family, size)));
    Ok((draw_instance(family, size, Some(triples), seed)?, family))
}

/// `thorough` adds the best equilibrium and Algorithm 2 to the methods.
pub(super) fn check_reduction(
    reduction: &dyn Reduction,
    instance: &Instance,
    methods: &[Method],
    thorough: bool,
    budget: &Budget,
) -> Checked<SizeRow> {
    let (game, target, reference) = (reduction.game(instance)?, reduction.target(instance), exact_cover(instance));
    let mut row =
        SizeRow { size: instance.size(), cases: 1, yes: usize::from(reference.is_some()), ..SizeRow::default() };
    if let Some(matching) = &reference {
        let welfare = check(&game, &reduction.profile(instance, matching))
            .map(|verdict| verdict.welfare)
            .map_err(|error| error.to_string());
        claim!(
            welfare.as_ref().is_ok_and(|&welfare| welfare >= target),
            "a matching reaches the target",
            "its profile gives {welfare:?} for the target {target}"
        );
    }
    let mut requests: Vec<_> = methods
        .iter()
        .filter(|method| method.serves(Objective::Optimum) && **method != Method::ClosedForm)
        .map(|&method| (method.name(), Objective::Optimum, method))
        .collect();
    requests.extend(thorough.then_some(("best-nash", Objective::BestNash, Method::Auto)));
    for (name, objective, method) in requests {
        // Counting users against seats takes clause learning exponential time.
        let must_prove = method.is_exact() && method != Method::ClauseLearning;
        let control =
            if must_prove { budget.to_control() } else { budget.to_control().with_iterations(HEURISTIC_ITERATIONS) };
        let answer = solve(&game, &Request { target: Some(target), ..Request::new(objective, method) }, &control)?;
        let reached = answer.value >= target;
        claim!(
            !reached || reference.is_some(),
            "only a matching reaches the target",
            "{name} reaches {} for the target {target}",
            answer.value
        );
        claim!(
            !reached || instance.is_perfect(&reduction.matching(instance, &answer.profile)),
            "a profile gives back a matching",
            "{name} found {:?}",
            answer.profile
        );
        if !must_prove {
            let (name_of_claim, bound) = (format!("{name} allows the matching"), answer.bound);
            claim!(
                reference.is_none() || bound >= target,
                name_of_claim,
                "its bound is {bound} for the target {target}"
            );
            row.found.insert(name, usize::from(reached));
        } else if reference.is_some() {
            claim!(
                reached,
                format!("{name} finds the matching"),
                "it ends at {} for the target {target}",
                answer.value
            );
        } else {
            claim!(
                answer.bound < target,
                format!("{name} proves no"),
                "its bound is {} for the target {target}",
                answer.bound
            );
            row.proof_seconds.insert(name, answer.seconds);
        }
    }
    if thorough {
        let runs = simulate(&game, &Simulation { runs: RUNS, ..Simulation::default() }, &budget.to_control())?;
        row.found.insert("algorithm-2", usize::from(runs.iter().any(|run| run.value >= target)));
    }
    Ok(row)
}

/// The instances one step simpler: a triple fewer, or an element fewer in each set.
pub(super) fn simpler_instances(instance: &Instance) -> Vec<Instance> {
    let count = instance.triples().len();
    let keeping = |keep: &dyn Fn(usize) -> bool| {
        Instance::from_names(
            &(0..count).filter(|&triple| keep(triple)).map(|triple| instance.names(triple)).collect::<Vec<_>>(),
        )
    };
    let apart = |triple: usize, other: usize| {
        (0..3).all(|set| instance.triples()[triple][set] != instance.triples()[other][set])
    };
    let smaller = (0..count).map(|dropped| keeping(&|triple| apart(triple, dropped)));
    let sparser = (0..count).map(|dropped| keeping(&|triple| triple != dropped));
    let single = (0..count).filter(|_| count > 1).map(|kept| keeping(&|triple| triple == kept));
    single.chain(smaller).chain(sparser).flatten().filter(|simpler| simpler.obstacle().is_none()).collect()
}
