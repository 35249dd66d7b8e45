//! Branch and price for the optimum. A column is a channel with a set of users who are all
//! satisfied together on it.

mod certified;
mod generation;
mod master;
mod node;
mod prices;
mod simplex;
mod split;

pub(super) use certified::CertifiedTree;

use super::bits::MOST_USERS;
use crate::control::Budget;
use crate::game::{Game, Strategy};
use crate::random::stream;
use crate::search::{Annealer, Arena, Bracket, Cooling, Seating};
use generation::{Generator, Proof};
use master::Master;
use node::Node;
use prices::Scale;
use rayon::prelude::*;
use std::sync::Arc;

/// Nodes processed side by side. Fixed, so that threads change no result.
const BATCH: usize = 4;

/// The search tree, which can be run in several stretches.
pub(crate) struct Tree<'a> {
    arena: Arena<'a>,
    scale: Scale,
    /// The nodes not yet settled, the next one last.
    open: Vec<Node>,
    /// Profiles that gain no more than this are of no interest.
    floor: i64,
    /// Whether annealing helps to find incumbents.
    anneal: bool,
    /// The nodes processed so far.
    pub nodes: u64,
}

/// The work on one node.
struct Visit {
    /// The node's children; itself if the budget ran out; nothing if it is settled.
    successors: Vec<Node>,
    profile: Vec<Strategy>,
    rounds: u64,
}

impl<'a> Tree<'a> {
    /// Whether the dense master and the bitsets can hold `game`.
    pub fn holds(game: &Game) -> bool {
        game.users() <= MOST_USERS && game.channels() <= MOST_USERS
    }

    pub fn new(game: &'a Game) -> Self {
        Self {
            arena: Arena::new(game),
            scale: Scale::new(game),
            open: vec![Node::root(game, game.gain_ceiling())],
            floor: 0,
            anneal: true,
            nodes: 0,
        }
    }

    /// Stops at a bound of `floor`, even if the optimum is lower.
    pub fn with_floor(self, floor: i64) -> Self {
        Self { floor, ..self }
    }

    /// Takes incumbents from the master alone, so that tests reach the branching.
    #[cfg(test)]
    pub fn without_annealing(self) -> Self {
        Self { anneal: false, ..self }
    }

    /// Tightens `bracket` from both sides. An iteration is one round of pricing.
    pub fn run(&mut self, bracket: &mut Bracket, budget: &Budget) {
        let mut rounds = 0;
        loop {
            let enough = bracket.gain().max(self.floor);
            self.open.iter_mut().for_each(|node| node.bound = node.bound.min(bracket.bound()));
            self.open.retain(|node| node.bound > enough);
            bracket.tighten(self.open.iter().map(|node| node.bound).fold(enough, i64::max));
            if self.open.is_empty() || budget.spent(rounds) {
                return;
            }
            let batch = self.open.split_off(self.open.len().saturating_sub(BATCH));
            let left = budget.iterations.map_or_else(|| budget.clone(), |limit| budget.at_most(limit - rounds));
            let visit = |(place, node)| self.visit(node, bracket.clone(), &left.fork(&[self.nodes + place as u64]));
            let visits: Vec<Visit> = batch.into_par_iter().enumerate().map(visit).collect();
            for visit in visits {
                bracket.offer(self.arena.game, &visit.profile);
                self.open.extend(visit.successors);
                self.nodes += 1;
                rounds += visit.rounds;
            }
        }
    }

    fn visit(&self, node: Node, mut best: Bracket, budget: &Budget) -> Visit {
        best.stop_reporting();
        let game = self.arena.game;
        let mut generator = Generator::new(Master::new(game, &node, best.profile()), self.scale, budget);
        let mut bound = node.bound;
        let finished = self.bound_node(&mut generator, &mut bound, &mut best);
        let (rounds, master) = (generator.rounds, generator.master);
        let mut successors = Vec::new();
        if bound > best.gain().max(self.floor) {
            let rest = Node { bound, columns: Arc::new(master.best_columns()), ..node.clone() };
            successors = match finished.then(|| split::choose(&master, &rest, budget)).flatten() {
                Some((kind, split)) => rest.children(game, &master.kinds[kind], split),
                None => vec![rest],
            };
        }
        // Only a work limit on exact pricing leaves a node unfinished with budget to spare.
        let rounds = if finished { rounds } else { budget.iterations.unwrap_or(rounds) };
        Visit { successors, profile: best.profile().to_vec(), rounds }
    }

    /// Lowers `bound` as far as is useful. Returns false if the budget ran out first.
    fn bound_node(&self, generator: &mut Generator<'_>, bound: &mut i64, best: &mut Bracket) -> bool {
        let is_root = generator.master.node.depth == 0;
        let (mut rounded, mut quick) = (false, true);
        loop {
            let enough = best.gain().max(self.floor);
            let hopeless = self.scale.in_gains(self.scale.total_proving(if is_root { *bound - 1 } else { enough }));
            let Some(mut prices) = generator.converge(hopeless, *bound as f64 + 0.5) else { return false };
            let estimate = self.scale.gain_within(prices.estimate(&generator.master));
            if estimate > enough {
                let heaviest = prices.heaviest.iter().enumerate().map(|(kind, heaviest)| (kind, heaviest.1.as_slice()));
                best.offer(self.arena.game, &generator.master.assemble(heaviest));
            }
            if estimate > best.gain().max(self.floor) && !std::mem::replace(&mut rounded, true) {
                self.round(generator, best, is_root);
            }
            let enough = best.gain().max(self.floor);
            let goal = estimate.max(enough);
            // Below the root, a bound that does not close the node is not worth its proof.
            if goal >= *bound || (goal > enough && !is_root) {
                return true;
            }
            while goal < *bound {
                // Looser bounds are far cheaper, so a hard root proves them first, in case time runs out.
                let next = if quick || !is_root { goal } else { self.scale.halfway(goal, *bound) };
                match generator.prove(&mut prices, next, quick && is_root) {
                    Proof::Holds => *bound = next,
                    Proof::Refuted => break,
                    Proof::Unknown if quick && is_root => quick = false,
                    Proof::Unknown => return false,
                }
            }
            if goal >= *bound {
                return true;
            }
        }
    }

    /// Looks for a better incumbent near the master's solution.
    fn round(&self, generator: &Generator<'_>, best: &mut Bracket, thorough: bool) {
        let (game, budget) = (self.arena.game, generator.budget);
        let profile = generator.master.assemble(generator.master.used().into_iter().map(|(kind, set, _)| (kind, set)));
        best.offer(game, &profile);
        if !self.anneal {
            return;
        }
        let everyone: Vec<usize> = (0..game.users()).collect();
        let (chains, moves_per_user) = if thorough { (4, 2000) } else { (1, 1000) };
        let chain = |chain| {
            let mut annealer = Annealer::new(Seating::new(&self.arena, &profile));
            annealer.run(
                &everyone,
                Cooling { from: 0.16, to: 0.1, moves_per_user },
                budget,
                &mut stream(budget.seed, &[chain]),
            );
            annealer.seating
        };
        for end in (0..chains).into_par_iter().map(chain).collect::<Vec<_>>() {
            best.offer(game, end.profile());
        }
    }
}

#[cfg(test)]
mod tests;
