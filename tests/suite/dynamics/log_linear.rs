//! Log-linear learning.

use super::runs;
use crate::common::{Sandbox, instance, seeded, small_games};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::dynamics::{Dynamics, Run, Simulation, simulate};
use qosgame::game::{Game, Graph, Utility, check};
use std::time::Duration;

fn learn(game: &Game, count: usize, wakes: u64) -> Vec<Run> {
    runs(game, count, |simulation| {
        (simulation.dynamics, simulation.cooling.wakes, simulation.trace) = (Dynamics::LogLinear, Some(wakes), false)
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_run_follows_its_trace_and_leaves_nobody_suffering(game in small_games(), crowded: bool, wakes in 1..6u64) {
        let mut profile = vec![u32::from(crowded); game.users()];
        let run = runs(&game, 1, |simulation| {
            (simulation.dynamics, simulation.cooling.wakes) = (Dynamics::LogLinear, Some(wakes));
            simulation.start = Some(profile.clone());
        })
        .remove(0);
        prop_assert_eq!([run.updates, run.trace.len() as u64 - 1], [wakes * game.users() as u64; 2]);
        for step in &run.trace[1..] {
            let change = step.change.unwrap();
            prop_assert_eq!(std::mem::replace(&mut profile[change.user - 1], change.to), change.from);
            prop_assert_eq!(check(&game, &profile).unwrap().welfare, step.welfare);
        }
        prop_assert_eq!(check(&game, &profile).unwrap().suffering, 0);
        prop_assert_eq!(run.profile, profile);
    }
}

#[test]
fn strategies_are_drawn_by_softmax() {
    let game = Game::from_rows(&[[1, 0, 1]], Graph::complete(1)).unwrap();
    let run = runs(&game, 1, |simulation| {
        (simulation.dynamics, simulation.cooling.wakes) = (Dynamics::LogLinear, Some(10_000));
        (simulation.cooling.first_temperature, simulation.cooling.last_temperature) = (Some(1.0), Some(1.0));
    });
    // The odds are 1, e, 0 and e.
    for (strategy, expected) in (0..).zip([1554, 4223, 0, 4223]) {
        let drawn = run[0].trace[1..].iter().filter(|step| step.change.unwrap().to == strategy).count();
        assert!(drawn.abs_diff(expected) <= expected / 15, "{drawn} times {strategy}");
    }
}

#[test]
fn more_wakes_beat_selfish_users() {
    let game = instance("paper-50-users.json");
    let mean = |runs: Vec<Run>| runs.iter().map(|run| run.value).sum::<i64>() as f64 / runs.len() as f64;
    let [selfish, brief, long] = [runs(&game, 8, |_| ()), learn(&game, 8, 10), learn(&game, 8, 1000)].map(mean);
    // The optimum is 46.
    assert!(selfish < brief && brief < long && long >= 43.0, "{selfish}, {brief}, {long}");
}

#[test]
fn priorities_count_at_any_scale() {
    for graph in [Graph::complete(4), Graph::from_edges(4, [[0, 1], [0, 2], [0, 3]]).unwrap()] {
        let [small, large] = [1, 1 << 20].map(|scale| {
            let utilities = [20, 1, 1, 1].map(|gain| Utility::new(gain * scale - 7, -7, -7 - scale));
            let game = Game::from_rows(&[[2], [1], [1], [1]], graph.clone()).unwrap();
            let runs = learn(&game.with_utilities(utilities.to_vec()).unwrap(), 10, 200);
            runs.into_iter().map(|run| run.profile).collect::<Vec<_>>()
        });
        assert!(small == large && small.iter().all(|profile| profile == &[1, 0, 0, 0]), "{small:?}");
    }
}

#[test]
fn a_limit_leaves_nobody_suffering_either() {
    let game = instance("paper-50-users.json");
    let mut simulation = Simulation::default();
    (simulation.dynamics, simulation.start) = (Dynamics::LogLinear, Some(vec![1; 50]));
    let control = Control::default;
    for (control, updates) in [(control().with_iterations(120), 120), (control().with_time_limit(Duration::ZERO), 50)] {
        let run = simulate(&game, &simulation, &control).unwrap().remove(0);
        assert_eq!((run.updates, check(&game, &run.profile).unwrap().suffering), (updates, 0));
    }
}

#[test]
fn threads_change_nothing_and_foreign_settings_are_refused() {
    let sandbox = Sandbox::new();
    let command = "simulate paper-50-users.json --dynamics log-linear";
    let [one, three] =
        [1, 3].map(|threads| sandbox.json(&format!("{command} --wakes 20 --runs 5 --threads {threads}")));
    assert_eq!(one, three);
    for (flags, part) in [
        ("--wakes 0", "wakes"),
        ("--last-temperature 0", "last-temperature"),
        ("--temperature 0.2", "belong to q-learning"),
        ("--choice tightest", "choice"),
        ("--wakes 1000000 --trace", "wakes to trace"),
    ] {
        sandbox.refuses(&format!("{command} {flags}"), &[part]);
    }
    sandbox.refuses("simulate paper-50-users.json --wakes 1000", &["belong to log-linear"]);
}
