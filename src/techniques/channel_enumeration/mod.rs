//! The worst equilibrium, channel by channel from the least loaded up. Each channel alone must block
//! every dormant user, and few small sets block many, so most of the search ends on its first channel.

mod search;

use super::deepening::{CeilingSearch, Deepening};
use crate::bits::with_width;
use crate::control::Budget;
use crate::frontier::{Batch, Frontier, Subtree};
use crate::game::{Game, Objective, Strategy};
use crate::techniques::technique::{Kind, Power, Technique};
use search::{BitGame, Node};

pub(crate) const CHANNEL_ENUMERATION: Kind = Kind {
    name: "channel-enumeration",
    power: Power::Proof,
    is_parallel: true,
    weighs_seats: false,
    applies,
    start: |game, _, _| start(game),
};

/// Subtrees that are searched side by side, and the nodes that each gets before the rest of it is
/// split up. Fixed, so that threads change no result.
const BATCH: usize = 16;
const NODES_PER_SUBTREE: u64 = 2000;
const USERS_PER_TICK: u64 = 300;

fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::WorstNash
        && game.users() <= 256
        && (2..=64).contains(&game.channels())
        && !game.graph().is_complete()
}

fn start(game: &Game) -> Box<dyn Technique + '_> {
    with_width!(game.users(), W in [1, 2, 4] => {
        Box::new(Deepening::new(game, Enumeration::<W> { users: game.users() as u64, bit_game: BitGame::new(game) }))
    })
}

struct Enumeration<const W: usize> {
    users: u64,
    bit_game: BitGame<W>,
}

impl<const W: usize> CeilingSearch for Enumeration<W> {
    type Node = Node<W>;

    fn roots(&self, ceiling: i64) -> Vec<Self::Node> {
        self.bit_game.roots(ceiling)
    }

    fn search_batch(
        &mut self,
        frontier: &mut Frontier<Self::Node>,
        ceiling: i64,
        _: &[Strategy],
        _: &Budget,
    ) -> Batch<Vec<Strategy>> {
        frontier.search_batch(BATCH, |node| {
            let subtree = self.bit_game.descend(node, ceiling, NODES_PER_SUBTREE);
            Subtree { work: 1 + subtree.work * self.users / USERS_PER_TICK, ..subtree }
        })
    }
}
