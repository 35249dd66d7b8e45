//! The techniques for complete graphs, against brute force and each other.

use super::matching::Matching;
use super::table::Table;
use super::*;
use crate::control::Budget;
use crate::game::{Graph, Utility, check};
use crate::random::stream;
use crate::techniques::milp::MILP;
use crate::techniques::samples::{brute_force, opened};
use crate::techniques::technique::exhaust;
use rand::RngExt;

fn clique(seed: u64, users: usize, channels: usize) -> Game {
    let random = &mut stream(seed, &[]);
    let (least, most) = (random.random_range(0..=1), random.random_range(1..=(2 * users / channels).max(2) as u32));
    let row = |_| {
        let row: Vec<u32> = (0..channels).map(|_| random.random_range(least..=most)).collect();
        if seed.is_multiple_of(5) { vec![row[0]; channels] } else { row }
    };
    let game = Game::from_rows(&(0..users).map(row).collect::<Vec<_>>(), Graph::complete(users)).unwrap();
    let gains: &[i64] = [&[1][..], &[2, 4, 6, 14], &[1, 1000, 1_000_000_000]][seed as usize % 3];
    game.with_utilities((0..users).map(|_| Utility::new(gains[random.random_range(0..gains.len())], 0, -1)).collect())
        .unwrap()
}

fn provers(game: &Game, objective: Objective) -> impl Iterator<Item = (&'static str, i64)> {
    let kinds = [&LOAD_BRANCH_BOUND, &LOAD_PROPAGATION, &EXACT_COVER];
    kinds.into_iter().filter(move |kind| (kind.applies)(game, objective)).map(move |kind| {
        let mut bracket = opened(game, objective);
        exhaust(kind, game, &mut bracket);
        let verdict = check(game, bracket.profile()).unwrap();
        assert!(
            verdict.welfare == bracket.bound().gain() && (verdict.is_nash || objective == Objective::Optimum),
            "{}",
            kind.name
        );
        (kind.name, verdict.welfare)
    })
}

#[test]
fn every_prover_equals_brute_force() {
    for seed in 0..400 {
        let game = clique(seed, 1 + seed as usize % 7, 1 + seed as usize / 7 % 3);
        for &objective in Objective::ALL {
            let truth = brute_force(&game, objective);
            provers(&game, objective)
                .for_each(|(name, value)| assert_eq!(value, truth, "{name}, {objective}, seed {seed}"));
        }
    }
}

#[test]
fn every_prover_agrees_with_the_load_model_on_larger_games() {
    for seed in (0..60).filter(|seed| seed % 3 != 2) {
        let game = clique(seed, 15, 4);
        for &objective in Objective::ALL {
            let mut reference = opened(&game, objective);
            exhaust(&MILP, &game, &mut reference);
            for (name, value) in provers(&game, objective) {
                assert_eq!(
                    [value; 2],
                    [reference.gain(), reference.bound().gain()],
                    "{name}, {objective}, seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_matching_that_is_repaired_or_undone_equals_a_new_one() {
    for seed in 0..30 {
        let (game, random, budget) = (clique(seed, 140, 5), &mut stream(seed, &[1]), Budget::default());
        let table = Table::new(&game, Objective::ALL[seed as usize / 3 % 3]).into();
        let mut matching = Matching::new(&table, &[0; 140]);
        for _ in 0..60 {
            matching.set_load(random.random_range(0..5), random.random_range(0..40));
            matching.repair(&budget);
            if random.random() {
                matching.commit()
            } else {
                matching.undo()
            }
            let mut fresh = Matching::new(&table, &[0; 140]);
            fresh.move_to(matching.loads().iter().copied(), &budget);
            assert_eq!((matching.value(), matching.violation()), (fresh.value(), fresh.violation()), "seed {seed}");
            let verdict = check(&game, &matching.profile()).unwrap();
            assert!(
                verdict.suffering == 0 && (verdict.is_nash || !table.wants_equilibrium || matching.violation() > 0)
            );
        }
    }
}
