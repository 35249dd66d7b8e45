//! The native half of the Python package: games in memory, and the commands of `src/cli` as jobs.

#[path = "../../src/cli/mod.rs"]
mod cli;
mod errors;
mod exchange;
mod function;
mod game;
mod job;
mod lock;
mod pools;
mod reduction;

use std::ffi::{c_int, c_void};

#[pyo3::pymodule]
mod _native {
    use crate::cli;
    use crate::errors::to_python;
    use clap::CommandFactory;
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::{game::Game, job::Job, reduction::index_triples, reduction::parse_triples, reduction::write_triples};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const GAME_SCHEMA: &str = qosgame::formats::GAME_SCHEMA;

    /// Runs the command line as the binary does, and returns the exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> i32 {
        py.detach(|| cli::run(arguments))
    }

    /// Every command's flags as JSON; the common ones stand under the empty name.
    #[pyfunction]
    fn flags() -> String {
        let describe = |flag: &clap::Arg| {
            let choices: Vec<_> = flag.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
            let defaults: Vec<_> = flag.get_default_values().iter().map(|value| value.to_string_lossy()).collect();
            Some(serde_json::json!({
                "name": flag.get_long()?,
                "aliases": flag.get_all_aliases().unwrap_or_default(),
                "is_switch": !flag.get_action().takes_values(),
                "help": flag.get_help().map(ToString::to_string).unwrap_or_default(),
                "choices": choices,
                "defaults": defaults,
            }))
        };
        let of = |command: &clap::Command| command.get_arguments().filter_map(describe).collect::<serde_json::Value>();
        let root = cli::Arguments::command();
        let commands = root.get_subcommands().map(|command| (command.get_name(), of(command)));
        commands.chain([("", of(&root))]).collect::<serde_json::Value>().to_string()
    }

    /// Writes a file, whole or not at all.
    #[pyfunction]
    fn write(path: std::path::PathBuf, content: &[u8]) -> PyResult<()> {
        qosgame::formats::write_atomically(&path, |out| out.write_all(content)).map_err(to_python)
    }

    /// The TOML form of a sweep's spec that is given as JSON.
    #[pyfunction]
    fn spec_as_toml(json: &str) -> PyResult<String> {
        let table: Result<toml::Table, _> = serde_json::from_str(json);
        table.map(|table| table.to_string()).map_err(|error| to_python(qosgame::Error::invalid("spec", error)))
    }
}

/// Drops the destructors of HiGHS's static objects. HiGHS may still be running past its time limit
/// when the interpreter exits, and would crash on them. Python never unloads a module.
#[unsafe(no_mangle)]
extern "C" fn __wrap___cxa_atexit(_destructor: *mut c_void, _object: *mut c_void, _library: *mut c_void) -> c_int {
    0
}
