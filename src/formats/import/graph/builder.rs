//! Collects the edges of a graph file, and counts what a game has no use for.

use super::super::remarks::Remarks;
use super::super::{InputFormat, Network};
use super::whole;
use crate::formats::table::cell::integer;
use crate::formats::table::excerpt;
use crate::game::Graph;
use crate::game::limits::{EDGES, USERS};
use crate::{Error, Result};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// What tells one vertex from another.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Number(i64),
    Word(String),
}

impl Key {
    fn of(name: &str) -> Self {
        integer(name).map_or_else(|| Self::Word(name.into()), Self::Number)
    }
}

#[derive(Default)]
pub struct Builder {
    users: usize,
    /// Empty where the file numbers its vertices.
    places: HashMap<Key, u32>,
    /// Names to show in place of the vertices' own.
    pub labels: HashMap<u32, String>,
    edges: Vec<[u32; 2]>,
    /// One for each edge, up to the last that has a weight.
    weights: Vec<Option<f64>>,
    zeros: usize,
    pub(in crate::formats::import) remarks: Remarks,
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

    /// The vertex of this name, which is added if it is new. `2` and `2.0` are one name.
    pub fn name(&mut self, name: &str) -> Result<u32> {
        self.vertex(Key::of(name))
    }

    /// Like [`Builder::name`], for formats in which an id is text whatever it looks like.
    pub fn id(&mut self, id: &str) -> Result<u32> {
        self.vertex(Key::Word(id.into()))
    }

    fn vertex(&mut self, key: Key) -> Result<u32> {
        let place = *self.places.entry(key).or_insert(self.users as u32);
        self.users = self.places.len();
        USERS.admit(self.users).map(|()| place)
    }

    /// An edge, unless its weight is 0.
    pub fn link(&mut self, [a, b]: [u32; 2], weight: Option<f64>) -> Result<()> {
        if weight == Some(0.0) {
            self.zeros += 1;
        } else if a == b {
            self.remarks.count("dropped self-loops", 1);
        } else {
            if weight.is_some() {
                self.weights.resize(self.edges.len(), None);
                self.weights.push(weight);
            }
            self.edges.push([a, b]);
        }
        EDGES.admit(self.edges.len())
    }

    /// The edges so far, counting each once.
    pub fn distinct_edges(&self) -> u64 {
        let mut edges: Vec<_> = self.edges.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();
        edges.len() as u64
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.places.get(&Key::of(name)).copied()
    }

    /// How often the vertex of this name is an end of an edge.
    pub fn mentions(&self, name: &str) -> usize {
        self.find(name).map_or(0, |place| self.edges.iter().flatten().filter(|&&end| end == place).count())
    }

    /// The lowest and the highest name, if all are numbers.
    pub fn numeric_span(&self) -> Option<[i64; 2]> {
        let numbers = self.numbers()?;
        Some([numbers.iter().min()?.0, numbers.iter().max()?.0])
    }

    fn numbers(&self) -> Option<Vec<(i64, u32)>> {
        let number =
            |(key, &place): (&Key, &u32)| if let Key::Number(number) = key { Some((*number, place)) } else { None };
        self.places.iter().map(number).collect()
    }

    /// Adds the isolated vertices that make up a `declared` count, under the lowest free numbers.
    pub fn fill_to(&mut self, declared: u64) -> Result<()> {
        USERS.admit(declared)?;
        let (listed, first) = (self.users, i64::from(!self.places.contains_key(&Key::Number(0))));
        let is_numbered = self.numeric_span().is_some_and(|[low, high]| low >= first && high < first + declared as i64);
        for number in (first..).take(declared as usize) {
            if (self.users as u64) < declared {
                self.vertex(Key::Number(number))?;
            }
        }
        if listed as u64 > declared || (listed < self.users && listed > 0 && !is_numbered) {
            let users = self.users;
            self.remarks
                .warn(format!("the file declares {declared} nodes, but its edges name {listed}; the game has {users}"));
        }
        Ok(())
    }

    /// Renumbers the vertices by their names if those are all numbers, so that vertex 7 of a file
    /// that counts from 1 is user 7.
    pub fn sort_numeric_names(&mut self) {
        let Some(mut numbered) = self.numbers() else { return };
        numbered.sort_unstable();
        let mut ranks = vec![0; self.users];
        numbered.into_iter().zip(0..).for_each(|((_, place), rank)| ranks[place as usize] = rank);
        self.places
            .values_mut()
            .chain(self.edges.iter_mut().flatten())
            .for_each(|place| *place = ranks[*place as usize]);
    }

    fn drop_weaker(&mut self, least: f64) -> Result<()> {
        let (listed, weighted) = (self.edges.len(), self.weights.iter().flatten().count());
        if weighted == 0 && listed > 0 {
            let cause = "no edge has a weight; in an edge list or GraphML, name it with --weight-column";
            return Err(Error::invalid("min-weight", cause));
        }
        let mut weights = self.weights.iter().copied();
        self.edges.retain(|_| weights.next().flatten().is_some_and(|weight| weight >= least));
        self.remarks.count("pairs below --min-weight, which are no edge", weighted - self.edges.len());
        if weighted < listed {
            self.remarks.warn(format!("took pairs that have no weight for weaker than {least}: {}", listed - weighted));
        }
        if self.zeros > 0 && least < 0.0 {
            self.remarks.warn(format!("took weight 0 for no edge, although it is above {least}: {}", self.zeros));
        }
        Ok(())
    }

    pub(in crate::formats::import) fn finish(
        mut self,
        format: InputFormat,
        min_weight: Option<f64>,
    ) -> Result<Network> {
        let is_binary = format == InputFormat::Matrix && self.weights.iter().all(|&weight| weight == Some(1.0));
        match min_weight {
            Some(least) => self.drop_weaker(least)?,
            None if is_binary => {}
            None => self.remarks.count("dropped edge weights", self.weights.iter().flatten().count()),
        }
        let Self { users, places, mut labels, edges, zeros, mut remarks, .. } = self;
        remarks.count("pairs with weight 0, which are no edge", zeros);
        crate::error::require(users > 0, "vertices", "at least 1", 0)?;
        let given = edges.len();
        let graph = Graph::from_edges(users, edges)?;
        remarks.count("dropped repeated or reversed edges", given - graph.edge_count() as usize);
        remarks.count("kept isolated vertices", (0..users).filter(|&user| graph.degree(user) == 0).count());
        let has_words = places.keys().any(|key| matches!(key, Key::Word(_)));
        let mut names = vec![String::new(); places.len()];
        for (key, place) in places {
            names[place as usize] = match key {
                Key::Number(number) => number.to_string(),
                Key::Word(word) => word,
            };
        }
        if has_words {
            remarks.warnings.extend(lookalikes(&names).into_iter().chain(stray_name(&names)));
        }
        names
            .iter_mut()
            .zip(0..)
            .for_each(|(name, place)| *name = labels.remove(&place).unwrap_or(std::mem::take(name)));
        let telling = names.iter().zip(1..).any(|(name, number)| *name != number.to_string());
        let names = telling.then_some(names);
        Ok(Network { format, graph, names, demands: None, utilities: None, deployment: Default::default(), remarks })
    }
}

/// A warning about a name that is more likely a scrap of other text.
fn stray_name(names: &[String]) -> Option<String> {
    const NUMBERS_PER_WORD: usize = 3;
    const FEW_WORDS: usize = 2;
    let is_torn = |name: &&String| name.matches(['(', '[']).count() != name.matches([')', ']']).count();
    let words: Vec<_> = names.iter().filter(|name| integer(name).is_none()).take(FEW_WORDS + 1).collect();
    let is_among_numbers = words.len() <= FEW_WORDS && names.len() > (NUMBERS_PER_WORD + 1) * words.len();
    let (name, cause) = match names.iter().find(is_torn) {
        Some(name) => (name, "its brackets do not match"),
        None => (*words.first().filter(|_| is_among_numbers)?, "nearly all other names are numbers"),
    };
    Some(format!("kept {} as a user, although {cause}; is its line an edge?", excerpt(name)))
}

/// A warning about names that a person would take for one.
fn lookalikes(names: &[String]) -> Option<String> {
    let folded = |name: &str| {
        let lower: String = name.nfkc().flat_map(char::to_lowercase).filter(|&letter| letter != '\u{200b}').collect();
        lower.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let mut seen = HashMap::new();
    let mut pairs = names.iter().filter_map(|name| Some([seen.insert(folded(name), name)?, name]));
    let [first, second] = pairs.next()?.map(|name| excerpt(name));
    Some(format!(
        "kept {first} and {second} as two users, although they differ only by case, Unicode form, spacing or a trailing dot; such pairs: {}",
        1 + pairs.count()
    ))
}
