//! Classes of users who have like thresholds and gains, and stand near each other.

use crate::bounds::blockers_needed;
use crate::game::group_equal;
use crate::random::Random;
use crate::techniques::local_search::PackedGame;
use rand::seq::index::sample;
use std::cmp::Reverse;

/// Thresholds or gains are alike within about this factor.
const LIKENESS: u32 = 3;

/// About so many classes. Each lists its users in the order in which they are seated: the fewer neighbours, the sooner.
pub(super) fn classes(packed: &PackedGame<'_>, count: usize, random: &mut Random) -> Vec<Vec<usize>> {
    let game = packed.game;
    let magnitude = |size: u64| size.max(1).ilog(LIKENESS.into());
    let mean_gain = game.gain_ceiling() / game.users() as i64;
    let kind = |user| (magnitude(blockers_needed(game, user) as u64), (2 * game.gain(user) / mean_gain.max(1)).min(3));
    let mut classes = Vec::new();
    for alike in group_equal((0..game.users()).map(kind)) {
        let centres = sample(random, alike.len(), (count * alike.len()).div_ceil(game.users()).min(alike.len()));
        let nearest = |&user: &usize| centres.iter().min_by_key(|&centre| packed.distance(user, alike[centre]));
        let near = group_equal(alike.iter().map(nearest));
        classes.extend(near.into_iter().map(|places| places.into_iter().map(|place| alike[place]).collect::<Vec<_>>()));
    }
    for class in &mut classes {
        class.sort_by_key(|&user| (Reverse(game.gain(user)), game.graph().degree(user)));
    }
    classes
}
