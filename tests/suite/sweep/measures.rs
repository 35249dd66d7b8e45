//! Measures beside the loss, a function's own numbers, and lists among a method's settings.

use super::losses::{assert_near, number, study};
use super::rows;
use crate::common::{Sandbox, assert_mentions};
use crate::report::assert_sound_svg;
use qosgame::Control;
use qosgame::experiment::{Numbers, Shard};
use qosgame::formats::{parse_spec, run_sweep};

const STUDY: &str = r#"
yardstick = "optimum"
measures = ["value", "satisfied", "updates", "jain_index", "ratio"]
seeds = 5
methods = [
  { name = "optimum", method = "auto", iterations = 500 },
  { name = "worst", method = "auto", objective = "worst-nash", iterations = 500 },
  { method = "log-linear", wakes = [1, 200], runs = 3 },
]
generate = { users = 12, range = [40, 60], high_share = 1.0, rates = [6, 9] }
"#;

#[test]
fn each_measure_is_a_mean_over_the_games_with_its_interval() {
    let (sandbox, summary) = study(STUDY);
    let names: Vec<_> = summary.iter().map(|row| row["method"].as_str()).collect();
    assert_eq!(names, ["optimum", "worst", "log-linear (wakes 1)", "log-linear (wakes 200)"].repeat(2));
    for (point, rows) in summary.chunks(4).zip(rows(&sandbox, "study").chunks(20)) {
        assert!(point[0]["updates"].is_empty() && point[3]["updates_low"] == "2400");
        assert_near(&rows[0], "jain_index", number(&rows[0], "satisfied") / 12.0);
        for (method, row) in point.iter().enumerate() {
            for measure in ["value", "satisfied", "jain_index", "ratio"] {
                let figure = |game: &[_]| match measure {
                    "ratio" => number(&game[0], "value") / number(&game[method], "value"),
                    _ => number(&game[method], measure),
                };
                let mean = rows.chunks(4).map(figure).sum::<f64>() / 5.0;
                let squares = rows.chunks(4).map(|game| (figure(game) - mean).powi(2)).sum::<f64>();
                assert_near(row, measure, mean);
                assert_near(row, &format!("{measure}_high"), mean + 2.7764 * (squares / 20.0).sqrt());
            }
        }
    }
    assert_mentions(sandbox.read("study/ratio.svg"), &["Interference range (m)", "Ratio of the optimum"]);
    assert_mentions(sandbox.read("study/losses.svg"), &["Loss against the optimum (%)"]);
    for shard in 1..=3 {
        sandbox.text(&format!("sweep spec.toml --shard {shard}/3 -o parts"));
    }
    assert_mentions(sandbox.text("merge parts"), &["Mean ratio", "updates.svg"]);
    assert_sound_svg(&sandbox.read("study/updates.svg"));
    for file in ["summary.csv", "updates.svg"] {
        assert_eq!(sandbox.read(&format!("parts/{file}")), sandbox.read(&format!("study/{file}")));
    }
}

#[test]
fn a_list_gives_the_tasks_of_its_entries() {
    let (sandbox, _) = study(STUDY);
    let apart = r#"wakes = 1, runs = 3 }, { method = "log-linear", wakes = 200"#;
    sandbox.write(
        "apart.toml",
        STUDY.replace("wakes = [1, 200]", apart).replace("= \"optimum\"\n", "= 'log-linear (wakes 1)'\n"),
    );
    let result = sandbox.json("sweep apart.toml -o study");
    assert_eq!((&result["resumed"], &result["yardstick"]), (&40.into(), &"log-linear (wakes 1)".into()));
}

#[test]
fn an_unproved_value_widens_the_ratio_but_leaves_its_mean() {
    let spec =
        "yardstick = 'auto'\nmeasures = ['ratio']\nseeds = 2\niterations = 1\nmethods = ['auto', 'local-search']";
    let (sandbox, summary) = study(&format!("{spec}\ngames = ['wifi-150-users.json']"));
    let rows = rows(&sandbox, "study");
    let mean =
        |column| rows.chunks(2).map(|game| number(&game[0], column) / number(&game[1], "value")).sum::<f64>() / 2.0;
    assert_near(&summary[1], "ratio", mean("value"));
    assert!(number(&summary[1], "ratio_high") >= mean("bound") - 1e-9 && mean("bound") > mean("value"));
    assert_mentions(sandbox.read("study/ratio.svg"), &["unproved"]);
}

#[test]
fn a_stored_sweep_gains_measures_without_a_yardstick() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("study")).unwrap();
    sandbox.write(
        "spec.toml",
        format!("measures = ['updates', 'jain_index']\n{}", include_str!("../stored/sweep-1/spec.toml")),
    );
    sandbox.write("study/sweep.json", include_str!("../stored/sweep-1/sweep.json"));
    sandbox.write("study/results.csv", include_str!("../stored/sweep-1/results.csv"));
    let result = sandbox.json("sweep spec.toml -o study");
    assert_eq!([&result["resumed"], &result["measures"][1]["mean"]], [&3.into(), &serde_json::json!(10.0)]);
    assert_mentions(sandbox.read("study/jain_index.svg"), &["1 of 2 tasks are left out"]);
    assert!(!sandbox.read("study/summary.csv").contains("loss") && !sandbox.path("study/losses.svg").exists());
    assert_eq!(sandbox.json("merge study")["measures"], result["measures"]);
}

#[test]
fn bad_measures_and_lists_are_refused() {
    let sandbox = Sandbox::new();
    for (right, wrong, part) in [
        ("\"value\"", "'speed'", "`speed` is not one of value, satisfied"),
        ("\"value\"", "'../up'", "cannot name a figure's file"),
        ("\"value\"", "'losses'", "is no measure"),
        ("\"value\"", "'ratio'", "given twice"),
        ("\"value\"", "3", "line 3, measures"),
        ("yardstick = \"optimum\"", "", "needs a `yardstick`"),
        ("[1, 200]", "[1, 0]", "methods, entry 3, wakes"),
        ("[1, 200]", "[]", "at least one value"),
    ] {
        sandbox.write("bad.toml", STUDY.replace(right, wrong));
        sandbox.refuses("sweep bad.toml -o study", &["bad.toml", part]);
    }
}

#[test]
fn a_number_that_comes_late_widens_the_table_and_survives_a_rerun() {
    let folder = tempfile::tempdir().unwrap();
    let text = "methods = [{ method = 'function', name = 'idle' }]\ngenerate.users = [2, 3, 4]";
    let spec = parse_spec(text, folder.path()).unwrap().with_counting_function("idle", |game, _| {
        let late = (game.users() == 3).then(|| ("late".to_owned(), -1.5e-20));
        Ok((vec![0; game.users()], Numbers::from_iter(late)))
    });
    let spec = spec.unwrap();
    let run = || run_sweep(&spec, Shard::WHOLE, folder.path(), &Control::default()).unwrap();
    let (first, again) = (run(), run());
    assert_eq!((again.resumed, again.rows[1].numbers["late"], again.rows[2].numbers.len()), (3, -1.5e-20, 0));

    let table = std::fs::read_to_string(&first.table).unwrap();
    std::fs::write(&first.table, table.split_inclusive('\n').take(2).collect::<String>()).unwrap();
    assert_eq!([run().resumed, run().resumed], [1, 3]);
}
