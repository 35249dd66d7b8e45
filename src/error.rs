//! The library's one error type.

use std::fmt::Display;

/// The result of every fallible function in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and where.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input or a setting that cannot be used.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Invalid {
        /// The key, line or setting at fault.
        place: String,
        /// What is wrong with it.
        cause: String,
    },
    /// An input past one of the stated limits.
    #[error("too many {what}: {size} or more, and the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The count at which reading stopped.
        size: u128,
        /// The largest count accepted.
        limit: u64,
    },
    /// An error in the content of a file.
    #[error("{file}: {error}")]
    #[non_exhaustive]
    InFile {
        /// The file's name.
        file: String,
        /// The error inside it.
        error: Box<Error>,
    },
    /// A file that could not be read or written.
    #[error("{file}: {error}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// The system's reason.
        error: std::io::Error,
    },
    /// A result failed its check. This is a fault in the library or in HiGHS, not in the input.
    #[error("internal check failed: {0}")]
    Internal(String),
}

impl Error {
    /// An [`Error::Invalid`].
    pub fn invalid(place: impl Display, cause: impl Display) -> Self {
        Self::Invalid { place: place.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn at_line(line: usize, cause: impl Display) -> Self {
        Self::invalid(format_args!("line {line}"), cause)
    }

    /// An [`Error::Io`].
    pub fn io(file: &std::path::Path, error: std::io::Error) -> Self {
        Self::Io { file: file.display().to_string(), error }
    }

    /// Puts `outer` before the place of an invalid input.
    pub(crate) fn within(self, outer: impl Display) -> Self {
        self.with_place(|place| format!("{outer}, {place}"))
    }

    /// Rewrites the place of an invalid input.
    pub(crate) fn with_place(self, rewrite: impl FnOnce(&str) -> String) -> Self {
        match self {
            Self::Invalid { place, cause } => Self::Invalid { place: rewrite(&place), cause },
            other => other,
        }
    }

    /// Names the file that this error was found in, unless it names one already.
    #[must_use]
    pub fn in_file(self, file: impl Display) -> Self {
        match self {
            Self::Io { .. } | Self::InFile { .. } | Self::Internal(_) => self,
            _ => Self::InFile { file: file.to_string(), error: Box::new(self) },
        }
    }
}

/// Refuses `value` unless `holds`, naming the setting and what it must be.
pub(crate) fn require(holds: bool, setting: impl Display, rule: &str, value: impl Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid(setting, format_args!("must be {rule}, not {value}"))) }
}

/// Refuses a negative, infinite or undefined `value`.
pub(crate) fn require_amount(value: f64, setting: impl Display) -> Result<()> {
    require(value.is_finite() && value >= 0.0, setting, "a number of at least 0", value)
}
