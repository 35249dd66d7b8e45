//! A stretch of a proof, kept on disk until the whole is put together.
//!
//! A search that runs out of time leaves claims open that nothing can close, so each one writes to
//! a piece of its own, which is dropped unless it is finished. Gzip streams may be joined end to
//! end, so a piece is packed as it is written, and the joining is a plain copy.

use crate::formats::is_gzip;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::cell::RefCell;
use std::io::{self, Seek, Write};
use std::path::Path;
use tempfile::SpooledTempFile;

/// A piece goes to a nameless file once it is larger.
const MEMORY_BYTES: usize = 1 << 18;

pub(super) struct Piece(RefCell<SpooledTempFile>);

impl Piece {
    /// Lets `write` fill a piece of the file `proof`. It lies beside that file, since the folder for
    /// temporary files is often small.
    pub fn write<T, E: From<io::Error>>(
        proof: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<T, E>,
    ) -> Result<(Self, T), E> {
        let absolute = proof.canonicalize().or_else(|_| std::path::absolute(proof))?;
        let is_stream = absolute.metadata().is_ok_and(|metadata| !metadata.is_file());
        let beside = absolute.ancestors().skip(1).find(|folder| folder.is_dir()).filter(|_| !is_stream);
        let mut file = match beside.filter(|folder| tempfile::tempfile_in(folder).is_ok()) {
            Some(folder) => SpooledTempFile::new_in(MEMORY_BYTES, folder),
            None => SpooledTempFile::new(MEMORY_BYTES),
        };
        let outcome = if is_gzip(proof) {
            let mut packer = GzEncoder::new(&mut file, Compression::fast());
            let outcome = write(&mut packer)?;
            packer.finish()?;
            outcome
        } else {
            write(&mut file)?
        };
        Ok((Self(file.into()), outcome))
    }

    pub fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut file = self.0.borrow_mut();
        file.rewind()?;
        io::copy(&mut io::BufReader::with_capacity(MEMORY_BYTES, &mut *file), out).map(drop)
    }
}
