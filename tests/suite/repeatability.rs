//! The same seed and work limit give the same result at any thread count.

use qosgame::Control;
use qosgame::dynamics::{Simulation, simulate};
use qosgame::game::{Game, Objective};
use qosgame::generate::{Recipe, generate};
use qosgame::solve::{Method, Request, solve};

fn at_any_thread_count<T: PartialEq + Send>(what: &str, compute: impl Fn() -> T + Sync) {
    let [one, two, five] = [1, 2, 5]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&compute));
    assert!(one == two && one == five, "{what} depends on the threads");
}

fn game(users: usize) -> Game {
    let mut recipe = Recipe::paper(users, 0.8);
    recipe.keep_density = true;
    generate(&recipe, 5).unwrap()
}

fn compare(game: &Game, objective: Objective, method: Method, iterations: u64) {
    at_any_thread_count(&format!("{method} for {objective} on {} users", game.users()), || {
        let answer =
            solve(game, &Request::new(objective, method), &Control::default().with_seed(9).with_iterations(iterations))
                .unwrap();
        (answer.profile, answer.bound)
    });
}

#[test]
fn every_method_on_a_small_game() {
    for &objective in Objective::ALL {
        for &method in Method::ALL.iter().filter(|method| method.serves(objective) && **method != Method::ClosedForm) {
            compare(&game(if method == Method::Milp { 20 } else { 40 }), objective, method, 30);
        }
    }
    compare(&game(55), Objective::Optimum, Method::BranchPrice, 2000);
}

#[test]
fn searches_that_cut_a_large_game_into_regions() {
    for method in [Method::Auto, Method::LocalSearch, Method::CrossEntropy, Method::CrossEntropyPlain] {
        compare(&game(2500), Objective::Optimum, method, 2);
    }
}

#[test]
fn the_scheduler_on_all_objectives_of_a_sparse_game() {
    let mut recipe = Recipe::paper(400, 1.0);
    (recipe.side, recipe.rates, recipe.demands) = (620.0, vec![10.0; 3], Some(vec![3.0, 5.0, 10.0]));
    let game = generate(&recipe, 2).unwrap();
    at_any_thread_count("gap", || {
        let gap = qosgame::gap::gap(&game, 3, &Control::default().with_iterations(60)).unwrap();
        [gap.optimum, gap.best_nash, gap.worst_nash].map(|answer| (answer.profile, answer.bound, answer.method))
    });
}

#[test]
fn a_slow_root_on_many_channels() {
    let mut recipe = Recipe::paper(150, 1.0);
    recipe.rates = [6.0, 9.0, 12.0, 18.0].repeat(3);
    compare(&generate(&recipe, 101).unwrap(), Objective::Optimum, Method::Auto, 300);
}

#[test]
fn runs_of_the_dynamics() {
    let mut simulation = Simulation::default();
    simulation.runs = 9;
    at_any_thread_count("simulate", || simulate(&game(200), &simulation, &Control::default().with_seed(3)).unwrap());
}
