//! The paper's examples and closed forms.

mod prices;

use crate::common::{all_verdicts, brute_force, instance, seeded};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::exact::{enumerate, theorems};
use qosgame::game::{Game, Graph, Objective, Utility, check};
use qosgame::solve::{Answer, Method, Request, solve};
use qosgame::stress::{Campaign, Case, Trial, stress};
use std::ops::ControlFlow;

fn auto(game: &Game) -> Answer {
    solve(game, &Request::default(), &Control::default()).unwrap()
}

#[test]
fn an_equilibrium_need_not_be_optimal() {
    let game = instance("six-users-poor-equilibrium.json");
    let verdict = check(&game, &[0, 0, 1, 1, 2, 2]).unwrap();
    assert_eq!((verdict.is_nash, verdict.welfare, auto(&game).value), (true, 4, 6));
}

#[test]
fn an_optimum_need_not_be_an_equilibrium() {
    let game = instance("six-users-unstable-optimum.json");
    let verdict = check(&game, &[1, 1, 2, 2, 2, 0]).unwrap();
    assert_eq!((verdict.can_improve, verdict.welfare, auto(&game).bound), (vec![6], 5, 5));
}

#[test]
fn algorithm_1_gives_the_papers_figure() {
    let answer = auto(&instance("ten-users-algorithm-1.json"));
    assert_eq!((answer.profile, answer.method.as_str()), (vec![1, 1, 1, 2, 2, 2, 3, 3, 0, 0], "closed-form"));
}

#[test]
fn theorems_apply_only_under_their_conditions() {
    let complete = |rows: [[u32; 2]; 3]| Game::from_rows(&rows, Graph::complete(3)).unwrap();
    assert_eq!(theorems(&complete([[2, 2]; 3])).applicable, [1, 3, 4, 5, 6, 7]);
    assert_eq!(theorems(&complete([[0, 2]; 3])).applicable, [1, 4, 7]);
    assert_eq!(
        theorems(&complete([[2, 2]; 3]).with_utilities(vec![Utility::new(2, 0, -1); 3]).unwrap()).applicable,
        [1, 6, 7]
    );
    assert_eq!(
        theorems(&Game::from_rows(&[[2, 2]; 3], Graph::from_edges(3, [[0, 1]]).unwrap()).unwrap()).applicable,
        [7]
    );
}

#[test]
fn the_theorems_survive_their_campaign() {
    let findings = stress(Campaign::Theorems, &Trial::default(), &Control::default()).unwrap();
    assert_eq!((findings.cases, findings.counterexamples), (200, vec![]));
}

#[test]
fn a_star_of_three_breaks_theorem_3_on_spatial_games() {
    let findings = stress(Campaign::SpatialAnarchy, &Trial::default(), &Control::default()).unwrap();
    let Case::Game(game) = &findings.counterexamples[0].case else { panic!("not a game") };
    assert_eq!((game.users(), game.channels(), game.graph().edge_count()), (3, 1, 2));
}

#[test]
fn the_queens_graph_has_the_published_equilibria() {
    // OEIS A146303, A002568 and A000170 for the 8 x 8 board.
    let attacks =
        |&[a, b]: &[usize; 2]| a / 8 == b / 8 || a % 8 == b % 8 || (a / 8).abs_diff(b / 8) == (a % 8).abs_diff(b % 8);
    let graph =
        Graph::from_edges(64, Graph::complete(64).edges().filter(attacks).map(|edge| edge.map(|user| user as u32)))
            .unwrap();
    let census = enumerate(&Game::from_rows(&[[1]; 64], graph).unwrap(), None, &Control::default(), |_, _| {
        ControlFlow::Continue(())
    })
    .unwrap();
    assert_eq!((census.count, census.by_welfare[&5], census.by_welfare[&8]), (10188, 728, 92));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn closed_forms_equal_brute_force(values in prop::collection::vec(0..6u32, 1..=6), others in 1..=3usize, users_alike: bool) {
        let rows = match users_alike {
            true => vec![values.iter().copied().take(3).collect(); 2 * others],
            false => values.iter().map(|&threshold| vec![threshold; others]).collect::<Vec<_>>(),
        };
        let game = Game::from_rows(&rows, Graph::complete(rows.len())).unwrap();
        for &objective in &Objective::ALL[..2 + usize::from(users_alike)] {
            let answer = solve(&game, &Request::new(objective, Method::ClosedForm), &Control::default()).unwrap();
            prop_assert_eq!(answer.interval(), [brute_force(&all_verdicts(&game), objective); 2]);
        }
    }
}
