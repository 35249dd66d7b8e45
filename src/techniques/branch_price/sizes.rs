//! Splits on the size of a channel of the complete graph, which keep its trees small.

use super::master::Master;
use super::node::Split;

/// Once every channel's sets agree on a size, what remains is a matching, whose program is
/// integral. Sizes are also blind to swaps of like users, which would blow up seat splits.
pub(crate) fn size_split(master: &Master<'_>) -> Option<(usize, Split)> {
    let (used, mut best) = (master.used(), (0.0, None));
    for &(kind, set, _) in &used {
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
