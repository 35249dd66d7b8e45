//! Iterative deepening for the worst equilibrium: is there one within a ceiling? Each "no" raises the
//! bound at once, in case time runs out.

use crate::bracket::{Bound, Bracket};
use crate::meter::MILLISECOND;

/// Each question should take this many times the work of the one before.
const GROWTH: f64 = 4.0;
/// A question that has taken this many times all earlier ones is made easier.
const OVERRUN: u64 = 12;
/// Work below this says little about the next question.
const NEGLIGIBLE: u64 = 2 * MILLISECOND;

pub(super) struct Ceiling {
    /// The gain that is asked about.
    pub gain: i64,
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
    pub fn choose(&mut self, bracket: &Bracket) -> bool {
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

    pub fn charge(&mut self, ticks: u64) {
        self.spent += ticks;
    }

    /// No equilibrium that beats the incumbent stays within the ceiling.
    pub fn rule_out(&mut self, bracket: &mut Bracket) {
        bracket.tighten(Bound::proved(bracket.gain().min(self.gain + 1)));
        // The work grows about exponentially with the ceiling.
        let growth = (self.spent + NEGLIGIBLE) as f64 / (self.spent_before + NEGLIGIBLE) as f64;
        let factor = (GROWTH.ln() / growth.max(1.0 + f64::EPSILON).ln()).clamp(0.25, 2.0);
        (self.stride, self.spent_before) = (Some((self.gain + 1 - self.origin) as f64 * factor), self.spent);
    }
}
