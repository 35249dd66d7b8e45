//! The proof of one bound from one set of prices: no channel has a set above its cutoff.

use super::generation::Generator;
use super::master::Master;
use super::prices::{Prices, STEEPNESS};
use crate::meter::Meter;
use crate::pricing::{ExactSearch, Verdict};

/// A loose bound spares the easier kinds more, since a heavier set on any of them restarts the proof.
const LOOSE_STEEPNESS: i32 = 3;

pub(super) enum ProofStatus {
    Proved,
    /// This set on this kind of channel is too heavy.
    Refuted(usize, Vec<usize>),
    Open,
}

/// A proof in progress that no profile of a node gains more than `gain`.
pub(super) struct BoundProof {
    pub gain: i64,
    pub spent: u64,
    /// The kinds still to search, with their cutoffs; the easiest last, since a heavier set on it
    /// spares the hard proofs.
    cutoffs: Vec<(usize, i64)>,
    search: Option<ExactSearch>,
}

impl BoundProof {
    /// `gain` must not be below the estimate. What lies between them is shared among the cutoffs.
    pub fn new(generator: &Generator<'_>, prices: &Prices, gain: i64) -> Self {
        let master = &generator.master;
        let is_loose = gain > generator.scale.gain_within(prices.estimate(master));
        let steepness = if is_loose && master.node.depth == 0 { LOOSE_STEEPNESS } else { STEEPNESS };
        let mut cutoffs: Vec<_> = prices.cutoffs(master, gain, steepness).into_iter().enumerate().collect();
        cutoffs.sort_by_key(|&(kind, _)| std::cmp::Reverse(prices.fragile_users(master, kind)));
        Self { gain, spent: 0, cutoffs, search: None }
    }

    /// Goes on until `meter` runs out, or for at `most` so many ticks.
    pub fn advance(
        &mut self,
        master: &Master<'_>,
        prices: &Prices,
        most: Option<u64>,
        meter: &mut Meter,
    ) -> ProofStatus {
        let most = most.map(|most| most.saturating_add(self.spent));
        while let Some(&(kind, cutoff)) = self.cutoffs.last() {
            if meter.has_run_out() || most.is_some_and(|most| self.spent >= most) {
                return ProofStatus::Open;
            }
            let before = meter.spent;
            let verdict =
                self.search.get_or_insert_with(|| prices.packing(master, kind).exact_search(cutoff)).step(meter);
            self.spent += meter.spent - before;
            match verdict {
                Verdict::Heavier(set) => return ProofStatus::Refuted(kind, set),
                Verdict::NoneHeavier => {
                    self.search = None;
                    self.cutoffs.pop();
                }
                Verdict::Unknown => {}
            }
        }
        ProofStatus::Proved
    }
}
