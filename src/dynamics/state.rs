//! A profile with running counts, so that one move costs O(degree).

use super::sparse_set::SparseSet;
use crate::game::{DORMANT, Game, Strategy};

/// How many more users each user can bear on each channel.
enum Counts {
    /// Threshold minus neighbours there, per user and channel.
    Local(Vec<i32>),
    /// On the complete graph everyone sees the same totals. A new total matters only to the
    /// users whose threshold it crosses, so each channel lists its users by threshold.
    Shared { totals: Vec<u32>, by_threshold: Vec<Vec<(u32, u32)>> },
}

#[derive(Clone, Copy, Default)]
struct Player {
    strategy: Strategy,
    /// The channels that this user could join if it were dormant.
    openings: u32,
    suffering: bool,
}

pub(crate) struct State<'a> {
    game: &'a Game,
    counts: Counts,
    players: Vec<Player>,
    unstable_users: SparseSet,
    /// The users who began to suffer by the last move.
    harmed: Vec<usize>,
    welfare: i64,
    doubled_potential: i64,
}

/// Theorem 7 caps thresholds at N + 1, which bounds the potential.
fn capped(game: &Game, user: usize, channel: usize) -> u32 {
    game.threshold(user, channel).min(game.users() as u32 + 1)
}

impl<'a> State<'a> {
    pub fn new(game: &'a Game, start: Option<&[Strategy]>) -> Self {
        let (users, channels) = (game.users(), game.channels());
        let counts = if game.graph().is_complete() {
            let sorted = |channel| {
                let mut list: Vec<_> = (0..users).map(|user| (capped(game, user, channel), user as u32)).collect();
                list.sort_unstable();
                list
            };
            Counts::Shared { totals: vec![0; channels], by_threshold: (0..channels).map(sorted).collect() }
        } else {
            let row = |user| (0..channels).map(move |channel| capped(game, user, channel) as i32);
            Counts::Local((0..users).flat_map(row).collect())
        };
        let player = |user| {
            let openings = game.thresholds(user).iter().filter(|&&threshold| threshold > 0).count() as u32;
            Player { openings, ..Player::default() }
        };
        let mut state = Self {
            game,
            counts,
            players: (0..users).map(player).collect(),
            unstable_users: SparseSet::new(users),
            harmed: Vec::new(),
            welfare: game.base_welfare(),
            doubled_potential: 0,
        };
        (0..users).for_each(|user| state.reassess(user));
        for (user, &strategy) in start.into_iter().flatten().enumerate() {
            state.play(user, strategy);
        }
        state
    }

    pub fn strategy(&self, user: usize) -> Strategy {
        self.players[user].strategy
    }

    pub fn profile(&self) -> Vec<Strategy> {
        self.players.iter().map(|player| player.strategy).collect()
    }

    pub fn welfare(&self) -> i64 {
        self.welfare
    }

    pub fn doubled_potential(&self) -> i64 {
        self.doubled_potential
    }

    /// The users that have a better response.
    pub fn unstable_users(&self) -> &[u32] {
        self.unstable_users.members()
    }

    pub fn harmed(&self) -> &[usize] {
        &self.harmed
    }

    pub fn suffers(&self, user: usize) -> bool {
        self.players[user].suffering
    }

    /// The threshold minus the neighbours on `channel`: positive when `user` is satisfied there.
    #[inline]
    pub fn room(&self, user: usize, channel: usize) -> i32 {
        match &self.counts {
            Counts::Local(room) => room[user * self.game.channels() + channel],
            Counts::Shared { totals, .. } => {
                let others = totals[channel] - u32::from(self.strategy(user) as usize == channel + 1);
                capped(self.game, user, channel) as i32 - others as i32
            }
        }
    }

    pub fn neighbours_on(&self, user: usize, channel: usize) -> u32 {
        (capped(self.game, user, channel) as i32 - self.room(user, channel)) as u32
    }

    pub fn utility(&self, user: usize) -> i64 {
        let (player, utility) = (self.players[user], self.game.utility(user));
        match player.strategy {
            DORMANT => utility.dormant,
            _ if player.suffering => utility.suffering,
            _ => utility.satisfied,
        }
    }

    /// Moves `user` to any strategy, better or not.
    pub fn play(&mut self, user: usize, strategy: Strategy) {
        let previous = self.strategy(user);
        if previous == strategy {
            return;
        }
        self.harmed.clear();
        self.doubled_potential += self.doubled_share(user, strategy) - self.doubled_share(user, previous);
        self.set_player(user, Player { strategy: DORMANT, ..self.players[user] });
        self.shift(user, previous, false);
        self.shift(user, strategy, true);
        self.set_player(user, Player { strategy, ..self.players[user] });
        self.reassess(user);
    }

    /// Twice what `user` adds to the potential by playing `strategy`.
    fn doubled_share(&self, user: usize, strategy: Strategy) -> i64 {
        if strategy == DORMANT { 0 } else { 2 * i64::from(self.room(user, strategy as usize - 1)) - 1 }
    }

    /// Counts `mover` into or out of a channel.
    fn shift(&mut self, mover: usize, strategy: Strategy, arriving: bool) {
        let Some(channel) = (strategy as usize).checked_sub(1) else { return };
        let step = if arriving { -1 } else { 1 };
        let mut crossed = Vec::new();
        match &mut self.counts {
            Counts::Local(room) => {
                for user in self.game.graph().neighbours(mover) {
                    let room = &mut room[user * self.game.channels() + channel];
                    *room += step;
                    if *room == i32::from(!arriving) {
                        crossed.push((user, step));
                    }
                }
            }
            Counts::Shared { totals, by_threshold } => {
                let lower = totals[channel] - u32::from(!arriving);
                totals[channel] = lower + u32::from(arriving);
                let list = &by_threshold[channel];
                let touched = &list[list.partition_point(|entry| entry.0 < lower)..];
                for &(threshold, user) in touched.iter().take_while(|entry| entry.0 <= lower + 1) {
                    crossed.push((user as usize, if threshold > lower { step } else { 0 }));
                }
            }
        }
        for (user, change) in crossed {
            self.players[user].openings = self.players[user].openings.wrapping_add_signed(change);
            self.reassess(user);
        }
    }

    fn reassess(&mut self, user: usize) {
        let player = self.players[user];
        let suffering = player.strategy != DORMANT && self.room(user, player.strategy as usize - 1) <= 0;
        self.harmed.extend((suffering && !player.suffering).then_some(user));
        self.set_player(user, Player { suffering, ..player });
        self.unstable_users.set(user, suffering || (player.strategy == DORMANT && player.openings > 0));
    }

    fn set_player(&mut self, user: usize, player: Player) {
        self.welfare -= self.utility(user);
        self.players[user] = player;
        self.welfare += self.utility(user);
    }
}
