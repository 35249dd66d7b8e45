//! Random matching instances.

use super::Instance;
use super::instance::TRIPLES;
use crate::Result;
use crate::error::require;
use crate::random::{Random, stream};
use rand::RngExt;
use rand::seq::SliceRandom;
use std::collections::HashSet;

crate::named::named_enum! {
    /// A family of matching instances.
    Family, "family" {
        /// A perfect matching hidden among random triples
        Planted = "planted",
        /// Random triples that a parity argument keeps from ever matching
        No = "no",
        /// Random triples, with either answer
        Random = "random",
    }
}

/// The number of random triples at which one perfect matching is expected.
pub(crate) fn threshold(size: usize) -> usize {
    let all = (size as f64).powi(3);
    let log_expected = |triples: usize| {
        (0..size).map(|k| 2.0 * (k as f64 + 1.0).ln() + ((triples - k) as f64 / (all - k as f64)).ln()).sum::<f64>()
    };
    let (mut low, mut high) = (size, 8 * size);
    while low < high {
        let middle = (low + high) / 2;
        if log_expected(middle) >= -1e-9 { high = middle } else { low = middle + 1 }
    }
    low
}

/// A number of distinct triples that `family` can always draw.
pub(crate) fn most_triples(family: Family, size: usize) -> usize {
    if family == Family::No { size.pow(3) / 2 - size.saturating_sub(2) } else { size.pow(3) }
}

/// Draws an instance with sets of `size`. By default it has the number of triples at which one
/// perfect matching is expected. Every element is in a triple, which may take a few more.
///
/// # Errors
///
/// [`Error::Invalid`](crate::Error::Invalid) if `family` has no instance of this size and number of triples, and
/// [`Error::TooLarge`](crate::Error::TooLarge) past a million triples.
pub fn draw_instance(family: Family, size: usize, triples: Option<usize>, seed: u64) -> Result<Instance> {
    let least = if family == Family::No { 2 } else { 1 };
    require(size >= least, "size", &format!("at least {least}"), size)?;
    TRIPLES.admit(size)?;
    let most = most_triples(family, size);
    let count = triples.unwrap_or_else(|| threshold(size).min(most));
    require((size..=most).contains(&count), "triples", &format!("between {size} and {most}"), count)?;
    TRIPLES.admit(count)?;

    // All elements' labels sum to an odd number, so triples of even sum cannot cover them all.
    let flipped = (3 * (size / 2)).is_multiple_of(2);
    let label = |set: usize, element: usize| (element + usize::from(flipped && set == 2 && element == 0)) % 2;
    let allowed =
        |triple: &[usize; 3]| family != Family::No || (0..3).map(|set| label(set, triple[set])).sum::<usize>() % 2 == 0;
    let random = &mut stream(seed, &[]);
    let any = |random: &mut Random| [(); 3].map(|()| random.random_range(0..size));
    let mut drawn: Vec<[usize; 3]> =
        (0..size).filter(|_| family == Family::Planted).map(|element| [element; 3]).collect();
    let mut seen: HashSet<[usize; 3]> = drawn.iter().copied().collect();
    while drawn.len() < count {
        drawn.extend(Some(any(random)).filter(|triple| allowed(triple) && seen.insert(*triple)));
    }
    for set in 0..3 {
        let mut uses = vec![0; size];
        drawn.iter().for_each(|triple| uses[triple[set]] += 1);
        for element in 0..size {
            while uses[element] == 0 {
                let with_element = |mut triple: [usize; 3]| {
                    triple[set] = element;
                    triple
                };
                let spare = drawn.iter().position(|&triple| uses[triple[set]] > 1 && allowed(&with_element(triple)));
                let base = spare.map_or_else(|| any(random), |place| drawn.swap_remove(place));
                uses[base[set]] -= usize::from(spare.is_some());
                if allowed(&with_element(base)) {
                    drawn.push(with_element(base));
                    uses[element] = 1;
                }
            }
        }
    }

    // New names and a new order hide the construction.
    let renamed = [(); 3].map(|()| rand::seq::index::sample(random, size, size).into_vec());
    drawn.shuffle(random);
    let named: Vec<[String; 3]> = drawn
        .iter()
        .map(|triple| std::array::from_fn(|set| format!("{}{}", ["x", "y", "z"][set], renamed[set][triple[set]] + 1)))
        .collect();
    Instance::from_names(&named)
}
