//! Ctrl-C, and the signals by which a job scheduler or a closing terminal asks for the same.

use qosgame::formats::abandon_writes;
use qosgame::{Error, Interrupt, Result};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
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
        // SAFETY: ignoring a signal has no conditions. A limit on file size now fails the write, not the process.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
        let failed = |error| Error::Internal(format!("no handler for signals: {error}"));
        let watched = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| signal != SIGHUP || !is_ignored(signal));
        let (mut signals, watch) = (Signals::new(watched).map_err(failed)?, self.clone());
        let listen = move || signals.forever().for_each(|signal| watch.receive(signal));
        std::thread::Builder::new().spawn(listen).map(drop).map_err(failed)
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

/// `nohup` starts a command with the hang-up ignored, which must stay so.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and a null action only asks for the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}
