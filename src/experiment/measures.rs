//! What a study averages beside the loss: our own columns, and the numbers that functions return.

use super::design::GridPoint;
use super::series::{Layout, layouts, over_games};
use super::statistics::Estimate;
use super::{Design, Row};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The column of Jain's index. It stands among a row's `numbers`, since older tables lack it.
pub(super) const JAIN_INDEX: &str = "jain_index";

/// The columns of the summary that a row does not have, and the name of the losses' figure.
const SUMMARY_NAMES: [&str; 11] = [
    "loss",
    "losses",
    "loss_percent",
    "loss_low",
    "loss_high",
    "loss_at_bound",
    "games",
    "unproved",
    "failed",
    "without_yardstick",
    "yardstick",
];
const LONGEST_NAME: usize = 200;

/// An entry of a spec's `measures`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum Measure {
    Value,
    Satisfied,
    Updates,
    Seconds,
    JainIndex,
    /// The yardstick's welfare over the method's.
    Ratio,
    /// A number that a function returns under this name.
    Counted(String),
}

impl Measure {
    const OWN: [Self; 6] = [Self::Value, Self::Satisfied, Self::Updates, Self::Seconds, Self::JainIndex, Self::Ratio];

    pub fn name(&self) -> &str {
        match self {
            Self::Value => "value",
            Self::Satisfied => "satisfied",
            Self::Updates => "updates",
            Self::Seconds => "seconds",
            Self::JainIndex => JAIN_INDEX,
            Self::Ratio => "ratio",
            Self::Counted(name) => name,
        }
    }

    pub(super) fn own(name: &str) -> Option<Self> {
        Self::OWN.into_iter().find(|own| own.name() == name)
    }

    pub(super) fn own_names() -> String {
        Self::OWN.each_ref().map(Self::name).join(", ")
    }

    /// The summary's columns for the measure `name`: the mean, and the ends of its interval.
    pub fn columns(name: &str) -> [String; 3] {
        ["", "_low", "_high"].map(|ending| format!("{name}{ending}"))
    }

    /// The figure of one task as it was found, and the range that unproved values leave it.
    fn observe(&self, design: &Design, layout: &Layout<'_>, method: usize) -> Option<(f64, [f64; 2])> {
        let row = &layout.rows[method];
        let value = row.value?;
        let figure = match self {
            Self::Value => return Some((value, layout.welfare(method))),
            Self::Ratio => {
                let yardstick = design.yardstick?;
                let found = layout.rows[yardstick].value.filter(|&best| best > 0.0 && value > 0.0)? / value;
                let ([least, most], own) = (layout.welfare(yardstick), layout.welfare(method));
                // A welfare that may be 0 leaves the ratio without an upper end.
                let range = if method == yardstick { [found; 2] } else { [least / own[1], most / own[0].max(0.0)] };
                return Some((found, range));
            }
            Self::Satisfied => row.satisfied?,
            Self::Updates => row.updates?,
            Self::Seconds => row.seconds,
            Self::JainIndex | Self::Counted(_) => *row.numbers.get(self.name())?,
        };
        Some((figure, [figure; 2]))
    }
}

impl TryFrom<String> for Measure {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let is_plain = |letter: char| letter.is_alphanumeric() || "_- ".contains(letter);
        if let Some(own) = Self::own(&name) {
            Ok(own)
        } else if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_plain) || name.len() > LONGEST_NAME {
            Err(format!(
                "`{name}` cannot name a figure's file; use letters and digits, with _, - or spaces between them"
            ))
        } else if SUMMARY_NAMES.contains(&name.to_lowercase().as_str()) || Row::columns().contains(&name) {
            let own = Self::own_names();
            Err(format!(
                "`{name}` is no measure; they are {own} and a function's numbers, and a `yardstick` gives the loss"
            ))
        } else {
            Ok(Self::Counted(name))
        }
    }
}

impl From<Measure> for String {
    fn from(measure: Measure) -> Self {
        measure.name().into()
    }
}

/// One measure of one method, at one point of a study's grid.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeanMeasure {
    /// The measure's name in the spec.
    pub measure: String,
    /// The point's value on each axis that it has, as in the table of results.
    pub point: BTreeMap<String, String>,
    /// The method's name, with the settings that tell it from others of that name.
    pub method: String,
    /// The mean over the games, with unproved values as they were found; `None` without games.
    pub mean: Option<f64>,
    /// The low end of its 95% confidence interval, which spans what is unproved; `None` with fewer than two games.
    pub low: Option<f64>,
    /// The high end; also `None` for a ratio to an unproved welfare that may be 0.
    pub high: Option<f64>,
    /// The pairs of a game and a seed that enter the mean.
    pub games: usize,
    /// Those of them that rest on an unproved value.
    pub unproved: usize,
    /// The pairs left out because this method's task failed.
    pub failed: usize,
    /// The others left out, because the measure is undefined or was not recorded.
    pub missing: usize,
}

impl MeanMeasure {
    pub(crate) fn estimate(&self) -> Estimate {
        let [mean, low, high] = [self.mean, self.low, self.high].map(|figure| figure.unwrap_or(f64::NAN));
        Estimate { mean: [mean; 2], interval: [low, high] }
    }
}

/// Measure by measure and point by point, every method. `rows` must be all the rows of `design`, in task order.
pub(crate) fn average(design: &Design, rows: &[Row]) -> Vec<MeanMeasure> {
    let (layouts, mut means) = (layouts(design, rows), Vec::new());
    for measure in &design.measures {
        for (point, layouts) in design.points.iter().zip(&layouts) {
            means.extend((0..design.methods.len()).map(|method| mean(design, measure, point, layouts, method)));
        }
    }
    means
}

fn mean(design: &Design, measure: &Measure, point: &GridPoint, layouts: &[Layout<'_>], method: usize) -> MeanMeasure {
    let observed = layouts.iter().map(|layout| measure.observe(design, layout, method));
    let (found, ranges): (Vec<_>, Vec<_>) =
        observed.map(|own| own.map(|(found, range)| ([found; 2], range)).unzip()).unzip();
    let [low, high] = over_games(design, point, &ranges).interval.map(significant);
    let games = ranges.iter().flatten().count();
    let failed = layouts.iter().filter(|layout| layout.rows[method].failed()).count();
    MeanMeasure {
        measure: measure.name().into(),
        point: design.coordinates(point),
        method: design.methods[method].name.clone(),
        mean: significant(over_games(design, point, &found).mean[0]),
        low,
        high,
        games,
        unproved: ranges.iter().flatten().filter(|[low, high]| low != high).count(),
        failed,
        missing: layouts.len().saturating_sub(games + failed),
    }
}

/// A function's numbers may be of any size, so they keep 12 digits wherever the point stands. `None` unless finite.
fn significant(figure: f64) -> Option<f64> {
    format!("{figure:.11e}").parse().ok().filter(|figure: &f64| figure.is_finite())
}
