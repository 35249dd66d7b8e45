//! What branch and price needs for equilibria: a user is active, or blocked on every channel.
//!
//! For a user with threshold T on a channel, its neighbours there plus T times its own activity
//! come to at least T. That is linear in the seats, so its price only changes the users' weights.

use super::master::Master;
use super::node::Node;
use crate::exact::counting::blockers_needed;
use crate::game::Game;

/// A row is added when it lacks this share of its side.
const VIOLATION: f64 = 0.02;
const ROWS_PER_ROUND: usize = 12;
/// This keeps the weights within range.
const MOST_ROWS: usize = 256;

/// The row of one user on one kind of channel, summed over the channels of that kind.
pub(super) struct Blocking {
    pub user: usize,
    pub kind: usize,
    /// The threshold times the channels.
    pub need: usize,
}

impl Blocking {
    pub fn new(game: &Game, kinds: &[Vec<usize>], user: usize, kind: usize) -> Self {
        Self { user, kind, need: game.capacity(user, kinds[kind][0]) as usize * kinds[kind].len() }
    }

    /// What `member` gives to the row by being on a channel of `kind`.
    #[inline]
    pub fn help(&self, game: &Game, kind: usize, member: usize) -> usize {
        if member == self.user {
            self.need
        } else {
            usize::from(kind == self.kind && game.graph().links(self.user, member))
        }
    }
}

/// Users who cannot be blocked are awake from the start. Only channels that are equal in the game
/// stay interchangeable, since a ban does not change what blocks a user.
pub(super) fn root_of_equilibria(game: &Game, mut root: Node) -> Node {
    for (class, kind) in root.kinds().into_iter().enumerate() {
        kind.into_iter().for_each(|channel| root.rules[channel].class = class);
    }
    root.awake = (0..game.users()).filter(|&user| blockers_needed(game, user) > game.graph().degree(user)).collect();
    root
}

/// The rows that the master's solution breaks most, as users and channels.
pub(super) fn violated(master: &Master<'_>) -> Vec<(usize, usize)> {
    let (game, kinds, used) = (master.game, &master.kinds, master.used());
    let activity = activity(master);
    let mut rows = Vec::new();
    for user in (0..game.users()).filter(|user| activity[*user] < 1.0 - VIOLATION && !master.node.awake.contains(user))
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

fn activity(master: &Master<'_>) -> Vec<f64> {
    let mut activity = vec![0.0; master.game.users()];
    master.used().into_iter().for_each(|(_, set, amount)| set.iter().for_each(|&user| activity[user] += amount));
    activity
}
