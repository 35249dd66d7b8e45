//! The exact search for sparse graphs. It decides separators first, solves the pieces that fall
//! apart one by one, and remembers them, so its cost follows the graph's width and not its size.

use super::Dense;
use super::branch_bound::Halt;
use super::cover::is_covered;
use crate::bits::Bits;
use crate::control::Budget;
use crate::game::scatter;
use rustc_hash::FxHashMap;

/// The memory is emptied when its entries take this many bytes.
const MEMORY_BYTES: usize = 24 << 20;
/// A node here takes about as long as this many nodes of the plain search.
const NODE_COST: u64 = 4;
/// The nodes of the first step.
const FIRST_STEP: u64 = 20_000;
/// Bits for the room of each user in a [`Piece`].
const ROOM_BITS: usize = 3;

/// All that the best choice among some connected candidates depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Piece<const W: usize> {
    candidates: Bits<W>,
    /// Bit by bit, one more than the room of each user who could be pushed past it.
    rooms: [Bits<W>; ROOM_BITS],
}

/// A choice among candidates, and its weight.
type Choice<const W: usize> = (i64, Bits<W>);

#[derive(Clone, Copy)]
enum Known<const W: usize> {
    Best(Choice<W>),
    AtMost(i64),
}

/// A search that is taken up again from the top, where its memory leads it back to what is open.
pub(super) struct Progress<const W: usize> {
    /// Per vertex; the highest is decided first.
    ranks: Vec<usize>,
    cutoff: i64,
    nodes_per_step: u64,
    memory: FxHashMap<Piece<W>, Known<W>>,
}

struct Search<'a, const W: usize> {
    dense: &'a Dense<W>,
    ranks: &'a [usize],
    budget: &'a Budget,
    nodes_left: u64,
    memory: &'a mut FxHashMap<Piece<W>, Known<W>>,
}

impl<const W: usize> Progress<W> {
    pub fn new(elimination: &[usize], cutoff: i64) -> Self {
        let mut ranks = vec![0; elimination.len()];
        scatter(&(0..ranks.len()).collect::<Vec<_>>(), elimination, &mut ranks);
        Self { ranks, cutoff, nodes_per_step: FIRST_STEP, memory: FxHashMap::default() }
    }

    /// Like [`Tree::step`](super::branch_bound::Tree::step), but the set found is the heaviest.
    pub fn step(&mut self, dense: &Dense<W>, budget: &Budget) -> (Result<(), Halt<W>>, u64) {
        let (set, nodes, remembered) = (dense.required, self.nodes_per_step, self.memory.len());
        let mut search = Search { dense, ranks: &self.ranks, budget, nodes_left: nodes, memory: &mut self.memory };
        let candidates = dense.filter(set, dense.optional, dense.optional | set);
        let best = dense.with_stack(|| best_above(&mut search, set, candidates, self.cutoff - dense.weight(set)));
        let nodes_used = nodes - search.nodes_left;
        // Steps grow, and fast where the memory does not keep what they found, so that the search ends.
        self.nodes_per_step += if self.memory.len() > remembered { nodes / 8 } else { nodes };
        let outcome = best.and_then(|best| best.map_or(Ok(()), |(_, chosen)| Err(Halt::Found(set | chosen))));
        (outcome, NODE_COST * nodes_used)
    }
}

/// The heaviest choice among `candidates` that can join `set`, if it weighs more than `cutoff`.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn best_above<const W: usize>(
    search: &mut Search<'_, W>,
    set: Bits<W>,
    candidates: Bits<W>,
    cutoff: i64,
) -> Result<Option<Choice<W>>, Halt<W>> {
    let dense = search.dense;
    if search.nodes_left == 0 || (search.nodes_left % 256 == 255 && search.budget.expired()) {
        return Err(Halt::OutOfBudget);
    }
    search.nodes_left -= 1;
    let mut touched = candidates;
    for candidate in candidates {
        touched = touched | (dense.vertices[candidate].neighbours & set);
    }
    let (mut tight, mut contested) = (Bits::EMPTY, Bits::EMPTY);
    for user in touched {
        let rivals = dense.vertices[user].neighbours & candidates;
        if rivals.len() > dense.room(user, set) {
            tight = tight.with(user);
            contested = contested | rivals.with(user);
        }
    }
    let mut total = (dense.weight(candidates - contested), candidates - contested);
    // Small pieces are solved outright; the largest needs only to make up the rest.
    let (mut left, mut largest) = (candidates & contested, None::<(Bits<W>, Bits<W>)>);
    loop {
        let (piece, cutoff) = match left.first() {
            Some(seed) => {
                let mut piece = grow(dense, seed, candidates, tight);
                left = left - piece.0;
                match &mut largest {
                    Some(largest) if largest.0.len() < piece.0.len() => std::mem::swap(largest, &mut piece),
                    Some(_) => {}
                    None => {
                        largest = Some(piece);
                        continue;
                    }
                }
                (piece, -1)
            }
            None => match largest.take() {
                Some(piece) => (piece, cutoff - total.0),
                None => return Ok((total.0 > cutoff).then_some(total)),
            },
        };
        let key = describe(dense, set, piece);
        let best = match key.and_then(|key| search.memory.get(&key)) {
            Some(&Known::Best(best)) => Some(best),
            Some(&Known::AtMost(most)) if most <= cutoff => None,
            _ if cutoff >= 0 && is_covered(dense, set, piece.0, cutoff) => None,
            _ => {
                let index = next_to_decide(search, set, piece);
                let (weight, (larger, beside)) = (dense.vertices[index].weight, dense.add(index, set, piece.0));
                let with = best_above(search, larger, beside, cutoff - weight)?
                    .map(|(rest, chosen)| (rest + weight, chosen.with(index)));
                let best =
                    best_above(search, set, piece.0.without(index), with.map_or(cutoff, |with| with.0))?.or(with);
                if search.memory.len() * size_of::<(Piece<W>, Known<W>)>() > MEMORY_BYTES {
                    search.memory.clear();
                }
                search.memory.extend(key.map(|key| (key, best.map_or(Known::AtMost(cutoff), Known::Best))));
                best
            }
        };
        let Some((weight, chosen)) = best else { return Ok(None) };
        total = (total.0 + weight, total.1 | chosen);
    }
}

/// A member with room for one more links its neighbours until that place is settled, so they go first.
#[inline(always)]
fn next_to_decide<const W: usize>(
    search: &Search<'_, W>,
    set: Bits<W>,
    (candidates, tight): (Bits<W>, Bits<W>),
) -> usize {
    let (mut pool, mut fewest) = (candidates, i32::MAX);
    for member in tight & set {
        let rivals = search.dense.vertices[member].neighbours & candidates;
        if search.dense.room(member, set) == 1 && rivals.len() < fewest {
            (pool, fewest) = (rivals, rivals.len());
        }
    }
    pool.into_iter().max_by_key(|&candidate| search.ranks[candidate]).expect("a piece has a candidate")
}

/// The candidates whose choice bears on that of `seed`, and the `tight` users that link them.
#[inline(always)]
fn grow<const W: usize>(dense: &Dense<W>, seed: usize, candidates: Bits<W>, tight: Bits<W>) -> (Bits<W>, Bits<W>) {
    let (mut reached, mut fresh) = (Bits::EMPTY, Bits::EMPTY.with(seed));
    while !fresh.is_empty() {
        reached = reached | fresh;
        let mut next = Bits::EMPTY;
        for user in fresh {
            let mut linked = if tight.contains(user) { candidates } else { Bits::EMPTY };
            if candidates.contains(user) {
                linked = linked | tight;
            }
            next = next | (dense.vertices[user].neighbours & linked);
        }
        fresh = next - reached;
    }
    (reached & candidates, reached & tight)
}

/// `None` if some room is too large to note.
#[inline(always)]
fn describe<const W: usize>(
    dense: &Dense<W>,
    set: Bits<W>,
    (candidates, tight): (Bits<W>, Bits<W>),
) -> Option<Piece<W>> {
    let mut rooms = [Bits::EMPTY; ROOM_BITS];
    for user in tight {
        let code = dense.room(user, set) + 1;
        if code >> ROOM_BITS != 0 {
            return None;
        }
        for (bit, users) in rooms.iter_mut().enumerate() {
            if code >> bit & 1 == 1 {
                *users = users.with(user);
            }
        }
    }
    Some(Piece { candidates, rooms })
}
