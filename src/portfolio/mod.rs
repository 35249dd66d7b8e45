//! The portfolio: what a technique is, which ones a method uses, and how they share the effort.

mod account;
mod books;
mod ledger;
pub(crate) mod method;
mod opening;
mod optimum;
mod passes;
pub(crate) mod policy;
pub(crate) mod replanning;
mod scheduler;
pub(crate) mod statistics;

pub(crate) use books::Books;
