//! `simulate`.

use super::session::{GameReport, Session, named};
use super::table::{row, table, yes_or_no};
use qosgame::Result;
use qosgame::dynamics::{Choice, Dynamics, Learning, Run, Simulation, simulate};
use qosgame::game::Game;
use serde::Serialize;
use std::path::PathBuf;

/// Let selfish users update until they rest
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame simulate game.json --runs 20 --choice tightest
  qosgame simulate game.json --dynamics better-response --start answer.json --trace")]
pub struct SimulateCommand {
    #[command(flatten)]
    files: GameReport,
    /// Independent runs
    #[arg(long, default_value_t = 1)]
    runs: usize,
    /// How users change their strategies
    #[arg(long, default_value_t)]
    dynamics: Dynamics,
    /// Which satisfying channel a user takes
    #[arg(long, default_value_t)]
    choice: Choice,
    /// Start from this profile or answer [default: all dormant]
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Record every update, with the welfare and the potential
    #[arg(long)]
    trace: bool,
    #[command(flatten, next_help_heading = "Q-learning")]
    learning: Learning,
}

impl SimulateCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        #[derive(Serialize)]
        struct Runs<'a> {
            runs: &'a [Run],
        }
        let game = session.read_game(&self.files.game)?;
        let mut simulation = Simulation::default();
        (simulation.runs, simulation.dynamics, simulation.choice) = (self.runs, self.dynamics, self.choice);
        (simulation.trace, simulation.learning) = (self.trace, self.learning);
        simulation.start = session.read_profile(self.start.as_deref(), &game)?;
        let runs = simulate(&game, &simulation, &session.control(None))?;
        if runs.len() < self.runs {
            session.tell("warning", format_args!("only {} of {} runs started in time", runs.len(), self.runs));
        }
        session.report(self.files.output.as_deref(), named(&game, Runs { runs: &runs }), || describe_runs(&game, &runs))
    }
}

fn describe_runs(game: &Game, runs: &[Run]) -> String {
    let mut text = String::new();
    for (run, number) in runs.iter().zip(1..).filter(|(run, _)| !run.trace.is_empty()) {
        let mut rows = vec![row!["update", "welfare", "potential", "move"]];
        for (update, step) in run.trace.iter().enumerate() {
            let change = step
                .change
                .map(|change| format!("user {}: {} to {}", game.label(change.user - 1), change.from, change.to));
            rows.push(row![update, step.welfare, format!("{:.1}", step.potential), change.unwrap_or_default()]);
        }
        text += &format!("Run {number}\n{}\n", table("rrrl", &rows));
    }
    let mut rows = vec![row!["run", "welfare", "satisfied", "updates", "equilibrium"]];
    rows.extend(
        runs.iter()
            .zip(1..)
            .map(|(run, number)| row![number, run.value, run.satisfied, run.updates, yes_or_no(run.is_nash)]),
    );
    let mean = |figure: fn(&Run) -> f64| format!("{:.1}", runs.iter().map(figure).sum::<f64>() / runs.len() as f64);
    rows.extend((runs.len() > 1).then(|| {
        row!["mean", mean(|run| run.value as f64), mean(|run| run.satisfied as f64), mean(|run| run.updates as f64)]
    }));
    text + &table("rrrrl", &rows)
}
