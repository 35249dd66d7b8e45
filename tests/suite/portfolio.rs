//! Watching and steering the solver, and games that once starved or overwhelmed it.

use crate::common::{Sandbox, assert_mentions, instance};
use qosgame::Control;
use qosgame::formats::read_game;
use qosgame::game::{Game, Graph, Objective};
use qosgame::gap::gap;
use qosgame::generate::{Recipe, generate};
use qosgame::solve::{Method, Request, solve, techniques};
use std::collections::BTreeSet;
use std::time::Duration;

fn work(iterations: u64) -> Control {
    Control::default().with_iterations(iterations)
}

fn star(leaves: u32, hub_threshold: u32) -> Game {
    let rows: Vec<[u32; 1]> = (0..=leaves).map(|user| [if user == 0 { hub_threshold } else { 1 }]).collect();
    Game::from_rows(&rows, Graph::from_edges(rows.len(), (1..=leaves).map(|leaf| [0, leaf])).unwrap()).unwrap()
}

#[test]
fn verbose_says_what_moved_each_interval_and_where_the_time_went() {
    let sandbox = Sandbox::new();
    let output = sandbox.run("gap paper-50-users.json --verbose --json", 0);
    let (log, gap) = (
        String::from_utf8(output.stderr).unwrap(),
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap(),
    );
    assert_mentions(
        &log,
        &["optimum     value 46  bound 46", "worst-nash  value 29  bound 29", "technique", "seconds"],
    );
    let efforts = gap["techniques"].as_array().unwrap();
    assert!(efforts.iter().all(|own| own["seconds"].is_f64() && log.contains(own["name"].as_str().unwrap())));
    assert!(efforts.iter().any(|own| own["name"] == "branch-price"));
    assert!(sandbox.json("gap paper-50-users.json").get("techniques").is_none());
    sandbox.refuses("solve paper-50-users.json --techniques annealing,magic", &["`magic`", "branch-price"]);
}

#[test]
fn only_the_listed_techniques_run_and_each_can_run_alone() {
    let names = techniques(Method::Auto);
    assert_eq!(BTreeSet::from_iter(&names).len(), names.len());
    let alike = Game::from_rows(&[[1, 2]; 5], Graph::complete(5)).unwrap();
    let mut clique = Recipe::default();
    (clique.graph, clique.max_threshold) = (qosgame::generate::Topology::Complete, Some(12));
    let mut sparse = Recipe::paper(60, 1.0);
    (sparse.range, sparse.rates) = (18.0, vec![9.0]);
    let games = [instance("paper-50-users.json"), alike, generate(&clique, 1).unwrap(), generate(&sparse, 1).unwrap()];
    // The tests of replanning have the games for the one that is left out.
    for name in names.into_iter().filter(|&name| name != "plan-annealing") {
        let mut control = work(1);
        (control.verbose, control.techniques) = (true, vec![name.into()]);
        let efforts = games.iter().flat_map(|game| gap(game, 1, &control).unwrap().techniques.unwrap());
        assert_eq!(efforts.map(|effort| effort.name).collect::<BTreeSet<_>>(), [name].into());
    }
}

#[test]
fn wide_priorities_do_not_starve_the_provers() {
    for (name, worst) in [("wide-priorities-15", 3_000_000_016), ("wide-priorities-28", 5)] {
        let game = read_game(format!("{}/benchmarks/games/trouble/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let answer = solve(&game, &Request::new(Objective::WorstNash, Method::Auto), &work(50)).unwrap();
        assert_eq!(answer.interval(), [worst; 2], "{name}");
    }
}

#[test]
fn large_stars_are_proved() {
    for (leaves, hub_threshold, worst) in [(30_000, 1, 1), (15_000, 2, 1)] {
        let game = star(leaves, hub_threshold);
        let gap = gap(&game, 1, &Control::default()).unwrap();
        assert_eq!([gap.optimum.interval(), gap.worst_nash.interval()], [[leaves.into(); 2], [worst; 2]]);
    }
}

/// The binary runs with little memory, which clauses as long as the hub's degree would exceed.
#[test]
fn no_method_needs_much_memory_for_a_hub() {
    let sandbox = Sandbox::new();
    sandbox.write("star.json", crate::common::written(|out| qosgame::formats::write_game(&star(15_000, 2), out)));
    for method in ["auto", "clause-learning", "local-search"] {
        let mut command = sandbox
            .command(&format!("solve star.json --objective worst-nash --method {method} --iterations 1 --threads 1"));
        crate::common::limit_memory(&mut command, libc::RLIMIT_DATA as _, 200 << 20);
        assert!(command.output().unwrap().status.success(), "{method}");
    }
}

#[test]
fn a_task_that_was_cut_short_costs_the_next_nothing() {
    let dense = generate(&Recipe::paper(250, 1.0), 1).unwrap();
    let ring =
        Game::from_rows(&[[1]; 5], Graph::from_edges(5, (0..5).map(|user| [user, (user + 1) % 5])).unwrap()).unwrap();
    let within = |seconds| Control::default().with_time_limit(Duration::from_secs_f64(seconds));
    for method in [Method::ClauseLearning, Method::Milp] {
        assert!(!solve(&dense, &Request::new(Objective::Optimum, method), &within(1.0)).unwrap().is_optimal());
        let mut control = within(1.0);
        control.techniques = vec!["milp".into()];
        assert!(
            solve(&ring, &Request::new(Objective::Optimum, Method::Milp), &control).unwrap().is_optimal(),
            "after {method}"
        );
    }
}

#[test]
fn an_equally_good_profile_does_not_replace_the_start() {
    let pair = Game::from_rows(&[[1, 1, 1]; 2], Graph::complete(2)).unwrap();
    let path = Game::from_rows(&[[1, 1, 1]; 4], Graph::from_edges(4, [[0, 1], [1, 2]]).unwrap()).unwrap();
    for (game, start) in [(&pair, vec![3, 2]), (&path, vec![3, 2, 3, 2])] {
        for &objective in Objective::ALL {
            let is_able =
                |method: &&Method| method.serves(objective) && (**method != Method::ClosedForm || game == &pair);
            for &method in Method::ALL.iter().filter(is_able) {
                let mut request = Request::new(objective, method);
                request.start = Some(start.clone());
                assert_eq!(solve(game, &request, &work(2)).unwrap().profile, start, "{method} for {objective}");
            }
        }
    }
}

#[test]
fn presolve_reports_what_it_removed() {
    let sandbox = Sandbox::new();
    let mut sparse = Recipe::paper(200, 1.0);
    (sparse.range, sparse.rates) = (8.0, vec![4.0, 4.0]);
    sandbox.write(
        "sparse.json",
        crate::common::written(|out| qosgame::formats::write_game(&generate(&sparse, 1).unwrap(), out)),
    );
    assert_mentions(
        String::from_utf8_lossy(&sandbox.run("solve sparse.json --verbose", 0).stderr),
        &["presolve removed", "always fit"],
    );
}
