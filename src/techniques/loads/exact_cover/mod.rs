//! Asks whether a profile reaches the bound, where the shares of the channels leave little slack. Few seats
//! are then affordable, and covering the users with them is an exact-cover search.

mod problem;

use super::shares::Shares;
use super::table::Table;
use crate::bracket::{Bound, Bracket};
use crate::frontier::Frontier;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use problem::{CoverProblem, State, descend};

pub(crate) const EXACT_COVER: Kind = Kind {
    name: "exact-cover",
    power: Power::Bound,
    is_parallel: true,
    weighs_seats: false,
    applies: super::applies_to_optimum,
    start: |game, _, _| Box::new(Search::new(game)),
};

/// With more seats than this, the slack is too wide for the search to end.
const MOST_SEATS: usize = 1_000_000;
/// Subtrees that are searched side by side, and the ticks that each gets before the rest of it is
/// split up. Fixed, so that threads change no result.
const BATCH: usize = 8;
const TICKS_PER_SUBTREE: u64 = 500;

struct Search<'a> {
    table: Table<'a>,
    shares: Shares,
    /// The gain that is asked about, its exact-cover problem, and the subtrees still open.
    question: Option<(i64, CoverProblem, Frontier<State>)>,
}

impl<'a> Search<'a> {
    fn new(game: &'a Game) -> Self {
        let table = Table::new(game, Objective::Optimum);
        Self { shares: Shares::new(&table), table, question: None }
    }
}

impl Technique for Search<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        bracket.tighten(Bound::proved(self.shares.bound()));
        while !bracket.is_settled() && !meter.has_run_out() {
            if self.question.as_ref().is_none_or(|question| question.0 > bracket.bound().gain()) {
                // With priorities, the gains just below the bound are too many to ask about one by one.
                let smallest = self.table.values.last().copied().unwrap_or(1);
                let stride =
                    if self.question.is_none() || self.table.game.has_equal_gains() { 0 } else { bracket.width() / 8 };
                let target = (bracket.bound().gain() + 1 - smallest.max(stride)).max(bracket.next_better());
                meter.charge((self.table.users() * self.table.channels()) as u64 / 20);
                let Some(slack) = self.shares.slack(target) else { return Outlook::Exhausted };
                let Some((slots, classes)) = self.shares.seats(&self.table, slack, MOST_SEATS) else {
                    return Outlook::Exhausted;
                };
                let problem = CoverProblem::new(slots, classes, (self.table.channels(), self.shares.channel_cost()));
                let root = problem.root(slack, self.table.values.iter().sum::<i64>() - target);
                self.question = Some((target, problem, Frontier::new(vec![root])));
            }
            let Some((target, problem, frontier)) = &mut self.question else { break };
            let batch = frontier.search_batch(BATCH, |state| descend(problem, state, TICKS_PER_SUBTREE));
            meter.charge(batch.work);
            for state in &batch.found {
                bracket.offer(self.table.game, &self.table.profile(problem.seats(state)));
            }
            if bracket.gain() >= *target {
                self.question = None;
            } else if frontier.is_empty() {
                bracket.tighten(Bound::proved(*target - 1));
            }
        }
        Outlook::Open
    }
}
