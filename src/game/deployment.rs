//! What a planner knows of a network beyond its game: the channels' names, today's plan, and the
//! transmitters that cannot be moved.

use super::limits::{EDGES, LARGEST_COORDINATE, USERS};
use super::{DORMANT, Game, Strategy, require_one_per_user, validate};
use crate::error::require;
use crate::{Error, Result};
use ndarray::Array2;
use std::collections::HashSet;

/// A transmitter that stays on its channel. It is no user, but counts in its neighbours' congestion.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FixedTransmitter {
    /// Its channel, counted from 1.
    pub channel: Strategy,
    /// The users that it interferes with, indexed from 0.
    pub neighbours: Vec<usize>,
    /// Its name in reports.
    pub name: Option<String>,
    /// Where maps show it, in the coordinates of the game's [`Layout`](super::Layout).
    pub position: Option<[f64; 2]>,
}

impl FixedTransmitter {
    /// One without a name or a position.
    pub fn new(channel: Strategy, neighbours: Vec<usize>) -> Self {
        Self { channel, neighbours, name: None, position: None }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Deployment {
    channel_names: Option<Vec<String>>,
    current: Option<Vec<Strategy>>,
    source_rows: Option<Vec<usize>>,
    background: Option<Box<Background>>,
}

#[derive(Clone, Debug, PartialEq)]
struct Background {
    transmitters: Vec<FixedTransmitter>,
    /// How many of them each user hears on each channel.
    congestion: Array2<u32>,
    /// The thresholds before they took their part.
    thresholds: Array2<u32>,
}

impl Game {
    /// Gives the channels their own names, such as 1, 6 and 11. Profiles still count from 1.
    pub fn with_channel_names(mut self, names: Vec<String>) -> Result<Self> {
        let rule = format!("{} names, one per channel", self.channels());
        require(names.len() == self.channels(), "channel_names", &rule, names.len())?;
        let mut seen = HashSet::new();
        for (name, number) in names.iter().zip(1..) {
            let place = format_args!("channel_names, entry {number}");
            require(!name.trim().is_empty(), place, "a name", "blank")?;
            require(seen.insert(name.trim()), place, "unlike the other names", format_args!("`{name}` again"))?;
        }
        self.deployment.channel_names = Some(names);
        Ok(self)
    }

    /// Keeps the profile that is deployed today.
    pub fn with_current(mut self, current: Vec<Strategy>) -> Result<Self> {
        validate(&self, &current).map_err(|error| error.within("current"))?;
        self.deployment.current = Some(current);
        Ok(self)
    }

    /// Keeps each user's row in the table that it came from. The first row of data is 1.
    pub fn with_source_rows(mut self, rows: Vec<usize>) -> Result<Self> {
        require_one_per_user("source_rows", rows.len(), self.users())?;
        require(!rows.contains(&0), "source_rows", "counted from 1", 0)?;
        self.deployment.source_rows = Some(rows);
        Ok(self)
    }

    /// Sets the fixed transmitters. Each lowers its neighbours' [thresholds](Self::threshold) on its channel by
    /// one, so that every solver, export and dynamics allows for it.
    pub fn with_fixed(mut self, mut transmitters: Vec<FixedTransmitter>) -> Result<Self> {
        USERS.admit(self.users() + transmitters.len())?;
        EDGES.admit(transmitters.iter().map(|fixed| fixed.neighbours.len()).sum::<usize>())?;
        let mut congestion = Array2::<u32>::zeros(self.thresholds.dim());
        for (fixed, number) in transmitters.iter_mut().zip(1..) {
            fixed.neighbours.sort_unstable();
            fixed.neighbours.dedup();
            self.admit(fixed).map_err(|error| error.within(format_args!("fixed, entry {number}")))?;
            fixed.neighbours.iter().for_each(|&user| congestion[[user, fixed.channel as usize - 1]] += 1);
        }
        let thresholds = match (&self.radio, self.deployment.background.take()) {
            (Some(radio), _) => radio.thresholds(&self.graph, |user, channel| congestion[[user, channel]] as usize)?,
            (None, Some(earlier)) => earlier.thresholds,
            (None, None) => self.thresholds.clone(),
        };
        self.thresholds = Array2::from_shape_fn(thresholds.dim(), |at| thresholds[at].saturating_sub(congestion[at]));
        self.deployment.background =
            (!transmitters.is_empty()).then(|| Background { transmitters, congestion, thresholds }.into());
        Ok(self)
    }

    fn admit(&self, fixed: &FixedTransmitter) -> Result<()> {
        let is_channel = fixed.channel != DORMANT && fixed.channel as usize <= self.channels();
        require(is_channel, "channel", &format!("from 1 to {}", self.channels()), fixed.channel)?;
        if let Some(user) = fixed.neighbours.last().filter(|&&user| user >= self.users()) {
            let cause = format!("there is no user {}; users count from 1 to {}", user.saturating_add(1), self.users());
            return Err(Error::invalid("neighbours", cause));
        }
        let on_globe = self.graph.layout().is_some_and(|layout| layout.is_on_globe());
        let limits = if on_globe { [90.0, 360.0] } else { [LARGEST_COORDINATE; 2] };
        fixed.position.iter().flatten().zip(limits).try_for_each(|(coordinate, most)| {
            require(coordinate.abs() <= most, "position", &format!("between -{most} and {most}"), coordinate)
        })
    }

    /// The channels' own names, if they have any.
    pub fn channel_names(&self) -> Option<&[String]> {
        self.deployment.channel_names.as_deref()
    }

    /// The name of `channel`, or else its number counted from 1.
    pub fn channel_label(&self, channel: usize) -> String {
        self.channel_names().map_or_else(|| (channel + 1).to_string(), |names| names[channel].clone())
    }

    /// The profile that is deployed today, if the game keeps one.
    pub fn current(&self) -> Option<&[Strategy]> {
        self.deployment.current.as_deref()
    }

    /// Each user's row in the table that it came from, if known.
    pub fn source_rows(&self) -> Option<&[usize]> {
        self.deployment.source_rows.as_deref()
    }

    /// The transmitters that stay where they are.
    pub fn fixed(&self) -> &[FixedTransmitter] {
        self.deployment.background.as_ref().map_or(&[], |background| &background.transmitters)
    }

    /// How many fixed transmitters `user` hears on `channel`.
    pub(crate) fn fixed_congestion(&self, user: usize, channel: usize) -> u32 {
        self.deployment.background.as_ref().map_or(0, |background| background.congestion[[user, channel]])
    }

    /// The true threshold, against which fixed transmitters count like users.
    pub(crate) fn stated_threshold(&self, user: usize, channel: usize) -> u32 {
        let kept = self.deployment.background.as_ref().map_or(&self.thresholds, |background| &background.thresholds);
        match (&self.radio, kept[[user, channel]]) {
            (Some(radio), capped) if capped as usize > self.users() => radio.uncapped_threshold(user, channel),
            (_, threshold) => threshold,
        }
    }

    /// [`Game::threshold`] without the cap of N + 1 that a game in physical form puts on it. Both satisfy the same
    /// profiles, but only this one tells roomy channels apart. A demand of 0 gives `u32::MAX`.
    pub fn raw_threshold(&self, user: usize, channel: usize) -> u32 {
        match self.stated_threshold(user, channel) {
            u32::MAX if self.radio.is_some() => u32::MAX,
            stated => stated.saturating_sub(self.fixed_congestion(user, channel)),
        }
    }
}
