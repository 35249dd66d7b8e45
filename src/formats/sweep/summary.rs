//! The table of a study's mean losses.

use super::rows::{cell, join, text};
use crate::Result;
use crate::experiment::{Design, MeanLoss};
use crate::formats::write_atomically;
use std::path::Path;

pub(super) fn write(path: &Path, design: &Design, losses: &[MeanLoss]) -> Result<()> {
    let figures = |loss: &MeanLoss| {
        let mut fields = serde_json::json!(loss).as_object().cloned().unwrap_or_default();
        fields.shift_remove("point");
        fields.insert("yardstick".into(), design.methods[design.yardstick].name.clone().into());
        fields
    };
    write_atomically(path, |out| {
        let names = losses.iter().take(1).flat_map(figures).map(|field| field.0);
        out.write_all(&join(design.axes.iter().map(|axis| text(axis)).chain(names)))?;
        losses.iter().try_for_each(|loss| {
            let point =
                design.axes.iter().map(|axis| loss.point.get(axis).map_or_else(String::new, |value| text(value)));
            out.write_all(&join(point.chain(figures(loss).into_values().map(cell))))
        })
    })
}
