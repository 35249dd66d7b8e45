//! Figures and pages: the map of a game, the figures of studies and runs, and the reproduction of the paper.

mod certificates;
mod chart;
mod comparison;
mod figures;
mod labels;
mod map;
mod mark;
mod page;
mod palette;
mod placement;
mod reproduce;
mod study;
mod summary;
mod trace;

pub use chart::Figure;
pub use comparison::{plot_losses, study_figures};
pub use map::{plot, plot_served};
pub use placement::{Placement, place};
pub use reproduce::{Scope, reproduce};
pub use summary::Reproduction;
pub use trace::trace_figures;
