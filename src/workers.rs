//! Runs many independent tasks, each on one thread.

use crate::control::{Budget, Control, Progress};
use crate::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// Calls `task` with 0, 1, ... `total` - 1 until the budget ends or a task fails.
///
/// Each worker has a pool of its own. In a shared pool, a task that waits for a sub-task may pick
/// up a whole other task, which would ruin both its time limit and its timing.
pub(crate) fn for_each(
    total: usize,
    control: &Control,
    budget: &Budget,
    task: impl Fn(usize) -> Result<()> + Sync,
) -> Result<()> {
    let (next, done, failed) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let work = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        if index >= total || budget.expired() || failed.load(Ordering::Relaxed) {
            return Ok(());
        }
        task(index).inspect_err(|_| failed.store(true, Ordering::Relaxed))?;
        control.report(Progress::Tasks { done: done.fetch_add(1, Ordering::Relaxed) + 1, total });
    };
    let worker = || pool(1)?.install(work);
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..rayon::current_num_threads().min(total)).map(|_| scope.spawn(worker)).collect();
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Turns a panic in `task` into an error, so that one task cannot end a long study.
pub(crate) fn contain<T>(task: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(task)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(format!("panic: {}", message.unwrap_or("no message"))))
    })
}

/// A pool of its own.
pub(crate) fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Internal(format!("no thread for a worker: {error}")))
}
