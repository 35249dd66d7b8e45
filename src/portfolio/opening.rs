//! The accounts that the techniques start from: a theorem's answer, or a first profile and the bound that counting gives.

use super::account::Account;
use super::policy::{CLOSED_FORM, Plan};
use super::statistics::Effort;
use crate::bounds::{closed_form, equilibrium_floor};
use crate::bracket::Bracket;
use crate::dynamics::{Choice, settle, settle_in_turn};
use crate::game::{Game, Objective, Strategy};
use crate::random::stream;
use crate::techniques::loads::first;
use crate::techniques::local_search::greedy;
use std::sync::Arc;
use std::time::Instant;

/// A known `equilibrium` spares the search for one.
pub(super) fn open(
    game: &Arc<Game>,
    objective: Objective,
    equilibrium: Option<Vec<Strategy>>,
    plan: &Plan,
    seed: u64,
) -> Account {
    let started = Instant::now();
    if let Some(profile) = plan.allows(CLOSED_FORM).then(|| closed_form(game, objective)).flatten() {
        let mut account = Account::new(game, Bracket::new(game, objective, profile));
        account.bracket.tighten(account.bracket.gain());
        account.book(Effort::once(CLOSED_FORM, started.elapsed().as_secs_f64(), [true; 2]));
        return account;
    }
    let (is_clique, random) = (game.graph().is_complete(), &mut stream(seed, &[]));
    let greedy = if is_clique { first::greedy } else { greedy };
    let profile = equilibrium.filter(|_| objective != Objective::Optimum).unwrap_or_else(|| match objective {
        Objective::Optimum => greedy(game),
        Objective::BestNash => settle_in_turn(game, &greedy(game), random),
        Objective::WorstNash => settle(game, None, Choice::Random, random),
    });
    let mut bracket = Bracket::new(game, objective, profile);
    bracket.tighten(match (objective, is_clique) {
        (Objective::WorstNash, true) => first::equilibrium_floor(game),
        (Objective::WorstNash, false) => equilibrium_floor(game),
        (_, true) => first::ceiling(game),
        (_, false) => bracket.bound(),
    });
    Account::new(game, bracket)
}
