//! A ledger for each component of a game, and their sums.

use super::ledger::Ledger;
use super::policy::{Goal, Plan};
use super::statistics::{FIRST_STEP, Statistics};
use crate::bracket::Bracket;
use crate::control::{Budget, Control, Progress};
use crate::game::{DORMANT, Game, Objective, Strategy, Subgame, scatter};
use rayon::prelude::*;

/// What the portfolio made of one objective. Nobody has checked it yet.
pub(crate) struct Outcome {
    pub profile: Vec<Strategy>,
    /// In welfare.
    pub bound: i64,
    /// The techniques that contributed, joined by `+`.
    pub credits: String,
    pub statistics: Statistics,
}

pub(crate) struct Books<'a> {
    pub(super) whole: &'a Game,
    pub(super) plan: &'a Plan,
    control: &'a Control,
    /// The smallest component first.
    pub(super) ledgers: Vec<Ledger>,
    /// Per objective that is wanted: the gain and the bound of each ledger at the last report, and their sums.
    pub(super) reported: Vec<(Objective, Vec<[i64; 2]>, [i64; 2])>,
    pub(super) gauge: Option<Gauge<'a>>,
}

/// How progress is told where gains are no welfare.
pub(super) struct Gauge<'a> {
    pub name: &'static str,
    /// The value and the bound of the ledger at this place.
    pub read: &'a (dyn Fn(usize, &Bracket) -> [i64; 2] + Sync),
    /// What to tell of their sum.
    pub tell: &'a (dyn Fn(i64) -> i64 + Sync),
}

/// The components of the users who are `kept`, with neighbours close in number.
pub(super) fn components(whole: &Game, kept: impl Fn(usize) -> bool) -> Vec<Subgame> {
    let ranks = whole.graph().layout().map(|_| {
        let mut ranks = vec![0; whole.users()];
        scatter(&(0..whole.users()).collect::<Vec<_>>(), &whole.graph().local_order(), &mut ranks);
        ranks
    });
    // A user whom no channel satisfies is dormant in every profile that counts, and blocked by nobody.
    Subgame::components(whole, |user| whole.can_be_satisfied(user) && kept(user), ranks.as_deref())
}

impl<'a> Books<'a> {
    pub fn new(whole: &'a Game, plan: &'a Plan, control: &'a Control) -> Self {
        let undivided = || vec![Subgame::new(whole, whole.graph().local_order())];
        Self::of(whole, if plan.divides() { components(whole, |_| true) } else { undivided() }, plan, control)
    }

    pub(super) fn of(whole: &'a Game, components: Vec<Subgame>, plan: &'a Plan, control: &'a Control) -> Self {
        let ledgers = components.into_iter().map(Ledger::new).collect();
        Self { whole, plan, control, ledgers, reported: Vec::new(), gauge: None }
    }

    /// Adds an objective. A known `equilibrium` of the whole game spares the search for one.
    pub fn want(&mut self, objective: Objective, equilibrium: Option<&[Strategy]>, budget: &Budget) {
        self.ledgers.par_iter_mut().enumerate().for_each(|(place, ledger)| {
            let share = equilibrium.map(|equilibrium| ledger.component.restrict(equilibrium));
            ledger.want(objective, share, self.plan, &budget.fork(&[place as u64]));
        });
        self.reported.push((objective, vec![[0; 2]; self.ledgers.len()], [0; 2]));
    }

    /// Offers each component its share of the caller's `profile`.
    pub fn start_from(&mut self, objective: Objective, profile: &[Strategy], seed: u64) {
        let start = |ledger: &mut Ledger| ledger.start_from(objective, ledger.component.restrict(profile), seed);
        self.ledgers.par_iter_mut().for_each(start);
    }

    /// From now on, it suffices to prove that the gain of all components together does not pass `floor`.
    pub fn settle_for(&mut self, objective: Objective, floor: i64) {
        let total = self.bound(objective);
        for account in self.ledgers.iter_mut().filter_map(|ledger| ledger.account(objective)) {
            account.bracket.raise_floor(floor - (total - account.bracket.bound()));
        }
    }

    /// The games of the components on which `objective` is still open.
    pub fn open_games(&mut self, objective: Objective) -> impl Iterator<Item = &Game> {
        let accounts = self.ledgers.iter_mut().filter_map(move |ledger| ledger.account(objective));
        accounts.filter(|account| account.is_open()).map(|account| &*account.game)
    }

    fn bound(&self, objective: Objective) -> i64 {
        self.ledgers.iter().filter_map(|ledger| ledger.result(objective)).map(|(_, bound)| bound).sum()
    }

    /// Opens the relaxations, and reports where the work begins.
    pub(super) fn open(&mut self, budget: &Budget) {
        self.ledgers.par_iter_mut().for_each(|ledger| {
            ledger.relax(self.plan, budget);
            ledger.exchange(budget.seed);
        });
        let kernels = || self.ledgers.iter().filter_map(Ledger::kernel);
        let [always_fit, dominated] = [0, 1].map(|rule| kernels().map(|kernel| kernel.removed()[rule]).sum());
        if always_fit + dominated > 0 {
            let pieces = self.ledgers.iter_mut().flat_map(Ledger::pieces);
            let open = pieces.filter(|(goal, piece)| *goal == Goal::Optimum && piece.is_open());
            let sizes: Vec<usize> = open.map(|(_, piece)| piece.game.users()).collect();
            let (left, components) = (sizes.iter().sum(), sizes.len());
            self.control.report(Progress::Presolved { always_fit, dominated, left, components });
        }
        self.report(0..self.ledgers.len(), true);
    }

    /// Lets the ledgers at these `places` exchange what they have learnt, and reports the intervals that moved.
    pub(super) fn exchange(&mut self, places: &[usize], seed: u64) {
        let chosen = self.ledgers.iter_mut().enumerate().filter(|(place, _)| places.binary_search(place).is_ok());
        chosen.collect::<Vec<_>>().into_par_iter().for_each(|(_, ledger)| ledger.exchange(seed));
        self.report(places.iter().copied(), false);
    }

    fn report(&mut self, places: impl Iterator<Item = usize> + Clone, is_first: bool) {
        for (objective, known, totals) in &mut self.reported {
            let (before, mut technique) = (*totals, FIRST_STEP);
            for place in places.clone() {
                let Some(account) = self.ledgers[place].account(*objective) else { continue };
                let bracket = &account.bracket;
                let now =
                    self.gauge.as_ref().map_or([bracket.gain(), bracket.bound()], |own| (own.read)(place, bracket));
                technique = account.news.take().filter(|_| now != known[place]).unwrap_or(technique);
                *totals = [0, 1].map(|end| totals[end] + now[end] - known[place][end]);
                known[place] = now;
            }
            if is_first || *totals != before {
                let (objective, [value, bound]) = match &self.gauge {
                    Some(gauge) => (gauge.name, totals.map(gauge.tell)),
                    None => (objective.name(), totals.map(|gain| self.whole.base_welfare() + gain)),
                };
                self.control.report(Progress::Bounds { objective, value, bound, technique });
            }
        }
    }

    pub fn outcome(&self, objective: Objective) -> Outcome {
        let mut profile = vec![DORMANT; self.whole.users()];
        for ledger in &self.ledgers {
            ledger.result(objective).into_iter().for_each(|(own, _)| ledger.component.lift(own, &mut profile));
        }
        let efforts = |with_optimum| -> Statistics {
            self.ledgers.iter().flat_map(|ledger| ledger.efforts(objective, with_optimum)).collect()
        };
        let credits = efforts(true).credits();
        // Work on the optimum is counted once.
        let statistics = efforts(self.reported.iter().all(|wanted| wanted.0 != Objective::Optimum));
        Outcome { profile, bound: self.whole.base_welfare() + self.bound(objective), credits, statistics }
    }
}
