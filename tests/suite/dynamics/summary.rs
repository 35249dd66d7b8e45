//! What `simulate` says of many runs, and where they start.

use super::runs;
use crate::common::{Sandbox, assert_mentions, instance, utility, written};
use qosgame::dynamics::Dynamics;
use qosgame::experiment::Summary;
use qosgame::formats::write_game;
use qosgame::game::{Game, Graph};

#[test]
fn only_the_satisfied_are_served() {
    let game = instance("paper-50-users.json");
    let runs =
        runs(&game, 30, |simulation| (simulation.dynamics, simulation.learning.slots) = (Dynamics::QLearning, 5));
    assert!(runs.iter().any(|run| run.value < run.satisfied as i64));
    let summary = Summary::of(&game, &runs).unwrap();
    for (user, &share) in summary.served.iter().enumerate() {
        assert_eq!(share, runs.iter().filter(|run| utility(&game, &run.profile, user) == 1).count() as f64 / 30.0);
    }
    assert!(summary.mean_low < Some(summary.mean) && Some(summary.mean) < summary.mean_high);
}

#[test]
fn fairness_is_the_share_served_when_the_others_never_are() {
    let index = |rows: &[[u32; 1]]| {
        let game = Game::from_rows(rows, Graph::complete(rows.len())).unwrap();
        Summary::of(&game, &runs(&game, 3, |_| ())).unwrap().jain_index
    };
    assert_eq!([index(&[[1], [0], [0], [0]]), index(&[[2], [2]]), index(&[[0]])], [Some(0.25), Some(1.0), None]);
}

#[test]
fn many_runs_fit_a_screen() {
    let sandbox = Sandbox::new();
    let report = sandbox.text("simulate paper-50-users.json --runs 2000");
    assert!(report.lines().count() < 40, "{report}");
    assert_mentions(
        report,
        &["####", "95% interval", "Least served", "Jain's index", "25 users with thresholds 1,2,3,5"],
    );
    let classes = &sandbox.json("simulate paper-50-users.json --runs 2000")["summary"]["classes"];
    assert!(classes[0]["served"] == 1.0 && (0.39..0.43).contains(&classes[1]["served"].as_f64().unwrap()));
    sandbox.text("generate --max-priority 1000000 -o wide.json");
    let report = sandbox.text("simulate wide.json --runs 500");
    assert!(report.lines().count() < 45 && report.contains("25 users with demand 3.5"), "{report}");
}

#[test]
fn a_run_starts_from_the_current_plan() {
    let sandbox = Sandbox::new();
    let game = Game::from_rows(&[[1, 1, 1]; 2], Graph::complete(2)).unwrap().with_current(vec![3, 1]).unwrap();
    sandbox.write("planned.json", written(|out| write_game(&game, out)));
    let run = &sandbox.json("simulate planned.json --from-current")["runs"][0];
    assert_eq!((&run["profile"], &run["updates"]), (&serde_json::json!([3, 1]), &0.into()));
    sandbox.refuses("simulate paper-50-users.json --from-current", &["paper-50-users.json", "no current plan"]);
    sandbox.refuses("simulate planned.json --from-current --start planned.json", &["--from-current", "--start"]);
}
