//! Reads a profile: alone, from inside a result, or from an allocation.

use super::Text;
use super::allocation::{Feature, read_allocation, read_features};
use super::json::{self, Either};
use super::matrix::{Count, Matrix};
use super::profiles::Profiles;
use super::relabelling::Relabelling;
use super::table::{Source, excerpt};
use crate::error::require;
use crate::game::{Game, Strategy, validate, validate_shares};
use crate::{Error, Result};
use serde::Deserialize;

/// An answer, a plan, a gap report, a simulation or GeoJSON, of which only the profiles matter.
#[derive(Default, Deserialize)]
struct Holder {
    profile: Option<Matrix<Count>>,
    current: Option<Matrix<Count>>,
    optimum: Option<Box<Holder>>,
    runs: Option<Vec<Holder>>,
    features: Option<Vec<Feature>>,
    names: Option<Vec<String>>,
    channel_names: Option<Vec<String>>,
}

const NO_PROFILE: &str =
    "a profile is a JSON list, an answer, or a table with the columns `user` and `channel` or `channel_name`";

/// Reads a profile of `game`: a JSON list, an answer, a plan, a single run, a gap report, whose optimum is
/// taken, or an allocation in CSV or GeoJSON, whose rows are matched by name. So are a result's users and channels.
pub fn parse_profile(text: &str, game: &Game) -> Result<Vec<Strategy>> {
    parse_profiles(text, game).map(|profiles| profiles.profile)
}

/// Like [`parse_profile`], but it tells of its guesses, and an allocation may be a sheet of a workbook.
pub fn read_profiles(text: &Text, game: &Game) -> Result<Profiles> {
    if text.sheets.is_empty() {
        return text.parse(|text| parse_profiles(text, game));
    }
    let mut found = text.sheets.iter().filter_map(|sheet| {
        let profiles = read_allocation(Source::Cells(&sheet.rows), game)?;
        Some(profiles.map_err(|error| error.within(format_args!("sheet {}", excerpt(&sheet.name)))))
    });
    let profiles = match (found.next(), found.next()) {
        (Some(profiles), None) => profiles,
        (None, _) => Err(Error::invalid("workbook", NO_PROFILE)),
        _ => Err(Error::invalid("workbook", "several sheets hold an allocation; save one of them alone")),
    };
    profiles.map_err(|error| error.in_file(&text.name))
}

fn parse_profiles(text: &str, game: &Game) -> Result<Profiles> {
    if text.trim_start().starts_with(|letter| letter != '[' && letter != '{') {
        return read_allocation(Source::Text(text), game).unwrap_or_else(|| Err(Error::at_line(1, NO_PROFILE)));
    }
    let mut whole = match json::parse::<Either<Matrix<Count>, Holder>>(text)? {
        Either::Plain(list) => Holder { profile: Some(list), ..Holder::default() },
        Either::Object(holder) => holder,
    };
    let (names, channel_names) = (whole.names.take(), whole.channel_names.take());
    let holder = match whole {
        Holder { profile: Some(_), .. } => whole,
        Holder { features: Some(features), .. } => {
            return read_features(&features, game).unwrap_or_else(|| Err(Error::invalid("properties", NO_PROFILE)));
        }
        Holder { runs: Some(mut runs), .. } => {
            let rule = "a single run, or else give one run's `profile`";
            require(runs.len() == 1, "runs", rule, format_args!("{} runs", runs.len()))?;
            runs.remove(0)
        }
        _ => *whole.optimum.unwrap_or_default(),
    };
    let missing = || Error::invalid("profile", "the key is missing; give a list of channels, or an answer");
    let profile = strategies(holder.profile.ok_or_else(missing)?, game)?;
    let current = holder.current.map(|list| strategies(list, game).map_err(|error| error.within("current")));
    let relabelling = Relabelling::new(game, names.as_deref(), channel_names.as_deref())?;
    Ok(Profiles {
        profile: relabelling.profile(profile),
        current: current.transpose()?.map(|own| relabelling.profile(own)),
        warning: None,
    })
}

fn strategies(list: Matrix<Count>, game: &Game) -> Result<Vec<Strategy>> {
    require(list.shape.len() == 1, "profile", "a flat list of channels", "another shape")?;
    let profile: Vec<Strategy> = list.cells.into_iter().map(|count| count.0).collect();
    validate(game, &profile).map(|()| profile)
}

/// Each user's share of the runs that satisfy it, if `text` is a simulation of several runs.
pub fn read_served(text: &Text, game: &Game) -> Result<Option<Vec<f64>>> {
    #[derive(Deserialize)]
    struct Summary {
        served: Vec<f64>,
    }
    #[derive(Deserialize)]
    struct Simulation {
        runs: Vec<serde::de::IgnoredAny>,
        summary: Summary,
        names: Option<Vec<String>>,
    }
    let simulation =
        serde_json::from_str::<Simulation>(&text.content).ok().filter(|simulation| simulation.runs.len() > 1);
    let served = |Simulation { summary, names, .. }: Simulation| {
        validate_shares(game, &summary.served).map_err(|error| error.within("summary"))?;
        Ok(Relabelling::new(game, names.as_deref(), None)?.per_user(summary.served))
    };
    simulation.map(served).transpose().map_err(|error: Error| error.in_file(&text.name))
}
