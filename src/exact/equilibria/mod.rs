//! Exact searches over equilibria.

mod covering;
mod domains;
mod enumerate;
mod worst;

pub use enumerate::{Census, enumerate};
pub(crate) use worst::bound_worst;

use crate::game::limits::Limit;

/// The most users that the bitsets hold.
pub(crate) const USERS: Limit = Limit { what: "users for an exact search over equilibria", most: 1024 };
