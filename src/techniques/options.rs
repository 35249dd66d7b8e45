//! What a caller can ask of single techniques: the settings and the trace of the cross-entropy methods.

use crate::Result;
use crate::error::require;
use serde::{Deserialize, Serialize};
use std::sync::Mutex;

/// What the caller has asked of single techniques.
#[derive(Default)]
pub(crate) struct Options {
    pub cross_entropy: CrossEntropy,
    /// Where cross-entropy records its generations, if they are wanted.
    pub trace: Option<Mutex<Vec<Generation>>>,
}

impl Options {
    pub fn record(&self, generation: impl FnOnce() -> Generation) {
        if let Some(Ok(mut trace)) = self.trace.as_ref().map(Mutex::lock) {
            trace.push(generation());
        }
    }
}

/// Settings of the cross-entropy methods. Each `None` takes the method's own default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CrossEntropy {
    /// Samples per generation [default: 50; complete graphs: 64, doubling; plain: 1000]
    #[arg(long)]
    pub samples: Option<usize>,
    /// Share of the samples that the distribution learns from [default: 0.15; complete graphs: 0.125; plain: 0.1]
    #[arg(long, visible_alias = "elite-share")]
    pub elite: Option<f64>,
    /// Weight of the elite in each update; 0 switches learning off [default: 0.5; plain: 0.7]
    #[arg(long)]
    pub smoothing: Option<f64>,
    /// Generations without improvement that end the learning of a run [default: 10; complete graphs: 5]
    #[arg(long)]
    pub patience: Option<u64>,
    /// Further runs after the first [default: until the limit; plain: 0]
    #[arg(long)]
    pub restarts: Option<u64>,
}

/// [`CrossEntropy`] with nothing left open.
#[derive(Clone, Copy)]
pub(crate) struct Parameters {
    pub samples: usize,
    pub elite: f64,
    pub smoothing: f64,
    pub patience: u64,
    pub restarts: u64,
}

impl Parameters {
    pub const TEXTBOOK: Self = Self { samples: 1000, elite: 0.1, smoothing: 0.7, patience: 10, restarts: 0 };

    pub(crate) fn elite_count(&self) -> usize {
        ((self.samples as f64 * self.elite).round() as usize).clamp(1, self.samples)
    }
}

impl CrossEntropy {
    pub(crate) fn validate(&self) -> Result<()> {
        let Parameters { samples, elite, smoothing, patience, .. } = self.or(Parameters::TEXTBOOK);
        require((1..=1_000_000).contains(&samples), "samples", "between 1 and 1000000", samples)?;
        require(elite > 0.0 && elite <= 1.0, "elite", "a share above 0 and at most 1", elite)?;
        require((0.0..=1.0).contains(&smoothing), "smoothing", "between 0 and 1", smoothing)?;
        require(patience > 0, "patience", "at least 1", patience)
    }

    pub(crate) fn or(&self, defaults: Parameters) -> Parameters {
        Parameters {
            samples: self.samples.unwrap_or(defaults.samples),
            elite: self.elite.unwrap_or(defaults.elite),
            smoothing: self.smoothing.unwrap_or(defaults.smoothing),
            patience: self.patience.unwrap_or(defaults.patience),
            restarts: self.restarts.unwrap_or(defaults.restarts),
        }
    }
}

/// One line of a convergence trace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Generation {
    /// The run, from 0; it rises at each restart.
    pub run: u64,
    /// The samples drawn so far.
    pub samples: u64,
    /// The best welfare of this run.
    pub current: i64,
    /// The best welfare of all runs.
    pub best: i64,
    /// How narrow the distribution has become; 1 when nothing varies any more.
    pub certainty: f64,
}
