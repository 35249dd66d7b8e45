//! The bound against proved optima.

use super::{Decomposition, Sizes};
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::Game;
use crate::generate::{Recipe, generate};
use crate::meter::Meter;
use crate::techniques::branch_price::BRANCH_PRICE;
use crate::techniques::samples::{brute_force, empty, small_game};
use crate::techniques::technique::{Technique, exhaust};

fn bound(game: &Game, sizes: Sizes, ticks: u64) -> i64 {
    let mut bracket: Bracket = empty(game);
    Decomposition::new(game, sizes).advance(&mut bracket, &mut Meter::new(Budget::default(), ticks, None));
    bracket.bound().gain()
}

#[test]
fn tiny_balls_never_pass_brute_force_and_often_beat_counting() {
    let mut useful = 0;
    for seed in 0..200 {
        let game = small_game(seed, 8, 2);
        let (bound, truth) = (
            bound(&game, Sizes { core: 1, first: 3 + seed as usize % 3, growth: 1 }, 3000),
            brute_force(&game, crate::game::Objective::Optimum),
        );
        assert!(bound >= truth, "seed {seed}");
        useful += usize::from(bound < game.gain_ceiling());
    }
    assert!(useful >= 50, "only {useful} bounds were of use");
}

#[test]
fn usual_balls_come_close_to_the_optimum_of_mid_sized_games() {
    for seed in 0..4 {
        let game = generate(&Recipe::paper(56, 0.7), seed).unwrap();
        let mut proved = empty(&game);
        exhaust(&BRANCH_PRICE, &game, &mut proved);
        let bound = bound(&game, Sizes::USUAL, 300_000);
        assert!((proved.gain()..=proved.gain() + 2).contains(&bound), "seed {seed}: {bound} against {}", proved.gain());
    }
}
