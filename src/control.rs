//! Seeds, limits, interruption and progress: everything that says how long a computation runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A flag that asks a computation to return its best result now. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Raises the flag.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag was raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A report from a running computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A solver's best welfare and proved bound.
    #[non_exhaustive]
    Bounds {
        /// The name of the objective.
        objective: &'static str,
        /// The welfare of the best profile found.
        value: i64,
        /// The proved limit on the true value.
        bound: i64,
        /// What moved the interval last.
        technique: &'static str,
    },
    /// What presolve took out of the optimum's problem.
    #[non_exhaustive]
    Presolved {
        /// The users that will find a channel whatever the others do.
        always_fit: usize,
        /// The users that some optimum leaves dormant.
        dominated: usize,
        /// The users left to the techniques.
        left: usize,
        /// The connected components that those form.
        components: usize,
    },
    /// How many of a study's tasks are finished.
    #[non_exhaustive]
    Tasks {
        /// Tasks finished.
        done: usize,
        /// Tasks in all.
        total: usize,
    },
}

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// The seed and the limits of a computation. Threads come from the current `rayon` pool.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Control {
    /// The seed of all random choices.
    pub seed: u64,
    /// A limit on wall-clock time.
    pub time_limit: Option<Duration>,
    /// A limit on work. Unlike a time limit, it gives the same result on every run.
    pub iterations: Option<u64>,
    /// Stops the computation early.
    pub interrupt: Interrupt,
    /// Unless empty, `solve`, `gap` and `replan` run only these of [`solve::techniques`](crate::solve::techniques).
    pub techniques: Vec<String>,
    /// Whether answers say what each technique cost and achieved.
    pub verbose: bool,
    observer: Option<Observer>,
}

impl Control {
    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the time limit.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Sets the work limit.
    #[must_use]
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Calls `observer` with progress reports, from any thread.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Like [`Control::with_observer`], but keeps the observer that it has.
    #[must_use]
    pub fn with_further_observer(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let earlier = self.clone();
        self.with_observer(move |progress| {
            earlier.report(progress);
            observer(progress);
        })
    }

    pub(crate) fn report(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer(progress);
        }
    }

    /// Starts the clock.
    pub(crate) fn start(&self) -> Budget {
        Budget {
            seed: self.seed,
            iterations: self.iterations,
            deadline: self.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            repeatable: self.iterations.is_some(),
            interrupt: self.interrupt.clone(),
            finished_elsewhere: None,
        }
    }
}

/// What is left of a [`Control`]'s limits for one part of a computation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    pub seed: u64,
    pub iterations: Option<u64>,
    deadline: Option<Instant>,
    /// Whether the caller set a work limit, and so expects the same result on every run.
    repeatable: bool,
    interrupt: Interrupt,
    /// Raised when a technique that runs beside this one has finished the job.
    finished_elsewhere: Option<Interrupt>,
}

impl Budget {
    /// Whether time is up or the caller interrupted.
    pub fn expired(&self) -> bool {
        self.interrupt.is_raised()
            || self.finished_elsewhere.as_ref().is_some_and(Interrupt::is_raised)
            || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// Whether a loop that has run `done` iterations must stop.
    pub fn spent(&self, done: u64) -> bool {
        self.iterations.is_some_and(|limit| done >= limit) || self.expired()
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// The time that may steer decisions. Under a work limit there is none: the clock then only
    /// cuts a run short, so that a run which ends in time is repeatable.
    pub fn time_to_plan(&self) -> Option<Duration> {
        self.remaining().filter(|_| !self.repeatable)
    }

    pub fn is_unlimited(&self) -> bool {
        self.deadline.is_none() && self.iterations.is_none()
    }

    /// A budget with this fraction of the remaining time. Under a work limit it keeps all of the time.
    pub fn share(&self, fraction: f64) -> Self {
        let end = self.time_to_plan().map(|time| Instant::now() + time.mul_f64(fraction.min(1.0)));
        Self { deadline: end.or(self.deadline), ..self.clone() }
    }

    /// A budget of at most this many iterations.
    pub fn at_most(&self, iterations: u64) -> Self {
        self.with_iterations(self.iterations.map_or(iterations, |limit| limit.min(iterations)))
    }

    /// A budget for a sub-task that counts its own iterations.
    pub fn with_iterations(&self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self.clone() }
    }

    /// A budget for a sub-task whose work the caller counts.
    pub fn without_iterations(&self) -> Self {
        Self { iterations: None, ..self.clone() }
    }

    /// A budget for heuristics, which would never end without a limit.
    pub fn or_iterations(&self, iterations: u64) -> Self {
        if self.is_unlimited() { self.at_most(iterations) } else { self.clone() }
    }

    /// What is left of the time, for a public function that starts its own clock.
    pub fn to_control(&self) -> Control {
        Control {
            seed: self.seed,
            time_limit: self.remaining(),
            interrupt: self.interrupt.clone(),
            ..Control::default()
        }
    }

    /// A budget that also ends when `finished` is raised.
    pub fn racing(&self, finished: &Interrupt) -> Self {
        Self { finished_elsewhere: Some(finished.clone()), ..self.clone() }
    }

    /// The same limits with an independent seed.
    pub fn fork(&self, path: &[u64]) -> Self {
        Self { seed: crate::random::derive_seed(self.seed, path), ..self.clone() }
    }
}
