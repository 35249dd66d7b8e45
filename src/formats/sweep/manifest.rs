//! The file that ties a folder to one spec.

use super::{SUMMARY, Swept, figure_name};
use crate::experiment::{Design, Measure, Spec, TASKS};
use crate::formats::{Text, json, write_atomically};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: &str = "qosgame-sweep/1";
const NAME: &str = "sweep.json";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: String,
    /// The fingerprint of the spec.
    pub sweep: String,
    pub tasks: usize,
    /// The names of the table's parameter columns.
    pub parameters: Vec<String>,
    /// For a spec with a yardstick or measures, so that a merge can write the summary.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub design: Option<Design>,
}

impl Manifest {
    pub fn of(spec: &Spec) -> Self {
        Self {
            format: FORMAT.into(),
            sweep: spec.fingerprint(),
            tasks: spec.tasks(),
            parameters: spec.parameter_names(),
            design: Design::of(spec),
        }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Text::read(&folder.join(NAME), None)?.parse(|text| {
            json::require_format(text, FORMAT)?;
            let manifest: Self = json::parse(text)?;
            if manifest.design.as_ref().is_some_and(|design| !design.fits(manifest.tasks)) {
                return Err(Error::invalid(
                    "design",
                    "does not fit the tasks; delete this key, and run the sweep again",
                ));
            }
            TASKS.admit(manifest.tasks).map(|()| manifest)
        })
    }

    /// Whether both have the same tasks, whatever their yardsticks and measures.
    pub fn has_tasks_of(&self, other: &Self) -> bool {
        (&self.sweep, self.tasks, &self.parameters) == (&other.sweep, other.tasks, &other.parameters)
    }

    /// Marks `folder` as this sweep's, unless it is another's, and gives it this design.
    pub fn claim(&self, folder: &Path) -> Result<()> {
        let write = || write_atomically(&folder.join(NAME), |out| writeln!(out, "{:#}", serde_json::json!(self)));
        // These are looked for first, since another shard may be making them and the manifest just now.
        let table = super::table_name(crate::experiment::Shard::WHOLE);
        let of_study = self.design.iter().flat_map(|design| {
            let figures =
                design.yardstick.map(|_| Swept::LOSSES).into_iter().chain(design.measures.iter().map(Measure::name));
            [SUMMARY.into()].into_iter().chain(figures.map(figure_name))
        });
        let present = [table].into_iter().chain(of_study).find(|name| folder.join(name).exists());
        if !folder.join(NAME).exists() {
            if let Some(name) = present {
                return Err(Error::invalid(
                    folder.display(),
                    format_args!("this folder has a {name} but no {NAME}; choose a new folder"),
                ));
            }
            write()?;
        }
        let own = Self::read(folder)?;
        if !own.has_tasks_of(self) {
            let cause = "this folder holds the results of a different spec; the spec, one of its games or a function's code has changed, so choose a new folder";
            return Err(Error::invalid(folder.display(), cause));
        }
        if self.design.is_some() && own.design != self.design { write() } else { Ok(()) }
    }
}
