//! The running sums over all components, from which progress is reported.

use super::component::Component;
use super::statistics::GREEDY;
use crate::bracket::Bracket;
use crate::control::Progress;
use crate::game::Objective;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ValueAndBound {
    pub value: i64,
    pub bound: i64,
}

/// The quantity in which progress is reported, such as welfare or changes.
pub(super) trait Measure: Send + Sync {
    fn name(&self) -> &'static str;

    /// What the component at this `place` adds to the sums.
    fn of_component(&self, place: usize, bracket: &Bracket) -> ValueAndBound;

    /// What to report for such a sum.
    fn of_game(&self, sum: i64) -> i64;
}

pub(super) struct Welfare {
    pub objective: Objective,
    /// The welfare when everyone is dormant.
    pub base: i64,
}

impl Measure for Welfare {
    fn name(&self) -> &'static str {
        self.objective.name()
    }

    fn of_component(&self, _: usize, bracket: &Bracket) -> ValueAndBound {
        ValueAndBound { value: bracket.gain(), bound: bracket.bound().gain() }
    }

    fn of_game(&self, sum: i64) -> i64 {
        self.base + sum
    }
}

/// The value and the bound of one objective, as they stood at the last report.
pub(super) struct Totals<'a> {
    objective: Objective,
    measure: Box<dyn Measure + 'a>,
    by_component: Vec<ValueAndBound>,
    /// `None` before the first report.
    total: Option<ValueAndBound>,
}

impl<'a> Totals<'a> {
    pub fn new(objective: Objective, measure: Box<dyn Measure + 'a>, components: usize) -> Self {
        Self { objective, measure, by_component: vec![ValueAndBound::default(); components], total: None }
    }

    /// Reads the components at these `places` again. Returns a report if the total has moved.
    pub fn update(&mut self, components: &mut [Component], places: &[usize]) -> Option<Progress> {
        let (mut total, mut technique) = (self.total.unwrap_or_default(), GREEDY);
        for &place in places {
            let Some(root) = components[place].root_mut(self.objective) else { continue };
            let now = self.measure.of_component(place, root.bracket());
            let before = std::mem::replace(&mut self.by_component[place], now);
            technique = root.moved_by.take().filter(|_| now != before).unwrap_or(technique);
            total.value += now.value - before.value;
            total.bound += now.bound - before.bound;
        }
        (self.total.replace(total) != Some(total)).then(|| Progress::Bounds {
            objective: self.measure.name(),
            value: self.measure.of_game(total.value),
            bound: self.measure.of_game(total.bound),
            technique,
        })
    }
}
