//! The work on one node: generate columns, look for profiles, prove a bound, and branch.

use super::generation::Generator;
use super::master::Master;
use super::node::Node;
use super::prices::{Prices, Scale};
use super::separation;
use super::split;
use super::tightening::{Step, Tightening};
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::dynamics::settle_in_turn;
use crate::game::{Objective, Strategy, check};
use crate::meter::{MILLISECOND, Meter};
use crate::random::stream;
use crate::techniques::local_search::{Annealer, PackedGame, Seating, TemperatureRamp};
use rayon::prelude::*;
use std::sync::Arc;

/// The root tries its best bound for this long, before it turns to looser ones.
const QUICK_TRY: u64 = 150 * MILLISECOND;
/// Annealing from the master's solution: chains and moves per user, at the root and below it.
const ROUNDING: [(u64, u64); 2] = [(4, 2000), (1, 1000)];

/// What all nodes share.
pub(super) struct Context<'a> {
    pub packed: PackedGame<'a>,
    pub scale: Scale,
    /// Tests go without, so that they reach the branching.
    pub anneals: bool,
    /// A root that has generated columns for so many ticks proves some loose bounds, and again whenever the ticks
    /// double.
    pub first_tightening: u64,
}

enum Stage {
    Generating,
    Tightening(Tightening),
    Branching,
}

pub(super) struct NodeSolver<'a> {
    /// A proved limit on the gain of any profile in the node.
    pub bound: i64,
    generator: Generator<'a>,
    stage: Stage,
    has_rounded: bool,
    /// The ticks that are left for trying the best bound at once.
    patience: u64,
    /// The ticks of column generation after which the root next proves loose bounds.
    next_tightening: u64,
}

impl<'a> NodeSolver<'a> {
    pub fn new(context: &Context<'a>, node: &Node, best: &Bracket, budget: &Budget) -> Self {
        let generator = Generator::new(Master::new(context.packed.game, node, best.profile()), context.scale, budget);
        Self {
            bound: node.bound,
            generator,
            stage: Stage::Generating,
            has_rounded: false,
            patience: if node.depth == 0 { QUICK_TRY } else { u64::MAX },
            next_tightening: context.first_tightening,
        }
    }

    /// Returns the node's children, of which a settled node has none; `None` if `meter` ran out first.
    pub fn advance(&mut self, context: &Context<'_>, best: &mut Bracket, meter: &mut Meter) -> Option<Vec<Node>> {
        while self.bound > best.gain_to_beat() {
            if meter.has_run_out() {
                return None;
            }
            self.stage = match std::mem::replace(&mut self.stage, Stage::Generating) {
                Stage::Generating => match self.begin_tightening(best, meter) {
                    Some(tightening) => Stage::Tightening(tightening),
                    None => self.generate(context, best, meter)?,
                },
                Stage::Tightening(mut tightening) => {
                    let bounds = (&mut self.bound, best.gain_to_beat());
                    match tightening.step(&mut self.generator, bounds, &mut self.patience, meter) {
                        Step::GoOn => Stage::Tightening(tightening),
                        Step::NeedsPrices => Stage::Generating,
                        Step::Finished => Stage::Branching,
                    }
                }
                Stage::Branching => return Some(self.branch(best, meter)),
            };
        }
        Some(Vec::new())
    }

    fn is_root(&self) -> bool {
        self.generator.master.node.depth == 0
    }

    fn generate(&mut self, context: &Context<'_>, best: &mut Bracket, meter: &mut Meter) -> Option<Stage> {
        let scale = context.scale;
        let cutoff =
            scale.in_gains(scale.total_proving(if self.is_root() { self.bound - 1 } else { best.gain_to_beat() }));
        // Equilibria may fall far short of a bound that the node took from the optimum.
        let enough = if best.objective() == Objective::Optimum { self.bound as f64 + 0.5 } else { f64::MAX };
        let prices = self.generator.converge_within(cutoff, enough, meter)?;
        self.look_for_profiles(context, &prices, best, meter);
        let lacks_rows =
            || best.objective() != Objective::Optimum && !separation::violated(&self.generator.master).is_empty();
        // Below the root, a bound that does not close the node is not worth its proof.
        let must_branch = self.estimate(&prices) > best.gain_to_beat() && (!self.is_root() || lacks_rows());
        Some(if must_branch { Stage::Branching } else { Stage::Tightening(Tightening::converged(prices)) })
    }

    /// A root that converges slowly proves looser bounds now and then, in case time runs out.
    fn begin_tightening(&mut self, best: &Bracket, meter: &mut Meter) -> Option<Tightening> {
        if !self.is_root() || best.objective() != Objective::Optimum || self.generator.spent < self.next_tightening {
            return None;
        }
        self.next_tightening = 2 * self.generator.spent;
        Tightening::early(&mut self.generator, meter)
    }

    fn estimate(&self, prices: &Prices) -> i64 {
        self.generator.scale.gain_within(prices.estimate(&self.generator.master))
    }

    /// The node with the blocking rows that it breaks, or else its two halves.
    fn branch(&self, best: &mut Bracket, meter: &mut Meter) -> Vec<Node> {
        let (master, wants_equilibrium) = (&self.generator.master, best.objective() != Objective::Optimum);
        let mut rest = Node { bound: self.bound, columns: Arc::new(master.best_columns()), ..master.node.clone() };
        meter.charge(split::TRIALS as u64 * master.round_ticks());
        let rows = if wants_equilibrium { separation::violated(master) } else { Vec::new() };
        if !rows.is_empty() {
            rest.blocks.extend(rows);
            return vec![rest];
        }
        // With equal gains, the optimum has many other users to put in one's place.
        let activity_matters = wants_equilibrium || !master.game.has_equal_gains();
        if let Some(children) = split::children(master, &rest, activity_matters, &meter.budget) {
            return children;
        }
        let profile = rest.required_profile(master.game);
        if !wants_equilibrium || check(master.game, &profile).is_ok_and(|verdict| verdict.is_nash) {
            best.offer(master.game, &profile);
        }
        Vec::new()
    }

    /// Tries the heaviest sets, and once also anneals from the master's solution.
    fn look_for_profiles(&mut self, context: &Context<'_>, prices: &Prices, best: &mut Bracket, meter: &mut Meter) {
        let estimate = self.estimate(prices);
        let (master, budget, game) = (&self.generator.master, &self.generator.budget, context.packed.game);
        let offer = |profile: &[Strategy], best: &mut Bracket| match best.objective() {
            Objective::Optimum => best.offer(game, profile),
            _ => best.offer(game, &settle_in_turn(game, profile, &mut stream(budget.seed, &[]))),
        };
        if estimate > best.gain_to_beat() {
            offer(&master.assemble(prices.heaviest.iter().map(|heaviest| heaviest.1.as_slice()).enumerate()), best);
        }
        if estimate <= best.gain_to_beat() || std::mem::replace(&mut self.has_rounded, true) {
            return;
        }
        let profile = master.assemble(master.used().into_iter().map(|(kind, set, _)| (kind, set)));
        offer(&profile, best);
        let is_first = master.node.depth == 0 && master.node.blocks.is_empty();
        let (chains, moves_per_user) = if context.anneals { ROUNDING[usize::from(!is_first)] } else { (0, 0) };
        let everyone: Vec<usize> = (0..game.users()).collect();
        let chain = |chain| {
            let mut annealer = Annealer::new(Seating::new(&context.packed, &profile));
            annealer.equilibrium_above = (best.objective() == Objective::BestNash).then(|| best.gain());
            annealer.run(
                &everyone,
                TemperatureRamp::new(0.16, 0.1, moves_per_user),
                budget,
                &mut stream(budget.seed, &[chain]),
            );
            annealer.seating
        };
        for end in (0..chains).into_par_iter().map(chain).collect::<Vec<_>>() {
            offer(end.profile(), best);
        }
        meter.charge(context.packed.ticks(chains * moves_per_user * game.users() as u64));
    }
}
