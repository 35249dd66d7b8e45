//! What a signal to stop does to a command.

use super::platform::on_signals;
use qosgame::formats::abandon_writes;
use qosgame::{Error, Interrupt, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Wrappers such as `timeout` pass one signal on twice, so only one that comes this much later counts as a
/// second request, which ends the process at once.
const REPEAT_WINDOW: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct SignalHandler {
    pub interrupt: Interrupt,
    /// Whether a signal must wait, since there is a result to write or a file to finish.
    busy: Arc<AtomicBool>,
    first: Arc<OnceLock<(i32, Instant)>>,
}

impl SignalHandler {
    pub fn start(&self) -> Result<()> {
        let handler = self.clone();
        on_signals(move |signal| handler.receive(signal))
            .map_err(|error| Error::Internal(format!("no handler for signals: {error}")))
    }

    fn receive(&self, signal: i32) {
        let is_second_request = self.first.get_or_init(|| (signal, Instant::now())).1.elapsed() > REPEAT_WINDOW;
        if is_second_request || !self.busy.load(Ordering::Relaxed) {
            // SAFETY: `_exit` has no conditions.
            abandon_writes(|| unsafe { libc::_exit(status_after(signal)) });
        }
        self.interrupt.raise();
    }

    /// From now on, a signal lets the command finish with what it has.
    pub fn defer_exit(&self) {
        self.busy.store(true, Ordering::Relaxed);
    }

    /// The exit status, if a signal came.
    pub fn status(&self) -> Option<i32> {
        self.first.get().map(|&(signal, _)| status_after(signal))
    }
}

fn status_after(signal: i32) -> i32 {
    128 + signal
}
