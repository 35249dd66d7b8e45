//! The file that ties a folder to one spec.

use crate::experiment::{Spec, TASKS};
use crate::formats::{Text, json, write_atomically};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: &str = "qosgame-sweep/1";
const NAME: &str = "sweep.json";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: String,
    /// The fingerprint of the spec.
    pub sweep: String,
    pub tasks: usize,
    /// The names of the table's parameter columns.
    pub parameters: Vec<String>,
}

impl Manifest {
    pub fn of(spec: &Spec) -> Self {
        Self {
            format: FORMAT.into(),
            sweep: spec.fingerprint(),
            tasks: spec.tasks(),
            parameters: spec.parameter_names(),
        }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Text::read(&folder.join(NAME), None)?.parse(|text| {
            json::require_format(text, FORMAT)?;
            let manifest: Self = json::parse(text)?;
            TASKS.admit(manifest.tasks).map(|()| manifest)
        })
    }

    /// Marks `folder` as this sweep's, unless it is another's.
    pub fn claim(&self, folder: &Path) -> Result<()> {
        // The table is looked for first, since another shard may be making both just now.
        let has_table = folder.join(super::table_name(crate::experiment::Shard::WHOLE)).exists();
        if !folder.join(NAME).exists() {
            if has_table {
                return Err(Error::invalid(
                    folder.display(),
                    format_args!("this folder has a results.csv but no {NAME}; choose a new folder"),
                ));
            }
            write_atomically(&folder.join(NAME), |out| writeln!(out, "{:#}", serde_json::json!(self)))?;
        }
        if Self::read(folder)? != *self {
            let cause = "this folder holds the results of a different spec; the spec or one of its games has changed, so choose a new folder";
            return Err(Error::invalid(folder.display(), cause));
        }
        Ok(())
    }
}
