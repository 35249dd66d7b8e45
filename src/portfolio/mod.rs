//! The portfolio: a solve as a tree of subproblems, and the sharing of effort among the techniques that work on its leaves.
//!
//! Read `components.rs` first, then `transformations`, `passes.rs` and `scheduler.rs`.

mod component;
mod components;
mod initial;
pub(crate) mod method;
mod passes;
pub(crate) mod policy;
mod progress;
pub(crate) mod replanning;
mod scheduler;
pub(crate) mod selection;
pub(crate) mod statistics;
mod subproblem;
mod transformations;

pub(crate) use components::Portfolio;
pub(crate) use subproblem::Subproblem;

#[cfg(test)]
mod tests;
