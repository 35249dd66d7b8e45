//! All that the command line does differently on Unix and elsewhere.

pub use system::{is_standard_output, on_signals};

#[cfg(unix)]
mod system {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    use std::path::Path;

    /// Calls `receive`, on a thread of its own, at Ctrl-C and at the signals by which a job scheduler or a
    /// closing terminal asks for the same.
    pub fn on_signals(receive: impl Fn(i32) + Send + 'static) -> io::Result<()> {
        // SAFETY: ignoring a signal has no conditions. A limit on file size now fails the write, not the process.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
        let watched = [SIGINT, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        let mut signals = Signals::new(watched.chain([SIGTERM]))?;
        std::thread::Builder::new().spawn(move || signals.forever().for_each(receive)).map(drop)
    }

    /// `nohup` starts a command with the hang-up ignored, and a script its background jobs with Ctrl-C ignored.
    fn is_ignored(signal: i32) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and a null action only asks for the current one.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Whether `path` leads to where standard output goes. A device that both merely name does not count.
    pub fn is_standard_output(path: &Path) -> bool {
        let own = io::stdout().as_fd().try_clone_to_owned().and_then(|own| std::fs::File::from(own).metadata());
        path.metadata().ok().zip(own.ok()).is_some_and(|(target, own)| {
            (target.dev(), target.ino()) == (own.dev(), own.ino())
                && (path.is_symlink() || !own.file_type().is_char_device())
        })
    }
}

#[cfg(not(unix))]
mod system {
    use signal_hook::consts::SIGINT;
    use std::io;
    use std::path::Path;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::Duration;

    const POLL: Duration = Duration::from_millis(50);

    /// Calls `receive`, on a thread of its own, at Ctrl-C.
    pub fn on_signals(receive: impl Fn(i32) + Send + 'static) -> io::Result<()> {
        let is_pending = Arc::<AtomicBool>::default();
        signal_hook::flag::register(SIGINT, Arc::clone(&is_pending))?;
        let listen = move || {
            loop {
                std::thread::sleep(POLL);
                if is_pending.swap(false, Ordering::Relaxed) {
                    receive(SIGINT);
                }
            }
        };
        std::thread::Builder::new().spawn(listen).map(drop)
    }

    /// No path leads there.
    pub fn is_standard_output(_: &Path) -> bool {
        false
    }
}
