//! A result carries the names of its game's users and channels. Another game may have them in another order.

use super::table::excerpt;
use crate::game::{DORMANT, Game, Strategy, gather};
use crate::{Error, Result};
use std::collections::HashMap;

pub(super) struct Relabelling {
    /// For each of the game's users, its place in the result.
    users: Option<Vec<usize>>,
    /// For each of the result's channels, its place in the game.
    channels: Option<Vec<usize>>,
}

impl Relabelling {
    /// Where the result or the game has no names, or they have none in common, the order holds.
    pub fn new(game: &Game, names: Option<&[String]>, channel_names: Option<&[String]>) -> Result<Self> {
        Ok(Self {
            users: places("names", game.names(), names)?,
            channels: places("channel_names", channel_names, game.channel_names())?,
        })
    }

    /// `entries` has one for each user.
    pub fn per_user<T: Copy>(&self, entries: Vec<T>) -> Vec<T> {
        self.users.as_ref().map(|places| gather(&entries, places)).unwrap_or(entries)
    }

    /// `profile` is valid in a game of this size.
    pub fn profile(&self, profile: Vec<Strategy>) -> Vec<Strategy> {
        let renamed = |strategy: Strategy| match &self.channels {
            Some(places) if strategy != DORMANT => places[strategy as usize - 1] as Strategy + 1,
            _ => strategy,
        };
        self.per_user(profile).into_iter().map(renamed).collect()
    }
}

/// The place of each of `wanted` among `given`; `None` if there is nothing to reorder.
fn places(key: &str, wanted: Option<&[String]>, given: Option<&[String]>) -> Result<Option<Vec<usize>>> {
    let Some((wanted, given)) = wanted.zip(given).filter(|(wanted, given)| wanted != given) else { return Ok(None) };
    let refuse = |cause: String| {
        Error::invalid(key, format_args!("these are not the game's: {cause}. To go by the order, give the bare list"))
    };
    let mut unused: HashMap<&String, usize> = given.iter().zip(0..).collect();
    if !wanted.iter().any(|name| unused.contains_key(name)) {
        return Ok(None);
    }
    if wanted.len() != given.len() {
        return Err(refuse("their numbers differ".into()));
    }
    if unused.len() < given.len() {
        return Err(refuse("they cannot be matched, since some stand twice".into()));
    }
    let place = |name: &String| unused.remove(name).ok_or_else(|| refuse(format!("{} has no match", excerpt(name))));
    wanted.iter().map(place).collect::<Result<_>>().map(Some)
}
