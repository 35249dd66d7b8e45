//! What `--proof` adds to a report.

use super::session::Session;
use qosgame::formats::{Export, Target};
use qosgame::game::Game;
use qosgame::proof::{Certificate, Certified};
use qosgame::{Error, Result};
use serde::Serialize;
use std::path::Path;

/// A result, with the proofs that were written.
#[derive(Serialize)]
pub struct WithProofs<T> {
    #[serde(flatten)]
    pub result: T,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    certificates: Vec<Certificate>,
}

impl<T> WithProofs<T> {
    /// For a command without `--proof`, in the shape of [`Self::new`].
    pub fn none(result: T) -> (Self, Result<()>) {
        (Self { result, certificates: Vec::new() }, Ok(()))
    }

    /// Also returns the error, if the proofs could not be written. Later output may not overwrite them.
    pub fn new(session: &Session, certified: Certified<T>) -> (Self, Result<()>) {
        let (certificates, written) = match certified.certificates {
            Ok(certificates) => (certificates, Ok(())),
            Err(error) => (Vec::new(), Err(error)),
        };
        for certificate in &certificates {
            session.protect(&certificate.proof);
        }
        (Self { result: certified.result, certificates }, written)
    }

    /// Makes each check start by exporting its model from the file `source`. A game that came from
    /// no file cannot be read again, so its model is written now.
    pub fn supply_models(&mut self, session: &Session, game: &Game, source: &Path) -> Result<()> {
        for certificate in &mut self.certificates {
            if source.is_file() && source != Path::new("-") {
                certificate.check = format!("{} && {}", certificate.export_command(source), certificate.check);
            } else {
                let export = Export::new(game, Target::Opb, certificate.objective)?;
                session.write(Some(&certificate.model), |out| export.write(out))?;
            }
        }
        Ok(())
    }

    /// The lines after the report that say how to check the proofs.
    pub fn check_instructions(&self) -> String {
        let checks: String = self.certificates.iter().map(|certificate| format!("\n  {}", certificate.check)).collect();
        if checks.is_empty() { checks } else { format!("\n\nCheck with VeriPB 3 (cargo install veripb):{checks}") }
    }
}

/// Refuses to write proofs to standard output, or over a file that the command already uses.
pub fn validate_destination(session: &Session, path: &Path) -> Result<()> {
    if path == Path::new("-") {
        return Err(Error::invalid("proof", "standard output is for the report; give a path"));
    }
    session.refuse_if_in_use(path)
}
