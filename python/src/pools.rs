//! Thread pools that are kept between calls.
//!
//! Rayon's global pool would hang in a forked child, which has none of its threads. And in a shared
//! pool, one call could pick up another and miss its own time limit. So each call borrows a whole pool.

use crate::errors::{contain, to_python};
use pyo3::prelude::*;
use qosgame::Error;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A command expects the stack of a main thread.
const STACK_BYTES: usize = 8 << 20;
const MOST_IDLE_POOLS: usize = 8;

static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

pub struct Pool {
    pub workers: ThreadPool,
    /// The threads asked for; 0 for one per core.
    threads: usize,
    process: u32,
}

/// Python forks while it holds the interpreter, so with this token the lock is never copied shut.
fn idle(_attached: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    let mut pools = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    // Dropping a parent's pool would signal threads that do not exist here.
    pools.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
    pools
}

impl Pool {
    pub fn borrow(py: Python<'_>, threads: usize) -> PyResult<Self> {
        if let Some(pool) = idle(py).extract_if(.., |pool| pool.threads == threads).next() {
            return Ok(pool);
        }
        let workers = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        let workers = workers.map_err(|error| to_python(Error::invalid("threads", error)))?;
        Ok(Self { workers, threads, process: std::process::id() })
    }

    pub fn give_back(self, py: Python<'_>) {
        let mut pools = idle(py);
        if pools.len() == MOST_IDLE_POOLS {
            pools.remove(0);
        }
        pools.push(self);
    }
}

/// Runs `task` on all cores, with the interpreter released.
pub fn run<T: Send>(py: Python<'_>, task: impl FnOnce() -> qosgame::Result<T> + Send) -> PyResult<T> {
    let pool = Pool::borrow(py, 0)?;
    let outcome = py.detach(|| contain(|| pool.workers.install(task)));
    pool.give_back(py);
    outcome.map_err(to_python)
}
