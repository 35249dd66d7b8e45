//! Sweeps with a yardstick.

use super::{SPEC, rows};
use crate::common::{Sandbox, assert_mentions};
use crate::report::assert_sound_svg;
use qosgame::Control;
use qosgame::experiment::Shard;
use qosgame::formats::{parse_spec, run_sweep};
use std::collections::BTreeMap;

const STUDY: &str = r#"
yardstick = "optimum"
seeds = 5
methods = [
  { name = "optimum", method = "auto", iterations = 500 },
  { name = "=<b>:best\u0001", method = "best-response", runs = 3 },
  { method = "log-linear", wakes = 2 },
  { method = "log-linear", wakes = 50 },
]
[generate]
users = [20, 14]
high_share = 1.0
rates = [6, 9]
"#;

pub(super) fn study(spec: &str) -> (Sandbox, Vec<BTreeMap<String, String>>) {
    let sandbox = Sandbox::new();
    sandbox.write("spec.toml", spec);
    sandbox.text("sweep spec.toml -o study");
    if spec.contains("yardstick") {
        assert_sound_svg(&sandbox.read("study/losses.svg"));
    }
    let table = csv::Reader::from_path(sandbox.path("study/summary.csv")).unwrap();
    (sandbox, table.into_deserialize().map(Result::unwrap).collect())
}

pub(super) fn number(row: &BTreeMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[track_caller]
pub(super) fn assert_near(row: &BTreeMap<String, String>, column: &str, expected: f64) {
    assert!((number(row, column) - expected).abs() < 0.01, "{column} is not {expected} in {row:?}");
}

#[test]
fn the_summary_is_the_mean_of_the_paired_losses() {
    let (sandbox, summary) = study(STUDY);
    let names: Vec<_> = summary.iter().map(|row| row["method"].as_str()).collect();
    assert_eq!(names, ["optimum", "'=<b>:best\u{1}", "log-linear (wakes 2)", "log-linear (wakes 50)"].repeat(2));
    for (point, rows) in summary.chunks(4).zip(rows(&sandbox, "study").chunks(20)) {
        for (method, row) in point.iter().enumerate() {
            let loss = |game: &[_]| 100.0 * (1.0 - number(&game[method], "value") / number(&game[0], "value"));
            let mean = rows.chunks(4).map(loss).sum::<f64>() / 5.0;
            let variance = rows.chunks(4).map(|game| (loss(game) - mean).powi(2)).sum::<f64>() / 4.0;
            let margin = 2.7764 * (variance / 5.0).sqrt();
            assert_eq!((&row["users"], row["games"].as_str()), (&rows[0]["users"], "5"));
            assert_near(row, "loss_percent", mean);
            assert_near(row, "loss_low", mean - margin);
            assert_near(row, "loss_high", mean + margin);
        }
    }
    let figure = sandbox.read("study/losses.svg");
    assert!(figure.contains("=&lt;b&gt;:best") && !figure.contains('\u{1}'));
}

#[test]
fn shards_merge_to_the_same_summary_and_figure() {
    let (sandbox, _) = study(STUDY);
    for (shard, folder) in [(1, "a"), (2, "b"), (3, "b")] {
        sandbox.text(&format!("sweep spec.toml --shard {shard}/3 --threads 1 -o {folder}"));
    }
    assert!(!sandbox.path("b/summary.csv").exists());
    assert_eq!(sandbox.json("merge a b -o all")["losses"], sandbox.json("sweep spec.toml -o study")["losses"]);
    for file in ["summary.csv", "losses.svg"] {
        assert_eq!(sandbox.read(&format!("all/{file}")), sandbox.read(&format!("study/{file}")));
    }
    sandbox.write("a/sweep.json", sandbox.read("a/sweep.json").replace("\"yardstick\": 0", "\"yardstick\": 1"));
    sandbox.refuses("merge a b -o all", &["another yardstick"]);
    sandbox.write("a/sweep.json", sandbox.read("a/sweep.json").replace("\"seeds\": 5", "\"seeds\": 0"));
    sandbox.refuses("merge a b -o all", &["a/sweep.json", "does not fit"]);
}

#[test]
fn a_stored_study_still_merges() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("study")).unwrap();
    sandbox.write("study/sweep.json", include_str!("../stored/sweep-1-yardstick/sweep.json"));
    sandbox.write("study/results.csv", include_str!("../stored/sweep-1-yardstick/results.csv"));
    // Its rows have 7 of 8 and 9 of 10.
    assert_eq!(sandbox.json("merge study")["losses"][1]["loss_percent"], 11.25);
}

#[test]
fn a_finished_sweep_gains_a_yardstick_without_running_again() {
    let sandbox = super::sandbox();
    assert!(sandbox.json("sweep spec.toml -o study")["summary"].is_null());
    for yardstick in ["auto", "=runs"] {
        sandbox.write("spec.toml", format!("yardstick = {yardstick:?}\n{SPEC}"));
        let result = sandbox.json("sweep spec.toml -o study");
        assert_eq!((&result["resumed"], result["losses"].as_array().unwrap().len()), (&18.into(), 9));
        assert_eq!(sandbox.json("merge study")["yardstick"], yardstick);
    }
}

#[test]
fn only_an_exact_yardstick_reaches_to_its_bound() {
    let spec = "iterations = 1\nmethods = ['auto', 'local-search']\ngames = ['wifi-150-users.json']";
    let (sandbox, summary) = study(&format!("yardstick = 'auto'\n{spec}"));
    let rows = rows(&sandbox, "study");
    let [value, bound, own] = [number(&rows[0], "value"), number(&rows[0], "bound"), number(&rows[1], "value")];
    assert!(value < bound && summary[1]["unproved"] == "1" && summary[1]["loss_low"].is_empty());
    assert_near(&summary[0], "loss_percent", 0.0);
    assert_near(&summary[1], "loss_percent", 100.0 * (1.0 - own / value));
    assert_near(&summary[1], "loss_at_bound", 100.0 * (1.0 - own / bound));
    assert_mentions(sandbox.read("study/losses.svg"), &["unproved"]);

    let (_, summary) = study(&format!("yardstick = 'local-search'\n{spec}"));
    assert_near(&summary[0], "loss_at_bound", 100.0 * (1.0 - value / own));
    assert_eq!(summary[0]["unproved"], "0");
}

#[test]
fn failures_are_counted_and_files_form_one_point() {
    let games = "['absent.json', 'anarchy-star.json', 'six-users-poor-equilibrium.json', 'ten-users-algorithm-1.json']";
    let (sandbox, summary) = study(&format!(
        "yardstick = 'closed-form'\nseeds = 2\nmethods = ['closed-form', 'best-response']\ngames = {games}"
    ));
    let counts =
        |row: usize| ["game", "games", "failed", "without_yardstick"].map(|column| summary[row][column].as_str());
    assert_eq!([counts(0), counts(1)], [["4 files", "4", "4", "0"], ["4 files", "4", "2", "2"]]);
    assert_mentions(sandbox.read("study/losses.svg"), &["best-response (2 failed)", "6 of 16 tasks failed"]);
    assert_mentions(sandbox.text("merge study"), &["2 failed, 2 without a yardstick"]);
}

#[test]
fn any_grid_can_be_drawn() {
    let methods = "yardstick = 'auto'\nmethods = ['auto', 'best-response']\n";
    for (grid, part) in [
        ("generate = { users = 5, rates = [1], high_share = 1.0 }", "not surely positive"),
        ("generate = { users = 5, graph = ['complete', 'random'] }", "complete"),
        ("generate = { users = [4, 5, 6], high_share = [0.5, 1.0] }", "high_share = 0.5"),
        ("generate = [{ users = [4, 5] }, { users = 4, channels = [1, 2] }]", "channels = 2"),
    ] {
        assert_mentions(study(&format!("{methods}{grid}")).0.read("study/losses.svg"), &[part]);
    }
}

#[test]
fn bad_studies_are_refused() {
    let sandbox = Sandbox::new();
    for (right, wrong, part) in [
        ("yardstick = \"optimum\"", "yardstick = \"auto\"", "not one of this spec's methods, optimum"),
        ("yardstick = \"optimum\"", "yardstick = \"log-linear\"", "its own `name`"),
        ("wakes = 2", "wakes = 0", "entry 3, wakes"),
        ("runs = 3", "wakes = 3", "no setting of best-response"),
        ("\"best-response\"", "\"function\"", "in Python"),
    ] {
        sandbox.write("bad.toml", STUDY.replace(right, wrong));
        sandbox.refuses("sweep bad.toml -o study", &[part]);
    }
    sandbox.write("summary.csv", "mine");
    sandbox.write("spec.toml", STUDY);
    sandbox.refuses("sweep spec.toml -o .", &["summary.csv"]);
}

#[test]
fn a_function_is_recounted() {
    let folder = tempfile::tempdir().unwrap();
    let text = "methods = [{ method = 'function', name = 'crowd' }]\n[generate]\nusers = [2, 3]\ngraph = 'complete'\nmax_threshold = 1";
    let spec = parse_spec(text, folder.path()).unwrap().with_function("crowd", |_, _| Ok(vec![1, 1])).unwrap();
    let rows = run_sweep(&spec, Shard::WHOLE, folder.path(), &Control::default()).unwrap().rows;
    assert_eq!((rows[0].value, rows[0].status.as_str(), rows[1].failed()), (Some(-2.0), "no-equilibrium", true));
    assert_mentions(&rows[1].error, &["crowd", "2 entries for 3 users"]);
}
