//! Sweeps: resuming, shards, merging and failures.

mod losses;
mod measures;

use crate::common::{Sandbox, assert_mentions};
use std::collections::BTreeMap;

const SPEC: &str = r#"
seeds = 2
iterations = 20
methods = ["auto", "cross-entropy", { name = "=runs", method = "best-response", runs = 5 }]
games = ["ten-users-algorithm-1.json"]
[generate]
users = [12, 16]
rates = [6, 9]
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spec.toml", SPEC);
    sandbox
}

/// A table's rows, without their times.
fn rows(sandbox: &Sandbox, folder: &str) -> Vec<BTreeMap<String, String>> {
    let table = csv::Reader::from_path(sandbox.path(folder).join("results.csv")).unwrap();
    let mut rows: Vec<BTreeMap<String, String>> = table.into_deserialize().map(Result::unwrap).collect();
    rows.iter_mut().for_each(|row| assert!(row.remove("seconds").is_some()));
    rows
}

#[test]
fn merged_shards_equal_a_single_process() {
    let sandbox = sandbox();
    sandbox.text("sweep spec.toml -o whole");
    for shard in [3, 1, 4, 2] {
        sandbox.text(&format!("sweep spec.toml --shard {shard}/4 --threads 1 -o parts"));
    }
    sandbox.text("merge parts");
    let whole = rows(&sandbox, "whole");
    assert_eq!((whole.len(), &whole), (18, &rows(&sandbox, "parts")));
    assert_eq!(
        ["value", "bound", "status", "users"].map(|column| whole[0][column].as_str()),
        ["8", "8", "optimal", "10"]
    );
    assert_eq!(
        ["method", "runs", "rates", "users"].map(|column| whole[17][column].as_str()),
        ["'=runs", "5", "[6.0,9.0]", "16"]
    );
}

#[test]
fn seeds_follow_from_the_task_and_not_from_its_place() {
    let sandbox = sandbox();
    sandbox.write("smaller.toml", SPEC.replace("[12, 16]", "16").replace("\"auto\", ", ""));
    sandbox.text("sweep spec.toml -o whole");
    sandbox.text("sweep smaller.toml -o smaller");
    let [whole, smaller] = ["whole", "smaller"].map(|folder| {
        rows(&sandbox, folder).pop().map(|row| ["method_seed", "value", "edges"].map(|column| row[column].clone()))
    });
    assert_eq!(whole, smaller);
}

#[test]
fn a_rerun_resumes_after_a_torn_line() {
    let sandbox = sandbox();
    sandbox.text("sweep spec.toml -o study");
    let (complete, table) = (rows(&sandbox, "study"), sandbox.read("study/results.csv"));
    let kept: String = table.split_inclusive('\n').take(6).collect();
    sandbox.write("study/results.csv", &table[..kept.len() + 30]);
    assert_eq!(sandbox.json("sweep spec.toml -o study")["resumed"], 5);
    assert!(sandbox.read("study/results.csv").starts_with(&kept));
    assert_eq!(rows(&sandbox, "study"), complete);
}

#[test]
fn a_changed_spec_or_game_is_refused_but_a_comment_is_not() {
    let sandbox = sandbox();
    sandbox.text("sweep spec.toml -o study");
    sandbox.write("commented.toml", format!("\u{feff}# A remark\n{SPEC}").replace('\n', "\r\n"));
    assert_eq!(sandbox.json("sweep commented.toml -o study")["resumed"], 18);
    sandbox.write("changed.toml", SPEC.replace("runs = 5", "runs = 6"));
    sandbox.refuses("sweep changed.toml -o study", &["different spec"]);
    std::fs::remove_file(sandbox.path("ten-users-algorithm-1.json")).unwrap();
    sandbox.refuses("sweep spec.toml -o study", &["cannot resume", "ten-users-algorithm-1.json"]);
    sandbox.write("ten-users-algorithm-1.json", sandbox.read("six-users-poor-equilibrium.json"));
    sandbox.refuses("sweep spec.toml -o study", &["different spec"]);
}

#[test]
fn a_failed_task_is_recorded_and_the_rest_go_on() {
    let sandbox = sandbox();
    sandbox.write("spec.toml", "methods = [\"closed-form\"]\ngames = [\"absent.json\", \"paper-50-users.json\", \"ten-users-algorithm-1.json\"]");
    assert_eq!(sandbox.json("sweep spec.toml -o study")["failed"], 2);
    let rows = rows(&sandbox, "study");
    assert_eq!(rows.iter().map(|row| row["status"].as_str()).collect::<Vec<_>>(), ["failed", "failed", "optimal"]);
    assert_mentions(&rows[0]["error"], &["absent.json"]);
}

#[test]
fn bad_specs_are_refused_by_name() {
    let sandbox = sandbox();
    for (right, wrong, part) in [
        ("users", "usres", "usres"),
        ("seeds", "seed", "line 2"),
        ("\"auto\"", "\"fast\"", "fast"),
        ("runs = 5", "samples = 5", "samples"),
        ("[12, 16]", "[12, 1.5]", "users"),
        ("[12, 16]", "[12, 12]", "twice"),
        ("rates = [6, 9]", "edge_probability = [0.1, 0.9]", "no effect"),
    ] {
        sandbox.write("bad.toml", SPEC.replace(right, wrong));
        sandbox.refuses("sweep bad.toml -o study", &["bad.toml", part]);
    }
}

#[test]
fn merge_names_missing_duplicate_and_foreign_shards() {
    let sandbox = sandbox();
    sandbox.write("other.toml", SPEC.replace("seeds = 2", "seeds = 1"));
    for (spec, shard, folder) in [("spec", 1, "a"), ("spec", 1, "b"), ("other", 2, "c")] {
        sandbox.text(&format!("sweep {spec}.toml --shard {shard}/3 -o {folder}"));
    }
    sandbox.refuses(
        "merge a b c -o all",
        &["shard 1/3 is a duplicate", "c/results.shard-2-of-3.csv: line 2: this is a foreign", "shard 3/3 is missing"],
    );
    assert!(!sandbox.path("all").exists());
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_keeps_earlier_rows() {
    let sandbox = sandbox();
    let output = sandbox.run_on_full_disk("sweep spec.toml -o study");
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(String::from_utf8_lossy(&output.stderr), &["results.csv"]);
    let kept = rows(&sandbox, "study").len();
    assert!((1..18).contains(&kept));
    assert_eq!(sandbox.json("sweep spec.toml -o study")["resumed"], kept);
}

#[test]
fn a_grid_draws_lists_of_demands_and_priorities() {
    let sandbox = sandbox();
    sandbox.write(
        "spec.toml",
        "methods = [\"auto\"]\n[generate]\nusers = 30\ndemands = [[99], [0.1, 0.2]]\nmax_priority = [1, 50]",
    );
    sandbox.text("sweep spec.toml -o study");
    let values: Vec<i64> = rows(&sandbox, "study").iter().map(|row| row["value"].parse().unwrap()).collect();
    assert!(matches!(values[..], [0, 0, 30, 300..=1200]), "{values:?}");
}

#[test]
fn a_work_limit_that_cuts_dynamics_short_is_reported() {
    let sandbox = Sandbox::new();
    for (iterations, is_cut) in [(200, true), (2000, false)] {
        let methods = "methods = [{ method = 'log-linear', wakes = 100 }]";
        sandbox.write("spec.toml", format!("iterations = {iterations}\n{methods}\n[generate]\nusers = 10\n"));
        let output = sandbox.run(&format!("sweep spec.toml -o study{iterations}"), 0);
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("`iterations` ended the runs"), is_cut);
    }
}
