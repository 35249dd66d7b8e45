//! Ever tighter bounds from one set of prices. Loose bounds are far cheaper, so a root that may not
//! finish proves them first, in case time runs out.

use super::bound_proof::{BoundProof, ProofStatus};
use super::generation::Generator;
use super::prices::Prices;
use crate::meter::Meter;

/// Prices that have not converged get one tick for this many of column generation.
const GENERATION_PER_TICK: u64 = 3;
/// They go on beyond that while the slack is this many times what better prices could add to it.
const AMPLE_SLACK: f64 = 2.0;

pub(super) struct Tightening {
    prices: Prices,
    proof: Option<BoundProof>,
    /// `None` for prices that have converged, which get all that they need.
    ticks_left: Option<u64>,
}

pub(super) enum Step {
    GoOn,
    NeedsPrices,
    /// Converged prices have proved all that they can.
    Finished,
}

impl Tightening {
    pub fn converged(prices: Prices) -> Self {
        Self { prices, proof: None, ticks_left: None }
    }

    /// From the stability centre. `None` before the first round of column generation.
    pub fn early(generator: &mut Generator<'_>, meter: &mut Meter) -> Option<Self> {
        let mut prices = generator.stability_centre()?.clone();
        generator.refine_estimate(&mut prices, meter);
        Some(Self { prices, proof: None, ticks_left: Some(generator.spent / GENERATION_PER_TICK) })
    }

    /// Works on lowering `bound` towards `to_beat`. While `patience` has ticks, converged prices go
    /// straight for their best bound.
    pub fn step(
        &mut self,
        generator: &mut Generator<'_>,
        (bound, to_beat): (&mut i64, i64),
        patience: &mut u64,
        meter: &mut Meter,
    ) -> Step {
        let (master, scale, has_converged) = (&generator.master, generator.scale, self.ticks_left.is_none());
        let estimate = self.prices.estimate(master);
        let goal = scale.gain_within(estimate).max(to_beat);
        if goal >= *bound {
            return if has_converged { Step::Finished } else { Step::NeedsPrices };
        }
        let (is_direct, halfway) = (has_converged && *patience > 0, scale.halfway(goal, *bound));
        let slack = scale.in_gains(scale.total_proving(halfway) - estimate);
        let has_good_prices = halfway > goal && slack > AMPLE_SLACK * (scale.in_gains(estimate) - master.value());
        let most = if is_direct { Some(*patience) } else { self.ticks_left.filter(|_| !has_good_prices) };
        if most == Some(0) {
            return Step::NeedsPrices;
        }
        let gain = if is_direct { goal } else { halfway };
        let begun = self.proof.take().filter(|proof| (gain..*bound).contains(&proof.gain));
        let (mut proof, before) =
            (begun.unwrap_or_else(|| BoundProof::new(generator, &self.prices, gain)), meter.spent);
        let status = proof.advance(master, &self.prices, most, meter);
        let spent = meter.spent - before;
        *patience = patience.saturating_sub(if is_direct { spent } else { 0 });
        self.ticks_left = self.ticks_left.map(|left| left.saturating_sub(spent));
        match status {
            ProofStatus::Proved => *bound = proof.gain,
            ProofStatus::Open => self.proof = Some(proof),
            ProofStatus::Refuted(kind, set) => {
                generator.learn(&mut self.prices, (kind, set), if has_converged { proof.spent } else { 0 }, meter);
                // A loose bound can bear a heavier set, without new prices.
                let has_slack = !is_direct && scale.gain_within(self.prices.estimate(&generator.master)) < proof.gain;
                if has_converged && !has_slack {
                    return Step::NeedsPrices;
                }
            }
        }
        Step::GoOn
    }
}
