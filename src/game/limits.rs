//! The largest inputs accepted. Below these limits every welfare and potential fits an `i64`.

use crate::{Error, Result};

/// One limit on the size of an input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub what: &'static str,
    pub most: u64,
}

impl Limit {
    /// Refuses a `size` above the limit.
    pub fn admit(self, size: impl TryInto<u128>) -> Result<()> {
        let size = size.try_into().unwrap_or(u128::MAX);
        if size <= u128::from(self.most) {
            return Ok(());
        }
        Err(Error::TooLarge { what: self.what, size, limit: self.most })
    }
}

pub(crate) const USERS: Limit = Limit { what: "users", most: 4_000_000 };
pub(crate) const CHANNELS: Limit = Limit { what: "channels", most: 100_000 };
pub(crate) const CELLS: Limit = Limit { what: "matrix cells (users x channels)", most: 64_000_000 };
pub(crate) const EDGES: Limit = Limit { what: "edges", most: 100_000_000 };
pub(crate) const RUNS: Limit = Limit { what: "runs", most: 10_000_000 };
pub(crate) const PROFILE_ENTRIES: Limit = Limit { what: "profile entries (runs x users)", most: 400_000_000 };
pub(crate) const FILE_BYTES: Limit = Limit { what: "bytes (after decompression)", most: 512 << 20 };

/// Times [`USERS`] this stays below 2^53, so a welfare is exact in any JSON reader.
pub(crate) const LARGEST_UTILITY: i64 = 1_000_000_000;
pub(crate) const LARGEST_COORDINATE: f64 = 1e12;

/// Checks the shape of a threshold matrix before it is allocated.
pub(crate) fn admit_shape(users: usize, channels: usize) -> Result<()> {
    crate::error::require(users > 0, "users", "at least 1", users)?;
    crate::error::require(channels > 0, "channels", "at least 1", channels)?;
    USERS.admit(users)?;
    CHANNELS.admit(channels)?;
    CELLS.admit(users as u128 * channels as u128)
}
