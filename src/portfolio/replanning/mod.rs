//! A best plan from today's profile, as optima of games in which staying earns a bonus.
//!
//! Where changes are cheap, the plain game goes first: all techniques and presolve work on that, and
//! its bound limits the next stage. Where the welfare comes first and stays open, that stage cannot
//! bound the changes, so a last one does, at a dearer rate.

mod part;
mod rate;

pub(crate) use part::{Part, count_changes};
pub(crate) use rate::Rate;

use super::Books;
use super::books::{Gauge, components};
use super::policy::{self, Plan};
use super::statistics::Statistics;
use crate::bracket::Bracket;
use crate::control::{Budget, Control};
use crate::game::{DORMANT, Game, Objective::Optimum, Strategy};
use crate::techniques::options::Options;
use part::Terms;
use rayon::prelude::*;

/// What the portfolio made of a replanning. Nobody has checked it yet.
pub(crate) struct Outcome {
    pub profile: Vec<Strategy>,
    /// Limits on the welfare and the changes of a best plan.
    pub bound: i64,
    pub changes_bound: usize,
    /// By how much the score at the rate of the trade may fall short of the best.
    pub score_gap: i128,
    pub statistics: Statistics,
}

pub(crate) struct Replanner<'a> {
    whole: &'a Game,
    control: &'a Control,
    /// `None` if the welfare comes first.
    trade: Option<Rate>,
    pub parts: Vec<Part>,
    /// The changes of those who are in no part, and must be switched off.
    forced: usize,
    statistics: Statistics,
}

impl<'a> Replanner<'a> {
    pub fn new(whole: &'a Game, current: &[Strategy], trade: Option<Rate>, control: &'a Control) -> Self {
        let is_active = |user: usize| current[user] != DORMANT;
        let may_pay = |user| is_active(user) || trade.is_none_or(|rate| rate.score(whole.gain(user), 1) > 0);
        let parts = components(whole, may_pay).into_par_iter().map(|own| Part::new(own, current, trade)).collect();
        let forced = (0..whole.users()).filter(|&user| is_active(user) && !whole.can_be_satisfied(user)).count();
        Self { whole, control, trade, parts, forced, statistics: Statistics::default() }
    }

    pub fn run(mut self, plan: &Plan, budget: &Budget) -> Outcome {
        let largest = self.parts.last().map(|part| &part.component.game);
        if self.trade.zip(largest).is_none_or(|(rate, largest)| policy::is_cheap(rate.cost(), largest)) {
            self.stage(|_| None, plan, &budget.share(policy::REPLANNING_SHARES[0]));
            // Setting up a stage takes seconds on a huge game.
            if budget.expired() {
                return self.outcome();
            }
        }
        let is_hard = |part: &Part| {
            part.standing.gain < part.standing.gain_bound || !policy::bounds_changes(&part.component.game)
        };
        let needs_last_stage = self.trade.is_none()
            && !plan.is_heuristic()
            && self.parts.iter().any(|part| part.is_open() && is_hard(part));
        let share = if needs_last_stage { policy::REPLANNING_SHARES[1] } else { 1.0 };
        self.stage(|part| Some(part.deciding_terms()), plan, &budget.share(share).fork(&[1]));
        if needs_last_stage && !budget.expired() {
            self.stage(|part| Some(part.terms_at(policy::BOUNDING_COST)), &plan.without_searches(), &budget.fork(&[2]));
        }
        self.outcome()
    }

    /// Works on the optimum of each open part's game on its `terms`, or of the plain game.
    fn stage(&mut self, terms: impl Fn(&Part) -> Option<Terms> + Sync, plan: &Plan, budget: &Budget) {
        let open: Vec<(usize, Option<Terms>)> = self
            .parts
            .iter()
            .enumerate()
            .filter(|(_, part)| part.is_open())
            .map(|(place, part)| (place, terms(part)))
            .collect();
        let game = |&(place, terms): &(usize, Option<Terms>)| {
            let part = &self.parts[place];
            terms.map_or_else(|| part.component.clone(), |terms| part.game_on(terms))
        };
        let Some(&(_, first_terms)) = open.first() else { return };
        let measure =
            if first_terms.is_none() { Measure::Welfare } else { self.trade.map_or(Measure::Changes, Measure::Score) };
        let read = |place: usize, bracket: &Bracket| measure.of(&self.parts[open[place].0], open[place].1, bracket);
        let settled = self.settled(measure);
        let tell = |sum: i64| measure.told(settled + i128::from(sum));
        let mut books = Books::of(self.whole, open.par_iter().map(game).collect(), plan, self.control);
        books.gauge = Some(Gauge { name: measure.name(), read: &read, tell: &tell });
        books.want(Optimum, None, budget);
        books.ledgers.par_iter_mut().zip(&open).for_each(|(ledger, &(place, terms))| {
            let part = &self.parts[place];
            ledger.start_from(Optimum, part.profile.clone(), budget.seed);
            if let Some((account, terms)) = ledger.account(Optimum).zip(terms) {
                account.bracket.tighten(part.ceiling_on(terms));
            }
        });
        books.improve(&Options::default(), budget);
        for (ledger, (place, terms)) in std::mem::take(&mut books.ledgers).into_iter().zip(open) {
            ledger.efforts(Optimum, true).for_each(|&effort| self.statistics.add(effort));
            if let Some((profile, bound)) = ledger.result(Optimum) {
                self.parts[place].learn(terms, profile, bound);
            }
        }
    }

    /// What all but the open parts add to a `measure`.
    fn settled(&self, measure: Measure) -> i128 {
        let closed = self.parts.iter().filter(|part| !part.is_open()).map(|part| part.standing);
        let (gain, changes) = closed.fold((self.whole.base_welfare(), self.forced), |(gain, changes), own| {
            (gain + own.gain, changes + own.changes)
        });
        match measure {
            Measure::Welfare => gain.into(),
            Measure::Changes => changes as i128,
            Measure::Score(rate) => rate.score(gain, changes),
        }
    }

    fn outcome(self) -> Outcome {
        let mut profile = vec![DORMANT; self.whole.users()];
        self.parts.iter().for_each(|part| part.component.lift(&part.profile, &mut profile));
        Outcome {
            profile,
            bound: self.whole.base_welfare() + self.parts.iter().map(|part| part.standing.gain_bound).sum::<i64>(),
            changes_bound: self.forced + self.parts.iter().map(|part| part.standing.changes_bound).sum::<usize>(),
            score_gap: self.parts.iter().map(Part::score_gap).sum(),
            statistics: self.statistics,
        }
    }
}

/// What the progress of a stage is told in.
#[derive(Clone, Copy)]
enum Measure {
    Welfare,
    Changes,
    Score(Rate),
}

impl Measure {
    fn name(self) -> &'static str {
        match self {
            Self::Welfare => "welfare",
            Self::Changes => "changes",
            Self::Score(_) => "score",
        }
    }

    /// The value and the bound of a `part` whose game on these `terms` has this `bracket`.
    fn of(self, part: &Part, terms: Option<Terms>, bracket: &Bracket) -> [i64; 2] {
        let ends = [bracket.gain(), bracket.bound()];
        match self {
            Self::Welfare => ends,
            Self::Score(rate) => ends.map(|gain| part.score_of(rate, gain) as i64),
            Self::Changes => {
                let standing = part.standing_with(terms, bracket.profile(), bracket.bound());
                [standing.changes as i64, standing.changes_bound as i64]
            }
        }
    }

    fn told(self, sum: i128) -> i64 {
        (if let Self::Score(rate) = self { sum.div_euclid(rate.per_gain.into()) } else { sum }) as i64
    }
}
