//! The plain game, as a relaxation of the plans in which users may suffer.
//!
//! The satisfied users of a plan form a profile in which nobody suffers. Let each gain what it has above the most that it
//! could get unserved. Then no plan passes the sum of those unserved utilities by more than that profile gains.
//!
//! - **The bound** therefore goes up, with that sum, as one on the welfare of every plan.
//! - **Profiles** go down without their suffering users. They go up once the users who are left out have a strategy again.

use super::frontier::Frontier;
use crate::Result;
use crate::bracket::Bound;
use crate::game::{DORMANT, Strategy, Subgame};

pub(super) struct PlainRelaxation {
    /// The users of a frontier whom some channel can satisfy.
    pub subgame: Subgame,
    /// A gain stands for the welfare `unserved` plus so many `step`s.
    unserved: i64,
    step: i64,
}

impl PlainRelaxation {
    /// `None` if nobody can be satisfied.
    pub fn new(frontier: &Frontier) -> Option<Self> {
        let (game, step) = (frontier.game(), frontier.step);
        let unserved = |user| frontier.rules.unserved_utility(game, user);
        let members: Vec<usize> = (0..game.users()).filter(|&user| game.can_be_satisfied(user)).collect();
        let gains = members.iter().map(|&user| (game.utility(user).satisfied - unserved(user)) / step);
        let plain = (!members.is_empty()).then(|| game.induced(&members).with_gains(gains))?;
        let subgame = Subgame { members, game: plain.into() };
        Some(Self { subgame, unserved: (0..game.users()).map(unserved).sum(), step })
    }

    pub fn welfare(&self, gain: i64) -> i64 {
        self.unserved + gain * self.step
    }

    /// Those who are left out either stay as they are, or else get out of the way: off, or all onto the least used channel.
    pub fn pass_up(&self, frontier: &mut Frontier, profile: &[Strategy], bound: Bound) -> Result<()> {
        frontier.tighten(usize::MAX, |_| self.welfare(bound.gain()).into());
        let (game, rules) = (frontier.game(), &frontier.rules);
        let (mut served, mut gains) = (vec![DORMANT; game.users()], vec![0; game.channels() + 1]);
        self.subgame.lift(profile, &mut served);
        profile.iter().enumerate().for_each(|(user, &own)| gains[own as usize] += self.subgame.game.gain(user));
        let least_used = (1..=game.channels()).min_by_key(|&strategy| gains[strategy]).unwrap_or(1) as Strategy;
        let plan = |refuges: &[Strategy]| -> Vec<Strategy> {
            let refuge = |user| refuges.iter().copied().find(|&own| rules.permits(user, own));
            let unserved = |user: usize| refuge(user).unwrap_or(rules.current[user]);
            (0..game.users()).map(|user| if served[user] == DORMANT { unserved(user) } else { served[user] }).collect()
        };
        [plan(&[]), plan(&[DORMANT, least_used])].into_iter().try_for_each(|plan| frontier.offer(plan))
    }
}
