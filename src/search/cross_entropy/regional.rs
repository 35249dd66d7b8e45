//! Cross-entropy with repair and local search, learning region by region.

use super::distribution::Distribution;
use super::{CrossEntropy, Generation, Parameters, Stall};
use crate::control::Budget;
use crate::game::{DORMANT, Game, Strategy, gather};
use crate::random::{Random, stream};
use crate::search::cells::interiors;
use crate::search::local::reorder_channels;
use crate::search::{Annealer, Arena, Bracket, Cooling, Seating, is_vast_clique};
use rand::RngExt;
use rayon::prelude::*;
use std::cmp::Reverse;

const DEFAULTS: Parameters = Parameters { samples: 4, elite: 0.25, smoothing: 0.3, patience: 30, restarts: u64::MAX };

/// The probability that a run's first distribution gives to the incumbent's strategies.
const TRUST: f64 = 0.7;
/// The users in a region, roughly.
const REGION_USERS: usize = 1000;
/// The short, cool annealing that improves a sample without forgetting it.
const POLISH: Cooling = Cooling { from: 0.15, to: 0.08, moves_per_user: 30 };

/// Improves the incumbent until the budget ends or it meets the bound. An iteration is a generation.
pub(crate) fn cross_entropy(
    game: &Game,
    settings: &CrossEntropy,
    bracket: &mut Bracket,
    budget: &Budget,
    mut observe: impl FnMut(Generation),
) {
    let parameters = settings.or(DEFAULTS);
    let budget = &budget.or_iterations(200);
    if is_vast_clique(game) {
        return reorder_channels(game, bracket, budget);
    }
    let arena = Arena::new(game);
    let (mut generation, mut samples) = (0, 0);
    for run in 0..=parameters.restarts {
        let afresh = run % 2 == 1 && game.users() < 2 * REGION_USERS;
        let mut distribution = Distribution::around(game, bracket.profile(), if afresh { 0.0 } else { TRUST });
        let mut current = Annealer::new(Seating::new(&arena, bracket.profile()));
        let mut stall = Stall::FRESH;
        while stall.length < parameters.patience {
            if bracket.is_closed() || budget.spent(generation) {
                return;
            }
            let budget = budget.fork(&[generation]);
            let regions = interiors(game.graph(), REGION_USERS, &mut stream(budget.seed, &[]));
            let regions = regions.unwrap_or_else(|| vec![(0..game.users()).collect()]);
            let elites = select(&regions, &current, &distribution, parameters, &budget);
            for (region, elite) in regions.iter().zip(elites).filter(|(_, elite)| !elite.is_empty()) {
                distribution.learn(region.iter().copied(), &elite, parameters.smoothing);
                current.seating.assign(region, &elite[0]);
                samples += parameters.samples as u64;
            }
            bracket.offer(game, current.seating.profile());
            stall.note(current.seating.gain());
            generation += 1;
            let base = game.base_welfare();
            observe(Generation {
                run,
                samples,
                current: base + stall.best,
                best: base + bracket.gain(),
                certainty: distribution.certainty(),
            });
        }
    }
}

/// Each region's elite, best first. Users outside a region keep their `current` strategies.
fn select(
    regions: &[Vec<usize>],
    current: &Annealer<'_>,
    distribution: &Distribution,
    parameters: Parameters,
    budget: &Budget,
) -> Vec<Vec<Vec<Strategy>>> {
    let game = current.seating.arena.game;
    let tasks =
        regions.iter().enumerate().flat_map(|(place, _)| (0..parameters.samples).map(move |index| (place, index)));
    let sample = |annealer: &mut Annealer<'_>, (place, index): (usize, usize)| {
        let region = &regions[place];
        let strategies =
            draw(region, annealer, distribution, budget, &mut stream(budget.seed, &[place as u64, index as u64]));
        let gain: i64 =
            region.iter().zip(&strategies).filter(|pair| *pair.1 != DORMANT).map(|pair| game.gain(*pair.0)).sum();
        ((place, Reverse(gain), index), strategies)
    };
    let mut samples: Vec<_> =
        tasks.take_while(|_| !budget.expired()).par_bridge().map_init(|| current.clone(), sample).collect();
    samples.sort_unstable_by_key(|sample| sample.0);
    let mut elites = vec![Vec::new(); regions.len()];
    for ((place, ..), strategies) in samples {
        if elites[place].len() < parameters.elite_count() {
            elites[place].push(strategies);
        }
    }
    elites
}

/// Draws strategies, seats the likeliest first while nobody suffers, and improves the result.
fn draw(
    region: &[usize],
    annealer: &mut Annealer<'_>,
    distribution: &Distribution,
    budget: &Budget,
    random: &mut Random,
) -> Vec<Strategy> {
    let wish = |&user: &usize| {
        let (strategy, probability) = distribution.draw(user, random);
        (probability + 0.1 * random.random::<f32>(), user, strategy)
    };
    let mut wishes: Vec<_> = region.iter().map(wish).collect();
    wishes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    region.iter().for_each(|&user| annealer.seating.lift(user));
    wishes.into_iter().for_each(|(_, user, strategy)| annealer.seating.seat_if_harmless(user, strategy));
    annealer.run(region, POLISH, budget, random);
    gather(annealer.seating.profile(), region)
}
