//! Turns a graph file or a table of positions into a game.

mod builder;
mod columns;
mod detect;
mod dimacs;
mod edge_list;
mod graphml;
mod matrix_market;
mod metis;
mod numbers;
mod positions;
mod thresholds;

pub use columns::Columns;

use super::Text;
use crate::game::{Game, Radio, limits};
use crate::{Error, Result};
use builder::Builder;
use std::path::PathBuf;

crate::named::named_enum! {
    /// A format that can be imported.
    InputFormat, "format" {
        /// DIMACS (.col, .clq)
        Dimacs = "dimacs",
        /// Two node names a line
        EdgeList = "edgelist",
        /// GraphML
        Graphml = "graphml",
        /// Matrix Market (.mtx)
        MatrixMarket = "mtx",
        /// METIS (.graph)
        Metis = "metis",
        /// A table of positions
        Table = "table",
    }
}

/// How to read a file, and what the file does not say about the game.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[non_exhaustive]
pub struct Import {
    /// The file's format [default: detected]
    #[arg(long)]
    pub format: Option<InputFormat>,
    /// Link exactly the users that the file does not
    #[arg(long)]
    pub complement: bool,
    /// Number of channels [default: one per threshold or rate]
    #[arg(long)]
    pub channels: Option<usize>,
    /// One threshold for all channels, or one per channel
    #[arg(long, value_delimiter = ',', value_name = "T", allow_negative_numbers = true)]
    pub threshold: Vec<u32>,
    /// A table with a row of thresholds per user, which may start with the user's name
    #[arg(long, visible_alias = "threshold-table", value_name = "FILE")]
    pub thresholds: Option<PathBuf>,
    /// Data rate of each channel, in place of thresholds
    #[arg(long, value_delimiter = ',', allow_negative_numbers = true)]
    pub rates: Vec<f64>,
    /// The demand of every user that the table gives none
    #[arg(long, allow_negative_numbers = true)]
    pub demand: Option<f64>,
    /// Interference range for a table of positions, in metres
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    pub range: Option<f64>,
    /// The columns of a table of positions.
    #[command(flatten)]
    pub columns: Columns,
}

/// An imported game.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The game.
    pub game: Game,
    /// The format that was read.
    pub format: InputFormat,
    /// What was dropped or assumed, for the user to read.
    pub notes: Vec<String>,
}

/// What a file says about the users.
struct Network {
    graph: crate::game::Graph,
    names: Option<Vec<String>>,
    demands: Option<Vec<f64>>,
    utilities: Option<Vec<crate::game::Utility>>,
    notes: Vec<String>,
}

/// Reads `text` as a graph or a table of positions, and completes it to a game.
pub fn import(text: &Text, settings: &Import) -> Result<Imported> {
    let given = [!settings.threshold.is_empty(), settings.thresholds.is_some(), !settings.rates.is_empty()];
    if given.into_iter().filter(|&given| given).count() != 1 {
        return Err(Error::invalid("threshold", "give exactly one of --threshold, --thresholds and --rates"));
    }
    if (settings.demand.is_some() || settings.columns.demand.is_some()) && settings.rates.is_empty() {
        return Err(Error::invalid("demand", "needs --rates; thresholds say already what satisfies a user"));
    }
    let is_table = settings.range.is_some() || settings.columns != Columns::default();
    let format =
        text.parse(|content| settings.format.map_or_else(|| detect::format(&text.name, content, is_table), Ok))?;
    if is_table && format != InputFormat::Table {
        return Err(Error::invalid(
            "range",
            format_args!("this and the column flags belong to tables of positions, but the format is {format}"),
        )
        .in_file(&text.name));
    }
    let mut network = text.parse(|content| match format {
        InputFormat::Dimacs => dimacs::read(content)?.finish(),
        InputFormat::EdgeList => edge_list::read(content)?.finish(),
        InputFormat::Graphml => graphml::read(content)?.finish(),
        InputFormat::MatrixMarket => matrix_market::read(content)?.finish(),
        InputFormat::Metis => metis::read(content)?.finish(),
        InputFormat::Table => positions::read(content, settings),
    })?;
    if settings.complement {
        network.graph = network
            .graph
            .complement()
            .map_err(|error| error.in_file(format_args!("the complement of {}", text.name)))?;
    }
    complete(network, settings).map(|(game, notes)| Imported { game, format, notes })
}

fn complete(network: Network, settings: &Import) -> Result<(Game, Vec<String>)> {
    let Network { graph, names, demands, utilities, mut notes } = network;
    let users = graph.users();
    let game = if let Some(path) = &settings.thresholds {
        let labels = names.clone().unwrap_or_else(|| (1..=users).map(|user| user.to_string()).collect());
        let (rows, note) = Text::read(path, None)?.parse(|text| thresholds::read(text, &labels, settings.channels))?;
        notes.push(note);
        Game::from_rows(&rows, graph)?
    } else if settings.rates.is_empty() {
        let row = per_channel(&settings.threshold, "threshold", users, settings.channels)?;
        Game::new(ndarray::Array2::from_shape_fn((users, row.len()), |(_, channel)| row[channel]), graph)?
    } else {
        let demands = demands.or_else(|| settings.demand.map(|demand| vec![demand; users]));
        let demands = demands.ok_or_else(|| {
            Error::invalid("demand", "the file has no demand column; give --demand, or name one with --demand-column")
        })?;
        Game::from_radio(
            Radio::with_common_rates(demands, &per_channel(&settings.rates, "rates", users, settings.channels)?)?,
            graph,
        )?
    };
    let game = utilities.into_iter().try_fold(game, Game::with_utilities)?;
    Ok((names.into_iter().try_fold(game, Game::with_names)?, notes))
}

/// One value per channel, from one such list or from a single value.
fn per_channel<T: Copy>(values: &[T], setting: &str, users: usize, channels: Option<usize>) -> Result<Vec<T>> {
    let channels = channels.unwrap_or(values.len());
    limits::admit_shape(users, channels)?;
    crate::error::require(
        values.len() == 1 || values.len() == channels,
        setting,
        &format!("one value, or one for each of the {channels} channels"),
        format_args!("{} values", values.len()),
    )?;
    Ok(values.iter().copied().cycle().take(channels).collect())
}

/// The lines of `text` with their numbers, trimmed.
fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim))
}

/// A count or a vertex number.
fn whole(word: Option<&str>, what: &str, line: usize) -> Result<u64> {
    let word = word.ok_or_else(|| Error::at_line(line, format_args!("{what} is missing")))?;
    word.parse().map_err(|_| {
        Error::at_line(
            line,
            format_args!("{what} must be a whole number of at least 0, not {}", super::table::excerpt(word)),
        )
    })
}
