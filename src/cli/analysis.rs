//! `check`, `info` and `enumerate`.

use super::allocation::{Allocation, Current};
use super::file_names::ending_in;
use super::session::{GameReport, Session, file, named};
use super::table::{counted, describe, list, row, sizes, table, yes_or_no};
use qosgame::exact::{Census, enumerate, theorems};
use qosgame::game::check;
use qosgame::{Error, Result};
use serde_json::json;
use std::ops::ControlFlow;
use std::path::PathBuf;

const ENUMERATE_SECONDS: f64 = 60.0;
const PARTIAL_COUNTS: &str = "These partial counts are no sample: the search goes in order, so they show neither the range \
nor the spread of all equilibria.\n`gap` gives the range, and `simulate --runs N` what selfish users reach.";

/// Recount a profile: its welfare, and whether it is an equilibrium
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame check game.json answer.json --allocation allocation.csv
  echo '[1, 0, 2]' | qosgame check game.json -")]
pub struct CheckCommand {
    #[command(flatten)]
    files: GameReport,
    /// A JSON list of channels, an answer, a gap report or an allocation [default: today's plan]
    profile: Option<PathBuf>,
    #[command(flatten)]
    current: Current,
    #[command(flatten)]
    allocation: Allocation,
}

impl CheckCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        self.allocation.validate(session)?;
        let game = session.read_game(&self.files.game)?;
        let file = self.profile.as_deref().map(|path| session.read(path)).transpose()?;
        let (game, profile) = self.current.apply_with(session, game, file.as_ref())?;
        let profile =
            profile.ok_or_else(|| Error::invalid("profile", "give one, since the game keeps no current plan"))?;
        let verdict = check(&game, &profile)?;
        self.allocation.write(session, &game, &profile)?;
        session.report(self.files.output.as_deref(), named(&game, &verdict), || {
            let can_improve = list(verdict.can_improve.iter().map(|user| game.label(user - 1)), "; ");
            let rows = [
                row!["Welfare", verdict.welfare],
                row!["Equilibrium", yes_or_no(verdict.is_nash)],
                row!["Satisfied", verdict.satisfied],
                row!["Dormant", verdict.dormant],
                row!["Suffering", verdict.suffering],
                row!["Can improve", if verdict.is_nash { "nobody" } else { &can_improve }],
            ];
            table("ll", &rows)
        })
    }
}

/// A game's size, and the theorems that apply to it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  qosgame info game.json")]
pub struct InfoCommand {
    #[command(flatten)]
    files: GameReport,
}

impl InfoCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let game = session.read_game(&self.files.game)?;
        let facts = theorems(&game);
        let mut info = sizes(&game);
        info["complete_graph"] = game.graph().is_complete().into();
        json!(facts).as_object().into_iter().flatten().for_each(|(key, value)| info[key] = value.clone());
        let statement = |number: u8| match number {
            1 => format!("better responses reach an equilibrium within {} updates", facts.update_bound),
            3 => format!("the price of anarchy is at most {:.3}", facts.price_of_anarchy_bound.unwrap_or(f64::NAN)),
            4 => "the users are alike, so every equilibrium is optimal".into(),
            5 => "the channels are alike, so Algorithm 1 gives an optimal equilibrium".into(),
            6 => "an even spread satisfies everyone".into(),
            _ => format!("on any graph, better responses reach an equilibrium within {} updates", facts.update_bound),
        };
        session.report(self.files.output.as_deref(), info, || {
            let mut lines: String =
                facts.applicable.iter().map(|&number| format!("Theorem {number}: {}\n", statement(number))).collect();
            lines.extend(facts.spatial_anarchy_bound.map(|bound| {
                format!(
                    "Spatial bound: the price of anarchy is at most {bound:.3}, as alpha is at most {}",
                    facts.alpha_bound
                )
            }));
            format!("{}{}\n{lines}", describe(&game), if game.graph().is_complete() { " (complete graph)" } else { "" })
        })
    }
}

/// Count all pure equilibria by welfare
#[derive(clap::Args)]
#[command(after_help = "The default time limit is 60 s.

Examples:
  qosgame enumerate game.json
  qosgame enumerate game.json --limit 1000 --stream equilibria.jsonl")]
pub struct EnumerateCommand {
    #[command(flatten)]
    files: GameReport,
    /// Stop after this many equilibria
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Write each equilibrium as a line of JSON, to standard output unless a file is given
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-", value_parser = ending_in(&["jsonl", "ndjson", "json"]))]
    stream: Option<PathBuf>,
}

impl EnumerateCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let game = session.read_game(&self.files.game)?;
        let control = session.control(Some(ENUMERATE_SECONDS));
        let output = self.files.output.as_deref();
        let Some(stream) = self.stream.as_deref() else {
            let census = enumerate(&game, self.limit, &control, |_, _| ControlFlow::Continue(()))?;
            if !census.complete && session.common.json {
                session.tell("note", PARTIAL_COUNTS);
            }
            return session.report(output, &census, || describe_census(&census));
        };
        session.require_file_for_json(Some(stream), "--stream")?;
        let mut census = Err(Error::Internal("the enumeration did not start".into()));
        let written = session.write(Some(stream), |out| {
            let mut written = Ok(());
            census = enumerate(&game, self.limit, &control, |profile, welfare| {
                written = writeln!(out, "{}", json!({"value": welfare, "profile": profile}));
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            written
        });
        let census = written.and(census)?;
        if file(Some(stream)).is_some() {
            return session.report(output, &census, || describe_census(&census));
        }
        session.tell("note", describe_census(&census).trim_end());
        file(output).map_or(Ok(()), |path| session.write(Some(path), |out| writeln!(out, "{}", json!(census))))
    }
}

fn describe_census(census: &Census) -> String {
    let mut rows = vec![row!["welfare", "count"]];
    rows.extend(census.by_welfare.iter().map(|(welfare, count)| row![welfare, count]));
    let found = format!("Found {}", counted(census.count, "equilibrium profile"));
    match census.complete {
        true => format!("{found}; there are no others\n{}", table("rr", &rows)),
        false => format!("{found} before a limit ended the search\n{}\n{PARTIAL_COUNTS}", table("rr", &rows)),
    }
}
