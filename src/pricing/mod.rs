//! The problem on one channel: the heaviest set of users who are all satisfied together.

mod branch_bound;
mod clique;
mod cover;
mod dissect;
mod elimination;
mod exact_search;
pub(crate) mod local_search;

pub(crate) use clique::{Candidate, heaviest_in_clique};
pub(crate) use exact_search::{ExactSearch, Member, limit_on_heaviest};

use crate::bits::{Bits, with_width};
use crate::game::Graph;
use crate::random::Random;
use elimination::elimination_order;
use local_search::{Packer, Start, room_bits};

/// Whether some set weighs more than a cutoff.
#[derive(Clone)]
pub(crate) enum Verdict {
    Heavier(Vec<usize>),
    NoneHeavier,
    Unknown,
}

/// One pricing problem: the users who may join one channel, with their thresholds and weights.
pub(crate) struct Packing<'a> {
    pub graph: &'a Graph,
    /// The required users, then the optional ones from the heaviest down.
    pub candidates: Vec<Candidate>,
    pub required: usize,
}

impl<'a> Packing<'a> {
    /// The `required` users must be satisfied together.
    pub fn new(graph: &'a Graph, required: Vec<Candidate>, mut optional: Vec<Candidate>) -> Self {
        optional.retain(|candidate| candidate.weight > 0);
        optional.sort_by_key(|candidate| (std::cmp::Reverse(candidate.weight), graph.degree(candidate.user)));
        Self { graph, required: required.len(), candidates: [required, optional].concat() }
    }

    /// Heavy sets from a local search of `steps` steps from `start`, the heaviest last.
    pub fn guess(&self, start: &[usize], steps: usize, random: &mut Random) -> Vec<Vec<usize>> {
        if self.graph.is_complete() {
            return vec![self.solve_clique()];
        }
        with_width!(self.candidates.len(), W in [1, 2, 4, 8, 16] => {
            guess::<W, { room_bits(W) }>(self, start, steps, random)
        })
    }

    /// Starts to decide whether a set weighs more than `cutoff`.
    pub fn exact_search(&self, cutoff: i64) -> ExactSearch {
        if self.graph.is_complete() {
            let set = self.solve_clique();
            let members = self.candidates.iter().filter(|candidate| set.contains(&candidate.user));
            let is_heavier = members.map(|member| member.weight).sum::<i64>() > cutoff;
            return ExactSearch::decided(if is_heavier { Verdict::Heavier(set) } else { Verdict::NoneHeavier });
        }
        let users = self.candidates.iter().map(|candidate| candidate.user).collect();
        with_width!(self.candidates.len(), W in [1, 2, 4, 8, 16] => ExactSearch::new(Dense::<W>::new(self), users, cutoff))
    }

    /// On the complete graph, the heaviest set needs no search.
    fn solve_clique(&self) -> Vec<usize> {
        let (required, optional) = self.candidates.split_at(self.required);
        let most = required.iter().map(|candidate| candidate.threshold).min().unwrap_or(u32::MAX);
        let beside_required = |candidate: &Candidate| Candidate {
            threshold: candidate.threshold.min(most).saturating_sub(self.required as u32),
            ..*candidate
        };
        let mut set = heaviest_in_clique(optional.iter().map(beside_required).collect());
        set.extend(required.iter().map(|candidate| candidate.user));
        set
    }

    pub fn users<const W: usize>(&self, set: Bits<W>) -> Vec<usize> {
        set.into_iter().map(|index| self.candidates[index].user).collect()
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn guess<const W: usize, const B: usize>(
    packing: &Packing<'_>,
    start: &[usize],
    steps: usize,
    random: &mut Random,
) -> Vec<Vec<usize>> {
    /// The sets returned: the last few records.
    const RECORDS: usize = 3;
    let (dense, mut packer, mut weights) = (Dense::<W>::new(packing), Packer::<W, B>::new(), [[0.0; 64]; W]);
    let mut earlier = Bits::EMPTY;
    for (index, vertex) in dense.vertices.iter().enumerate() {
        packer.push(vertex.neighbours & earlier, vertex.bears as u32);
        weights.as_flattened_mut()[index] = if dense.required.contains(index) { 0.0 } else { vertex.weight as f32 };
        earlier = earlier.with(index);
    }
    let set = earlier.into_iter().filter(|&index| start.contains(&packing.candidates[index].user)).collect();
    let (start, mut records) = (Start { set, required: dense.required, banned: Bits::EMPTY }, Vec::new());
    packer.search(&weights, start, steps, random, |set, _| records.push(set));
    records[records.len().saturating_sub(RECORDS)..].iter().map(|&set| packing.users(set)).collect()
}

#[derive(Clone, Copy)]
pub(crate) struct Vertex<const W: usize> {
    pub neighbours: Bits<W>,
    /// The most neighbours that may share its channel, which is one less than its threshold.
    pub bears: i32,
    pub weight: i64,
}

/// A [`Packing`] on bitsets. The first members of any set of optional users are its heaviest.
pub(crate) struct Dense<const W: usize> {
    pub vertices: Vec<Vertex<W>>,
    pub required: Bits<W>,
    pub optional: Bits<W>,
}

impl<const W: usize> Dense<W> {
    pub fn new(packing: &Packing<'_>) -> Self {
        let mut places = vec![None; packing.graph.users()];
        packing.candidates.iter().enumerate().for_each(|(place, candidate)| places[candidate.user] = Some(place));
        let vertex = |candidate: &Candidate| {
            let neighbours: Bits<W> =
                packing.graph.neighbours(candidate.user).filter_map(|other| places[other]).collect();
            Vertex {
                neighbours,
                bears: (candidate.threshold - 1).min(neighbours.len() as u32) as i32,
                weight: candidate.weight,
            }
        };
        Self {
            vertices: packing.candidates.iter().map(vertex).collect(),
            required: (0..packing.required).collect(),
            optional: (packing.required..packing.candidates.len()).collect(),
        }
    }

    /// Runs a search that recurses once per vertex, whatever stack the caller's thread has.
    pub fn with_stack<T>(&self, search: impl FnOnce() -> T) -> T {
        let bytes = (64 + self.vertices.len() * W) << 10;
        stacker::maybe_grow(bytes, bytes, search)
    }

    fn eliminate(&self, widest: usize) -> Option<Vec<usize>> {
        elimination_order(self.vertices.iter().map(|vertex| vertex.neighbours).collect(), widest)
    }

    #[inline(always)]
    pub fn weight(&self, set: Bits<W>) -> i64 {
        set.into_iter().map(|index| self.vertices[index].weight).sum()
    }

    /// How many more neighbours `index` bears beside those in `set`.
    #[inline(always)]
    pub fn room(&self, index: usize, set: Bits<W>) -> i32 {
        self.vertices[index].bears - (self.vertices[index].neighbours & set).len()
    }

    /// Adds `index` to `set`, and keeps the `candidates` that could still join.
    #[inline(always)]
    pub fn add(&self, index: usize, set: Bits<W>, candidates: Bits<W>) -> (Bits<W>, Bits<W>) {
        let (set, near) = (set.with(index), self.vertices[index].neighbours);
        (set, self.filter(set, candidates.without(index), near.with(index)))
    }

    /// Drops the `candidates` ruled out by the thresholds of the users in `changed`.
    #[inline(always)]
    pub fn filter(&self, set: Bits<W>, mut candidates: Bits<W>, changed: Bits<W>) -> Bits<W> {
        for member in changed & set {
            if self.room(member, set) == 0 {
                candidates = candidates - self.vertices[member].neighbours;
            }
        }
        for candidate in changed & candidates {
            if self.room(candidate, set) < 0 {
                candidates = candidates.without(candidate);
            }
        }
        candidates
    }
}

#[cfg(test)]
mod tests;
