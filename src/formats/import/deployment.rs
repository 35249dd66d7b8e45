//! What a table says of today's network: each row's channel, and the rows that stay as they are.

use super::Network;
use crate::game::{FixedTransmitter, Game, Graph, Strategy};
use crate::{Error, Result};

/// Each list has an entry for every vertex of the network, or is empty.
#[derive(Default)]
pub(super) struct Deployment {
    pub source_rows: Vec<usize>,
    pub current: Vec<Strategy>,
    pub is_fixed: Vec<bool>,
}

impl Network {
    /// Takes the fixed rows out, which leaves the users. Demands and utilities are the users' alone already.
    pub(super) fn take_fixed(&mut self) -> Result<Vec<FixedTransmitter>> {
        let Deployment { source_rows, current, is_fixed } = &mut self.deployment;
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
    /// The highest channel in use and its row, to be checked once a table of thresholds has told their number.
    pub fn highest_channel(&self) -> Option<(Strategy, usize)> {
        self.current.iter().copied().zip(self.source_rows.iter().copied()).rev().max_by_key(|entry| entry.0)
    }

    pub fn add_to(self, mut game: Game, fixed: Vec<FixedTransmitter>) -> Result<Game> {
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
    let cause = format!("there is no channel {channel} among {channels}; list all channels with --channel-names");
    Err(Error::invalid(format_args!("row {row} of the data"), cause))
}
