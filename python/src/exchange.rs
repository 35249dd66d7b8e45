//! What a running command and Python hand each other.

use crate::cli::embedder::Embedder;
use crate::function::PythonFunction;
use crate::game::Game;
use crate::lock::locked;
use crate::reduction::PythonReduction;
use pyo3::prelude::*;
use qosgame::experiment::Spec;
use qosgame::formats::Text;
use qosgame::reduction::Reduction;
use qosgame::{Control, Interrupt, Progress, game};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// An input in memory.
#[derive(FromPyObject)]
pub enum Input {
    Game(Py<Game>),
    /// Decoded already, so that `encoding` is left to the files.
    Text(String),
    Bytes(pyo3::pybacked::PyBackedBytes),
}

/// What a command leaves behind.
#[derive(Default, IntoPyObject)]
pub struct Outcome {
    json: Option<String>,
    text: String,
    game: Option<Game>,
    outputs: HashMap<String, Vec<u8>>,
    /// Kinds and messages.
    remarks: Vec<(String, String)>,
}

pub struct Exchange {
    pub inputs: HashMap<PathBuf, Input>,
    pub encoding: Option<String>,
    /// Output to this path, or below it, stays in memory.
    pub memory: PathBuf,
    pub reduction: Option<PythonReduction>,
    /// The methods of a sweep that are functions, by name.
    pub functions: HashMap<String, Arc<PythonFunction>>,
    pub interrupt: Interrupt,
    pub progress: Arc<Mutex<Option<Progress>>>,
    /// The lines of the log that Python has not yet taken.
    pub log: Mutex<String>,
    pub outcome: Mutex<Outcome>,
}

impl Embedder for Exchange {
    fn game(&self, path: &Path) -> Option<Arc<game::Game>> {
        let Input::Game(game) = self.inputs.get(path)? else { return None };
        Some(Arc::clone(&game.get().0))
    }

    fn text(&self, path: &Path) -> Option<qosgame::Result<Text>> {
        let (bytes, encoding) = match self.inputs.get(path)? {
            Input::Game(_) => return None,
            Input::Text(text) => (text.as_bytes(), Some("utf-8")),
            Input::Bytes(bytes) => (&bytes[..], self.encoding.as_deref()),
        };
        Some(Text::from_reader(&path.display().to_string(), bytes, encoding))
    }

    fn holds(&self, path: &Path) -> bool {
        path.starts_with(&self.memory)
    }

    fn keep_output(&self, path: &Path, content: Vec<u8>) {
        locked(&self.outcome).outputs.insert(path.display().to_string(), content);
    }

    fn keep_game(&self, game: game::Game) {
        locked(&self.outcome).game = Some(Game(game.into()));
    }

    fn keep_report(&self, json: String, for_person: String) {
        let mut outcome = locked(&self.outcome);
        (outcome.json, outcome.text) = (Some(json), for_person);
    }

    fn tell(&self, kind: &str, message: String) {
        locked(&self.outcome).remarks.push((kind.into(), message));
    }

    fn log(&self, line: &str) {
        locked(&self.log).extend([line, "\n"]);
    }

    fn connect(&self, mut control: Control) -> Control {
        let latest = Arc::clone(&self.progress);
        control.interrupt = self.interrupt.clone();
        control.with_observer(move |progress| *locked(&latest) = Some(progress))
    }

    fn reduction(&self) -> Option<&dyn Reduction> {
        self.reduction.as_ref().map(|reduction| reduction as _)
    }

    fn supply_functions(&self, spec: Spec) -> qosgame::Result<Spec> {
        self.functions.iter().try_fold(spec, |spec, (name, function)| {
            let function = Arc::clone(function);
            spec.with_counting_function(name, move |game, seed| function.call(game, seed))
        })
    }
}
