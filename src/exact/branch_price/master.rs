//! The master program of one node: which sets to put on which channels, fractionally.

use super::node::{Column, Node, Rules};
use super::simplex::Simplex;
use crate::control::Budget;
use crate::game::{DORMANT, Game, Strategy};
use std::collections::HashSet;

/// A set on a kind of channel, and its place in the simplex.
struct Entry {
    kind: usize,
    set: Vec<usize>,
}

/// One row per kind of channel, then one per user who has a choice of channels.
pub(super) struct Master<'a> {
    pub game: &'a Game,
    pub node: &'a Node,
    pub kinds: Vec<Vec<usize>>,
    rows: Vec<Option<u32>>,
    simplex: Simplex,
    /// The gain that counts as 1 in the simplex.
    unit: f64,
    first_entry: usize,
    entries: Vec<Entry>,
    known: HashSet<(usize, Vec<usize>)>,
}

impl<'a> Master<'a> {
    pub fn new(game: &'a Game, node: &'a Node, incumbent: &[Strategy]) -> Self {
        let kinds = node.kinds();
        let mut sides: Vec<f64> = kinds.iter().map(|kind| kind.len() as f64).collect();
        let row = |user| {
            node.is_contested(user).then(|| {
                sides.push(1.0);
                sides.len() as u32 - 1
            })
        };
        let rows: Vec<_> = (0..game.users()).map(row).collect();
        let unit = (0..game.users()).map(|user| game.gain(user)).max().unwrap_or(1) as f64;
        let mut simplex = Simplex::new(&sides);
        // A user may be covered twice and count once, which keeps its price below its gain.
        for (user, row) in rows.iter().enumerate() {
            if let Some(row) = *row {
                simplex.add(-(game.gain(user) as f64) / unit, vec![row], -1.0);
            }
        }
        let first_entry = 2 * sides.len() - kinds.len();
        let mut master =
            Self { game, node, kinds, rows, simplex, unit, first_entry, entries: Vec::new(), known: HashSet::new() };

        let mut kind_of = vec![0; game.channels()];
        master
            .kinds
            .iter()
            .enumerate()
            .for_each(|(kind, channels)| channels.iter().for_each(|&channel| kind_of[channel] = kind));
        for (channel, &kind) in kind_of.iter().enumerate() {
            master.adopt(kind, &[]);
            master.adopt(
                kind,
                &(0..game.users()).filter(|&user| incumbent[user] as usize == channel + 1).collect::<Vec<_>>(),
            );
        }
        node.columns.iter().for_each(|(channel, set)| master.adopt(kind_of[*channel], set));
        master
    }

    pub fn rules(&self, kind: usize) -> &'a Rules {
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
        let rows = set.iter().filter_map(|&user| self.rows[user]).chain([kind as u32]).collect();
        self.simplex.add(self.gain(&set) / self.unit, rows, 1.0);
        self.entries.push(Entry { kind, set });
        true
    }

    fn gain(&self, set: &[usize]) -> f64 {
        set.iter().map(|&user| self.game.gain(user) as f64).sum()
    }

    pub fn solve(&mut self, budget: &Budget) {
        self.simplex.solve(budget);
    }

    /// The dual price of each user, in gains.
    pub fn prices(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.map_or(0.0, |row| self.simplex.duals()[row as usize] * self.unit)).collect()
    }

    /// The value of the current solution, in gains.
    pub fn value(&self) -> f64 {
        let channels =
            self.kinds.iter().zip(self.simplex.duals()).map(|(kind, dual)| kind.len() as f64 * dual * self.unit);
        channels.chain(self.prices()).sum()
    }

    /// Whether adding this set would raise the value.
    pub fn wants(&self, kind: usize, set: &[usize]) -> bool {
        let rows = set.iter().filter_map(|&user| self.rows[user]).chain([kind as u32]);
        self.gain(set) / self.unit - rows.map(|row| self.simplex.duals()[row as usize]).sum::<f64>() > 1e-6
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
