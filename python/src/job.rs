//! A command that runs on other threads, while Python's own stays free for signals and progress.

use crate::cli::{Arguments, session::Session};
use crate::errors::{contain, from_usage, to_python};
use crate::exchange::{Exchange, Input, Outcome};
use crate::function::PythonFunction;
use crate::lock::locked;
use crate::pools::Pool;
use crate::reduction::PythonReduction;
use clap::Parser;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use qosgame::{Interrupt, Progress};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

#[derive(Default)]
struct End {
    status: Mutex<Option<qosgame::Result<bool>>>,
    reached: Condvar,
}

#[pyclass(frozen, module = "qosgame._native")]
pub struct Job {
    exchange: Arc<Exchange>,
    end: Arc<End>,
    pool: Mutex<Option<Pool>>,
}

#[pymethods]
impl Job {
    /// Starts the command line `arguments`.
    #[new]
    fn new(
        py: Python<'_>,
        arguments: Vec<OsString>,
        inputs: HashMap<PathBuf, Input>,
        encoding: Option<String>,
        memory: PathBuf,
        reduction: Option<Py<PyAny>>,
        functions: HashMap<String, Py<PyAny>>,
    ) -> PyResult<Self> {
        let Arguments { command, common } = Arguments::try_parse_from(arguments).map_err(|error| from_usage(&error))?;
        let pool = Pool::borrow(py, common.threads.map_or(0, usize::from))?;
        let interrupt = Interrupt::default();
        let exchange = Arc::new(Exchange {
            inputs,
            encoding,
            memory,
            reduction: reduction.map(|object| PythonReduction::new(object, interrupt.clone())),
            functions: functions.into_iter().map(|(name, object)| (name, Arc::new(PythonFunction(object)))).collect(),
            interrupt,
            progress: Arc::default(),
            log: Mutex::default(),
            outcome: Mutex::default(),
        });
        let end = Arc::new(End::default());
        let (embedder, ending) = (Arc::clone(&exchange), Arc::clone(&end));
        pool.workers.spawn(move || {
            let status = contain(|| {
                let mut session = Session::new(common);
                embedder.inputs.keys().for_each(|path| session.protect(path));
                session.embedder = Some(embedder);
                command.run(&session)
            });
            *locked(&ending.status) = Some(status);
            ending.reached.notify_all();
        });
        Ok(Self { exchange, end, pool: Mutex::new(Some(pool)) })
    }

    /// Whether the command ended within this time.
    fn wait(&self, py: Python<'_>, milliseconds: u64) -> bool {
        let End { status, reached } = &*self.end;
        py.detach(|| {
            let limit = Duration::from_millis(milliseconds);
            let waited = reached.wait_timeout_while(locked(status), limit, |status| status.is_none());
            waited.is_ok_and(|(status, _)| status.is_some())
        })
    }

    /// Asks for the best result so far.
    fn interrupt(&self) {
        self.exchange.interrupt.raise();
    }

    /// What `verbose` has written since the last call.
    fn log(&self) -> String {
        std::mem::take(&mut *locked(&self.exchange.log))
    }

    /// The latest report as JSON, if there is a new one.
    fn progress(&self) -> Option<String> {
        let report = match locked(&self.exchange.progress).take()? {
            Progress::Bounds { objective, value, bound, .. } => {
                serde_json::json!({"objective": objective, "value": value, "bound": bound})
            }
            Progress::Tasks { done, total, .. } => serde_json::json!({"done": done, "total": total}),
            _ => return None,
        };
        Some(report.to_string())
    }

    /// Takes the outcome of a command that has ended, or raises its error.
    fn finish(&self, py: Python<'_>) -> PyResult<Outcome> {
        let status = locked(&self.end.status).as_mut().map(|status| std::mem::replace(status, Ok(true)));
        let status = status.ok_or_else(|| PyRuntimeError::new_err("the job is still running"))?;
        if let Some(pool) = locked(&self.pool).take() {
            pool.give_back(py);
        }
        self.exchange.reduction.as_ref().and_then(PythonReduction::take_exception).map_or(Ok(()), Err)?;
        status.map_err(to_python)?;
        Ok(std::mem::take(&mut *locked(&self.exchange.outcome)))
    }
}
