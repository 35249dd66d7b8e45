//! Games of many shapes, drawn by crossing kinds of graphs, thresholds and priorities.

use crate::Result;
use crate::game::{Game, Graph, Layout, Utility};
use crate::generate::random_graph;
use crate::random::Random;
use rand::RngExt;
use rand::seq::IndexedRandom;

fn any<T: Copy>(choices: &[T], random: &mut Random) -> T {
    choices[random.random_range(0..choices.len())]
}

fn discs(users: usize, range: f64, point: impl FnMut(usize) -> [f64; 2]) -> Result<Graph> {
    Graph::from_layout(Layout::plane((0..users).map(point).collect(), range)?)
}

/// Preferential attachment.
fn hubs(users: usize, random: &mut Random) -> Result<Graph> {
    let mut edges: Vec<[u32; 2]> = Vec::new();
    for user in 1..users as u32 {
        let ends = [(); 3].map(|()| edges.as_flattened().choose(random).copied().unwrap_or(0));
        edges.extend(ends.map(|other| [other, user]));
    }
    Graph::from_edges(users, edges)
}

fn draw_graph(users: usize, random: &mut Random) -> Result<Graph> {
    match random.random_range(0..8) {
        0 => Ok(Graph::complete(users)),
        1 => random_graph(users, any(&[0.95, 0.85], random), random),
        2 => random_graph(users, any(&[0.5, 6.0 / users as f64], random), random),
        3 => {
            let centres: Vec<[f64; 2]> = (0..2 + users / 10).map(|_| random.random()).collect();
            discs(users, 0.4, |_| any(&centres, random).map(|centre| centre + random.random_range(0.0..0.15)))
        }
        4 => discs(users, any(&[2.0, 4.0, 8.0], random), |_| [random.random_range(0.0..users as f64), 0.0]),
        5 => discs(users, any(&[1.0, 1.5, 2.0], random), |user| {
            [user / users.isqrt(), user % users.isqrt()].map(|own| own as f64)
        }),
        6 => hubs(users, random),
        _ => {
            let pairs =
                (0..users as u32 / 2).flat_map(|left| (users as u32 / 2..users as u32).map(move |right| [left, right]));
            Graph::from_edges(users, pairs.filter(|_| random.random()))
        }
    }
}

/// Its channels hold from 40 to 100% of a typical neighbourhood, so that users compete.
pub(crate) fn draw_shape(users: usize, most_channels: usize, random: &mut Random) -> Result<Game> {
    let (graph, channels) = (draw_graph(users, random)?, random.random_range(1..=most_channels));
    draw_on(graph, channels, random)
}

/// The same with exactly so many `channels`.
pub(super) fn draw_shape_with(users: usize, channels: usize, random: &mut Random) -> Result<Game> {
    draw_on(draw_graph(users, random)?, channels, random)
}

fn draw_on(graph: Graph, channels: usize, random: &mut Random) -> Result<Game> {
    let users = graph.users();
    let room = random.random_range(0.4..1.0) * (1.0 + graph.mean_degree()) / channels as f64;
    let (typical, kind) = ((room.round() as u32).max(1), random.random_range(0..4));
    let row = |_| {
        let own = random.random_range(1..2 * typical);
        let threshold = |_| match kind {
            0 => typical,
            1 => own,
            2 => random.random_range(1..2 * typical),
            _ => typical * u32::from(random.random_bool(0.6)),
        };
        (0..channels).map(threshold).collect::<Vec<u32>>()
    };
    let game = Game::from_rows(&(0..users).map(row).collect::<Vec<_>>(), graph)?;
    let gains: Vec<i64> = match random.random_range(0..4) {
        0 => (1..=100).collect(),
        1 => vec![1, 1000, 1_000_000],
        _ => vec![1],
    };
    game.with_utilities((0..users).map(|_| Utility::new(any(&gains, random), 0, -1)).collect())
}
