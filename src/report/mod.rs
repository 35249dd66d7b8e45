//! Figures and pages: the map of a game, and the reproduction of the paper.

mod chart;
mod figures;
mod map;
mod mark;
mod page;
mod palette;
mod placement;
mod reproduce;

pub use map::plot;
pub use reproduce::{Reproduction, Scope, reproduce};
