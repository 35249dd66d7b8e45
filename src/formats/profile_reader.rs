//! Reads a profile, alone or from inside a result.

use super::json::{self, Either};
use super::matrix::{Count, Matrix};
use crate::error::require;
use crate::game::{Game, Strategy, validate};
use crate::{Error, Result};
use serde::Deserialize;

/// An answer, a gap report or a simulation, of which only the profiles matter.
#[derive(Deserialize)]
struct Holder {
    profile: Option<Matrix<Count>>,
    optimum: Option<Box<Holder>>,
    runs: Option<Vec<Holder>>,
}

/// Reads a profile of `game`: a JSON list, an answer, a single run, or a gap report, whose optimum is taken.
pub fn parse_profile(text: &str, game: &Game) -> Result<Vec<Strategy>> {
    let list = match json::parse::<Either<Matrix<Count>, Holder>>(text)? {
        Either::Plain(list) | Either::Object(Holder { profile: Some(list), .. }) => Some(list),
        Either::Object(Holder { runs: Some(mut runs), .. }) => {
            require(
                runs.len() == 1,
                "runs",
                "a single run, or else give one run's `profile`",
                format_args!("{} runs", runs.len()),
            )?;
            runs.remove(0).profile
        }
        Either::Object(holder) => holder.optimum.and_then(|optimum| optimum.profile),
    };
    let list =
        list.ok_or_else(|| Error::invalid("profile", "the key is missing; give a list of channels, or an answer"))?;
    require(list.shape.len() == 1, "profile", "a flat list of channels", "another shape")?;
    let profile: Vec<Strategy> = list.cells.into_iter().map(|count| count.0).collect();
    validate(game, &profile).map(|()| profile)
}
