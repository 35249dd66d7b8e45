//! The shape of a study: all that it takes to summarise its rows without the spec.

use super::measures::Measure;
use super::spec::{Approach, Job, Source, Spec};
use crate::game::Objective;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The axis that tells game files from generated games.
const GAME: &str = "game";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Design {
    /// The place among the methods of the one that losses are measured against.
    pub yardstick: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measures: Vec<Measure>,
    pub methods: Vec<Entrant>,
    /// The number of seeds.
    pub seeds: usize,
    pub axes: Vec<String>,
    pub points: Vec<GridPoint>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entrant {
    pub name: String,
    /// Whether its rows stand for the true value of an objective, and not for the profile found.
    pub reaches_to_bound: bool,
}

/// The games of one mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct GridPoint {
    /// One for each axis; empty where the point's grid lacks that axis.
    pub values: Vec<String>,
    /// The number of game files, which form one point together; 1 for a generator.
    pub sources: usize,
}

impl Design {
    /// `None` for a spec with neither a yardstick nor measures.
    pub fn of(spec: &Spec) -> Option<Self> {
        let (yardstick, measures) = (spec.yardstick, spec.measures.clone());
        if yardstick.is_none() && measures.is_empty() {
            return None;
        }
        let entrant = |(place, (approach, name)): (usize, (&Approach, String))| Entrant {
            name,
            // A solver that competes for the optimum is judged by what it found.
            reaches_to_bound: matches!(approach.job(), Ok(Job::Solve(request))
                if request.method.is_exact() && (Some(place) == yardstick || request.objective != Objective::Optimum)),
        };
        let methods = spec.approaches.iter().zip(spec.method_names()).enumerate().map(entrant).collect();

        // The files come first among the points.
        let files: Vec<&String> = (spec.points.iter())
            .map_while(|point| if let Source::File { name, .. } = &point.source { Some(name) } else { None })
            .collect();
        let parameters: BTreeSet<&str> =
            spec.points.iter().flat_map(|point| point.parameters.keys()).map(String::as_str).collect();
        let axes: Vec<String> = files.first().map(|_| GAME).into_iter().chain(parameters).map(String::from).collect();
        let point = |place: usize, game: &str, sources| {
            let value = |axis: &String| match axis.as_str() {
                GAME => game.into(),
                _ => spec.points[place].parameters.get(axis).cloned().unwrap_or_default(),
            };
            GridPoint { values: axes.iter().map(value).collect(), sources }
        };
        let stored = match files[..] {
            [] => None,
            [name] => Some(point(0, name, 1)),
            _ => Some(point(0, &format!("{} files", files.len()), files.len())),
        };
        let generated = (files.len()..spec.points.len()).map(|place| point(place, "generated", 1));
        let points = stored.into_iter().chain(generated).collect();
        Some(Self { yardstick, measures, methods, seeds: spec.seeds.len(), axes, points })
    }

    /// Whether this can be the design of so many tasks.
    pub fn fits(&self, tasks: usize) -> bool {
        let sources = self.points.iter().map(|point| point.sources as u128).sum::<u128>();
        self.yardstick.is_none_or(|yardstick| yardstick < self.methods.len())
            && self.points.iter().all(|point| point.values.len() == self.axes.len() && point.sources > 0)
            && sources.saturating_mul(self.seeds as u128).saturating_mul(self.methods.len() as u128) == tasks as u128
            && tasks > 0
    }

    /// The value of `point` on each axis that it has.
    pub fn coordinates(&self, point: &GridPoint) -> BTreeMap<String, String> {
        self.axes.iter().cloned().zip(point.values.iter().cloned()).filter(|(_, value)| !value.is_empty()).collect()
    }

    /// The values of an axis, in the order of their first appearance.
    pub fn values(&self, axis: usize) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.points.iter().map(|point| point.values[axis].as_str()).filter(|value| seen.insert(*value)).collect()
    }
}
