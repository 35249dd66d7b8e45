//! The figures of a study: each method's loss against the yardstick, and each of its measures.

use super::chart::{Chart, Curve, Figure, Scale};
use super::labels;
use super::palette::{BLACK, BLUE, GREEN, ORANGE, PINK, SKY, VERMILION};
use crate::Result;
use crate::experiment::{Design, Estimate, MeanLoss, MeanMeasure, Measure};
use crate::formats::Swept;
use crate::game::Objective;
use std::collections::HashSet;

const MOST_PANELS: usize = 12;
/// The part of a category's width over which its methods are spread.
const SPREAD: f64 = 0.7;
/// Costs that differ by a larger factor get a logarithmic scale.
const WIDEST_LINEAR: f64 = 100.0;

/// Draws the losses of a finished sweep as SVG; `None` if it has [none](Swept::losses).
pub fn plot_losses(swept: &Swept) -> Result<Option<String>> {
    study_figures(swept).iter().find(|(name, _)| name == Swept::LOSSES).map(|(_, figure)| figure.to_svg()).transpose()
}

/// The figures of a finished sweep by name: `losses` if it has a yardstick, and then one for each measure.
///
/// The axis of the grid with most values runs across, and the other axes give a panel each.
pub fn study_figures(swept: &Swept) -> Vec<(String, Figure)> {
    let Some(design) = &swept.design else { return Vec::new() };
    let (panels, yardstick) = (Panels::of(design), describe_yardstick(swept, design));
    let losses = (!swept.losses.is_empty()).then(|| (Swept::LOSSES, Quantity::loss(&swept.losses, &yardstick)));
    let means = design.measures.iter().zip(swept.measures.chunks(design.points.len() * design.methods.len()));
    let measures = means.map(|(measure, means)| (measure.name(), Quantity::measure(measure, means, &yardstick)));
    losses.into_iter().chain(measures).map(|(name, quantity)| (name.into(), panels.figure(design, &quantity))).collect()
}

/// An exact method that seeks the optimum stands for it, whatever its name.
fn describe_yardstick(swept: &Swept, design: &Design) -> String {
    let Some(place) = design.yardstick else { return String::new() };
    let mut rows = swept.rows.iter().skip(place).step_by(design.methods.len());
    let is_optimum =
        design.methods[place].reaches_to_bound && rows.any(|row| row.objective == Objective::Optimum.name());
    if is_optimum { "the optimum".into() } else { design.methods[place].name.clone() }
}

/// What one figure shows.
struct Quantity {
    label: String,
    /// For each point and method, the mean and the number of failed tasks.
    means: Vec<(Estimate, usize)>,
    /// The yardstick's own height, if the others are measured against it. It then gets no curve.
    level: Option<f64>,
    scale: Scale,
    notes: Vec<String>,
}

impl Quantity {
    fn loss(losses: &[MeanLoss], yardstick: &str) -> Self {
        let counts = losses.iter().map(|loss| [loss.games, loss.unproved, loss.failed, loss.without_yardstick]);
        let causes = ["Marks show the middle of the range", "the yardstick failed or is not surely positive"];
        Self {
            label: labels::of_loss(yardstick),
            means: losses.iter().map(|loss| (loss.estimate(), loss.failed)).collect(),
            level: Some(0.0),
            scale: Scale::Linear,
            notes: notes(counts, causes),
        }
    }

    fn measure(measure: &Measure, means: &[MeanMeasure], yardstick: &str) -> Self {
        // That a solver has no updates needs no note.
        let measured: HashSet<_> = means.iter().filter(|mean| mean.games > 0).map(|mean| &mean.method).collect();
        let is_due = |mean: &MeanMeasure| *measure == Measure::Ratio || measured.contains(&mean.method);
        let counts = means
            .iter()
            .map(|mean| [mean.games, mean.unproved, mean.failed, if is_due(mean) { mean.missing } else { 0 }]);
        let absence = if *measure == Measure::Ratio {
            "a welfare is missing or not positive"
        } else {
            "they have no such figure"
        };
        let extreme = |choose: fn(f64, f64) -> f64| means.iter().filter_map(|mean| mean.mean).fold(f64::NAN, choose);
        let (least, most) = (extreme(f64::min), extreme(f64::max));
        let is_cost = matches!(measure, Measure::Updates | Measure::Seconds | Measure::Counted(_));
        Self {
            label: labels::of_measure(measure, yardstick),
            means: means.iter().map(|mean| (mean.estimate(), mean.failed)).collect(),
            level: (*measure == Measure::Ratio).then_some(1.0),
            scale: if is_cost && least > 0.0 && most > WIDEST_LINEAR * least {
                Scale::Logarithmic
            } else {
                Scale::Linear
            },
            notes: notes(counts, ["Marks show what was found", absence]),
        }
    }
}

/// `counts` has the tasks in each mean, those that are unproved, those that failed and the others left out.
fn notes(counts: impl Iterator<Item = [usize; 4]>, [marks, absence]: [&str; 2]) -> Vec<String> {
    let [games, unproved, failed, absent] = counts.fold([0; 4], |sum, own| std::array::from_fn(|at| sum[at] + own[at]));
    let remarks = [
        (unproved, format!("rest on an unproved value. {marks}, and intervals span what is open.")),
        (failed, "failed, and are left out.".into()),
        (absent, format!("are left out, because {absence}.")),
    ];
    let all = games + failed + absent;
    let remarks =
        remarks.into_iter().filter(|remark| remark.0 > 0).map(|(count, what)| format!("{count} of {all} tasks {what}"));
    ["Means over the games, with 95% intervals where there are at least two.".into()]
        .into_iter()
        .chain(remarks)
        .collect()
}

fn is_numeric(values: &[impl AsRef<str>]) -> bool {
    values.iter().all(|value| value.as_ref().parse().is_ok_and(f64::is_finite))
}

/// How the points of a grid are laid out. It is the same in all figures of a study.
struct Panels<'a> {
    /// The label of the axis that runs across.
    across: &'a str,
    panels: Vec<Panel>,
    /// Whether there were too many to draw.
    is_cut: bool,
}

/// The points that differ only along the axis that runs across.
struct Panel {
    setting: String,
    /// A place on that axis, and the number of the point there.
    points: Vec<(String, usize)>,
}

impl<'a> Panels<'a> {
    fn of(design: &'a Design) -> Self {
        let values: Vec<_> = (0..design.axes.len()).map(|axis| design.values(axis)).collect();
        let given = |axis: usize| values[axis].iter().filter(|value| !value.is_empty()).count();
        let across =
            (0..values.len()).rev().max_by_key(|&axis| (given(axis), is_numeric(&values[axis]), values[axis].len()));
        let across = across.filter(|&axis| values[axis].len() > 1);
        let mut panels: Vec<Panel> = Vec::new();
        let mut is_cut = false;
        for (number, point) in design.points.iter().enumerate() {
            let others = (0..values.len()).filter(|&axis| Some(axis) != across && !point.values[axis].is_empty());
            let (varying, fixed): (Vec<_>, Vec<_>) = others.partition(|&axis| values[axis].len() > 1);
            let describe = |axes: &[usize]| {
                axes.iter()
                    .map(|&axis| format!("{} = {}", design.axes[axis], point.values[axis]))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let setting = describe(&varying);
            let place = match across.map(|axis| point.values[axis].as_str()) {
                None => describe(&fixed),
                Some("") => "not set".into(),
                Some(value) => value.into(),
            };
            match panels.iter().position(|panel| panel.setting == setting) {
                Some(panel) => panels[panel].points.push((place, number)),
                None if panels.len() < MOST_PANELS => panels.push(Panel { setting, points: vec![(place, number)] }),
                None => is_cut = true,
            }
        }
        Self { across: across.map_or("Games", |axis| labels::of_parameter(&design.axes[axis])), panels, is_cut }
    }

    fn figure(&self, design: &Design, quantity: &Quantity) -> Figure {
        let cut =
            self.is_cut.then(|| format!("Only the first {MOST_PANELS} panels are drawn; summary.csv has every point."));
        Figure {
            charts: self.panels.iter().map(|panel| panel.chart(design, self.across, quantity)).collect(),
            notes: quantity.notes.iter().cloned().chain(cut).collect(),
        }
    }
}

impl Panel {
    fn chart(&self, design: &Design, across: &str, quantity: &Quantity) -> Chart {
        let places: Vec<String> = self.points.iter().map(|point| point.0.clone()).collect();
        let is_line = places.len() > 1 && is_numeric(&places);
        // The yardstick comes last, so that a method has the same colour and marker in every figure.
        let others = (0..design.methods.len()).filter(|&method| Some(method) != design.yardstick);
        let yardstick = design.yardstick.filter(|_| quantity.level.is_none() || design.methods.len() == 1);
        let colours = [BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, BLACK].into_iter().cycle();
        let drawn: Vec<_> = others.zip(colours).chain(yardstick.map(|method| (method, BLACK))).collect();
        let curve = |(rank, &(method, colour)): (usize, &(usize, _))| {
            let shift = SPREAD * ((rank as f64 + 0.5) / drawn.len() as f64 - 0.5);
            let position =
                |index: usize| places[index].parse().ok().filter(|_| is_line).unwrap_or(index as f64 + shift);
            let means = || self.points.iter().map(|point| quantity.means[point.1 * design.methods.len() + method]);
            let mut series: Vec<_> = means().enumerate().map(|(index, mean)| (position(index), mean.0)).collect();
            series.sort_by(|a, b| a.0.total_cmp(&b.0));
            let label = match (&design.methods[method].name, means().map(|mean| mean.1).sum::<usize>()) {
                (_, 0) if means().all(|mean| mean.0.mean[0].is_nan()) => String::new(),
                (name, 0) => name.clone(),
                (name, failed) => format!("{name} ({failed} failed)"),
            };
            let curve = Curve::of(label, colour, &series);
            if is_line { curve } else { curve.apart() }
        };
        let curves = drawn.iter().enumerate().map(curve).collect();
        Chart {
            scales: [if is_line { Scale::Linear } else { Scale::Named(places) }, quantity.scale.clone()],
            baseline: quantity.level.unwrap_or(0.0),
            ..Chart::new(&self.setting, [across, &quantity.label], curves)
        }
    }
}
