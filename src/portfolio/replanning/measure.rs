//! The progress of a stage, reported in the quantity that the caller asked for.

use super::Rate;
use super::part::Part;
use super::stage::{Stage, score_of};
use crate::bracket::Bracket;
use crate::portfolio::progress::{Measure, ValueAndBound};

#[derive(Clone, Copy)]
enum Quantity {
    Welfare,
    Changes,
    Score(Rate),
}

pub(super) struct StageMeasure<'a> {
    open: &'a [(&'a Part, Stage)],
    quantity: Quantity,
    /// What the rest of the game adds.
    settled: i128,
}

impl<'a> StageMeasure<'a> {
    /// The rest of the game has this `welfare` and so many `changes`.
    pub fn new(open: &'a [(&'a Part, Stage)], welfare: i64, changes: usize) -> Self {
        let (quantity, settled) = match open.first() {
            None | Some((_, Stage::Plain)) => (Quantity::Welfare, welfare.into()),
            Some((Part { trade: None, .. }, _)) => (Quantity::Changes, changes as i128),
            Some((Part { trade: Some(rate), .. }, _)) => (Quantity::Score(*rate), rate.score(welfare, changes)),
        };
        Self { open, quantity, settled }
    }
}

impl Measure for StageMeasure<'_> {
    fn name(&self) -> &'static str {
        match self.quantity {
            Quantity::Welfare => "welfare",
            Quantity::Changes => "changes",
            Quantity::Score(_) => "score",
        }
    }

    fn of_component(&self, place: usize, bracket: &Bracket) -> ValueAndBound {
        let ((part, stage), value, bound) = (self.open[place], bracket.gain(), bracket.bound().gain());
        match self.quantity {
            Quantity::Welfare => ValueAndBound { value, bound },
            Quantity::Score(rate) => {
                ValueAndBound { value: score_of(part, rate, value) as i64, bound: score_of(part, rate, bound) as i64 }
            }
            Quantity::Changes => {
                let standing = part.improved_by(bracket.profile()).unwrap_or(part.standing);
                let standing = stage.pass_bound_up(part, standing, bracket.bound());
                ValueAndBound { value: standing.changes as i64, bound: standing.changes_bound as i64 }
            }
        }
    }

    fn of_game(&self, sum: i64) -> i64 {
        let total = self.settled + i128::from(sum);
        (if let Quantity::Score(rate) = self.quantity { total.div_euclid(rate.per_gain.into()) } else { total }) as i64
    }
}
