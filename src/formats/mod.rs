//! Files in and out.

mod allocation;
mod atomic;
pub(crate) mod export;
mod failure;
mod game_reader;
mod game_writer;
mod import;
mod json;
mod matrix;
mod profile_reader;
mod profiles;
mod relabelling;
mod sheet;
mod sweep;
mod table;
mod text;
mod triples;
mod workbook;
mod xml;

pub(crate) use allocation::Reasons;
pub use allocation::{write_allocation, write_allocation_geojson};
pub use atomic::{abandon_writes, write_atomically};
pub(crate) use atomic::{is_gzip, write_verbatim};
pub use export::{Export, Target};
pub use failure::{parse_failure, write_failure};
pub use game_reader::parse_game;
pub use game_writer::write_game;
pub use import::{Columns, EdgeColumns, Import, Imported, InputFormat, PointOrder, import};
pub use profile_reader::{parse_profile, read_profiles, read_served};
pub use profiles::Profiles;
pub(crate) use sheet::write_records;
pub use sweep::{Swept, merge, parse_spec, run_sweep};
pub use table::FirstRow;
pub use text::Text;
pub(crate) use text::xml_text;
pub use triples::{parse_triples, write_triples};

use crate::Result;
use crate::game::Game;
use std::path::Path;

/// The JSON Schema of the game file.
pub const GAME_SCHEMA: &str = include_str!("game.schema.json");

/// Reads a game file, which may be gzipped; `-` is standard input.
pub fn read_game(path: impl AsRef<Path>) -> Result<Game> {
    Text::read(path.as_ref(), None)?.parse(parse_game)
}
