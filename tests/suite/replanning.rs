//! `replan` against brute force, and its methods against each other.

use crate::common::{all_profiles, assert_mentions, instance, seeded, small_games};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::game::{FixedTransmitter, Game, Graph, Utility, check, congestion};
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

/// A game whose thresholds are as stated, and the same with up to two fixed transmitters.
fn games_with_fixed_transmitters() -> impl Strategy<Value = (Game, Game)> {
    games_with_a_current_plan().prop_flat_map(|stated| {
        let fixed = (1..=stated.channels() as u32, prop::collection::vec(0..stated.users(), 0..4))
            .prop_map(|(channel, neighbours)| FixedTransmitter::new(channel, neighbours));
        prop::collection::vec(fixed, 0..=2)
            .prop_map(move |fixed| (stated.clone(), stated.clone().with_fixed(fixed).unwrap()))
    })
}

fn with_suffering(keep_on: bool, max_changes: Option<usize>) -> Request {
    let mut request = Request::default();
    (request.allow_suffering, request.keep_on, request.max_changes) = (true, keep_on, max_changes);
    request
}

/// The changes of `profile`, if `request` permits it.
fn permitted_changes(stated: &Game, request: &Request, profile: &[u32]) -> Option<i64> {
    let changed: Vec<usize> =
        (0..stated.users()).filter(|&user| profile[user] != stated.current().unwrap()[user]).collect();
    let may_change = |&user: &usize| match profile[user] {
        0 => !request.keep_on,
        channel => stated.threshold(user, channel as usize - 1) > 0,
    };
    (changed.iter().all(may_change) && changed.len() <= request.max_changes.unwrap_or(usize::MAX))
        .then_some(changed.len() as i64)
}

fn worst_excess(stated: &Game, game: &Game, profile: &[u32]) -> u32 {
    let congestion = congestion(game, profile).unwrap();
    let excess = |user: usize| {
        let heard = game.fixed().iter().filter(|own| own.channel == profile[user] && own.neighbours.contains(&user));
        (congestion[user] + heard.count() as u32).saturating_sub(stated.threshold(user, profile[user] as usize - 1))
    };
    (0..game.users()).filter(|&user| profile[user] != 0).map(excess).max().unwrap_or(0)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn plans_in_which_users_may_suffer_meet_brute_force(
        (stated, game) in games_with_fixed_transmitters(),
        keep_on in any::<bool>(),
        max_changes in prop::option::weighted(0.6, 0..5usize),
        thousandths in prop::option::of(prop::sample::select(vec![1, 333, 1000, 1001, 2000, 2500, 7000, 1_000_000])),
    ) {
        let mut request = with_suffering(keep_on, max_changes);
        request.change_cost = thousandths.map(|thousandths| thousandths as f64 / 1000.0);
        let rank = |welfare: i64, changes: i64| 1000 * welfare - thousandths.unwrap_or(1) * changes;
        let score = |profile: &[u32]| Some(rank(check(&game, profile).unwrap().welfare, permitted_changes(&stated, &request, profile)?));
        let best = all_profiles(&game).filter_map(|profile| score(&profile)).max().unwrap();
        for method in [Method::Auto, Method::ClauseLearning, Method::LocalSearch] {
            let mut request = request.clone();
            request.method = method;
            let plan = replan(&game, &request, &limits(method)).unwrap();
            prop_assert_eq!(score(&plan.profile), Some(rank(plan.value, plan.changes as i64)));
            prop_assert!(rank(plan.bound, plan.changes_bound as i64) >= best);
            prop_assert!(plan.score_bound.is_none_or(|bound| 1000.0 * bound > best as f64 - 0.01));
            prop_assert!(plan.is_optimal() || !method.is_exact());
            prop_assert!(!plan.is_optimal() || score(&plan.profile) == Some(best));
            prop_assert_eq!(plan.worst_excess, worst_excess(&stated, &game, &plan.profile));
            prop_assert_eq!(plan.worst_excess_before, worst_excess(&stated, &game, &plan.current));
        }
    }
}

/// Three groups who all hear each other, all on the first of three channels that bear two each.
fn crowded_rooms() -> Game {
    let rooms = [0..4, 4..9, 9..15];
    let edges =
        rooms.into_iter().flat_map(|room| room.clone().flat_map(move |a| (a + 1..room.end).map(move |b| [a, b])));
    Game::from_rows(&[[2; 3]; 15], Graph::from_edges(15, edges).unwrap()).unwrap().with_current(vec![1; 15]).unwrap()
}

#[test]
fn a_limit_is_shared_among_components_whose_gains_come_in_jumps() {
    // A room of n gains one user for each change, and two more once n - 2 have left.
    for (max_changes, satisfied) in [0, 1, 4, 5, 6, 9, 10, 11, 12, 15, 15].into_iter().enumerate() {
        let plan = replan(&crowded_rooms(), &with_suffering(true, Some(max_changes)), &Control::default()).unwrap();
        assert!(plan.is_optimal());
        assert_eq!((plan.after.satisfied, plan.changes), (satisfied, max_changes.min(9)));
    }
}

#[test]
fn the_unserved_are_spread_among_equal_plans() {
    // The last user is worth the most, and is served only if the six others leave its channel.
    let mut rows = [[1, 1, 1]; 7];
    rows[6] = [1, 0, 0];
    let mut utilities = [Utility::default(); 7];
    utilities[6] = Utility::new(9, 0, -1);
    let game = Game::from_rows(&rows, Graph::complete(7)).unwrap().with_utilities(utilities.into()).unwrap();
    // Two fixed transmitters leave no room on the other channels.
    let fixed = [2, 3].map(|channel| FixedTransmitter::new(channel, (0..7).collect()));
    let game = game.with_fixed(fixed.into()).unwrap().with_current(vec![1; 7]).unwrap();
    for seed in 0..5 {
        let plan = replan(&game, &with_suffering(true, None), &Control::default().with_seed(seed)).unwrap();
        assert_eq!((plan.is_optimal(), plan.changes, plan.after.satisfied, plan.worst_excess), (true, 6, 1, 3));
    }
}

#[test]
fn the_search_alone_reaches_what_clause_learning_proves() {
    let mut recipe = Recipe::default();
    (recipe.users, recipe.channels, recipe.max_threshold, recipe.range) = (24, Some(3), Some(2), 35.0);
    let game = in_turn(generate(&recipe, 2).unwrap());
    for (keep_on, max_changes) in [(true, None), (true, Some(4)), (false, Some(6))] {
        let [proved, found] = ["clause-learning", "plan-annealing"].map(|name| {
            let mut control = Control::default().with_iterations(if name == "plan-annealing" { 20 } else { 5000 });
            control.techniques = vec![name.into()];
            replan(&game, &with_suffering(keep_on, max_changes), &control).unwrap()
        });
        assert!(proved.is_optimal() && proved.value > proved.before.welfare);
        assert_eq!((found.value, found.changes), (proved.value, proved.changes));
    }
}

#[test]
fn a_limit_that_does_not_bind_leaves_the_plain_plan() {
    let game = in_turn(instance("paper-50-users.json"));
    let plain = best_plan(&game, None);
    let limited =
        replan(&game, &with_suffering(false, Some(plain.changes + 5)), &Control::default().with_iterations(100))
            .unwrap();
    assert_eq!((limited.is_optimal(), limited.value, limited.changes), (true, plain.value, plain.changes));
}

#[test]
fn the_plain_optimum_bounds_a_game_that_is_too_large_for_clauses() {
    let game = Game::from_rows(&[[10; 3]; 3000], Graph::complete(3000)).unwrap().with_current(vec![1; 3000]).unwrap();
    let plan = replan(&game, &with_suffering(true, None), &Control::default().with_iterations(1)).unwrap();
    assert_eq!((plan.after.satisfied, plan.bound), (20, 30 - 2970));
}

#[test]
fn a_plain_plan_tells_what_happens_if_nobody_is_switched_off() {
    let game = Game::from_rows(&[[2]; 3], Graph::complete(3)).unwrap();
    let told =
        |current: [u32; 3]| best_plan(&game.clone().with_current(current.into()).unwrap(), None).satisfied_if_kept_on;
    assert_eq!([told([1, 1, 1]), told([1, 0, 0])], [Some(0), None]);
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
    let at_any_thread_count = |request: Request, iterations| {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| replan(&game, &request, &Control::default().with_iterations(iterations))).unwrap()
        });
        assert_eq!((&one.profile, one.bound, one.changes_bound), (&three.profile, three.bound, three.changes_bound));
        one
    };
    for max_changes in [None, Some(20)] {
        let plan = at_any_thread_count(with_suffering(true, max_changes), 5);
        assert!(plan.value > plan.before.welfare && plan.changes_bound > 0);
        assert!(max_changes.is_none() || plan.bound < plan.before.welfare + 200, "{}", plan.bound);
    }
    for cost in [None, Some(0.5)] {
        let one = at_any_thread_count(request(cost, Method::Auto), 60);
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
    let mut by_milp = with_suffering(true, None);
    by_milp.method = Method::Milp;
    assert_mentions(refusal(&game, by_milp), &["method", "clause-learning", "may suffer"]);
}
