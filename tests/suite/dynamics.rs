//! Algorithm 2, better responses and Q-learning.

mod log_linear;
mod summary;

use crate::common::{instance, seeded, small_games, utility, written};
use proptest::prelude::*;
use qosgame::Control;
use qosgame::dynamics::{Choice, Dynamics, Run, Simulation, simulate};
use qosgame::formats::{parse_profile, write_allocation};
use qosgame::game::{FixedTransmitter, Game, Graph, Radio};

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

fn roomy(users: usize, demand: f64) -> Game {
    let radio = Radio::with_common_rates(vec![demand; users], &[9.0, 6.0, 18.0]).unwrap();
    Game::from_radio(radio, Graph::from_edges(users, []).unwrap()).unwrap()
}

#[test]
fn the_tightest_choice_sees_past_the_cap() {
    // The larger game is played on a renumbered copy.
    for game in [roomy(5, 0.125), roomy(20_000, 1e-4)] {
        assert_eq!(game.thresholds(0), [game.users() as u32 + 1; 3]);
        assert!(
            runs(&game, 1, |simulation| simulation.choice = Choice::Tightest)[0].profile.iter().all(|&own| own == 2)
        );
    }
}

#[test]
fn raw_thresholds_and_allocations_have_no_cap() {
    let raw = |game: &Game| [0, 1, 2].map(|channel| game.raw_threshold(0, channel));
    let game = roomy(2, 0.125).with_fixed(vec![FixedTransmitter::new(1, vec![0])]).unwrap();
    assert_eq!((raw(&game), raw(&roomy(48, 0.125))), ([71, 48, 144], [72, 48, 144]));
    assert_eq!([raw(&roomy(1, 0.0)), raw(&roomy(1, 1e-300))], [[u32::MAX; 3]; 2]);
    assert!(written(|out| write_allocation(&game, &[1, 0], out)).contains("\n1,1,2,72,"));
    let table = game.radio().unwrap().clone().with_contention(vec![1.0, 0.5, 0.3, 0.1, 0.02, 0.01]).unwrap();
    assert_eq!(raw(&Game::from_radio(table, Graph::complete(2)).unwrap()), [5, 4, 6]);
}

#[test]
fn an_allocation_has_a_byte_order_mark_only_with_text_that_needs_it() {
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    let mut fixed = FixedTransmitter::new(1, vec![1]);
    fixed.name = Some("T\u{fc}r".into());
    let plain = || roomy(2, 9.0).with_names(names(&["Hall", "Lab"])).unwrap();
    for (game, is_marked) in [
        (plain(), false),
        (plain().with_names(names(&["Hall", "Caf\u{e9}"])).unwrap(), true),
        (plain().with_channel_names(names(&["1", "6", "\u{3b1}"])).unwrap(), true),
        (plain().with_fixed(vec![fixed]).unwrap(), true),
    ] {
        let table = written(|out| write_allocation(&game, &[1, 0], out));
        assert_eq!((table.starts_with("\u{feff}user,"), table.is_ascii()), (is_marked, !is_marked));
        assert_eq!(parse_profile(&table, &game).unwrap(), [1, 0]);
    }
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
