//! The table of a study's means: a row for each point and method.

use super::rows::{cell, join, text};
use crate::Result;
use crate::experiment::{Design, MeanLoss, MeanMeasure, Measure};
use crate::formats::write_atomically;
use serde_json::{Map, Value, json};
use std::path::Path;

pub(super) fn write(path: &Path, design: &Design, losses: &[MeanLoss], measures: &[MeanMeasure]) -> Result<()> {
    let methods = design.methods.len();
    let lines = design.points.len() * methods;
    let cells = |line: usize| {
        let point = design.points[line / methods].values.iter().map(|value| json!(value));
        let mut cells: Map<String, Value> = design.axes.iter().cloned().zip(point).collect();
        cells.insert("method".into(), json!(design.methods[line % methods].name));
        if let Some(yardstick) = design.yardstick {
            cells.extend(json!(losses[line]).as_object().cloned().unwrap_or_default());
            cells.shift_remove("point");
            cells.insert("yardstick".into(), json!(design.methods[yardstick].name));
        } else {
            let MeanMeasure { games, missing, failed, .. } = measures[line];
            cells.extend([("games".into(), json!(games + missing)), ("failed".into(), json!(failed))]);
        }
        for MeanMeasure { measure, mean, low, high, .. } in measures.iter().skip(line).step_by(lines) {
            cells.extend(Measure::columns(measure).into_iter().zip([mean, low, high].map(|figure| json!(figure))));
        }
        cells
    };
    write_atomically(path, |out| {
        out.write_all(&join(cells(0).keys().map(|name| text(name))))?;
        (0..lines).try_for_each(|line| out.write_all(&join(cells(line).into_values().map(cell))))
    })
}
