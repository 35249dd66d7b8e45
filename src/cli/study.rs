//! `reproduce`, `sweep` and `merge`.

use super::session::Session;
use super::table::{counted, row, table};
use qosgame::experiment::{Claim, Shard};
use qosgame::formats::{Swept, merge, parse_spec, run_sweep};
use qosgame::report::{Reproduction, Scope, reproduce};
use qosgame::{Error, Result};
use serde_json::json;
use std::path::{Path, PathBuf};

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

/// Run a grid of games, methods and seeds into a table
#[derive(clap::Args)]
#[command(after_help = "A rerun resumes. A spec looks like this:
  seeds = 10
  time_limit = 5
  methods = [\"auto\", { method = \"best-response\", runs = 20 }]
  [generate]
  users = [30, 40, 50]

Examples:
  qosgame sweep spec.toml -o study
  qosgame sweep spec.toml --shard 2/8 -o study")]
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
        let spec =
            session.read(&self.spec)?.parse(|text| parse_spec(text, self.spec.parent().unwrap_or(Path::new(""))))?;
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
    /// The folder for results.csv [default: that of the first shard]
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
    let summary = json!({"table": table, "tasks": tasks, "done": done, "resumed": resumed, "failed": failed, "complete": done == *tasks});
    let advice = if done < *tasks { "; run the same command again to resume" } else { "" };
    session.report(None, summary, || {
        format!("{table} has {done} of {} ({} new, {failed} failed){advice}", counted(tasks, "row"), done - resumed)
    })
}
