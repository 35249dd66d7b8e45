//! Reads the game file.

use super::json::{self, Either};
use super::matrix::{Count, Matrix, Whole, read_matrix};
use crate::error::{require, require_amount};
use crate::game::limits::{EDGES, Limit, USERS, admit_shape};
use crate::game::{FixedTransmitter, Game, Graph, Layout, Radio, Utility, shannon_rate};
use crate::{Error, Result};
use ndarray::Array2;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// The value of the `format` key.
pub(super) const FORMAT: &str = "qosgame/1";

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a game: an object with the keys format, thresholds and graph")]
struct GameFile {
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    #[serde(rename = "format")]
    _format: Version,
    thresholds: Option<Matrix<Count>>,
    graph: Either<String, GraphKeys>,
    utilities: Option<Matrix<Whole>>,
    names: Option<Names>,
    demands: Option<Matrix<f64>>,
    rates: Option<Either<Matrix<f64>, Formula>>,
    available: Option<Matrix<bool>>,
    contention: Option<Contention>,
    channel_names: Option<Names>,
    current: Option<Matrix<Count>>,
    source_rows: Option<Matrix<Count>>,
    fixed: Option<Vec<Fixed>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the keys channel and neighbours")]
struct Fixed {
    channel: Count,
    neighbours: Matrix<Count>,
    name: Option<String>,
    position: Option<[f64; 2]>,
}

impl Fixed {
    fn into_transmitter(self) -> Result<FixedTransmitter> {
        let numbers = list("neighbours", self.neighbours)?;
        require(numbers.iter().all(|number| number.0 > 0), "neighbours", "users counted from 1", 0)?;
        let neighbours = numbers.into_iter().map(|number| number.0 as usize - 1).collect();
        Ok(FixedTransmitter { channel: self.channel.0, neighbours, name: self.name, position: self.position })
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Version;

impl TryFrom<String> for Version {
    type Error = String;

    fn try_from(version: String) -> Result<Self, String> {
        if version == FORMAT { Ok(Self) } else { Err(json::unknown_format(&version, FORMAT)) }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GraphKeys {
    #[serde(default, deserialize_with = "read_edges")]
    edges: Option<Matrix<Count>>,
    positions: Option<Matrix<f64>>,
    lat_lon: Option<Matrix<f64>>,
    range: Option<f64>,
    ranges: Option<Matrix<f64>>,
    heights: Option<Matrix<f64>>,
    groups: Option<Matrix<Count>>,
}

fn read_edges<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Matrix<Count>>, D::Error> {
    read_matrix(deserializer, Limit { what: "edge ends", most: 2 * EDGES.most }).map(Some)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Formula {
    shannon: Shannon,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Shannon {
    bandwidth: Matrix<f64>,
    power: Matrix<f64>,
    gain: Matrix<f64>,
    noise: Matrix<f64>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected \"tdma\" or a list of shares g(1), g(2), ...")]
enum Contention {
    Named(String),
    Table(Vec<f64>),
}

/// A list of names that stops at the limit on users.
struct Names(Vec<String>);

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Reader(Vec<String>);
        impl<'de> Visitor<'de> for Reader {
            type Value = Names;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("a list of names")
            }

            fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Names, A::Error> {
                while let Some(name) = items.next_element()? {
                    self.0.push(name);
                    USERS.admit(self.0.len()).map_err(de::Error::custom)?;
                }
                Ok(Names(self.0))
            }
        }
        deserializer.deserialize_seq(Reader(Vec::new()))
    }
}

/// Reads a game from the text of a game file.
pub fn parse_game(text: &str) -> Result<Game> {
    if text.trim_start().starts_with(|letter| letter != '{') {
        return Err(Error::at_line(
            1,
            "a game file is a JSON object; `qosgame import` makes one from a graph or a table of positions",
        ));
    }
    let file: GameFile =
        json::parse(text).map_err(|error| json::require_format(text, FORMAT).err().unwrap_or(error))?;
    let physical = [
        ("demands", file.demands.is_some()),
        ("rates", file.rates.is_some()),
        ("available", file.available.is_some()),
        ("contention", file.contention.is_some()),
    ];
    let mut game = match (file.thresholds, file.demands, file.rates) {
        (Some(thresholds), ..) => {
            if let Some((key, _)) = physical.iter().find(|key| key.1) {
                return Err(Error::invalid(key, "belongs to the physical form; give either that or `thresholds`"));
            }
            let thresholds = rows("thresholds", thresholds)?.into_array(|count| count.0);
            admit_shape(thresholds.nrows(), thresholds.ncols()).map_err(|error| error.within("thresholds"))?;
            let graph = graph(file.graph, thresholds.nrows())?;
            Game::new(thresholds, graph)?
        }
        (None, Some(demands), Some(rates)) => {
            require(demands.shape.len() == 1, "demands", "a list with one number per user", "another shape")?;
            let users = demands.cells.len();
            let rates = match rates {
                Either::Plain(rates) => rates.into_array(|rate| rate),
                Either::Object(formula) => shannon_rates(formula.shannon, users)?,
            };
            let mut radio = Radio::new(demands.cells, rates)?;
            if let Some(available) = file.available {
                radio = radio.with_availability(rows("available", available)?.into_array(|available| available))?;
            }
            match file.contention {
                Some(Contention::Table(table)) => radio = radio.with_contention(table)?,
                Some(Contention::Named(name)) => {
                    require(name == "tdma", "contention", "\"tdma\" or a table", format_args!("`{name}`"))?
                }
                None => {}
            }
            Game::from_radio(radio, graph(file.graph, users)?)?
        }
        (None, Some(_), None) => return Err(Error::invalid("rates", "the key is missing; `demands` needs it")),
        (None, None, Some(_)) => return Err(Error::invalid("demands", "the key is missing; `rates` needs it")),
        (None, None, None) => {
            return Err(Error::invalid("thresholds", "the key is missing; give it, or `demands` and `rates`"));
        }
    };
    if let Some(utilities) = file.utilities {
        game = game.with_utilities(tuples("utilities", utilities, |[a, b, c]| Utility::new(a.0, b.0, c.0))?)?;
    }
    if let Some(names) = file.channel_names {
        game = game.with_channel_names(names.0)?;
    }
    if let Some(current) = file.current {
        game = game.with_current(list("current", current)?.into_iter().map(|strategy| strategy.0).collect())?;
    }
    if let Some(rows) = file.source_rows {
        game = game.with_source_rows(list("source_rows", rows)?.into_iter().map(|row| row.0 as usize).collect())?;
    }
    if let Some(fixed) = file.fixed {
        let transmitters = fixed.into_iter().zip(1..).map(|(fixed, number)| {
            fixed.into_transmitter().map_err(|error| error.within(format_args!("fixed, entry {number}")))
        });
        game = game.with_fixed(transmitters.collect::<Result<_>>()?)?;
    }
    file.names.into_iter().try_fold(game, |game, names| game.with_names(names.0))
}

fn list<T>(key: &str, matrix: Matrix<T>) -> Result<Vec<T>> {
    require(matrix.shape.len() == 1, key, "a flat list", "another shape").map(|()| matrix.cells)
}

fn rows<T>(key: &str, mut matrix: Matrix<T>) -> Result<Matrix<T>> {
    if matrix.shape == [0] {
        matrix.shape.push(0);
    }
    require(
        matrix.shape.len() == 2,
        key,
        "a list of rows",
        if matrix.shape.is_empty() { "a single value" } else { "a flat list" },
    )?;
    Ok(matrix)
}

fn tuples<T: Copy, U, const WIDTH: usize>(
    key: &str,
    matrix: Matrix<T>,
    convert: impl Fn([T; WIDTH]) -> U,
) -> Result<Vec<U>> {
    let matrix = rows(key, matrix)?;
    require(
        matrix.shape[0] == 0 || matrix.shape[1] == WIDTH,
        key,
        &format!("rows of {WIDTH} numbers"),
        format_args!("rows of {}", matrix.shape[1]),
    )?;
    Ok(matrix.cells.as_chunks().0.iter().map(|&row| convert(row)).collect())
}

fn graph(graph: Either<String, GraphKeys>, users: usize) -> Result<Graph> {
    let forms = "\"complete\", an object with `edges`, or one with `positions` or `lat_lon`, and `range` or `ranges`";
    let keys = match graph {
        Either::Plain(word) => {
            return require(word == "complete", "graph", forms, format_args!("`{word}`"))
                .map(|()| Graph::complete(users));
        }
        Either::Object(keys) => keys,
    };
    let points = |key: &str, points| {
        let points = tuples(key, points, |point| point)?;
        require(points.len() == users, key, &format!("{users} rows, one per user"), points.len()).map(|()| points)
    };
    let has_one_reach = keys.range.is_some() != keys.ranges.is_some();
    let has_distances =
        keys.range.is_some() || keys.ranges.is_some() || keys.heights.is_some() || keys.groups.is_some();
    let range = keys.range.unwrap_or_default();
    let link = |layout: Layout| {
        let layout =
            keys.ranges.into_iter().try_fold(layout, |layout, ranges| layout.with_ranges(list("ranges", ranges)?))?;
        let numbers =
            |groups| list("groups", groups).map(|groups: Vec<Count>| groups.iter().map(|own| own.0).collect());
        let layout = keys.groups.into_iter().try_fold(layout, |layout, groups| layout.with_groups(numbers(groups)?))?;
        let with_heights = |layout: Layout, heights| layout.with_heights(list("heights", heights)?);
        Graph::from_layout(keys.heights.into_iter().try_fold(layout, with_heights)?)
    };
    let graph = match (keys.edges, keys.positions, keys.lat_lon) {
        (Some(edges), None, None) if !has_distances => {
            tuples("edges", edges, |[a, b]| [a.0, b.0]).and_then(|edges| from_numbered_edges(users, edges))
        }
        (None, Some(positions), None) if has_one_reach => {
            points("positions", positions).and_then(|points| link(Layout::plane(points, range)?))
        }
        (None, None, Some(places)) if has_one_reach => {
            points("lat_lon", places).and_then(|points| link(Layout::globe(points, range)?))
        }
        _ => return Err(Error::invalid("graph", format_args!("must be {forms}"))),
    };
    graph.map_err(|error| error.within("graph"))
}

fn from_numbered_edges(users: usize, edges: Vec<[u32; 2]>) -> Result<Graph> {
    if let Some(index) = edges.iter().position(|edge| edge.contains(&0)) {
        return Err(Error::invalid(
            format_args!("edges, row {}", index + 1),
            format_args!("there is no user 0; users count from 1 to {users}"),
        ));
    }
    Graph::from_edges(users, edges.into_iter().map(|edge| edge.map(|user| user - 1)))
}

fn shannon_rates(shannon: Shannon, users: usize) -> Result<Array2<f64>> {
    require(
        shannon.bandwidth.shape.len() == 1,
        "rates, shannon, bandwidth",
        "a list with one number per channel",
        "another shape",
    )?;
    let channels = shannon.bandwidth.cells.len();
    admit_shape(users, channels)?;
    let spread = |key: &str, matrix: Matrix<f64>, list_is_per_user: bool| {
        let place = format!("rates, shannon, {key}");
        matrix.cells.iter().try_for_each(|&value| require_amount(value, &place))?;
        let (length, unit) = if list_is_per_user { (users, "user") } else { (channels, "channel") };
        let fits = matrix.shape.is_empty() || matrix.shape == [length] || matrix.shape == [users, channels];
        require(
            fits,
            &place,
            &format!("a number, one per {unit} ({length}), or {users} rows of {channels}"),
            format_args!("of shape {:?}", matrix.shape),
        )?;
        let upright = list_is_per_user && matrix.shape.len() == 1;
        let array = matrix.into_array(|value| value);
        Ok(if upright { array.reversed_axes() } else { array })
    };
    require(!shannon.noise.cells.contains(&0.0), "rates, shannon, noise", "above 0", 0)?;
    let terms: [Result<_>; 4] = [
        spread("bandwidth", shannon.bandwidth, false),
        spread("power", shannon.power, true),
        spread("gain", shannon.gain, false),
        spread("noise", shannon.noise, false),
    ];
    let terms: Vec<Array2<f64>> = terms.into_iter().collect::<Result<_>>()?;
    Ok(Array2::from_shape_fn((users, channels), |(user, channel)| {
        let [bandwidth, power, gain, noise] =
            std::array::from_fn(|term| terms[term][[user % terms[term].nrows(), channel % terms[term].ncols()]]);
        shannon_rate(bandwidth, power, gain, noise)
    }))
}
