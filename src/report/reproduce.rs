//! The paper's numerical section, as three sweeps and a report.

use super::figures::{Example, figures};
use super::page;
use crate::control::{Budget, Control};
use crate::error::require;
use crate::experiment::{Claim, Measurements, Row, SAMPLE_SIZES, Shard};
use crate::formats::{Swept, parse_spec, run_sweep, write_atomically, write_records};
use crate::{Error, Result};
use serde::Serialize;
use std::path::{Path, PathBuf};

/// Holds the rows of an unfinished run, from which a rerun resumes.
const UNFINISHED: &str = "unfinished";

/// The extent of a reproduction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
#[non_exhaustive]
pub struct Scope {
    /// Fewer layouts and less work on each proof
    #[arg(long)]
    pub quick: bool,
    /// Random layouts at each point [default: 20; quick: 3]
    #[arg(long)]
    pub layouts: Option<usize>,
}

/// What a reproduction found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// The HTML report; `None`, with no claims, when a time limit or an interrupt came first.
    pub report: Option<PathBuf>,
    /// The layouts at each point.
    pub layouts: usize,
    /// The paper's claims beside the measurements.
    pub claims: Vec<Claim>,
    /// What else was measured, in words.
    pub findings: Vec<String>,
    /// The optima computed.
    pub optima: usize,
    /// Those that are carried as intervals.
    pub unproved_optima: usize,
    /// The worst equilibria that are carried as intervals.
    pub unproved_worst: usize,
}

/// The names and specs of the experiments.
fn specs(seeds: &[u64], quick: bool) -> [(&'static str, String); 3] {
    let (optimum_work, worst_work) = if quick { (2_000, 300) } else { (50_000, 5_000) };
    let optimum = format!("{{ name = \"optimum\", method = \"auto\", iterations = {optimum_work} }}");
    let worst = format!(
        "{{ name = \"worst-nash\", method = \"branch-bound\", objective = \"worst-nash\", iterations = {worst_work} }}"
    );
    let runs = |choice: &str| {
        format!("{{ name = \"{choice}\", method = \"best-response\", choice = \"{choice}\", runs = 20 }}")
    };
    let plain = SAMPLE_SIZES.map(|samples| {
        format!(
            "{{ name = \"plain-{samples}\", method = \"cross-entropy-plain\", samples = {samples}, iterations = 1000 }}"
        )
    });
    let learning = "{ method = \"q-learning\", runs = 20 }".to_owned();
    let spec = |methods: &[&[String]], grid: &str| {
        format!("seeds = {seeds:?}\nmethods = [\n  {},\n]\n\n[generate]\n{grid}\n", methods.concat().join(",\n  "))
    };
    [
        (
            "shares",
            spec(
                &[&[optimum.clone(), worst, runs("random"), runs("tightest")], &plain],
                "users = 50\nhigh_share = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]",
            ),
        ),
        ("sizes", spec(&[&[optimum, runs("random"), learning], &plain], "users = [50, 55, 60]\nhigh_share = 0.5")),
        ("convergence", spec(&[&[runs("random")]], "users = [5, 10, 20, 30, 40, 50, 60, 70, 80]\nhigh_share = 0.5")),
    ]
}

/// Runs every experiment, and writes tables, figures and `report.html` into `folder`.
pub fn reproduce(scope: Scope, folder: &Path, control: &Control) -> Result<Reproduction> {
    let layouts = scope.layouts.unwrap_or(if scope.quick { 3 } else { 20 });
    require((2..=10_000).contains(&layouts), "layouts", "between 2 and 10000", layouts)?;
    let seeds: Vec<u64> = (1..=layouts as u64).map(|layout| control.seed % (1 << 32) * 10_000 + layout).collect();
    let (budget, specs) = (control.start(), specs(&seeds, scope.quick));
    let mut sweeps = Vec::new();
    for (_, spec) in &specs {
        let Some(swept) = measure(spec, folder, control, &budget)? else {
            return Ok(Reproduction { layouts, ..Reproduction::default() });
        };
        sweeps.push(swept);
    }
    let write_text =
        |name: String, text: &str| write_atomically(&folder.join(name), |out| out.write_all(text.as_bytes()));
    for ((name, spec), swept) in specs.iter().zip(&sweeps) {
        write_text(format!("{name}.toml"), spec)?;
        write_text(
            format!("{name}.csv"),
            &std::fs::read_to_string(&swept.table).map_err(|error| Error::io(&swept.table, error))?,
        )?;
    }

    let measured = Measurements::new(&sweeps[0].rows, &sweeps[1].rows, &sweeps[2].rows);
    let rows_of =
        |method: &'static str| sweeps.iter().flat_map(|swept| &swept.rows).filter(move |row| row.method == method);
    let unproved = |method| rows_of(method).filter(|row| row.status != "optimal").count();
    let reproduction = Reproduction {
        report: Some(folder.join("report.html")),
        layouts,
        claims: measured.claims(),
        findings: measured.findings(),
        optima: rows_of("optimum").count(),
        unproved_optima: unproved("optimum"),
        unproved_worst: unproved("worst-nash"),
    };
    let example = Example::new(seeds[0])?;
    let figures = figures(&example, &measured)?;
    figures.iter().try_for_each(|figure| write_text(format!("{}.svg", figure.name), &figure.svg))?;
    write_atomically(&folder.join("claims.csv"), |out| write_records(&reproduction.claims, out))?;
    write_atomically(&folder.join("losses.csv"), |out| write_records(measured.loss_table(), out))?;
    write_atomically(&folder.join("throughput.csv"), |out| write_records(&example.throughputs, out))?;
    write_text("report.html".into(), &page::render(&reproduction, &figures, control.seed))?;
    for sweep_folder in sweeps.iter().filter_map(|swept| swept.table.parent()) {
        std::fs::remove_dir_all(sweep_folder).map_err(|error| Error::io(sweep_folder, error))?;
    }
    // It stays if it holds the rows of other settings.
    std::fs::remove_dir(folder.join(UNFINISHED)).ok();
    Ok(reproduction)
}

/// `None` if the budget ended first.
fn measure(spec: &str, folder: &Path, control: &Control, budget: &Budget) -> Result<Option<Swept>> {
    let spec = parse_spec(spec, folder)?;
    let mut control = control.clone();
    control.time_limit = budget.remaining();
    let swept = run_sweep(&spec, Shard::WHOLE, &folder.join(UNFINISHED).join(spec.fingerprint()), &control)?;
    match swept.rows.iter().find(|row| row.failed()) {
        Some(Row { task, error, .. }) => {
            Err(Error::Internal(format!("task {task} in {} failed: {error}", swept.table.display())))
        }
        None => Ok((swept.rows.len() == swept.tasks).then_some(swept)),
    }
}
