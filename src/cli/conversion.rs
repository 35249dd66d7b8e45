//! `generate`, `export` and `plot`: the commands that make a file.

use super::allocation::Current;
use super::file_names::{ending_in, require_ending};
use super::session::Session;
use super::table::{counted, describe, sizes};
use qosgame::formats::{Export, Target, read_served, write_triples};
use qosgame::game::Objective;
use qosgame::generate::{Recipe, generate};
use qosgame::reduction::{Family, draw_instance};
use qosgame::report::{plot, plot_served};
use qosgame::{Error, Result};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Destination {
    /// The game file to write [default: standard output]
    #[arg(short, long, value_name = "PATH", value_parser = ending_in(&["json"]))]
    pub output: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Output {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Output {
    /// The path, unless it ends like another format than these.
    fn ending_in(&self, endings: &[&str]) -> Result<Option<&Path>> {
        require_ending(self.output.as_deref(), endings).map(|()| self.output.as_deref())
    }
}

/// Draw a random game, or a 3-dimensional matching instance
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "The defaults are the paper's set-up with half high demand.

Examples:
  qosgame generate --users 60 --high-share 0.8 --seed 3 -o game.json
  qosgame generate --users 100000 --keep-density -o large.json
  qosgame generate --users 150 --side 330 --rates 10,10,10 --demands 3,5,10 --max-priority 100
  qosgame generate --graph complete --users 200 --channels 10 --fading 0.5 --spread-demands --low-demand 0.235 --high-demand 2.35
  qosgame generate --graph complete --channels 5 --max-threshold 8 --homogeneous channels
  qosgame generate --matching planted --size 30 --triples 120 -o triples.txt"
)]
pub struct GenerateCommand {
    #[command(flatten)]
    destination: Output,
    #[command(flatten, next_help_heading = "Game")]
    recipe: Recipe,
    /// Draw a matching instance of this family, not a game
    #[arg(long, value_name = "FAMILY", help_heading = "Matching instance")]
    matching: Option<Family>,
    /// Elements in each set
    #[arg(long, requires = "matching", default_value_t = 6, help_heading = "Matching instance")]
    size: usize,
    /// Number of triples [default: where one perfect matching is expected]
    #[arg(long, requires = "matching", help_heading = "Matching instance")]
    triples: Option<usize>,
}

impl GenerateCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let output = self.destination.ending_in(if self.matching.is_some() { &["txt"] } else { &["json"] })?;
        let seed = session.common.seed;
        let Some(family) = self.matching else {
            let game = generate(&self.recipe, seed)?;
            for name in self.recipe.idle_parameters() {
                session.tell(
                    "warning",
                    format_args!("--{name} has no effect here; see --graph, --demands and --max-threshold"),
                );
            }
            let (summary, what) = (sizes(&game), describe(&game));
            return session.deliver_game(output, game, summary, &what);
        };
        if self.recipe != Recipe::default() {
            return Err(Error::invalid("matching", "takes --size and --triples, but none of a game's parameters"));
        }
        session.require_file_for_json(output, "-o")?;
        let instance = draw_instance(family, self.size, self.triples, seed)?;
        let (size, triples) = (instance.size(), instance.triples().len());
        session.deliver(
            output,
            |out| write_triples(&instance, out),
            json!({"size": size, "triples": triples}),
            &format!("{} on sets of {size}", counted(triples, "triple")),
        )
    }
}

/// Write a game for another tool
#[derive(clap::Args)]
#[command(after_help = "Examples:
  qosgame export game.json --to mps --objective worst-nash -o worst.mps
  qosgame export game.json --to agg -o game.agg")]
pub struct ExportCommand {
    /// The game file, or - for standard input
    game: PathBuf,
    /// The format
    #[arg(long)]
    to: Target,
    /// The objective of an integer program
    #[arg(long, default_value_t)]
    objective: Objective,
    /// Call the variables of an OPB model x1 to xN, as clasp and Sat4j need
    #[arg(long)]
    numbered_variables: bool,
    /// Add one row for each channel to an MPS or LP model, which tightens its linear relaxation; up to 200 users
    #[arg(long)]
    price_rows: bool,
    #[command(flatten)]
    destination: Output,
}

impl ExportCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let output = self.destination.ending_in(
            &[self.to.name()].into_iter().chain((self.to == Target::Graphml).then_some("xml")).collect::<Vec<_>>(),
        )?;
        session.require_file_for_json(output, "-o")?;
        let game = session.read_game(&self.game)?;
        let export = Export::new(&game, self.to, self.objective).map_err(|error| error.in_file(self.game.display()))?;
        let export = if self.numbered_variables { export.with_numbered_variables()? } else { export };
        let export = if self.price_rows { export.with_price_rows()? } else { export };
        session.deliver(output, |out| export.write(out), sizes(&game), &format!("{} as {}", describe(&game), self.to))
    }
}

/// Draw a game as SVG
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  qosgame solve game.json -o answer.json && qosgame plot game.json answer.json -o map.svg"
)]
pub struct PlotCommand {
    /// The game file, or - for standard input
    game: PathBuf,
    /// Colour the users by this profile, answer, plan, gap report or allocation, or by their shares of a
    /// simulation's runs [default: today's plan]
    profile: Option<PathBuf>,
    #[command(flatten)]
    current: Current,
    #[command(flatten)]
    destination: Output,
}

impl PlotCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let output = self.destination.ending_in(&["svg"])?;
        session.require_file_for_json(output, "-o")?;
        let game = session.read_game(&self.game)?;
        let file = self.profile.as_deref().map(|path| session.read(path)).transpose()?;
        let served = file.as_ref().map(|text| read_served(text, &game)).transpose()?.flatten();
        let (svg, game) = match served {
            Some(served) => (plot_served(&game, &served)?, game),
            None => {
                let (game, profile) = self.current.apply_with(session, game, file.as_ref())?;
                (plot(&game, profile.as_deref())?, game)
            }
        };
        session.deliver(output, |out| out.write_all(svg.as_bytes()), sizes(&game), &describe(&game))
    }
}
