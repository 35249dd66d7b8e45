//! An instance of 3-dimensional matching.

use crate::error::require;
use crate::game::limits::{Limit, USERS};
use crate::{Error, Result};
use std::collections::{HashMap, HashSet};

pub(crate) const TRIPLES: Limit = Limit { what: "triples", most: 1_000_000 };

/// Three sets of named elements, and distinct triples with one element from each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    sets: [Vec<String>; 3],
    triples: Vec<[usize; 3]>,
}

impl Instance {
    /// Triples of indices into `sets`. A repeated triple counts once.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] without triples or for an index outside its set, and [`Error::TooLarge`] past the limits
    /// on size.
    pub fn new(sets: [Vec<String>; 3], mut triples: Vec<[usize; 3]>) -> Result<Self> {
        TRIPLES.admit(triples.len())?;
        USERS.admit(sets.iter().map(Vec::len).sum::<usize>())?;
        require(!triples.is_empty(), "triples", "at least one", "none")?;
        if let Some(index) = triples.iter().position(|triple| (0..3).any(|set| triple[set] >= sets[set].len())) {
            return Err(Error::invalid(format_args!("triple {}", index + 1), "it names an element that its set lacks"));
        }
        let mut seen = HashSet::new();
        triples.retain(|&triple| seen.insert(triple));
        Ok(Self { sets, triples })
    }

    /// Triples of names. Each column is its own set, so one name in two columns is two elements.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] without triples, and [`Error::TooLarge`] past the limits on size.
    pub fn from_names<S: AsRef<str>>(named: &[[S; 3]]) -> Result<Self> {
        let mut sets: [Vec<String>; 3] = Default::default();
        let mut places = HashMap::new();
        let mut triples = Vec::new();
        for names in named {
            triples.push(std::array::from_fn(|set| {
                *places.entry((set, names[set].as_ref())).or_insert_with(|| {
                    sets[set].push(names[set].as_ref().into());
                    sets[set].len() - 1
                })
            }));
        }
        Self::new(sets, triples)
    }

    /// The names of the elements of each set.
    pub fn sets(&self) -> &[Vec<String>; 3] {
        &self.sets
    }

    /// The size of the largest set: the triples in a perfect matching.
    pub fn size(&self) -> usize {
        self.sets.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The triples, as indices into the sets.
    pub fn triples(&self) -> &[[usize; 3]] {
        &self.triples
    }

    /// The names in one triple.
    pub fn names(&self, triple: usize) -> [&str; 3] {
        std::array::from_fn(|set| self.sets[set][self.triples[triple][set]].as_str())
    }

    /// Why counting alone rules out a perfect matching, if it does.
    pub fn obstacle(&self) -> Option<String> {
        let [x, y, z] = self.sets.each_ref().map(Vec::len);
        if x != y || y != z {
            return Some(format!("the sets differ in size: {x}, {y} and {z} elements"));
        }
        (self.triples.len() < x).then(|| format!("{} triples cannot cover sets of {x} elements", self.triples.len()))
    }

    /// The indices of the triples of `matching`, which must be a perfect matching of this instance.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if it has a triple that this instance lacks, or does not cover every element once.
    pub fn locate_matching(&self, matching: &Self) -> Result<Vec<usize>> {
        let places: HashMap<_, _> = (0..self.triples.len()).map(|triple| (self.names(triple), triple)).collect();
        let locate = |triple: usize| {
            let names = matching.names(triple);
            places.get(&names).copied().ok_or_else(|| {
                Error::invalid(
                    format_args!("triple {}", triple + 1),
                    format_args!("the instance has no triple `{}`", names.join(" ")),
                )
            })
        };
        let found: Vec<usize> = (0..matching.triples.len()).map(locate).collect::<Result<_>>()?;
        if self.is_perfect(&found) {
            Ok(found)
        } else {
            Err(Error::invalid("triples", "they do not cover every element exactly once"))
        }
    }

    /// Whether these triples cover every element exactly once.
    pub fn is_perfect(&self, matching: &[usize]) -> bool {
        let covers = |set: usize| {
            let elements: HashSet<_> =
                matching.iter().filter_map(|&triple| Some(self.triples.get(triple)?[set])).collect();
            elements.len() == matching.len() && matching.len() == self.sets[set].len()
        };
        (0..3).all(covers)
    }
}
