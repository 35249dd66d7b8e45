//! What the readers of profiles and of allocations both return.

use crate::game::Strategy;

/// What a file says is played.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profiles {
    /// One strategy per user.
    pub profile: Vec<Strategy>,
    /// The profile that it replaces, if the file is a plan or an allocation that says so.
    pub current: Option<Vec<Strategy>>,
    /// A guess that the user should hear of: rows of an allocation that were matched by their number.
    pub warning: Option<String>,
}
