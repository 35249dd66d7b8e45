//! The choice of what to branch on.

use super::master::Master;
use super::node::{Node, Split};
use super::sizes::size_split;
use crate::control::Budget;
use crate::game::DORMANT;

/// The likeliest splits whose children are tried out: strong branching.
pub(crate) const TRIALS: usize = 6;
const ACTIVITY_TRIALS: usize = 2;
/// Activity that is nearer to whole is not branched on.
const LEAST_DOUBT: f64 = 0.02;

/// A kind of channel and a split on it; `None` when no user has a choice of channels left.
/// `node` is the master's, with the columns that its children start from.
pub(crate) fn choose(master: &Master<'_>, node: &Node, budget: &Budget) -> Option<(usize, Split)> {
    strongest(
        master,
        likely_seats(master),
        |&(kind, split)| node.children(master.game, &master.kinds[kind], split),
        budget,
    )
}

/// The children of the best split; `None` when every seat is decided. `by_activity` also tries
/// splits on whether a user is active.
pub(crate) fn children(master: &Master<'_>, node: &Node, by_activity: bool, budget: &Budget) -> Option<Vec<Node>> {
    let of_seat = |(kind, split): (usize, Split)| node.children(master.game, &master.kinds[kind], split);
    if let Some(split) = master.game.graph().is_complete().then(|| size_split(master)).flatten() {
        return Some(of_seat(split));
    }
    let users = if by_activity { undecided_users(master) } else { Vec::new() };
    let mut candidates: Vec<Vec<Node>> = users.into_iter().map(|user| node.by_activity(user).into()).collect();
    candidates.extend(likely_seats(master).into_iter().map(of_seat));
    strongest(master, candidates, Vec::clone, budget).or_else(|| any_open_seat(master).map(of_seat))
}

fn likely_seats(master: &Master<'_>) -> Vec<(usize, Split)> {
    let (game, kinds) = (master.game, master.kinds.len());
    let mut amounts = vec![0.0; game.users() * kinds];
    for &(kind, set, amount) in &master.used() {
        set.iter().for_each(|&user| amounts[user * kinds + kind] += amount / master.kinds[kind].len() as f64);
    }
    let contested = (0..game.users()).filter(|&user| master.node.is_contested(user));
    let seats = contested.flat_map(|user| (0..kinds).map(move |kind| (user, kind)));
    let merit = |(user, kind): (usize, usize)| {
        let amount: f64 = amounts[user * kinds + kind];
        // Roomy channels have the large sets, and so most of the fractional gain.
        let room = master.rules(kind).thresholds[user].min(6);
        (amount * (1.0 - amount)).max(0.0) * game.seat_gain(user, master.kinds[kind][0]) as f64 * f64::from(room)
    };
    let open = seats.filter(|&(user, kind)| master.rules(kind).thresholds[user] > 0);
    let mut ranked: Vec<_> = open.map(|(user, kind)| (merit((user, kind)), (kind, Split::Seat { user }))).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.truncate(ranked.iter().take(TRIALS).filter(|entry| entry.0 > 1e-3).count().max(1));
    ranked.into_iter().map(|entry| entry.1).collect()
}

/// The users whose activity is most in doubt, for their gain.
fn undecided_users(master: &Master<'_>) -> Vec<usize> {
    let activity = master.activity();
    let doubt = |&user: &usize| activity[user] * (1.0 - activity[user]);
    let merit = |user: &usize| doubt(user) * master.game.gain(*user) as f64;
    let mut users: Vec<usize> =
        (0..activity.len()).filter(|user| doubt(user) > LEAST_DOUBT && !master.node.active.contains(user)).collect();
    users.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    users.truncate(ACTIVITY_TRIALS);
    users
}

/// Any seat that is neither taken nor ruled out.
fn any_open_seat(master: &Master<'_>) -> Option<(usize, Split)> {
    (0..master.kinds.len()).find_map(|kind| {
        let rules = master.rules(kind);
        let user =
            (0..master.game.users()).find(|user| rules.thresholds[*user] > 0 && !rules.required.contains(user))?;
        Some((kind, Split::Seat { user }))
    })
}

/// The candidate with the highest strong-branching score: the product of what its children's programs
/// lose, before any new column.
fn strongest<T>(
    master: &Master<'_>,
    mut candidates: Vec<T>,
    children: impl Fn(&T) -> Vec<Node>,
    budget: &Budget,
) -> Option<T> {
    if candidates.len() < 2 {
        return candidates.pop();
    }
    let loss = |child: &Node| {
        let mut trial = Master::new(master.game, child, &vec![DORMANT; master.game.users()]);
        trial.solve(budget);
        (master.value() - trial.value()).max(1e-4)
    };
    let scored =
        candidates.into_iter().map(|candidate| (children(&candidate).iter().map(loss).product::<f64>(), candidate));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|entry| entry.1)
}
