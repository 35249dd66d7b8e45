//! Best responses in an order that leads to poor equilibria.

use crate::game::{DORMANT, Game, Strategy};
use crate::random::Random;
use rand::RngExt;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Which of the users who can improve goes first.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    /// The one with the smallest gain, so that light users block the heavy ones.
    Lightest,
    /// The one with the fewest active neighbours, so that no active user's blocking is wasted on another.
    Loneliest,
}

/// The equilibrium that best responses in this `order` reach from `start`.
pub(crate) fn settle_in_order(game: &Game, start: &[Strategy], order: Order, random: &mut Random) -> Vec<Strategy> {
    let (users, channels) = (game.users(), game.channels());
    let mut crowds = vec![0; users * channels];
    for user in (0..users).filter(|&user| start[user] != DORMANT) {
        game.graph().neighbours(user).for_each(|other| crowds[other * channels + start[user] as usize - 1] += 1);
    }
    let (mut profile, noise) = (start.to_vec(), random.random::<u64>() | 1);
    let entry = |user: usize, crowds: &[u32]| {
        let rank = match order {
            Order::Lightest => game.gain(user),
            Order::Loneliest => crowds[user * channels..][..channels].iter().sum::<u32>().into(),
        };
        Reverse((rank, noise.wrapping_mul(user as u64 + 1), user))
    };
    let mut queue: BinaryHeap<_> = (0..users).map(|user| entry(user, &crowds)).collect();
    let mut is_queued = vec![true; users];
    while let Some(first @ Reverse((.., user))) = queue.pop() {
        let has_room = |channel: usize| crowds[user * channels + channel] < game.threshold(user, channel);
        let previous = profile[user];
        let is_satisfied = previous != DORMANT && has_room(previous as usize - 1);
        let offset = random.random_range(0..channels);
        let open = (offset..channels).chain(0..offset).find(|&channel| has_room(channel));
        let next = if is_satisfied { previous } else { open.map_or(DORMANT, |channel| channel as Strategy + 1) };
        // Its rank may have risen while it waited.
        if next != previous && entry(user, &crowds) < first {
            queue.push(entry(user, &crowds));
            continue;
        }
        (profile[user], is_queued[user]) = (next, false);
        for (strategy, step) in
            [(previous, -1), (next, 1)].into_iter().filter(|own| own.0 != DORMANT && next != previous)
        {
            let channel = strategy as usize - 1;
            for other in game.graph().neighbours(user) {
                let crowd = &mut crowds[other * channels + channel];
                *crowd = crowd.wrapping_add_signed(step);
                let is_crowded = *crowd >= game.threshold(other, channel);
                let can_improve = profile[other] == if is_crowded { strategy } else { DORMANT };
                if can_improve && !std::mem::replace(&mut is_queued[other], true) {
                    queue.push(entry(other, &crowds));
                }
            }
        }
    }
    profile
}
