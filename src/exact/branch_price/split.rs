//! The choice of what to branch on.

use super::master::Master;
use super::node::Split;

/// A kind of channel and a split on it; `None` when no user has a choice of channels left.
pub(super) fn choose(master: &Master<'_>) -> Option<(usize, Split)> {
    let used = master.used();
    let by_size = if master.game.graph().is_complete() { size_split(master, &used) } else { None };
    by_size.or_else(|| seat_split(master, &used))
}

type Used<'a> = [(usize, &'a [usize], f64)];

/// Once every channel's sets agree on a size, what remains is a matching, whose program is
/// integral. Sizes are also blind to swaps of like users, which would blow up seat splits.
fn size_split(master: &Master<'_>, used: &Used<'_>) -> Option<(usize, Split)> {
    let mut best = (0.0, None);
    for &(kind, set, _) in used {
        let thresholds = &master.rules(kind).thresholds;
        let strictest = |set: &[usize]| set.iter().map(|&user| thresholds[user]).min().unwrap_or(u32::MAX);
        let size = strictest(set);
        let amount = |counts: &dyn Fn(&[usize]) -> bool| {
            used.iter().filter(|entry| entry.0 == kind && counts(entry.1)).map(|entry| entry.2).sum::<f64>()
        };
        let conflict = amount(&|set| set.len() > size as usize).min(amount(&|set| strictest(set) <= size));
        if conflict > best.0 {
            best = (conflict, Some((kind, Split::Size { size })));
        }
    }
    best.1
}

fn seat_split(master: &Master<'_>, used: &Used<'_>) -> Option<(usize, Split)> {
    let (game, kinds) = (master.game, master.kinds.len());
    let mut amounts = vec![0.0; game.users() * kinds];
    for &(kind, set, amount) in used {
        set.iter().for_each(|&user| amounts[user * kinds + kind] += amount / master.kinds[kind].len() as f64);
    }
    let contested = (0..game.users()).filter(|&user| master.node.is_contested(user));
    let seats = contested.flat_map(|user| (0..kinds).map(move |kind| (user, kind)));
    let merit = |&(user, kind): &(usize, usize)| {
        let amount: f64 = amounts[user * kinds + kind];
        (amount * (1.0 - amount)).max(0.0) * game.gain(user) as f64
    };
    let open = seats.filter(|&(user, kind)| master.rules(kind).thresholds[user] > 0);
    open.max_by(|a, b| merit(a).total_cmp(&merit(b))).map(|(user, kind)| (kind, Split::Seat { user }))
}
