//! Best-first branch and bound on boxes of loads, with a Lagrangian bound.

use super::boxes::LoadBox;
use super::matching::Matching;
use super::relaxation::{Multipliers, Relaxation};
use super::table::Table;
use crate::bracket::{Bound, Bracket};
use crate::control::Budget;
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) const LOAD_BRANCH_BOUND: Kind = Kind {
    name: "load-branch-bound",
    power: Power::Proof,
    is_parallel: true,
    weighs_seats: false,
    applies: super::applies,
    start: |game, objective, _| Box::new(Tree::new(game, objective)),
};

/// Nodes visited side by side. Fixed, so that threads change no result.
const BATCH: usize = 8;
/// The subgradient steps of one visit, and the visits of the root.
const STEPS: u32 = 40;
const ROOT_VISITS: u32 = 25;
/// A step aims at this share of the way to the bound that would close the node. After so many steps
/// without a better bound, at the root and below it, that shrinks by this factor.
const FIRST_PACE: f64 = 0.25;
const PATIENCE: [u32; 2] = [20, 5];
const SLOWING: f64 = 0.7;
/// Beyond this memory, the search goes depth first.
const QUEUE_BYTES: usize = 48 << 20;
const CELLS_PER_TICK: usize = 200;

struct Node {
    range: LoadBox,
    /// In units of weight.
    bound: i128,
    multipliers: Arc<Multipliers>,
    pace: f64,
    /// The visits after this one before it branches.
    visits_left: u32,
}

struct Tree<'a> {
    table: Arc<Table<'a>>,
    sign: i64,
    /// By bound and age; and the nodes that found no room there, the next one last.
    queue: BTreeMap<(i128, u64), Node>,
    stack: Vec<Node>,
    nodes: u64,
    matchings: Vec<Matching<'a>>,
}

impl<'a> Tree<'a> {
    fn new(game: &'a Game, objective: Objective) -> Self {
        let table = Table::new(game, objective);
        let (range, multipliers) = (LoadBox::whole(&table), Relaxation::first_multipliers(&table).into());
        let root = Node { range, bound: i128::MAX, multipliers, pace: FIRST_PACE, visits_left: ROOT_VISITS };
        let (queue, matchings) = (BTreeMap::new(), Vec::new());
        Self { table: table.into(), sign: objective.sign(), queue, stack: vec![root], nodes: 0, matchings }
    }

    fn keep(&mut self, node: Node) {
        self.nodes += 1;
        let bytes = size_of::<Node>() + 2 * node.multipliers.len() + 8 * self.table.channels();
        if self.queue.len() * bytes < QUEUE_BYTES {
            self.queue.insert((node.bound, self.nodes), node);
        } else {
            self.stack.push(node);
        }
    }

    /// Drops the nodes that cannot beat the incumbent, and bounds the game by the others.
    fn prune(&mut self, bracket: &mut Bracket) {
        let (scale, cutoff) = (i128::from(Relaxation::scale_of(&self.table)), cutoff(&self.table, bracket));
        self.queue = self.queue.split_off(&(cutoff, 0));
        self.stack.retain(|node| node.bound >= cutoff);
        let highest =
            self.stack.iter().chain(self.queue.values().next_back()).map(|node| node.bound.div_euclid(scale)).max();
        let bound = highest
            .unwrap_or((self.sign * bracket.gain_to_beat()).into())
            .min((self.sign * bracket.bound().gain()).into());
        bracket.tighten(Bound::proved(self.sign * bound as i64));
    }
}

/// The least weight of a profile that is worth finding.
fn cutoff(table: &Table<'_>, bracket: &Bracket) -> i128 {
    i128::from(bracket.objective().sign() * bracket.next_better()) * i128::from(Relaxation::scale_of(table))
}

impl Technique for Tree<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        loop {
            self.prune(bracket);
            if bracket.is_settled() || meter.has_run_out() {
                return Outlook::Open;
            }
            let next = std::iter::from_fn(|| self.stack.pop().or_else(|| Some(self.queue.pop_last()?.1)));
            let batch: Vec<Node> = next.take(BATCH).collect();
            while self.matchings.len() < batch.len() {
                self.matchings.push(Matching::new(&self.table, bracket.profile()));
            }
            let work = |(node, matching): (Node, &mut Matching<'_>)| {
                let (mut best, mut ticks) = (bracket.clone(), 1);
                let children = visit(node, matching, &mut best, &mut ticks, &meter.budget);
                (children, best, ticks + matching.take_ticks())
            };
            let outcomes: Vec<_> = batch.into_par_iter().zip(&mut self.matchings).with_max_len(1).map(work).collect();
            for (children, best, ticks) in outcomes.into_iter().rev() {
                bracket.offer(self.table.game, best.profile());
                meter.charge(ticks);
                children.into_iter().for_each(|child| self.keep(child));
            }
        }
    }
}

/// Returns the nodes that take the place of `node`.
fn visit(
    mut node: Node,
    matching: &mut Matching<'_>,
    best: &mut Bracket,
    ticks: &mut u64,
    budget: &Budget,
) -> Vec<Node> {
    let table = Arc::clone(&matching.table);
    let Some(history) = descend(&table, &mut node, cutoff(&table, best), ticks, budget) else { return Vec::new() };
    let range = &node.range;
    let mean = |channel: usize| history.mean(channel).clamp(range.low[channel].into(), range.high[channel].into());
    matching.move_to((0..table.channels()).map(|channel| mean(channel).round() as u32), budget);
    if matching.violation() == 0 && matching.value() > best.objective().sign() * best.gain() {
        best.offer(table.game, &matching.profile());
    }
    if budget.expired() {
        return vec![node];
    }
    let spread = |&channel: &usize| history.variance(channel) + 1e-6 * f64::from(range.width(channel));
    let open = (0..table.channels()).filter(|&channel| range.width(channel) > 0);
    let Some(channel) = open.max_by(|a, b| spread(a).total_cmp(&spread(b))) else { return Vec::new() };
    if let Some(visits_left) = node.visits_left.checked_sub(1) {
        return vec![Node { visits_left, ..node }];
    }
    let child = |range| Node { range, multipliers: Arc::clone(&node.multipliers), pace: FIRST_PACE, ..node };
    range.split(channel, mean(channel) as u32).map(child).into()
}

/// Per channel, the sums of the loads that the steps chose and of their squares.
struct History {
    sums: Vec<[f64; 2]>,
    steps: f64,
}

impl History {
    fn note(&mut self, loads: &[u32]) {
        self.steps += 1.0;
        for (sums, &load) in self.sums.iter_mut().zip(loads) {
            *sums = [sums[0] + f64::from(load), sums[1] + f64::from(load).powi(2)];
        }
    }

    fn mean(&self, channel: usize) -> f64 {
        self.sums[channel][0] / self.steps.max(1.0)
    }

    fn variance(&self, channel: usize) -> f64 {
        self.sums[channel][1] / self.steps.max(1.0) - self.mean(channel).powi(2)
    }
}

/// Lowers the bound of `node`, and trims its box. `None` if no profile in it reaches `cutoff`.
fn descend(table: &Table<'_>, node: &mut Node, cutoff: i128, ticks: &mut u64, budget: &Budget) -> Option<History> {
    let mut relaxation = Relaxation::new(table, node.multipliers.to_vec());
    let mut history = History { sums: vec![[0.0; 2]; table.channels()], steps: 0.0 };
    let (mut lowest, mut failures, mut centre) = (i128::MAX, 0, relaxation.multipliers.clone());
    for _ in (0..STEPS).take_while(|_| !budget.expired()) {
        node.range.tighten(table, [0, table.users()]).then_some(())?;
        if node.range.is_point() {
            break;
        }
        relaxation.confine(&node.range);
        let bound = relaxation.evaluate(&node.range);
        *ticks += 1 + ((table.users() * (4 + table.channels()) + 2 * centre.len()) / CELLS_PER_TICK) as u64;
        let slack = Some(bound - cutoff).filter(|&slack| slack >= 0)?;
        history.note(&relaxation.loads);
        failures = if bound < lowest { 0 } else { failures + 1 };
        if bound < lowest {
            lowest = bound;
            centre.clone_from(&relaxation.multipliers);
        } else if failures % PATIENCE[usize::from(node.visits_left == 0)] == 0 {
            node.pace *= SLOWING;
        }
        relaxation.step(&node.range, node.pace * (slack as f64 + relaxation.scale as f64 / 2.0));
        for (channel, worths) in relaxation.worths.iter().enumerate() {
            let best = worths[(relaxation.loads[channel] - node.range.low[channel]) as usize];
            node.range.trim(channel, |place| i128::from(best - worths[place]) <= slack);
        }
    }
    (node.bound, node.multipliers) = (node.bound.min(lowest), centre.into());
    Some(history)
}
