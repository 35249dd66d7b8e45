//! A study: games x methods x seeds.

use super::measures::Measure;
use crate::dynamics::{Choice, Cooling, Dynamics, Learning, Simulation};
use crate::error::{require, require_amount};
use crate::game::{Game, Objective, Strategy};
use crate::generate::Recipe;
use crate::solve::{CrossEntropy, Method, Request};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Parameter values by name, as they stand in the table of results.
pub(crate) type Parameters = BTreeMap<String, String>;

/// The `method` that stands for a function of the caller's.
const FUNCTION: &str = "function";

/// What a function counted in one run, by name.
pub type Numbers = BTreeMap<String, f64>;

type Algorithm = dyn Fn(&Arc<Game>, u64) -> Result<(Vec<Strategy>, Numbers), String> + Send + Sync;

/// A caller's own algorithm, from a game and a seed to a profile and its own numbers.
#[derive(Clone)]
pub(crate) struct Function(pub Arc<Algorithm>);

impl std::fmt::Debug for Function {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(FUNCTION)
    }
}

/// Where a task's game comes from.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// Drawn with the task's seed.
    Generated(Recipe),
    /// Read from a file, or the reason why it could not be.
    File { name: String, game: Result<Arc<Game>, String> },
}

/// One point on the axis of games.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub source: Source,
    pub parameters: Parameters,
    /// Changes whenever the games would.
    pub identity: String,
}

/// One entry of a spec's `methods`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Approach {
    pub method: String,
    pub name: Option<String>,
    pub objective: Option<Objective>,
    pub time_limit: Option<f64>,
    pub iterations: Option<u64>,
    pub samples: Option<usize>,
    pub elite: Option<f64>,
    pub smoothing: Option<f64>,
    pub patience: Option<u64>,
    pub restarts: Option<u64>,
    pub runs: Option<usize>,
    pub choice: Option<Choice>,
    pub temperature: Option<f64>,
    pub step: Option<f64>,
    pub slots: Option<u64>,
    pub wakes: Option<u64>,
    pub first_temperature: Option<f64>,
    pub last_temperature: Option<f64>,
    /// Any text that changes with a function's code. It ties a folder to that code, but moves no seed.
    #[serde(skip_serializing)]
    pub revision: Option<String>,
    #[serde(skip)]
    pub function: Option<Function>,
}

pub(super) enum Job {
    Solve(Request),
    Simulate(Simulation),
    Call { runs: usize },
}

impl Approach {
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.method)
    }

    /// The settings that were given, apart from method and name.
    pub fn parameters(&self) -> Parameters {
        let serde_json::Value::Object(settings) = serde_json::json!(self) else { return Parameters::new() };
        let given = settings.into_iter().filter(|(key, value)| !value.is_null() && key != "method" && key != "name");
        given.map(|(key, value)| (key, value.as_str().map_or_else(|| value.to_string(), String::from))).collect()
    }

    pub fn validate(&self) -> Result<()> {
        self.job().map(drop)
    }

    pub(super) fn job(&self) -> Result<Job> {
        require_amount(self.time_limit.unwrap_or(0.0), "time_limit")?;
        let only = |keys: &[&str]| match self
            .parameters()
            .keys()
            .find(|key| ![keys, &["time_limit", "iterations"]].concat().contains(&key.as_str()))
        {
            Some(key) => Err(Error::invalid(key, format_args!("is no setting of {}", self.method))),
            None => Ok(()),
        };
        if self.method == FUNCTION {
            only(&["runs"])?;
            let runs = self.runs.unwrap_or(1);
            return Simulation { runs, ..Simulation::default() }.validate().map(|()| Job::Call { runs });
        }
        if self.revision.is_some() {
            return Err(Error::invalid("revision", format_args!("is no setting of {}", self.method)));
        }
        if let Ok(dynamics) = self.method.parse::<Dynamics>() {
            only(match dynamics {
                Dynamics::QLearning => &["runs", "temperature", "step", "slots"],
                Dynamics::LogLinear => &["runs", "wakes", "first_temperature", "last_temperature"],
                _ => &["runs", "choice"],
            })?;
            let usual = Learning::default();
            let learning = Learning {
                temperature: self.temperature.unwrap_or(usual.temperature),
                step: self.step.unwrap_or(usual.step),
                slots: self.slots.unwrap_or(usual.slots),
            };
            let Self { wakes, first_temperature, last_temperature, .. } = *self;
            let simulation = Simulation {
                runs: self.runs.unwrap_or(1),
                dynamics,
                choice: self.choice.unwrap_or_default(),
                learning,
                cooling: Cooling { wakes, first_temperature, last_temperature },
                ..Simulation::default()
            };
            return simulation.validate().map(|()| Job::Simulate(simulation));
        }
        let method = self.method.parse::<Method>().map_err(|_| {
            let known: Vec<_> = Method::ALL
                .iter()
                .map(|method| method.name())
                .chain(Dynamics::ALL.iter().map(|dynamics| dynamics.name()))
                .collect();
            Error::invalid("method", format_args!("`{}` is not one of {}", self.method, known.join(", ")))
        })?;
        only(&["objective", "samples", "elite", "smoothing", "patience", "restarts"])?;
        let Self { samples, elite, smoothing, patience, restarts, .. } = *self;
        let request = Request {
            cross_entropy: CrossEntropy { samples, elite, smoothing, patience, restarts },
            ..Request::new(self.objective.unwrap_or_default(), method)
        };
        request.validate().map(|()| Job::Solve(request))
    }
}

/// A grid of tasks, read by [`parse_spec`](crate::formats::parse_spec).
#[derive(Clone, Debug)]
pub struct Spec {
    pub(crate) points: Vec<Point>,
    pub(crate) approaches: Vec<Approach>,
    pub(crate) seeds: Vec<u64>,
    /// The place among the approaches of the one that losses are measured against.
    pub(crate) yardstick: Option<usize>,
    /// What the summary gives beside the loss.
    pub(crate) measures: Vec<Measure>,
}

impl Spec {
    pub(crate) fn new(points: Vec<Point>, approaches: Vec<Approach>, seeds: Vec<u64>) -> Result<Self> {
        require(!points.is_empty(), "games", "given, as `games` or as a [generate] table", "left out")?;
        require(!approaches.is_empty(), "methods", "at least one", "none")?;
        require(!seeds.is_empty(), "seeds", "at least one", "none")?;
        super::TASKS.admit(points.len() as u128 * approaches.len() as u128 * seeds.len() as u128)?;
        require_distinct("seeds", seeds.iter().map(u64::to_string))?;
        require_distinct("games", points.iter().map(|point| point.identity.clone()))?;
        require_distinct(
            "methods",
            approaches.iter().map(|approach| serde_json::json!([approach.label(), approach.parameters()]).to_string()),
        )?;
        Ok(Self { points, approaches, seeds, yardstick: None, measures: Vec::new() })
    }

    pub(crate) fn with_yardstick(self, name: &str) -> Result<Self> {
        let labels = || self.approaches.iter().map(Approach::label);
        let names = self.method_names();
        let cause = match labels().filter(|&label| label == name).count() {
            1 => {
                let yardstick = labels().position(|label| label == name);
                return Ok(Self { yardstick, ..self });
            }
            _ if names.iter().any(|own| own == name) => {
                return Ok(Self { yardstick: names.iter().position(|own| own == name), ..self });
            }
            0 => format!("`{name}` is not one of this spec's methods, {}", names.join(", ")),
            count => format!(
                "{count} methods are called `{name}`; give each its own `name`, or choose among {}",
                names.join(", ")
            ),
        };
        Err(Error::invalid("yardstick", cause))
    }

    /// Each method's name, with the settings in which it differs from others of that name.
    pub(crate) fn method_names(&self) -> Vec<String> {
        let mut shared: BTreeMap<&str, Parameters> = BTreeMap::new();
        for approach in &self.approaches {
            let own = approach.parameters();
            shared
                .entry(approach.label())
                .or_insert_with(|| own.clone())
                .retain(|key, value| own.get(key) == Some(value));
        }
        let name = |approach: &Approach| {
            let own = approach.parameters().into_iter().filter(|(key, _)| !shared[approach.label()].contains_key(key));
            match own.map(|(key, value)| format!("{key} {value}")).collect::<Vec<_>>().join(", ") {
                settings if settings.is_empty() => approach.label().into(),
                settings => format!("{} ({settings})", approach.label()),
            }
        };
        self.approaches.iter().map(name).collect()
    }

    /// Sets the measures, once the yardstick is known.
    pub(crate) fn with_measures(self, names: Vec<String>) -> Result<Self> {
        // Some file systems do not tell the case of their figures' names apart.
        require_distinct("measures", names.iter().map(|name| name.to_lowercase()))?;
        let (parameters, has_function) =
            (self.parameter_names(), self.approaches.iter().any(|entry| entry.method == FUNCTION));
        let measure = |name: &String| {
            let is_an_end = |other: &String| Measure::columns(other)[1..].contains(name);
            let cause = match Measure::try_from(name.clone())? {
                Measure::Ratio if self.yardstick.is_none() => "needs a `yardstick`".into(),
                Measure::Counted(_) if !has_function => {
                    format!("is not one of {}, and no function among the methods could return it", Measure::own_names())
                }
                _ if parameters.contains(name) || names.iter().any(is_an_end) => "is another column already".into(),
                measure => return Ok(measure),
            };
            Err(format!("`{name}` {cause}"))
        };
        let measures = names.iter().map(measure).collect::<Result<_, String>>();
        Ok(Self { measures: measures.map_err(|cause| Error::invalid("measures", cause))?, ..self })
    }

    /// Supplies the entry `{ method = "function", name = NAME }` of `methods`. `function` gets a game
    /// and a seed, from any thread. Its profile is recounted, and its error fails that one task.
    pub fn with_function(
        self,
        name: &str,
        function: impl Fn(&Arc<Game>, u64) -> Result<Vec<Strategy>, String> + Send + Sync + 'static,
    ) -> Result<Self> {
        self.with_counting_function(name, move |game, seed| Ok((function(game, seed)?, Numbers::new())))
    }

    /// Like [`Spec::with_function`], for a function that returns its own numbers beside the profile, such as
    /// `updates` or `messages`. Each becomes a column of the results, with its mean over the runs.
    pub fn with_counting_function(
        mut self,
        name: &str,
        function: impl Fn(&Arc<Game>, u64) -> Result<(Vec<Strategy>, Numbers), String> + Send + Sync + 'static,
    ) -> Result<Self> {
        let function = Function(Arc::new(function));
        let entries = self.approaches.iter_mut().filter(|entry| entry.method == FUNCTION && entry.label() == name);
        match entries.map(|entry| entry.function = Some(function.clone())).count() {
            0 => Err(Error::invalid("methods", format_args!("no function is called `{name}`"))),
            _ => Ok(self),
        }
    }

    pub(crate) fn require_functions(&self) -> Result<()> {
        let cause = "is a function, which a program must supply; in Python, put the function itself into `methods`";
        let missing = self.approaches.iter().find(|entry| entry.method == FUNCTION && entry.function.is_none());
        missing.map_or(Ok(()), |entry| Err(Error::invalid("methods", format_args!("`{}` {cause}", entry.label()))))
    }

    /// The number of tasks.
    pub fn tasks(&self) -> usize {
        self.points.len() * self.seeds.len() * self.approaches.len()
    }

    /// Why a game file could not be read, if any could not.
    pub(crate) fn unreadable_game(&self) -> Option<&String> {
        self.points.iter().find_map(|point| match &point.source {
            Source::File { game, .. } => game.as_ref().err(),
            Source::Generated(_) => None,
        })
    }

    /// The names of all parameters that any task has.
    pub(crate) fn parameter_names(&self) -> Vec<String> {
        let of_games = self.points.iter().flat_map(|point| point.parameters.keys().cloned());
        let names: std::collections::BTreeSet<_> =
            of_games.chain(self.approaches.iter().flat_map(|approach| approach.parameters().into_keys())).collect();
        names.into_iter().filter(|name| name != "users" && name != "channels" && name != "objective").collect()
    }

    /// Changes whenever a task would, but not with the yardstick, the measures, the comments or the layout of the file.
    pub(crate) fn fingerprint(&self) -> String {
        let games: Vec<_> = self.points.iter().map(|point| &point.identity).collect();
        let approaches: Vec<_> = self
            .approaches
            .iter()
            .map(|approach| {
                let method = approach.method.clone() + approach.revision.as_deref().unwrap_or_default();
                (approach.label(), method, approach.parameters())
            })
            .collect();
        // The letter keeps spreadsheets and pandas from reading it as a number.
        format!(
            "s{:016x}",
            crate::random::fingerprint(serde_json::json!([games, approaches, self.seeds]).to_string().as_bytes())
        )
    }
}

/// A repeated task would give the same row twice, and overstate the evidence.
fn require_distinct(key: &str, mut entries: impl Iterator<Item = String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    entries
        .find(|entry| !seen.insert(entry.clone()))
        .map_or(Ok(()), |entry| Err(Error::invalid(key, format_args!("{entry} is given twice"))))
}
