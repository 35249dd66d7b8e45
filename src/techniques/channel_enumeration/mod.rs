//! The worst equilibrium, channel by channel from the least loaded up. Each channel alone must block
//! every dormant user, and few small sets block many, so most of the search ends on its first channel.

mod search;

use super::deepening::Ceiling;
use crate::bits::with_width;
use crate::bracket::Bracket;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rayon::prelude::*;
use search::{Board, Node};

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
        Box::new(Enumeration::<W> { game, board: Board::new(game), ceiling: Ceiling::default(), open: Vec::new() })
    })
}

struct Enumeration<'a, const W: usize> {
    game: &'a Game,
    board: Board<W>,
    ceiling: Ceiling,
    open: Vec<Node<W>>,
}

impl<const W: usize> Technique for Enumeration<'_, W> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !bracket.is_closed() && !meter.has_run_out() {
            if self.ceiling.choose(bracket) {
                self.open = self.board.roots(self.ceiling.gain);
            }
            let batch = self.open.split_off(self.open.len().saturating_sub(BATCH));
            let search = |node| self.board.descend(node, self.ceiling.gain, NODES_PER_SUBTREE);
            for subtree in batch.into_par_iter().with_max_len(1).map(search).collect::<Vec<_>>() {
                subtree.found.iter().for_each(|profile| _ = bracket.offer(self.game, profile));
                self.open.extend(subtree.open.into_iter().rev());
                let ticks = 1 + subtree.nodes * self.game.users() as u64 / USERS_PER_TICK;
                self.ceiling.charge(ticks);
                meter.charge(ticks);
            }
            if self.open.is_empty() {
                self.ceiling.rule_out(bracket);
            }
        }
        Outlook::Open
    }
}
