//! Every method against brute force, and against the others.

use crate::common::{all_verdicts, brute_force, instance, seeded, small_games};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::exact::enumerate;
use qosgame::game::{Game, Graph, Objective, Utility, check};
use qosgame::gap::gap;
use qosgame::generate::{Recipe, generate};
use qosgame::solve::{Answer, Method, Request, solve};
use qosgame::stress::{Campaign, Trial, stress};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

fn work(iterations: u64) -> Control {
    Control::default().with_iterations(iterations)
}

fn prove(game: &Game, objective: Objective, method: Method) -> i64 {
    let answer = solve(game, &Request::new(objective, method), &Control::default()).unwrap();
    assert!(answer.is_optimal(), "{method} left {objective} at {:?}", answer.interval());
    answer.value
}

fn within(game: &Game, objective: Objective, iterations: u64) -> Answer {
    solve(game, &Request::new(objective, Method::Auto), &work(iterations)).unwrap()
}

fn encloses(answer: &Answer, truth: i64) -> bool {
    (answer.interval()[0]..=answer.interval()[1]).contains(&truth)
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_method_agrees_with_brute_force(game in small_games()) {
        let verdicts = all_verdicts(&game);
        for &objective in Objective::ALL {
            let truth = brute_force(&verdicts, objective);
            for &method in Method::ALL.iter().filter(|method| method.serves(objective) && **method != Method::ClosedForm) {
                if method.is_exact() {
                    prop_assert_eq!(prove(&game, objective, method), truth, "{} for {}", method, objective);
                }
                let hasty = solve(&game, &Request::new(objective, method), &work(1)).unwrap();
                prop_assert!(encloses(&hasty, truth), "{} for {}", method, objective);
            }
        }
    }

    #[test]
    fn enumeration_finds_every_equilibrium(game in small_games()) {
        let mut by_welfare = BTreeMap::new();
        all_verdicts(&game).iter().filter(|verdict| verdict.is_nash).for_each(|verdict| *by_welfare.entry(verdict.welfare).or_insert(0) += 1);
        let count = |limit| enumerate(&game, limit, &Control::default(), |_, _| ControlFlow::Continue(())).unwrap();
        let census = count(None);
        prop_assert_eq!(&census.by_welfare, &by_welfare);
        prop_assert!(census.complete && count(Some(census.count)).complete && !count(Some(census.count - 1)).complete);
    }

    #[test]
    fn gap_gives_the_true_prices(game in small_games()) {
        let verdicts = all_verdicts(&game);
        let [optimum, best, worst] = [0, 1, 2].map(|objective| brute_force(&verdicts, Objective::ALL[objective]));
        let gap = gap(&game, 5, &Control::default()).unwrap();
        prop_assert_eq!([gap.optimum.interval(), gap.best_nash.interval(), gap.worst_nash.interval()], [[optimum; 2], [best; 2], [worst; 2]]);
        let price = (worst > 0).then(|| optimum as f64 / worst as f64);
        prop_assert_eq!([gap.price_of_anarchy.low, gap.price_of_anarchy.high], [price; 2]);
    }
}

#[test]
fn exact_methods_agree_past_the_reach_of_brute_force() {
    let mut trial = Trial::default();
    (trial.cases, trial.max_size) = (120, 16);
    let findings = stress(Campaign::Solvers, &trial, &Control::default()).unwrap();
    assert_eq!((findings.cases, findings.counterexamples), (120, vec![]));
}

#[test]
fn a_game_of_the_papers_size_is_proved() {
    let gap = gap(&instance("paper-50-users.json"), 20, &Control::default()).unwrap();
    assert_eq!(
        [gap.optimum.interval(), gap.best_nash.interval(), gap.worst_nash.interval()],
        [[46; 2], [46; 2], [29; 2]]
    );
}

#[test]
fn the_rows_from_prices_let_highs_prove_a_game_of_the_papers_size() {
    let answer = solve(&instance("paper-50-users.json"), &Request::new(Objective::Optimum, Method::Milp), &work(3000));
    assert_eq!(answer.unwrap().interval(), [46; 2]);
}

#[test]
fn branch_and_price_handles_more_than_64_users() {
    let mut recipe = Recipe::paper(90, 1.0);
    (recipe.side, recipe.range, recipe.rates) = (100.0, 17.0, vec![6.0, 9.0]);
    let game = generate(&recipe, 1).unwrap();
    assert_eq!(prove(&game, Objective::Optimum, Method::BranchPrice), prove(&game, Objective::Optimum, Method::Milp));
}

#[test]
fn the_largest_utilities_stay_exact() {
    let game = generate(&Recipe::paper(9, 1.0), 3).unwrap();
    let game = Game::from_rows(&[[1, 2]; 9], game.graph().clone()).unwrap();
    let utilities =
        (0..9).map(|user| Utility::new(1_000_000_000 - user * user, -999_999_999 + user % 2, -1_000_000_000));
    let game = game.with_utilities(utilities.collect()).unwrap();
    let verdicts = all_verdicts(&game);
    for &objective in Objective::ALL {
        for method in [Method::Auto, Method::Milp] {
            assert!(encloses(
                &solve(&game, &Request::new(objective, method), &Control::default()).unwrap(),
                brute_force(&verdicts, objective)
            ));
        }
    }
    assert_eq!(prove(&game, Objective::Optimum, Method::BranchPrice), brute_force(&verdicts, Objective::Optimum));
}

#[test]
fn a_common_factor_of_the_gains_leaves_no_gap() {
    let game = generate(&Recipe::paper(16, 1.0), 3).unwrap();
    let game = Game::from_rows(&[[1, 2]; 16], game.graph().clone()).unwrap();
    let utilities = (0..16).map(|user| Utility::new(100_000_000 * (1 + user % 7), 0, -1));
    let game = game.with_utilities(utilities.collect()).unwrap();
    for &objective in Objective::ALL {
        assert_eq!(prove(&game, objective, Method::Milp), prove(&game, objective, Method::ClauseLearning));
    }
}

#[test]
fn a_sparse_game_of_150_users_is_proved() {
    let gap = gap(&instance("wifi-150-users.json"), 20, &Control::default()).unwrap();
    assert_eq!([gap.optimum.interval(), gap.worst_nash.interval()], [[117; 2], [82; 2]]);
}

/// On these layouts the covering program's optimum, 77 and 84, cannot be seated.
#[test]
fn the_worst_equilibrium_of_a_sparse_game_is_proved_above_its_covering_bound() {
    let mut recipe = Recipe::paper(150, 0.5);
    (recipe.side, recipe.rates, recipe.demands) = (330.0, vec![10.0; 3], Some(vec![3.0, 5.0, 10.0]));
    for (seed, worst) in [(2001, 79), (2006, 86)] {
        assert_eq!(within(&generate(&recipe, seed).unwrap(), Objective::WorstNash, 2500).interval(), [worst; 2]);
    }
}

#[test]
fn the_search_comes_near_the_worst_equilibrium_on_twelve_channels() {
    let mut recipe = Recipe::paper(150, 1.0);
    recipe.rates = [6.0, 9.0, 12.0, 18.0].repeat(3);
    let [low, high] = within(&generate(&recipe, 101).unwrap(), Objective::WorstNash, 600).interval();
    assert!((73..=80).contains(&low) && high <= 82, "{low} to {high}");
}

#[test]
fn the_best_equilibrium_is_proved_where_it_falls_short_of_the_optimum() {
    let mut recipe = Recipe::paper(18, 1.0);
    (recipe.max_priority, recipe.rates) = (100, vec![6.0, 12.0]);
    let falls_short = |&seed: &u64| {
        let game = generate(&recipe, seed).unwrap();
        let best = prove(&game, Objective::BestNash, Method::BranchPrice);
        assert_eq!(best, prove(&game, Objective::BestNash, Method::Milp), "seed {seed}");
        best < prove(&game, Objective::Optimum, Method::Auto)
    };
    assert!((0..12).filter(falls_short).count() >= 2);
}

#[test]
fn many_components_are_all_closed() {
    let mut recipe = Recipe::paper(3000, 1.0);
    (recipe.side, recipe.rates) = (3000.0, vec![6.0, 9.0]);
    let gap = gap(&generate(&recipe, 1).unwrap(), 1, &Control::default()).unwrap();
    assert!(gap.optimum.is_optimal() && gap.best_nash.is_optimal() && gap.worst_nash.is_optimal());
}

#[test]
fn progress_narrows_down_to_the_answer() {
    let reports = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let seen = reports.clone();
    let control = Control::default().with_observer(move |progress| {
        if let qosgame::Progress::Bounds { value, bound, .. } = progress {
            seen.lock().unwrap().push((value, -bound));
        }
    });
    solve(&instance("paper-50-users.json"), &Request::default(), &control).unwrap();
    let reports = reports.lock().unwrap();
    assert!(reports.len() > 2 && reports.is_sorted() && reports.last() == Some(&(46, -46)), "{reports:?}");
}

#[test]
fn degenerate_games_just_work() {
    let hopeless = gap(&Game::from_rows(&[[0, 0]; 3], Graph::complete(3)).unwrap(), 20, &Control::default()).unwrap();
    assert_eq!((hopeless.optimum.interval(), hopeless.price_of_anarchy.high), ([0, 0], None));
    let lonely = gap(&Game::from_rows(&[[1]], Graph::complete(1)).unwrap(), 20, &Control::default()).unwrap();
    assert_eq!((lonely.worst_nash.interval(), lonely.price_of_anarchy.high), ([1, 1], Some(1.0)));
}

#[test]
fn regions_bound_a_large_game_without_passing_its_optimum() {
    // A chain of 60 cliques of 20 users, of which two channels satisfy 5 each.
    let cliques = (0..60u32).flat_map(|clique| {
        Graph::complete(20).edges().map(|edge| edge.map(|user| 20 * clique + user as u32)).collect::<Vec<_>>()
    });
    let graph = Graph::from_edges(1200, cliques.chain((1..60).map(|clique| [20 * clique - 1, 20 * clique]))).unwrap();
    let answer = solve(
        &Game::from_rows(&[[2, 3]; 1200], graph).unwrap(),
        &Request::new(Objective::Optimum, Method::BranchPrice),
        &work(100),
    )
    .unwrap();
    assert_eq!(answer.value, 300);
    assert!((300..450).contains(&answer.bound), "{}", answer.bound);
}

#[test]
fn learning_improves_the_samples_and_a_start_is_kept() {
    let game = instance("paper-50-users.json");
    let run = |method, smoothing, start: Option<&Answer>, iterations| {
        let mut request = Request::new(Objective::Optimum, method);
        (request.cross_entropy.smoothing, request.trace, request.start) =
            (Some(smoothing), true, start.map(|answer| answer.profile.clone()));
        solve(&game, &request, &work(iterations)).unwrap()
    };
    let learned = run(Method::CrossEntropyPlain, 0.7, None, 60);
    assert!(learned.value > run(Method::CrossEntropyPlain, 0.0, None, 60).value + 10);
    assert!(
        learned.trace.is_sorted_by_key(|line| line.best)
            && learned.trace.last().unwrap().certainty > 2.0 * learned.trace[0].certainty
    );
    let searched = run(Method::CrossEntropy, 0.7, None, 300);
    assert_eq!(check(&game, &searched.profile).unwrap().welfare, 46);
    assert_eq!(run(Method::CrossEntropyPlain, 0.7, Some(&searched), 1).value, 46);
}

#[test]
fn a_solver_that_runs_out_of_time_is_no_failure() {
    let game = generate(&Recipe::paper(300, 1.0), 1).unwrap();
    let hurry = Control::default().with_time_limit(std::time::Duration::from_millis(200));
    assert!(!solve(&game, &Request::default(), &hurry).unwrap().is_optimal());
    let mut trial = Trial::default();
    (trial.cases, trial.max_size) = (100_000, 200);
    let findings = stress(Campaign::Solvers, &trial, &hurry).unwrap();
    assert!(findings.cases < trial.cases, "nothing ran out of time");
    assert_eq!(findings.counterexamples, []);
}

#[test]
fn a_sweep_draws_lists_of_demands_and_priorities() {
    let sandbox = crate::common::Sandbox::new();
    let spec = "methods = [\"auto\"]\n[generate]\nusers = 30\ndemands = [[99], [0.1, 0.2]]\nmax_priority = [1, 50]";
    let spec = qosgame::formats::parse_spec(spec, &sandbox.path("")).unwrap();
    let whole = qosgame::experiment::Shard::WHOLE;
    let swept = qosgame::formats::run_sweep(&spec, whole, &sandbox.path("study"), &Control::default()).unwrap();
    let values: Vec<_> = swept.rows.iter().map(|row| row.bound.unwrap()).collect();
    assert!(matches!(values[..], [0, 0, 30, 300..=1200]), "{values:?}");
}
