//! `gap` and `solve`.

use super::allocation::Allocation;
use super::file_names::ending_in;
use super::proofs::{WithProofs, validate_destination};
use super::session::{GameReport, Session, named};
use super::solver_flags::{SolverFlags, log_efforts};
use super::table::{counted, describe, list, row, span, strategy_label, table};
use qosgame::Result;
use qosgame::game::{Game, Objective};
use qosgame::gap::{Gap, Interval, gap};
use qosgame::proof::{gap_with_proofs, solve_with_proof};
use qosgame::solve::{Answer, CrossEntropy, Method, Request, solve};
use std::path::PathBuf;

const GAP_SECONDS: f64 = 20.0;
const EXACT_SECONDS: f64 = 60.0;
const HEURISTIC_SECONDS: f64 = 10.0;

/// The time limit of `method` when the user gives none.
pub fn default_seconds(method: Method) -> Option<f64> {
    Some(if method.is_exact() { EXACT_SECONDS } else { HEURISTIC_SECONDS })
}

/// How far the equilibria fall short of the optimum
#[derive(clap::Args)]
#[command(after_help = "The default time limit is 20 s. The allocation is that of the optimum.

Examples:
  qosgame gap game.json
  qosgame generate --users 60 | qosgame gap - --time-limit 60 --json")]
pub struct GapCommand {
    #[command(flatten)]
    files: GameReport,
    /// Runs of Algorithm 2
    #[arg(long, default_value_t = 20)]
    runs: usize,
    /// Write the three models, and a proof of each answer for VeriPB, into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    allocation: Allocation,
    #[command(flatten)]
    solver_flags: SolverFlags,
}

impl GapCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        self.allocation.validate(session)?;
        let game = session.read_game(&self.files.game)?;
        let control = self.solver_flags.control(session, Some(GAP_SECONDS));
        let (gap, proofs_written) = match &self.proof {
            None => WithProofs::none(gap(&game, self.runs, &control)?),
            Some(folder) => {
                validate_destination(session, folder)?;
                WithProofs::new(session, gap_with_proofs(&game, self.runs, folder, &control)?)
            }
        };
        log_efforts(session, gap.result.techniques.as_deref());
        let saved = self.allocation.write(session, &game, &gap.result.optimum.profile);
        let for_person = || describe_gap(session, &game, &gap.result).trim_end().to_owned() + &gap.check_instructions();
        // The report is printed even if a file could not be written, so that a long run is not lost.
        proofs_written.and(saved).and(session.report(self.files.output.as_deref(), named(&game, &gap), for_person))
    }
}

fn welfare(answer: &Answer) -> String {
    span(answer.interval().map(|end| end.to_string()))
}

fn ratio(interval: Interval, show: impl Fn(f64) -> String) -> String {
    span([interval.low, interval.high].map(|end| end.map_or("undefined".into(), &show)))
}

fn describe_gap(session: &Session, game: &Game, gap: &Gap) -> String {
    let Gap { optimum, best_nash, worst_nash, sampled, loss_percent: losses, .. } = gap;
    let loss = |interval| ratio(interval, |percent| format!("{percent:.1}%"));
    let price = |interval| ratio(interval, |price| format!("{price:.3}"));
    let status = |answer: &Answer| {
        if answer.is_optimal() { "proved".into() } else { format!("not proved; found {}", answer.value) }
    };
    let rows = [
        row!["", "welfare", "loss"],
        row!["Social optimum", welfare(optimum), "", status(optimum)],
        row!["Best equilibrium", welfare(best_nash), loss(losses.best_nash), status(best_nash)],
        row!["Worst equilibrium", welfare(worst_nash), loss(losses.worst_nash), status(worst_nash)],
        row![format!("Algorithm 2, {}", counted(sampled.runs, "run"))],
        row!["  best", sampled.best, loss(losses.sampled_best)],
        row!["  mean", format!("{:.1}", sampled.mean), loss(losses.sampled_mean)],
        row!["  worst", sampled.worst, loss(losses.sampled_worst)],
        row![],
        row!["Price of stability", price(gap.price_of_stability)],
        row!["Price of anarchy", price(gap.price_of_anarchy)],
    ];
    let is_proved = [optimum, best_nash, worst_nash].iter().all(|answer| answer.is_optimal());
    let advice = match session.common.iterations {
        _ if is_proved => "",
        _ if session.is_interrupted() => "\nThe search was interrupted. Each interval still holds the true value.",
        Some(_) => "\nEach interval holds the true value. More --iterations may narrow it.",
        None => "\nEach interval holds the true value. A longer --time-limit may narrow it.",
    };
    format!("{}\n\n{}{advice}", describe(game), table("lrrl", &rows))
}

/// Find the optimum, or the best or worst equilibrium
#[derive(clap::Args)]
#[command(after_help = "The default time limit is 60 s for exact methods and 10 s for heuristics.

Examples:
  qosgame solve game.json --objective worst-nash
  qosgame solve game.json --method cross-entropy --iterations 100 --seed 7 -o answer.json")]
pub struct SolveCommand {
    #[command(flatten)]
    files: GameReport,
    /// The profile wanted
    #[arg(long, default_value_t)]
    objective: Objective,
    /// How to solve
    #[arg(long, default_value_t)]
    method: Method,
    /// Start from this profile, answer or allocation. To stay near it, use `replan`
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Write a proof of the answer for VeriPB; gzipped if the name ends in .gz
    #[arg(long, value_name = "FILE", value_parser = ending_in(&["pbp", "opb"]))]
    proof: Option<PathBuf>,
    #[command(flatten)]
    allocation: Allocation,
    #[command(flatten)]
    solver_flags: SolverFlags,
    /// Record the convergence of a cross-entropy method
    #[arg(long)]
    trace: bool,
    #[command(flatten, next_help_heading = "Cross-entropy")]
    cross_entropy: CrossEntropy,
}

impl SolveCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        self.allocation.validate(session)?;
        let game = session.read_game(&self.files.game)?;
        let mut request = Request::new(self.objective, self.method);
        request.start = session.read_profile(self.start.as_deref(), &game)?;
        (request.cross_entropy, request.trace) = (self.cross_entropy, self.trace);
        let control = self.solver_flags.control(session, default_seconds(self.method));
        let (mut answer, proofs_written) = match &self.proof {
            None => WithProofs::none(solve(&game, &request, &control)?),
            Some(file) => {
                validate_destination(session, file)?;
                WithProofs::new(session, solve_with_proof(&game, &request, file, &control)?)
            }
        };
        log_efforts(session, answer.result.techniques.as_deref());
        let proofs_written = proofs_written.and(answer.supply_models(session, &game, &self.files.game));
        let saved = self.allocation.write(session, &game, &answer.result.profile);
        let for_person = || {
            describe_answer(&game, self.objective, &answer.result).trim_end().to_owned() + &answer.check_instructions()
        };
        proofs_written.and(saved).and(session.report(self.files.output.as_deref(), named(&game, &answer), for_person))
    }
}

fn describe_profile(game: &Game, profile: &[u32]) -> String {
    let label = |&strategy: &u32| game.channel_names().map_or(strategy.to_string(), |_| strategy_label(game, strategy));
    match game.names() {
        Some(names) => list(names.iter().zip(profile).map(|(name, own)| format!("{name}: {}", label(own))), "; "),
        None => list(profile.iter().map(label), " "),
    }
}

fn describe_answer(game: &Game, objective: Objective, answer: &Answer) -> String {
    let status = if answer.is_optimal() {
        "optimal (proved)".into()
    } else {
        format!("feasible (not proved; the true value is {})", welfare(answer))
    };
    let rows = [
        row!["Objective", objective],
        row!["Value", answer.value],
        row!["Bound", answer.bound],
        row!["Status", status],
        row!["Method", format!("{}, {:.2} s", answer.method, answer.seconds)],
        row!["Profile", describe_profile(game, &answer.profile)],
    ];
    let mut trace = vec![row!["run", "samples", "current", "best", "certainty"]];
    trace.extend(
        answer
            .trace
            .iter()
            .map(|line| row![line.run, line.samples, line.current, line.best, format!("{:.3}", line.certainty)]),
    );
    table("ll", &rows) + &if answer.trace.is_empty() { String::new() } else { format!("\n{}", table("rrrrr", &trace)) }
}
