//! `--verbose` and `--techniques`.

use super::session::Session;
use super::table::{counted, row, table};
use qosgame::game::Objective;
use qosgame::solve::Effort;
use qosgame::{Control, Progress};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

#[derive(clap::Args)]
pub struct SolverFlags {
    /// Say on standard error what moves each interval, and where the time went
    #[arg(long)]
    verbose: bool,
    /// Run only these techniques; an unknown name lists them. The names may change between releases
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    techniques: Vec<String>,
}

impl SolverFlags {
    /// [`Session::control`] with these flags.
    pub fn control(&self, session: &Session, default_seconds: Option<f64>) -> Control {
        let mut control = session.control(default_seconds);
        (control.verbose, control.techniques) = (self.verbose, self.techniques.clone());
        if !self.verbose {
            return control;
        }
        let (log, started) = (session.logger(), Instant::now());
        let filter = Mutex::new(RepeatFilter::default());
        control.with_further_observer(move |progress| {
            let news = match progress {
                Progress::Bounds { objective, value, bound, technique, .. } => {
                    if filter.lock().unwrap_or_else(PoisonError::into_inner).is_repeat(objective, [value, bound]) {
                        return;
                    }
                    format!("{objective:10}  value {value}  bound {bound}  {technique}")
                }
                Progress::Presolved { always_fit, dominated, left, components, .. } => format!(
                    "presolve removed {} ({always_fit} always fit, {dominated} dominated); {left} are open, in {}",
                    counted(always_fit + dominated, "user"),
                    counted(components, "component")
                ),
                _ => return,
            };
            log(&format!("{:8.3} s  {news}", started.elapsed().as_secs_f64()));
        })
    }
}

/// The best equilibrium inherits the optimum's bound, and often its profile. This keeps the log from repeating them.
#[derive(Default)]
struct RepeatFilter {
    /// The last value and bound of each.
    optimum: Option<[i64; 2]>,
    best_nash: Option<[i64; 2]>,
}

impl RepeatFilter {
    /// Whether a report only repeats the optimum's. One that proves a value is always logged.
    fn is_repeat(&mut self, objective: &str, ends: [i64; 2]) -> bool {
        if objective == Objective::Optimum.name() {
            self.optimum = Some(ends);
        }
        if objective != Objective::BestNash.name() {
            return false;
        }
        let before = self.best_nash.replace(ends);
        let is_known = |end: usize| [self.optimum, before].into_iter().flatten().any(|known| known[end] == ends[end]);
        ends[0] != ends[1] && is_known(0) && is_known(1)
    }
}

/// Logs the table of what each technique cost and achieved, which exists only with `--verbose`.
pub fn log_efforts(session: &Session, efforts: Option<&[Effort]>) {
    let Some(efforts) = efforts else { return };
    let mut rows = vec![row!["technique", "seconds", "slices", "profiles", "bounds"]];
    rows.extend(
        efforts.iter().map(|own| row![own.name, format!("{:.3}", own.seconds), own.slices, own.profiles, own.bounds]),
    );
    session.logger()(&format!("\n{}", table("lrrrr", &rows)));
}
