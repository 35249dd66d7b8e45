//! The model: users, channels, thresholds, utilities, and the checker.
//!
//! Functions index users and channels from 0. A [`Strategy`], like every file and message, counts
//! channels from 1 and keeps 0 for the dormant state.

mod check;
mod deployment;
mod gains;
mod graph;
mod layout;
pub(crate) mod limits;
mod linking;
mod lists;
mod radio;
mod rules;
mod subgame;

pub use check::{Verdict, check, congestion};
pub(crate) use check::{validate, validate_shares};
pub use deployment::FixedTransmitter;
pub(crate) use gains::{Homes, greatest_common_divisor};
pub use graph::Graph;
pub use layout::Layout;
pub(crate) use layout::METRES_PER_DEGREE;
pub use radio::{Radio, shannon_rate};
pub(crate) use rules::{Rules, count_changes};
pub(crate) use subgame::Subgame;

use crate::error::require;
use crate::{Error, Result};
use deployment::Deployment;
use ndarray::Array2;
use std::borrow::Cow;

/// A user's choice: a channel counted from 1, or [`DORMANT`]. A profile holds one per user.
pub type Strategy = u32;

/// The strategy of a user who does not transmit.
pub const DORMANT: Strategy = 0;

crate::named::named_enum! {
    /// Which profile is wanted.
    #[derive(Default)]
    Objective, "objective" {
        /// The highest welfare of any profile
        #[default]
        Optimum = "optimum",
        /// The highest welfare of a pure Nash equilibrium
        BestNash = "best-nash",
        /// The lowest welfare of a pure Nash equilibrium
        WorstNash = "worst-nash",
    }
}

impl Objective {
    /// 1 when maximising, -1 when minimising.
    pub(crate) fn sign(self) -> i64 {
        if self == Self::WorstNash { -1 } else { 1 }
    }
}

/// What a user gets in each of its three states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Utility {
    /// On a channel, within its threshold.
    pub satisfied: i64,
    /// On no channel.
    pub dormant: i64,
    /// On a channel, past its threshold.
    pub suffering: i64,
}

impl Utility {
    /// The three values, which [`Game::with_utilities`] requires to fall strictly.
    pub const fn new(satisfied: i64, dormant: i64, suffering: i64) -> Self {
        Self { satisfied, dormant, suffering }
    }

    pub(crate) fn row(self) -> [i64; 3] {
        [self.satisfied, self.dormant, self.suffering]
    }
}

impl Default for Utility {
    fn default() -> Self {
        Self::new(1, 0, -1)
    }
}

/// A spectrum-sharing game. Every constructor validates its input.
///
/// ```
/// use qosgame::game::{DORMANT, Game, Graph, check};
///
/// // Three users on a path and one channel. Only the two at the ends can share it with a neighbour.
/// let game = Game::from_rows(&[[2], [1], [2]], Graph::from_edges(3, [[0, 1], [1, 2]])?)?;
/// let verdict = check(&game, &[1, DORMANT, 1])?;
/// assert_eq!((verdict.welfare, verdict.is_nash), (2, true));
/// # Ok::<(), qosgame::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Game {
    thresholds: Array2<u32>,
    graph: Graph,
    utilities: Option<Vec<Utility>>,
    names: Option<Vec<String>>,
    radio: Option<Radio>,
    deployment: Deployment,
    homes: Option<Box<Homes>>,
}

impl Game {
    /// A game in threshold form: one row per user, one column per channel.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if there are no users or no channels, or if `graph` has another number of users.
    /// [`Error::TooLarge`] past the limits on size.
    pub fn new(thresholds: Array2<u32>, graph: Graph) -> Result<Self> {
        limits::admit_shape(thresholds.nrows(), thresholds.ncols())?;
        require_one_per_user("graph", graph.users(), thresholds.nrows())?;
        let thresholds =
            if thresholds.is_standard_layout() { thresholds } else { thresholds.as_standard_layout().into_owned() };
        Ok(Self {
            thresholds,
            graph,
            utilities: None,
            names: None,
            radio: None,
            deployment: Deployment::default(),
            homes: None,
        })
    }

    /// [`Game::new`] from plain rows.
    ///
    /// # Errors
    ///
    /// Those of [`Game::new`], and [`Error::Invalid`] if the rows differ in length.
    pub fn from_rows(rows: &[impl AsRef<[u32]>], graph: Graph) -> Result<Self> {
        let channels = rows.first().map_or(0, |row| row.as_ref().len());
        limits::admit_shape(rows.len(), channels)?;
        if let Some(user) = rows.iter().position(|row| row.as_ref().len() != channels) {
            let cause = format!("{} entries, but the first row has {channels}", rows[user].as_ref().len());
            return Err(Error::invalid(format_args!("thresholds, row {}", user + 1), cause));
        }
        Self::new(Array2::from_shape_fn((rows.len(), channels), |(user, channel)| rows[user].as_ref()[channel]), graph)
    }

    /// A game in physical form.
    pub fn from_radio(radio: Radio, graph: Graph) -> Result<Self> {
        require_one_per_user("graph", graph.users(), radio.shape().0)?;
        let game = Self::new(radio.thresholds(&graph, |_, _| 0)?, graph)?;
        Ok(Self { radio: Some(radio), ..game })
    }

    /// Gives each user its own utilities.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless there is one entry for each user, whose three values fall strictly and lie between
    /// -10⁹ and 10⁹.
    pub fn with_utilities(self, utilities: Vec<Utility>) -> Result<Self> {
        require_one_per_user("utilities", utilities.len(), self.users())?;
        let most = limits::LARGEST_UTILITY;
        let size_rule = format!("between -{most} and {most}");
        for (user, &Utility { satisfied, dormant, suffering }) in utilities.iter().enumerate() {
            let place = format_args!("utilities, row {}", user + 1);
            let row = format_args!("[{satisfied}, {dormant}, {suffering}]");
            require(
                satisfied > dormant && dormant > suffering,
                place,
                "strictly falling (satisfied, dormant, suffering)",
                row,
            )?;
            require(satisfied <= most && suffering >= -most, place, &size_rule, row)?;
        }
        let unusual = utilities.iter().any(|&utility| utility != Utility::default());
        Ok(Self { utilities: unusual.then_some(utilities), ..self })
    }

    /// Gives each user a name for reports. Names need not differ.
    pub fn with_names(self, names: Vec<String>) -> Result<Self> {
        require_one_per_user("names", names.len(), self.users())?;
        Ok(Self { names: Some(names), ..self })
    }

    /// The number of users.
    #[inline]
    pub fn users(&self) -> usize {
        self.thresholds.nrows()
    }

    /// The number of channels.
    #[inline]
    pub fn channels(&self) -> usize {
        self.thresholds.ncols()
    }

    /// The interference graph.
    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The largest congestion at which `user` is satisfied on `channel`, less the fixed transmitters that it hears there.
    /// A game in physical form caps it at N + 1; see [`Game::raw_threshold`].
    #[inline]
    pub fn threshold(&self, user: usize, channel: usize) -> u32 {
        self.thresholds[[user, channel]]
    }

    /// The thresholds of `user`, one per channel.
    #[inline]
    pub fn thresholds(&self, user: usize) -> &[u32] {
        let cells = self.thresholds.as_slice().expect("constructors keep rows contiguous");
        &cells[user * self.channels()..][..self.channels()]
    }

    /// The utilities of `user`.
    #[inline]
    pub fn utility(&self, user: usize) -> Utility {
        self.utilities.as_ref().map_or_else(Utility::default, |utilities| utilities[user])
    }

    /// Whether every user has the utilities 1, 0 and -1.
    pub fn has_default_utilities(&self) -> bool {
        self.utilities.is_none()
    }

    /// The users' names, if they have any.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The name of `user`, or else its number counted from 1.
    pub fn label(&self, user: usize) -> String {
        self.names.as_ref().map_or_else(|| (user + 1).to_string(), |names| names[user].clone())
    }

    /// The physical form, if the game was given in it.
    pub fn radio(&self) -> Option<&Radio> {
        self.radio.as_ref()
    }

    /// The threshold, capped at the most congestion that `user` can meet.
    #[inline]
    pub(crate) fn capacity(&self, user: usize, channel: usize) -> u32 {
        self.threshold(user, channel).min(self.graph.degree(user) as u32 + 1)
    }

    /// Whether some channel satisfies `user` when it is alone there.
    pub(crate) fn can_be_satisfied(&self, user: usize) -> bool {
        self.thresholds(user).iter().any(|&threshold| threshold > 0)
    }

    /// The welfare when everyone is dormant.
    pub(crate) fn base_welfare(&self) -> i64 {
        self.utilities.iter().flatten().map(|utility| utility.dormant).sum()
    }

    /// The game renumbered so that neighbours share cache lines, and its users' old numbers.
    /// Games that fit the cache stay as they are.
    pub(crate) fn localised(&self) -> (Cow<'_, Self>, Vec<usize>) {
        if self.users() < 20_000 || self.graph.is_complete() {
            return (Cow::Borrowed(self), (0..self.users()).collect());
        }
        let order = self.graph.local_order();
        (Cow::Owned(self.induced(&order)), order)
    }

    /// The channels, grouped so that those of a kind can trade their users.
    pub(crate) fn channel_kinds(&self) -> Vec<Vec<usize>> {
        let column = |channel| -> Vec<_> {
            (0..self.users()).map(|user| (self.capacity(user, channel), self.home(user) == Some(channel))).collect()
        };
        group_equal((0..self.channels()).map(column))
    }

    /// The same users and graph with a single channel.
    pub(crate) fn with_one_channel(self, thresholds: Vec<u32>) -> Self {
        let thresholds = Array2::from_shape_vec((self.users(), 1), thresholds).expect("one threshold per user");
        Self { thresholds, radio: None, deployment: Deployment::default(), ..self }
    }

    /// The game among `members`, renumbered in their order, with only what solvers need.
    pub(crate) fn induced(&self, members: &[usize]) -> Self {
        let cells = members.iter().flat_map(|&user| self.thresholds(user)).copied().collect();
        let thresholds = Array2::from_shape_vec((members.len(), self.channels()), cells);
        Self {
            thresholds: thresholds.expect("one full row per member"),
            graph: self.graph.induced(members),
            utilities: self.utilities.as_ref().map(|all| gather(all, members)),
            names: None,
            radio: None,
            deployment: Deployment::default(),
            homes: self.homes().map(|homes| homes.of_members(members).into()),
        }
    }
}

/// The places of `items`, grouped by equality, in the order of their first appearance.
pub(crate) fn group_equal<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<Vec<usize>> {
    let (mut places, mut groups) = (std::collections::HashMap::new(), Vec::<Vec<usize>>::new());
    for (index, item) in items.enumerate() {
        let place = *places.entry(item).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(index);
    }
    groups
}

/// The entries of `all` that belong to `members`, in their order.
pub(crate) fn gather<T: Copy>(all: &[T], members: &[usize]) -> Vec<T> {
    members.iter().map(|&user| all[user]).collect()
}

/// Writes `part`, which has one entry per member, back into `all`.
pub(crate) fn scatter<T: Copy>(part: &[T], members: &[usize], all: &mut [T]) {
    members.iter().zip(part).for_each(|(&user, &entry)| all[user] = entry);
}

fn require_one_per_user(key: &str, entries: usize, users: usize) -> Result<()> {
    if entries == users {
        return Ok(());
    }
    Err(Error::invalid(key, format!("covers {entries} users, but the game has {users}")))
}
