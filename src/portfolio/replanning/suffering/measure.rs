//! The progress of a stage in which users may suffer, measured in welfare.

use super::stage::Stage;
use super::tradeoff::Tradeoff;
use crate::bracket::Bracket;
use crate::portfolio::progress::{Measure, ValueAndBound};

pub(super) struct WelfareMeasure<'a> {
    /// How the whole game stands, without the `open` parts.
    pub rest: ValueAndBound,
    /// Empty where the plans of a stage are no plans for the whole game.
    pub open: Vec<(&'a Tradeoff, Stage)>,
}

impl Measure for WelfareMeasure<'_> {
    fn name(&self) -> &'static str {
        "welfare"
    }

    fn of_component(&self, place: usize, bracket: &Bracket) -> ValueAndBound {
        let rest = if place == 0 { self.rest } else { ValueAndBound::default() };
        let Some(&(tradeoff, stage)) = self.open.get(place) else { return rest };
        let (rate, changes) = (stage.goal.rate, stage.goal.max_changes.min(tradeoff.game().users()));
        let most = (stage.score_bound(bracket.bound()) - rate.score(0, changes)).div_euclid(rate.per_gain.into());
        ValueAndBound {
            value: rest.value + tradeoff.point_of(bracket.profile()).map_or(0, |point| point.welfare),
            bound: rest.bound + most.min(tradeoff.most_welfare(changes).into()) as i64,
        }
    }

    fn of_game(&self, sum: i64) -> i64 {
        sum
    }
}
