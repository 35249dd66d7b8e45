//! Iterative deepening for the worst equilibrium. It asks, for rising ceilings, whether some equilibrium gains at most
//! the ceiling. Each "no" raises the bound at once, in case time runs out.

use super::technique::{Outlook, Technique};
use crate::bracket::{Bound, Bracket};
use crate::control::Budget;
use crate::frontier::{Batch, Frontier};
use crate::game::{Game, Strategy};
use crate::meter::{MILLISECOND, Meter};

/// Each question should take this many times the work of the one before.
const GROWTH: f64 = 4.0;
/// A question that has taken this many times all earlier ones is made easier.
const OVERRUN: u64 = 12;
/// Work below this says little about the next question.
const NEGLIGIBLE: u64 = 2 * MILLISECOND;

/// A depth-first search for equilibria that gain at most a ceiling.
pub(super) trait CeilingSearch: Send {
    type Node: Send;

    /// The nodes whose subtrees together hold such an equilibrium, if there is one.
    fn roots(&self, ceiling: i64) -> Vec<Self::Node>;

    /// Searches one batch of `frontier`. Returns the equilibria found, and the work in ticks.
    fn search_batch(
        &mut self,
        frontier: &mut Frontier<Self::Node>,
        ceiling: i64,
        incumbent: &[Strategy],
        budget: &Budget,
    ) -> Batch<Vec<Strategy>>;
}

/// The technique that runs a [`CeilingSearch`] for one ceiling after another.
pub(super) struct Deepening<'a, S: CeilingSearch> {
    game: &'a Game,
    search: S,
    ceiling: Ceiling,
    frontier: Frontier<S::Node>,
}

impl<'a, S: CeilingSearch> Deepening<'a, S> {
    pub fn new(game: &'a Game, search: S) -> Self {
        Self { game, search, ceiling: Ceiling::default(), frontier: Frontier::new(Vec::new()) }
    }
}

impl<S: CeilingSearch> Technique for Deepening<'_, S> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        let Self { game, search, ceiling, frontier } = self;
        while !bracket.is_closed() && !meter.has_run_out() {
            if ceiling.choose(bracket) {
                *frontier = Frontier::new(search.roots(ceiling.gain));
            }
            let batch = search.search_batch(frontier, ceiling.gain, bracket.profile(), &meter.budget);
            ceiling.spent += batch.work;
            meter.charge(batch.work);
            for profile in batch.found {
                bracket.offer(game, &profile);
            }
            if frontier.is_empty() {
                ceiling.rule_out(bracket);
            }
        }
        Outlook::Open
    }
}

struct Ceiling {
    /// The gain that is asked about.
    gain: i64,
    /// The bound when the question was put, and how far beyond its bound the next may go.
    origin: i64,
    stride: Option<f64>,
    /// The ticks of this question, of the last one, and at which this one is made easier.
    spent: u64,
    spent_before: u64,
    patience: u64,
}

impl Default for Ceiling {
    fn default() -> Self {
        Self { gain: -1, origin: 0, stride: None, spent: 0, spent_before: 0, patience: 0 }
    }
}

impl Ceiling {
    /// Says whether the search must start anew. Otherwise the ceiling can only fall, and what has
    /// no equilibrium within one ceiling has none within a lower one.
    fn choose(&mut self, bracket: &Bracket) -> bool {
        let is_new = self.gain < bracket.bound().gain();
        if is_new {
            let stride = self.stride.unwrap_or(bracket.width() as f64 / 8.0);
            (self.origin, self.gain) = (bracket.bound().gain(), bracket.bound().gain() + (stride as i64 - 1).max(0));
            (self.spent, self.patience) = (0, OVERRUN * self.spent_before.max(NEGLIGIBLE));
        } else if self.spent > self.patience {
            (self.gain, self.patience) =
                (bracket.bound().gain() + (self.gain - bracket.bound().gain()) / 2, 2 * self.patience);
        }
        self.gain = self.gain.min(bracket.gain() - 1);
        is_new
    }

    /// No equilibrium that beats the incumbent stays within the ceiling.
    fn rule_out(&mut self, bracket: &mut Bracket) {
        bracket.tighten(Bound::proved(bracket.gain().min(self.gain + 1)));
        // The work grows about exponentially with the ceiling.
        let growth = (self.spent + NEGLIGIBLE) as f64 / (self.spent_before + NEGLIGIBLE) as f64;
        let factor = (GROWTH.ln() / growth.max(1.0 + f64::EPSILON).ln()).clamp(0.25, 2.0);
        (self.stride, self.spent_before) = (Some((self.gain + 1 - self.origin) as f64 * factor), self.spent);
    }
}
