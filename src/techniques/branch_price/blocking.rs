//! What branch and price needs for equilibria: a user is active, or blocked on every channel.
//!
//! For a user with threshold T on a channel, its neighbours there plus T times its own activity
//! come to at least T. That is linear in the seats, so its price only changes the users' weights.

use super::node::Node;
use crate::bounds::blockers_needed;
use crate::game::Game;

/// The row of one user on one kind of channel, summed over the channels of that kind.
pub(crate) struct Blocking {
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

/// Users who cannot be blocked are active from the start. Only channels that are equal in the game
/// stay interchangeable, since a ban does not change what blocks a user.
pub(crate) fn root_of_equilibria(game: &Game, mut root: Node) -> Node {
    for (class, kind) in root.kinds().into_iter().enumerate() {
        kind.into_iter().for_each(|channel| root.rules[channel].class = class);
    }
    root.active = (0..game.users()).filter(|&user| blockers_needed(game, user) > game.graph().degree(user)).collect();
    root
}
