//! Answers with proofs that VeriPB 3.0 checks against the textbook model.
//!
//! The usual solvers find the profile, and nothing that they say about bounds is used. The bound of
//! a certified answer is the one that its proof derives.

mod bisection;
mod branch_bound;
mod branch_price;
mod draft;
mod dual_simplex;
mod log;
mod piece;
mod pricing;
mod prover;
mod stack;
mod subject;

use crate::control::{Budget, Control};
use crate::formats::export::opb::Formula;
use crate::formats::{is_gzip, write_atomically};
use crate::game::limits::Limit;
use crate::game::{Game, Objective};
use crate::gap::{Gap, assemble_gap, gap};
use crate::portfolio::policy::{ASSEMBLY_SHARE, FINDING_SHARE, OPTIMUM_PROOF_SHARE, WORST_PROOF_SHARE};
use crate::solve::{Answer, Request, solve};
use crate::techniques::branch_bound::EXACT_SEARCH_USERS;
use crate::{Error, Result};
use draft::Draft;
use serde::Serialize;
use std::path::{Path, PathBuf};
use subject::Subject;

const USERS: Limit = Limit { what: "users for a proof", ..EXACT_SEARCH_USERS };
const CHANNELS: Limit = Limit { what: "channels for a proof", most: 64 };
const LINKS: Limit = Limit { what: "edges x channels for a proof", most: 1_000_000 };

/// A proof on disk.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Certificate {
    /// What it is about.
    pub objective: Objective,
    /// The model. [`solve_with_proof`] does not write it, and only suggests this name.
    pub model: PathBuf,
    /// The proof.
    pub proof: PathBuf,
    /// The shell command that checks the proof against the model.
    pub check: String,
}

impl Certificate {
    fn new(objective: Objective, proof: &Path) -> Self {
        let is_packed = is_gzip(proof);
        let plain = if is_packed { proof.with_extension("") } else { proof.to_owned() };
        let has_model_name = plain.extension().is_some_and(|extension| extension == "opb");
        let model = plain.with_extension(if has_model_name { "model.opb" } else { "opb" });
        // The checker maps its input into memory, so it takes neither gzip nor a pipe.
        let unpack = if is_packed { format!("gzip -dk {} && ", quoted(proof)) } else { String::new() };
        let check = format!("{unpack}veripb {} {}", quoted(&model), quoted(&plain));
        Self { objective, model, proof: proof.to_owned(), check }
    }

    /// The shell command that writes the model from the file of the `game`.
    pub fn export_command(&self, game: &Path) -> String {
        format!("qosgame export {} --to opb --objective {} -o {}", quoted(game), self.objective, quoted(&self.model))
    }
}

fn quoted(path: &Path) -> String {
    let path = if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path.to_owned() };
    let text = path.to_string_lossy();
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), String::from)
}

/// A result, and its proofs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Certified<T> {
    /// With the bounds that the proofs derive or, if they could not be written, those of the solvers.
    pub result: T,
    /// The proofs, or why they could not be written.
    pub certificates: Result<Vec<Certificate>>,
}

/// Refuses a game that is too large for a proof.
fn admit(game: &Game) -> Result<()> {
    USERS.admit(game.users())?;
    CHANNELS.admit(game.channels())?;
    LINKS.admit(game.graph().edge_count() * game.channels() as u64)
}

/// [`solve`], with a proof of the answer in the file `proof`, which is gzipped if it ends in `.gz`.
/// At a limit or an interrupt the proof is complete too, for a wider interval.
pub fn solve_with_proof(game: &Game, request: &Request, proof: &Path, control: &Control) -> Result<Certified<Answer>> {
    admit(game)?;
    let budget = control.start();
    let found = solve(game, request, &for_finding(control, &budget))?;
    let parts = Subject::components(game)?;
    let certify = || {
        let mut draft = Draft::new(game, &parts, request.objective, &found, proof);
        draft.tighten(control, &budget.share(1.0 - ASSEMBLY_SHARE))?;
        Ok((draft.write()?, vec![Certificate::new(request.objective, proof)]))
    };
    keep_result(certify(), found)
}

/// [`gap`], with the three models and their proofs in `folder`, each named for its objective.
pub fn gap_with_proofs(game: &Game, runs: usize, folder: &Path, control: &Control) -> Result<Certified<Gap>> {
    admit(game)?;
    let budget = control.start();
    let found = gap(game, runs, &for_finding(control, &budget))?;
    let parts = Subject::components(game)?;
    let certificates = [Objective::Optimum, Objective::BestNash, Objective::WorstNash]
        .map(|objective| Certificate::new(objective, &folder.join(format!("{objective}.pbp"))));
    let certify = || {
        for Certificate { objective, model, .. } in &certificates {
            write_atomically(model, |out| Formula::new(game, *objective).write(out))?;
        }
        let budget = budget.share(1.0 - ASSEMBLY_SHARE);
        let draft = |place: usize, found| {
            Draft::new(game, &parts, certificates[place].objective, found, &certificates[place].proof)
        };
        let (mut optimum, mut best, mut worst) =
            (draft(0, &found.optimum), draft(1, &found.best_nash), draft(2, &found.worst_nash));
        optimum.tighten(control, &budget.share(OPTIMUM_PROOF_SHARE))?;
        best.borrow_bounds(&optimum);
        worst.tighten(control, &budget.share(if best.is_closed() { 1.0 } else { WORST_PROOF_SHARE }))?;
        best.tighten(control, &budget)?;
        optimum.borrow_profiles(&best);
        Ok((assemble_gap(optimum.write()?, best.write()?, worst.write()?, found.sampled)?, certificates.to_vec()))
    };
    keep_result(certify(), found)
}

fn for_finding(control: &Control, budget: &Budget) -> Control {
    let mut finding = control.clone();
    finding.time_limit = budget.share(FINDING_SHARE).remaining();
    finding
}

/// A file that cannot be written must not cost the result of a long run.
fn keep_result<T>(certified: Result<(T, Vec<Certificate>)>, found: T) -> Result<Certified<T>> {
    match certified {
        Ok((result, certificates)) => Ok(Certified { result, certificates: Ok(certificates) }),
        Err(error @ Error::Io { .. }) => Ok(Certified { result: found, certificates: Err(error) }),
        Err(error) => Err(error),
    }
}
