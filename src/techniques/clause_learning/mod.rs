//! Core-guided MaxSAT (OLL) on a clause-learning SAT solver, for any objective.

mod cores;
mod counters;
mod encoding;
mod formula;
mod hierarchy;

use crate::bracket::Bracket;
use crate::game::Game;
use crate::game::limits::Limit;
use crate::meter::Meter;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use cores::Search;
use formula::Attempt;

pub(crate) const CLAUSE_LEARNING: Kind = Kind {
    name: "clause-learning",
    power: Power::Proof,
    is_parallel: false,
    weighs_seats: true,
    applies: |game, _| FORMULA_SIZE.admit(formula_size(game)).is_ok(),
    start: |game, _, _| Box::new(Learner { game, search: None }),
};

pub(crate) const FORMULA_SIZE: Limit = Limit { what: "counter cells for clause learning", most: 20_000_000 };

/// Links times thresholds. Where users may suffer, they are counted twice, and their changes too.
pub(crate) fn formula_size(game: &Game) -> u64 {
    let cells = |user: usize| {
        let degree = game.graph().degree(user) as u64;
        game.thresholds(user)
            .iter()
            .map(move |&threshold| 1 + if u64::from(threshold) > degree { 0 } else { degree * u64::from(threshold) })
    };
    let size = (0..game.users()).flat_map(cells).fold(0, u64::saturating_add);
    let Some(rules) = game.rules() else { return size };
    let changes = if rules.limits_changes() { game.users() as u64 * rules.max_changes as u64 } else { 0 };
    size.saturating_mul(2).saturating_add(changes)
}

struct Learner<'a> {
    game: &'a Game,
    search: Option<Search<'a>>,
}

impl Learner<'_> {
    fn work(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Attempt {
        let search = match &mut self.search {
            Some(search) => search,
            unbuilt => unbuilt.insert(Search::new(self.game, bracket.objective(), &meter.budget)?),
        };
        while !bracket.is_settled() && !meter.has_run_out() {
            meter.charge(search.step(bracket)?);
        }
        Ok(())
    }
}

impl Technique for Learner<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        self.work(bracket, meter).map_or(Outlook::Exhausted, |()| Outlook::Open)
    }
}

#[cfg(test)]
mod tests;
