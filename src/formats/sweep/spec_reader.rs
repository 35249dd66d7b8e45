//! Reads the TOML spec of a sweep.

use crate::experiment::{Approach, Parameters, Point, Source, Spec, TASKS};
use crate::formats::json::in_terms_of_keys;
use crate::formats::text::line_at;
use crate::formats::{read_game, write_game};
use crate::game::Game;
use crate::generate::Recipe;
use crate::random::fingerprint;
use crate::{Error, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::path::Path;
use std::sync::Arc;
use toml::{Table, Value};

/// The generator's parameters that are lists themselves, and vary as lists of lists.
const LISTS: [&str; 3] = ["rates", "contention", "demands"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SpecFile {
    seeds: Option<Value>,
    methods: Vec<Value>,
    #[serde(default)]
    games: Vec<String>,
    generate: Option<Value>,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    yardstick: Option<String>,
    #[serde(default)]
    measures: Vec<String>,
}

/// Reads a spec. Its game files are found relative to `folder`, and are read at once.
pub fn parse_spec(text: &str, folder: &Path) -> Result<Spec> {
    Spec::parse_with(text, |name| read_game(folder.join(name)).map(Arc::new))
}

impl Spec {
    /// Like [`parse_spec`], with `find_game` giving the game for each name in `games`.
    pub fn parse_with(text: &str, find_game: impl Fn(&str) -> Result<Arc<Game>>) -> Result<Self> {
        expand(read_keys(text)?, find_game)
    }
}

fn expand(file: SpecFile, find_game: impl Fn(&str) -> Result<Arc<Game>>) -> Result<Spec> {
    let mut points: Vec<Point> = file.games.iter().map(|name| stored(name, find_game(name))).collect();
    for grid in file.generate.into_iter().flat_map(one_or_many) {
        points.extend(generated(convert(grid, "generate")?).map_err(|error| error.within("generate"))?);
    }
    let mut approaches = Vec::new();
    for (entry, number) in file.methods.into_iter().zip(1..) {
        let place = format!("methods, entry {number}");
        let settings = match entry {
            method @ Value::String(_) => Table::from_iter([("method".into(), method)]),
            table => convert(table, &place)?,
        };
        for choice in combinations(settings).map_err(|error| error.within(&place))? {
            let mut approach: Approach = convert(Value::Table(choice), &place)?;
            approach.time_limit = approach.time_limit.or(file.time_limit);
            approach.iterations = approach.iterations.or(file.iterations);
            approach.validate().map_err(|error| error.within(&place))?;
            approaches.push(approach);
        }
        TASKS.admit(approaches.len())?;
    }
    let seeds = match file.seeds.unwrap_or(Value::Integer(1)) {
        list @ Value::Array(_) => convert(list, "seeds")?,
        count => convert(count, "seeds").and_then(|count: u64| TASKS.admit(count).map(|()| (1..=count).collect()))?,
    };
    let spec = Spec::new(points, approaches, seeds)?;
    file.yardstick.as_deref().into_iter().try_fold(spec, Spec::with_yardstick)?.with_measures(file.measures)
}

/// An error names the line, and the key if it has one.
fn read_keys(text: &str) -> Result<SpecFile> {
    let refuse = |error: &toml::de::Error| {
        let line = line_at(text.as_bytes(), error.span().map_or(0, |span| span.start));
        Error::at_line(line, in_terms_of_keys(error.message()))
    };
    let keys = toml::Deserializer::parse(text).map_err(|error| refuse(&error))?;
    serde_path_to_error::deserialize(keys).map_err(|error| match error.path().iter().next() {
        Some(key) => refuse(error.inner()).with_place(|line| format!("{line}, {key}")),
        None => refuse(error.inner()),
    })
}

fn convert<T: DeserializeOwned>(value: Value, place: impl std::fmt::Display) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let cause = in_terms_of_keys(error.inner().message());
        match error.path().iter().next() {
            Some(_) => Error::invalid(format_args!("{place}, {}", error.path()), cause),
            None => Error::invalid(place, cause),
        }
    })
}

fn one_or_many(value: Value) -> Vec<Value> {
    match value {
        Value::Array(values) => values,
        value => vec![value],
    }
}

/// A game that cannot be read fails its own tasks, and no others.
fn stored(name: &str, game: Result<Arc<Game>>) -> Point {
    let game = game.map_err(|error| error.to_string());
    let mut content = Vec::new();
    if let Ok(game) = &game {
        write_game(game, &mut content).expect("writing to memory cannot fail");
    }
    Point {
        identity: format!("{name}:{:016x}", fingerprint(&content)),
        source: Source::File { name: name.into(), game },
        parameters: Parameters::new(),
    }
}

/// Each list in `grid` is an axis. Gives every choice of one value on each.
fn combinations(grid: Table) -> Result<Vec<Table>> {
    let mut axes: Vec<(String, Value)> = grid.into_iter().map(|(key, value)| (key.replace('-', "_"), value)).collect();
    axes.sort_by(|a, b| a.0.cmp(&b.0));
    let mut choices = vec![Table::new()];
    for (key, value) in axes {
        let is_one_list = LISTS.contains(&key.as_str()) && value.get(0).is_some_and(|first| !first.is_array());
        let values = if is_one_list { vec![value] } else { one_or_many(value) };
        crate::error::require(!values.is_empty(), &key, "at least one value", "an empty list")?;
        TASKS.admit(choices.len() as u128 * values.len() as u128)?;
        let extended =
            |choice: &Table, value: &Value| choice.clone().into_iter().chain([(key.clone(), value.clone())]).collect();
        choices = choices.iter().flat_map(|choice| values.iter().map(|value| extended(choice, value))).collect();
    }
    Ok(choices)
}

/// One point for each combination of the values in `grid`.
fn generated(grid: Table) -> Result<Vec<Point>> {
    let mut always_idle: Option<Vec<&str>> = None;
    let point = |choice: Table| {
        let recipe: Recipe = convert(Value::Table(choice.clone()), "parameters")?;
        recipe.validate()?;
        let idle = recipe.idle_parameters();
        always_idle.get_or_insert_with(|| idle.clone()).retain(|name| idle.contains(name));
        // Reading the values back makes 1 and 1.0 the same parameter.
        let values = serde_json::json!(recipe);
        let shown = |key: &String| values[key].as_str().map_or_else(|| values[key].to_string(), String::from);
        let parameters: Parameters = choice.keys().map(|key| (key.clone(), shown(key))).collect();
        Ok(Point { identity: serde_json::json!(parameters).to_string(), source: Source::Generated(recipe), parameters })
    };
    let points = combinations(grid)?.into_iter().map(point).collect::<Result<_>>()?;
    match always_idle.unwrap_or_default().first() {
        Some(name) => Err(Error::invalid(name, "has no effect in this grid; see `graph` and `max_threshold`")),
        None => Ok(points),
    }
}
