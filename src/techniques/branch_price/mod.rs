//! Branch and price for the optimum and the best equilibrium. A column is a channel with a set of
//! users who are all satisfied together on it.

mod blocking;
mod bound_proof;
pub(crate) mod generation;
pub(crate) mod master;
pub(crate) mod node;
mod node_solver;
pub(crate) mod prices;
pub(crate) mod rows;
mod separation;
mod simplex;
pub(crate) mod sizes;
pub(crate) mod split;
mod tightening;

use crate::bits::MOST_USERS;
use crate::bracket::{Bound, Bracket};
use crate::game::{Game, Objective};
use crate::meter::{MILLISECOND, Meter};
use crate::techniques::local_search::PackedGame;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use node::Node;
use node_solver::{Context, NodeSolver};
use prices::Scale;
use rayon::prelude::*;

pub(crate) const BRANCH_PRICE: Kind = Kind {
    name: "branch-price",
    power: Power::Proof,
    is_parallel: true,
    weighs_seats: true,
    applies,
    start: |game, objective, _| Box::new(Tree::new(game, objective)),
};

/// Nodes processed side by side. Fixed, so that threads change no result.
const BATCH: usize = 4;
/// Roots that take longer may not finish, so they prove loose bounds on the way.
const FIRST_TIGHTENING: u64 = 300 * MILLISECOND;
/// The most users times channels for the best equilibrium, which keeps its larger weights in range.
const EQUILIBRIUM_CELLS: usize = 4096;

fn applies(game: &Game, objective: Objective) -> bool {
    // The master is dense, and pricing works on bitsets.
    let fits = game.users().max(game.channels()) <= MOST_USERS;
    // On the complete graph the searches over loads do better, but they know no homes.
    let fits = fits && (!game.graph().is_complete() || game.homes().is_some());
    match objective {
        Objective::Optimum => fits,
        Objective::BestNash => fits && game.users() * game.channels() <= EQUILIBRIUM_CELLS,
        Objective::WorstNash => false,
    }
}

pub(crate) struct Tree<'a> {
    context: Context<'a>,
    /// The nodes not yet begun, the next one last.
    open: Vec<Node>,
    begun: Vec<NodeSolver<'a>>,
    /// The nodes begun so far.
    nodes: u64,
}

impl<'a> Tree<'a> {
    fn new(game: &'a Game, objective: Objective) -> Self {
        let root = Node::root(game, game.gain_ceiling());
        let root = if objective == Objective::Optimum { root } else { blocking::root_of_equilibria(game, root) };
        let context = Context {
            packed: PackedGame::new(game),
            scale: Scale::new(game),
            anneals: true,
            first_tightening: FIRST_TIGHTENING,
        };
        Self { context, open: vec![root], begun: Vec::new(), nodes: 0 }
    }

    /// Drops the nodes that cannot beat the incumbent, and bounds the game by the others.
    fn prune(&mut self, bracket: &mut Bracket) {
        let (to_beat, most) = (bracket.gain_to_beat(), bracket.bound().gain());
        let bounds = self
            .open
            .iter_mut()
            .map(|node| &mut node.bound)
            .chain(self.begun.iter_mut().map(|solver| &mut solver.bound));
        let highest = bounds.fold(to_beat, |highest, bound| {
            *bound = most.min(*bound);
            highest.max(*bound)
        });
        self.open.retain(|node| node.bound > to_beat);
        self.begun.retain(|solver| solver.bound > to_beat);
        bracket.tighten(Bound::proved(highest));
    }

    fn work_on_batch(&mut self, bracket: &mut Bracket, meter: &mut Meter) {
        let (context, fresh) =
            (&self.context, self.open.split_off(self.open.len().saturating_sub(BATCH - self.begun.len())));
        let begin = |(place, node): (usize, Node)| {
            NodeSolver::new(context, &node, bracket, &meter.budget.fork(&[self.nodes + place as u64]))
        };
        let fresh: Vec<_> = fresh.into_par_iter().enumerate().map(begin).collect();
        self.nodes += fresh.len() as u64;
        self.begun.extend(fresh);
        let portion = meter.portion(self.begun.len());
        let advance = |mut solver: NodeSolver<'a>| {
            let (mut best, mut meter) = (bracket.clone(), portion.clone());
            let children = solver.advance(context, &mut best, &mut meter);
            (solver, children, best, meter.spent)
        };
        let outcomes: Vec<_> = std::mem::take(&mut self.begun).into_par_iter().with_max_len(1).map(advance).collect();
        for (solver, children, best, spent) in outcomes {
            bracket.offer(context.packed.game, best.profile());
            meter.charge(spent);
            match children {
                Some(children) => self.open.extend(children),
                None => self.begun.push(solver),
            }
        }
    }
}

impl Technique for Tree<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        loop {
            self.prune(bracket);
            if bracket.is_settled() || meter.has_run_out() {
                return Outlook::Open;
            }
            self.work_on_batch(bracket, meter);
        }
    }

    /// The root's prices bound nothing until they have nearly converged.
    fn is_midway(&self) -> bool {
        self.nodes == 1
    }
}

#[cfg(test)]
mod tests;
