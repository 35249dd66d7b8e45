//! Branch and bound for the worst equilibrium. It first decides who is active, where counting
//! bounds are strong, and then seats them.

use super::covering::{need, tighten};
use super::domains::{Board, Conflict, Domains, Lack};
use crate::control::Budget;
use crate::exact::bits::{Bits, with_width};
use crate::game::{Game, Strategy};
use crate::search::Bracket;
use rayon::prelude::*;

/// The nodes that one iteration of a work limit allows.
const NODES_PER_ITERATION: u64 = 1000;

/// Tightens `bracket` from both sides by asking, for rising ceilings, whether an equilibrium
/// stays within them. Each "no" raises the bound at once, in case time runs out.
pub(crate) fn bound_worst(game: &Game, bracket: &mut Bracket, budget: &Budget) {
    with_width!(game.users(), W in [1, 2, 4, 16] => {
        let board = Board::<W>::new(game);
        while !bracket.is_closed() && !budget.spent(0) {
            let ceiling = bracket.bound() + (bracket.gain() - bracket.bound()) / 4;
            match search(&board, ceiling, budget) {
                Ok(()) => bracket.tighten(ceiling + 1),
                Err(Halt::Found(profile)) => drop(bracket.offer(game, &profile)),
                Err(Halt::OutOfBudget) => return,
            }
        }
    });
}

enum Halt {
    Found(Vec<Strategy>),
    OutOfBudget,
}

/// With a work limit the search keeps to one thread, so that it stops at the same node.
fn search<const W: usize>(board: &Board<W>, ceiling: i64, budget: &Budget) -> Result<(), Halt> {
    let root = Domains::new(board);
    if let Some(iterations) = budget.iterations {
        return descend(board, root, ceiling, iterations.saturating_mul(NODES_PER_ITERATION), budget)
            .and_then(|left| if left.is_empty() { Ok(()) } else { Err(Halt::OutOfBudget) });
    }
    // Each round gives every open subtree the same number of nodes, and splits those that need more.
    let mut open = vec![root];
    while !open.is_empty() {
        let batch = open.split_off(open.len().saturating_sub(64));
        let nodes = if batch.len() < 8 { 200 } else { 5000 };
        let ends: Vec<_> = batch
            .into_par_iter()
            .with_max_len(1)
            .map(|domains| descend(board, domains, ceiling, nodes, budget))
            .collect();
        for end in ends {
            open.extend(end?);
        }
    }
    Ok(())
}

/// Searches depth first for at most `nodes` nodes, and returns the subtrees still open.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt", "x86_64+popcnt"))]
fn descend<const W: usize>(
    board: &Board<W>,
    root: Domains<W>,
    ceiling: i64,
    nodes: u64,
    budget: &Budget,
) -> Result<Vec<Domains<W>>, Halt> {
    let mut lacks = vec![Lack { count: 0, helpers: Bits::EMPTY }; board.gains.len()];
    let (mut stack, mut spares) = (vec![root], Vec::new());
    for node in 0..nodes {
        if node % 256 == 0 && budget.expired() {
            return Err(Halt::OutOfBudget);
        }
        let Some(mut domains) = stack.pop() else { break };
        if deduce(board, &mut domains, &mut lacks, ceiling).is_err() {
            spares.push(domains);
            continue;
        }
        let mut first = domains.copy(spares.pop());
        if let Some(user) = user_to_decide(board, &domains, &lacks) {
            first.put_to_sleep(Bits::EMPTY.with(user));
            domains.wake(Bits::EMPTY.with(user));
            stack.extend([domains, first]);
        } else if let Some((user, channel)) = seat_to_decide(board, &domains, &lacks) {
            domains.channels[channel].open = domains.channels[channel].open.without(user);
            stack.push(domains);
            if first.seat(board, user, channel).is_ok() {
                stack.push(first);
            }
        } else {
            return Err(Halt::Found(domains.profile(board.gains.len())));
        }
    }
    Ok(stack)
}

#[inline(always)]
fn deduce<const W: usize>(
    board: &Board<W>,
    domains: &mut Domains<W>,
    lacks: &mut [Lack<W>],
    ceiling: i64,
) -> Result<(), Conflict> {
    loop {
        domains.propagate(board, lacks)?;
        let allowance = ceiling - board.gain(domains.awake);
        if allowance < 0 {
            return Err(Conflict);
        }
        let undecided = domains.undecided(board);
        let cheapest = undecided.into_iter().map(|user| board.gains[user]).min().unwrap_or(1);
        if !tighten(board, domains, lacks, (allowance / cheapest).min(i64::from(undecided.len())) as i32)? {
            return Ok(());
        }
    }
}

/// The undecided user who is hardest to block, or else a helper of the neediest dormant user.
#[inline(always)]
pub(super) fn user_to_decide<const W: usize>(
    board: &Board<W>,
    domains: &Domains<W>,
    lacks: &[Lack<W>],
) -> Option<usize> {
    let undecided = domains.undecided(board);
    let urgency = |user: usize| 1024 * need(domains, lacks[user]) / ((lacks[user].helpers & undecided).len() + 1);
    let needy = |users: Bits<W>| {
        (domains.exposed & users)
            .into_iter()
            .filter(|&user| need(domains, lacks[user]) > 0)
            .max_by_key(|&user| urgency(user))
    };
    needy(undecided)
        .or_else(|| (lacks[needy(domains.asleep)?].helpers & undecided).first())
        .or_else(|| undecided.first())
}

/// A seat that helps the dormant user with the least to spare, or else any open seat.
#[inline(always)]
pub(super) fn seat_to_decide<const W: usize>(
    board: &Board<W>,
    domains: &Domains<W>,
    lacks: &[Lack<W>],
) -> Option<(usize, usize)> {
    let (mut best, mut fewest) = (None, i32::MAX);
    for sleeper in domains.exposed & domains.asleep {
        let spare = lacks[sleeper].helpers.len() - lacks[sleeper].count;
        for (index, channel) in domains.channels.iter().enumerate() {
            let (missing, able) =
                (board.room(sleeper, index, channel.seated), board.neighbours[sleeper] & channel.open);
            let ways = 2 * (able.len() - missing) + spare;
            if missing > 0 && ways < fewest {
                (best, fewest) = (Some((able, index)), ways);
            }
        }
    }
    let any = || {
        domains
            .channels
            .iter()
            .enumerate()
            .filter(|entry| !entry.1.open.is_empty())
            .min_by_key(|entry| entry.1.open.len())
            .map(|(index, channel)| (channel.open, index))
    };
    let (able, channel) = best.or_else(any)?;
    let open = domains.channels[channel].open;
    able.into_iter().max_by_key(|&user| (board.neighbours[user] & open).len()).map(|user| (user, channel))
}
