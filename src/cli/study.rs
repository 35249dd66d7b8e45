//! `reproduce`, `sweep` and `merge`.

use super::session::Session;
use super::table::{counted, list, row, span, table};
use qosgame::experiment::{Claim, MeanLoss, MeanMeasure, Row, Shard, Spec};
use qosgame::formats::{Swept, merge, read_game, run_sweep, write_atomically};
use qosgame::report::{Reproduction, Scope, reproduce, study_figures};
use qosgame::{Error, Result};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The means that a table in a report shows.
const LISTED_MEANS: usize = 100;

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
        reproduction.figures.iter().try_for_each(|(name, figure)| session.offer_figure(name, figure))?;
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
    let mut text = reproduction.headline.replace(". ", ".\n") + "\n\n";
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
    after_help = "A rerun resumes. With a yardstick, the folder gains summary.csv and losses.svg, and each measure adds
its columns and a figure. A list is an axis. A spec looks like this:
  yardstick = \"auto\"
  measures = [\"updates\"]
  seeds = 10
  time_limit = 5
  methods = [\"auto\", { method = \"best-response\", runs = 20 }, { method = \"log-linear\", wakes = [10, 100] }]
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
        let find_game = |name: &str| {
            let path = self.spec.parent().unwrap_or(Path::new("")).join(name);
            let held = session.embedder.as_ref().and_then(|embedder| embedder.game(&path));
            held.map_or_else(|| read_game(&path).map(Arc::new), Ok)
        };
        let mut spec = session.read(&self.spec)?.parse(|text| Spec::parse_with(text, find_game))?;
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
    /// The folder for results.csv, and for the summary and its figures [default: that of the first shard]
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
    let reached_limit = |row: &&Row| {
        let limit = row.parameters.get("iterations").and_then(|limit| limit.parse::<f64>().ok());
        row.updates.is_some() && row.updates == limit
    };
    if let Some(row) = rows.iter().find(reached_limit) {
        let advice = "to limit only the solvers, move `iterations` into their entries";
        session.tell(
            "warning",
            format_args!("`iterations` ended the runs of {}, first in task {}; {advice}", row.method, row.task),
        );
    }
    for means in by_measure(swept).filter(|means| means.iter().all(|mean| mean.games == 0)) {
        session.tell("warning", format_args!("no task has a figure for the measure `{}`", means[0].measure));
    }
    let mut figures = BTreeMap::new();
    for (name, figure) in study_figures(swept) {
        let (path, svg) = (swept.figure_file(&name), figure.to_svg()?);
        write_atomically(&path, |out| out.write_all(svg.as_bytes()))?;
        session.offer_figure(&name, &figure)?;
        figures.insert(name, path.display().to_string());
    }
    let summary = swept.summary_file().map(|path| path.display().to_string());
    let result = json!({
        "table": table, "tasks": tasks, "done": done, "resumed": resumed, "failed": failed, "complete": done == *tasks,
        "yardstick": swept.yardstick(), "summary": summary, "figure": swept.loss_files().map(|[_, figure]| figure.display().to_string()),
        "losses": swept.losses, "measures": swept.measures, "figures": figures,
    });
    let advice = match summary {
        Some(summary) => format!("; the means are in {summary}, and drawn in {}", list(figures.values(), ", ")),
        _ if done < *tasks => "; run the same command again to resume".into(),
        _ if swept.wants_summary() => "; merge the shards to get the summary".into(),
        _ => String::new(),
    };
    session.report(None, result, || {
        let means = describe_losses(swept) + &by_measure(swept).map(describe_measure).collect::<String>();
        format!(
            "{means}{table} has {done} of {} ({} new, {failed} failed){advice}",
            counted(tasks, "row"),
            done - resumed
        )
    })
}

fn by_measure(swept: &Swept) -> impl Iterator<Item = &[MeanMeasure]> {
    swept.measures.chunk_by(|a, b| a.measure == b.measure)
}

/// A line of a table of means: the point of the grid, and the cells that follow it.
type Line<'a> = (&'a BTreeMap<String, String>, Vec<String>);

fn describe_losses(swept: &Swept) -> String {
    let Some(yardstick) = swept.yardstick().filter(|_| !swept.losses.is_empty()) else { return String::new() };
    let cells = |loss: &MeanLoss| {
        let ranges = [[loss.loss_percent, loss.loss_at_bound], [loss.loss_low, loss.loss_high]];
        let [mean, interval] = ranges.map(|ends| range(ends, |end| format!("{end:.1}%")));
        let counts =
            [(loss.unproved, "unproved"), (loss.failed, "failed"), (loss.without_yardstick, "without a yardstick")];
        row![loss.method, mean, interval, loss.games, remarks(counts)]
    };
    // Of the yardstick itself, only its gaps are news.
    let shown = swept.losses.iter().filter(|loss| loss.method != yardstick || loss.unproved + loss.failed > 0);
    let lines: Vec<Line<'_>> = shown.map(|loss| (&loss.point, cells(loss))).collect();
    format!("Mean loss against {yardstick}\n{}", tabulate("loss", &lines))
}

fn describe_measure(means: &[MeanMeasure]) -> String {
    // About four digits, and never fewer than the whole part has.
    let show = |figure: f64| {
        format!(
            "{figure:.*}",
            if figure == 0.0 { 0 } else { (3.0 - figure.abs().log10().floor()).clamp(0.0, 9.0) as usize }
        )
    };
    let cells = |own: &MeanMeasure| {
        let counts = [(own.unproved, "unproved"), (own.failed, "failed"), (own.missing, "without a figure")];
        row![own.method, range([own.mean; 2], show), range([own.low, own.high], show), own.games, remarks(counts)]
    };
    let lines: Vec<Line<'_>> =
        means.iter().filter(|own| own.games + own.failed > 0).map(|own| (&own.point, cells(own))).collect();
    format!("Mean {}\n{}", means[0].measure, tabulate("mean", &lines))
}

fn range(ends: [Option<f64>; 2], show: impl Fn(f64) -> String) -> String {
    span(ends.map(|end| end.map_or_else(|| "-".into(), &show)))
}

fn remarks(counts: [(usize, &str); 3]) -> String {
    counts
        .iter()
        .filter(|count| count.0 > 0)
        .map(|(count, what)| format!("{count} {what}"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Shows only the axes along which the lines differ.
fn tabulate(heading: &str, lines: &[Line<'_>]) -> String {
    let all_axes: BTreeSet<&String> = lines.iter().flat_map(|line| line.0.keys()).collect();
    let varies = |axis: &&String| lines.iter().any(|line| line.0.get(*axis) != lines[0].0.get(*axis));
    let axes: Vec<&String> = all_axes.into_iter().filter(varies).collect();
    let line = |(point, cells): &Line<'_>| {
        axes.iter().map(|&axis| point.get(axis).cloned().unwrap_or_default()).chain(cells.clone()).collect()
    };
    let header = axes.iter().map(ToString::to_string).chain(row!["method", heading, "95% interval", "games"]).collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(lines.iter().take(LISTED_MEANS).map(line)).collect();
    let more = match lines.len().saturating_sub(LISTED_MEANS) {
        0 => String::new(),
        more => format!("... and {more} more\n"),
    };
    format!("{}{more}\n", table(&("r".repeat(axes.len()) + "lrrrl"), &rows))
}
