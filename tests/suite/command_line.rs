//! The commands' JSON fields, files and exit statuses.

use crate::common::{Sandbox, assert_mentions};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

fn pick(value: &Value, pointers: &[&str]) -> Value {
    pointers
        .iter()
        .map(|pointer| value.pointer(pointer).cloned().unwrap_or_else(|| panic!("no {pointer} in {value}")))
        .collect()
}

#[test]
fn gap_solve_and_check_fit_together() {
    let sandbox = Sandbox::new();
    let game = "six-users-poor-equilibrium.json";
    let gap = sandbox.json(&format!("gap {game}"));
    let fields = [
        "/optimum/value",
        "/best_nash/status",
        "/worst_nash/bound",
        "/sampled/runs",
        "/price_of_anarchy/low",
        "/price_of_stability/high",
    ];
    assert_eq!(pick(&gap, &fields), json!([6, "optimal", 4, 20, 1.5, 1.0]));
    assert_mentions(sandbox.text(&format!("gap {game}")), &["Worst equilibrium", "33.3%", "proved", "1.500"]);
    sandbox.text(&format!("solve {game} --objective worst-nash --method milp -o answer.json"));
    let verdict = sandbox.json(&format!("check {game} answer.json"));
    assert_eq!(
        pick(&verdict, &["/welfare", "/is_nash", "/satisfied", "/dormant", "/suffering", "/can_improve"]),
        json!([4, true, 4, 2, 0, []])
    );
    assert_eq!(
        pick(&sandbox.json(&format!("simulate {game} --start answer.json")), &["/runs/0/updates", "/runs/0/value"]),
        json!([0, 4])
    );
    assert_eq!(
        pick(&sandbox.json(&format!("info {game}")), &["/users", "/channels", "/edges", "/theorems"]),
        json!([6, 2, 15, [1, 3, 5, 7]])
    );
    let census = sandbox.json(&format!("enumerate {game} --stream all.jsonl"));
    assert_eq!(census, json!({"count": 24, "complete": true, "by_welfare": {"4": 6, "5": 16, "6": 2}}));
    assert_eq!(sandbox.read("all.jsonl").lines().count(), 24);
}

#[test]
fn what_is_unproved_shows_as_an_interval() {
    let sandbox = Sandbox::new();
    sandbox.text("generate --users 300 --keep-density -o game.json");
    let gap = sandbox.json("gap game.json --iterations 1");
    assert_eq!(gap["optimum"]["status"], "feasible");
    assert!(gap["price_of_anarchy"]["low"].as_f64() < gap["price_of_anarchy"]["high"].as_f64());
    assert_mentions(sandbox.text("gap game.json --time-limit 0"), &["not proved", "% to "]);
}

#[test]
fn a_reduction_runs_in_both_directions() {
    let sandbox = Sandbox::new();
    let matching = json!([["a", "1", "x"], ["b", "2", "y"], ["c", "3", "z"]]);
    let decision = sandbox.json("reduce triples.txt --decide -o game.json");
    assert_eq!(pick(&decision, &["/perfect_matching", "/matching", "/target"]), json!([true, matching, 12]));
    sandbox.write("matching.txt", "c 3 z\na 1 x\nb 2 y\n");
    sandbox.write("profile.json", sandbox.text("reduce triples.txt --matching matching.txt"));
    assert_eq!(sandbox.json("check game.json profile.json")["welfare"], 12);
    assert_eq!(sandbox.json("reduce triples.txt --profile profile.json")["matching"], matching);
}

#[test]
fn a_failed_stress_run_exits_with_1_and_replays() {
    let sandbox = Sandbox::new();
    assert_eq!(pick(&sandbox.json("stress --cases 4"), &["/cases", "/failures"]), json!([16, 0]));
    sandbox.run("stress spatial-anarchy -o found", 1);
    sandbox.run("stress --replay found/spatial-anarchy-1.json", 1);
    assert_eq!(sandbox.json("gap found/spatial-anarchy-1.game.json")["price_of_anarchy"]["low"], 2.0);
}

#[test]
fn names_reach_results_and_the_allocation() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "name,x,y\n=cmd(),0,0\n\"Hall, east\",1,0\n");
    sandbox.text("import sites.csv --range 5 --rates 6 --demand 2 -o game.json");
    assert_eq!(sandbox.json("solve game.json --allocation allocation.csv")["names"], json!(["=cmd()", "Hall, east"]));
    let expected = "user,channel,congestion,threshold,rate,state,number,channel_name,previous_channel,previous_channel_name,source_row,reason,x,y\n\
         '=cmd(),1,2,3,3.0,satisfied,1,1,,,1,,0.0,0.0\n\"Hall, east\",1,2,3,3.0,satisfied,2,1,,,2,,1.0,0.0\n";
    assert_eq!(sandbox.read("allocation.csv"), expected);
}

#[test]
fn a_game_comes_from_standard_input() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("info -").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(sandbox.text("generate --users 7").as_bytes()).unwrap();
    assert!(child.wait_with_output().unwrap().stdout.starts_with(b"7 users, 4 channels"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("enumerate paper-50-users.json --stream")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_so_far() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("enumerate paper-50-users.json --time-limit inf --stream -o census.json")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap();
    // Twice, as `timeout` sends it.
    for _ in 0..2 {
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    let streamed = 1 + lines.count();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(
        pick(&serde_json::from_str(&sandbox.read("census.json")).unwrap(), &["/count", "/complete"]),
        json!([streamed, false])
    );
}

#[test]
fn partial_counts_are_called_no_sample() {
    let sandbox = Sandbox::new();
    assert_mentions(sandbox.text("enumerate paper-50-users.json --limit 10"), &["no sample"]);
    assert!(!sandbox.text("enumerate six-users-poor-equilibrium.json").contains("sample"));
}

#[test]
fn version_help_completions_and_schema() {
    let sandbox = Sandbox::new();
    assert_mentions(sandbox.text("--version"), &[env!("CARGO_PKG_VERSION"), "HiGHS 1."]);
    assert_mentions(sandbox.text("import --help"), &["Examples:", "--complement"]);
    assert_mentions(sandbox.text("completions bash"), &["--time-limit"]);
    // The reader lists its keys when it meets an unknown one; the schema must have the same.
    sandbox.write("bad.json", r#"{"?": 1}"#);
    let message = String::from_utf8(sandbox.run("info bad.json", 2).stderr).unwrap();
    let keys: std::collections::BTreeSet<_> = message.split('`').skip(3).step_by(2).map(String::from).collect();
    assert_eq!(keys, sandbox.json("schema")["properties"].as_object().unwrap().keys().cloned().collect());
}

#[test]
fn an_interrupted_gap_says_so() {
    let sandbox = Sandbox::new();
    sandbox.text("generate --users 400 -o hard.json");
    let mut command = sandbox.command("gap hard.json --verbose --threads 1");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    log.next();
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    assert_mentions(log.last().unwrap().unwrap(), &["interrupted"]);
    let report = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(report.contains("was interrupted") && !report.contains("--time-limit"), "{report}");
}

#[test]
fn the_log_of_a_gap_does_not_repeat_the_optimum_for_the_best_equilibrium() {
    let log =
        String::from_utf8(Sandbox::new().run("gap paper-50-users.json --verbose --iterations 5000", 0).stderr).unwrap();
    let ends = |objective: &str| -> Vec<Vec<&str>> {
        log.lines()
            .filter_map(|line| Some(line.split_once(objective)?.1.split_whitespace().take(4).collect()))
            .collect()
    };
    let (optimum, best_nash) = (ends(" s  optimum"), ends(" s  best-nash"));
    let repeats: Vec<_> = best_nash.iter().filter(|own| optimum.contains(own)).collect();
    assert_eq!(repeats, [&["value", "46", "bound", "46"]], "{log}");
}
