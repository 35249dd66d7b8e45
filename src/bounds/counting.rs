//! Bounds by counting, in near-linear time at any size.

use super::covering::blockers_needed;
use crate::game::Game;

/// The most users with these `thresholds` that one channel satisfies, if they are all linked.
pub(crate) fn highest_load(thresholds: impl Iterator<Item = u32>) -> usize {
    let mut falling: Vec<u32> = thresholds.collect();
    falling.sort_unstable_by_key(|&threshold| std::cmp::Reverse(threshold));
    falling.iter().zip(1..).take_while(|&(&threshold, load)| threshold >= load).count()
}

/// A gain that every equilibrium reaches.
pub(crate) fn equilibrium_floor(game: &Game) -> i64 {
    let graph = game.graph();
    let needs: Vec<usize> = (0..game.users()).map(|user| blockers_needed(game, user)).collect();
    let unblockable = |user: usize| needs[user] > graph.degree(user);
    let certain: i64 = (0..game.users()).filter(|&user| unblockable(user)).map(|user| game.gain(user)).sum();
    let optional: Vec<usize> = (0..game.users()).filter(|&user| !unblockable(user) && needs[user] > 0).collect();
    // Each optional user gives a row: need * (it is active) + (active optional neighbours) >= need.
    // Any multipliers that charge no user more than its gain prove the sum of multiplier * need.
    const SCALE: i128 = 1 << 20;
    let mut unspent: Vec<Option<i128>> = vec![None; game.users()];
    optional.iter().for_each(|&user| unspent[user] = Some(i128::from(game.gain(user)) * SCALE));
    let need = |user: usize| {
        needs[user].saturating_sub(graph.neighbours(user).filter(|&other| unblockable(other)).count()) as i128
    };
    let mut rows: Vec<(usize, i128)> =
        optional.iter().map(|&user| (user, need(user))).filter(|row| row.1 > 0).collect();
    rows.sort_by_cached_key(|&(user, need)| {
        graph.neighbours(user).filter(|&other| unspent[other].is_some()).count() as i128 * SCALE / need
    });
    let mut proved = 0;
    // Early rows take only a part of what they could, which leaves some for their neighbours.
    for part in [16, 8, 4, 2, 1] {
        for &(user, need) in &rows {
            let charged = || graph.neighbours(user).map(|other| (other, 1)).chain([(user, need)]);
            let multiplier =
                charged().filter_map(|(other, rate)| Some(unspent[other]? / rate)).min().unwrap_or(0) / part;
            charged().for_each(|(other, rate)| unspent[other] = unspent[other].map(|left| left - multiplier * rate));
            proved += multiplier * need;
        }
    }
    certain + ((proved + SCALE - 1) / SCALE) as i64
}
