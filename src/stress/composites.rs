//! Games that are put together from unlike parts, so that presolve, the relaxations and the passes all have work.

use super::shapes::draw_shape_with;
use crate::Result;
use crate::game::{Game, Graph, Utility};
use crate::random::Random;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// The sizes of gains that differ only by units: from where floating point is safe to the largest utility.
const LARGE_GAINS: [i64; 6] = [3_000, 20_000, 100_000, 1_000_000, 10_000_000, 1_000_000_000];
const COMMON_FACTORS: [i64; 6] = [1, 2, 3, 6, 10, 35];

/// Clusters of many shapes, joined by up to three hubs. Now and then it is a single cluster.
pub(super) fn draw_composite(users: usize, most_channels: usize, random: &mut Random) -> Result<Game> {
    let channels = random.random_range(1..=most_channels);
    let hubs = if random.random_bool(0.3) { 0 } else { random.random_range(0..=(users / 5).min(3)) };
    let largest_cluster = if random.random_bool(0.3) { users } else { random.random_range(3..=(users / 2).max(3)) };
    let large_gain = LARGE_GAINS.choose(random).copied().filter(|_| random.random_bool(0.35));
    let (mut rows, mut edges, mut gains) = (Vec::<Vec<u32>>::new(), Vec::new(), Vec::new());
    while rows.len() < users - hubs {
        let size = random.random_range(largest_cluster.div_ceil(2)..=largest_cluster).min(users - hubs - rows.len());
        let (cluster, first) = (draw_shape_with(size, channels, random)?, rows.len());
        edges.extend(cluster.graph().edges().map(|edge| edge.map(|user| (first + user) as u32)));
        rows.extend((0..size).map(|user| cluster.thresholds(user).to_vec()));
        gains.extend(draw_gains(&cluster, large_gain, random));
    }
    for hub in users - hubs..users {
        let reach = random.random_range(0.05..0.6);
        edges.extend((0..hub as u32).filter(|_| random.random_bool(reach)).map(|user| [user, hub as u32]));
        // Presolve removes a tolerant hub, which parts the clusters.
        let most = if random.random() { 3 } else { users as u32 };
        rows.push((0..channels).map(|_| random.random_range(1..=most)).collect());
        gains.push(gains[random.random_range(0..gains.len())]);
    }
    let zeros = if random.random_bool(0.3) { 0.15 } else { 0.0 };
    rows.iter_mut().flatten().filter(|_| random.random_bool(zeros)).for_each(|threshold| *threshold = 0);
    let game = Game::from_rows(&rows, Graph::from_edges(users, edges)?)?;
    game.with_utilities(gains.into_iter().map(|gain| Utility::new(gain, 0, -1)).collect())
}

/// Gains just below `large_gain` or its half, or else the cluster's own times a common factor.
fn draw_gains(cluster: &Game, large_gain: Option<i64>, random: &mut Random) -> Vec<i64> {
    let factor = *COMMON_FACTORS.choose(random).filter(|_| random.random()).unwrap_or(&1);
    let gain = |user| match large_gain {
        Some(large) => large / if random.random_bool(0.25) { 2 } else { 1 } - random.random_range(0..8),
        None => factor * cluster.gain(user),
    };
    (0..cluster.users()).map(gain).collect()
}
