//! The reproduction of the paper: runs the study, and writes its tables, figures and page.

use super::certificates::certify;
use super::figures::{Example, charts};
use super::page::Page;
use super::study::Study;
use super::summary::Reproduction;
use crate::Result;
use crate::control::Control;
use crate::error::require;
use crate::formats::{write_atomically, write_records};
use std::path::Path;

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
    /// Keep a proof of each optimum, for VeriPB
    #[arg(long)]
    pub proof: bool,
}

/// Runs every experiment, and writes tables, figures and `report.html` into `folder`.
pub fn reproduce(scope: Scope, folder: &Path, control: &Control) -> Result<Reproduction> {
    let layouts = scope.layouts.unwrap_or(if scope.quick { 3 } else { 20 });
    require((2..=10_000).contains(&layouts), "layouts", "between 2 and 10000", layouts)?;
    let seeds: Vec<u64> = (1..=layouts as u64).map(|layout| control.seed % (1 << 32) * 10_000 + layout).collect();
    let (budget, unfinished) = (control.start(), Reproduction { layouts, ..Reproduction::default() });
    let Some(study) = Study::run(&seeds, scope.quick, folder, control)? else { return Ok(unfinished) };
    let measured = study.measurements();
    let mut findings = measured.findings();
    if scope.proof {
        let Some(finding) = certify(study.rows_of("optimum"), folder, control, &budget)? else { return Ok(unfinished) };
        findings.push(finding);
    }
    let unproved = |method| study.rows_of(method).filter(|row| row.status != "optimal").count();
    let (claims, example) = (measured.claims(), Example::new(seeds[0])?);
    let reproduction = Reproduction {
        report: Some(folder.join("report.html")),
        layouts,
        headline: measured.headline(&claims),
        claims,
        findings,
        optima: study.rows_of("optimum").count(),
        unproved_optima: unproved("optimum"),
        unproved_worst: unproved("worst-nash"),
        figures: charts(&example, &measured),
    };
    let charts = reproduction.figures.iter().map(|(name, figure)| Ok((*name, figure.to_svg()?)));
    let drawings = charts.chain([example.map().map(|svg| ("network", svg))]).collect::<Result<_>>()?;
    let page = Page { reproduction: &reproduction, measured: &measured, drawings, seed: control.seed };
    let write_text =
        |name: String, text: &str| write_atomically(&folder.join(name), |out| out.write_all(text.as_bytes()));
    page.drawings.iter().try_for_each(|(name, svg)| write_text(format!("{name}.svg"), svg))?;
    write_atomically(&folder.join("claims.csv"), |out| write_records(&reproduction.claims, out))?;
    write_atomically(&folder.join("losses.csv"), |out| write_records(measured.loss_table(), out))?;
    write_atomically(&folder.join("wakes.csv"), |out| write_records(measured.cost_table(), out))?;
    write_atomically(&folder.join("throughput.csv"), |out| write_records(&example.throughputs, out))?;
    write_atomically(&folder.join("gains.csv"), |out| write_records(measured.gain_table(), out))?;
    write_atomically(&folder.join("recovery.csv"), |out| write_records(measured.recovery_table(), out))?;
    write_text("report.html".into(), &page.render())?;
    study.file_away(folder).map(|()| reproduction)
}
