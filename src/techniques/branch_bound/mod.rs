//! Branch and bound for the worst equilibrium. It first decides who is active, where counting
//! bounds are strong, and then seats them.

mod covering;
pub(crate) mod domains;

use super::deepening::{CeilingSearch, Deepening};
use crate::bits::{Bits, MOST_USERS, with_width};
use crate::control::Budget;
use crate::frontier::{Batch, Frontier, Subtree};
use crate::game::limits::Limit;
use crate::game::{Game, Objective, Strategy};
use crate::techniques::technique::{Kind, Power, Technique};
use covering::{need, tighten};
use domains::{BitGame, Conflict, Deficit, Domains};

pub(crate) const BRANCH_BOUND: Kind = Kind {
    name: "branch-bound",
    power: Power::Proof,
    is_parallel: true,
    weighs_seats: false,
    applies,
    start: |game, _, _| start(game),
};

pub(crate) const EXACT_SEARCH_USERS: Limit =
    Limit { what: "users for an exact search over equilibria", most: MOST_USERS as u64 };

/// Subtrees that are searched side by side, and the nodes that each gets before the rest of it is
/// split up: while they are few, and later. Fixed, so that threads change no result.
const BATCH: usize = 16;
const NODES_PER_SUBTREE: [u64; 2] = [100, 1500];
/// A node takes a tick for this many users times channels.
const CELLS_PER_TICK: u64 = 50;

fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::WorstNash && game.users().max(game.channels()) <= MOST_USERS && !game.graph().is_complete()
}

fn start(game: &Game) -> Box<dyn Technique + '_> {
    with_width!(game.users(), W in [1, 2, 3, 4, 16] => {
        let is_relaxed = game.channels() > 1;
        let bit_game = if is_relaxed { BitGame::covering_program(game) } else { BitGame::new(game) };
        Box::new(Deepening::new(game, Search::<W> { game, bit_game, is_relaxed }))
    })
}

struct Search<'a, const W: usize> {
    game: &'a Game,
    bit_game: BitGame<W>,
    /// Whether it searches the covering program. Until that has a solution, the channels only slow the search down.
    is_relaxed: bool,
}

impl<const W: usize> CeilingSearch for Search<'_, W> {
    type Node = Domains<W>;

    fn roots(&self, _: i64) -> Vec<Self::Node> {
        vec![Domains::new(&self.bit_game)]
    }

    fn search_batch(
        &mut self,
        frontier: &mut Frontier<Self::Node>,
        ceiling: i64,
        _: &[Strategy],
        _: &Budget,
    ) -> Batch<Vec<Strategy>> {
        let nodes = NODES_PER_SUBTREE[usize::from(frontier.len() >= BATCH / 2)] / W as u64;
        let cells = (self.game.users() * (2 + self.bit_game.channels)) as u64;
        let mut batch = frontier.search_batch(BATCH, |domains| {
            let subtree = descend(&self.bit_game, domains, ceiling, nodes);
            Subtree { work: 1 + subtree.work * cells / CELLS_PER_TICK, ..subtree }
        });
        if self.is_relaxed && !batch.found.is_empty() {
            // A solution of the covering program need not be an equilibrium, so the search starts again with channels.
            (self.bit_game, self.is_relaxed) = (BitGame::new(self.game), false);
            *frontier = Frontier::new(self.roots(ceiling));
            batch.found.clear();
        }
        batch
    }
}

/// Searches depth first for at most `nodes` nodes, or up to the first equilibrium. Its work is counted in nodes.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn descend<const W: usize>(
    bit_game: &BitGame<W>,
    root: Domains<W>,
    ceiling: i64,
    nodes: u64,
) -> Subtree<Domains<W>, Vec<Strategy>> {
    let mut deficits = vec![Deficit { count: 0, helpers: Bits::EMPTY }; bit_game.gains.len()];
    let (mut stack, mut spares) = (vec![root], Vec::new());
    for node in 0..nodes {
        let Some(mut domains) = stack.pop() else { return Subtree { open: stack, found: None, work: node } };
        if deduce(bit_game, &mut domains, &mut deficits, ceiling).is_err() {
            spares.push(domains);
            continue;
        }
        let mut first = domains.copy(spares.pop());
        if let Some(user) = user_to_decide(bit_game, &domains, &deficits) {
            first.make_dormant(Bits::EMPTY.with(user));
            domains.make_active(Bits::EMPTY.with(user));
            stack.extend([domains, first]);
        } else if let Some((user, channel)) = seat_to_decide(bit_game, &domains, &deficits) {
            domains.bar_from_twins(bit_game, user, channel);
            stack.push(domains);
            if first.seat(bit_game, user, channel).is_ok() {
                stack.push(first);
            }
        } else {
            return Subtree { open: stack, found: Some(domains.profile(bit_game.gains.len())), work: node };
        }
    }
    Subtree { open: stack, found: None, work: nodes }
}

#[inline(always)]
fn deduce<const W: usize>(
    bit_game: &BitGame<W>,
    domains: &mut Domains<W>,
    deficits: &mut [Deficit<W>],
    ceiling: i64,
) -> Result<(), Conflict> {
    loop {
        domains.propagate(bit_game, deficits)?;
        let allowance = ceiling - bit_game.gain(domains.active);
        if allowance < 0 {
            return Err(Conflict);
        }
        let undecided = domains.undecided(bit_game);
        let cheapest = undecided.into_iter().map(|user| bit_game.gains[user]).min().unwrap_or(1);
        if !tighten(bit_game, domains, deficits, (allowance / cheapest).min(i64::from(undecided.len())) as i32)? {
            return Ok(());
        }
    }
}

/// The undecided user who is hardest to block, or else a helper of the neediest dormant user.
#[inline(always)]
pub(crate) fn user_to_decide<const W: usize>(
    bit_game: &BitGame<W>,
    domains: &Domains<W>,
    deficits: &[Deficit<W>],
) -> Option<usize> {
    let undecided = domains.undecided(bit_game);
    let urgency = |user: usize| 1024 * need(domains, deficits[user]) / ((deficits[user].helpers & undecided).len() + 1);
    let needy = |users: Bits<W>| {
        (domains.unblocked & users)
            .into_iter()
            .filter(|&user| need(domains, deficits[user]) > 0)
            .max_by_key(|&user| urgency(user))
    };
    needy(undecided)
        .or_else(|| (deficits[needy(domains.dormant)?].helpers & undecided).first())
        .or_else(|| undecided.first())
}

/// A seat that helps the dormant user with the least to spare, or else any open seat.
#[inline(always)]
pub(crate) fn seat_to_decide<const W: usize>(
    bit_game: &BitGame<W>,
    domains: &Domains<W>,
    deficits: &[Deficit<W>],
) -> Option<(usize, usize)> {
    let (mut best, mut fewest) = (None, i32::MAX);
    for dormant_user in domains.unblocked & domains.dormant {
        let spare = deficits[dormant_user].helpers.len() - deficits[dormant_user].count;
        for (index, channel) in domains.channels.iter().enumerate() {
            let (missing, able) =
                (bit_game.room(dormant_user, index, channel.seated), bit_game.neighbours[dormant_user] & channel.open);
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
    able.into_iter().max_by_key(|&user| (bit_game.neighbours[user] & open).len()).map(|user| (user, channel))
}
