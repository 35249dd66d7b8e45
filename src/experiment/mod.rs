//! Studies: grids of games, methods and seeds, their losses and other measures, and the paper's experiments.
//!
//! [`formats::run_sweep`](crate::formats::run_sweep) runs a study into a folder.

mod choices;
mod claims;
mod comparison;
mod design;
mod headline;
mod learners;
mod measures;
mod runs;
mod series;
mod spec;
mod statistics;
mod task;
mod wakes;

pub(crate) use choices::Recovery;
pub use claims::{Claim, Finding};
pub(crate) use claims::{Measurements, SAMPLE_SIZES};
pub use comparison::MeanLoss;
pub(crate) use comparison::compare;
pub(crate) use design::Design;
pub(crate) use learners::{Gain, learners};
pub use measures::MeanMeasure;
pub(crate) use measures::{Measure, average};
pub use runs::{Summary, UserClass};
pub(crate) use series::Series;
pub(crate) use spec::{Approach, Parameters, Point, Source};
pub use spec::{Numbers, Spec};
pub(crate) use statistics::Estimate;
pub use task::Row;
pub(crate) use wakes::{WAKES, log_linear};

use crate::control::Control;
use crate::game::limits::Limit;
use crate::{Error, Result, workers};

pub(crate) const TASKS: Limit = Limit { what: "tasks", most: 1_000_000 };

/// Every `count`-th task of a study, starting at task `number`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    pub(crate) count: usize,
    pub(crate) number: usize,
}

impl Shard {
    /// All tasks.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// The tasks of this shard among `total`, counted from 1.
    pub(crate) fn tasks(self, total: usize) -> impl Iterator<Item = usize> {
        (self.number..=total).step_by(self.count)
    }

    pub(crate) fn holds(self, task: usize) -> bool {
        task % self.count == self.number % self.count
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    /// Reads `I/N`. Shard 0 is shard N, so that job arrays may count from 0 or from 1.
    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if number <= count && count > 0 && TASKS.admit(count).is_ok() => {
                Ok(Self { number: if number == 0 { count } else { number }, count })
            }
            _ => Err(Error::invalid(
                "shard",
                format_args!("must be I/N with I from 1 to N, or from 0 to N - 1, such as 2/8, not {text}"),
            )),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

/// Runs `tasks`, counted from 1, and hands each row to `record` as it finishes. A task that the
/// time limit or an interrupt cuts short gives no row.
pub(crate) fn run_tasks(
    spec: &Spec,
    tasks: &[usize],
    control: &Control,
    record: impl Fn(Row) -> Result<()> + Sync,
) -> Result<()> {
    let (budget, sweep, parameters) = (control.start(), spec.fingerprint(), spec.parameter_names());
    workers::for_each(tasks.len(), control, &budget, |place| {
        let row = task::run(spec, &sweep, &parameters, tasks[place] - 1, &budget);
        if budget.expired() { Ok(()) } else { record(row) }
    })
}
