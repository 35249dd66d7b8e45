//! The techniques, which tighten a bracket in slices. `local_search` holds what the searches share.

pub(crate) mod annealing;
pub(crate) mod branch_bound;
pub(crate) mod branch_price;
pub(crate) mod channel_enumeration;
pub(crate) mod clause_learning;
pub(crate) mod cross_entropy;
mod deepening;
pub(crate) mod lagrangian;
pub(crate) mod loads;
pub(crate) mod local_search;
pub(crate) mod milp;
pub(crate) mod options;
pub(crate) mod penalty_search;
pub(crate) mod plan_annealing;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod semidefinite;
pub(crate) mod tabu_search;
pub(crate) mod technique;
pub(crate) mod weighting_search;
pub(crate) mod window_search;
