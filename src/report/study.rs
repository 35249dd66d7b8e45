//! Runs the paper's numerical section as sweeps.

use crate::control::Control;
use crate::experiment::{Measurements, Row, SAMPLE_SIZES, Shard, WAKES, learners, log_linear};
use crate::formats::{Swept, parse_spec, run_sweep, write_atomically};
use crate::{Error, Result};
use std::path::Path;

/// Holds the rows of an unfinished run, from which a rerun resumes.
const UNFINISHED: &str = "unfinished";

/// The one experiment that bears on none of the paper's claims.
const CHOICES: &str = "choices";

/// The finished sweeps, each with its name and its spec.
pub(super) struct Study(Vec<(&'static str, String, Swept)>);

impl Study {
    /// `None` if a time limit or an interrupt came first.
    pub fn run(seeds: &[u64], quick: bool, folder: &Path, control: &Control) -> Result<Option<Self>> {
        let (budget, mut control, mut sweeps) = (control.start(), control.clone(), Vec::new());
        for (name, text) in specs(seeds, quick) {
            let spec = parse_spec(&text, folder)?;
            control.time_limit = budget.remaining();
            let swept = run_sweep(&spec, Shard::WHOLE, &folder.join(UNFINISHED).join(spec.fingerprint()), &control)?;
            if let Some(Row { task, error, .. }) = swept.rows.iter().find(|row| row.failed()) {
                return Err(Error::Internal(format!("task {task} in {} failed: {error}", swept.table.display())));
            }
            if swept.rows.len() < swept.tasks {
                return Ok(None);
            }
            sweeps.push((name, text, swept));
        }
        Ok(Some(Self(sweeps)))
    }

    pub fn measurements(&self) -> Measurements<'_> {
        Measurements::new(std::array::from_fn(|sweep| {
            let Swept { design, rows, .. } = &self.0[sweep].2;
            (design.as_ref().expect("every spec here has a yardstick"), rows.as_slice())
        }))
    }

    /// The rows of `method` in the experiments behind the paper's claims.
    pub fn rows_of(&self, method: &str) -> impl Iterator<Item = &Row> {
        self.0
            .iter()
            .filter(|(name, ..)| *name != CHOICES)
            .flat_map(|(.., swept)| &swept.rows)
            .filter(move |row| row.method == method)
    }

    /// Writes each sweep's spec and table into `folder`, and removes what a rerun would resume from.
    pub fn file_away(&self, folder: &Path) -> Result<()> {
        for (name, spec, swept) in &self.0 {
            let table = std::fs::read(&swept.table).map_err(|error| Error::io(&swept.table, error))?;
            write_atomically(&folder.join(format!("{name}.toml")), |out| out.write_all(spec.as_bytes()))?;
            write_atomically(&folder.join(format!("{name}.csv")), |out| out.write_all(&table))?;
        }
        for sweep_folder in self.0.iter().filter_map(|(.., swept)| swept.table.parent()) {
            std::fs::remove_dir_all(sweep_folder).map_err(|error| Error::io(sweep_folder, error))?;
        }
        // It stays if it holds the rows of other settings.
        std::fs::remove_dir(folder.join(UNFINISHED)).ok();
        Ok(())
    }
}

/// The names and specs of the experiments, in the order that [`Measurements::new`] takes.
fn specs(seeds: &[u64], quick: bool) -> [(&'static str, String); 5] {
    let (optimum_work, worst_work) = if quick { (2_000, 300) } else { (50_000, 10_000) };
    let optimum = format!("{{ name = \"optimum\", method = \"auto\", iterations = {optimum_work} }}");
    let worst = format!(
        "{{ name = \"worst-nash\", method = \"auto\", objective = \"worst-nash\", iterations = {worst_work} }}"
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
    let grid: Vec<_> = learners()
        .filter_map(|(name, temperature, step)| {
            Some(format!(
                "{{ name = \"{}\", method = \"q-learning\", temperature = {temperature:?}, step = {step:?} }}",
                name?
            ))
        })
        .collect();
    let cooled = WAKES.map(|wakes| {
        format!("{{ name = \"{}\", method = \"log-linear\", wakes = {wakes}, runs = 2 }}", log_linear(wakes))
    });
    let sizes = "users = [50, 55, 60]\nhigh_share = 0.5";
    let spec = |yardstick: &str, methods: &[&[String]], grid: &str| {
        let methods = methods.concat().join(",\n  ");
        format!("yardstick = {yardstick:?}\nseeds = {seeds:?}\nmethods = [\n  {methods},\n]\n\n[generate]\n{grid}\n")
    };
    [
        (
            "shares",
            spec(
                "optimum",
                &[&[optimum.clone(), worst, runs("random"), runs("tightest")], &plain, &cooled],
                "users = 50\nhigh_share = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]",
            ),
        ),
        ("sizes", spec("optimum", &[&[optimum.clone(), runs("random"), learning], &plain], sizes)),
        ("learning", spec("random", &[&[runs("random")], &grid], sizes)),
        (
            "convergence",
            spec("random", &[&[runs("random")]], "users = [5, 10, 20, 30, 40, 50, 60, 70, 80]\nhigh_share = 0.5"),
        ),
        (
            CHOICES,
            spec(
                "optimum",
                &[&[optimum, runs("random"), runs("tightest")]],
                "users = [30, 35, 40, 45, 50, 55, 60]\nhigh_share = 0.6",
            ),
        ),
    ]
}
