//! How far a bound from HiGHS can be trusted.
//!
//! HiGHS may hold each variable off by its feasibility tolerance, and each reduced cost off by its dual tolerance. It also
//! rounds its own bounds down to whole gains as it prunes, so an error near one step can cost a whole step.

use crate::game::Game;

/// `mip_feasibility_tolerance` and `dual_feasibility_tolerance`, at HiGHS's documented defaults.
pub(super) const FEASIBILITY: f64 = 1e-6;
pub(super) const DUAL_FEASIBILITY: f64 = 1e-7;
/// In steps of the gains. The rounding of a bound that is no more than this off stays clear of the next step.
const LARGEST_MARGIN: f64 = 0.25;
const SMALLEST_MARGIN: f64 = 1e-4;

/// By how many steps of the gains the tolerances could move the objective, if all seats erred the same way.
/// `None` if that is too much to tell one step from the next: then only HiGHS's profiles are of use.
pub(crate) fn margin(game: &Game) -> Option<f64> {
    let step = game.gain_step();
    let gains = || (0..game.users()).map(|user| (game.best_gain(user) / step) as f64);
    let (sum, largest) = (gains().sum::<f64>(), gains().fold(1.0, f64::max));
    let margin = game.channels() as f64 * (FEASIBILITY * sum + DUAL_FEASIBILITY * game.users() as f64 * largest);
    (margin <= LARGEST_MARGIN).then_some(margin.max(SMALLEST_MARGIN))
}
