//! Writes a file whole or not at all.

use crate::{Error, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The temporary files that are being filled.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets `write` fill a temporary file, which then replaces `path`. Missing folders are made, links
/// stay links, streams are written through, and a name that ends in `.gz` gets gzip.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if !is_gzip(path) {
        return write_verbatim(path, write);
    }
    fill_destination(path, |file| buffered(GzEncoder::new(file, Compression::fast()), write)?.finish().map(drop))
}

/// [`write_atomically`] without gzip, for content that is packed already.
pub(crate) fn write_verbatim(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    fill_destination(path, |file| buffered(file, write).map(drop))
}

pub(crate) fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn fill_destination(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::Stream(stream) => fill(&stream),
        Destination::File(path) => replace(&path, fill),
    });
    written.map_err(|error| Error::io(path, error))
}

/// Removes the temporary files of writes in progress, and runs `quit` before another can start.
pub fn abandon_writes<T>(quit: impl FnOnce() -> T) -> T {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    quit()
}

fn buffered<W: Write>(sink: W, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<W> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)
}

enum Destination {
    /// A device, a pipe or a file that the process was given open, none of which can be replaced.
    Stream(File),
    /// Where the links end. It need not exist.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            if let Some(stream) = inherited(&path) {
                return stream.map(Self::Stream);
            }
            if fs::metadata(&path).is_ok_and(|metadata| !metadata.is_file()) {
                return File::options().write(true).open(&path).map(Self::Stream);
            }
            let Ok(target) = fs::read_link(&path) else { return Ok(Self::File(path)) };
            path.pop();
            path.push(target);
        }
        Err(io::Error::other("its links lead in a circle"))
    }
}

/// A copy of the descriptor that `path` names, which keeps its place in a redirected file.
#[cfg(unix)]
fn inherited(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::{BorrowedFd, RawFd};
    let descriptor = path.file_name()?.to_str()?.parse::<RawFd>().ok().filter(|&number| number >= 0)?;
    let folder = path.parent()?.canonicalize().ok()?;
    let is_own = ["/dev/fd", "/proc/self/fd"].iter().any(|own| fs::canonicalize(own).is_ok_and(|own| own == folder));
    // SAFETY: the borrow ends with the call, which fails if the descriptor is not open.
    is_own.then(|| unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned().map(File::from))
}

#[cfg(not(unix))]
fn inherited(_: &Path) -> Option<io::Result<File>> {
    None
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let permissions = fs::metadata(path).ok().map(|metadata| metadata.permissions());
    if let Some(permissions) = &permissions {
        // Renaming needs only the folder's permission, so it would pass over the file's.
        let is_denied = |error: io::Error| error.kind() == ErrorKind::PermissionDenied;
        if permissions.readonly() || File::options().write(true).open(path).is_err_and(is_denied) {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only; choose another"));
        }
    }
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut registered = unfinished();
    let temporary = tempfile::Builder::new().prefix(".qosgame-").make_in(folder, |path| File::create_new(path))?;
    let name = temporary.path().to_owned();
    registered.push(name.clone());
    drop(registered);
    let finish = || {
        permissions.map_or(Ok(()), |permissions| temporary.as_file().set_permissions(permissions))?;
        fill(temporary.as_file())?;
        temporary.as_file().sync_all()?;
        temporary.persist(path).map(drop).map_err(|failure| failure.error)
    };
    let outcome = finish();
    unfinished().retain(|other| *other != name);
    outcome
}
