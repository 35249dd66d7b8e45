//! Methods that prove: closed forms, enumeration, branch and price, and the compact model.

mod bits;
mod branch_price;
mod certify;
mod clauses;
mod compact;
mod counting;
mod covering;
mod decomposition;
mod elimination;
mod equilibria;
mod packing;
mod regions;
#[cfg(test)]
mod samples;
mod stragglers;
mod theorems;

pub(crate) use branch_price::BRANCH_PRICE;
pub(crate) use certify::{Formula, Log, Part, Prover, Stop, write_conclusion, write_opening};
pub(crate) use clauses::{CLAUSE_LEARNING, FORMULA_SIZE, clauses_may_close, formula_size};
pub use compact::highs_version;
pub(crate) use compact::{COMPACT, Model, Relation, Variable};
pub(crate) use counting::{clique_ceiling, equilibrium_floor};
pub(crate) use covering::Covering;
pub(crate) use decomposition::DECOMPOSITION;
pub(crate) use equilibria::{BRANCH_BOUND, USERS as EXACT_SEARCH_USERS};
pub use equilibria::{Census, enumerate};
pub(crate) use packing::ONE_CHANNEL_SEARCH;
pub(crate) use regions::REGIONS;
pub(crate) use theorems::{
    DISC_INDEPENDENCE, algorithm_1, anarchy_ratio, closed_form, spatial_anarchy_ratio, spread_evenly, stability_ratio,
};
pub use theorems::{Theorems, theorems};
