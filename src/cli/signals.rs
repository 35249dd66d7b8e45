//! What a signal to stop does to a command.

use super::platform::on_signals;
use qosgame::formats::abandon_writes;
use qosgame::{Error, Interrupt, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Wrappers such as `timeout` pass one signal on twice, so only one that comes this much later insists.
const ECHO: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct Watch {
    pub interrupt: Interrupt,
    /// Whether a signal must wait, since there is a result to write or a file to finish.
    busy: Arc<AtomicBool>,
    first: Arc<OnceLock<(i32, Instant)>>,
}

impl Watch {
    pub fn start(&self) -> Result<()> {
        let watch = self.clone();
        on_signals(move |signal| watch.receive(signal))
            .map_err(|error| Error::Internal(format!("no handler for signals: {error}")))
    }

    fn receive(&self, signal: i32) {
        let insists = self.first.get_or_init(|| (signal, Instant::now())).1.elapsed() > ECHO;
        if insists || !self.busy.load(Ordering::Relaxed) {
            // SAFETY: `_exit` has no conditions.
            abandon_writes(|| unsafe { libc::_exit(status_after(signal)) });
        }
        self.interrupt.raise();
    }

    /// From now on, a signal lets the command finish with what it has.
    pub fn hold(&self) {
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
