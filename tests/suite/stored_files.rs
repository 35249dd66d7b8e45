//! Files as the first release of each format wrote them. They must open in every later release.

use crate::common::Sandbox;

#[test]
fn a_game_with_every_key() {
    let sandbox = Sandbox::new();
    sandbox.write("game.json", include_str!("stored/game-1.json"));
    let game = qosgame::formats::read_game(sandbox.path("game.json")).unwrap();
    assert_eq!([0, 1, 2].map(|user| game.thresholds(user).to_vec()), [[1, 2], [2, 0], [0, 1]]);
    assert_eq!((game.graph().edge_count(), game.label(2).as_str(), game.utility(0).satisfied), (1, "Roof", 5));
}

#[test]
fn a_game_with_a_deployment() {
    let game = qosgame::formats::parse_game(include_str!("stored/game-1-deployed.json")).unwrap();
    assert_eq!((game.channel_label(2).as_str(), game.thresholds(0)), ("11", &[1, 0, 1][..]));
    assert_eq!((game.current().unwrap()[0], game.source_rows().unwrap()[9], game.fixed().len()), (3, 10, 2));
}

#[test]
fn a_counterexample() {
    let sandbox = Sandbox::new();
    sandbox.write("failure.json", include_str!("stored/failure-1.json"));
    assert!(String::from_utf8(sandbox.run("stress --replay failure.json", 1).stdout).unwrap().contains("2/1"));
}

#[test]
fn an_unfinished_sweep() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("study")).unwrap();
    sandbox.write("spec.toml", include_str!("stored/sweep-1/spec.toml"));
    sandbox.write("study/sweep.json", include_str!("stored/sweep-1/sweep.json"));
    sandbox.write("study/results.csv", include_str!("stored/sweep-1/results.csv"));
    let result = sandbox.json("sweep spec.toml -o study");
    assert_eq!([&result["resumed"], &result["done"], &result["failed"]], [3, 4, 0]);
}
