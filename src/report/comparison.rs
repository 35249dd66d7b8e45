//! The figure of a study: each method's loss against the yardstick.

use super::chart::{Chart, Curve, Ticks, stack};
use super::palette::{BLACK, BLUE, GREEN, ORANGE, PINK, SKY, VERMILION};
use crate::Result;
use crate::experiment::{Design, MeanLoss};
use crate::formats::Swept;

const MOST_PANELS: usize = 12;
/// The part of a category's width over which its methods are spread.
const SPREAD: f64 = 0.7;

/// Draws the losses of a finished sweep as SVG; `None` if it has [none](Swept::losses).
///
/// The axis of the grid with most values runs across, and the other axes give a panel each.
pub fn plot_losses(swept: &Swept) -> Result<Option<String>> {
    let Some(design) = swept.design.as_ref().filter(|_| !swept.losses.is_empty()) else { return Ok(None) };
    let values: Vec<_> = (0..design.axes.len()).map(|axis| design.values(axis)).collect();
    let given = |axis: usize| values[axis].iter().filter(|value| !value.is_empty()).count();
    let across =
        (0..values.len()).rev().max_by_key(|&axis| (given(axis), is_numeric(&values[axis]), values[axis].len()));
    let across = across.filter(|&axis| values[axis].len() > 1);
    let mut panels: Vec<Panel<'_>> = Vec::new();
    let mut is_cut = false;
    for (point, losses) in design.points.iter().zip(swept.losses.chunks(design.methods.len())) {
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
            Some(panel) => panels[panel].points.push((place, losses)),
            None if panels.len() < MOST_PANELS => panels.push(Panel { setting, points: vec![(place, losses)] }),
            None => is_cut = true,
        }
    }
    let axis = across.map_or("", |axis| &design.axes[axis]);
    let charts: Vec<_> = panels.iter().map(|panel| panel.chart(design, axis)).collect();
    let mut notes = notes(&swept.losses);
    notes
        .extend(is_cut.then(|| format!("Only the first {MOST_PANELS} panels are drawn; summary.csv has every point.")));
    stack(&charts, &notes).map(Some)
}

fn is_numeric(values: &[impl AsRef<str>]) -> bool {
    values.iter().all(|value| value.as_ref().parse().is_ok_and(f64::is_finite))
}

/// The points that differ only along the axis that runs across.
struct Panel<'a> {
    setting: String,
    /// A place on that axis, and the loss of every method there.
    points: Vec<(String, &'a [MeanLoss])>,
}

impl Panel<'_> {
    fn chart(&self, design: &Design, axis: &str) -> Chart {
        let places: Vec<String> = self.points.iter().map(|point| point.0.clone()).collect();
        let is_line = places.len() > 1 && is_numeric(&places);
        let is_alone = design.methods.len() == 1;
        let drawn: Vec<usize> =
            (0..design.methods.len()).filter(|&method| is_alone || method != design.yardstick).collect();
        let colours = [BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, BLACK].into_iter().cycle();
        let curve = |(rank, (&method, colour)): (usize, (&usize, _))| {
            let shift = SPREAD * ((rank as f64 + 0.5) / drawn.len() as f64 - 0.5);
            let position =
                |index: usize| places[index].parse().ok().filter(|_| is_line).unwrap_or(index as f64 + shift);
            let losses = || self.points.iter().map(|point| &point.1[method]);
            let mut series: Vec<_> =
                losses().enumerate().map(|(index, loss)| (position(index), loss.estimate())).collect();
            series.sort_by(|a, b| a.0.total_cmp(&b.0));
            let label = match (&design.methods[method].name, losses().map(|loss| loss.failed).sum::<usize>()) {
                (name, 0) => name.clone(),
                (name, failed) => format!("{name} ({failed} failed)"),
            };
            let curve = Curve::of(label, colour, &series);
            if is_line { curve } else { curve.apart() }
        };
        let curves = drawn.iter().zip(colours).enumerate().map(curve).collect();
        let mut title = format!("Loss against {}", design.methods[design.yardstick].name);
        if !self.setting.is_empty() {
            title = format!("{title}; {}", self.setting);
        }
        let ticks = if is_line { Ticks::Plain } else { Ticks::Named(places) };
        Chart { ticks, ..Chart::new(&title, [axis, "Loss (% of the yardstick)"], curves) }
    }
}

fn notes(losses: &[MeanLoss]) -> Vec<String> {
    let total = |count: fn(&MeanLoss) -> usize| losses.iter().map(count).sum::<usize>();
    let all = total(|loss| loss.games + loss.failed + loss.without_yardstick);
    let remarks = [
        (
            total(|loss| loss.unproved),
            "rest on an unproved value. Marks show the middle of the range, and intervals span it.",
        ),
        (total(|loss| loss.failed), "failed, and are left out."),
        (total(|loss| loss.without_yardstick), "are left out, because the yardstick failed or is not surely positive."),
    ];
    let remarks =
        remarks.into_iter().filter(|remark| remark.0 > 0).map(|(count, what)| format!("{count} of {all} tasks {what}"));
    ["Means of the games' losses, with 95% intervals where there are at least two games.".into()]
        .into_iter()
        .chain(remarks)
        .collect()
}
