//! Any profile, with how far it is from being valid and what each move would change.

use super::packed_game::PackedGame;
use crate::bits::{bit, users_in};
use crate::game::{DORMANT, Strategy};

/// Among 64 users, those whose violation changes when a neighbour joins or leaves one channel.
#[derive(Clone, Copy, Default)]
struct Sensitive {
    hurt_by_arrival: u64,
    helped_by_arrival: u64,
    hurt_by_departure: u64,
    helped_by_departure: u64,
}

impl Sensitive {
    /// The change in violation when some users gain a neighbour and others lose one.
    #[inline(always)]
    fn change(&self, gaining: u64, losing: u64) -> i32 {
        let hurt = (gaining & self.hurt_by_arrival) | (losing & self.hurt_by_departure);
        let helped = (gaining & self.helped_by_arrival) | (losing & self.helped_by_departure);
        hurt.count_ones() as i32 - helped.count_ones() as i32
    }
}

/// What a move adds to the gain and to the violation.
#[derive(Clone, Copy)]
pub(crate) struct Effect {
    pub gain: i64,
    pub violation: i32,
}

pub(crate) struct Walk<'a> {
    pub packed: &'a PackedGame<'a>,
    pub profile: Vec<Strategy>,
    /// Threshold minus neighbours there, per user and channel.
    room: Vec<i32>,
    sensitive: Vec<Sensitive>,
    /// The gain of the active users, satisfied or not.
    pub gain: i64,
    /// The units by which active users suffer and, for an equilibrium, dormant ones are not yet shut out.
    pub violation: i64,
    wants_equilibrium: bool,
}

impl<'a> Walk<'a> {
    pub fn new(packed: &'a PackedGame<'a>, start: &[Strategy], wants_equilibrium: bool) -> Self {
        let (game, channels) = (packed.game, packed.channels);
        let room: Vec<i32> =
            (0..game.users() * channels).map(|cell| game.capacity(cell / channels, cell % channels) as i32).collect();
        let violation = if wants_equilibrium { room.iter().map(|&room| i64::from(room)).sum() } else { 0 };
        let sensitive = vec![Sensitive::default(); packed.words * channels];
        let mut walk = Self {
            packed,
            profile: vec![DORMANT; game.users()],
            room,
            sensitive,
            gain: 0,
            violation,
            wants_equilibrium,
        };
        (0..game.users()).for_each(|user| walk.classify_everywhere(user));
        for (user, &strategy) in start.iter().enumerate().filter(|entry| *entry.1 != DORMANT) {
            walk.play(user, strategy, walk.effect_of_play(user, strategy));
        }
        walk
    }

    /// The effect if `user` played another `strategy`.
    #[inline(always)]
    pub fn effect_of_play(&self, user: usize, strategy: Strategy) -> Effect {
        let previous = self.profile[user];
        let mut violation = self.own_violation(user, strategy) - self.own_violation(user, previous);
        for block in self.packed.around(user) {
            let others = block.members & !(u64::from(block.word == user / 64) << (user % 64));
            violation += self.change(block.word, strategy, others, 0) + self.change(block.word, previous, 0, others);
        }
        Effect { gain: self.gain_of_play(user, strategy), violation }
    }

    #[inline(always)]
    pub fn play(&mut self, user: usize, strategy: Strategy, effect: Effect) {
        self.book(effect);
        let previous = std::mem::replace(&mut self.profile[user], strategy);
        for other in self.packed.game.graph().neighbours(user) {
            self.see_move(other, previous, strategy);
        }
        self.classify_everywhere(user);
    }

    /// The effect if two neighbours traded their different strategies. Common neighbours notice nothing.
    #[inline(always)]
    pub fn effect_of_trade(&self, user: usize, other: usize) -> Effect {
        let (own, theirs) = (self.profile[user], self.profile[other]);
        let mut violation = self.own_change_in_trade(user, theirs) + self.own_change_in_trade(other, own);
        for (word, [near_user, near_other]) in self.packed.unshared(user, other) {
            violation += self.change(word, own, near_other, near_user);
            violation += self.change(word, theirs, near_user, near_other);
        }
        Effect { gain: self.gain_of_play(user, theirs) + self.gain_of_play(other, own), violation }
    }

    #[inline(always)]
    pub fn trade(&mut self, user: usize, other: usize, effect: Effect) {
        self.book(effect);
        let (own, theirs) = (self.profile[user], self.profile[other]);
        self.profile.swap(user, other);
        for (word, [near_user, near_other]) in self.packed.unshared(user, other) {
            users_in(word, near_user).for_each(|neighbour| self.see_move(neighbour, own, theirs));
            users_in(word, near_other).for_each(|neighbour| self.see_move(neighbour, theirs, own));
        }
        self.see_move(other, own, theirs);
        self.see_move(user, theirs, own);
        if own == DORMANT || theirs == DORMANT {
            self.classify_everywhere(user);
            self.classify_everywhere(other);
        }
    }

    #[inline(always)]
    fn book(&mut self, effect: Effect) {
        self.gain += effect.gain;
        self.violation += i64::from(effect.violation);
    }

    #[inline(always)]
    fn gain_of_play(&self, user: usize, strategy: Strategy) -> i64 {
        (i64::from(strategy != DORMANT) - i64::from(self.profile[user] != DORMANT)) * self.packed.gains[user]
    }

    #[inline(always)]
    fn rooms(&self, user: usize) -> &[i32] {
        &self.room[user * self.packed.channels..][..self.packed.channels]
    }

    #[inline(always)]
    fn own_violation(&self, user: usize, strategy: Strategy) -> i32 {
        match strategy {
            DORMANT if !self.wants_equilibrium => 0,
            DORMANT => self.rooms(user).iter().map(|&room| room.max(0)).sum(),
            _ => (1 - self.rooms(user)[strategy as usize - 1]).max(0),
        }
    }

    /// The partner leaves the channel that `user` joins, or helps to shut it out of the one that it left.
    #[inline(always)]
    fn own_change_in_trade(&self, user: usize, strategy: Strategy) -> i32 {
        let previous = self.profile[user];
        let after = match strategy {
            DORMANT if !self.wants_equilibrium => 0,
            DORMANT => self.own_violation(user, DORMANT) - i32::from(self.rooms(user)[previous as usize - 1] > 0),
            _ => (self.own_violation(user, strategy) - 1).max(0),
        };
        after - self.own_violation(user, previous)
    }

    #[inline(always)]
    fn change(&self, word: usize, strategy: Strategy, gaining: u64, losing: u64) -> i32 {
        match strategy {
            DORMANT => 0,
            _ => self.sensitive[word * self.packed.channels + strategy as usize - 1].change(gaining, losing),
        }
    }

    /// A neighbour of `user` has changed its strategy.
    #[inline(always)]
    fn see_move(&mut self, user: usize, from: Strategy, to: Strategy) {
        for (strategy, step) in [(from, 1), (to, -1)] {
            if let Some(channel) = (strategy as usize).checked_sub(1) {
                self.room[user * self.packed.channels + channel] += step;
                self.classify(user, channel);
            }
        }
    }

    #[inline(always)]
    fn classify_everywhere(&mut self, user: usize) {
        (0..self.packed.channels).for_each(|channel| self.classify(user, channel));
    }

    #[inline(always)]
    fn classify(&mut self, user: usize, channel: usize) {
        let room = self.room[user * self.packed.channels + channel];
        let dormant = self.wants_equilibrium & (self.profile[user] == DORMANT);
        let here = self.profile[user] as usize == channel + 1;
        let word = &mut self.sensitive[user / 64 * self.packed.channels + channel];
        let set = |users: &mut u64, member: bool| *users = *users & !bit(user) | u64::from(member) << (user % 64);
        set(&mut word.hurt_by_arrival, here & (room <= 1));
        set(&mut word.helped_by_departure, here & (room <= 0));
        set(&mut word.helped_by_arrival, dormant & (room >= 1));
        set(&mut word.hurt_by_departure, dormant & (room >= 0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Game;
    use crate::generate::{Recipe, Topology, generate};
    use crate::random::stream;
    use rand::RngExt;

    fn recount(game: &Game, profile: &[Strategy], wants_equilibrium: bool) -> i64 {
        let room = |user: usize, channel: usize| {
            let crowd = game.graph().neighbours(user).filter(|&other| profile[other] as usize == channel + 1);
            i64::from(game.capacity(user, channel)) - crowd.count() as i64
        };
        let violation = |user: usize| match profile[user] {
            DORMANT if wants_equilibrium => (0..game.channels()).map(|channel| room(user, channel).max(0)).sum(),
            DORMANT => 0,
            strategy => (1 - room(user, strategy as usize - 1)).max(0),
        };
        (0..game.users()).map(violation).sum()
    }

    #[test]
    fn plays_and_trades_keep_the_counts_right() {
        for (seed, &graph) in (0..12).zip(Topology::ALL.iter().cycle()) {
            let shape = Recipe { users: 140, channels: Some(3), max_threshold: Some(6), ..Recipe::default() };
            let recipe = Recipe { graph, edge_probability: 0.05, range: 20.0, max_priority: 9, ..shape };
            let (game, random) = (generate(&recipe, seed).unwrap(), &mut stream(seed, &[]));
            let (packed, graph, wants_equilibrium) = (PackedGame::new(&game), game.graph(), seed % 2 == 0);
            let mut walk = Walk::new(&packed, &vec![DORMANT; game.users()], wants_equilibrium);
            for _ in 0..400 {
                let (user, strategy) = (random.random_range(0..game.users()), random.random_range(0..=3));
                if walk.profile[user] != strategy {
                    walk.play(user, strategy, walk.effect_of_play(user, strategy));
                }
                let other =
                    (graph.degree(user) > 0).then(|| graph.neighbour(user, random.random_range(0..graph.degree(user))));
                if let Some(other) = other.filter(|&other| walk.profile[other] != walk.profile[user]) {
                    walk.trade(user, other, walk.effect_of_trade(user, other));
                }
                let truth = (game.gain_of(&walk.profile), recount(&game, &walk.profile, wants_equilibrium));
                assert_eq!((walk.gain, walk.violation), truth, "seed {seed}");
            }
        }
    }
}
