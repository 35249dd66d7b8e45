//! Reads the TOML spec of a sweep.

use crate::experiment::{Approach, Parameters, Point, Source, Spec, TASKS};
use crate::formats::json::in_terms_of_keys;
use crate::formats::text::line_at;
use crate::formats::{read_game, write_game};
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
}

/// Reads a spec. Its game files are found relative to `folder`, and are read at once.
pub fn parse_spec(text: &str, folder: &Path) -> Result<Spec> {
    let file: SpecFile = toml::from_str(text).map_err(|error| {
        let line = line_at(text.as_bytes(), error.span().map_or(0, |span| span.start));
        Error::at_line(line, in_terms_of_keys(error.message()))
    })?;
    let mut points: Vec<Point> = file.games.iter().map(|name| stored(name, folder)).collect();
    for grid in file.generate.into_iter().flat_map(one_or_many) {
        points.extend(generated(convert(grid, "generate")?).map_err(|error| error.within("generate"))?);
    }
    let approach = |(entry, number): (Value, usize)| {
        let own = match entry {
            Value::String(method) => Approach { method, ..Approach::default() },
            table => convert(table, format_args!("methods, entry {number}"))?,
        };
        Ok(Approach {
            time_limit: own.time_limit.or(file.time_limit),
            iterations: own.iterations.or(file.iterations),
            ..own
        })
    };
    let approaches = file.methods.into_iter().zip(1..).map(approach).collect::<Result<_>>()?;
    let seeds = match file.seeds.unwrap_or(Value::Integer(1)) {
        list @ Value::Array(_) => convert(list, "seeds")?,
        count => convert(count, "seeds").and_then(|count: u64| TASKS.admit(count).map(|()| (1..=count).collect()))?,
    };
    let spec = Spec::new(points, approaches, seeds)?;
    match file.yardstick {
        Some(name) => spec.with_yardstick(&name),
        None => Ok(spec),
    }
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
fn stored(name: &str, folder: &Path) -> Point {
    let game = read_game(folder.join(name)).map(Arc::new).map_err(|error| error.to_string());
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

/// One point for each combination of the values in `grid`.
fn generated(grid: Table) -> Result<Vec<Point>> {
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
    let points = choices.into_iter().map(point).collect::<Result<_>>()?;
    match always_idle.unwrap_or_default().first() {
        Some(name) => Err(Error::invalid(name, "has no effect in this grid; see `graph` and `max_threshold`")),
        None => Ok(points),
    }
}
