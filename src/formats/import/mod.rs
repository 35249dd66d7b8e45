//! Turns a graph file or a file of positions into a game. A flag decides first, then what the file
//! declares, then its values. A doubt gives a warning, and two readings that fit give an error that shows both.

mod channels;
mod deployment;
mod detect;
mod extent;
mod foreign;
mod graph;
mod positions;
mod remarks;
mod settings;
mod sheets;
mod thresholds;

pub use settings::{Columns, EdgeColumns, Import, InputFormat, PointOrder};

use super::Text;
use super::table::Source;
use crate::game::{Game, Graph, Radio, Utility, limits};
use crate::{Error, Result};
use channels::Channels;
use deployment::Deployment;
use remarks::Remarks;

/// An imported game.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The game.
    pub game: Game,
    /// The format that was read.
    pub format: InputFormat,
    /// What was read, dropped or assumed, for the user to read. The warnings come last.
    pub notes: Vec<String>,
    /// Those of the notes that tell of a doubt.
    pub warnings: Vec<String>,
}

/// What a file says about the users, and about the fixed transmitters among them.
struct Network {
    format: InputFormat,
    graph: Graph,
    names: Option<Vec<String>>,
    demands: Option<Vec<f64>>,
    utilities: Option<Vec<Utility>>,
    deployment: Deployment,
    remarks: Remarks,
}

/// Reads `text` as a graph or as positions, and completes it to a game. A table of thresholds is
/// read in the encoding that was given for `text`.
pub fn import(text: &Text, settings: &Import) -> Result<Imported> {
    let given = [!settings.threshold.is_empty(), settings.thresholds.is_some(), !settings.rates.is_empty()];
    if given.into_iter().filter(|&given| given).count() != 1 {
        return Err(Error::invalid("threshold", "give exactly one of --threshold, --thresholds and --rates"));
    }
    if (settings.demand.is_some() || settings.columns.demand.is_some()) && settings.rates.is_empty() {
        return Err(Error::invalid("demand", "needs --rates; thresholds say already what satisfies a user"));
    }
    if settings.columns.fixed.is_some() && settings.columns.current.is_none() {
        return Err(Error::invalid("fixed-column", "needs --current-column, for the channels that those rows stay on"));
    }
    if let Some(weight) = settings.min_weight {
        crate::error::require(weight.is_finite(), "min-weight", "a number", weight)?;
    }
    let channels = Channels::new(settings)?;
    let mut network = read(text, settings).map_err(|error| error.in_file(&text.name))?;
    network.remarks.notes.extend(network.graph.layout().map(extent::area));
    network.remarks.warnings.extend(extent::doubt(&network.graph, settings));
    if settings.complement {
        network.graph = network
            .graph
            .complement()
            .map_err(|error| error.in_file(format_args!("the complement of {}", text.name)))?;
    }
    let mut imported = complete(network, text, settings, &channels)?;
    if !channels.names.is_empty() {
        imported.game = imported.game.with_channel_names(channels.names.into_iter().map(String::from).collect())?;
    }
    Ok(imported)
}

fn read(text: &Text, settings: &Import) -> Result<Network> {
    if !text.sheets.is_empty() {
        require_fitting_flags(settings.format, settings)?;
        return sheets::read(&text.sheets, settings);
    }
    if settings.sheet.is_some() {
        return Err(Error::invalid("sheet", "this file is no workbook"));
    }
    let content = text.content.as_str();
    let format =
        settings.format.map_or_else(|| detect::format(&text.name, content, settings), |given| Ok(Some(given)))?;
    require_fitting_flags(format, settings)?;
    let (weight, least) = (settings.edge_columns.weight.as_deref(), settings.min_weight);
    match format {
        Some(format @ InputFormat::Dimacs) => graph::dimacs::read(content)?.finish(format, least),
        Some(format @ InputFormat::Graphml) => graph::graphml::read(content, weight)?.finish(format, least),
        Some(format @ InputFormat::MatrixMarket) => graph::matrix_market::read(content)?.finish(format, least),
        Some(format @ InputFormat::Metis) => graph::metis::read(content)?.finish(format, least),
        Some(InputFormat::GeoJson) => positions::geojson::read(content, settings),
        Some(InputFormat::Kml) => positions::kml::read(text, settings),
        _ => read_table(Source::Text(content), format, settings),
    }
}

fn require_fitting_flags(format: Option<InputFormat>, settings: &Import) -> Result<()> {
    use InputFormat::{EdgeList, GeoJson, Graphml, Kml, Table};
    let EdgeColumns { source, target, weight } = &settings.edge_columns;
    let has_edge_columns = source.is_some() || target.is_some() || (weight.is_some() && format != Some(Graphml));
    match format {
        Some(format) if settings.expects_positions() && ![Table, GeoJson, Kml].contains(&format) => {
            Err(Error::invalid(
                "range",
                format_args!("this and the column flags belong to positions, but the format is {format}"),
            ))
        }
        _ if has_edge_columns && (settings.expects_positions() || format.is_some_and(|format| format != EdgeList)) => {
            Err(Error::invalid("source-column", "this, --target-column and --weight-column belong to edge lists"))
        }
        _ if settings.min_weight.is_some() && settings.expects_positions() => Err(Error::invalid(
            "min-weight",
            "this belongs to graphs with weights; positions are linked by their range",
        )),
        _ => Ok(()),
    }
}

fn read_table(source: Source<'_>, format: Option<InputFormat>, settings: &Import) -> Result<Network> {
    let holds_positions = match format {
        Some(format) => format == InputFormat::Table,
        None if settings.expects_positions() => true,
        None => !graph::names_edge_ends(source, settings) && positions::are_in(source),
    };
    if holds_positions { positions::read(source, settings) } else { graph::read_table(source, format, settings) }
}

fn complete(mut network: Network, text: &Text, settings: &Import, known: &Channels<'_>) -> Result<Imported> {
    let highest_channel = network.deployment.highest_channel();
    let fixed = network.take_fixed()?;
    let Network { format, graph, names, demands, utilities, deployment, mut remarks } = network;
    let (users, channels) = (graph.users(), settings.channel_count());
    let game = if let Some(path) = &settings.thresholds {
        let labels = names.clone().unwrap_or_else(|| (1..=users).map(|user| user.to_string()).collect());
        let table = Text::read(path, text.encoding.as_deref())?;
        remarks.warnings.extend(table.warning.iter().map(|warning| format!("{}: {warning}", table.name)));
        let users = thresholds::Users::new(&labels, &fixed, &deployment.is_fixed);
        let rows = thresholds::read(&table, &users, known, &mut remarks);
        Game::from_rows(&rows.map_err(|error| error.in_file(&table.name))?, graph)?
    } else if settings.rates.is_empty() {
        let row = per_channel(&settings.threshold, "threshold", users, channels)?;
        Game::new(ndarray::Array2::from_shape_fn((users, row.len()), |(_, channel)| row[channel]), graph)?
    } else {
        let demands = demands.or_else(|| settings.demand.map(|demand| vec![demand; users]));
        let demands = demands.ok_or_else(|| {
            Error::invalid("demand", "the file has no demand column; give --demand, or name one with --demand-column")
        })?;
        Game::from_radio(
            Radio::with_common_rates(demands, &per_channel(&settings.rates, "rates", users, channels)?)?,
            graph,
        )?
    };
    let game = utilities.into_iter().try_fold(game, Game::with_utilities)?;
    let game = names.into_iter().try_fold(game, Game::with_names)?;
    if let Some(highest) = highest_channel {
        deployment::require_channel(highest, game.channels()).map_err(|error| error.in_file(&text.name))?;
    }
    let game = deployment.add_to(game, fixed)?;
    remarks.close();
    remarks.note(extent::neighbours(game.graph()));
    let Remarks { notes, warnings, .. } = remarks;
    Ok(Imported { game, format, notes: [notes, warnings.clone()].concat(), warnings })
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
