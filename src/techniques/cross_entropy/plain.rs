//! The textbook method: raw samples, scored by welfare.

use super::Stall;
use super::distribution::Distribution;
use crate::Result;
use crate::control::Budget;
use crate::game::{DORMANT, Game, Strategy, congestion};
use crate::random::stream;
use crate::techniques::options::{CrossEntropy, Generation, Parameters};
use rayon::prelude::*;
use std::cmp::Reverse;

/// The best sample, in which users may suffer. An iteration is a generation.
pub(crate) fn plain_cross_entropy(
    game: &Game,
    settings: &CrossEntropy,
    start: Option<&[Strategy]>,
    budget: &Budget,
    mut observe: impl FnMut(Generation),
) -> Result<Vec<Strategy>> {
    let parameters = settings.or(Parameters::TEXTBOOK);
    let ceiling = game.base_welfare() + game.gain_ceiling();
    let mut best_profile = start.map_or_else(|| vec![DORMANT; game.users()], <[_]>::to_vec);
    let mut best = welfare(game, &best_profile)?;
    let (mut generation, mut samples) = (0, 0);
    for run in 0..=parameters.restarts {
        let mut distribution =
            start.map_or_else(|| Distribution::uniform(game), |start| Distribution::around(game, start, 0.5));
        // One lucky sample must not end a run whose elite is still rising.
        let (mut stall, mut elite_stall) = (Stall::FRESH, Stall::FRESH);
        while stall.length.min(elite_stall.length) < parameters.patience {
            if best == ceiling || budget.spent(generation) {
                return Ok(best_profile);
            }
            // A sample follows from its index, so only the scores need storing.
            let draw = |index: usize| -> Vec<Strategy> {
                let random = &mut stream(budget.seed, &[generation, index as u64]);
                (0..game.users()).map(|user| distribution.draw(user, random)).collect()
            };
            let in_time = (0..parameters.samples).into_par_iter().filter(|&index| index == 0 || !budget.expired());
            let scores = in_time.map(|index| Ok((Reverse(welfare(game, &draw(index))?), index)));
            let mut scores: Vec<_> = scores.collect::<Result<_>>()?;
            samples += scores.len() as u64;
            scores.sort_unstable();
            scores.truncate(if budget.expired() { 1 } else { parameters.elite_count() });
            let elite: Vec<_> = scores.par_iter().map(|&(_, index)| draw(index)).collect();
            let Reverse(top) = scores[0].0;
            if top > best {
                best = top;
                best_profile.clone_from(&elite[0]);
            }
            distribution.learn(0..game.users(), &elite, parameters.smoothing);
            stall.note(top);
            elite_stall.note(scores[scores.len() - 1].0.0);
            generation += 1;
            observe(Generation { run, samples, current: stall.best, best, certainty: distribution.certainty() });
        }
    }
    Ok(best_profile)
}

fn welfare(game: &Game, profile: &[Strategy]) -> Result<i64> {
    let utility = |(user, congestion): (usize, u32)| match (profile[user] as usize).checked_sub(1) {
        None => game.utility(user).dormant,
        Some(channel) if congestion <= game.threshold(user, channel) => game.utility(user).satisfied,
        Some(_) => game.utility(user).suffering,
    };
    Ok(congestion(game, profile)?.into_iter().enumerate().map(utility).sum())
}
