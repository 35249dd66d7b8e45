//! `--allocation` and `--current`, which several commands share.

use super::file_names::{ending, ending_in};
use super::session::Session;
use qosgame::Result;
use qosgame::formats::{Profiles, Text, read_profiles, write_allocation, write_allocation_geojson};
use qosgame::game::{Game, Strategy};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Allocation {
    /// Write each user's channel, how it fares there, or why it is left out: as CSV, or GeoJSON for .geojson
    #[arg(long, value_name = "FILE", value_parser = ending_in(&["csv", "geojson"]))]
    allocation: Option<PathBuf>,
}

impl Allocation {
    pub fn validate(&self, session: &Session) -> Result<()> {
        let Some(path) = self.allocation.as_deref() else { return Ok(()) };
        session.require_file_for_json(Some(path), "--allocation").and_then(|()| session.refuse_if_in_use(path))
    }

    pub fn write(&self, session: &Session, game: &Game, profile: &[Strategy]) -> Result<()> {
        let Some(path) = self.allocation.as_deref() else { return Ok(()) };
        let write = if ending(path) == "geojson" { write_allocation_geojson } else { write_allocation };
        session.write(Some(path), |out| write(game, profile, out))
    }
}

impl Session {
    /// Reads the profiles in `text`, and warns of any guess.
    pub fn profiles_in(&self, text: &Text, game: &Game) -> Result<Profiles> {
        let profiles = read_profiles(text, game)?;
        profiles.warning.iter().for_each(|warning| self.tell("warning", format_args!("{}: {warning}", text.name)));
        Ok(profiles)
    }
}

#[derive(clap::Args)]
pub struct Current {
    /// Today's plan: a profile, an answer or an allocation [default: the one that the game keeps]
    #[arg(long, value_name = "PROFILE")]
    current: Option<PathBuf>,
}

impl Current {
    /// The game with today's plan: that of the flag, or else the one `from_file`, or else its own.
    pub fn apply(&self, session: &Session, game: Arc<Game>, from_file: Option<Vec<Strategy>>) -> Result<Arc<Game>> {
        let file = self.current.as_deref().map(|path| session.read(path)).transpose()?;
        let current =
            file.map(|text| session.profiles_in(&text, &game)).transpose()?.map(|own| own.profile).or(from_file);
        match current.filter(|current| game.current() != Some(current)) {
            Some(current) => Arc::unwrap_or_clone(game).with_current(current).map(Arc::new),
            None => Ok(game),
        }
    }

    /// The game with today's plan, and the profile in `file`, or else today's.
    pub fn apply_with(
        &self,
        session: &Session,
        game: Arc<Game>,
        file: Option<&Text>,
    ) -> Result<(Arc<Game>, Option<Vec<Strategy>>)> {
        let profiles = file.map(|text| session.profiles_in(text, &game)).transpose()?;
        let (profile, from_file) = profiles.map_or((None, None), |own| (Some(own.profile), own.current));
        let game = self.apply(session, game, from_file)?;
        let profile = profile.or_else(|| game.current().map(Vec::from));
        Ok((game, profile))
    }
}
