//! The checker, against the definitions and against wrong answers.

use crate::common::{all_profiles, assert_mentions, seeded, small_games, utility};
use proptest::prelude::*;
use qosgame::game::{Game, Graph, check};

fn path_of_three() -> Game {
    Game::from_rows(&[[1, 2], [3, 3], [0, 2]], Graph::from_edges(3, [[0, 1], [1, 2]]).unwrap()).unwrap()
}

#[test]
fn wrong_answers_are_caught() {
    let judge = |profile: [u32; 3]| {
        check(&path_of_three(), &profile)
            .map(|verdict| (verdict.welfare, verdict.suffering, verdict.can_improve))
            .unwrap()
    };
    assert_eq!(judge([2, 1, 2]), (3, 0, vec![]));
    assert_eq!(judge([1, 1, 2]), (1, 1, vec![1]), "congestion counts the user itself");
    assert_eq!(judge([1, 2, 1]), (1, 1, vec![3]), "threshold 0 satisfies nobody");
    assert_eq!(judge([0, 1, 2]), (2, 0, vec![1]), "a dormant user has room");
}

#[test]
fn profiles_of_another_game_are_refused() {
    assert_mentions(check(&path_of_three(), &[1, 1]).unwrap_err(), &["2 entries for 3 users"]);
    assert_mentions(check(&path_of_three(), &[1, 3, 0]).unwrap_err(), &["user 2", "no channel 3"]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn agrees_with_trying_every_deviation(game in small_games()) {
        for profile in all_profiles(&game).step_by(7) {
            let improves = |user: usize, strategy| {
                let mut deviation = profile.clone();
                deviation[user] = strategy;
                utility(&game, &deviation, user) > utility(&game, &profile, user)
            };
            let restless = |&user: &usize| (0..=game.channels() as u32).any(|strategy| improves(user - 1, strategy));
            let verdict = check(&game, &profile).unwrap();
            prop_assert_eq!(verdict.welfare, (0..game.users()).map(|user| utility(&game, &profile, user)).sum::<i64>());
            prop_assert_eq!(verdict.can_improve, (1..=game.users()).filter(restless).collect::<Vec<_>>());
        }
    }
}
