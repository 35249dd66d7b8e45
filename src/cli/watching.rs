//! `--verbose` and `--techniques`.

use super::session::Session;
use super::table::{counted, row, table};
use qosgame::game::Objective;
use qosgame::solve::Effort;
use qosgame::{Control, Progress};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Watching {
    /// Say on standard error what moves each interval, and where the time went
    #[arg(long)]
    verbose: bool,
    /// Run only these techniques; an unknown name lists them. The names may change between releases
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    techniques: Vec<String>,
}

impl Watching {
    /// [`Session::control`] with these flags.
    pub fn control(&self, session: &Session, usual_seconds: Option<f64>) -> Control {
        let mut control = session.control(usual_seconds);
        (control.verbose, control.techniques) = (self.verbose, self.techniques.clone());
        if !self.verbose {
            return control;
        }
        let (log, started) = (session.logger(), Instant::now());
        let echoes = Mutex::new(Echoes::default());
        control.with_further_observer(move |progress| {
            let news = match progress {
                Progress::Bounds { objective, value, bound, technique, .. } => {
                    if echoes.lock().unwrap_or_else(PoisonError::into_inner).is_echo(objective, [value, bound]) {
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

/// The best equilibrium inherits the optimum's bound, and often its profile, which is no news.
#[derive(Default)]
struct Echoes {
    /// The last value and bound of each.
    optimum: Option<[i64; 2]>,
    best_nash: Option<[i64; 2]>,
}

impl Echoes {
    /// Whether a report only follows the optimum's. One that proves a value is always news.
    fn is_echo(&mut self, objective: &str, ends: [i64; 2]) -> bool {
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

/// Writes the closing table, if there is one.
pub fn log_efforts(session: &Session, efforts: Option<&[Effort]>) {
    let Some(efforts) = efforts else { return };
    let mut rows = vec![row!["technique", "seconds", "slices", "profiles", "bounds"]];
    rows.extend(
        efforts.iter().map(|own| row![own.name, format!("{:.3}", own.seconds), own.slices, own.profiles, own.bounds]),
    );
    session.logger()(&format!("\n{}", table("lrrrr", &rows)));
}
