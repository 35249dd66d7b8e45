//! Figures and pages: the map of a game, the losses of a study, and the reproduction of the paper.

mod certificates;
mod chart;
mod comparison;
mod figures;
mod map;
mod mark;
mod page;
mod palette;
mod placement;
mod reproduce;
mod study;
mod summary;

pub use comparison::plot_losses;
pub use map::{plot, plot_served};
pub use reproduce::{Scope, reproduce};
pub use summary::Reproduction;
