//! The adjacency matrix, in two forms: rows of bits, and differences between like rows for quick products.
//!
//! In a crowd, nearby users have nearly the same neighbours. So a user's sum over its neighbours is that of an earlier
//! user, or of nobody, or of everybody, mended by a short list.

use super::vector::Vector;
use crate::bits::{bit, users_in};
use crate::game::Graph;

/// The words that are compared in all, in the search for like rows.
const COMPARED_WORDS: usize = 40_000_000;

#[derive(Clone, Copy)]
enum Base {
    Nobody,
    Everybody,
    User(usize),
}

struct Difference {
    base: Base,
    added: Vec<u32>,
    removed: Vec<u32>,
}

pub(super) struct Adjacency {
    words: usize,
    bits: Vec<u64>,
    differences: Vec<Difference>,
    /// The additions in one product.
    pub terms: u64,
}

impl Adjacency {
    pub fn new(graph: &Graph) -> Self {
        let (users, words) = (graph.users(), graph.users().div_ceil(64));
        let mut bits = vec![0; users * words];
        for (user, row) in bits.chunks_mut(words).enumerate() {
            graph.neighbours(user).for_each(|other| row[other / 64] |= bit(other));
        }
        let mut adjacency = Self { words, bits, differences: Vec::new(), terms: 0 };
        adjacency.differences = (0..users).map(|user| adjacency.shortest_difference(graph, user)).collect();
        adjacency.terms = adjacency.differences.iter().map(|own| (own.added.len() + own.removed.len()) as u64).sum();
        adjacency
    }

    /// The neighbours of `user`, one bit each.
    #[inline(always)]
    pub fn row(&self, user: usize) -> &[u64] {
        &self.bits[user * self.words..][..self.words]
    }

    fn shortest_difference(&self, graph: &Graph, user: usize) -> Difference {
        let (users, degree, row) = (graph.users(), graph.degree(user), self.row(user));
        let earlier: Vec<usize> = graph.neighbours(user).take_while(|&other| other < user).collect();
        let candidates = earlier.into_iter().rev().take(COMPARED_WORDS / self.bits.len());
        let bases = candidates.map(|other| (distance(row, self.row(other)), Base::User(other)));
        let bases = [(degree, Base::Nobody), (users - degree, Base::Everybody)].into_iter().chain(bases);
        let base = bases.min_by_key(|&(length, _)| length).map_or(Base::Nobody, |(_, base)| base);
        let base_word = |word: usize| match base {
            Base::Nobody => 0,
            Base::Everybody => u64::MAX,
            Base::User(other) => self.row(other)[word],
        };
        let list = |members: &dyn Fn(usize) -> u64| {
            let all = (0..self.words).flat_map(|word| users_in(word, members(word)));
            all.filter(|&other| other < users).map(|other| other as u32).collect()
        };
        Difference {
            base,
            added: list(&|word| row[word] & !base_word(word)),
            removed: list(&|word| base_word(word) & !row[word]),
        }
    }

    /// For each user, the sum of `vectors` over its neighbours.
    pub fn multiply(&self, vectors: &[Vector], sums: &mut [Vector]) {
        multiply(&self.differences, vectors, sums);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
fn distance(first: &[u64], second: &[u64]) -> usize {
    let mut count = 0;
    for (a, b) in first.iter().zip(second) {
        count = usize::wrapping_add(count, (a ^ b).count_ones() as usize);
    }
    count
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn multiply(differences: &[Difference], vectors: &[Vector], sums: &mut [Vector]) {
    let mut total = Vector::ZERO;
    for &vector in vectors {
        total += vector;
    }
    for (user, Difference { base, added, removed }) in differences.iter().enumerate() {
        let base = match *base {
            Base::Nobody => Vector::ZERO,
            Base::Everybody => total,
            Base::User(other) => sums[other],
        };
        sums[user] = base + (gather(added, vectors) - gather(removed, vectors));
    }
}

/// Four sums at once, so that no addition waits for the one before.
#[inline(always)]
fn gather(users: &[u32], vectors: &[Vector]) -> Vector {
    let ((fours, rest), mut sums) = (users.as_chunks::<4>(), [Vector::ZERO; 4]);
    for four in fours {
        for place in 0..4 {
            sums[place] += vectors[four[place] as usize];
        }
    }
    for &user in rest {
        sums[0] += vectors[user as usize];
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}
