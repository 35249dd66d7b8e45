//! Finds the blocking rows that the master's solution breaks.

use super::blocking::Blocking;
use super::master::Master;

/// A row is added when it lacks this share of its side.
const VIOLATION: f64 = 0.02;
const ROWS_PER_ROUND: usize = 12;
/// This keeps the weights within range.
const MOST_ROWS: usize = 256;

/// The rows that the master's solution breaks most, as users and channels.
pub(crate) fn violated(master: &Master<'_>) -> Vec<(usize, usize)> {
    let (game, kinds, used) = (master.game, &master.kinds, master.used());
    let activity = master.activity();
    let mut rows = Vec::new();
    for user in (0..game.users()).filter(|user| activity[*user] < 1.0 - VIOLATION && !master.node.active.contains(user))
    {
        for kind in
            (0..kinds.len()).filter(|&kind| !master.blockings.iter().any(|row| (row.user, row.kind) == (user, kind)))
        {
            let row = Blocking::new(game, kinds, user, kind);
            let help = |&(kind, set, amount): &(usize, &[usize], f64)| {
                amount * set.iter().map(|&member| row.help(game, kind, member)).sum::<usize>() as f64
            };
            let lack = 1.0 - used.iter().map(help).sum::<f64>() / row.need as f64;
            rows.extend((row.need > 0 && lack > VIOLATION).then_some((lack, (user, kinds[kind][0]))));
        }
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    let room = MOST_ROWS.saturating_sub(master.node.blocks.len());
    rows.into_iter().take(ROWS_PER_ROUND.min(room)).map(|row| row.1).collect()
}
