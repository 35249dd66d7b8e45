//! The worst equilibrium by counting: a low total load needs many blocked users, who need high loads.
//! Boxes of loads are searched depth first, for rising ceilings.

use super::boxes::LoadBox;
use super::matching::Matching;
use super::table::Table;
use crate::control::Budget;
use crate::frontier::{Batch, Frontier, Subtree};
use crate::game::{Game, Objective, Strategy};
use crate::techniques::deepening::{CeilingSearch, Deepening};
use crate::techniques::technique::{Kind, Power};
use propagation::{Node, Propagator};
use std::sync::Arc;

mod propagation;

pub(crate) const LOAD_PROPAGATION: Kind = Kind {
    name: "load-propagation",
    power: Power::Proof,
    is_parallel: true,
    weighs_seats: false,
    applies: |game, objective| game.graph().is_complete() && objective == Objective::WorstNash,
    start: |game, _, _| Box::new(Deepening::new(game, Search::new(game))),
};

/// Subtrees that are searched side by side, and the ticks that each gets before the rest of it is
/// split up. Fixed, so that threads change no result.
const BATCH: usize = 8;
const TICKS_PER_SUBTREE: u64 = 500;

struct Search<'a> {
    table: Arc<Table<'a>>,
    /// The thresholds, user by user.
    rows: Vec<u32>,
    /// There is one for each subtree of a batch. They are kept, since a repair costs less than a new matching.
    matchings: Vec<Matching<'a>>,
}

impl<'a> Search<'a> {
    fn new(game: &'a Game) -> Self {
        let table = Table::new(game, Objective::WorstNash);
        let row = |user: usize| table.columns.iter().map(move |column| column.thresholds[user]);
        let rows = (0..table.users()).flat_map(row).collect();
        Self { table: table.into(), rows, matchings: Vec::new() }
    }
}

impl CeilingSearch for Search<'_> {
    type Node = Node;

    fn roots(&self, _: i64) -> Vec<Node> {
        vec![Node::root(&self.table, LoadBox::whole(&self.table))]
    }

    fn search_batch(
        &mut self,
        frontier: &mut Frontier<Node>,
        ceiling: i64,
        incumbent: &[Strategy],
        budget: &Budget,
    ) -> Batch<Vec<Strategy>> {
        while self.matchings.len() < frontier.len().min(BATCH) {
            self.matchings.push(Matching::new(&self.table, incumbent));
        }
        frontier.search_batch_with(&mut self.matchings, |node, matching| {
            descend(node, matching, &self.rows, ceiling, budget)
        })
    }
}

/// Searches up to the first equilibrium within `ceiling`. Its work is counted in ticks.
fn descend(
    root: Node,
    matching: &mut Matching<'_>,
    rows: &[u32],
    ceiling: i64,
    budget: &Budget,
) -> Subtree<Node, Vec<Strategy>> {
    let table = Arc::clone(&matching.table);
    let mut propagator = Propagator::new(&table, rows, ceiling);
    let mut subtree = Subtree { open: vec![root], found: None, work: 1 };
    while subtree.work + propagator.ticks() < TICKS_PER_SUBTREE && subtree.found.is_none() {
        let Some(mut node) = subtree.open.pop() else { break };
        if propagator.propagate(&mut node).is_none() {
            continue;
        }
        if !node.range.is_point() {
            subtree.open.extend(propagator.branch(node));
            continue;
        }
        matching.move_to(node.range.low.iter().copied(), budget);
        subtree.work += matching.take_ticks();
        if budget.expired() {
            subtree.open.push(node);
            break;
        }
        subtree.found = (matching.violation() == 0 && -matching.value() <= ceiling).then(|| matching.profile());
    }
    Subtree { work: subtree.work + propagator.ticks(), ..subtree }
}
