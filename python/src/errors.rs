//! The library's errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use qosgame::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub fn to_python(error: Error) -> PyErr {
    match &error {
        Error::Internal(_) => PyRuntimeError::new_err(error.to_string()),
        // From the number, Python picks the subclass, such as FileNotFoundError.
        Error::Io { error: cause, .. } if cause.raw_os_error().is_some() => {
            PyOSError::new_err((cause.raw_os_error(), error.to_string()))
        }
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The message of a refused flag, without the advice on using a shell.
pub fn from_usage(error: &clap::Error) -> PyErr {
    let message = error.to_string();
    let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    PyValueError::new_err(cause.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// A panic on a pool's thread would abort the interpreter.
pub fn contain<T>(task: impl FnOnce() -> qosgame::Result<T>) -> qosgame::Result<T> {
    catch_unwind(AssertUnwindSafe(task))
        .unwrap_or_else(|_| Err(Error::Internal("a panic, whose message is on standard error".into())))
}
