//! Branch and bound that finds a set above a cutoff, or proves that there is none.

use super::cover::is_covered;
use super::{Dense, Vertex};
use crate::bits::Bits;
use crate::frontier::{Frontier, Subtree};

/// Subtrees that are searched side by side, and the nodes that each gets before the rest of it is
/// split up. Fixed, so that threads change no result.
const BATCH: usize = 32;
const NODES_PER_SUBTREE: u64 = 10_000;

pub(super) enum Halt<const W: usize> {
    Found(Bits<W>),
    OutOfBudget,
}

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    set: Bits<W>,
    candidates: Bits<W>,
    /// The most weight that can be added without passing the cutoff.
    allowance: i64,
}

pub(super) struct Tree<const W: usize>(Frontier<Node<W>>);

struct SearchState<'a, const W: usize> {
    dense: &'a Dense<W>,
    nodes_left: u64,
    /// What was left when the nodes ran out, the deepest first.
    unfinished: Vec<Node<W>>,
}

impl<const W: usize> Tree<W> {
    pub fn new(dense: &Dense<W>, cutoff: i64) -> Self {
        let set = dense.required;
        let candidates = dense.filter(set, dense.optional, dense.optional | set);
        Self(Frontier::new(vec![Node { set, candidates, allowance: cutoff - dense.weight(set) }]))
    }

    /// Searches one batch. Returns the outcome, in which running out means that more is left, and the nodes.
    pub fn step(&mut self, dense: &Dense<W>) -> (Result<(), Halt<W>>, u64) {
        let batch = self.0.search_batch(BATCH, |node| descend_narrowly(dense, node));
        let open = if self.0.is_empty() { Ok(()) } else { Err(Halt::OutOfBudget) };
        (batch.found.last().map_or(open, |&set| Err(Halt::Found(set))), batch.work)
    }
}

fn descend<const W: usize>(dense: &Dense<W>, node: Node<W>) -> Subtree<Node<W>, Bits<W>> {
    // A node's time grows steeply with the users, and no time limit can stop a batch.
    let nodes = NODES_PER_SUBTREE / W.pow(3).div_ceil(64) as u64;
    let mut search = SearchState { dense, nodes_left: nodes, unfinished: Vec::new() };
    let found =
        if let Err(Halt::Found(set)) = dense.with_stack(|| expand(&mut search, node)) { Some(set) } else { None };
    search.unfinished.reverse();
    Subtree { found, open: search.unfinished, work: (nodes - search.nodes_left) * W as u64 }
}

/// Below the top of the tree, the users that still matter usually fit one machine word.
fn descend_narrowly<const W: usize>(dense: &Dense<W>, node: Node<W>) -> Subtree<Node<W>, Bits<W>> {
    let alive = node.set | node.candidates;
    if W == 1 || alive.len() > 64 {
        return descend(dense, node);
    }
    let kept: Vec<usize> = alive.into_iter().collect();
    let narrow = |set: Bits<W>| (0..kept.len()).filter(|&place| set.contains(kept[place])).collect::<Bits<1>>();
    let widen = |set: Bits<1>| set.into_iter().map(|place| kept[place]).collect::<Bits<W>>();
    let vertex = |&index: &usize| {
        let Vertex { neighbours, bears, weight } = dense.vertices[index];
        Vertex { neighbours: narrow(neighbours), bears, weight }
    };
    let (set, candidates) = (narrow(node.set), narrow(node.candidates));
    let small = Dense { vertices: kept.iter().map(vertex).collect(), required: set, optional: candidates };
    let Subtree { found, open, work } = descend(&small, Node { set, candidates, allowance: node.allowance });
    let widened =
        |node: Node<1>| Node { set: widen(node.set), candidates: widen(node.candidates), allowance: node.allowance };
    Subtree { found: found.map(widen), open: open.into_iter().map(widened).collect(), work }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn expand<const W: usize>(search: &mut SearchState<'_, W>, mut node: Node<W>) -> Result<(), Halt<W>> {
    let (dense, Node { set, allowance, .. }) = (search.dense, node);
    if allowance < 0 {
        return Err(Halt::Found(set));
    }
    loop {
        if search.nodes_left == 0 {
            search.unfinished.push(node);
            return Err(Halt::OutOfBudget);
        }
        search.nodes_left -= 1;
        if is_covered(dense, set, node.candidates, allowance) {
            return Ok(());
        }
        let index = branching_candidate(dense, node.candidates);
        let (larger, left) = dense.add(index, set, node.candidates);
        let child = Node { set: larger, candidates: left, allowance: allowance - dense.vertices[index].weight };
        if let Err(found @ Halt::Found(_)) = expand(search, child) {
            return Err(found);
        }
        node.candidates = node.candidates.without(index);
    }
}

/// The candidate whose choice settles most: a heavy one with many rivals.
#[inline(always)]
fn branching_candidate<const W: usize>(dense: &Dense<W>, candidates: Bits<W>) -> usize {
    let (mut index, mut most) = (0, -1);
    for candidate in candidates {
        let Vertex { neighbours, weight, .. } = dense.vertices[candidate];
        let merit = weight * i64::from(1 + (neighbours & candidates).len());
        if merit >= most {
            (index, most) = (candidate, merit);
        }
    }
    index
}
