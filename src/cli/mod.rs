//! Arguments, signals, progress bars and printing. No algorithm lives here.

mod allocation;
mod analysis;
mod conversion;
pub mod embedder;
mod extremal;
pub mod file_names;
mod importing;
mod matching;
mod platform;
mod progress;
mod proofs;
mod replanning;
pub mod session;
mod signals;
mod simulation;
mod solver_flags;
mod solving;
mod study;
mod table;

use clap::{CommandFactory, Parser, Subcommand};
use qosgame::{Error, Result};
use session::{Common, Session};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::sync::LazyLock;

const SUCCESS: i32 = 0;
const CHECK_FAILED: i32 = 1;
const BAD_INPUT: i32 = 2;

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (HiGHS {})", env!("CARGO_PKG_VERSION"), qosgame::exact::highs_version()));

/// Proved optima and equilibria of spectrum-sharing games
#[derive(Parser)]
#[command(name = "qosgame", version = VERSION.as_str(), max_term_width = 110, after_help = "Examples:
  qosgame generate --users 50 --high-share 0.5 -o game.json
  qosgame gap game.json
  qosgame reproduce --quick -o report

Exit status: 0 with a result, also at a time limit; 1 when a stress run or an internal check fails;
2 for bad input or usage; 128 + the signal after Ctrl-C, SIGTERM or SIGHUP, which first write the best
result so far.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    Gap(solving::GapCommand),
    Solve(solving::SolveCommand),
    Replan(replanning::ReplanCommand),
    Simulate(simulation::SimulateCommand),
    Check(analysis::CheckCommand),
    Info(analysis::InfoCommand),
    Enumerate(analysis::EnumerateCommand),
    Extremal(extremal::ExtremalCommand),
    Generate(conversion::GenerateCommand),
    Import(Box<importing::ImportCommand>),
    Export(conversion::ExportCommand),
    Plot(conversion::PlotCommand),
    Reduce(matching::ReduceCommand),
    Stress(matching::StressCommand),
    Reproduce(study::ReproduceCommand),
    Sweep(study::SweepCommand),
    Merge(study::MergeCommand),
    /// Print the JSON Schema of the game file
    #[command(after_help = "Example:\n  qosgame schema > game.schema.json")]
    Schema,
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(qosgame completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// Returns `false` if a stress run found a failure.
    pub fn run(self, session: &Session) -> Result<bool> {
        match self {
            Self::Stress(command) => return command.run(session),
            Self::Gap(command) => command.run(session),
            Self::Solve(command) => command.run(session),
            Self::Replan(command) => command.run(session),
            Self::Simulate(command) => command.run(session),
            Self::Check(command) => command.run(session),
            Self::Info(command) => command.run(session),
            Self::Enumerate(command) => command.run(session),
            Self::Extremal(command) => command.run(session),
            Self::Generate(command) => command.run(session),
            Self::Import(command) => command.run(session),
            Self::Export(command) => command.run(session),
            Self::Plot(command) => command.run(session),
            Self::Reduce(command) => command.run(session),
            Self::Reproduce(command) => command.run(session),
            Self::Sweep(command) => command.run(session),
            Self::Merge(command) => command.run(session),
            Self::Schema => session.write(None, |out| out.write_all(qosgame::formats::GAME_SCHEMA.as_bytes())),
            Self::Completions { shell } => {
                // The generator panics on a closed pipe, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "qosgame", &mut script);
                session.write(None, |out| out.write_all(&script))
            }
        }
        .map(|()| true)
    }
}

/// Runs the command line, and returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> i32 {
    let Arguments { command, common } = Arguments::parse_from(arguments);
    let session = Session::new(common);
    let status = match session.prepare().and_then(|()| command.run(&session)) {
        Ok(true) => SUCCESS,
        Ok(false) => CHECK_FAILED,
        Err(Error::Io { error, .. }) if error.kind() == ErrorKind::BrokenPipe => SUCCESS,
        // After a hang-up, the terminal is gone.
        Err(Error::Io { file, .. }) if file == "standard output" && session.signals.status().is_some() => SUCCESS,
        Err(error) => {
            session.tell("error", &error);
            return if matches!(error, Error::Internal(_)) { CHECK_FAILED } else { BAD_INPUT };
        }
    };
    session.signals.status().unwrap_or(status)
}
