//! `reduce` and `stress`.

use super::file_names::ending_in;
use super::session::{Session, file};
use super::solving::default_seconds;
use super::table::{counted, describe, row, sizes, table};
use qosgame::formats::{parse_failure, parse_triples, write_failure, write_game, write_triples};
use qosgame::game::check;
use qosgame::reduction::{Instance, decide};
use qosgame::solve::Method;
use qosgame::stress::{Campaign, Case, Counterexample, Findings, SizeRow, Trial, replay, stress, stress_reduction};
use qosgame::{Error, Result};
use serde_json::json;
use std::path::{Path, PathBuf};

/// Turn a 3-dimensional matching instance into the game of Theorem 2
#[derive(clap::Args)]
#[command(after_help = "The default time limit of --decide is that of solve.

Examples:
  qosgame reduce triples.txt -o game.json
  qosgame generate --matching no --size 10 | qosgame reduce - --decide")]
pub struct ReduceCommand {
    /// A text file with three names a line, or - for standard input
    triples: PathBuf,
    /// Write the game to this file
    #[arg(short, long, value_name = "GAME", value_parser = ending_in(&["json"]))]
    output: Option<PathBuf>,
    /// Decide whether there is a perfect matching, by solving the game
    #[arg(long, group = "question")]
    decide: bool,
    /// The method that decides
    #[arg(long, default_value_t, requires = "decide")]
    method: Method,
    /// Turn this perfect matching, a file of triples, into a profile
    #[arg(long, value_name = "FILE", group = "question")]
    matching: Option<PathBuf>,
    /// Turn this profile or answer into a matching
    #[arg(long, value_name = "FILE", group = "question")]
    profile: Option<PathBuf>,
}

impl ReduceCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let (text, reduction, output) = (session.read(&self.triples)?, session.reduction(), self.output.as_deref());
        let instance = text.parse(parse_triples)?;
        let (target, build) =
            (reduction.target(&instance), || reduction.game(&instance).map_err(|error| error.in_file(&text.name)));
        if !self.decide && self.matching.is_none() && self.profile.is_none() {
            let game = build()?;
            let mut summary = sizes(&game);
            summary["target"] = target.into();
            let what = format!("{}; a perfect matching means welfare {target}", describe(&game));
            return session.deliver_game(output, game, summary, &what);
        }
        if output.is_some() {
            session.require_file_for_json(output, "-o")?;
            match instance.obstacle() {
                Some(obstacle) => session.tell("warning", format_args!("there is no game to write: {obstacle}")),
                None => build().and_then(|game| session.write(output, |out| write_game(&game, out)))?,
            }
        }
        if let Some(path) = &self.matching {
            let game = build()?;
            let profile = reduction.profile(
                &instance,
                &session.read(path)?.parse(|text| instance.locate_matching(&parse_triples(text)?))?,
            );
            let value = check(&game, &profile)?.welfare;
            return session.report(None, json!({"value": value, "target": target, "profile": profile}), || {
                json!(profile).to_string()
            });
        }
        if self.profile.is_some() {
            let matching = reduction
                .matching(&instance, &session.read_profile(self.profile.as_deref(), &build()?)?.unwrap_or_default());
            let (perfect, triples) = (
                instance.is_perfect(&matching),
                matching.iter().map(|&triple| instance.names(triple)).collect::<Vec<_>>(),
            );
            let heading = if perfect {
                "# The profile gives a perfect matching"
            } else {
                "# The profile gives only a partial matching"
            };
            return session.report(None, json!({"is_perfect": perfect, "matching": triples, "target": target}), || {
                with_triples(heading, &triples)
            });
        }
        let decision = decide(&instance, reduction, self.method, &session.control(default_seconds(self.method)))
            .map_err(|error| error.in_file(&text.name))?;
        let verdict = decision.perfect_matching.map_or("undecided", |found| if found { "yes" } else { "no" });
        session.report(None, &decision, || {
            with_triples(&format!("Perfect matching: {verdict}; {}", decision.reason), &decision.matching)
        })
    }
}

fn with_triples(heading: &str, triples: &[[impl ToString; 3]]) -> String {
    format!("{heading}\n{}", table("lll", &triples.iter().map(|[x, y, z]| row![x, y, z]).collect::<Vec<_>>()))
}

/// Try to break the reduction, the theorems or the solvers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame stress
  qosgame stress reduction --cases 10000 --method auto
  qosgame stress spatial-anarchy -o found
  qosgame stress --replay found/spatial-anarchy-1.json")]
pub struct StressCommand {
    /// The campaigns [default: reduction, theorems, solvers and audit]
    #[arg(value_name = "CAMPAIGN")]
    campaigns: Vec<Campaign>,
    #[command(flatten)]
    trial: Trial,
    /// The folder for counterexamples
    #[arg(short, long, value_name = "DIR", default_value = "counterexamples")]
    output: PathBuf,
    /// Test a saved counterexample again
    #[arg(long, value_name = "FILE", conflicts_with = "campaigns")]
    replay: Option<PathBuf>,
}

impl StressCommand {
    /// Returns whether every claim held.
    pub fn run(self, session: &Session) -> Result<bool> {
        if file(Some(&self.output)).is_none() {
            return Err(Error::invalid("output", "must be a folder"));
        }
        let results = self.gather(session)?;
        let (mut text, mut campaigns, mut counterexamples) = (String::new(), Vec::new(), Vec::new());
        for (campaign, findings) in &results {
            text += &format!(
                "{campaign}: {}, {}\n{}",
                counted(findings.cases, "case"),
                counted(findings.failures, "failure"),
                describe_sizes(&findings.by_size)
            );
            campaigns.push(json!({"campaign": campaign, "cases": findings.cases, "failures": findings.failures, "by_size": findings.by_size}));
            for (found, number) in findings.counterexamples.iter().zip(1..) {
                let path = self
                    .replay
                    .clone()
                    .map_or_else(|| save(session, found, &self.output.join(format!("{campaign}-{number}"))), Ok)?;
                text += &format!(
                    "  {} fails on {}: {}\n{}  Replay it with: qosgame stress --replay {}\n",
                    found.claim,
                    describe_case(&found.case),
                    found.detail,
                    list_triples(&found.case),
                    path.display()
                );
                counterexamples.push(json!({"campaign": campaign, "claim": found.claim, "detail": found.detail, "file": path.display().to_string()}));
            }
        }
        let total = |count: fn(&Findings) -> usize| results.iter().map(|(_, findings)| count(findings)).sum::<usize>();
        let (cases, failures) = (total(|findings| findings.cases), total(|findings| findings.failures));
        session.report(
            None,
            json!({"cases": cases, "failures": failures, "counterexamples": counterexamples, "campaigns": campaigns}),
            || text,
        )?;
        Ok(failures == 0)
    }

    fn gather(&self, session: &Session) -> Result<Vec<(Campaign, Findings)>> {
        if let Some(path) = &self.replay {
            let text = session.read(path)?;
            let saved = text.parse(parse_failure)?;
            return Ok(vec![(
                saved.campaign,
                replay(&saved, session.reduction(), &session.control(None))
                    .map_err(|error| error.in_file(&text.name))?,
            )]);
        }
        let campaigns = if self.campaigns.is_empty() {
            &[Campaign::Reduction, Campaign::Theorems, Campaign::Solvers, Campaign::Audit][..]
        } else {
            &self.campaigns
        };
        let run = |(done, &campaign): (usize, &Campaign)| {
            let mut control = session.control(None);
            control.time_limit = control.time_limit.map(|left| left / (campaigns.len() - done) as u32);
            let findings = match campaign {
                Campaign::Reduction => stress_reduction(session.reduction(), &self.trial, &control),
                _ => stress(campaign, &self.trial, &control),
            };
            Ok((campaign, findings?))
        };
        campaigns.iter().enumerate().map(run).collect()
    }
}

/// Writes the replayable file, and beside it the case in the form that other commands read.
fn save(session: &Session, found: &Counterexample, stem: &Path) -> Result<PathBuf> {
    match &found.case {
        Case::Game(game) => session.write(Some(&stem.with_extension("game.json")), |out| write_game(game, out))?,
        Case::Matching(instance) => {
            session.write(Some(&stem.with_extension("txt")), |out| write_triples(instance, out))?
        }
        _ => {}
    }
    let path = stem.with_extension("json");
    session.write(Some(&path), |out| write_failure(found, out)).map(|()| path)
}

fn describe_case(case: &Case) -> String {
    match case {
        Case::Game(game) => describe(game),
        Case::Matching(instance) => describe_instance(instance),
        _ => "a case".into(),
    }
}

fn list_triples(case: &Case) -> String {
    let Case::Matching(instance) = case else { return String::new() };
    let triples = (0..instance.triples().len()).map(|triple| instance.names(triple));
    table("llll", &triples.map(|[x, y, z]| row!["  ", x, y, z]).collect::<Vec<_>>())
}

fn describe_instance(instance: &Instance) -> String {
    format!("{} on sets of {}", counted(instance.triples().len(), "triple"), instance.size())
}

fn describe_sizes(sizes: &[SizeRow]) -> String {
    let names = |keys: fn(&SizeRow) -> Vec<&'static str>| {
        sizes.iter().flat_map(keys).collect::<std::collections::BTreeSet<_>>()
    };
    let (searchers, provers) = (
        names(|size| size.found.keys().copied().collect()),
        names(|size| size.proof_seconds.keys().copied().collect()),
    );
    let mut found = vec![[row!["  size", "planted"], searchers.iter().map(|name| name.to_string()).collect()].concat()];
    let mut proofs =
        vec![[row!["  size", "cases", "no"], provers.iter().map(|name| name.to_string()).collect()].concat()];
    for size in sizes {
        let count = |name| size.found.get(name).map_or("-".into(), usize::to_string);
        let time = |name| size.proof_seconds.get(name).map_or("-".into(), |seconds| format!("{:.2}", 1000.0 * seconds));
        found.push([row![size.size, size.planted], searchers.iter().map(count).collect()].concat());
        proofs.push([row![size.size, size.cases, size.cases - size.yes], provers.iter().map(time).collect()].concat());
    }
    let section =
        |heading: &str, rows: &[Vec<String>]| format!("\n  {heading}\n{}\n", table(&"r".repeat(rows[0].len()), rows));
    let sections = [
        (&searchers, section("Planted instances on which a perfect matching was found", &found)),
        (&provers, section("Mean milliseconds to prove a no", &proofs)),
    ];
    sections
        .into_iter()
        .filter(|(names, _)| !names.is_empty())
        .map(|(_, text)| text)
        .collect::<String>()
        .replace("\n\n\n", "\n\n")
}
