//! The interference graph.

use super::layout::Layout;
use super::limits::{EDGES, USERS};
use super::linking::reached;
use super::lists::Lists;
use crate::{Error, Result};
use rayon::prelude::*;

/// Who interferes with whom. Users are indexed from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    users: usize,
    /// `None` for the complete graph, whose edges are never stored.
    lists: Option<Lists>,
    layout: Option<Layout>,
}

impl Graph {
    /// Everyone interferes with everyone.
    pub fn complete(users: usize) -> Self {
        Self { users, lists: None, layout: None }
    }

    /// A graph from pairs of users, indexed from 0. An edge given twice counts once.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if an edge joins a user to itself or names one that does not exist. [`Error::TooLarge`] past
    /// the limits on size.
    pub fn from_edges(users: usize, edges: impl IntoIterator<Item = [u32; 2]>) -> Result<Self> {
        USERS.admit(users)?;
        let mut edges: Vec<[u32; 2]> = edges.into_iter().collect();
        for (index, edge) in edges.iter_mut().enumerate() {
            edge.sort_unstable();
            let last = u64::from(edge[1]) + 1;
            let cause = if last > users as u64 {
                format!("there is no user {last}; users count from 1 to {users}")
            } else if edge[0] == edge[1] {
                format!("it joins user {last} to itself; congestion counts the user already")
            } else {
                continue;
            };
            return Err(Error::invalid(format_args!("edges, row {}", index + 1), cause));
        }
        // One wide key compares faster than a pair.
        edges.par_sort_unstable_by_key(|&[a, b]| u64::from(a) << 32 | u64::from(b));
        edges.dedup();
        EDGES.admit(edges.len())?;
        let mut degrees = vec![0; users];
        edges.iter().flatten().for_each(|&user| degrees[user as usize] += 1);
        let mut lists = Lists::with_degrees(degrees.into_iter());
        let mut next = lists.starts.clone();
        for [a, b] in edges {
            for (from, to) in [(a as usize, b), (b as usize, a)] {
                lists.neighbours[next[from]] = to;
                next[from] += 1;
            }
        }
        Ok(Self::from_lists(lists, None))
    }

    /// Links the users that stand within range of each other.
    pub fn from_layout(layout: Layout) -> Result<Self> {
        let (reached, users) = (reached(&layout)?, layout.points().len());
        if layout.ranges().is_none() {
            return Ok(Self::from_lists(reached, Some(layout)));
        }
        let edges = (0..users).flat_map(|user| reached.row(user).iter().map(move |&other| [user as u32, other]));
        Ok(Self { layout: Some(layout), ..Self::from_edges(users, edges)? })
    }

    fn from_lists(lists: Lists, layout: Option<Layout>) -> Self {
        let users = lists.starts.len() - 1;
        let complete = lists.neighbours.len() == users * users.saturating_sub(1);
        Self { users, lists: (!complete).then_some(lists), layout }
    }

    /// The number of users.
    pub fn users(&self) -> usize {
        self.users
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        match &self.lists {
            Some(lists) => lists.neighbours.len() as u64 / 2,
            None => self.users as u64 * (self.users as u64).saturating_sub(1) / 2,
        }
    }

    pub(crate) fn mean_degree(&self) -> f64 {
        2.0 * self.edge_count() as f64 / self.users as f64
    }

    /// Whether every two users are linked, however the graph was given.
    pub fn is_complete(&self) -> bool {
        self.lists.is_none()
    }

    /// The positions that the graph was built from, if any.
    pub fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    /// The number of neighbours of `user`.
    pub fn degree(&self, user: usize) -> usize {
        self.lists.as_ref().map_or(self.users - 1, |lists| lists.row(user).len())
    }

    /// The neighbours of `user` in rising order, without the user itself.
    #[inline]
    pub fn neighbours(&self, user: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        match &self.lists {
            Some(lists) => rayon::iter::Either::Left(lists.row(user).iter().map(|&other| other as usize)),
            None => rayon::iter::Either::Right((0..user).chain(user + 1..self.users)),
        }
    }

    /// The neighbour at this place among those of `user`.
    #[inline]
    pub(crate) fn neighbour(&self, user: usize, place: usize) -> usize {
        self.lists.as_ref().map_or(place + usize::from(place >= user), |lists| lists.row(user)[place] as usize)
    }

    /// Whether two users are neighbours.
    pub fn links(&self, user: usize, other: usize) -> bool {
        self.lists.as_ref().map_or(user != other, |lists| lists.row(user).binary_search(&(other as u32)).is_ok())
    }

    /// Every edge once, the lower user first.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        (0..self.users).flat_map(|a| self.neighbours(a).filter(move |&b| a < b).map(move |b| [a, b]))
    }

    /// The graph with exactly the edges that this one lacks.
    pub fn complement(&self) -> Result<Self> {
        let missing = Self::complete(self.users).edge_count() - self.edge_count();
        if self.edge_count() == 0 {
            return Ok(Self::complete(self.users));
        }
        EDGES.admit(missing)?;
        let mut lists = Lists::with_degrees((0..self.users).map(|user| self.users - 1 - self.degree(user)));
        for (user, row) in lists.rows_mut().into_iter().enumerate() {
            let mut linked = self.neighbours(user).peekable();
            let strangers = (0..self.users).filter(|&other| linked.next_if_eq(&other).is_none() && other != user);
            row.iter_mut().zip(strangers).for_each(|(slot, other)| *slot = other as u32);
        }
        Ok(Self::from_lists(lists, None))
    }

    /// The graph among `members`, renumbered in their order. It has no layout.
    pub(crate) fn induced(&self, members: &[usize]) -> Self {
        if self.is_complete() {
            return Self::complete(members.len());
        }
        // A table over all users would make many small subgraphs cost quadratic time.
        if members.len() * 64 < self.users {
            let places: std::collections::HashMap<_, _> = members.iter().copied().zip(0..).collect();
            return self.renumbered(members, |user| places.get(&user).copied());
        }
        let mut places = vec![u32::MAX; self.users];
        members.iter().zip(0..).for_each(|(&user, place)| places[user] = place);
        self.renumbered(members, |user| Some(places[user]).filter(|&place| place != u32::MAX))
    }

    fn renumbered(&self, members: &[usize], place: impl Fn(usize) -> Option<u32> + Sync) -> Self {
        let kept = |user| self.neighbours(user).filter_map(&place);
        let all_kept = members.len() == self.users;
        let degree = |&user: &usize| if all_kept { self.degree(user) } else { kept(user).count() };
        let mut lists = Lists::with_degrees(members.iter().map(degree));
        lists.rows_mut().into_par_iter().zip(members).with_min_len(4096).for_each(|(row, &user)| {
            row.iter_mut().zip(kept(user)).for_each(|(slot, other)| *slot = other);
            row.sort_unstable();
        });
        Self::from_lists(lists, None)
    }

    /// The connected components, each in breadth-first order.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        self.components_of(|_| true)
    }

    /// The same among the users that are `kept`.
    pub(crate) fn components_of(&self, kept: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        if self.is_complete() {
            let members: Vec<usize> = (0..self.users).filter(|&user| kept(user)).collect();
            return Vec::from_iter((!members.is_empty()).then_some(members));
        }
        let mut seen: Vec<bool> = (0..self.users).map(|user| !kept(user)).collect();
        let mut components = Vec::new();
        for root in 0..self.users {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let (mut members, mut next) = (vec![root], 0);
            while let Some(&user) = members.get(next) {
                members.extend(self.neighbours(user).filter(|&other| !std::mem::replace(&mut seen[other], true)));
                next += 1;
            }
            components.push(members);
        }
        components
    }

    /// All users, ordered so that neighbours stand close and share cache lines.
    pub(crate) fn local_order(&self) -> Vec<usize> {
        self.layout.as_ref().map_or_else(|| self.components().concat(), Layout::curve_order)
    }
}
