//! An upper bound at any size. Dropping the edges between regions only helps, so the regions' own
//! bounds add up to a bound for the game. The regions are redrawn to lose as much as possible.

use super::branch_price::Tree;
use crate::control::Budget;
use crate::game::{DORMANT, Game, Objective, Strategy, gather};
use crate::random::{Random, stream};
use crate::search::{Annealer, Arena, Bracket, Cooling, Schedule, Seating};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rayon::prelude::*;
use std::cmp::Reverse;

/// Region sizes at the start and at the end of the budget.
const SIZES: [f64; 2] = [50.0, 90.0];
/// The rounds of pricing that one region's proof may take.
const PROOF_ROUNDS: u64 = 400;
/// Proofs run side by side. Fixed, so that threads change no result.
const BATCH: usize = 16;

#[derive(Clone, Default)]
struct Region {
    users: Vec<usize>,
    /// The gain that the region is proved to forgo.
    loss: i64,
}

struct Atlas<'a> {
    game: &'a Game,
    incumbent: Vec<Strategy>,
    regions: Vec<Region>,
    owners: Vec<usize>,
    /// The gain if everyone were satisfied, less the regions' losses.
    bound: i64,
}

/// Lowers the bound of `bracket`. Neighbours should have close numbers. An iteration is one batch
/// of regions.
pub(crate) fn bound_by_regions(game: &Game, bracket: &mut Bracket, budget: &Budget) {
    let budget = &budget.or_iterations(100);
    let schedule = Schedule::new(budget);
    let size = game.users().div_ceil(game.users().div_ceil(SIZES[0] as usize));
    let everyone: Vec<usize> = (0..game.users()).collect();
    let mut atlas = Atlas {
        game,
        incumbent: bracket.profile().to_vec(),
        regions: everyone.chunks(size).map(|users| Region { users: users.to_vec(), loss: 0 }).collect(),
        owners: everyone.iter().map(|user| user / size).collect(),
        bound: game.gain_ceiling(),
    };
    // Where the incumbent leaves most users out, there is most to prove.
    let mut unproved: Vec<usize> = (0..atlas.regions.len()).collect();
    unproved.sort_by_cached_key(|&region| atlas.dormant(&atlas.regions[region].users).count());
    let mut done = 0;
    while !bracket.is_closed() && !budget.spent(done) {
        let random = &mut stream(budget.seed, &[done]);
        let size = (SIZES[0] + (SIZES[1] - SIZES[0]) * schedule.fraction(done)) as usize;
        let fresh = !unproved.is_empty();
        let groups = match fresh {
            true => unproved
                .split_off(unproved.len().saturating_sub(BATCH))
                .into_iter()
                .map(|region| vec![region])
                .collect(),
            false => atlas.draw_groups(random),
        };
        let improve = |(place, group): (usize, &Vec<usize>)| {
            let budget = budget.fork(&[done, place as u64]);
            let parts = if fresh {
                vec![atlas.regions[group[0]].users.clone()]
            } else {
                atlas.redraw(group, size, &mut stream(budget.seed, &[]))
            };
            atlas.prove(parts, group.iter().map(|&region| atlas.regions[region].loss).sum(), &budget)
        };
        let results: Vec<_> = groups.par_iter().enumerate().with_max_len(1).map(improve).collect();
        for (group, regions) in groups.iter().zip(results) {
            if let Some(regions) = regions {
                atlas.replace(group, regions);
            }
        }
        bracket.tighten(atlas.bound);
        done += 1;
    }
}

impl Atlas<'_> {
    fn dormant(&self, users: &[usize]) -> impl Iterator<Item = usize> {
        users.iter().copied().filter(|&user| self.incumbent[user] == DORMANT)
    }

    /// Disjoint groups of two or three regions that meet at a user.
    fn draw_groups(&self, random: &mut Random) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for _ in 0..8 * BATCH {
            let user = random.random_range(0..self.game.users());
            let mut group: Vec<usize> =
                self.game.graph().neighbours(user).chain([user]).map(|other| self.owners[other]).collect();
            group.sort_unstable();
            group.dedup();
            group.retain(|region| groups.iter().all(|taken| !taken.contains(region)));
            group.shuffle(random);
            group.truncate(random.random_range(2..=3));
            if group.len() > 1 && groups.len() < BATCH {
                groups.push(group);
            }
        }
        groups
    }

    /// Cuts the users of `group` anew, into tight clusters of up to `size` around crowded spots.
    fn redraw(&self, group: &[usize], size: usize, random: &mut Random) -> Vec<Vec<usize>> {
        let graph = self.game.graph();
        let mut left: Vec<usize> = group.iter().flat_map(|&region| &self.regions[region].users).copied().collect();
        let mut parts = Vec::new();
        while left.len() > size && parts.len() + 1 < group.len() {
            let fewest = left.len().saturating_sub((group.len() - parts.len() - 1) * size).max(size / 2);
            let wanted = random.random_range(fewest.min(size)..=size);
            let seed = *self.dormant(&left).collect::<Vec<_>>().choose(random).unwrap_or(&left[0]);
            let mut pull: Vec<(usize, u32)> = left.iter().map(|&user| (user, u32::from(user == seed))).collect();
            let mut part = Vec::new();
            while let Some(place) =
                (0..pull.len()).min_by_key(|&place| Reverse(pull[place].1)).filter(|_| part.len() < wanted)
            {
                let (user, _) = pull.swap_remove(place);
                let strength = if self.incumbent[user] == DORMANT { 4 } else { 1 };
                pull.iter_mut().filter(|entry| graph.links(user, entry.0)).for_each(|entry| entry.1 += strength);
                part.push(user);
            }
            left = pull.into_iter().map(|entry| entry.0).collect();
            parts.push(part);
        }
        parts.push(left);
        parts
    }

    /// The parts as regions, if they are proved to lose more than `loss`. Proofs are dear, so a
    /// short search first shows whether that is possible.
    fn prove(&self, parts: Vec<Vec<usize>>, loss: i64, budget: &Budget) -> Option<Vec<Region>> {
        let search = |users: &Vec<usize>| {
            let game = self.game.induced(users);
            let arena = Arena::new(&game);
            let mut annealer = Annealer::new(Seating::new(&arena, &gather(&self.incumbent, users)));
            annealer.run(
                &(0..users.len()).collect::<Vec<_>>(),
                Cooling::full(1000),
                budget,
                &mut stream(budget.seed, &[]),
            );
            let bracket = Bracket::new(&game, Objective::Optimum, annealer.seating.profile().to_vec());
            (game, bracket)
        };
        let searched: Vec<_> = parts.iter().map(search).collect();
        let mut hope: i64 = searched.iter().map(|(_, bracket)| bracket.bound() - bracket.gain()).sum();
        let mut regions = Vec::new();
        for (users, (game, mut bracket)) in parts.into_iter().zip(searched) {
            if hope <= loss {
                return None;
            }
            let found = bracket.gain();
            Tree::new(&game).run(&mut bracket, &budget.with_iterations(PROOF_ROUNDS));
            hope -= bracket.bound() - found;
            regions.push(Region { users, loss: game.gain_ceiling() - bracket.bound() });
        }
        (hope > loss).then_some(regions)
    }

    fn replace(&mut self, group: &[usize], regions: Vec<Region>) {
        for (&slot, region) in group.iter().zip(regions.into_iter().chain(std::iter::repeat(Region::default()))) {
            region.users.iter().for_each(|&user| self.owners[user] = slot);
            self.bound += self.regions[slot].loss - region.loss;
            self.regions[slot] = region;
        }
    }
}
