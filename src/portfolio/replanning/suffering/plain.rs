//! The plain game, as a relaxation of the plans in which users may suffer, and as a source of such plans.
//!
//! The satisfied users of a plan form a profile in which nobody suffers. Let each gain what it has above the most that it
//! could get unserved. Then no plan passes the sum of those unserved utilities by more than that profile gains.
//!
//! - **The bound** therefore goes up, with that sum, as one on the welfare of every plan. It does not if the overflow channel is
//!   closed, since plans may serve users there.
//! - **Profiles** go down without their suffering users. They go up once the users who are left out have a strategy again.

use super::tradeoff::Tradeoff;
use crate::Result;
use crate::bracket::Bound;
use crate::game::{DORMANT, Game, Rules, Strategy, Subgame};
use ndarray::Array2;
use std::cmp::Reverse;

/// Whether the plain game may use the overflow channel, which is the channel for those who are unserved and must stay on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overflow {
    Open,
    /// Then the unserved harm nobody. In a crowded game, the best plans are mostly of this kind.
    Closed,
}

pub(super) struct PlainGame {
    /// The users of a tradeoff whom some channel can satisfy.
    pub subgame: Subgame,
    /// A gain stands for the welfare `unserved` plus so many `step`s.
    unserved: i64,
    step: i64,
    overflow: usize,
    is_relaxation: bool,
}

/// Among the channels that most users may move to, the one that can serve the fewest, and then the fullest today.
fn choose_overflow_channel(game: &Game, rules: &Rules) -> usize {
    let cost = |&channel: &usize| {
        let (users, strategy) = (0..game.users(), channel as Strategy + 1);
        let barred = users.clone().filter(|&user| !rules.permits(user, strategy)).count();
        let capacity: u64 = users.map(|user| u64::from(game.capacity(user, channel))).sum();
        (barred, capacity, Reverse(rules.current.iter().filter(|&&own| own == strategy).count()))
    };
    (0..game.channels()).min_by_key(cost).unwrap_or(0)
}

impl PlainGame {
    /// `None` if nobody can be satisfied, or nobody needs the overflow channel that is to be closed.
    pub fn new(tradeoff: &Tradeoff, access: Overflow) -> Option<Self> {
        let (game, rules, step) = (tradeoff.game(), &tradeoff.rules, tradeoff.step);
        let (overflow, is_relaxation) = (choose_overflow_channel(game, rules), access == Overflow::Open);
        let threshold =
            |user, channel| if is_relaxation || channel != overflow { game.threshold(user, channel) } else { 0 };
        let can_be_satisfied = |&user: &usize| (0..game.channels()).any(|channel| threshold(user, channel) > 0);
        let members: Vec<usize> = (0..game.users()).filter(can_be_satisfied).collect();
        if members.is_empty() || !(is_relaxation || (0..game.users()).any(|user| rules.keeps_on(user))) {
            return None;
        }
        let shape = (members.len(), game.channels());
        let thresholds = Array2::from_shape_fn(shape, |(place, channel)| threshold(members[place], channel));
        let unserved = |user| rules.unserved_utility(game, user);
        let gains = members.iter().map(|&user| (game.utility(user).satisfied - unserved(user)) / step);
        let plain = Game::new(thresholds, game.graph().induced(&members)).ok()?.with_gains(gains);
        let subgame = Subgame { members, game: plain.into() };
        Some(Self { subgame, unserved: (0..game.users()).map(unserved).sum(), step, overflow, is_relaxation })
    }

    /// The gain that stands for this `welfare`.
    pub fn gain(&self, welfare: i64) -> i64 {
        (welfare - self.unserved) / self.step
    }

    /// Those who are left out either stay as they are, or else get out of the way: off, or all onto the overflow channel.
    pub fn pass_up(&self, tradeoff: &mut Tradeoff, profile: &[Strategy], bound: Bound) -> Result<()> {
        if self.is_relaxation {
            tradeoff.tighten(usize::MAX, |_| (self.unserved + bound.gain() * self.step).into());
        }
        let (rules, mut served) = (&tradeoff.rules, vec![DORMANT; tradeoff.game().users()]);
        self.subgame.lift(profile, &mut served);
        let plan = |ways_out: &[Strategy]| -> Vec<Strategy> {
            let way_out = |user| ways_out.iter().copied().find(|&own| rules.permits(user, own));
            let unserved = |user: usize| way_out(user).unwrap_or(rules.current[user]);
            (0..served.len()).map(|user| if served[user] == DORMANT { unserved(user) } else { served[user] }).collect()
        };
        [plan(&[]), plan(&[DORMANT, self.overflow as Strategy + 1])]
            .into_iter()
            .try_for_each(|plan| tradeoff.offer(plan))
    }
}
