//! The exact search on one channel, as a proof. The checker spends far longer on a node than the
//! plain search does, so this one bounds each node by a linear program, and needs fewer of them.

mod bounder;
mod cliques;
mod group;

use crate::bits::{Bits, with_width};
use crate::pricing::{Dense, Packing};
use crate::proof::log::{Id, Literal, Log, Stop};
use crate::proof::stack::with_stack;
use bounder::Bounder;
use group::{Group, Source};

/// A constraint that limits the users on the channel to `size`.
#[derive(Clone, Copy)]
pub(crate) struct SizeLimit {
    pub id: Id,
    pub size: u32,
}

/// Why a channel's bound was not derived.
pub(crate) enum Setback {
    /// This set is heavier.
    Heavier(Vec<usize>),
    Stopped(Stop),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Packing<'_> {
    /// Derives that no set on `channel` weighs more than `cutoff`. The candidates have
    /// the model's thresholds, and the checker knows who is required.
    pub(crate) fn certify(
        &self,
        channel: usize,
        cutoff: i64,
        limit: Option<SizeLimit>,
        log: &mut Log<'_>,
    ) -> Result<Id, Setback> {
        let weighed = self.candidates.iter().filter(|candidate| candidate.weight > 0);
        let heavier =
            log.claim(weighed.map(|candidate| (-candidate.weight, Literal::seat(candidate.user, channel))), -cutoff);
        with_width!(self.candidates.len(), W in [1, 2, 4, 16] => {
            let dense = &Dense::<W>::new(self);
            let (set, everyone) = (dense.required, dense.required | dense.optional);
            let limit = limit.map(|limit| Group { users: everyone, most: limit.size as i32, source: Source::Derived(limit.id) });
            let groups = limit.into_iter().collect();
            let mut search = Search { packing: self, dense, channel, heavier, groups, bounder: Bounder::new(self.graph), log };
            refute(&mut search, set, dense.filter(set, dense.optional, everyone), cutoff - dense.weight(set))?;
        });
        Ok(log.conclude())
    }
}

struct Search<'a, 'log, const W: usize> {
    packing: &'a Packing<'a>,
    dense: &'a Dense<W>,
    channel: usize,
    /// The assumption that the set is heavier than the cutoff.
    heavier: Id,
    /// The groups whose constraints are in force.
    groups: Vec<Group<W>>,
    bounder: Bounder<W>,
    log: &'a mut Log<'log>,
}

/// Leads the checker to a conflict, since `candidates` can add no more than `allowance` to `set`.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn refute<const W: usize>(
    search: &mut Search<'_, '_, W>,
    set: Bits<W>,
    mut candidates: Bits<W>,
    allowance: i64,
) -> Result<(), Setback> {
    let (dense, inherited) = (search.dense, search.groups.len());
    let is_overfull = |group: &Group<W>| (group.users & set).len() > group.most;
    while dense.weight(candidates) > allowance && !search.groups.iter().any(is_overfull) {
        if allowance < 0 {
            return Err(Setback::Heavier(search.packing.users(set)));
        }
        search.log.visit()?;
        let (bound, cover) = search.bounder.bound(dense, set, candidates, allowance, &search.groups, search.log.budget);
        // New cliques are derived even if the node stays open, since its children mostly need them too.
        let summands: Vec<_> = cover.into_iter().map(|(group, factor)| (search.constraint(group), factor)).collect();
        if bound <= allowance {
            search.log.sum(summands.into_iter().chain([(search.heavier, 1)]));
            break;
        }
        let index = search.next_to_decide(set, candidates).expect("the candidates outweigh the allowance");
        let (larger, left) = dense.add(index, set, candidates);
        search.log.assume(search.seat(index));
        with_stack(|| refute(search, larger, left, allowance - dense.vertices[index].weight))?;
        search.log.conclude();
        candidates = candidates.without(index);
    }
    search.groups.truncate(inherited);
    Ok(())
}

impl<const W: usize> Search<'_, '_, W> {
    fn user(&self, index: usize) -> usize {
        self.packing.candidates[index].user
    }

    fn seat(&self, index: usize) -> Literal {
        Literal::seat(self.user(index), self.channel)
    }

    fn row(&self, index: usize) -> Id {
        self.log.no_suffering_row(self.user(index), self.channel)
    }

    /// The constraint behind `group`, which is derived now if it is a new clique.
    fn constraint(&mut self, group: Group<W>) -> Id {
        match group.source {
            Source::Member(index) => self.row(index),
            Source::Derived(id) => id,
            Source::NewClique => {
                let id = self.derive_clique(group);
                self.groups.push(Group { source: Source::Derived(id), ..group });
                id
            }
        }
    }

    /// If more than `most` joined, each of them would suffer; so one after another stays out, until
    /// too few are left.
    fn derive_clique(&mut self, Group { users, most, .. }: Group<W>) -> Id {
        let terms: Vec<_> = users.into_iter().map(|index| (1, !self.seat(index))).collect();
        let surplus = users.len() - most;
        let crowded = self.log.claim(terms, surplus.into());
        for index in users.into_iter().take(surplus as usize) {
            self.log.sum([(crowded, 1), (self.row(index), 1)]);
        }
        self.log.conclude()
    }

    /// The candidate who suffers most in the linear program, for its weight. On the complete graph it
    /// is the least tolerant one, whose row then settles the whole branch.
    #[inline(always)]
    fn next_to_decide(&self, set: Bits<W>, candidates: Bits<W>) -> Option<usize> {
        let dense = self.dense;
        if self.packing.graph.is_complete() {
            return candidates.into_iter().min_by_key(|&index| dense.room(index, set));
        }
        let merit = |index: usize| {
            let vertex = &dense.vertices[index];
            let excess = self.bounder.load(vertex.neighbours & candidates) - f64::from(dense.room(index, set));
            self.bounder.share(index) * excess * vertex.weight as f64
        };
        candidates.into_iter().map(|index| (merit(index), index)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}
