//! The figures of traced runs.

use super::chart::{Chart, Curve, Figure, Stroke};
use super::palette::BLUE;
use crate::dynamics::{Dynamics, Run, Step};

const MOST_RUNS: usize = 50;
/// About as many points of a run as a page can show.
const MOST_POINTS: usize = 2000;

/// The figures `welfare` and `potential`, each against the updates, with a line for each run that has a trace.
pub fn trace_figures(runs: &[Run], dynamics: Dynamics) -> [(&'static str, Figure); 2] {
    [
        ("welfare", figure(runs, dynamics, "Welfare", |step| step.welfare as f64)),
        ("potential", figure(runs, dynamics, "Potential", |step| step.potential)),
    ]
}

fn figure(runs: &[Run], dynamics: Dynamics, label: &str, height: fn(&Step) -> f64) -> Figure {
    let drawn = &runs[..runs.len().min(MOST_RUNS)];
    let stride = drawn.iter().map(|run| run.trace.len().div_ceil(MOST_POINTS)).max().unwrap_or(1);
    let curve = |(place, Run { trace, .. }): (usize, &Run)| {
        let steps = trace.iter().enumerate().filter(|(update, _)| update % stride == 0 || update + 1 == trace.len());
        let points = steps.map(|(update, step)| (update as f64, height(step))).collect();
        let stroke = if drawn.len() == 1 { Stroke::Marked } else { Stroke::Thin };
        Curve::new(if place == 0 { dynamics.name() } else { "" }, BLUE, stroke, points)
    };
    let across = if dynamics == Dynamics::QLearning { "Number of time slots" } else { "Number of updates" };
    let curves = drawn.iter().enumerate().map(curve).collect();
    let notes = [
        (drawn.len() < runs.len()).then(|| format!("Only the first {MOST_RUNS} of {} runs are drawn.", runs.len())),
        (stride > 1).then(|| format!("One step in {stride} is drawn, and the last.")),
    ];
    let chart = Chart::new(&format!("{label} during each run"), [across, label], curves);
    Figure { charts: vec![chart], notes: notes.into_iter().flatten().collect() }
}
