//! Each technique alone, on games whose values are known.

use super::selection::kinds;
use crate::Control;
use crate::bracket::{Bracket, is_feasible};
use crate::control::Budget;
use crate::dynamics::{Choice, settle};
use crate::game::{DORMANT, Game, Objective};
use crate::generate::{Recipe, Topology, generate};
use crate::meter::{MILLISECOND, Meter};
use crate::random::stream;
use crate::solve::{Method, Request, solve};
use crate::techniques::options::Options;
use crate::techniques::technique::Power;

fn games() -> [Game; 3] {
    let recipe = |graph, channels, most| Recipe {
        users: 24,
        graph,
        edge_probability: 0.4,
        channels: Some(channels),
        max_threshold: Some(most),
        max_priority: 9,
        ..Recipe::default()
    };
    [recipe(Topology::Random, 2, 3), recipe(Topology::Random, 1, 3), recipe(Topology::Complete, 3, 7)]
        .map(|recipe| generate(&recipe, 1).unwrap())
}

/// A profile from which there is a long way to go.
fn poor_start(game: &Game, objective: Objective) -> Vec<u32> {
    let equilibria = (0..20).map(|run| settle(game, None, Choice::Random, &mut stream(run, &[])));
    let poorest = equilibria.min_by_key(|profile| objective.sign() * game.gain_of(profile)).unwrap();
    if objective == Objective::Optimum { vec![DORMANT; game.users()] } else { poorest }
}

#[test]
fn each_search_reaches_the_proved_value_of_each_objective_that_it_serves() {
    let mut untested: Vec<_> = kinds().filter(|kind| kind.power == Power::Search).map(|kind| kind.name).collect();
    // The tests of replanning have the games that it serves.
    untested.retain(|&name| name != "plan-annealing");
    for (game, &objective) in games().iter().flat_map(|game| Objective::ALL.iter().map(move |own| (game, own))) {
        let proved = solve(game, &Request::new(objective, Method::Auto), &Control::default()).unwrap();
        assert!(proved.is_optimal());
        for kind in kinds().filter(|kind| kind.power == Power::Search && kind.suits(game, objective)) {
            let (mut bracket, options) =
                (Bracket::new(game, objective, poor_start(game, objective)), Options::default());
            assert_ne!(bracket.gain(), proved.value);
            let mut search = (kind.start)(game, objective, &options);
            for slice in 0..100 {
                if bracket.gain() != proved.value {
                    search.advance(
                        &mut bracket,
                        &mut Meter::new(Budget::default().fork(&[slice]), 10 * MILLISECOND, None),
                    );
                }
            }
            assert_eq!(bracket.gain(), proved.value, "{} for {objective} on {} channels", kind.name, game.channels());
            assert!(is_feasible(game, objective, bracket.profile()));
            untested.retain(|&name| name != kind.name);
        }
    }
    assert_eq!(untested, [""; 0]);
}
