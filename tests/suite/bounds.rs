//! No bound is false: games that once got one, and the audit.

use crate::common::Sandbox;
use qosgame::Control;
use qosgame::formats::read_game;
use qosgame::game::{Game, Objective};
use qosgame::replan::{self, replan};
use qosgame::solve::{Method, Request, solve};
use qosgame::stress::{Campaign, Trial, stress};

fn trouble(name: &str) -> Game {
    read_game(format!("{}/benchmarks/games/trouble/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn only(techniques: &[&str]) -> Control {
    let mut control = Control::default();
    control.techniques = techniques.iter().map(|&name| name.into()).collect();
    control
}

#[test]
fn a_relaxation_that_stops_early_proves_nothing() {
    let request = Request::new(Objective::WorstNash, Method::Auto);
    for iterations in 1..=20 {
        let control = only(&["presolve", "branch-bound"]).with_iterations(iterations);
        let [low, high] = solve(&trouble("false-bound-25"), &request, &control).unwrap().interval();
        assert!((low..=high).contains(&111), "{low} to {high} after {iterations} iterations");
    }
    let answer = solve(&trouble("false-bound-110"), &request, &Control::default().with_iterations(300)).unwrap();
    assert!(answer.bound <= 68);
}

#[test]
fn highs_gives_no_bound_that_its_tolerances_cannot_resolve() {
    let (game, request) = (trouble("false-optimum-11"), Request::default());
    assert!(solve(&game, &request, &only(&["milp"])).unwrap().bound >= 7_999_974);
    assert_eq!(solve(&game, &request, &Control::default()).unwrap().interval(), [7_999_974; 2]);
    let (game, request) = (trouble("false-changes-7"), replan::Request::default());
    assert!(replan(&game, &request, &only(&["milp"])).unwrap().changes_bound <= 5);
    let plan = replan(&game, &request, &Control::default()).unwrap();
    assert_eq!((plan.changes, plan.changes_bound), (5, 5));
}

#[test]
fn the_audit_finds_no_false_bound() {
    let mut trial = Trial::default();
    trial.cases = 300;
    let findings = stress(Campaign::Audit, &trial, &Control::default()).unwrap();
    assert_eq!((findings.cases, findings.counterexamples), (300, Vec::new()));
}

#[test]
fn a_cost_whose_score_would_overflow_is_refused() {
    let game = format!("{}/benchmarks/games/trouble/false-changes-7.json", env!("CARGO_MANIFEST_DIR"));
    let sandbox = Sandbox::new();
    sandbox.write("game.json", std::fs::read(game).unwrap());
    sandbox.refuses("replan game.json --change-cost 1e308", &["change-cost", "at most 1e301"]);
    assert!(sandbox.json("replan game.json --change-cost 1e301")["score"].is_f64());
}

#[test]
fn a_proof_reserves_little_stack() {
    let sandbox = Sandbox::new();
    sandbox.text(
        "generate --users 1000 --channels 64 --graph random --edge-probability 0.006 --max-threshold 1 -o wide.json",
    );
    let mut command =
        sandbox.command("solve wide.json --objective worst-nash --proof wide.pbp --iterations 1 --threads 1");
    crate::common::limit_memory(&mut command, libc::RLIMIT_AS as _, 1000 << 20);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
