//! Thresholds from the physical form, graphs from positions, and the generator.

use crate::common::seeded;
use proptest::prelude::*;
use qosgame::exact::theorems;
use qosgame::formats::parse_game;
use qosgame::game::{Graph, Layout};
use qosgame::generate::{Homogeneous, Recipe, Topology, generate};

/// The first user's thresholds, among six users with this demand.
fn thresholds(demand: f64, keys: &str) -> Vec<u32> {
    let text = format!(r#"{{"format": "qosgame/1", "graph": "complete", "demands": {:?}, {keys}}}"#, [demand; 6]);
    parse_game(&text).unwrap().thresholds(0).to_vec()
}

#[test]
fn thresholds_follow_from_rates() {
    assert_eq!(thresholds(3.5, r#""rates": [3, 6, 9, 12, 18]"#), [0, 1, 2, 3, 5]);
    assert_eq!(thresholds(0.1, r#""rates": [0.3, 0.2999]"#), [3, 2]);
    assert_eq!(thresholds(4.0, r#""rates": [10, 20], "contention": [1, 0.4, 0.2, 0]"#), [2, 3]);
    assert_eq!(thresholds(0.0, &format!(r#""rates": [1, 1], "available": {:?}"#, [[true, false]; 6])), [7, 0]);
    assert_eq!(
        thresholds(2.0, r#""rates": {"shannon": {"bandwidth": [2, 5], "power": 6, "gain": 0.5, "noise": 1}}"#),
        [2, 5]
    );
}

#[test]
fn a_complete_graph_stores_no_edges() {
    assert_eq!(Graph::complete(4_000_000).edge_count(), 7_999_998_000_000);
    assert!(Graph::from_edges(3, [[0, 1], [2, 1], [0, 2], [1, 0]]).unwrap().is_complete());
}

#[test]
fn great_circles_cross_the_date_line_and_the_pole() {
    // 0.001 degrees of a great circle are 111.195 m.
    let linked = |points: [[f64; 2]; 2], range| {
        Graph::from_layout(Layout::globe(points.to_vec(), range).unwrap()).unwrap().links(0, 1)
    };
    for points in
        [[[0.0, 179.9995], [0.0, -179.9995]], [[89.9995, 10.0], [89.9995, -170.0]], [[60.0, 5.0], [60.0, 5.002]]]
    {
        assert_eq!([linked(points, 111.1), linked(points, 111.3)], [false, true], "{points:?}");
    }
    assert!(linked([[40.0, -70.0]; 2], 0.0));
}

#[test]
fn the_generator_follows_its_recipe() {
    let game = generate(&Recipe::paper(50, 0.3), 1).unwrap();
    assert_eq!((0..50).filter(|&user| game.thresholds(user) == [1, 2, 3, 5]).count(), 15);
    assert_ne!(game, generate(&Recipe::paper(50, 0.3), 2).unwrap());

    let mut recipe = Recipe::paper(400, 0.5);
    (recipe.graph, recipe.edge_probability, recipe.max_threshold) = (Topology::Random, 0.1, Some(9));
    recipe.homogeneous = Some(Homogeneous::Channels);
    let game = generate(&recipe, 1).unwrap();
    assert!((7600..8400).contains(&game.graph().edge_count()));
    assert!(theorems(&game).homogeneous_channels && !theorems(&game).homogeneous_users);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_spatial_index_links_exactly_those_in_range(tenths in prop::collection::vec([-30..30i32, -30..30], 1..60), range in 0..40i32) {
        let points = tenths.iter().map(|point| point.map(|tenths| f64::from(tenths) / 10.0)).collect();
        let graph = Graph::from_layout(Layout::plane(points, f64::from(range) / 10.0).unwrap()).unwrap();
        let in_range = |&[a, b]: &[usize; 2]| (0..2).map(|axis| (tenths[a][axis] - tenths[b][axis]).pow(2)).sum::<i32>() <= range * range;
        prop_assert_eq!(graph.edges().collect::<Vec<_>>(), Graph::complete(tenths.len()).edges().filter(in_range).collect::<Vec<_>>());
    }
}
