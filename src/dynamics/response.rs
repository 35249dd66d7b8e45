//! Asynchronous best and better responses: Algorithm 2 and its variants.

use super::state::State;
use super::{Choice, Dynamics};
use crate::control::Budget;
use crate::game::{DORMANT, Game, Strategy};
use crate::random::Random;
use rand::seq::IndexedRandom;

/// Lets one user at a time improve, until none can or the budget ends. `raw_threshold` ranks a user's channels
/// for the tightest choice. `observe` gets the state, the user and its previous strategy after each update.
/// Returns the updates made.
pub(super) fn respond(
    game: &Game,
    state: &mut State<'_>,
    (dynamics, choice): (Dynamics, Choice),
    raw_threshold: impl Fn(usize, usize) -> u32,
    budget: &Budget,
    random: &mut Random,
    mut observe: impl FnMut(&State<'_>, usize, Strategy),
) -> u64 {
    let mut options: Vec<Strategy> = Vec::new();
    let mut updates = 0;
    while let Some(&user) = state.unstable_users().choose(random) {
        if budget.iterations == Some(updates) || (updates % 256 == 255 && budget.expired()) {
            break;
        }
        let (user, previous) = (user as usize, state.strategy(user as usize));
        options.clear();
        options.extend(
            (0..game.channels())
                .filter(|&channel| state.room(user, channel) > 0)
                .map(|channel| channel as Strategy + 1),
        );
        if choice == Choice::Tightest {
            let threshold = |&strategy: &Strategy| raw_threshold(user, strategy as usize - 1);
            let tightest = options.iter().map(threshold).min();
            options.retain(|strategy| Some(threshold(strategy)) == tightest);
        }
        if dynamics == Dynamics::BetterResponse && previous != DORMANT {
            options.push(DORMANT);
        }
        state.play(user, options.choose(random).copied().unwrap_or(DORMANT));
        updates += 1;
        observe(state, user, previous);
    }
    updates
}

/// The equilibrium that best responses reach from `start`, or from all dormant.
pub(crate) fn settle(game: &Game, start: Option<&[Strategy]>, choice: Choice, random: &mut Random) -> Vec<Strategy> {
    let mut state = State::new(game, start);
    let raw_threshold = |user, channel| game.raw_threshold(user, channel);
    respond(
        game,
        &mut state,
        (Dynamics::BestResponse, choice),
        raw_threshold,
        &Budget::default(),
        random,
        |_, _, _| (),
    );
    state.profile()
}

/// An equilibrium near `start`. After each move, those whom it harmed respond before anyone else, the
/// least valuable first. That often relieves the others, so less is lost than by [`settle`].
pub(crate) fn settle_in_turn(game: &Game, start: &[Strategy], random: &mut Random) -> Vec<Strategy> {
    let mut state = State::new(game, Some(start));
    let mut harmed: Vec<usize> = Vec::new();
    while let Some(user) = std::iter::from_fn(|| harmed.pop())
        .find(|&user| state.suffers(user))
        .or_else(|| state.unstable_users().choose(random).map(|&user| user as usize))
    {
        let open = (0..game.channels()).filter(|&channel| state.room(user, channel) > 0);
        let tightest = open.min_by_key(|&channel| game.threshold(user, channel));
        state.play(user, tightest.map_or(DORMANT, |channel| channel as Strategy + 1));
        let first = harmed.len();
        harmed.extend(state.harmed());
        harmed[first..].sort_unstable_by_key(|&user| (std::cmp::Reverse(game.gain(user)), user));
    }
    state.profile()
}
