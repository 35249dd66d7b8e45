//! Turns a graph file or a file of positions into a game. A flag decides first, then what the file
//! declares, then its values. A doubt gives a warning, and two readings that fit give an error that shows both.

mod channels;
mod deployment;
mod detect;
mod extent;
mod foreign;
mod graph;
mod needs;
mod positions;
mod remarks;
mod settings;
mod sheets;
mod thresholds;

pub use settings::{Columns, EdgeColumns, Import, InputFormat, PointOrder};

use super::Text;
use super::table::Source;
use crate::game::{Game, Graph, Utility, limits};
use crate::{Error, Result};
use channels::Channels;
use deployment::Deployment;
use needs::{Needs, per_channel};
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
    if settings.keep_unlisted && settings.columns.current.is_none() {
        return Err(Error::invalid("keep-unlisted", "needs --current-column, for the channels that are in use today"));
    }
    if let Some(weight) = settings.min_weight {
        crate::error::require(weight.is_finite(), "min-weight", "a number", weight)?;
    }
    let channels = Channels::new(settings)?;
    if settings.keep_unlisted && channels.count.is_none() {
        return Err(Error::invalid("keep-unlisted", "needs --channel-names, for the channels that a plan may use"));
    }
    let mut network = read(text, settings).map_err(|error| error.in_file(&text.name))?;
    network.remarks.notes.extend(network.graph.layout().map(extent::area));
    network.remarks.notes.extend(network.graph.layout().and_then(extent::place_on_earth));
    network.remarks.warnings.extend(extent::doubt(&network.graph, settings));
    if let Some(count) = channels.count.filter(|_| settings.keep_unlisted && channels.names().is_empty()) {
        let warning =
            format!("a plan may use the channels numbered 1 to {count}; name any others with --channel-names");
        network.remarks.warnings.push(warning);
    }
    if settings.complement {
        network.graph = network
            .graph
            .complement()
            .map_err(|error| error.in_file(format_args!("the complement of {}", text.name)))?;
    }
    complete(network, text, settings, &channels)
}

fn read(text: &Text, settings: &Import) -> Result<Network> {
    if !text.sheets.is_empty() {
        require_fitting_flags(settings.format, settings)?;
        return sheets::read(&text.sheets, settings);
    }
    if settings.sheet.is_some() {
        return Err(Error::invalid("sheet", "this file is no workbook"));
    }
    let untitled = detect::without_json_title(&text.content);
    let content = untitled.as_deref().unwrap_or(&text.content);
    let format =
        settings.format.map_or_else(|| detect::format(&text.name, content, settings), |given| Ok(Some(given)))?;
    require_fitting_flags(format, settings)?;
    let (weight, least) = (settings.edge_columns.weight.as_deref(), settings.min_weight);
    let mut network = match format {
        Some(format @ InputFormat::Dimacs) => graph::dimacs::read(content)?.finish(format, least),
        Some(format @ InputFormat::Graphml) => graph::graphml::read(content, weight)?.finish(format, least),
        Some(format @ InputFormat::MatrixMarket) => graph::matrix_market::read(content)?.finish(format, least),
        Some(format @ InputFormat::Metis) => graph::metis::read(content)?.finish(format, least),
        Some(InputFormat::GeoJson) => positions::geojson::read(content, settings),
        Some(InputFormat::Kml) => positions::kml::read(text, settings),
        _ => read_table(Source::Text(content), format, settings),
    }?;
    network.remarks.notes.extend(untitled.map(|_| "skipped the JSON above the table".into()));
    Ok(network)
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

fn complete(mut network: Network, text: &Text, settings: &Import, known: &Channels) -> Result<Imported> {
    let highest_channel = network.deployment.highest_channel();
    let fixed = network.take_fixed()?;
    let Network { format, graph, names, demands, utilities, deployment, mut remarks } = network;
    let users = graph.users();
    let needs = if let Some(path) = &settings.thresholds {
        let labels = names.clone().unwrap_or_else(|| (1..=users).map(|user| user.to_string()).collect());
        let table = Text::read(path, text.encoding.as_deref())?;
        remarks.warnings.extend(table.warning.iter().map(|warning| format!("{}: {warning}", table.name)));
        let users = thresholds::Users::new(labels, &fixed, &deployment.is_fixed);
        let rows = thresholds::read(&table, &users, known, &mut remarks);
        Needs::Thresholds(rows.map_err(|error| error.in_file(&table.name))?)
    } else if settings.rates.is_empty() {
        Needs::Thresholds(vec![per_channel(&settings.threshold, "threshold", users, known.count)?])
    } else {
        let demands = demands.or_else(|| settings.demand.map(|demand| vec![demand; users]));
        let demands = demands.ok_or_else(|| {
            Error::invalid("demand", "the file has no demand column; give --demand, or name one with --demand-column")
        })?;
        Needs::Radio { demands, rates: per_channel(&settings.rates, "rates", users, known.count)? }
    };
    let listed = needs.channels();
    let channels = listed + deployment.unlisted.len();
    limits::admit_shape(users, channels)?;
    if let Some(highest) = highest_channel {
        deployment::require_channel(highest, channels).map_err(|error| error.in_file(&text.name))?;
        deployment.report(known, listed, highest.0, settings, &mut remarks);
    }
    let game = needs.into_game(graph, deployment.availability(users, listed))?;
    let game = utilities.into_iter().try_fold(game, Game::with_utilities)?;
    let mut game = names.into_iter().try_fold(game, Game::with_names)?;
    if !known.names().is_empty() || channels > listed {
        let name = |channel: usize| known.names().get(channel).cloned().unwrap_or_else(|| (channel + 1).to_string());
        game = game.with_channel_names((0..listed).map(name).chain(deployment.unlisted.iter().cloned()).collect())?;
    }
    let game = deployment.add_to(game, fixed)?;
    remarks.close();
    remarks.note(extent::neighbours(game.graph()));
    let Remarks { notes, warnings, .. } = remarks;
    Ok(Imported { game, format, notes: [notes, warnings.clone()].concat(), warnings })
}
