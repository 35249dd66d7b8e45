//! A game laid out for local search: neighbourhoods as sparse bitsets.

use crate::bits::bit;
use crate::game::Game;
use crate::random::{Random, scale_to};
use rand::Rng;

/// The members of a neighbourhood among 64 consecutive users.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub word: usize,
    pub members: u64,
}

/// When neighbours have close numbers, a neighbourhood takes a few blocks, and counting its users
/// on a channel takes a few instructions with no counters to maintain.
pub(crate) struct PackedGame<'a> {
    pub game: &'a Game,
    pub channels: usize,
    pub(super) words: usize,
    pub(super) gains: Vec<i64>,
    /// Empty unless gains depend on the seat.
    homes: Vec<Option<u32>>,
    pub(super) bonus: i64,
    blocks: Vec<Block>,
    spans: Vec<[u32; 2]>,
    /// Per user and channel; [`UNBOUNDED`] where the user can never suffer.
    capacities: Vec<i32>,
    /// From the channel that suits users least to the one that suits them most.
    pub(super) poorest_first: Vec<usize>,
    /// The degree above which a user is a hub, if anyone is.
    hub_degree: Option<usize>,
}

/// A hub has so many neighbours, and so many times the mean more.
const HUB_DEGREE: [usize; 2] = [128, 8];

const LARGEST_CLIQUE: usize = 8192;

pub(super) const UNBOUNDED: i32 = i32::MAX / 2;

impl<'a> PackedGame<'a> {
    pub fn new(game: &'a Game) -> Self {
        let (users, channels, graph) = (game.users(), game.channels(), game.graph());
        let words = users.div_ceil(64);
        let mut blocks: Vec<Block> = Vec::new();
        let mut spans = Vec::with_capacity(users);
        for user in 0..users {
            let start = blocks.len();
            let (below, above) = (
                graph.neighbours(user).take_while(|&other| other < user),
                graph.neighbours(user).skip_while(|&other| other < user),
            );
            for member in below.chain([user]).chain(above) {
                match blocks[start..].last_mut() {
                    Some(block) if block.word == member / 64 => block.members |= bit(member),
                    _ => blocks.push(Block { word: member / 64, members: bit(member) }),
                }
            }
            spans.push([start as u32, blocks.len() as u32]);
        }
        let row = |user| {
            game.thresholds(user).iter().map(move |&threshold| {
                if threshold as usize > graph.degree(user) { UNBOUNDED } else { threshold as i32 }
            })
        };
        let hub_degree = HUB_DEGREE[0] + HUB_DEGREE[1] * graph.mean_degree() as usize;
        Self {
            game,
            channels,
            words,
            gains: (0..users).map(|user| game.gain(user)).collect(),
            homes: game
                .homes()
                .map_or(0..0, |_| 0..users)
                .map(|user| game.home(user).map(|home| home as u32))
                .collect(),
            bonus: game.bonus(),
            blocks,
            spans,
            capacities: (0..users).flat_map(row).collect(),
            poorest_first: poorest_first(game),
            hub_degree: (0..users).any(|user| graph.degree(user) > hub_degree).then_some(hub_degree),
        }
    }

    /// The work of so many moves of a local search.
    pub fn ticks(&self, moves: u64) -> u64 {
        const BLOCKS_PER_TICK: f64 = 50.0;
        let blocks = self.blocks.len().div_ceil(self.spans.len());
        (moves as f64 * (2 + blocks) as f64 / BLOCKS_PER_TICK) as u64
    }

    /// Whether to leave out a move that concerns `user`. A move costs its degree, so a hub's are as much rarer.
    #[inline(always)]
    pub fn skips(&self, user: usize, random: &mut Random) -> bool {
        self.hub_degree.is_some_and(|most| scale_to(random.next_u32(), self.game.graph().degree(user)) >= most)
    }

    /// Whether its tables stay small. The complete graph lists no edges, but here its neighbourhoods take room.
    pub fn fits(game: &Game) -> bool {
        !game.graph().is_complete() || game.users() <= LARGEST_CLIQUE
    }

    #[inline(always)]
    pub(super) fn home(&self, user: usize) -> Option<usize> {
        self.homes.get(user).copied().flatten().map(|home| home as usize)
    }

    /// The neighbourhood of `user`, itself included.
    #[inline(always)]
    pub(super) fn around(&self, user: usize) -> &[Block] {
        let [start, end] = self.spans[user];
        &self.blocks[start as usize..end as usize]
    }

    /// Word by word, the users who are around only the first of two users, and only the second.
    #[inline(always)]
    pub(super) fn unshared(&self, first: usize, second: usize) -> impl Iterator<Item = (usize, [u64; 2])> {
        let mut lists = [self.around(first), self.around(second)];
        std::iter::from_fn(move || {
            let next_word = |list: &[Block]| list.first().map_or(usize::MAX, |block| block.word);
            let word = Some(next_word(lists[0]).min(next_word(lists[1]))).filter(|&word| word != usize::MAX)?;
            let take = |list: &mut &[Block]| match list.split_first() {
                Some((block, rest)) if block.word == word => {
                    *list = rest;
                    block.members
                }
                _ => 0,
            };
            let (own, theirs) = (take(&mut lists[0]), take(&mut lists[1]));
            Some((word, [own & !theirs, theirs & !own]))
        })
    }

    #[inline(always)]
    pub(super) fn capacity(&self, user: usize, channel: usize) -> i32 {
        self.capacities[user * self.channels + channel]
    }

    /// The users who are around only one of two users.
    pub fn distance(&self, first: usize, second: usize) -> u32 {
        self.unshared(first, second).map(|(_, [own, theirs])| (own | theirs).count_ones()).sum()
    }

    /// Whether two users are the same or neighbours.
    #[inline(always)]
    pub(super) fn touch(&self, user: usize, other: usize) -> bool {
        self.around(user).iter().any(|block| block.word == other / 64 && block.members & bit(other) != 0)
    }
}

pub(crate) fn poorest_first(game: &Game) -> Vec<usize> {
    let mut channels: Vec<usize> = (0..game.channels()).collect();
    channels.sort_by_cached_key(|&channel| {
        (0..game.users()).map(|user| u64::from(game.capacity(user, channel))).sum::<u64>()
    });
    channels
}
