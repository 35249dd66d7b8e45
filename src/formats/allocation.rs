//! The allocation table: who is on which channel, and how it fares there.

use super::sheet::{guarded, io_error};
use crate::game::{Game, Strategy, congestion};
use std::io::{self, Write};

/// Writes one CSV row per user: `user`, `channel`, `congestion`, `threshold`, `rate`, `state` and
/// `number`. `user` is the name, or else the number. The rate is empty in threshold form.
pub fn write_allocation(game: &Game, profile: &[Strategy], out: &mut dyn Write) -> io::Result<()> {
    let congestion = congestion(game, profile).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let mut sheet = csv::Writer::from_writer(out);
    sheet.write_record(["user", "channel", "congestion", "threshold", "rate", "state", "number"]).map_err(io_error)?;
    for (user, (&strategy, congestion)) in profile.iter().zip(congestion).enumerate() {
        let channel = (strategy as usize).checked_sub(1);
        let congestion = congestion + channel.map_or(0, |channel| game.fixed_congestion(user, channel));
        let threshold = channel.map(|channel| game.stated_threshold(user, channel));
        let rate = game.radio().and_then(|radio| {
            channel.map_or(Some(0.0), |channel| radio.throughput(user, channel, congestion as usize))
        });
        let state =
            threshold.map_or("dormant", |threshold| if congestion <= threshold { "satisfied" } else { "suffering" });
        sheet
            .serialize((guarded(&game.label(user)), strategy, congestion, threshold, rate, state, user + 1))
            .map_err(io_error)?;
    }
    sheet.flush()
}
