//! Writes the game file.

use super::game_reader::FORMAT;
use super::matrix::streamed;
use crate::game::{Game, Graph, Strategy};
use serde::Serialize;
use std::io::{self, Write};

/// Writes `game` as a game file, one key a line. Reading it gives the same game.
pub fn write_game(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"format\": \"{FORMAT}\"")?;
    let users = || 0..game.users();
    if let Some(names) = game.names() {
        entry(out, "names", names)?;
    }
    match game.radio() {
        None => {
            let row =
                |user| streamed(move || (0..game.channels()).map(move |channel| game.stated_threshold(user, channel)));
            entry(out, "thresholds", streamed(|| users().map(row)))?
        }
        Some(radio) => {
            entry(out, "demands", radio.demands())?;
            match radio.rates() {
                rates if rates.nrows() == 1 => entry(out, "rates", streamed(|| rates.iter()))?,
                rates => entry(out, "rates", streamed(|| rates.outer_iter().map(|row| row.to_vec())))?,
            }
            if let Some(available) = radio.availability() {
                entry(out, "available", streamed(|| available.outer_iter().map(|row| row.to_vec())))?;
            }
            if let Some(table) = radio.contention() {
                entry(out, "contention", table)?;
            }
        }
    }
    if !game.has_default_utilities() {
        entry(out, "utilities", streamed(|| users().map(|user| game.utility(user).row())))?;
    }
    write_deployment(game, out)?;
    write!(out, ",\n  \"graph\": ")?;
    write_graph(game.graph(), out)?;
    writeln!(out, "\n}}")
}

fn write_deployment(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Fixed<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        channel: Strategy,
        neighbours: Vec<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        position: Option<[f64; 2]>,
    }
    game.channel_names().map_or(Ok(()), |names| entry(out, "channel_names", names))?;
    game.current().map_or(Ok(()), |current| entry(out, "current", current))?;
    game.source_rows().map_or(Ok(()), |rows| entry(out, "source_rows", rows))?;
    let fixed = || {
        game.fixed().iter().map(|fixed| Fixed {
            name: fixed.name.as_deref(),
            channel: fixed.channel,
            neighbours: fixed.neighbours.iter().map(|user| user + 1).collect(),
            position: fixed.position,
        })
    };
    if game.fixed().is_empty() { Ok(()) } else { entry(out, "fixed", streamed(fixed)) }
}

fn entry(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": ")?;
    Ok(serde_json::to_writer(out, &value)?)
}

fn write_graph(graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    if let Some(layout) = graph.layout() {
        let key = if layout.is_on_globe() { "lat_lon" } else { "positions" };
        match layout.ranges() {
            Some(ranges) => write!(out, "{{\"ranges\": {}", serde_json::json!(ranges))?,
            None => write!(out, "{{\"range\": {}", serde_json::json!(layout.range()))?,
        }
        if let Some(heights) = layout.heights() {
            write!(out, ", \"heights\": {}", serde_json::json!(heights))?;
        }
        if let Some(groups) = layout.groups() {
            write!(out, ", \"groups\": {}", serde_json::json!(groups))?;
        }
        write!(out, ", \"{key}\": ")?;
        serde_json::to_writer(&mut *out, layout.points())?;
    } else if graph.is_complete() {
        return write!(out, "\"complete\"");
    } else {
        write!(out, "{{\"edges\": ")?;
        serde_json::to_writer(&mut *out, &streamed(|| graph.edges().map(|edge| edge.map(|user| user + 1))))?;
    }
    write!(out, "}}")
}
