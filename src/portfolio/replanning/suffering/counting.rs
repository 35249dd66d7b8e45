//! A limit on the welfare for each number of changes, in near-linear time at any size.
//!
//! A user who stays gains only if it suffers today, and at least e of its neighbours leave its channel, where e is its
//! excess. So credit each of those neighbours with 1/e of that gain, and each user with the most that it could gain itself.
//! No plan gains more than the credits of the users that it changes.

use crate::Result;
use crate::game::{DORMANT, Game, Rules, congestion};

/// Credits are counted in fractions of this size, rounded up.
const SCALE: i128 = 1 << 24;

/// One entry for each number of changes, from 0 to all users.
pub(super) fn most_welfare(game: &Game, rules: &Rules) -> Result<Vec<i64>> {
    let (current, congestion) = (&rules.current, congestion(game, &rules.current)?);
    let (mut today, mut ceiling) = (0, 0);
    let (mut credits, mut shares) = (vec![0; game.users()], vec![0; game.users()]);
    let mut shares_by_strategy = vec![0; game.channels() + 1];
    for (user, &strategy) in current.iter().enumerate() {
        let utility = game.utility(user);
        let threshold = (strategy as usize).checked_sub(1).map_or(0, |channel| game.threshold(user, channel));
        let excess = congestion[user].saturating_sub(threshold);
        let now = match excess {
            _ if strategy == DORMANT => utility.dormant,
            0 => utility.satisfied,
            _ => utility.suffering,
        };
        let best = if game.can_be_satisfied(user) { utility.satisfied } else { rules.unserved_utility(game, user) };
        (today, ceiling, credits[user]) = (today + now, ceiling + best, i128::from(best - now) * SCALE);
        if excess > 0 && threshold > 0 {
            shares[user] = (credits[user] + i128::from(excess - 1)) / i128::from(excess);
            shares_by_strategy[strategy as usize] += shares[user];
        }
    }
    for (user, credit) in credits.iter_mut().enumerate() {
        let rivals = game.graph().neighbours(user).filter(|&other| current[other] == current[user]);
        *credit += match game.graph().is_complete() {
            true => shares_by_strategy[current[user] as usize] - shares[user],
            false => rivals.map(|other| shares[other]).sum(),
        };
    }
    credits.sort_unstable_by_key(|&credit| -credit);
    let gains = credits.into_iter().scan(0, |sum, credit| {
        *sum += credit;
        Some((*sum / SCALE).min((ceiling - today).into()) as i64)
    });
    Ok([0].into_iter().chain(gains).map(|gain| today + gain).collect())
}
