//! Text for a terminal.

use qosgame::game::{Game, Strategy};

/// The entries of a list that a report shows.
const LISTED: usize = 60;

/// Aligns rows in columns. `layout` has a letter per column: `l` for left, `r` for right.
pub fn table(layout: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..layout.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).zip(layout.chars());
        let cells: Vec<_> = cells
            .map(
                |((cell, &width), side)| if side == 'l' { format!("{cell:width$}") } else { format!("{cell:>width$}") },
            )
            .collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A row of a [`table`].
macro_rules! row {
    ($($cell:expr),*) => { vec![$($cell.to_string()),*] };
}
pub(super) use row;

/// One value if the ends agree, else "low to high".
pub fn span([low, high]: [String; 2]) -> String {
    if low == high { low } else { format!("{low} to {high}") }
}

/// The first few items, and how many more there are.
pub fn list(items: impl ExactSizeIterator<Item = impl ToString>, separator: &str) -> String {
    let more = items.len().saturating_sub(LISTED);
    let shown: Vec<_> = items.take(LISTED).map(|item| item.to_string()).collect();
    shown.join(separator) + &if more > 0 { format!(" ... and {more} more (see --json)") } else { String::new() }
}

pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

pub fn describe(game: &Game) -> String {
    [counted(game.users(), "user"), counted(game.channels(), "channel"), counted(game.graph().edge_count(), "edge")]
        .join(", ")
}

/// A channel's own name or else its number, or `off`.
pub fn strategy_label(game: &Game, strategy: Strategy) -> String {
    (strategy as usize).checked_sub(1).map_or("off".into(), |channel| game.channel_label(channel))
}

/// The sizes of a game, for JSON.
pub fn sizes(game: &Game) -> serde_json::Value {
    serde_json::json!({"users": game.users(), "channels": game.channels(), "edges": game.graph().edge_count()})
}

/// `text` without the control characters by which a name could steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

pub fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}
