//! Algorithm 2, better responses and Q-learning.

mod log_linear;
mod summary;

use crate::common::{instance, seeded, small_games, utility};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::dynamics::{Choice, Dynamics, Run, Simulation, simulate};
use qosgame::game::{Game, Graph};

fn runs(game: &Game, count: usize, adjust: impl FnOnce(&mut Simulation)) -> Vec<Run> {
    let mut simulation = Simulation::default();
    (simulation.runs, simulation.trace) = (count, true);
    adjust(&mut simulation);
    simulate(game, &simulation, &Control::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_update_is_a_best_response_that_raises_the_potential(game in small_games(), crowded: bool) {
        let mut profile = vec![u32::from(crowded); game.users()];
        let run = runs(&game, 1, |simulation| simulation.start = crowded.then(|| profile.clone())).remove(0);
        for steps in run.trace.windows(2) {
            let change = steps[1].change.unwrap();
            let user = change.user - 1;
            let with = |strategy| utility(&game, &[&profile[..user], &[strategy], &profile[user + 1..]].concat(), user);
            prop_assert!(with(change.to) > with(profile[user]) && steps[1].potential > steps[0].potential);
            prop_assert_eq!(Some(with(change.to)), (0..=game.channels() as u32).map(with).max());
            profile[user] = change.to;
        }
        prop_assert!(run.is_nash);
        prop_assert_eq!(run.profile, profile);
    }
}

#[test]
fn users_and_responses_are_drawn_uniformly() {
    // The first user has three best responses and the second has one; the third has none.
    let game = Game::from_rows(&[[1, 5, 9], [0, 0, 1], [0, 0, 0]], Graph::complete(3)).unwrap();
    let firsts: Vec<_> = runs(&game, 6000, |_| ())
        .iter()
        .map(|run| run.trace[1].change.map(|change| (change.user, change.to)).unwrap())
        .collect();
    for (first, expected) in [((1, 1), 1000), ((1, 2), 1000), ((1, 3), 1000), ((2, 3), 3000)] {
        assert!(firsts.iter().filter(|&&drawn| drawn == first).count().abs_diff(expected) < 130, "{first:?}");
    }
}

#[test]
fn only_a_better_response_may_go_dormant_when_a_channel_has_room() {
    let game = Game::from_rows(&[[0, 1]], Graph::complete(1)).unwrap();
    let longest = |dynamics| {
        runs(&game, 40, |simulation| (simulation.dynamics, simulation.start) = (dynamics, Some(vec![1])))
            .iter()
            .map(|run| run.updates)
            .max()
    };
    assert_eq!([longest(Dynamics::BestResponse), longest(Dynamics::BetterResponse)], [Some(1), Some(2)]);
}

#[test]
fn the_tightest_choice_takes_the_smallest_threshold() {
    let game = Game::from_rows(&[[5, 0, 2, 9]], Graph::complete(1)).unwrap();
    assert!(runs(&game, 20, |simulation| simulation.choice = Choice::Tightest).iter().all(|run| run.profile == [3]));
}

#[test]
fn learners_beat_blind_choice() {
    let game = instance("paper-50-users.json");
    let satisfied = |slots| {
        let runs = runs(&game, 5, |simulation| {
            (simulation.dynamics, simulation.learning.slots) = (Dynamics::QLearning, slots)
        });
        runs.iter().map(|run| run.satisfied).sum::<usize>()
    };
    assert!(satisfied(2000) > satisfied(1) + 20);
}
