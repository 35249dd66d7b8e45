//! Lets the thread that runs HiGHS go on for a number of checks, pauses it, or tells it to stop.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct State {
    checks: u64,
    is_stopped: bool,
}

#[derive(Default)]
pub(super) struct PauseControl {
    state: Mutex<State>,
    changed: Condvar,
}

impl PauseControl {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn allow(&self, checks: u64) {
        self.state().checks = checks;
        self.changed.notify_all();
    }

    pub fn stop(&self) {
        self.state().is_stopped = true;
        self.changed.notify_all();
    }

    pub fn is_stopped(&self) -> bool {
        self.state().is_stopped
    }

    /// Uses up a check, after waiting for one if need be. `on_empty` is called with the last.
    pub fn pass(&self, on_empty: impl FnOnce()) {
        let is_held = |state: &mut State| state.checks == 0 && !state.is_stopped;
        let mut state = self.changed.wait_while(self.state(), is_held).unwrap_or_else(PoisonError::into_inner);
        state.checks = state.checks.saturating_sub(1);
        if state.checks == 0 {
            on_empty();
            drop(self.changed.wait_while(state, is_held));
        }
    }
}
