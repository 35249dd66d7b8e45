//! Claims, and what is left when one fails.

use crate::Error;

/// A claim that did not hold.
#[derive(Clone, Debug)]
pub(super) struct Breach {
    pub claim: String,
    pub detail: String,
}

pub(super) type Checked<T = ()> = Result<T, Breach>;

/// In a campaign, every input is valid, so an error is a finding.
impl From<Error> for Breach {
    fn from(error: Error) -> Self {
        Self { claim: "no call fails".into(), detail: error.to_string() }
    }
}

/// Returns a [`Breach`] of the claim unless the condition holds.
macro_rules! claim {
    ($holds:expr, $claim:expr, $($detail:tt)+) => {
        if !$holds {
            return Err($crate::stress::claim::Breach { claim: $claim.to_string(), detail: format!($($detail)+) });
        }
    };
}
pub(super) use claim;
