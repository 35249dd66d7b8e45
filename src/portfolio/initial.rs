//! Where the techniques start from: a theorem's answer, or a first profile and the bound that counting gives.

use super::selection::{CLOSED_FORM, Selection};
use super::statistics::{GREEDY, Improved};
use super::subproblem::{Role, Subproblem};
use crate::Result;
use crate::bounds::{closed_form, equilibrium_floor};
use crate::bracket::Bound;
use crate::dynamics::{Choice, settle, settle_in_turn};
use crate::game::{Game, Objective, Strategy};
use crate::random::stream;
use crate::techniques::loads::first;
use crate::techniques::local_search::greedy;
use std::sync::Arc;
use std::time::Instant;

/// A new subproblem with its first incumbent and bound. A known `equilibrium` spares the search for one.
pub(super) fn initial_subproblem(
    role: Role,
    game: &Arc<Game>,
    equilibrium: Option<Vec<Strategy>>,
    selection: &Selection,
    seed: u64,
) -> Result<Subproblem> {
    let (objective, started) = (role.objective(), Instant::now());
    if let Some(rules) = game.rules() {
        return Subproblem::new(role, game, rules.current.clone());
    }
    if let Some(profile) = selection.allows(CLOSED_FORM).then(|| closed_form(game, objective)).flatten() {
        let mut subproblem = Subproblem::new(role, game, profile)?;
        subproblem.tighten(Bound::proved(subproblem.bracket().gain()), CLOSED_FORM)?;
        subproblem.record(CLOSED_FORM, started.elapsed().as_secs_f64(), Improved { profile: true, bound: true });
        return Ok(subproblem);
    }
    let (is_clique, random) = (game.graph().is_complete(), &mut stream(seed, &[]));
    let greedy = if is_clique { first::greedy } else { greedy };
    let profile = equilibrium.filter(|_| objective != Objective::Optimum).unwrap_or_else(|| match objective {
        Objective::Optimum => greedy(game),
        Objective::BestNash => settle_in_turn(game, &greedy(game), random),
        Objective::WorstNash => settle(game, None, Choice::Random, random),
    });
    let by_counting = match (objective, is_clique) {
        (Objective::WorstNash, true) => first::equilibrium_floor(game),
        (Objective::WorstNash, false) => equilibrium_floor(game),
        (_, true) => first::ceiling(game),
        (_, false) => game.gain_ceiling(),
    };
    let mut subproblem = Subproblem::new(role, game, profile)?;
    subproblem.tighten(Bound::proved(by_counting), GREEDY)?;
    Ok(subproblem)
}
