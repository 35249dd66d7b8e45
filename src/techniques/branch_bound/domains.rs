//! What each user may still play, and the deductions that keep only equilibria.
//!
//! A profile is an equilibrium exactly when nobody suffers and every dormant user is blocked: on
//! each channel it has at least as many neighbours as its threshold.

use crate::bits::Bits;
use crate::game::{DORMANT, Game, Strategy};

/// A game on bitsets.
pub(crate) struct BitGame<const W: usize> {
    pub neighbours: Vec<Bits<W>>,
    thresholds: Vec<i32>,
    pub gains: Vec<i64>,
    pub channels: usize,
    pub everyone: Bits<W>,
    /// Per channel, the first that has the same thresholds.
    first_equal: Vec<usize>,
    can_suffer: bool,
}

impl<const W: usize> BitGame<W> {
    pub fn new(game: &Game) -> Self {
        let users = || 0..game.users();
        let mut first_equal = vec![0; game.channels()];
        game.channel_kinds().iter().for_each(|kind| kind.iter().for_each(|&channel| first_equal[channel] = kind[0]));
        Self {
            first_equal,
            can_suffer: true,
            neighbours: users().map(|user| game.graph().neighbours(user).collect()).collect(),
            thresholds: users()
                .flat_map(|user| (0..game.channels()).map(move |channel| game.capacity(user, channel) as i32))
                .collect(),
            gains: users().map(|user| game.gain(user)).collect(),
            channels: game.channels(),
            everyone: users().collect(),
        }
    }

    /// The covering program: one channel on which nobody suffers, and each threshold is the sum of a user's own.
    pub fn covering_program(game: &Game) -> Self {
        let bit_game = Self::new(game);
        let thresholds = bit_game.thresholds.chunks(bit_game.channels).map(|row| row.iter().sum()).collect();
        Self { thresholds, channels: 1, first_equal: vec![0], can_suffer: false, ..bit_game }
    }

    /// The threshold of `user` minus its neighbours among `seated`.
    #[inline(always)]
    pub fn room(&self, user: usize, channel: usize, seated: Bits<W>) -> i32 {
        self.thresholds[user * self.channels + channel] - (self.neighbours[user] & seated).len()
    }

    #[inline(always)]
    pub fn gain(&self, users: Bits<W>) -> i64 {
        users.into_iter().map(|user| self.gains[user]).sum()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Channel<const W: usize> {
    pub seated: Bits<W>,
    /// The unseated users who could join without making anyone suffer.
    pub open: Bits<W>,
}

/// What a user that is not yet blocked lacks.
#[derive(Clone, Copy)]
pub(crate) struct Deficit<const W: usize> {
    /// Further neighbours needed, over all channels.
    pub count: i32,
    /// The unseated neighbours who could help.
    pub helpers: Bits<W>,
}

/// A node of the search: what is decided about each user, and which channels it may still take.
pub(crate) struct Domains<const W: usize> {
    pub channels: Vec<Channel<W>>,
    /// Users who will be on some channel, seated or not.
    pub active: Bits<W>,
    /// Users who will be on no channel.
    pub dormant: Bits<W>,
    /// The active users whose channel is decided.
    pub seated: Bits<W>,
    /// Users who are not active and not yet blocked.
    pub unblocked: Bits<W>,
}

/// No equilibrium agrees with the decisions made.
pub(crate) struct Conflict;

impl<const W: usize> Domains<W> {
    pub fn new(bit_game: &BitGame<W>) -> Self {
        let open = |channel| {
            bit_game.everyone.into_iter().filter(|&user| bit_game.room(user, channel, Bits::EMPTY) > 0).collect()
        };
        let channels =
            (0..bit_game.channels).map(|channel| Channel { seated: Bits::EMPTY, open: open(channel) }).collect();
        Self { channels, active: Bits::EMPTY, dormant: Bits::EMPTY, seated: Bits::EMPTY, unblocked: bit_game.everyone }
    }

    /// A copy that reuses the allocation of `spare`, if there is one.
    #[inline(always)]
    pub fn copy(&self, spare: Option<Self>) -> Self {
        let mut channels = spare.map(|spare| spare.channels).unwrap_or_default();
        channels.clone_from(&self.channels);
        Self { channels, ..*self }
    }

    pub fn profile(&self, users: usize) -> Vec<Strategy> {
        let mut profile = vec![DORMANT; users];
        for (channel, strategy) in self.channels.iter().zip(1..) {
            channel.seated.into_iter().for_each(|user| profile[user] = strategy);
        }
        profile
    }

    #[inline(always)]
    pub fn undecided(&self, bit_game: &BitGame<W>) -> Bits<W> {
        bit_game.everyone - self.active - self.dormant
    }

    #[inline(always)]
    pub fn make_active(&mut self, users: Bits<W>) {
        self.active = self.active | users;
        self.unblocked = self.unblocked - users;
    }

    #[inline(always)]
    pub fn make_dormant(&mut self, users: Bits<W>) {
        self.dormant = self.dormant | users;
        self.channels.iter_mut().for_each(|channel| channel.open = channel.open - users);
    }

    #[inline(always)]
    pub fn seat(&mut self, bit_game: &BitGame<W>, user: usize, channel: usize) -> Result<(), Conflict> {
        let Channel { seated, open } = self.channels[channel];
        if !open.contains(user) {
            return Err(Conflict);
        }
        self.channels.iter_mut().for_each(|channel| channel.open = channel.open.without(user));
        self.make_active(Bits::EMPTY.with(user));
        self.seated = self.seated.with(user);
        let (seated, mut open, near) = (seated.with(user), open.without(user), bit_game.neighbours[user].with(user));
        let near = if bit_game.can_suffer { near } else { Bits::EMPTY };
        for member in near & seated {
            if bit_game.room(member, channel, seated) == 1 {
                open = open - bit_game.neighbours[member];
            }
        }
        for candidate in near & open {
            if bit_game.room(candidate, channel, seated) <= 0 {
                open = open.without(candidate);
            }
        }
        self.channels[channel] = Channel { seated, open };
        Ok(())
    }

    /// Bars `user` from `channel`, and from those that could trade places with it: whatever has the
    /// user on one of them has a mirror image with the user on `channel`.
    #[inline(always)]
    pub fn bar_from_twins(&mut self, bit_game: &BitGame<W>, user: usize, channel: usize) {
        let Channel { seated, open } = self.channels[channel];
        for (other, &first) in self.channels.iter_mut().zip(&bit_game.first_equal) {
            if first == bit_game.first_equal[channel] && other.seated == seated && other.open == open {
                other.open = open.without(user);
            }
        }
    }

    /// Deduces until nothing more follows, and leaves in `deficits` what each unblocked user lacks.
    #[inline(always)]
    pub fn propagate(&mut self, bit_game: &BitGame<W>, deficits: &mut [Deficit<W>]) -> Result<(), Conflict> {
        self.propagate_explaining(bit_game, deficits, |_, _, _| {})
    }

    /// The same. Most deductions follow from one rule on one channel. Before one that counts a
    /// user's helpers over all channels, `explain` gets the domains, the user and the helpers.
    #[inline(always)]
    pub fn propagate_explaining(
        &mut self,
        bit_game: &BitGame<W>,
        deficits: &mut [Deficit<W>],
        mut explain: impl FnMut(&Self, usize, Bits<W>),
    ) -> Result<(), Conflict> {
        loop {
            let (mut somewhere, mut twice) = (Bits::EMPTY, Bits::EMPTY);
            for channel in &self.channels {
                twice = twice | (somewhere & channel.open);
                somewhere = somewhere | channel.open;
            }
            let waiting = self.active - self.seated;
            if !(waiting - somewhere).is_empty() {
                return Err(Conflict);
            }
            if let Some(user) = (waiting - twice).first() {
                let channel = self.channels.iter().position(|channel| channel.open.contains(user)).ok_or(Conflict)?;
                self.seat(bit_game, user, channel)?;
                continue;
            }
            self.dormant = bit_game.everyone - self.active - somewhere;
            let mut changed = false;
            for user in self.unblocked {
                if self.unblocked.contains(user) {
                    changed |= self.revise(bit_game, user, &mut deficits[user], &mut explain)?;
                }
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// Applies the blocking rule of one unblocked user, and says whether any domain changed.
    #[inline(always)]
    fn revise(
        &mut self,
        bit_game: &BitGame<W>,
        user: usize,
        deficit: &mut Deficit<W>,
        explain: &mut impl FnMut(&Self, usize, Bits<W>),
    ) -> Result<bool, Conflict> {
        let (near, dormant) = (bit_game.neighbours[user], self.dormant.contains(user));
        let (mut count, mut helpers, mut possible, mut forced) = (0, Bits::EMPTY, true, None);
        for (index, channel) in self.channels.iter().enumerate() {
            let (missing, able) = (bit_game.room(user, index, channel.seated), near & channel.open);
            if missing > 0 {
                count += missing;
                helpers = helpers | able;
                possible &= able.len() >= missing;
                if able.len() == missing {
                    forced = Some((able, index));
                }
            }
        }
        *deficit = Deficit { count, helpers };
        if count == 0 {
            self.unblocked = self.unblocked.without(user);
            return Ok(false);
        }
        if !possible || helpers.len() < count {
            if possible {
                explain(self, user, helpers);
            }
            self.make_active(Bits::EMPTY.with(user));
            return if dormant { Err(Conflict) } else { Ok(true) };
        }
        if let Some((able, channel)) = forced.filter(|_| dormant) {
            for helper in able {
                self.seat(bit_game, helper, channel)?;
            }
            return Ok(true);
        }
        let mut changed = false;
        if dormant && helpers.len() == count {
            // Every helper is needed, so none may go to a channel that is blocked already.
            changed = !(helpers - self.active).is_empty();
            self.make_active(helpers);
            for (index, channel) in self.channels.iter_mut().enumerate() {
                if bit_game.room(user, index, channel.seated) <= 0 {
                    changed |= !(channel.open & helpers).is_empty();
                    channel.open = channel.open - helpers;
                }
            }
            if changed {
                explain(self, user, helpers);
            }
        }
        Ok(changed)
    }
}
