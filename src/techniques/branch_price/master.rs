//! The master program of one node: which sets to put on which channels, fractionally.

use super::blocking::Blocking;
use super::node::{Column, Node, Rules};
use super::simplex::Simplex;
use crate::control::Budget;
use crate::game::{DORMANT, Game, Strategy};
use std::collections::HashSet;
use std::sync::Arc;

/// A set on a kind of channel, and its place in the simplex.
struct Entry {
    kind: usize,
    set: Vec<usize>,
}

/// What the master pays for each unit by which a user is not active or not blocked, and for
/// covering a user twice where that could earn such pay, in largest gains. Any amounts give a bound.
const PENALTY: i64 = 2;
const DOUBLE_COVER_PENALTY: i64 = 16;

/// The finest and the coarsest difference in value that the simplex must tell, in largest gains.
const RESOLUTIONS: [f64; 2] = [1e-9, 1e-6];

/// One row per kind of channel, then one per user who has a choice of channels, then the blocking rows.
/// With homes, a last row keeps the users' worth within its limit.
pub(crate) struct Master<'a> {
    pub game: &'a Game,
    pub node: Node,
    pub kinds: Vec<Vec<usize>>,
    pub blockings: Vec<Blocking>,
    /// Per user: its gain, with the penalty that it saves if it must be active.
    pub gains: Vec<i64>,
    pub penalty: i64,
    /// How far a user's price may pass its gain.
    pub surcharge: i64,
    /// The worth that counts as 1 in the simplex.
    pub worth_unit: i64,
    rows: Vec<Option<u32>>,
    first_blocking: usize,
    simplex: Simplex,
    /// The gain that counts as 1 in the simplex.
    unit: f64,
    first_entry: usize,
    entries: Vec<Entry>,
    known: HashSet<(usize, Vec<usize>)>,
}

impl<'a> Master<'a> {
    pub fn new(game: &'a Game, node: &Node, incumbent: &[Strategy]) -> Self {
        let kinds = node.kinds();
        let mut sides: Vec<f64> = kinds.iter().map(|kind| kind.len() as f64).collect();
        let row = |user| {
            node.is_contested(user).then(|| {
                sides.push(1.0);
                sides.len() as u32 - 1
            })
        };
        let rows: Vec<_> = (0..game.users()).map(row).collect();
        let blocking = |&(user, channel): &(usize, usize)| {
            Blocking::new(game, &kinds, user, kinds.iter().position(|kind| kind.contains(&channel)).unwrap_or(0))
        };
        let (blockings, first_blocking): (Vec<_>, _) = (node.blocks.iter().map(blocking).collect(), sides.len());
        sides.extend(blockings.iter().map(|row| row.need as f64));

        let capped_rows = sides.len();
        let worth_unit = game.homes().and_then(|homes| homes.worths.iter().copied().max()).unwrap_or(1);
        sides.extend(game.homes().map(|homes| homes.most_worth as f64 / worth_unit as f64));

        let mut gains: Vec<i64> = (0..game.users()).map(|user| game.gain(user)).collect();
        let largest = gains.iter().copied().max().unwrap_or(1) + game.bonus();
        let (unit, penalty) = (largest as f64, PENALTY * largest);
        let surcharge = if blockings.is_empty() { game.bonus() } else { DOUBLE_COVER_PENALTY * largest };
        node.active.iter().for_each(|&user| gains[user] += penalty);
        let resolution = (1e-3 * game.gain_step() as f64 / unit).clamp(RESOLUTIONS[0], RESOLUTIONS[1]);
        let mut simplex = Simplex::new(&sides, resolution);
        // A row may be overfilled and count only up to its side, which caps its price.
        let caps = rows.iter().zip(&gains).filter_map(|(&row, gain)| Some((row?, gain + surcharge)));
        for (row, cap) in caps.chain((first_blocking..capped_rows).map(|row| (row as u32, penalty))) {
            simplex.add(-cap as f64 / unit, vec![row], -1.0, 0.0);
        }
        let (node, first_entry, entries, known) =
            (node.clone(), sides.len() + capped_rows - kinds.len(), Vec::new(), HashSet::new());
        let mut master = Self {
            game,
            node,
            kinds,
            blockings,
            gains,
            penalty,
            surcharge,
            worth_unit,
            rows,
            first_blocking,
            simplex,
            unit,
            first_entry,
            entries,
            known,
        };
        master.adopt_known_sets(incumbent);
        master
    }

    fn adopt_known_sets(&mut self, incumbent: &[Strategy]) {
        let (game, columns) = (self.game, Arc::clone(&self.node.columns));
        let mut kind_of = vec![0; game.channels()];
        self.kinds
            .iter()
            .enumerate()
            .for_each(|(kind, channels)| channels.iter().for_each(|&channel| kind_of[channel] = kind));
        for (channel, &kind) in kind_of.iter().enumerate() {
            self.adopt(kind, &[]);
            self.adopt(
                kind,
                &(0..game.users()).filter(|&user| incumbent[user] as usize == channel + 1).collect::<Vec<_>>(),
            );
        }
        columns.iter().for_each(|(channel, set)| self.adopt(kind_of[*channel], set));
    }

    pub fn rules(&self, kind: usize) -> &Rules {
        &self.node.rules[self.kinds[kind][0]]
    }

    /// Adds a set from elsewhere, if it can be brought under this node's rules.
    fn adopt(&mut self, kind: usize, set: &[usize]) {
        let rules = self.rules(kind);
        let optional = set.iter().filter(|user| rules.thresholds[**user] > 0 && !rules.required.contains(user));
        let set: Vec<usize> = optional.chain(&rules.required).copied().collect();
        if rules.admit(self.game, &set) {
            self.add(kind, set);
        }
    }

    /// Adds a set that obeys the rules, and says whether it is new.
    pub fn add(&mut self, kind: usize, mut set: Vec<usize>) -> bool {
        set.sort_unstable();
        if !self.known.insert((kind, set.clone())) {
            return false;
        }
        let (cost, rows) = self.column(kind, &set);
        self.simplex.add(cost, rows, 1.0, self.worth(&set));
        self.entries.push(Entry { kind, set });
        true
    }

    /// A set's cost in the simplex, and its rows, each as often as its coefficient says.
    fn column(&self, kind: usize, set: &[usize]) -> (f64, Vec<u32>) {
        let mut rows: Vec<u32> = set.iter().filter_map(|&user| self.rows[user]).chain([kind as u32]).collect();
        let mut gain: i64 = set.iter().map(|&user| self.gains[user]).sum();
        if let Some(homes) = self.game.homes() {
            gain += homes.bonus * set.iter().filter(|&&user| self.is_home(user, kind)).count() as i64;
        }
        for (blocking, row) in self.blockings.iter().zip(self.first_blocking as u32..) {
            let help: usize = set.iter().map(|&member| blocking.help(self.game, kind, member)).sum();
            rows.extend(std::iter::repeat_n(row, help));
            gain += self.penalty * help as i64;
        }
        (gain as f64 / self.unit, rows)
    }

    /// A channel that is anybody's home is a kind of its own.
    pub fn is_home(&self, user: usize, kind: usize) -> bool {
        self.game.home(user) == Some(self.kinds[kind][0])
    }

    /// A set's coefficient in the row of the worth.
    fn worth(&self, set: &[usize]) -> f64 {
        let worth = self.game.homes().map_or(0, |homes| set.iter().map(|&user| homes.worths[user]).sum());
        worth as f64 / self.worth_unit as f64
    }

    fn price_of_worth(&self) -> f64 {
        self.game.homes().and(self.simplex.duals().last().copied()).unwrap_or(0.0)
    }

    pub fn solve(&mut self, budget: &Budget) {
        self.simplex.solve(budget);
    }

    /// The work of solving the master again after a few new columns.
    pub fn round_ticks(&self) -> u64 {
        let rows = (self.first_blocking + self.blockings.len()) as u64;
        20 + rows * rows * (20 + rows) / 1500 + self.entries.len() as u64 * rows / 400
    }

    /// The dual price of each user and then of each further row, in gains.
    pub fn prices(&self) -> Vec<f64> {
        let duals = self.simplex.duals();
        let of_users = self.rows.iter().map(|row| row.map_or(0.0, |row| duals[row as usize]));
        of_users.chain(duals[self.first_blocking..].iter().copied()).map(|dual| dual * self.unit).collect()
    }

    /// The value of the current solution, in gains.
    pub fn value(&self) -> f64 {
        let (duals, penalty) = (self.simplex.duals(), self.penalty as f64);
        let channels: f64 = self.kinds.iter().zip(duals).map(|(kind, dual)| kind.len() as f64 * dual).sum();
        let users: f64 = duals[self.kinds.len()..self.first_blocking].iter().sum();
        let unblocked = self
            .blockings
            .iter()
            .zip(&duals[self.first_blocking..])
            .map(|(row, dual)| row.need as f64 * (penalty - dual * self.unit));
        let most_worth = self.game.homes().map_or(0.0, |homes| homes.most_worth as f64 / self.worth_unit as f64);
        (channels + users + most_worth * self.price_of_worth()) * self.unit
            - unblocked.sum::<f64>()
            - penalty * self.node.active.len() as f64
    }

    /// Whether adding this set would raise the value.
    pub fn wants(&self, kind: usize, set: &[usize]) -> bool {
        let (cost, rows) = self.column(kind, set);
        let price: f64 = rows.into_iter().map(|row| self.simplex.duals()[row as usize]).sum();
        cost - price - self.worth(set) * self.price_of_worth() > self.simplex.resolution
    }

    /// Every set, with its kind.
    pub fn sets(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.entries.iter().map(|entry| (entry.kind, entry.set.as_slice()))
    }

    /// The sets in use, with their kind and amount, the largest amount first.
    pub fn used(&self) -> Vec<(usize, &[usize], f64)> {
        let basic = self.simplex.solution().filter(|&(column, amount)| column >= self.first_entry && amount > 1e-4);
        let mut used: Vec<_> = basic
            .map(|(column, amount)| (&self.entries[column - self.first_entry], amount))
            .map(|(entry, amount)| (entry.kind, entry.set.as_slice(), amount))
            .collect();
        used.sort_by(|a, b| b.2.total_cmp(&a.2));
        used
    }

    /// Per user, how much of the solution holds it.
    pub fn activity(&self) -> Vec<f64> {
        let mut activity = vec![0.0; self.game.users()];
        self.used().into_iter().for_each(|(_, set, amount)| set.iter().for_each(|&user| activity[user] += amount));
        activity
    }

    /// Gives each channel the next of these sets of its kind. Nobody suffers in the result.
    pub fn assemble<'s>(&self, sets: impl Iterator<Item = (usize, &'s [usize])>) -> Vec<Strategy> {
        let mut free: Vec<_> = self.kinds.iter().map(|kind| kind.iter()).collect();
        let mut profile = vec![DORMANT; self.game.users()];
        for (kind, set) in sets {
            if let Some(&channel) = free[kind].next() {
                set.iter().for_each(|&user| profile[user] = channel as Strategy + 1);
            }
        }
        profile
    }

    /// The sets nearest to being used, for the children to start from.
    pub fn best_columns(&self) -> Vec<Column> {
        let mut ranked: Vec<_> = self
            .entries
            .iter()
            .zip(self.first_entry..)
            .map(|(entry, column)| (self.simplex.reduced_cost(column), entry))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.truncate(2 * self.first_entry);
        // A split may set the first channel of a kind apart, so it and the last both get the set.
        let ends = |kind: usize| self.kinds[kind].iter().take(1).chain(self.kinds[kind][1..].last());
        ranked
            .into_iter()
            .flat_map(|(_, entry)| ends(entry.kind).map(|&channel| (channel, entry.set.clone())))
            .collect()
    }
}
