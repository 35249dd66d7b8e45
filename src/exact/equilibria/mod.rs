//! Exact searches over equilibria.

mod certified;
mod covering;
mod domains;
mod enumerate;
mod worst;

pub(super) use certified::certify_worst;
pub use enumerate::{Census, enumerate};
pub(crate) use worst::BRANCH_BOUND;

use super::bits::MOST_USERS;
use crate::game::limits::Limit;

pub(crate) const USERS: Limit = Limit { what: "users for an exact search over equilibria", most: MOST_USERS as u64 };
