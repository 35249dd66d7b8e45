//! What a table says of today's network: each row's channel, the channels that it may use, and the rows that stay
//! as they are.

use super::channels::Channels;
use super::remarks::{Occurrences, Remarks};
use super::{Import, Network};
use crate::formats::table::cell::{excerpt, integer};
use crate::formats::table::loose_form;
use crate::game::{DORMANT, FixedTransmitter, Game, Graph, Strategy};
use crate::{Error, Result};
use ndarray::Array2;
use std::collections::HashMap;

/// How to go on where a table's channels are not the numbers from 1.
pub(super) const NAME_THE_CHANNELS: &str =
    "name the channels that a plan may use with --channel-names, and keep any others with --keep-unlisted";

#[derive(Default)]
pub(super) struct Deployment {
    /// This list and the next two have an entry for every vertex of the network, or are empty.
    pub source_rows: Vec<usize>,
    /// A fixed row is dormant if it crowds no channel of the game.
    pub current: Vec<Strategy>,
    pub is_fixed: Vec<bool>,
    /// For the users alone. `None` allows every listed channel.
    pub allowed: Vec<Option<Vec<Strategy>>>,
    /// The names of the channels that are in use but not listed. In the game, they follow the listed ones.
    pub unlisted: Vec<String>,
    unlisted_places: HashMap<String, usize>,
    /// The rows whose channel is 0, where channels count from 1.
    pub zeros: Occurrences,
}

impl Network {
    /// Takes the fixed rows out, which leaves the users. Demands and utilities are the users' alone already.
    pub(super) fn take_fixed(&mut self) -> Result<Vec<FixedTransmitter>> {
        let Deployment { source_rows, current, is_fixed, .. } = &mut self.deployment;
        let (fixed, users): (Vec<usize>, Vec<usize>) = (0..is_fixed.len()).partition(|&row| is_fixed[row]);
        if fixed.is_empty() {
            return Ok(Vec::new());
        }
        let transmitter = |&row: &usize| {
            let neighbours = self.graph.neighbours(row).filter_map(|other| users.binary_search(&other).ok());
            FixedTransmitter {
                name: self.names.as_ref().map(|names| names[row].clone()).filter(|name| !name.is_empty()),
                position: self.graph.layout().map(|layout| layout.points()[row]),
                ..FixedTransmitter::new(current[row], neighbours.collect())
            }
        };
        let transmitters = fixed.iter().map(transmitter).collect();
        self.graph = match self.graph.layout() {
            Some(layout) => Graph::from_layout(layout.select(&users))?,
            None => self.graph.induced(&users),
        };
        keep_users(source_rows, is_fixed);
        keep_users(current, is_fixed);
        self.names.iter_mut().for_each(|names| keep_users(names, is_fixed));
        Ok(transmitters)
    }
}

fn keep_users<T>(entries: &mut Vec<T>, is_fixed: &[bool]) {
    let mut is_fixed = is_fixed.iter();
    entries.retain(|_| is_fixed.next() == Some(&false));
}

impl Deployment {
    /// The place of `cell` among the unlisted channels, to which it is added if it is new.
    pub fn unlisted_place(&mut self, cell: &str) -> usize {
        *self.unlisted_places.entry(loose_form(cell)).or_insert_with(|| {
            self.unlisted.push(integer(cell).map_or_else(|| cell.into(), |whole| whole.to_string()));
            self.unlisted.len() - 1
        })
    }

    /// The highest channel that a row names, and that row. A table of thresholds may turn out to have fewer.
    pub fn highest_channel(&self) -> Option<(Strategy, usize)> {
        let rows = || self.source_rows.iter().copied();
        let user_rows = rows().zip(&self.is_fixed).filter(|row| !row.1).map(|row| row.0);
        let allowed = self.allowed.iter().map(|own| own.iter().flatten().copied().max().unwrap_or(DORMANT));
        let named = self.current.iter().copied().zip(rows()).chain(allowed.zip(user_rows));
        named.max_by_key(|&(channel, row)| (channel, std::cmp::Reverse(row)))
    }

    /// Which channels can satisfy each user, unless all can.
    pub fn availability(&self, users: usize, listed: usize) -> Option<Array2<bool>> {
        if self.allowed.is_empty() && self.unlisted.is_empty() {
            return None;
        }
        let own = |user: usize| self.allowed.get(user).and_then(Option::as_ref);
        let shape = (users, listed + self.unlisted.len());
        let mut available = Array2::from_shape_fn(shape, |(user, channel)| channel < listed && own(user).is_none());
        for user in 0..users {
            own(user).into_iter().flatten().for_each(|&channel| available[[user, channel as usize - 1]] = true);
        }
        Some(available)
    }

    /// Tells what became of today's channels. `highest` is the highest that any row names.
    pub fn report(&self, known: &Channels, listed: usize, highest: Strategy, settings: &Import, remarks: &mut Remarks) {
        if !self.unlisted.is_empty() {
            let names = excerpt(&self.unlisted.join(", "));
            remarks.note(format!("kept the unlisted channels {names}, which satisfy nobody"));
            let stranded = self.current.iter().filter(|&&channel| channel as usize > listed).count();
            remarks.count("users on an unlisted channel, who suffer until they move", stranded);
            if stranded > 0 && !self.current.iter().any(|&channel| (1..=listed).contains(&(channel as usize))) {
                remarks.warn("no user is on a listed channel; does --channel-names spell them as the table does?");
            }
        }
        let is_barred = |(own, channel): &(&Option<Vec<Strategy>>, &Strategy)| {
            **channel != DORMANT && own.as_ref().is_some_and(|own| !own.contains(channel))
        };
        let barred = self.allowed.iter().zip(&self.current).filter(is_barred).count();
        remarks.count("users whose current channel is not allowed to them", barred);
        if let Some(rows) = self.zeros.describe("took channel 0 for dormant").filter(|_| (highest as usize) < listed) {
            remarks.warn(format!("{rows}; if 0 is a channel, give --channel-names 0..{}", listed - 1));
        }
        let is_advised = remarks.warnings.iter().any(|warning| warning.contains("--allowed-column"));
        if self.spans_wifi_bands(known) && !settings.restricts_channels() && !is_advised {
            remarks.warn(
                "the channels look like Wi-Fi's at both 2.4 and 5 GHz, and a plan may move a radio from one band to the other; give each row its channels with --allowed-column",
            );
        }
    }

    fn spans_wifi_bands(&self, known: &Channels) -> bool {
        let is_in_use = |place: usize| self.current.contains(&((known.names().len() + 1 + place) as Strategy));
        let strays = |(place, name): (usize, &String)| known.is_of_other_band(name) && is_in_use(place);
        !self.current.is_empty() && (known.wifi_bands().len() > 1 || self.unlisted.iter().enumerate().any(strays))
    }

    pub fn add_to(self, mut game: Game, mut fixed: Vec<FixedTransmitter>) -> Result<Game> {
        fixed.retain(|transmitter| transmitter.channel != DORMANT);
        if !self.source_rows.is_empty() {
            game = game.with_source_rows(self.source_rows)?;
        }
        if !self.current.is_empty() {
            game = game.with_current(self.current)?;
        }
        if fixed.is_empty() { Ok(game) } else { game.with_fixed(fixed) }
    }
}

pub(super) fn require_channel((channel, row): (Strategy, usize), channels: usize) -> Result<()> {
    if channel as usize <= channels {
        return Ok(());
    }
    let cause = format!("there is no channel {channel} among {channels}; {NAME_THE_CHANNELS}");
    Err(Error::invalid(format_args!("row {row} of the data"), cause))
}
