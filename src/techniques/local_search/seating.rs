//! A profile in which nobody suffers, with the bitsets that tell who may join where.

use super::packed_game::{PackedGame, UNBOUNDED};
use crate::bits::{bit, users_in};
use crate::game::{DORMANT, Strategy};

/// Sixty-four users on one channel.
#[derive(Clone, Copy, Default)]
pub(super) struct Word {
    pub seated: u64,
    /// Those of them who can suffer at all.
    fragile: u64,
    /// Those of them who bear no further neighbour.
    pub full: u64,
}

#[derive(Clone)]
pub(crate) struct Seating<'a> {
    pub(super) packed: &'a PackedGame<'a>,
    profile: Vec<Strategy>,
    /// How many more neighbours each fragile seated user bears.
    room: Vec<i32>,
    words: Vec<Word>,
    /// Without the bonuses.
    gain: i64,
    at_home: i64,
}

impl<'a> Seating<'a> {
    /// Seats the users of `profile` in turn, leaving dormant those who would cause suffering.
    pub fn new(packed: &'a PackedGame<'a>, profile: &[Strategy]) -> Self {
        let users = profile.len();
        let words = vec![Word::default(); packed.words * packed.channels];
        let mut seating =
            Self { packed, profile: vec![DORMANT; users], room: vec![0; users], words, gain: 0, at_home: 0 };
        profile.iter().enumerate().for_each(|(user, &strategy)| seating.seat_if_harmless(user, strategy));
        seating
    }

    #[inline(always)]
    pub fn profile(&self) -> &[Strategy] {
        &self.profile
    }

    #[inline(always)]
    pub fn gain(&self) -> i64 {
        self.gain_with(self.packed.bonus)
    }

    /// The gain if the bonus were this.
    #[inline(always)]
    pub(super) fn gain_with(&self, bonus: i64) -> i64 {
        self.gain + bonus * self.at_home
    }

    #[inline(always)]
    pub(super) fn channel(&self, channel: usize) -> &[Word] {
        &self.words[channel * self.packed.words..][..self.packed.words]
    }

    /// For a `user` not on `channel`: by how much it would pass its own threshold there, and
    /// whether it would push a neighbour past theirs.
    #[inline(always)]
    pub(super) fn obstacles(&self, user: usize, channel: usize) -> (i32, bool) {
        let words = self.channel(channel);
        let (mut congestion, mut full) = (1, 0);
        for block in self.packed.around(user) {
            congestion += (words[block.word].seated & block.members).count_ones() as i32;
            full |= words[block.word].full & block.members;
        }
        (congestion - self.packed.capacity(user, channel), full != 0)
    }

    #[inline(always)]
    pub(super) fn fits(&self, user: usize, channel: usize) -> bool {
        matches!(self.obstacles(user, channel), (..=0, false))
    }

    #[inline(always)]
    pub(super) fn seat_if_harmless(&mut self, user: usize, strategy: Strategy) {
        if strategy != DORMANT && self.fits(user, strategy as usize - 1) {
            self.seat::<true>(user, strategy as usize - 1);
        }
    }

    /// Seats a dormant `user` that [`fits`](Self::fits). The inner loop of a plain game spares the look at the homes.
    #[inline(always)]
    pub(super) fn seat<const MAY_HAVE_HOMES: bool>(&mut self, user: usize, channel: usize) {
        let words = &mut self.words[channel * self.packed.words..][..self.packed.words];
        let mut congestion = 1;
        for block in self.packed.around(user) {
            let word = &mut words[block.word];
            congestion += (word.seated & block.members).count_ones() as i32;
            for other in users_in(block.word, word.fragile & block.members) {
                self.room[other] -= 1;
                word.full |= u64::from(self.room[other] == 0) << (other % 64);
            }
        }
        let capacity = self.packed.capacity(user, channel);
        let word = &mut words[user / 64];
        word.seated |= bit(user);
        word.fragile |= u64::from(capacity != UNBOUNDED) << (user % 64);
        word.full |= u64::from(capacity == congestion) << (user % 64);
        self.room[user] = capacity - congestion;
        self.profile[user] = channel as Strategy + 1;
        self.gain += self.packed.gains[user];
        if MAY_HAVE_HOMES && self.packed.home(user) == Some(channel) {
            self.at_home += 1;
        }
    }

    /// Makes `user` dormant.
    #[inline(always)]
    pub(super) fn lift<const MAY_HAVE_HOMES: bool>(&mut self, user: usize) {
        let Some(channel) = (self.profile[user] as usize).checked_sub(1) else { return };
        let words = &mut self.words[channel * self.packed.words..][..self.packed.words];
        words[user / 64].seated &= !bit(user);
        words[user / 64].fragile &= !bit(user);
        for block in self.packed.around(user) {
            let word = &mut words[block.word];
            word.full &= !block.members;
            users_in(block.word, word.fragile & block.members).for_each(|other| self.room[other] += 1);
        }
        self.profile[user] = DORMANT;
        self.gain -= self.packed.gains[user];
        if MAY_HAVE_HOMES && self.packed.home(user) == Some(channel) {
            self.at_home -= 1;
        }
    }

    /// Gives `users` these strategies, as far as that harms nobody.
    pub(crate) fn assign(&mut self, users: &[usize], strategies: &[Strategy]) {
        for (&user, &strategy) in users.iter().zip(strategies) {
            if self.profile[user] != strategy {
                self.lift::<true>(user);
            }
        }
        for (&user, &strategy) in users.iter().zip(strategies) {
            if self.profile[user] != strategy {
                self.seat_if_harmless(user, strategy);
            }
        }
    }

    /// Gives `strategy` to each dormant one of `users` whom that lets harm nobody.
    pub(crate) fn fill_channel(&mut self, users: &[usize], strategy: Strategy) {
        fill_channel(self, users, strategy);
    }

    /// Seats each dormant one of `users` where it harms nobody: at home, or else on the poorest channel.
    pub(crate) fn fill(&mut self, users: &[usize]) {
        for &user in users {
            let mut channels = self.packed.home(user).into_iter().chain(self.packed.poorest_first.iter().copied());
            if self.profile[user] == DORMANT
                && let Some(channel) = channels.find(|&channel| self.fits(user, channel))
            {
                self.seat::<true>(user, channel);
            }
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn fill_channel(seating: &mut Seating<'_>, users: &[usize], strategy: Strategy) {
    for &user in users {
        if seating.profile[user] == DORMANT {
            seating.seat_if_harmless(user, strategy);
        }
    }
}
