//! Both exact searches against brute force.

use super::branch_bound::{Halt, Tree};
use super::dissect::Progress;
use super::{Dense, Packing};
use crate::bits::Bits;
use crate::control::Budget;
use crate::generate::random_graph;
use crate::pricing::Candidate;
use crate::random::stream;
use rand::RngExt;

const USERS: usize = 13;

#[test]
fn both_searches_find_the_heaviest_set_and_nothing_heavier() {
    for seed in 0..400 {
        let random = &mut stream(seed, &[]);
        let graph = random_graph(USERS, random.random_range(0.05..0.9), random).unwrap();
        let most = random.random_range(1..=10);
        let candidate =
            |user| Candidate { user, threshold: random.random_range(1..=most), weight: random.random_range(1..=9) };
        let mut optional: Vec<_> = (0..USERS).map(candidate).collect();
        let required = optional.split_off(USERS - seed as usize % 2);
        let dense = Dense::<1>::new(&Packing::new(&graph, required, optional));
        let is_allowed = |set: &Bits<1>| {
            (dense.required - *set).is_empty() && set.into_iter().all(|member| dense.room(member, *set) >= 0)
        };
        let sets = (0..1 << USERS).map(|code: u32| (0..USERS).filter(|index| code >> index & 1 == 1).collect());
        let heaviest = sets.filter(is_allowed).map(|set| dense.weight(set)).max().unwrap();

        let (elimination, budget) = (dense.eliminate(USERS).unwrap(), Budget::default());
        for cutoff in [heaviest - 4, heaviest - 1, heaviest] {
            let (mut plain, mut dissecting) = (Tree::new(&dense, cutoff), Progress::new(&elimination, cutoff));
            let is_decided = |outcome: &Result<(), Halt<1>>| !matches!(outcome, Err(Halt::OutOfBudget));
            for outcome in [
                std::iter::repeat_with(|| plain.step(&dense).0).find(is_decided).unwrap(),
                std::iter::repeat_with(|| dissecting.step(&dense, &budget).0).find(is_decided).unwrap(),
            ] {
                match outcome {
                    Err(Halt::Found(set)) => assert!(is_allowed(&set) && dense.weight(set) > cutoff, "seed {seed}"),
                    outcome => assert!(outcome.is_ok() && cutoff == heaviest, "seed {seed}"),
                }
            }
        }
    }
}
