//! The best profile found and the best bound proved, which all solvers improve in turn.

use crate::control::{Control, Progress};
use crate::game::{Game, Objective, Strategy};
use std::sync::{Arc, Mutex};

/// An incumbent in which nobody suffers, and a limit on the true value. Both count gains.
#[derive(Clone)]
pub(crate) struct Bracket {
    objective: Objective,
    profile: Vec<Strategy>,
    gain: i64,
    bound: i64,
    tally: Option<Arc<Tally>>,
}

impl Bracket {
    /// `profile` must be an equilibrium when the objective asks for one.
    pub fn new(game: &Game, objective: Objective, profile: Vec<Strategy>) -> Self {
        let bound = if objective == Objective::WorstNash { 0 } else { game.gain_ceiling() };
        Self { objective, gain: game.gain_of(&profile), profile, bound, tally: None }
    }

    pub fn objective(&self) -> Objective {
        self.objective
    }

    pub fn profile(&self) -> &[Strategy] {
        &self.profile
    }

    pub fn gain(&self) -> i64 {
        self.gain
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    pub fn is_closed(&self) -> bool {
        !self.is_better(self.bound, self.gain)
    }

    /// Whether the bracket is closed or, when maximising, rules out any gain above `floor`.
    pub fn is_settled(&self, floor: i64) -> bool {
        self.is_closed() || (self.objective != Objective::WorstNash && self.bound <= floor)
    }

    fn is_better(&self, gain: i64, than: i64) -> bool {
        (gain - than) * self.objective.sign() > 0
    }

    /// Keeps `profile` if it beats the incumbent, and says whether it did.
    pub fn offer(&mut self, game: &Game, profile: &[Strategy]) -> bool {
        let gain = game.gain_of(profile);
        let better = self.is_better(gain, self.gain);
        if better {
            self.announce(gain - self.gain, 0);
            self.gain = gain;
            self.profile.copy_from_slice(profile);
        }
        better
    }

    /// Keeps a proved `bound` if it is tighter.
    pub fn tighten(&mut self, bound: i64) {
        if self.is_better(self.bound, bound) {
            self.announce(0, bound - self.bound);
            self.bound = bound;
        }
    }

    /// From now on, counts this bracket into `tally`.
    pub fn report_to(&mut self, tally: &Arc<Tally>) {
        self.tally = Some(Arc::clone(tally));
        tally.add(self.gain, self.bound);
    }

    /// Makes a copy private, so that its improvements are not counted twice.
    pub fn stop_reporting(&mut self) {
        self.tally = None;
    }

    fn announce(&self, gain: i64, bound: i64) {
        if let Some(tally) = &self.tally {
            tally.add(gain, bound);
            tally.publish();
        }
    }
}

/// Sums the brackets of a game's components into progress reports.
pub(crate) struct Tally {
    objective: Objective,
    control: Control,
    totals: Mutex<(i64, i64)>,
}

impl Tally {
    pub fn new(game: &Game, objective: Objective, control: &Control) -> Arc<Self> {
        let base = game.base_welfare();
        Arc::new(Self { objective, control: control.clone(), totals: Mutex::new((base, base)) })
    }

    fn add(&self, gain: i64, bound: i64) {
        if let Ok(mut totals) = self.totals.lock() {
            *totals = (totals.0 + gain, totals.1 + bound);
        }
    }

    pub fn publish(&self) {
        if let Ok(totals) = self.totals.lock() {
            self.control.report(Progress::Bounds {
                objective: self.objective.name(),
                value: totals.0,
                bound: totals.1,
            });
        }
    }
}
