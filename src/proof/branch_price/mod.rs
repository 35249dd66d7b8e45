//! Branch and price, as a proof. Each node derives the clause that its decisions and a profile
//! better than the bound do not go together.

mod branching;
mod rounding;

use super::pricing::{Setback, SizeLimit};
use crate::game::{DORMANT, Game, Objective, Strategy, check};
use crate::proof::log::{Definition, Id, Literal, Log, Stop, Variable};
use crate::proof::stack::with_stack;
use crate::techniques::branch_price::generation::Generator;
use crate::techniques::branch_price::master::Master;
use crate::techniques::branch_price::node::{Column, Node, Split};
use crate::techniques::branch_price::prices::{Prices, STEEPNESS, Scale};
use crate::techniques::branch_price::sizes::size_split;
use crate::techniques::branch_price::split;
use rounding::rounded_duals;
use std::sync::Arc;

/// A round of pricing takes about as long as this many nodes of a proof.
const NODES_PER_ROUND: u64 = 20;

pub(crate) struct CertifiedTree<'a> {
    game: &'a Game,
    objective: Objective,
    /// The root's columns, which serve for any bound.
    columns: Arc<Vec<Column>>,
}

impl<'a> CertifiedTree<'a> {
    pub fn new(game: &'a Game, objective: Objective) -> Self {
        Self { game, objective, columns: Arc::default() }
    }

    /// Derives that no profile, or no equilibrium, gains more than `bound`.
    pub fn prove(&mut self, bound: i64, incumbent: &[Strategy], log: &mut Log<'_>) -> Result<(), Stop> {
        let name = Literal::of(Variable::Better);
        log.comment(format_args!("`{name}` says that this part of the game gains more than {bound}."));
        let better = log.define(name, &log.gain(1), bound + 1);
        let root = Node { columns: Arc::clone(&self.columns), ..Node::root(self.game, bound + 1) };
        let (game, twins) = (self.game, log.twins());
        let mut walk = Walk { game, tree: self, bound, incumbent, better, path: vec![name], crowds: Vec::new(), log };
        let refuted = walk.refute(root, &twins)?;
        log.sum([(better.when_false, 1), (refuted, better.total)]);
        Ok(())
    }
}

/// A [`Variable::Crowded`] that is defined.
#[derive(Clone, Copy)]
struct Crowd {
    channel: usize,
    size: u32,
    definition: Definition,
}

impl Crowd {
    fn name(channel: usize, size: u32) -> Literal {
        Literal::of(Variable::Crowded { channel, size })
    }

    fn literal(self) -> Literal {
        Self::name(self.channel, self.size)
    }
}

/// One pass through the tree.
struct Walk<'a, 'tree, 'log> {
    game: &'tree Game,
    tree: &'a mut CertifiedTree<'tree>,
    bound: i64,
    incumbent: &'a [Strategy],
    better: Definition,
    /// What is assumed in the current node.
    path: Vec<Literal>,
    crowds: Vec<Crowd>,
    log: &'a mut Log<'log>,
}

impl Walk<'_, '_, '_> {
    /// Derives the clause against the path. `twins` groups the channels that it cannot tell apart.
    fn refute(&mut self, node: Node, twins: &[Vec<usize>]) -> Result<Id, Stop> {
        self.log.visit()?;
        if self.is_contradictory(&node) {
            self.open_leaf();
            return Ok(self.log.conclude());
        }
        let budget = self.log.budget.with_iterations(self.log.nodes_left / NODES_PER_ROUND);
        let mut generator =
            Generator::new(Master::new(self.game, &node, self.incumbent), Scale::new(self.game), &budget);
        let closed = self.price(&mut generator);
        self.log.nodes_left = self.log.nodes_left.saturating_sub(generator.rounds * NODES_PER_ROUND);
        let columns = Arc::new(generator.master.best_columns());
        if node.depth == 0 {
            self.tree.columns = Arc::clone(&columns);
        }
        if let Some(refuted) = closed? {
            return Ok(refuted);
        }
        let rest = Node { columns, ..node.clone() };
        let (channel, split) = self.choose_split(&generator.master, &rest)?;
        // A master for each node on the path would take much memory.
        drop(generator);
        with_stack(|| self.branch(&rest, twins, channel, split))
    }

    /// Generates columns until some prices refute the node, or it is clear that none do.
    fn price(&mut self, generator: &mut Generator<'_>) -> Result<Option<Id>, Stop> {
        let beyond = (self.bound + 1) as f64;
        loop {
            generator.converge(beyond, beyond + 0.5).ok_or(Stop::OutOfBudget)?;
            let Some(prices) = rounded_duals(&generator.master, self.bound) else { return Ok(None) };
            self.log.start_trial()?;
            let mut closed = self.close(&generator.master, &prices);
            if !self.log.end_trial(closed.is_ok()) && closed.is_ok() {
                closed = self.close(&generator.master, &prices);
            }
            match closed {
                Ok(refuted) => return Ok(Some(refuted)),
                Err((kind, Setback::Heavier(set))) => {
                    generator.master.add(kind, set);
                }
                Err((_, Setback::Stopped(stop))) => return Err(stop),
            }
        }
    }

    /// Bounds each channel's weight, and adds the prices. A failure names the kind of channel.
    fn close(&mut self, master: &Master<'_>, prices: &Prices) -> Result<Id, (usize, Setback)> {
        self.open_leaf();
        let (game, factor, cutoffs) = (self.game, prices.scale.factor, prices.cutoffs(master, self.bound, STEEPNESS));
        let price = |(user, weight): (usize, &i64)| (self.log.one_channel_row(user), game.gain(user) * factor - weight);
        let mut summands = vec![(self.better.when_true, factor)];
        summands.extend(prices.weights(0).iter().enumerate().map(price));
        for (kind, channels) in master.kinds.iter().enumerate() {
            for &channel in channels {
                self.log
                    .comment(format_args!("No set that is satisfied together on channel {} is heavier.", channel + 1));
                // A split on sizes lowers the thresholds in the rules, but not in the model.
                let packing = prices.packing_with(master, kind, |user| game.capacity(user, channel));
                let derived = packing.certify(channel, cutoffs[kind], self.size_limit(channel), self.log);
                summands.push((derived.map_err(|setback| (kind, setback))?, 1));
            }
        }
        self.log.sum(summands);
        Ok(self.log.conclude())
    }

    /// Assumes the path, and shows the checker who cannot bear a channel that is crowded.
    fn open_leaf(&mut self) {
        self.log.claim(self.path.iter().map(|&literal| (1, !literal)), 1);
        for crowd in self.crowds.iter().filter(|crowd| self.path.contains(&crowd.literal())) {
            for user in (0..self.game.users()).filter(|&user| self.game.capacity(user, crowd.channel) <= crowd.size) {
                self.log.sum([(crowd.definition.when_true, 1), (self.log.no_suffering_row(user, crowd.channel), 1)]);
            }
        }
    }

    fn size_limit(&self, channel: usize) -> Option<SizeLimit> {
        let limits =
            self.crowds.iter().filter(|crowd| crowd.channel == channel && self.path.contains(&!crowd.literal()));
        limits
            .min_by_key(|crowd| crowd.size)
            .map(|crowd| SizeLimit { id: crowd.definition.when_false, size: crowd.size })
    }

    /// Whether propagation alone refutes the node: a required user suffers, or a dormant one can no
    /// longer be blocked.
    fn is_contradictory(&self, node: &Node) -> bool {
        let game = self.game;
        let is_dormant = |user: &usize| node.rules.iter().all(|rules| rules.thresholds[*user] == 0);
        let is_tempted = |user: usize| {
            node.rules.iter().zip(game.thresholds(user)).any(|(rules, &threshold)| {
                game.graph().neighbours(user).filter(|&other| rules.thresholds[other] > 0).count() < threshold as usize
            })
        };
        node.rules.iter().any(|rules| !rules.admit(game, &rules.required))
            || (self.tree.objective == Objective::BestNash && (0..game.users()).filter(is_dormant).any(is_tempted))
    }

    /// A channel and a split on it, unless the master's solution refutes the bound.
    fn choose_split(&self, master: &Master<'_>, node: &Node) -> Result<(usize, Split), Stop> {
        let game = self.game;
        let profile = master.assemble(master.used().into_iter().map(|(kind, set, _)| (kind, set)));
        let is_better = game.gain_of(&profile) > self.bound;
        let wants_nash = self.tree.objective == Objective::BestNash;
        if is_better && (!wants_nash || check(game, &profile).is_ok_and(|verdict| verdict.is_nash)) {
            return Err(Stop::Refuted(profile));
        }
        let by_master = || {
            let by_size = game.graph().is_complete().then(|| size_split(master)).flatten();
            let (kind, split) = by_size.or_else(|| split::choose(master, node, self.log.budget))?;
            Some((master.kinds[kind][0], split))
        };
        let seats = (0..game.users()).flat_map(|user| (0..game.channels()).map(move |channel| (user, channel)));
        let against_instability = is_better.then(|| self.unsettling_seat(node, &profile)).flatten();
        let on_seat = |(user, channel)| (channel, Split::Seat { user });
        let any = || seats.into_iter().find(|&seat| is_open(node, seat)).map(on_seat);
        // Once every seat is decided, one of the tests above has settled the node.
        against_instability.map(on_seat).or_else(by_master).or_else(any).ok_or(Stop::OutOfBudget)
    }

    /// An open seat of a dormant user who could improve, or of a neighbour who could block it.
    fn unsettling_seat(&self, node: &Node, profile: &[Strategy]) -> Option<(usize, usize)> {
        let game = self.game;
        let is_on = |user: usize, channel: usize| profile[user] as usize == channel + 1;
        let temptations = |user: usize| {
            let rivals = move |channel| game.graph().neighbours(user).filter(|&other| is_on(other, channel)).count();
            let tempting =
                (0..game.channels()).filter(move |&channel| rivals(channel) < game.threshold(user, channel) as usize);
            tempting.map(move |channel| (user, channel))
        };
        let remedies = |(user, channel): (usize, usize)| {
            let blockers =
                game.graph().neighbours(user).filter(|&other| !is_on(other, channel)).map(|other| (other, channel));
            let own = (0..game.channels()).map(|any| (user, any));
            own.chain(blockers).filter(|&seat| is_open(node, seat)).collect::<Vec<_>>()
        };
        let dormant = (0..game.users()).filter(|&user| profile[user] == DORMANT);
        dormant.flat_map(temptations).map(remedies).min_by_key(Vec::len)?.first().copied()
    }
}

fn is_open(node: &Node, (user, channel): (usize, usize)) -> bool {
    node.rules[channel].thresholds[user] > 0 && !node.rules[channel].required.contains(&user)
}
