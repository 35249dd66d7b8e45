//! `replan` against brute force, and its methods against each other.

use crate::common::{all_profiles, assert_mentions, instance, seeded, small_games};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::game::{Game, Graph, Utility, check};
use qosgame::generate::{Recipe, generate};
use qosgame::replan::{METHODS, Plan, Request, replan};
use qosgame::solve::{self, Method};

fn request(change_cost: Option<f64>, method: Method) -> Request {
    let mut request = Request::default();
    (request.change_cost, request.method) = (change_cost, method);
    request
}

fn best_plan(game: &Game, change_cost: Option<f64>) -> Plan {
    let plan = replan(game, &request(change_cost, Method::Auto), &Control::default()).unwrap();
    assert!(plan.is_optimal());
    plan
}

fn games_with_a_current_plan() -> impl Strategy<Value = Game> {
    small_games().prop_flat_map(|game| {
        let current = prop::collection::vec(0..=game.channels() as u32, game.users());
        current.prop_map(move |current| game.clone().with_current(current).unwrap())
    })
}

/// The welfare and the changes of each profile in which nobody suffers.
fn all_plans(game: &Game) -> impl Iterator<Item = (i64, i64)> {
    all_profiles(game).filter_map(|profile| {
        let changes = profile.iter().zip(game.current().unwrap()).filter(|(after, before)| after != before).count();
        let verdict = check(game, &profile).unwrap();
        (verdict.suffering == 0).then_some((verdict.welfare, changes as i64))
    })
}

/// Channels in turn, which leaves many suffering.
fn in_turn(game: Game) -> Game {
    let current = (0..game.users()).map(|user| (user * 7 % (game.channels() + 1)) as u32).collect();
    game.with_current(current).unwrap()
}

fn limits(method: Method) -> Control {
    if method.is_exact() { Control::default() } else { Control::default().with_iterations(3) }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_highest_welfare_comes_by_the_fewest_changes(game in games_with_a_current_plan()) {
        let (welfare, fewest) = all_plans(&game).max_by_key(|&(welfare, changes)| (welfare, -changes)).unwrap();
        for &method in METHODS {
            let plan = replan(&game, &request(None, method), &limits(method)).unwrap();
            prop_assert!(plan.bound >= welfare && plan.changes_bound as i64 <= fewest);
            prop_assert!(plan.is_optimal() || !method.is_exact());
            prop_assert!(!plan.is_optimal() || (plan.value, plan.changes as i64) == (welfare, fewest));
        }
    }

    #[test]
    fn a_cost_trades_welfare_against_changes(
        game in games_with_a_current_plan(),
        thousandths in prop::sample::select(vec![1, 140, 333, 500, 1000, 1001, 2500, 7000, 1_000_000]),
    ) {
        let score = |(welfare, changes): (i64, i64)| 1000 * welfare - thousandths * changes;
        let best = all_plans(&game).map(score).max().unwrap();
        for &method in METHODS {
            let plan = replan(&game, &request(Some(thousandths as f64 / 1000.0), method), &limits(method)).unwrap();
            prop_assert!(1000.0 * plan.score_bound.unwrap() > best as f64 - 0.01);
            prop_assert!(plan.is_optimal() || !method.is_exact());
            prop_assert!(!plan.is_optimal() || score((plan.value, plan.changes as i64)) == best);
        }
    }
}

#[test]
fn equal_channels_and_equal_users_are_told_apart() {
    let game = Game::from_rows(&[[1, 1, 1]; 4], Graph::complete(4)).unwrap();
    for current in [[3, 0, 1, 2], [0, 2, 3, 1]] {
        assert_eq!(best_plan(&game.clone().with_current(current.into()).unwrap(), None).profile, current);
    }
}

#[test]
fn one_unit_of_welfare_outweighs_changes_beside_the_largest_utilities() {
    // The middle user is worth one more than the two at the ends, who are active today.
    let utilities = [499_999_999, 999_999_999, 499_999_999].map(|gain| Utility::new(gain, 0, -1));
    let game = Game::from_rows(&[[1]; 3], Graph::from_edges(3, [[0, 1], [1, 2]]).unwrap()).unwrap();
    let game = game.with_utilities(utilities.into()).unwrap().with_current(vec![1, 0, 1]).unwrap();
    for (cost, changes) in
        [(None, 3), (Some(1e-12), 3), (Some(0.333_333_333_333_333_3), 3), (Some(0.34), 0), (Some(1e300), 0)]
    {
        assert_eq!(best_plan(&game, cost).changes, changes, "{cost:?}");
    }
}

#[test]
fn the_exact_methods_agree_beyond_brute_force() {
    for seed in 0..3 {
        let mut recipe = Recipe::default();
        (recipe.users, recipe.high_share) = (22, 1.0);
        let game = in_turn(generate(&recipe, seed).unwrap());
        for cost in [None, Some(0.4)] {
            let score =
                |plan: Plan| (plan.is_optimal(), cost.map_or(100, |_| 5) * plan.value - 2 * plan.changes as i64);
            for method in [Method::BranchPrice, Method::ClauseLearning, Method::Milp] {
                let plan = replan(&game, &request(cost, method), &Control::default()).unwrap();
                assert_eq!(score(plan), score(best_plan(&game, cost)), "{method}, seed {seed}");
            }
        }
    }
}

#[test]
fn the_plan_reaches_the_optimum_and_an_optimum_stays() {
    let game = in_turn(instance("paper-50-users.json"));
    let (plan, optimum) =
        (best_plan(&game, None), solve::solve(&game, &Default::default(), &Control::default()).unwrap());
    assert_eq!(plan.value, optimum.value);
    assert_eq!(best_plan(&game.with_current(optimum.profile).unwrap(), None).changes, 0);
}

#[test]
fn a_large_game_gets_bounds_and_the_same_plan_at_any_thread_count() {
    let mut recipe = Recipe::default();
    (recipe.users, recipe.keep_density) = (600, true);
    let game = in_turn(generate(&recipe, 1).unwrap());
    for cost in [None, Some(0.5)] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| replan(&game, &request(cost, Method::Auto), &Control::default().with_iterations(60)))
                .unwrap()
        });
        assert_eq!((&one.profile, one.bound, one.changes_bound), (&three.profile, three.bound, three.changes_bound));
        match one.score_bound {
            None => assert!(one.bound < 600 && one.changes_bound > 100, "{} and {}", one.bound, one.changes_bound),
            Some(bound) => assert!(bound < 1.2 * one.score.unwrap(), "{bound} against {:?}", one.score),
        }
    }
}

#[test]
fn bad_requests_name_their_cause() {
    let game = Game::from_rows(&[[1]; 2], Graph::complete(2)).unwrap();
    let refusal = |game: &Game, request| replan(game, &request, &Control::default()).unwrap_err();
    assert_mentions(refusal(&game, Request::default()), &["--current"]);
    let game = game.with_current(vec![1, 1]).unwrap();
    for cost in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_mentions(refusal(&game, request(Some(cost), Method::Auto)), &["change-cost", "above 0"]);
    }
    assert_mentions(refusal(&game, request(None, Method::ClosedForm)), &["method", "branch-price"]);
}
