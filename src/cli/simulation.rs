//! `simulate`.

use super::session::{GameReport, Session, named};
use super::table::{counted, list, row, span, table, yes_or_no};
use qosgame::dynamics::{Choice, Cooling, Dynamics, Learning, Run, Simulation, simulate};
use qosgame::experiment::Summary;
use qosgame::game::Game;
use qosgame::report::trace_figures;
use qosgame::{Error, Result};
use serde::Serialize;
use std::path::PathBuf;

/// More runs than this are shown as a histogram, with at most as many bars.
const LISTED_RUNS: usize = 20;
const LONGEST_BAR: usize = 40;
const LEAST_SERVED: usize = 5;

/// Let users update by themselves, and see who is served
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame simulate game.json --runs 20 --choice tightest
  qosgame simulate game.json --runs 100 --dynamics log-linear --wakes 1000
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
    /// Start from the current plan that the game file holds
    #[arg(long, conflicts_with = "start")]
    from_current: bool,
    /// Record every update, with the welfare and the potential
    #[arg(long)]
    trace: bool,
    #[command(flatten, next_help_heading = "Q-learning")]
    learning: Learning,
    #[command(flatten, next_help_heading = "Log-linear learning")]
    cooling: Cooling,
}

impl SimulateCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        #[derive(Serialize)]
        struct Runs<'a> {
            runs: &'a [Run],
            summary: &'a Summary,
        }
        let game = session.read_game(&self.files.game)?;
        let mut simulation = Simulation::default();
        (simulation.runs, simulation.dynamics, simulation.choice) = (self.runs, self.dynamics, self.choice);
        (simulation.trace, simulation.learning, simulation.cooling) = (self.trace, self.learning, self.cooling);
        simulation.start = session.read_profile(self.start.as_deref(), &game)?;
        if self.from_current {
            let cause = "the game has no current plan; import it with --current-column, or give --start";
            let missing = || Error::invalid("from-current", cause).in_file(self.files.game.display());
            simulation.start = Some(game.current().ok_or_else(missing)?.to_vec());
        }
        let runs = simulate(&game, &simulation, &session.control(None))?;
        if runs.len() < self.runs {
            session.tell("warning", format_args!("only {} of {} runs started in time", runs.len(), self.runs));
        }
        if self.trace && session.embedder.is_some() {
            trace_figures(&runs, self.dynamics)
                .iter()
                .try_for_each(|(name, figure)| session.offer_figure(name, figure))?;
        }
        let summary = &Summary::of(&game, &runs)?;
        session.report(self.files.output.as_deref(), named(&game, Runs { runs: &runs, summary }), || {
            let ends = if runs.len() > LISTED_RUNS { histogram(&runs, summary) } else { list_runs(&runs) };
            let service = if runs.len() > 1 { describe_summary(&game, summary) } else { String::new() };
            describe_traces(&game, &runs) + &ends + &service
        })
    }
}

fn describe_traces(game: &Game, runs: &[Run]) -> String {
    let mut text = String::new();
    for (run, number) in runs.iter().zip(1..).filter(|(run, _)| !run.trace.is_empty()) {
        let mut rows = vec![row!["update", "welfare", "potential", "move"]];
        for (update, step) in run.trace.iter().enumerate() {
            let change = step
                .change
                .filter(|change| change.from != change.to)
                .map(|change| format!("user {}: {} to {}", game.label(change.user - 1), change.from, change.to));
            rows.push(row![update, step.welfare, format!("{:.1}", step.potential), change.unwrap_or_default()]);
        }
        text += &format!("Run {number}\n{}\n", table("rrrl", &rows));
    }
    text
}

fn mean(runs: &[Run], figure: fn(&Run) -> f64) -> String {
    format!("{:.1}", runs.iter().map(figure).sum::<f64>() / runs.len() as f64)
}

fn list_runs(runs: &[Run]) -> String {
    let mut rows = vec![row!["run", "welfare", "satisfied", "updates", "equilibrium"]];
    rows.extend(
        runs.iter()
            .zip(1..)
            .map(|(run, number)| row![number, run.value, run.satisfied, run.updates, yes_or_no(run.is_nash)]),
    );
    let mean = |figure| mean(runs, figure);
    rows.extend((runs.len() > 1).then(|| {
        row!["mean", mean(|run| run.value as f64), mean(|run| run.satisfied as f64), mean(|run| run.updates as f64)]
    }));
    table("rrrrl", &rows)
}

fn histogram(runs: &[Run], summary: &Summary) -> String {
    let values = || summary.by_welfare.keys().copied();
    let (lowest, highest) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
    let width = (highest - lowest) / LISTED_RUNS as i64 + 1;
    let bin = |start: i64| {
        ([start, start + width - 1], summary.by_welfare.range(start..start + width).map(|entry| entry.1).sum())
    };
    let bins: Vec<([i64; 2], usize)> = (lowest..=highest).step_by(width as usize).map(bin).collect();
    let fullest = bins.iter().map(|bin| bin.1).max().unwrap_or(1);
    let mut rows = vec![row!["welfare", "runs"]];
    rows.extend(bins.iter().map(|(ends, count)| {
        row![span(ends.map(|end| end.to_string())), count, "#".repeat((count * LONGEST_BAR).div_ceil(fullest))]
    }));
    format!(
        "{} runs, of which {} end in an equilibrium. A mean run satisfies {} users after {} updates.\n\n{}",
        runs.len(),
        runs.iter().filter(|run| run.is_nash).count(),
        mean(runs, |run| run.satisfied as f64),
        mean(runs, |run| run.updates as f64),
        table("rrl", &rows)
    )
}

fn describe_summary(game: &Game, summary: &Summary) -> String {
    let Summary { mean, mean_low, mean_high, served, classes, jain_index, .. } = summary;
    let interval = [mean_low, mean_high].map(|end| format!("{:.2}", end.unwrap_or(*mean))).join(" to ");
    let fairness = jain_index.map_or_else(|| "undefined".into(), |index| format!("{index:.3}"));
    let mut rows = vec![row!["", "runs served"]];
    rows.extend(classes.iter().filter(|_| classes.len() > 1).map(|class| {
        let kind = match class.demand {
            Some(demand) => format!("demand {demand}"),
            None => format!("thresholds {}", list(class.thresholds.as_deref().unwrap_or_default().iter(), ",")),
        };
        row![format!("{} with {kind}", counted(class.users, "user")), percent(class.served)]
    }));
    let mut neglected: Vec<usize> = (0..game.users()).filter(|&user| served[user] < 1.0).collect();
    neglected.sort_by(|&a, &b| served[a].total_cmp(&served[b]));
    rows.push(match neglected.len() {
        0 => row!["Everyone", percent(1.0)],
        _ => row!["Least served"],
    });
    rows.extend(
        neglected
            .iter()
            .take(LEAST_SERVED)
            .map(|&user| row![format!("  user {}", game.label(user)), percent(served[user])]),
    );
    let [never, always] = [0.0, 1.0].map(|share| served.iter().filter(|&&own| own == share).count());
    format!(
        "\nMean welfare {mean:.2}, with a 95% interval of {interval}.\n\n{}\n\
         {always} of {} served in every run, and {never} in none. Jain's index of the shares is {fairness}.",
        table("lr", &rows),
        counted(game.users(), "user")
    )
}

/// Rounding must not turn rarely into never, or mostly into always.
fn percent(share: f64) -> String {
    match 100.0 * share {
        rare if rare > 0.0 && rare < 0.1 => "<0.1%".into(),
        usual if usual > 99.9 && usual < 100.0 => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}
