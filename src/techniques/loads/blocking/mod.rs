//! The worst equilibrium by counting: a low total load needs many blocked users, who need high loads.
//! Boxes of loads are searched depth first, for rising ceilings.

use super::boxes::LoadBox;
use super::matching::Matching;
use super::table::Table;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::{Game, Objective, Strategy};
use crate::meter::Meter;
use crate::techniques::deepening::Ceiling;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use propagation::{Node, Propagator};
use rayon::prelude::*;
use std::sync::Arc;

mod propagation;

pub(crate) const LOAD_PROPAGATION: Kind = Kind {
    name: "load-propagation",
    power: Power::Proof,
    is_parallel: true,
    weighs_seats: false,
    applies: |game, objective| game.graph().is_complete() && objective == Objective::WorstNash,
    start: |game, _, _| Box::new(Search::new(game)),
};

/// Subtrees that are searched side by side, and the ticks that each gets before the rest of it is
/// split up. Fixed, so that threads change no result.
const BATCH: usize = 8;
const TICKS_PER_SUBTREE: u64 = 500;

struct Search<'a> {
    table: Arc<Table<'a>>,
    /// The thresholds, user by user.
    rows: Vec<u32>,
    ceiling: Ceiling,
    open: Vec<Node>,
    matchings: Vec<Matching<'a>>,
}

struct Subtree {
    open: Vec<Node>,
    found: Option<Vec<Strategy>>,
    ticks: u64,
}

impl<'a> Search<'a> {
    fn new(game: &'a Game) -> Self {
        let table = Table::new(game, Objective::WorstNash);
        let row = |user: usize| table.columns.iter().map(move |column| column.thresholds[user]);
        let rows = (0..table.users()).flat_map(row).collect();
        Self { table: table.into(), rows, ceiling: Ceiling::default(), open: Vec::new(), matchings: Vec::new() }
    }
}

impl Technique for Search<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !bracket.is_closed() && !meter.has_run_out() {
            if self.ceiling.choose(bracket) {
                self.open = vec![Node::root(&self.table, LoadBox::whole(&self.table))];
            }
            let batch = self.open.split_off(self.open.len().saturating_sub(BATCH));
            while self.matchings.len() < batch.len() {
                self.matchings.push(Matching::new(&self.table, bracket.profile()));
            }
            let search = |(node, matching)| descend(node, matching, &self.rows, self.ceiling.gain, &meter.budget);
            for subtree in
                batch.into_par_iter().zip(&mut self.matchings).with_max_len(1).map(search).collect::<Vec<_>>()
            {
                subtree.found.iter().for_each(|profile| _ = bracket.offer(self.table.game, profile));
                self.open.extend(subtree.open);
                self.ceiling.charge(subtree.ticks);
                meter.charge(subtree.ticks);
            }
            if self.open.is_empty() {
                self.ceiling.rule_out(bracket);
            }
        }
        Outlook::Open
    }
}

/// Searches up to the first equilibrium within `ceiling`.
fn descend(root: Node, matching: &mut Matching<'_>, rows: &[u32], ceiling: i64, budget: &Budget) -> Subtree {
    let table = Arc::clone(&matching.table);
    let mut propagator = Propagator::new(&table, rows, ceiling);
    let mut subtree = Subtree { open: vec![root], found: None, ticks: 1 };
    while subtree.ticks + propagator.ticks() < TICKS_PER_SUBTREE && subtree.found.is_none() {
        let Some(mut node) = subtree.open.pop() else { break };
        if propagator.propagate(&mut node).is_none() {
            continue;
        }
        if !node.range.is_point() {
            subtree.open.extend(propagator.branch(node));
            continue;
        }
        matching.move_to(node.range.low.iter().copied(), budget);
        subtree.ticks += matching.take_ticks();
        if budget.expired() {
            subtree.open.push(node);
            break;
        }
        subtree.found = (matching.violation() == 0 && -matching.value() <= ceiling).then(|| matching.profile());
    }
    Subtree { ticks: subtree.ticks + propagator.ticks(), ..subtree }
}
