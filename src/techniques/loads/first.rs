//! A first profile and first bounds, in near-linear time.

use crate::bounds::blockers_needed;
use crate::game::{DORMANT, Game, Strategy};
use crate::pricing::{Candidate, heaviest_in_clique};
use crate::techniques::local_search::poorest_first;

fn heaviest_set(game: &Game, users: impl Iterator<Item = usize>, channel: usize) -> Vec<usize> {
    let candidate =
        |user| Candidate { user, threshold: game.threshold(user, channel), weight: game.seat_gain(user, channel) };
    heaviest_in_clique(users.map(candidate).collect())
}

/// Gives each channel, from the poorest on, the heaviest set of the users left.
pub(crate) fn greedy(game: &Game) -> Vec<Strategy> {
    let mut profile = vec![DORMANT; game.users()];
    for channel in poorest_first(game) {
        let set = heaviest_set(game, (0..game.users()).filter(|&user| profile[user] == DORMANT), channel);
        set.into_iter().for_each(|user| profile[user] = channel as Strategy + 1);
    }
    profile
}

/// A limit on the optimum's gain: each channel gets its best set.
pub(crate) fn ceiling(game: &Game) -> i64 {
    let best = |channel| {
        heaviest_set(game, 0..game.users(), channel).into_iter().map(|user| game.seat_gain(user, channel)).sum()
    };
    (0..game.channels()).map(best).fold(0, i64::saturating_add)
}

/// A gain that every equilibrium reaches. The neediest dormant user has its blockers, and all needier users are active.
pub(crate) fn equilibrium_floor(game: &Game) -> i64 {
    let mut users: Vec<(usize, i64)> =
        (0..game.users()).map(|user| (blockers_needed(game, user), game.gain(user))).collect();
    users.retain(|user| user.0 > 0);
    users.sort_unstable_by_key(|user| std::cmp::Reverse(user.0));
    let needs = users.iter().map(|user| user.0).chain([0]);
    let active = needs.enumerate().map(|(needier, need)| needier.max(need)).min().unwrap_or(0);
    // Those who cannot be blocked are among the active, and the lightest make up the rest.
    users.sort_unstable_by_key(|&(need, gain)| (need < game.users(), gain));
    users.iter().take(active).map(|user| user.1).sum()
}
