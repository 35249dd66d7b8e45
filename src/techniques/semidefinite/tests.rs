//! The bound against brute force and known values, and its integer parts against plain arithmetic.

use super::adjacency::Adjacency;
use super::cholesky::Cholesky;
use super::vector::Vector;
use super::*;
use crate::control::Budget;
use crate::game::{Graph, Utility};
use crate::generate::{Recipe, Topology, generate};
use crate::meter::MILLISECOND;
use crate::techniques::local_search::greedy;
use crate::techniques::samples::{brute_force, empty, small_game};
use rand::RngExt;

fn bound_after(game: &Game, mut bracket: Bracket, milliseconds: u64) -> i64 {
    let options = Default::default();
    let mut technique = (SEMIDEFINITE.start)(game, Objective::Optimum, &options);
    for _ in 0..milliseconds {
        if technique.advance(&mut bracket, &mut Meter::new(Budget::default(), MILLISECOND, None)) == Outlook::Exhausted
        {
            break;
        }
    }
    bracket.bound().gain()
}

#[test]
fn the_bound_holds_and_is_often_the_optimum() {
    let mut tight = 0;
    for seed in 0..150 {
        let game = small_game(seed, 7, 1 + seed as usize % 2);
        let (bound, optimum) = (bound_after(&game, empty(&game), 10), brute_force(&game, Objective::Optimum));
        assert!(bound >= optimum, "seed {seed}: {bound} below {optimum}");
        tight += usize::from(bound == optimum && optimum < game.gain_ceiling());
    }
    assert!(tight > 50, "{tight}");
}

/// Lovász's theta of a Paley graph is the root of its size, far below what its cliques show.
#[test]
fn a_paley_graph_gets_its_theta_whatever_the_other_priorities() {
    let edges = (0..101).flat_map(|user| (1..101).map(move |root| [user, (user + root * root) % 101]));
    let game = Game::from_rows(&[[1]; 103], Graph::from_edges(103, edges).unwrap()).unwrap();
    let gains = [1000; 101].into_iter().chain([1, 1_000_000]);
    let game = game.with_utilities(gains.map(|gain| Utility::new(gain, 0, -1)).collect()).unwrap();
    let bound = bound_after(&game, Bracket::new(&game, Objective::Optimum, greedy(&game)), 500);
    assert!((1_010_050..1_010_200).contains(&bound), "{bound}");
}

#[test]
fn the_clique_rows_alone_bound_a_game_that_is_too_large_to_factorize() {
    let (cliques, size) = (MOST_FACTORIZED_USERS as u32 / 100 + 1, 100);
    let edges = (0..cliques * size).flat_map(|user| (user - user % size..user).map(move |other| [other, user]));
    let users = (cliques * size) as usize;
    let game = Game::from_rows(&vec![[3]; users], Graph::from_edges(users, edges).unwrap()).unwrap();
    let bound = bound_after(&game, empty(&game), 500);
    assert!((3 * i64::from(cliques)..4 * i64::from(cliques)).contains(&bound), "{bound}");
}

#[test]
fn products_by_differences_are_plain_sums() {
    for (graph, edge_probability) in Topology::ALL.iter().flat_map(|&graph| [(graph, 0.1), (graph, 0.9)]) {
        let game = generate(&Recipe { users: 150, graph, edge_probability, ..Recipe::default() }, 1).unwrap();
        let vectors: Vec<Vector> = (0..150).map(|user| Vector::along_axis(user as f32)).collect();
        let mut sums = vectors.clone();
        Adjacency::new(game.graph()).multiply(&vectors, &mut sums);
        assert!((0..150).all(|user| sums[user].0[0] == game.graph().neighbours(user).sum::<usize>() as f32));
    }
}

#[test]
fn a_factorization_proves_its_form_on_all_vectors_of_0_and_1() {
    let mut factorized = 0;
    for seed in 0..300 {
        let random = &mut stream(seed, &[]);
        let mut entry =
            |is_diagonal| if is_diagonal { random.random_range(0..600) } else { random.random_range(-60..60) };
        let rows: Vec<Vec<i64>> = (0..8).map(|row| (0..=row).map(|column| entry(row == column)).collect()).collect();
        let mut cholesky = Cholesky::default();
        let is_definite = rows[..7].chunks(3).all(|block| cholesky.extend(block).is_some());
        let Some(corner) = is_definite.then(|| cholesky.least_corner(&rows[7][..7])).flatten() else { continue };
        for set in 128..256 {
            let members = || (0..8).filter(|place| set >> place & 1 == 1);
            let form: i64 = members()
                .flat_map(|a: usize| members().map(move |b| (a.max(b), a.min(b))))
                .map(|(a, b)| rows[a][b])
                .sum();
            assert!(form - rows[7][7] + corner >= 0, "seed {seed}");
        }
        factorized += 1;
    }
    assert!((50..300).contains(&factorized), "{factorized}");
}
