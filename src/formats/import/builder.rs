//! Collects the edges of a graph file, and counts what a game has no use for.

use super::{Network, whole};
use crate::game::Graph;
use crate::game::limits::{EDGES, USERS};
use crate::{Error, Result};
use std::collections::{BTreeMap, HashMap};

#[derive(Default)]
pub(super) struct Builder {
    users: usize,
    /// Vertices by name; empty where the file numbers them.
    places: HashMap<String, u32>,
    /// Names to show in place of the vertices' own.
    pub labels: HashMap<u32, String>,
    edges: Vec<[u32; 2]>,
    dropped: BTreeMap<&'static str, usize>,
    pub notes: Vec<String>,
}

impl Builder {
    /// For vertices numbered from 1 to the count in `word`.
    pub fn numbered(word: Option<&str>, line: usize) -> Result<Self> {
        let users = whole(word, "the number of vertices", line)?;
        USERS.admit(users).map_err(|error| Error::at_line(line, error))?;
        Ok(Self { users: users as usize, ..Self::default() })
    }

    pub fn users(&self) -> usize {
        self.users
    }

    /// The vertex whose number, from 1, is `word`.
    pub fn number(&self, word: Option<&str>, line: usize) -> Result<u32> {
        match whole(word, "a vertex", line)? {
            number if (1..=self.users as u64).contains(&number) => Ok(number as u32 - 1),
            number => Err(Error::at_line(
                line,
                format_args!("there is no vertex {number}; the header has them count from 1 to {}", self.users),
            )),
        }
    }

    /// The vertex of this name, which is added if it is new.
    pub fn name(&mut self, name: &str) -> Result<u32> {
        if let Some(&place) = self.places.get(name) {
            return Ok(place);
        }
        USERS.admit(self.users + 1)?;
        self.places.insert(name.into(), self.users as u32);
        self.users += 1;
        Ok(self.users as u32 - 1)
    }

    pub fn link(&mut self, a: u32, b: u32) -> Result<()> {
        if a == b {
            self.drop("self-loops");
        } else {
            self.edges.push([a, b]);
        }
        EDGES.admit(self.edges.len())
    }

    pub fn link_names(&mut self, a: &str, b: &str) -> Result<()> {
        let ends = [self.name(a)?, self.name(b)?];
        self.link(ends[0], ends[1])
    }

    pub fn drop(&mut self, what: &'static str) {
        *self.dropped.entry(what).or_default() += 1;
    }

    /// The edges so far, counting each once.
    pub fn distinct_edges(&self) -> u64 {
        let mut edges: Vec<_> = self.edges.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();
        edges.len() as u64
    }

    /// Renumbers the vertices by their names if those are all numbers, so that vertex 7 of a file
    /// that counts from 1 is user 7.
    pub fn sort_numeric_names(&mut self) {
        let numbered: Option<Vec<_>> =
            self.places.iter().map(|(name, &place)| Some((name.parse::<i64>().ok()?, place))).collect();
        let Some(mut numbered) = numbered else { return };
        numbered.sort_unstable();
        let mut ranks = vec![0; self.users];
        numbered.into_iter().zip(0..).for_each(|((_, place), rank)| ranks[place as usize] = rank);
        self.places
            .values_mut()
            .chain(self.edges.iter_mut().flatten())
            .for_each(|place| *place = ranks[*place as usize]);
    }

    pub fn finish(mut self) -> Result<Network> {
        crate::error::require(self.users > 0, "vertices", "at least 1", 0)?;
        let given = self.edges.len();
        let graph = Graph::from_edges(self.users, self.edges)?;
        self.dropped.insert("repeated or reversed edges", given - graph.edge_count() as usize);
        self.notes.extend(
            self.dropped.iter().filter(|entry| *entry.1 > 0).map(|(what, count)| format!("dropped {what}: {count}")),
        );
        let isolated = (0..self.users).filter(|&user| graph.degree(user) == 0).count();
        self.notes.extend((isolated > 0).then(|| format!("kept isolated vertices: {isolated}")));
        let mut names = vec![String::new(); self.places.len()];
        self.places
            .into_iter()
            .for_each(|(name, place)| names[place as usize] = self.labels.remove(&place).unwrap_or(name));
        let telling = names.iter().zip(1..).any(|(name, number)| *name != number.to_string());
        Ok(Network { graph, names: telling.then_some(names), demands: None, utilities: None, notes: self.notes })
    }
}
