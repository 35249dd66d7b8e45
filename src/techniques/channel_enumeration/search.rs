//! The depth-first search, on bitsets. A user whom a channel cannot block must be active, and counts
//! against the ceiling long before it has a seat.

use crate::bits::Bits;
use crate::frontier::Subtree;
use crate::game::{DORMANT, Game, Strategy};
use std::sync::Arc;

/// A game with its users numbered from the lightest up.
pub(super) struct BitGame<const W: usize> {
    /// Each one's number in the game.
    members: Vec<usize>,
    neighbours: Vec<Bits<W>>,
    gains: Vec<i64>,
    /// Per byte of a set, the gain of each of its values.
    byte_gains: Vec<[i64; 256]>,
    /// Per channel: the thresholds, the users who can use it, and the earlier channels that equal it.
    thresholds: Vec<Vec<i32>>,
    able: Vec<Bits<W>>,
    earlier_twins: Vec<u64>,
}

/// A channel with the load that it is to have. Loads rise from stage to stage, and at equal loads the channels do.
struct Stage<const W: usize> {
    channel: usize,
    load: i32,
    /// The channels after it, and the users on those before it.
    later: u64,
    seated: Bits<W>,
    /// The stage before, with its users.
    previous: Option<(Arc<Stage<W>>, Bits<W>)>,
}

/// The channel that is being filled: its users so far, and those who could still join.
#[derive(Clone, Copy)]
struct Filling<const W: usize> {
    set: Bits<W>,
    candidates: Bits<W>,
    active: Bits<W>,
    /// The users who are not active, and not yet blocked on this channel.
    unblocked: Bits<W>,
}

pub(super) struct Node<const W: usize>(Arc<Stage<W>>, Filling<W>);

/// The state of the search below one node.
struct SearchState<const W: usize> {
    /// What was left when the nodes ran out, the deepest first.
    open: Vec<Node<W>>,
    found: Option<Vec<Strategy>>,
    nodes: u64,
    most_nodes: u64,
    ceiling: i64,
}

impl<const W: usize> BitGame<W> {
    pub fn new(game: &Game) -> Self {
        let mut members: Vec<usize> = (0..game.users()).collect();
        members.sort_by_key(|&user| (game.gain(user), game.graph().degree(user)));
        let (sorted, users) = (game.induced(&members), 0..game.users());
        let gains: Vec<i64> = users.clone().map(|user| sorted.gain(user)).collect();
        let sums = |eight: &[i64]| {
            std::array::from_fn(|byte| {
                eight.iter().enumerate().map(|(bit, gain)| gain * (byte >> bit & 1) as i64).sum()
            })
        };
        let column = |channel| users.clone().map(|user| sorted.capacity(user, channel) as i32).collect::<Vec<_>>();
        let thresholds: Vec<Vec<i32>> = (0..game.channels()).map(column).collect();
        let twins = |channel: usize| {
            (0..channel).map(|other| u64::from(thresholds[other] == thresholds[channel]) << other).sum()
        };
        Self {
            members,
            neighbours: users.clone().map(|user| sorted.graph().neighbours(user).collect()).collect(),
            byte_gains: gains.chunks(8).map(sums).collect(),
            gains,
            able: thresholds.iter().map(|own| users.clone().filter(|&user| own[user] > 0).collect()).collect(),
            earlier_twins: (0..game.channels()).map(twins).collect(),
            thresholds,
        }
    }

    pub fn roots(&self, ceiling: i64) -> Vec<Node<W>> {
        let mut search = SearchState { open: Vec::new(), found: None, nodes: 0, most_nodes: 0, ceiling };
        open_channel(self, &mut search, None, Bits::EMPTY);
        search.open
    }

    /// Searches for about `most_nodes` nodes. Its work is counted in nodes.
    pub fn descend(
        &self,
        Node(stage, filling): Node<W>,
        ceiling: i64,
        most_nodes: u64,
    ) -> Subtree<Node<W>, Vec<Strategy>> {
        let mut search = SearchState { open: Vec::new(), found: None, nodes: 0, most_nodes, ceiling };
        fill(self, &mut search, &stage, filling);
        search.open.reverse();
        Subtree { open: search.open, found: search.found, work: search.nodes }
    }

    #[inline(always)]
    fn everyone(&self) -> Bits<W> {
        Bits(std::array::from_fn(|word| {
            u64::MAX.checked_shr((64 * (word + 1)).saturating_sub(self.gains.len()) as u32).unwrap_or(0)
        }))
    }

    #[inline(always)]
    fn gain(&self, users: Bits<W>) -> i64 {
        let mut sum = 0;
        for (byte, gains) in self.byte_gains.iter().enumerate() {
            sum += gains[(users.0[byte / 8 % W] >> (byte % 8 * 8)) as u8 as usize];
        }
        sum
    }

    /// How many users beside those `active` fit within `spare`.
    #[inline(always)]
    fn affordable(&self, active: Bits<W>, mut spare: i64, enough: i32) -> i32 {
        let mut count = 0;
        for user in self.everyone() - active {
            spare -= self.gains[user];
            if spare < 0 || count >= enough {
                break;
            }
            count += 1;
        }
        count
    }

    #[inline(always)]
    fn room(&self, user: usize, channel: usize, set: Bits<W>) -> i32 {
        self.thresholds[channel][user] - (self.neighbours[user] & set).len()
    }

    /// Seats `user`, and keeps the candidates who could still join.
    #[inline(always)]
    fn seat(&self, channel: usize, filling: Filling<W>, user: usize) -> Filling<W> {
        let (set, mut candidates, near) =
            (filling.set.with(user), filling.candidates.without(user), self.neighbours[user]);
        for member in (near & set).with(user) {
            if self.room(member, channel, set) == 1 {
                candidates = candidates - self.neighbours[member];
            }
        }
        for candidate in near & candidates {
            if self.room(candidate, channel, set) <= 0 {
                candidates = candidates.without(candidate);
            }
        }
        Filling { set, candidates, active: filling.active.with(user), unblocked: filling.unblocked.without(user) }
    }

    fn profile(&self, stage: &Stage<W>, set: Bits<W>) -> Vec<Strategy> {
        let mut profile = vec![DORMANT; self.members.len()];
        let stages =
            std::iter::successors(Some((stage, set)), |(stage, _)| stage.previous.as_ref().map(|own| (&*own.0, own.1)));
        for (stage, set) in stages {
            set.into_iter().for_each(|user| profile[self.members[user]] = stage.channel as Strategy + 1);
        }
        profile
    }
}

/// Tries each channel and load that can follow the `previous` stage.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn open_channel<const W: usize>(
    bit_game: &BitGame<W>,
    search: &mut SearchState<W>,
    previous: Option<(&Arc<Stage<W>>, Bits<W>)>,
    mut active: Bits<W>,
) {
    let all_channels = u64::MAX >> (64 - bit_game.able.len());
    let (left, seated) = previous.map_or((all_channels, Bits::EMPTY), |(stage, set)| (stage.later, stage.seated | set));
    let channels = Bits([left]);
    // The covering program: a dormant user needs as many further neighbours as its remaining thresholds sum to.
    let most_active = loop {
        search.nodes += 1;
        let spare = search.ceiling - bit_game.gain(active);
        if spare < 0 {
            return;
        }
        let (activations, before) = (bit_game.affordable(active, spare, i32::MAX), active);
        for user in bit_game.everyone() - before {
            let need: i32 = channels.into_iter().map(|channel| bit_game.thresholds[channel][user]).sum();
            let near = bit_game.neighbours[user] - seated;
            if need > (near & before).len() + activations.min((near - before).len()) {
                active = active.with(user);
            }
        }
        if active == before {
            break active.len() + activations;
        }
    };
    for channel in channels.into_iter().filter(|&channel| bit_game.earlier_twins[channel] & left == 0) {
        let least = previous.map_or(0, |(stage, _)| stage.load + i32::from(channel < stage.channel));
        let least = if channels.len() == 1 { least.max((active - seated).len()) } else { least };
        for load in least..=(most_active - seated.len()) / channels.len() {
            let mut candidates = bit_game.able[channel] - seated;
            // Equal channels with equal loads can trade their users, so their last users may as well fall.
            if let Some((stage, set)) = previous.filter(|own| own.0.load == load)
                && bit_game.earlier_twins[channel] >> stage.channel & 1 == 1
            {
                candidates = candidates & (0..set.last().unwrap_or(0)).collect();
            }
            let previous = previous.map(|(stage, set)| (Arc::clone(stage), set));
            let stage = Arc::new(Stage { channel, load, later: left & !(1 << channel), seated, previous });
            fill(
                bit_game,
                search,
                &stage,
                Filling { set: Bits::EMPTY, candidates, active, unblocked: bit_game.able[channel] - active },
            );
        }
    }
}

/// Tries each way to bring a channel up to its load.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn fill<const W: usize>(
    bit_game: &BitGame<W>,
    search: &mut SearchState<W>,
    stage: &Arc<Stage<W>>,
    mut filling: Filling<W>,
) {
    let (channel, vacancies) = (stage.channel, stage.load - filling.set.len());
    while filling.candidates.len() >= vacancies {
        if search.nodes >= search.most_nodes {
            return search.open.push(Node(Arc::clone(stage), filling));
        }
        search.nodes += 1;
        // A critical user stays dormant only if everyone who still joins is its neighbour.
        let (mut blocked, mut unblockable, mut critical) = (Bits::EMPTY, Bits::EMPTY, Bits::EMPTY);
        for user in filling.unblocked {
            let (deficit, helpers) =
                (bit_game.room(user, channel, filling.set), (bit_game.neighbours[user] & filling.candidates).len());
            blocked = blocked.with_if(user, deficit <= 0);
            unblockable = unblockable.with_if(user, deficit > vacancies.min(helpers));
            critical = critical.with_if(user, deficit == vacancies);
        }
        (filling.active, filling.unblocked) = (filling.active | unblockable, filling.unblocked - blocked - unblockable);
        let spare = search.ceiling - bit_game.gain(filling.active);
        let lacking = stage.seated.len() + stage.load * (1 + stage.later.count_ones() as i32) - filling.active.len();
        let owed = if stage.later == 0 { filling.active - stage.seated - filling.set } else { Bits::EMPTY };
        if spare < 0 || owed.len() > vacancies || bit_game.affordable(filling.active, spare, lacking) < lacking {
            return;
        }
        if vacancies == 0 && stage.later == 0 {
            (search.found, search.ceiling) = (Some(bit_game.profile(stage, filling.set)), search.ceiling - spare - 1);
            return;
        }
        if vacancies == 0 {
            return open_channel(bit_game, search, Some((stage, filling.set)), filling.active);
        }
        for candidate in filling.candidates {
            let must_be_active = (critical - bit_game.neighbours[candidate]).with(candidate) - filling.active;
            filling.candidates =
                filling.candidates - Bits::EMPTY.with_if(candidate, bit_game.gain(must_be_active) > spare);
        }
        let next = owed.first().or(filling.candidates.last());
        let Some(user) = next.filter(|_| (owed - filling.candidates).is_empty()) else { return };
        fill(bit_game, search, stage, bit_game.seat(channel, filling, user));
        filling.candidates = filling.candidates.without(user);
    }
}
