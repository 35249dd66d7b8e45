//! `import`.

use super::conversion::Destination;
use super::session::Session;
use super::table::{describe, sizes};
use qosgame::Result;
use qosgame::formats::{Import, import};
use serde_json::json;
use std::path::PathBuf;

/// Make a game from a graph or from positions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame import queen8_8.col --channels 9 --threshold 1 -o game.json
  qosgame import network.graphml --threshold 2,2,3 -o game.json
  qosgame import hotspots.csv --range 100 --rates 6,9,12,18 --demand 3.5 -o game.json")]
pub struct ImportCommand {
    /// The graph, table, workbook, GeoJSON or KML, which may be gzipped, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    settings: Import,
}

impl ImportCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        self.settings.thresholds.iter().for_each(|table| session.protect(table));
        let imported = import(&session.read(&self.file)?, &self.settings)?;
        let (game, notes) = (&imported.game, &imported.notes[..imported.notes.len() - imported.warnings.len()]);
        session.tell("note", format_args!("read {} as {}: {}", self.file.display(), imported.format, describe(game)));
        if !notes.is_empty() {
            session.tell("note", notes.join("; "));
        }
        imported.warnings.iter().for_each(|warning| session.tell("warning", warning));
        let mut summary = sizes(game);
        (summary["format"], summary["notes"]) = (json!(imported.format), json!(imported.notes));
        summary["warnings"] = json!(imported.warnings);
        let what = format!("{}, read as {}", describe(game), imported.format);
        session.deliver_game(self.destination.output.as_deref(), imported.game, summary, &what)
    }
}
