//! An exact search for a set above a cutoff, which can pause.

use super::branch_bound::{Halt, Tree};
use super::{Dense, Verdict, Vertex, dissect};
use crate::bits::Bits;
use crate::control::Budget;
use crate::meter::Meter;

/// Past this, or a quarter of the users, dissection is slower than the plain search.
const WIDEST_SEPARATOR: usize = 40;
const NODES_PER_TICK: u64 = 8;

/// An exact search in progress, which decides whether some set weighs more than a cutoff.
pub(crate) struct ExactSearch(Box<dyn FnMut(&mut Meter) -> Verdict + Send>);

impl ExactSearch {
    pub(super) fn decided(verdict: Verdict) -> Self {
        Self(Box::new(move |_| verdict.clone()))
    }

    /// `users` gives each vertex its user.
    pub(super) fn new<const W: usize>(dense: Dense<W>, users: Vec<usize>, cutoff: i64) -> Self {
        let mut search = Search::new(&dense, cutoff);
        Self(Box::new(move |meter| match search.step(&dense, meter) {
            Ok(()) => Verdict::NoneHeavier,
            Err(Halt::Found(set)) => Verdict::Heavier(set.into_iter().map(|index| users[index]).collect()),
            Err(Halt::OutOfBudget) => Verdict::Unknown,
        }))
    }

    /// Works for a few milliseconds; [`Verdict::Unknown`] means that more is left.
    pub fn step(&mut self, meter: &mut Meter) -> Verdict {
        self.0(meter)
    }
}

enum Search<const W: usize> {
    Plain(Tree<W>),
    Dissecting(dissect::Progress<W>),
}

impl<const W: usize> Search<W> {
    fn new(dense: &Dense<W>, cutoff: i64) -> Self {
        match dense.eliminate(WIDEST_SEPARATOR.min(dense.vertices.len() / 4)) {
            Some(elimination) => Self::Dissecting(dissect::Progress::new(&elimination, cutoff)),
            None => Self::Plain(Tree::new(dense, cutoff)),
        }
    }

    fn step(&mut self, dense: &Dense<W>, meter: &mut Meter) -> Result<(), Halt<W>> {
        let (outcome, nodes) = match self {
            Self::Plain(tree) => tree.step(dense),
            Self::Dissecting(progress) => progress.step(dense, &meter.budget),
        };
        meter.charge(1 + nodes / NODES_PER_TICK);
        outcome
    }
}

/// One of up to 64 users, whose neighbours are given by their places.
pub(crate) struct Member {
    pub weight: i64,
    pub near: Bits<1>,
    pub bears: i32,
}

pub(crate) struct Limit {
    /// No set weighs more.
    pub weight: i64,
    /// The heaviest set found.
    pub heaviest: Bits<1>,
    pub ticks: u64,
}

/// The weight of the heaviest set, from a `known` one; a little more where that is hard to prove.
/// `None` if the budget ends first.
pub(crate) fn limit_on_heaviest(members: &[Member], known: Bits<1>, budget: &Budget) -> Option<Limit> {
    /// After each so many ticks, the cutoff rises by a part in so many.
    const PATIENCE: (u64, i64) = (200_000, 50);
    let mut order: Vec<usize> = (0..members.len()).filter(|&place| members[place].weight > 0).collect();
    order.sort_by_key(|&place| std::cmp::Reverse(members[place].weight));
    let mut indices = [None; 64];
    order.iter().enumerate().for_each(|(index, &place)| indices[place] = Some(index));
    let vertex = |&place: &usize| {
        let Member { weight, near, bears } = members[place];
        let neighbours: Bits<1> = near.into_iter().filter_map(|other| indices[other]).collect();
        Vertex { neighbours, bears: bears.min(neighbours.len()), weight }
    };
    let dense = Dense {
        vertices: order.iter().map(vertex).collect(),
        required: Bits::EMPTY,
        optional: (0..order.len()).collect(),
    };
    let mut limit =
        Limit { weight: known.into_iter().map(|place| members[place].weight).sum(), heaviest: known, ticks: 0 };
    let (mut search, mut meter) = (Search::new(&dense, limit.weight), Meter::endless(budget));
    while !meter.has_run_out() {
        match search.step(&dense, &mut meter) {
            Ok(()) => return Some(Limit { ticks: limit.ticks + meter.spent, ..limit }),
            Err(Halt::Found(set)) => {
                (limit.weight, limit.heaviest) =
                    (dense.weight(set), set.into_iter().map(|index| order[index]).collect())
            }
            Err(Halt::OutOfBudget) if meter.spent < PATIENCE.0 => continue,
            Err(Halt::OutOfBudget) => limit.weight += 1 + limit.weight / PATIENCE.1,
        }
        limit.ticks += std::mem::take(&mut meter.spent);
        search = Search::new(&dense, limit.weight);
    }
    None
}
