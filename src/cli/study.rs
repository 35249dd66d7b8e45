//! `reproduce`, `sweep` and `merge`.

use super::session::Session;
use super::table::{counted, row, span, table};
use qosgame::experiment::{Claim, MeanLoss, Shard};
use qosgame::formats::{Swept, merge, parse_spec, run_sweep, write_atomically};
use qosgame::report::{Reproduction, Scope, plot_losses, reproduce};
use qosgame::{Error, Result};
use serde_json::json;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The mean losses that a report shows.
const LISTED_LOSSES: usize = 100;

/// Reproduce the paper's experiments as tables, figures and a report
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame reproduce --quick -o report
  qosgame reproduce --layouts 100 -o report")]
pub struct ReproduceCommand {
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    scope: Scope,
}

impl ReproduceCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        if session.common.iterations.is_some() {
            return Err(Error::invalid("iterations", "reproduce sets its own work limits; use --quick or --layouts"));
        }
        let reproduction = reproduce(self.scope, &self.output, &session.control(None))?;
        session.report(None, &reproduction, || describe_reproduction(&reproduction))
    }
}

fn describe_shares(claim: &Claim) -> String {
    let [there, throughout] = claim.shares();
    if there.is_empty() { there } else { format!("holds on {there} of layouts; at all points, {throughout}") }
}

fn describe_reproduction(reproduction: &Reproduction) -> String {
    let Reproduction { report: Some(report), claims, findings, optima, unproved_optima, layouts, .. } = reproduction
    else {
        return "Stopped before the end. The finished rows are kept; run the same command again to resume.".into();
    };
    let mut text = String::new();
    for group in claims.chunk_by(|a, b| a.claim == b.claim) {
        let rows: Vec<_> = group
            .iter()
            .map(|claim| {
                row![
                    format!("  against {}", claim.against),
                    claim.figure(),
                    format!("({})", claim.interval()),
                    claim.verdict,
                    describe_shares(claim)
                ]
            })
            .collect();
        text += &format!("{} (paper: {})\n{}", group[0].claim, group[0].paper, table("lrlll", &rows));
    }
    let proved = optima - unproved_optima;
    format!(
        "{text}\n{}\n\n{layouts} layouts a point; {proved} of {optima} optima proved. The report is {}",
        findings.join("\n"),
        report.display()
    )
}

/// Run a grid of games, methods and seeds into a table, and compare the methods
#[derive(clap::Args)]
#[command(
    after_help = "A rerun resumes. With a yardstick, the folder gains summary.csv and losses.svg. A spec looks like this:
  yardstick = \"auto\"
  seeds = 10
  time_limit = 5
  methods = [\"auto\", { method = \"best-response\", runs = 20 }]
  [generate]
  users = [30, 40, 50]

Examples:
  qosgame sweep spec.toml -o study
  qosgame sweep spec.toml --shard 2/8 -o study"
)]
pub struct SweepCommand {
    /// The TOML spec
    spec: PathBuf,
    /// Run only every N-th task, from the I-th on
    #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE)]
    shard: Shard,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl SweepCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        if session.common.iterations.is_some() || session.common.seed != 0 {
            return Err(Error::invalid(
                "sweep",
                "--seed and --iterations do not apply; set `seeds` and `iterations` in the spec",
            ));
        }
        let mut spec =
            session.read(&self.spec)?.parse(|text| parse_spec(text, self.spec.parent().unwrap_or(Path::new(""))))?;
        if let Some(embedder) = &session.embedder {
            spec = embedder.supply_functions(spec)?;
        }
        report(session, &run_sweep(&spec, self.shard, &self.output, &session.control(None))?)
    }
}

/// Join the shards of a sweep into one table
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame merge study
  qosgame merge from-node-a from-node-b -o study")]
pub struct MergeCommand {
    /// Folders of shards, or shard tables
    #[arg(required = true, value_name = "DIR")]
    sources: Vec<PathBuf>,
    /// The folder for results.csv, and for the losses if the spec has a yardstick [default: that of the first shard]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl MergeCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let first = self.sources[0].as_path();
        let beside = if first.is_file() { first.parent().unwrap_or(first) } else { first };
        report(session, &merge(&self.sources, self.output.as_deref().unwrap_or(beside))?)
    }
}

fn report(session: &Session, swept: &Swept) -> Result<()> {
    let Swept { tasks, resumed, rows, .. } = swept;
    let (done, failed, table) =
        (rows.len(), rows.iter().filter(|row| row.failed()).count(), swept.table.display().to_string());
    if let Some(row) = rows.iter().find(|row| row.failed()) {
        session.tell(
            "warning",
            format_args!("{} failed; the first is task {}: {}", counted(failed, "task"), row.task, row.error),
        );
    }
    let files = swept.loss_files();
    if let Some(([_, figure], svg)) = files.as_ref().zip(plot_losses(swept)?) {
        write_atomically(figure, |out| out.write_all(svg.as_bytes()))?;
    }
    let [summary, figure] = [0, 1].map(|file| files.as_ref().map(|files| files[file].display().to_string()));
    let result = json!({
        "table": table, "tasks": tasks, "done": done, "resumed": resumed, "failed": failed, "complete": done == *tasks,
        "yardstick": swept.yardstick(), "summary": summary, "figure": figure, "losses": swept.losses,
    });
    let advice = match (summary, figure) {
        (Some(summary), Some(figure)) => format!("; the losses are in {summary} and {figure}"),
        _ if done < *tasks => "; run the same command again to resume".into(),
        _ if swept.yardstick().is_some() => "; merge the shards to get the losses".into(),
        _ => String::new(),
    };
    session.report(None, result, || {
        let (losses, rows) = (describe_losses(swept), counted(tasks, "row"));
        format!("{losses}{table} has {done} of {rows} ({} new, {failed} failed){advice}", done - resumed)
    })
}

fn describe_losses(swept: &Swept) -> String {
    let (Some(yardstick), [first, ..]) = (swept.yardstick(), &swept.losses[..]) else { return String::new() };
    let all_axes: BTreeSet<&String> = swept.losses.iter().flat_map(|loss| loss.point.keys()).collect();
    let varies = |axis: &&String| swept.losses.iter().any(|loss| loss.point.get(*axis) != first.point.get(*axis));
    let axes: Vec<&String> = all_axes.into_iter().filter(varies).collect();
    let line = |loss: &MeanLoss| {
        let range =
            |ends: [Option<f64>; 2]| span(ends.map(|end| end.map_or_else(|| "-".into(), |end| format!("{end:.1}%"))));
        let counts =
            [(loss.unproved, "unproved"), (loss.failed, "failed"), (loss.without_yardstick, "without a yardstick")];
        let remarks: Vec<_> =
            counts.iter().filter(|count| count.0 > 0).map(|(count, what)| format!("{count} {what}")).collect();
        let [mean, interval] = [[loss.loss_percent, loss.loss_at_bound], [loss.loss_low, loss.loss_high]].map(range);
        let point = axes.iter().map(|&axis| loss.point.get(axis).cloned().unwrap_or_default());
        point.chain(row![loss.method, mean, interval, loss.games, remarks.join(", ")]).collect()
    };
    // Of the yardstick itself, only its gaps are news.
    let shown = || swept.losses.iter().filter(|loss| loss.method != yardstick || loss.unproved + loss.failed > 0);
    let header = axes.iter().map(ToString::to_string).chain(row!["method", "loss", "95% interval", "games"]).collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(shown().take(LISTED_LOSSES).map(line)).collect();
    let more = match shown().skip(LISTED_LOSSES).count() {
        0 => String::new(),
        more => format!("... and {more} more\n"),
    };
    format!("Mean loss against {yardstick}\n{}{more}\n", table(&("r".repeat(axes.len()) + "lrrrl"), &rows))
}
