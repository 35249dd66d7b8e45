//! How a child subproblem comes from its parent, and what crosses between the two.
//!
//! | What | Goes | Arrives by |
//! |---|---|---|
//! | A bound | Up only | `Subproblem::tighten`, which holds it against the incumbent |
//! | A cutoff | Down only | `Subproblem::cut_off` |
//! | A profile | Both ways | `Subproblem::offer`, which recounts it |
//!
//! Each file begins with why its crossings hold. The two other transformations do the same: the split into
//! components in `components.rs`, and the stages of a replanning in `replanning/stage.rs`.

mod covering_relaxation;
mod optimum_relaxation;
mod presolve;

pub(super) use covering_relaxation::CoveringRelaxation;
pub(super) use optimum_relaxation::OptimumRelaxation;
pub(super) use presolve::Presolved;
