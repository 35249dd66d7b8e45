//! The bound for the worst equilibrium: how many more users must become active to block the dormant ones.

use super::domains::{BitGame, Conflict, Deficit, Domains};
use crate::bits::Bits;

/// The most dormant users whose needs are added up.
const DEPTH: usize = 5;

/// The needs of a few dormant users, added up.
#[derive(Clone, Copy)]
struct Sum<const W: usize> {
    need: i32,
    /// Level k holds the undecided users who help more than k of them.
    levels: [Bits<W>; DEPTH],
}

impl<const W: usize> Sum<W> {
    #[inline(always)]
    fn plus(mut self, need: i32, helpers: Bits<W>) -> Self {
        self.need += need;
        for level in (1..DEPTH).rev() {
            self.levels[level] = self.levels[level] | (self.levels[level - 1] & helpers);
        }
        self.levels[0] = self.levels[0] | helpers;
        self
    }

    /// The help that the best `activations` users give, less the need.
    #[inline(always)]
    fn surplus(&self, activations: i32) -> i32 {
        let mut surplus = -self.need;
        for level in &self.levels {
            surplus += level.len().min(activations);
        }
        surplus
    }
}

/// How many undecided neighbours must become active for a user to be blocked.
#[inline(always)]
pub(super) fn need<const W: usize>(domains: &Domains<W>, deficit: Deficit<W>) -> i32 {
    deficit.count - (deficit.helpers & domains.active).len()
}

/// Deduces from the fact that at most `activations` more users become active. Says whether any domain changed.
#[inline(always)]
pub(super) fn tighten<const W: usize>(
    bit_game: &BitGame<W>,
    domains: &mut Domains<W>,
    deficits: &[Deficit<W>],
    activations: i32,
) -> Result<bool, Conflict> {
    let undecided = domains.undecided(bit_game);
    if undecided.is_empty() {
        return Ok(false);
    }
    if activations == 0 {
        domains.make_dormant(undecided);
        return Ok(true);
    }
    let mut needy = Bits::EMPTY;
    for user in domains.unblocked {
        needy = if need(domains, deficits[user]) > 0 { needy.with(user) } else { needy };
    }
    let with = |sum: Sum<W>, user: usize| sum.plus(need(domains, deficits[user]), deficits[user].helpers & undecided);
    let mut sum = Sum { need: 0, levels: [Bits::EMPTY; DEPTH] };
    let (mut remaining, mut must_be_active, mut must_be_dormant) = (needy & domains.dormant, Bits::EMPTY, Bits::EMPTY);
    for _ in 0..DEPTH {
        // A user who could not be blocked as well must be active.
        for user in needy & undecided {
            let mut others = with(sum, user);
            others.levels.iter_mut().for_each(|level| *level = level.without(user));
            if others.surplus(activations) < 0 {
                must_be_active = must_be_active.with(user);
            }
        }
        let mut neediest = (i32::MAX, None);
        for user in remaining {
            let surplus = with(sum, user).surplus(activations);
            neediest = if surplus < neediest.0 { (surplus, Some(user)) } else { neediest };
        }
        let Some(user) = neediest.1 else { break };
        remaining = remaining.without(user);
        sum = with(sum, user);
        let surplus = sum.surplus(activations);
        if surplus < 0 {
            return Err(Conflict);
        }
        // Each of the best `activations` users gives at least `full`, so activating a poorer one costs surplus.
        let full = sum.levels.iter().filter(|level| level.len() >= activations).count() as i32;
        if full > surplus {
            must_be_dormant = must_be_dormant | (undecided - sum.levels[(full - surplus - 1) as usize]);
        }
        // So much surplus is not used up by the few needs still to be added.
        if surplus > activations + 3 {
            break;
        }
    }
    if !(must_be_active & must_be_dormant).is_empty() {
        return Err(Conflict);
    }
    domains.make_active(must_be_active);
    domains.make_dormant(must_be_dormant);
    Ok(!(must_be_active | must_be_dormant).is_empty())
}
