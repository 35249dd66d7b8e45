//! A node of the tree: who may, and who must, use each channel.

use crate::game::{DORMANT, Game, Strategy, group_equal};
use std::sync::Arc;

/// A channel and a set of users who are all satisfied together on it.
pub(crate) type Column = (usize, Vec<usize>);

/// What branching has left of one channel.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Rules {
    /// Per user; 0 bans it.
    pub thresholds: Vec<u32>,
    pub required: Vec<usize>,
    /// Channels of different classes are never interchangeable.
    pub class: usize,
}

impl Rules {
    /// Whether everyone in `set` is satisfied.
    pub fn admit(&self, game: &Game, set: &[usize]) -> bool {
        let congestion = |user| 1 + set.iter().filter(|&&other| game.graph().links(user, other)).count();
        set.iter().all(|&user| congestion(user) <= self.thresholds[user] as usize)
    }
}

/// A way to split a node in two. Of interchangeable channels, the first child may take the first.
#[derive(Clone, Copy)]
pub(crate) enum Split {
    /// The user is on the channel, or it is on none of its kind.
    Seat { user: usize },
    /// On the complete graph: the channel holds more than `size` users, or none of its kind does.
    Size { size: u32 },
}

#[derive(Clone)]
pub(crate) struct Node {
    pub rules: Vec<Rules>,
    /// A proved limit on the gain of any profile in this node.
    pub bound: i64,
    pub depth: usize,
    /// Columns worth starting from. They may break this node's rules.
    pub columns: Arc<Vec<Column>>,
    /// For equilibria: the users who must be active, and the users and channels whose blocking rows the master has.
    pub active: Vec<usize>,
    pub blocks: Vec<(usize, usize)>,
}

impl Node {
    pub fn root(game: &Game, bound: i64) -> Self {
        let rules = |channel| Rules {
            thresholds: (0..game.users()).map(|user| game.capacity(user, channel)).collect(),
            required: Vec::new(),
            class: if (0..game.users()).any(|user| game.home(user) == Some(channel)) { channel + 1 } else { 0 },
        };
        Self {
            rules: (0..game.channels()).map(rules).collect(),
            bound,
            depth: 0,
            columns: Arc::default(),
            active: Vec::new(),
            blocks: Vec::new(),
        }
    }

    /// The channels, grouped by equal rules.
    pub fn kinds(&self) -> Vec<Vec<usize>> {
        group_equal(self.rules.iter())
    }

    /// The profile of the users who are required somewhere.
    pub fn required_profile(&self, game: &Game) -> Vec<Strategy> {
        let mut profile = vec![DORMANT; game.users()];
        self.rules
            .iter()
            .zip(1..)
            .for_each(|(rules, strategy)| rules.required.iter().for_each(|&user| profile[user] = strategy));
        profile
    }

    /// Whether `user` has a choice of channels, so that the master needs a row for it.
    pub fn is_contested(&self, user: usize) -> bool {
        self.rules.iter().filter(|rules| rules.thresholds[user] > 0).nth(1).is_some()
    }

    /// The feasible children, the more promising one last.
    pub fn children(&self, game: &Game, kind: &[usize], split: Split) -> Vec<Self> {
        let is_feasible = |child: &Self| child.rules[kind[0]].admit(game, &child.rules[kind[0]].required);
        self.branches(kind, split).into_iter().filter(is_feasible).collect()
    }

    /// The child in which `user` is dormant, and that in which it is active.
    pub fn by_activity(&self, user: usize) -> [Self; 2] {
        let [mut dormant, mut active] = [(); 2].map(|()| Self { depth: self.depth + 1, ..self.clone() });
        dormant.rules.iter_mut().for_each(|rules| rules.thresholds[user] = 0);
        active.active.push(user);
        [dormant, active]
    }

    /// The child in which no channel of `kind` does what `split` asks, and that in which the first does.
    pub fn branches(&self, kind: &[usize], split: Split) -> [Self; 2] {
        let mut with = Self { depth: self.depth + 1, ..self.clone() };
        let mut without = with.clone();
        let chosen = kind[0];
        match split {
            Split::Seat { user } => {
                with.rules.iter_mut().for_each(|rules| rules.thresholds[user] = 0);
                with.rules[chosen].thresholds[user] = self.rules[chosen].thresholds[user];
                with.rules[chosen].required.push(user);
                kind.iter().for_each(|&channel| without.rules[channel].thresholds[user] = 0);
            }
            Split::Size { size } => {
                with.rules[chosen]
                    .thresholds
                    .iter_mut()
                    .filter(|threshold| **threshold <= size)
                    .for_each(|threshold| *threshold = 0);
                for &channel in kind {
                    without.rules[channel]
                        .thresholds
                        .iter_mut()
                        .for_each(|threshold| *threshold = size.min(*threshold));
                }
            }
        }
        [without, with]
    }
}
