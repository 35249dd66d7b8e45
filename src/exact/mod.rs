//! Methods that prove: closed forms, enumeration, branch and price, and the compact model.

mod bits;
mod branch_price;
mod certify;
mod compact;
mod counting;
mod decomposition;
mod elimination;
mod equilibria;
mod packing;
mod regions;
mod theorems;

pub(crate) use branch_price::Tree;
pub(crate) use certify::{Formula, Log, Part, Prover, Stop, write_conclusion, write_opening};
pub use compact::highs_version;
pub(crate) use compact::{Model, Relation, Variable, solve_compact};
pub(crate) use counting::{clique_ceiling, equilibrium_floor};
pub(crate) use decomposition::solve_by_decomposition;
pub use equilibria::{Census, enumerate};
pub(crate) use equilibria::{USERS as EXACT_SEARCH_USERS, bound_worst};
pub(crate) use regions::bound_by_regions;
pub(crate) use theorems::{
    DISC_INDEPENDENCE, algorithm_1, anarchy_ratio, closed_form, spatial_anarchy_ratio, spread_evenly, stability_ratio,
};
pub use theorems::{Theorems, theorems};
