//! Each technique by itself, whatever `auto` would choose.

use crate::Result;
use crate::bounds::Covering;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::dynamics::{Choice, settle};
use crate::game::{Game, Objective, Strategy};
use crate::meter::Meter;
use crate::portfolio::selection::kinds;
use crate::random::stream;
use crate::solve::Answer;
use crate::techniques::options::Options;
use crate::techniques::technique::Kind;
use std::time::Instant;

/// What each technique that applies to `game` makes of it in so many `ticks`, as checked intervals.
pub(super) fn each_alone(
    game: &Game,
    objective: Objective,
    ticks: u64,
    budget: &Budget,
) -> Result<Vec<(&'static str, [i64; 2])>> {
    let equilibrium = |game| settle(game, None, Choice::Random, &mut stream(budget.seed, &[]));
    let run = |kind: &Kind, game, objective| {
        let mut bracket = kind.suits(game, objective).then(|| Bracket::new(game, objective, equilibrium(game)))?;
        if !bracket.is_closed() {
            let meter = &mut Meter::new(budget.without_iterations(), ticks, None);
            (kind.start)(game, objective, &Options::default()).advance(&mut bracket, meter);
        }
        Some(bracket)
    };
    let answer = |name: &'static str, profile: Vec<Strategy>, bound: i64| {
        // The checker knows no bonuses.
        let bonuses = game.bonus()
            * (0..game.users())
                .filter(|&user| game.home(user).is_some_and(|home| home + 1 == profile[user] as usize))
                .count() as i64;
        let bound = game.base_welfare() + bound - bonuses;
        let answer = Answer::checked(game, objective, profile, bound, name.into(), Instant::now())?;
        Ok((name, answer.interval().map(|end| end + bonuses)))
    };
    let mut answers = Vec::new();
    for kind in kinds() {
        let bracket = run(kind, game, objective);
        answers.extend(bracket.map(|bracket| answer(kind.name, bracket.profile().to_vec(), bracket.bound().gain())));
    }
    let covering = Covering::of(game).filter(|_| objective == Objective::WorstNash);
    if let Some(covering) = &covering {
        let relaxed = kinds().find_map(|kind| run(kind, &covering.program.game, Objective::Optimum));
        answers.extend(
            relaxed.map(|relaxed| answer("covering", equilibrium(game), covering.gain_without(relaxed.bound().gain()))),
        );
    }
    answers.into_iter().collect()
}
