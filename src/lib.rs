//! Exact and heuristic optimization for quality-of-service spectrum-sharing games.
//!
//! Users on an interference graph each pick a channel or stay dormant, and are satisfied when the
//! congestion around them is within their threshold. This crate proves the social optimum, finds
//! the best and the worst pure Nash equilibrium, and simulates selfish users.
//!
//! ```
//! use qosgame::game::{Game, Graph};
//! use qosgame::{Control, gap::gap};
//!
//! // Six users who all hear each other, with the same threshold on both channels.
//! let thresholds = [2, 2, 4, 4, 4, 4].map(|threshold| [threshold; 2]);
//! let game = Game::from_rows(&thresholds, Graph::complete(6))?;
//! let gap = gap(&game, 20, &Control::default())?;
//! assert!(gap.optimum.is_optimal());
//! assert_eq!((gap.optimum.value, gap.worst_nash.value), (6, 4));
//! # Ok::<(), qosgame::Error>(())
//! ```
//!
//! Every answer is recounted by [`game::check`] before it is returned. A [`Control`] carries the
//! seed and the limits; threads come from the current `rayon` pool.

// These basics may be used everywhere.
mod bits;
mod control;
mod error;
mod frontier;
mod meter;
mod named;
mod random;
mod workers;

// Each layer uses only those before it.
pub mod game;

pub mod dynamics;
pub mod generate;

mod bounds;
mod bracket;
mod pricing;

mod techniques;

mod presolve;

mod portfolio;

pub mod exact;

pub mod solve;

pub mod gap;
pub mod replan;

pub mod experiment;
pub mod extremal;
pub mod reduction;
pub mod stress;

pub mod formats;

pub mod proof;

pub mod report;

pub use control::{Control, Interrupt, Progress};
pub use error::{Error, Result};
/// The matrix type of [`game::Game::new`] and [`game::Radio::new`].
pub use ndarray;
