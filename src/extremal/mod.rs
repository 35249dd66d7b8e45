//! A search over small games for the largest price of anarchy or of stability.

mod candidate;
mod ends;
mod space;

pub use space::{Graphs, Price, Space};

use crate::control::{Budget, Control};
use crate::game::{Game, Objective};
use crate::portfolio::policy::EXTREMAL_SEARCH_SHARE;
use crate::random::stream;
use crate::solve::{Answer, Method, Request, solve};
use crate::{Error, Result, workers};
use candidate::Candidate;
use ends::Ends;
use rand::RngExt;
use serde::Serialize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

/// The walks that run side by side. Every other one starts from the best game of the rounds before.
const ROUND: usize = 32;
/// The walks of a search that has no limit.
const USUAL_WALKS: u64 = 256;
const STEPS_PER_USER: usize = 300;
/// The share of its price that a walk gives up in a typical step down; each walk draws its own.
const TEMPERATURES: std::ops::Range<f64> = 0.005..0.06;
/// The time for shrinking when none is left.
const SHRINKING_GRACE: Duration = Duration::from_millis(300);

/// The game with the largest price that a search found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Extreme {
    /// The game. No user or edge can go, and no threshold can fall, without lowering the price,
    /// unless time ran out while it was shrunk.
    #[serde(skip)]
    pub game: Game,
    /// The optimum divided by the equilibrium.
    pub price: f64,
    /// A price that no game of the space exceeds. The search ends when it gets there.
    pub bound: f64,
    /// The proved optimum.
    pub optimum: Answer,
    /// The proved worst equilibrium, or the best for the price of stability.
    pub equilibrium: Answer,
    /// The games whose price was computed.
    pub tried: u64,
}

#[derive(Clone)]
struct Priced {
    candidate: Candidate,
    ends: Ends,
}

/// Searches `space` by annealing. An iteration is one walk.
pub fn extremal(space: &Space, control: &Control) -> Result<Extreme> {
    space.validate()?;
    let whole = control.start().or_iterations(USUAL_WALKS);
    let budget = whole.share(EXTREMAL_SEARCH_SHARE);
    let search = Search { space, tried: AtomicU64::new(0) };
    let (mut best, mut walks) = (None::<Priced>, 0);
    while !budget.spent(walks) && !best.as_ref().is_some_and(|best| search.is_unbeatable(best)) {
        let count = budget.iterations.map_or(ROUND, |limit| (limit - walks).min(ROUND as u64) as usize);
        let found = search.round(best.as_ref(), count, &budget.fork(&[walks]))?;
        best = best.into_iter().chain(found).reduce(higher);
        walks += count as u64;
    }
    let rest = if whole.expired() { Control::default().with_time_limit(SHRINKING_GRACE).start() } else { whole };
    let best = best.map(|best| search.shrink(best, &rest));
    let game = best.as_ref().map_or_else(|| Candidate::plain(space, 1), |best| best.candidate.clone()).to_game()?;

    // The general solvers share nothing with the search's own count.
    let prove = |objective| solve(&game, &Request::new(objective, Method::Auto), &Control::default());
    let (optimum, equilibrium) = (prove(Objective::Optimum)?, prove(space.price.objective())?);
    let ends = Ends { optimum: optimum.value, equilibrium: equilibrium.value };
    if !optimum.is_optimal() || !equilibrium.is_optimal() || best.is_some_and(|best| best.ends != ends) {
        return Err(Error::Internal("the solvers do not confirm the price that the search found".into()));
    }
    let tried = search.tried.into_inner();
    Ok(Extreme { game, price: ends.price(), bound: space.bound(), optimum, equilibrium, tried })
}

/// The earlier one wins a tie.
fn higher(earlier: Priced, later: Priced) -> Priced {
    if later.ends.price() > earlier.ends.price() { later } else { earlier }
}

struct Search<'a> {
    space: &'a Space,
    tried: AtomicU64,
}

impl Search<'_> {
    fn is_unbeatable(&self, priced: &Priced) -> bool {
        priced.ends.price() >= self.space.bound()
    }

    /// `None` for a game outside the space, or one whose price is undefined or too costly to prove.
    fn price(&self, candidate: Candidate) -> Option<Priced> {
        let admitted = self.space.max_alpha.is_none_or(|most| candidate.alpha().is_some_and(|alpha| alpha <= most));
        let ends = admitted.then(|| Ends::of(&candidate, self.space.price.objective()))??;
        (ends.equilibrium > 0).then_some(Priced { candidate, ends })
    }

    fn round(&self, best: Option<&Priced>, count: usize, budget: &Budget) -> Result<Option<Priced>> {
        let results = vec![OnceLock::new(); count];
        let first_unbeatable = AtomicUsize::new(usize::MAX);
        workers::for_each(count, &Control::default(), budget, |walk| {
            let is_needless = || first_unbeatable.load(Ordering::Relaxed) < walk;
            let (found, tried) = self.walk(best.filter(|_| walk % 2 == 1), &budget.fork(&[walk as u64]), is_needless);
            if found.as_ref().is_some_and(|found| self.is_unbeatable(found)) {
                first_unbeatable.fetch_min(walk, Ordering::Relaxed);
            }
            results[walk].get_or_init(|| (found, tried));
            Ok(())
        })?;
        // Later walks were cut short, each wherever it happened to be.
        let counted = results.into_iter().take(first_unbeatable.into_inner().saturating_add(1));
        let found = counted.filter_map(OnceLock::into_inner).filter_map(|(found, tried)| {
            self.tried.fetch_add(tried, Ordering::Relaxed);
            found
        });
        Ok(found.reduce(higher))
    }

    /// The best game on one walk, and the number of games priced.
    fn walk(&self, start: Option<&Priced>, budget: &Budget, is_needless: impl Fn() -> bool) -> (Option<Priced>, u64) {
        let random = &mut stream(budget.seed, &[]);
        let temperature = random.random_range(TEMPERATURES);
        let (mut current, mut best, mut tried) = (start.cloned(), None::<Priced>, 0);
        for step in 0..STEPS_PER_USER * self.space.users {
            if budget.expired() || is_needless() || best.as_ref().is_some_and(|best| self.is_unbeatable(best)) {
                break;
            }
            let candidate = match &current {
                Some(current) => current.candidate.changed(self.space, random),
                // Each start that will not do is followed by a smaller one.
                None => Candidate::draw(self.space, self.space.users.saturating_sub(step).max(1), random),
            };
            let is_new = current.as_ref().is_none_or(|current| current.candidate != candidate);
            let Some(next) = is_new.then(|| self.price(candidate)).flatten() else { continue };
            tried += 1;
            if best.as_ref().is_none_or(|best| next.ends.price() > best.ends.price()) {
                best = Some(next.clone());
            }
            let kept_share = random.random::<f64>().powf(temperature);
            if current.as_ref().is_none_or(|current| next.ends.price() >= kept_share * current.ends.price()) {
                current = Some(next);
            }
        }
        (best, tried)
    }

    fn shrink(&self, mut best: Priced, budget: &Budget) -> Priced {
        // Going on from the last step that worked spares trying the same failures again and again.
        let mut place = 0;
        loop {
            let steps = best.candidate.simpler(self.space);
            let in_turn = (0..steps.len()).map(|offset| (place + offset) % steps.len());
            let keeps_price = |step: usize| {
                Some((step, self.price(steps[step].clone()).filter(|next| next.ends.price() >= best.ends.price())?))
            };
            match in_turn.take_while(|_| !budget.expired()).find_map(keeps_price) {
                Some(found) => (place, best) = found,
                None => return best,
            }
        }
    }
}
