//! Threads inside HiGHS that were left behind at a limit, and have not yet noticed. They must not cost a
//! later task its time, so nothing waits for them on the clock, and they get only idle processors.

use crate::control::Interrupt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

/// Each holds a model in memory.
const MOST_THREADS: usize = 8;

/// Each with its process, since a forked child inherits this list but not the threads.
static THREADS: Mutex<Vec<(u32, JoinHandle<()>)>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<(u32, JoinHandle<()>)>> {
    let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
    threads.extract_if(.., |entry| entry.0 != std::process::id()).for_each(std::mem::forget);
    threads.retain(|entry| !entry.1.is_finished());
    threads
}

pub(super) fn abandon(thread: JoinHandle<()>) {
    #[cfg(target_os = "linux")]
    // SAFETY: the handle keeps the thread's id valid, and the parameters outlive the call.
    unsafe {
        let id = std::os::unix::thread::JoinHandleExt::as_pthread_t(&thread);
        libc::pthread_setschedparam(id as libc::pthread_t, libc::SCHED_IDLE, &std::mem::zeroed());
    }
    running().push((std::process::id(), thread));
}

/// Waits while they pile up. Callers do so before they start their clock.
pub(crate) fn await_abandoned_threads(interrupt: &Interrupt) {
    while running().len() > MOST_THREADS && !interrupt.is_raised() {
        std::thread::sleep(Duration::from_micros(200));
    }
}
