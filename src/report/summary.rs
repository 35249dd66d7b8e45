//! What a reproduction found.

use super::Figure;
use crate::experiment::Claim;
use serde::Serialize;
use std::path::PathBuf;

/// What a reproduction found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// The HTML report; `None`, with no claims, when a time limit or an interrupt came first.
    pub report: Option<PathBuf>,
    /// The layouts at each point.
    pub layouts: usize,
    /// The result in a few plain sentences.
    pub headline: String,
    /// The paper's claims beside the measurements.
    pub claims: Vec<Claim>,
    /// What else was measured, in words.
    pub findings: Vec<String>,
    /// The optima computed.
    pub optima: usize,
    /// Those that are carried as intervals.
    pub unproved_optima: usize,
    /// The worst equilibria that are carried as intervals.
    pub unproved_worst: usize,
    /// The charts, by the names of their files without `.svg`.
    #[serde(skip)]
    pub figures: Vec<(&'static str, Figure)>,
}
