//! The one random generator, named so that a seed means the same in every release.

use rand::SeedableRng;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// A seed for the sub-task with this `path`. It does not depend on which thread runs the task.
pub(crate) fn derive_seed(seed: u64, path: &[u64]) -> u64 {
    let mix = |value: u64| rand::Rng::next_u64(&mut rand_xoshiro::SplitMix64::seed_from_u64(value));
    path.iter().fold(mix(seed), |state, &step| mix(state ^ step))
}

/// A hash of `bytes` that is the same in every release. It guards against mistakes, not forgery.
pub(crate) fn fingerprint(bytes: &[u8]) -> u64 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    bytes.chunks(8).fold(bytes.len() as u64, |hash, chunk| derive_seed(hash, &[word(chunk)]))
}

pub(crate) fn stream(seed: u64, path: &[u64]) -> Random {
    Random::seed_from_u64(derive_seed(seed, path))
}

/// An index below `count` from 32 random bits, for inner loops that split one draw.
#[inline(always)]
pub(crate) fn scale_to(bits: u32, count: usize) -> usize {
    ((u64::from(bits) * count as u64) >> 32) as usize
}
