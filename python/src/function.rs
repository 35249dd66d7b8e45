//! A method of a sweep that is written in Python.

use crate::game::Game;
use pyo3::prelude::*;
use qosgame::experiment::Numbers;
use qosgame::game::{self, Strategy};
use std::sync::Arc;

/// Takes a game and a seed, and returns an [`Attempt`].
pub struct PythonFunction(pub Py<PyAny>);

#[derive(FromPyObject)]
enum Attempt {
    Failure(String),
    Counted(Vec<Strategy>, Numbers),
}

impl PythonFunction {
    pub fn call(&self, game: &Arc<game::Game>, seed: u64) -> Result<(Vec<Strategy>, Numbers), String> {
        let attempt = Python::try_attach(|py| {
            let attempt = self.0.bind(py).call1((Game(Arc::clone(game)), seed)).and_then(|value| value.extract());
            attempt.unwrap_or_else(|exception| Attempt::Failure(exception.to_string()))
        });
        match attempt.ok_or("the interpreter is shutting down")? {
            Attempt::Counted(profile, numbers) => Ok((profile, numbers)),
            Attempt::Failure(cause) => Err(cause),
        }
    }
}
