//! The interface through which the Python package runs the commands inside its own process.

use qosgame::experiment::Spec;
use qosgame::formats::Text;
use qosgame::game::Game;
use qosgame::reduction::Reduction;
use qosgame::{Control, Result};
use std::path::Path;
use std::sync::Arc;

/// A program that takes the terminal's place. It may hold inputs and outputs in memory, under
/// paths of its own choice; all other paths are files.
pub trait Embedder: Send + Sync {
    /// The game held under `path`.
    fn game(&self, path: &Path) -> Option<Arc<Game>>;

    /// The text held under `path`.
    fn text(&self, path: &Path) -> Option<Result<Text>>;

    /// Whether output to `path` stays in memory.
    fn holds(&self, path: &Path) -> bool;

    /// Takes the output to a path that it [`holds`](Self::holds).
    fn keep_output(&self, path: &Path, content: Vec<u8>);

    /// Takes the game that a command made.
    fn keep_game(&self, game: Game);

    /// Takes the result, in both its forms.
    fn keep_report(&self, json: String, for_person: String);

    /// Takes a note or a warning.
    fn tell(&self, kind: &str, message: String);

    /// Takes a line of the solver's log, while the command runs.
    fn log(&self, line: &str);

    /// Connects `control` to the program's own interrupt and display of progress.
    fn connect(&self, control: Control) -> Control;

    /// A reduction to use in place of Theorem 2's.
    fn reduction(&self) -> Option<&dyn Reduction>;

    /// Supplies the functions among the methods of a sweep.
    fn supply_functions(&self, spec: Spec) -> Result<Spec>;
}
