//! The allocation: who is on which channel, how it fares there, and why the others are left out.

mod geojson;
mod reader;
mod reasons;

pub use geojson::write_allocation_geojson;
pub(super) use geojson::{Feature, read_features};
pub(super) use reader::read_allocation;
pub(crate) use reasons::Reasons;

use super::sheet::{guarded, io_error};
use crate::game::{Game, Strategy, congestion};
use serde_json::{Value, json};
use std::io::{self, Write};

const COLUMNS: [&str; 12] = [
    "user",
    "channel",
    "congestion",
    "threshold",
    "rate",
    "state",
    "number",
    "channel_name",
    "previous_channel",
    "previous_channel_name",
    "source_row",
    "reason",
];

struct Allocation<'a> {
    game: &'a Game,
    profile: &'a [Strategy],
    congestion: Vec<u32>,
    reasons: Reasons<'a>,
}

impl<'a> Allocation<'a> {
    fn new(game: &'a Game, profile: &'a [Strategy]) -> io::Result<Self> {
        let congestion =
            congestion(game, profile).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        Ok(Self { game, profile, reasons: Reasons::new(game, profile, &congestion), congestion })
    }

    /// Whether any cell has text that is not ASCII. Only names can bring it, so most games need no look at the rows.
    fn needs_unicode(&self) -> bool {
        let game = self.game;
        let fixed = game.fixed().iter().filter_map(|fixed| fixed.name.as_ref());
        let mut names = game.names().into_iter().chain(game.channel_names()).flatten().chain(fixed);
        let is_unicode = |cell: Value| cell.as_str().is_some_and(|text| !text.is_ascii());
        names.any(|name| !name.is_ascii()) && (0..game.users()).flat_map(|user| self.row(user)).any(is_unicode)
    }

    /// The cells under [`COLUMNS`]. Fixed transmitters count in the congestion.
    fn row(&self, user: usize) -> [Value; COLUMNS.len()] {
        let (game, channel_of) = (self.game, |strategy: Strategy| (strategy as usize).checked_sub(1));
        let (channel, previous) = (channel_of(self.profile[user]), game.current().map(|current| current[user]));
        let congestion = self.congestion[user] + channel.map_or(0, |channel| game.fixed_congestion(user, channel));
        let threshold = channel.map(|channel| game.stated_threshold(user, channel));
        let rate = game.radio().and_then(|radio| {
            channel.map_or(Some(0.0), |channel| radio.throughput(user, channel, congestion as usize))
        });
        let state =
            threshold.map_or("dormant", |threshold| if congestion <= threshold { "satisfied" } else { "suffering" });
        [
            json!(game.label(user)),
            json!(self.profile[user]),
            json!(congestion),
            json!(threshold),
            json!(rate),
            json!(state),
            json!(user + 1),
            json!(channel.map(|channel| game.channel_label(channel))),
            json!(previous),
            json!(previous.and_then(channel_of).map(|channel| game.channel_label(channel))),
            json!(game.source_rows().map(|rows| rows[user])),
            json!(self.reasons.of(user)),
        ]
    }
}

/// Writes one CSV row per user: `user` (the name, or else the number), `channel`, `congestion`, `threshold`,
/// `rate`, `state`, `number`, `channel_name`, `previous_channel` and `previous_channel_name` (in the game's
/// current profile), `source_row`, `reason` (for being dormant), and the position. What is unknown stays empty.
/// A table with text that is not ASCII starts with a byte-order mark, without which Excel would garble it.
pub fn write_allocation(game: &Game, profile: &[Strategy], out: &mut dyn Write) -> io::Result<()> {
    let (allocation, layout) = (Allocation::new(game, profile)?, game.graph().layout());
    let axes = layout.map(|layout| if layout.is_on_globe() { ["latitude", "longitude"] } else { ["x", "y"] });
    let heights = layout.and_then(|layout| layout.heights());
    if allocation.needs_unicode() {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut sheet = csv::Writer::from_writer(out);
    let position = axes.into_iter().flatten().chain(heights.map(|_| "height"));
    sheet.write_record(COLUMNS.into_iter().chain(position)).map_err(io_error)?;
    let text = |cell: Value| match cell {
        Value::Null => String::new(),
        Value::String(text) => guarded(&text).into_owned(),
        number => number.to_string(),
    };
    for user in 0..game.users() {
        let position = layout.into_iter().flat_map(|layout| layout.points()[user]).chain(heights.map(|all| all[user]));
        let cells = allocation.row(user).into_iter().chain(position.map(Value::from));
        sheet.write_record(cells.map(text)).map_err(io_error)?;
    }
    sheet.flush()
}
