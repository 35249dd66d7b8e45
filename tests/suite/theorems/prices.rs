//! The bounds on the prices of anarchy and stability, and the search for extreme games.

use crate::common::{Sandbox, all_verdicts, brute_force, instance, seeded};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::exact::theorems;
use qosgame::extremal::{Extreme, Graphs, Price, Space, extremal};
use qosgame::game::{Game, Graph, Objective, Utility};
use qosgame::gap::gap;
use qosgame::generate::{Recipe, Topology, generate};

fn star(leaves: u32) -> Graph {
    Graph::from_edges(leaves as usize + 1, (1..=leaves).map(|leaf| [0, leaf])).unwrap()
}

fn search(space: &Space, walks: u64) -> Extreme {
    extremal(space, &Control::default().with_iterations(walks)).unwrap()
}

#[test]
fn the_spatial_bound_needs_default_utilities_and_positive_thresholds() {
    let game = Game::from_rows(&[[2], [3], [2], [2]], star(3)).unwrap();
    assert_eq!(theorems(&game).spatial_anarchy_bound, Some(1.0 + 3.0 * 3.0 / 2.0));
    assert_eq!(theorems(&game.with_utilities(vec![Utility::new(2, 0, -1); 4]).unwrap()).spatial_anarchy_bound, None);
    assert_eq!(theorems(&Game::from_rows(&[[0], [1]], star(1)).unwrap()).spatial_anarchy_bound, None);
}

#[test]
fn large_games_get_a_limit_on_alpha() {
    for leaves in [300, 10_000, 500_000] {
        let game = Game::from_rows(&vec![[1]; leaves + 1], star(leaves as u32)).unwrap();
        assert_eq!(theorems(&game).alpha_bound, leaves);
    }
    assert!((4..=5).contains(&theorems(&generate(&Recipe::paper(1000, 0.5), 1).unwrap()).alpha_bound));
}

#[test]
fn the_known_extremes_are_found_and_shrunk() {
    for users in [2, 5, 12] {
        assert_eq!(search(&Space::new(users, 1, 1), 64).price, users as f64 - 1.0);
    }
    let mut plane = Space::new(8, 1, 1);
    plane.graph = Graphs::Geometric;
    let found = search(&plane, 640);
    assert_eq!((found.price, found.game.users(), found.game.graph().layout().is_some()), (5.0, 6, true));
}

#[test]
fn the_search_is_the_same_at_any_thread_count() {
    let sandbox = Sandbox::new();
    let searches = [(1, 1), (1, 3), (2, 1), (2, 3)];
    // The first space's bound is reached, and the second's is not.
    let outcomes = searches.map(|(channels, threads)| {
        let space = format!("--users 6 --channels {channels} --max-threshold 4 --graph geometric --price stability");
        let result = sandbox.json(&format!("extremal {space} --iterations 36 --threads {threads} -o found.json"));
        assert_eq!(sandbox.json("gap found.json")["price_of_stability"]["high"], result["price"]);
        (sandbox.read("found.json"), result["tried"].clone())
    });
    assert_eq!((&outcomes[0], &outcomes[2]), (&outcomes[1], &outcomes[3]));
    assert!(sandbox.text("plot found.json").starts_with("<svg"));
}

#[test]
fn a_search_without_time_or_sense_ends_well() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("extremal --users 9 --channels 2 --max-threshold 2 --time-limit 0")["price"], 1.0);
    sandbox.refuses("extremal --users 33 --channels 1 --max-threshold 1", &["users", "between 1 and 32"]);
    sandbox.refuses("extremal --users 3 --channels 1 --min-threshold 2 --max-threshold 1", &["min-threshold"]);
}

#[test]
fn the_witnesses_have_their_published_prices() {
    for (name, price) in [
        ("anarchy-star", 15.0),
        ("anarchy-plane", 5.0),
        ("anarchy-plane-two-channels", 4.5),
        ("anarchy-complete", 1.75),
        ("anarchy-alpha-two", 2.0),
        ("stability-star", 7.0),
        ("stability-two-channels", 3.0),
        ("stability-plane", 5.0),
    ] {
        let gap = gap(&instance(&format!("{name}.json")), 1, &Control::default()).unwrap();
        let proved = if name.starts_with("anarchy") { gap.price_of_anarchy } else { gap.price_of_stability };
        assert_eq!([proved.low, proved.high], [Some(price); 2], "{name}");
    }
}

#[test]
fn the_spatial_bound_needs_its_added_one() {
    let game = instance("anarchy-above-alpha.json");
    let gap = gap(&game, 1, &Control::default()).unwrap();
    assert_eq!(theorems(&game).spatial_anarchy_bound, Some(3.0));
    assert_eq!((gap.optimum.interval(), gap.worst_nash.interval()), ([15; 2], [7; 2]));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn alpha_meets_brute_force(users in 1..=13usize, density in 0.0..1.0, in_plane: bool, seed: u64) {
        let mut recipe = Recipe::paper(users, 0.5);
        (recipe.graph, recipe.edge_probability) = (if in_plane { Topology::Geometric } else { Topology::Random }, density);
        let game = generate(&recipe, seed).unwrap();
        let around: Vec<u32> = (0..users).map(|user| game.graph().neighbours(user).map(|other| 1 << other).sum()).collect();
        let counts = |set: &u32| {
            around.iter().any(|near| set & !near == 0) && (0..users).all(|user| set >> user & 1 == 0 || around[user] & set == 0)
        };
        let alpha = (0..1 << users).filter(counts).map(u32::count_ones).max().unwrap().max(1);
        prop_assert_eq!(theorems(&game).alpha_bound, alpha as usize);
    }

    #[test]
    fn a_found_game_is_in_its_space_and_has_its_price(
        (users, channels, least, spread) in (1..=6usize, 1..=2usize, 0..=2u32, 0..=3u32),
        graph in prop::sample::select(Graphs::ALL),
        price in prop::sample::select(Price::ALL),
        max_alpha in prop::option::of(1..=3usize),
    ) {
        let mut space = Space::new(users, channels, (least + spread).max(1));
        (space.min_threshold, space.graph, space.price, space.max_alpha) = (least, graph, price, max_alpha);
        let Extreme { game, price: found, bound, .. } = search(&space, 1);
        let verdicts = all_verdicts(&game);
        let equilibrium = if price == Price::Anarchy { Objective::WorstNash } else { Objective::BestNash };
        prop_assert_eq!(found, brute_force(&verdicts, Objective::Optimum) as f64 / brute_force(&verdicts, equilibrium) as f64);
        prop_assert!(found <= bound && game.users() <= users && game.channels() == channels);
        prop_assert!(theorems(&game).alpha_bound <= max_alpha.unwrap_or(users));
        prop_assert!(graph != Graphs::Complete || game.graph().is_complete());
        let mut thresholds = (0..game.users()).flat_map(|user| game.thresholds(user));
        prop_assert!(thresholds.all(|threshold| (least..=space.max_threshold).contains(threshold)));
    }
}
