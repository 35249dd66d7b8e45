//! The best profile with given loads: a matching of users to seats, which is repaired as the loads change.
//!
//! For an equilibrium, every seat must be taken and every user who is not blocked must be seated.
//! The sets that can be seated form a matroid, so it suffices to prefer those users to all others.

use super::table::Table;
use crate::bits::{bit, users_in};
use crate::control::Budget;
use crate::game::{Game, Objective, Strategy};
use std::sync::Arc;

const WORDS_PER_TICK: u64 = 500;
/// What a look at one user or channel costs beside its words.
const OVERHEAD: usize = 3;
const PATHS_PER_LOOK_AT_CLOCK: u32 = 64;

/// Orders users by their claim to a seat: whether they must have one, and then their value.
type Claim = (bool, i64);
const FREE_SEAT: Claim = (false, i64::MIN);

#[derive(Clone)]
pub(super) struct Matching<'a> {
    pub table: Arc<Table<'a>>,
    words: usize,
    loads: Vec<u32>,
    /// Per channel, and last for the dormant users.
    counts: Vec<u32>,
    members: Vec<u64>,
    /// Per user, its row in those.
    seats: Vec<u32>,
    /// Per channel, the users who bear its load.
    eligible: Vec<u64>,
    /// For equilibria: per user the channels that do not block it, and the users who have any.
    openings: Vec<u32>,
    unblocked: Vec<u64>,
    value: i64,
    /// The users moved and the loads changed since the last commit, each with what it had before.
    moved: Vec<(u32, u32)>,
    changed: Vec<(usize, u32)>,
    search: Search,
    work: u64,
}

/// What the search for an augmenting path keeps between calls, to spare allocations.
#[derive(Clone, Default)]
struct Search {
    sources: Vec<(Claim, usize)>,
    /// The seated users on channels not yet reached.
    unreached: Vec<u64>,
    /// Per channel reached: the user who would leave it, and for which channel.
    exits: Vec<Option<(usize, usize)>>,
    queue: Vec<usize>,
    /// Users and the channels that they move to, from the dormant one on.
    path: Vec<(usize, usize)>,
}

impl<'a> Matching<'a> {
    /// With the loads and seats of `profile`, in which nobody suffers. It is not yet repaired.
    pub fn new(table: &Arc<Table<'a>>, profile: &[Strategy]) -> Self {
        let (users, channels, words) = (table.users(), table.channels(), table.users().div_ceil(64));
        let everyone: Vec<u64> = (0..words).map(|word| u64::MAX >> (64 * (word + 1)).saturating_sub(users)).collect();
        let open = |user: usize| table.columns.iter().filter(|column| column.thresholds[user] > 0).count() as u32;
        let mut matching = Self {
            table: Arc::clone(table),
            words,
            loads: vec![0; channels],
            counts: [vec![0; channels], vec![users as u32]].concat(),
            members: [&vec![0; channels * words][..], &everyone].concat(),
            seats: vec![channels as u32; users],
            eligible: everyone.repeat(channels),
            openings: (0..users).filter(|_| table.wants_equilibrium).map(open).collect(),
            unblocked: if table.wants_equilibrium { everyone } else { vec![0; words] },
            value: 0,
            moved: Vec::new(),
            changed: Vec::new(),
            search: Search::default(),
            work: (users * channels) as u64,
        };
        for (user, strategy) in table.strategies(profile).enumerate().filter(|entry| entry.1 > 0) {
            matching.place(user, strategy as usize - 1);
        }
        (0..channels).for_each(|channel| matching.shift(channel, matching.counts[channel]));
        matching
    }

    pub fn loads(&self) -> &[u32] {
        &self.loads
    }

    /// The value of the seated users.
    pub fn value(&self) -> i64 {
        self.value
    }

    /// For equilibria, the seats left empty plus the dormant users who are not blocked.
    pub fn violation(&self) -> u32 {
        if !self.table.wants_equilibrium {
            return 0;
        }
        let can_improve = self.row(self.dormant()).iter().zip(&self.unblocked).map(|(a, b)| (a & b).count_ones());
        can_improve.sum::<u32>() + self.loads.iter().zip(&self.counts).map(|(load, count)| load - count).sum::<u32>()
    }

    pub fn profile(&self) -> Vec<Strategy> {
        let seats = self.seats.iter().map(|&seat| seat as usize).enumerate();
        self.table.profile(seats.filter(|&(_, seat)| seat != self.dormant()))
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        let ticks = self.work / WORDS_PER_TICK;
        self.work %= WORDS_PER_TICK;
        ticks
    }

    #[inline]
    fn dormant(&self) -> usize {
        self.loads.len()
    }

    #[inline]
    fn row(&self, seat: usize) -> &[u64] {
        &self.members[seat * self.words..][..self.words]
    }

    #[inline]
    fn claim(&self, user: usize) -> Claim {
        (self.unblocked[user / 64] & bit(user) != 0, self.table.values[user])
    }

    /// Returns where the user was.
    #[inline]
    fn place(&mut self, user: usize, seat: usize) -> u32 {
        let before = std::mem::replace(&mut self.seats[user], seat as u32) as usize;
        self.members[before * self.words + user / 64] ^= bit(user);
        self.members[seat * self.words + user / 64] ^= bit(user);
        self.counts[before] -= 1;
        self.counts[seat] += 1;
        self.value +=
            self.table.values[user] * (i64::from(before == self.dormant()) - i64::from(seat == self.dormant()));
        before as u32
    }

    #[inline]
    fn relocate(&mut self, user: usize, seat: usize) {
        let before = self.place(user, seat);
        self.moved.push((user as u32, before));
    }

    /// Changes a load, and who bears it or is blocked by it, but moves nobody.
    fn shift(&mut self, channel: usize, load: u32) {
        let before = std::mem::replace(&mut self.loads[channel], load);
        let (column, low, high) = (&self.table.columns[channel], before.min(load), before.max(load));
        for user in column.users_with(low..high) {
            self.eligible[channel * self.words + user / 64] ^= bit(user);
            self.work += OVERHEAD as u64;
        }
        for user in column.users_with(low + 1..high + 1).take_while(|_| self.table.wants_equilibrium) {
            self.openings[user] = if load > before { self.openings[user] - 1 } else { self.openings[user] + 1 };
            let word = &mut self.unblocked[user / 64];
            *word = *word & !bit(user) | u64::from(self.openings[user] > 0) << (user % 64);
        }
    }

    /// Sets a load, or the nearest that the channel can bear, and unseats those who then have no place.
    pub fn set_load(&mut self, channel: usize, load: u32) {
        let load = load.min(self.table.columns[channel].top);
        if load == self.loads[channel] {
            return;
        }
        self.changed.push((channel, self.loads[channel]));
        self.shift(channel, load);
        self.work += 2 * (self.words + OVERHEAD) as u64;
        for word in (0..self.words).rev() {
            let strict = self.row(channel)[word] & !self.eligible[channel * self.words + word];
            users_in(word, strict).for_each(|user| self.relocate(user, self.dormant()));
        }
        for word in (0..self.words).rev() {
            while self.counts[channel] > load && self.row(channel)[word] != 0 {
                self.relocate(64 * word + self.row(channel)[word].ilog2() as usize, self.dormant());
            }
        }
    }

    /// Sets all loads, repairs and commits.
    pub fn move_to(&mut self, loads: impl Iterator<Item = u32>, budget: &Budget) {
        loads.enumerate().for_each(|(channel, load)| self.set_load(channel, load));
        self.repair(budget);
        self.commit();
    }

    pub fn commit(&mut self) {
        self.moved.clear();
        self.changed.clear();
    }

    /// Goes back to the last commit.
    pub fn undo(&mut self) {
        while let Some((user, seat)) = self.moved.pop() {
            self.place(user as usize, seat as usize);
        }
        while let Some((channel, load)) = self.changed.pop() {
            self.shift(channel, load);
        }
    }

    /// Makes the matching the best one for its loads, unless `budget` expires first.
    pub fn repair(&mut self, budget: &Budget) {
        let mut search = std::mem::take(&mut self.search);
        for paths in 1.. {
            if !self.augment(&mut search) || (paths % PATHS_PER_LOOK_AT_CLOCK == 0 && budget.expired()) {
                break;
            }
        }
        self.search = search;
    }

    /// The dormant user with the best claim, among those who bear the load of `channel` if one is given.
    #[inline]
    fn strongest_dormant(&self, channel: Option<usize>) -> Option<usize> {
        let dormant = self.row(self.dormant());
        let allowed = channel.map_or(dormant, |channel| &self.eligible[channel * self.words..][..self.words]);
        let mut first = None;
        for (word, ((dormant, allowed), unblocked)) in dormant.iter().zip(allowed).zip(&self.unblocked).enumerate() {
            if dormant & allowed != 0 {
                first = first.or_else(|| users_in(word, dormant & allowed).next());
                if dormant & allowed & unblocked != 0 || !self.table.wants_equilibrium {
                    return users_in(word, dormant & allowed & unblocked).next().or(first);
                }
            }
        }
        first
    }

    /// The user on `channel` with the least claim.
    #[inline]
    fn weakest_member(&self, channel: usize) -> Option<usize> {
        let last = |(word, users): (usize, u64)| Some(64 * word + users.checked_ilog2()? as usize);
        let words = || self.row(channel).iter().zip(&self.unblocked).enumerate().rev();
        let blocked = words().find_map(|(word, (members, unblocked))| last((word, members & !unblocked)));
        blocked.or_else(|| words().find_map(|(word, (&members, _))| last((word, members))))
    }

    /// Seats one dormant user along a path that ends on a free seat, or unseats a user with a lesser claim.
    fn augment(&mut self, search: &mut Search) -> bool {
        let Some(strongest) = self.strongest_dormant(None).map(|user| self.claim(user)) else { return false };
        self.work += (3 * self.words + OVERHEAD * (4 + self.dormant())) as u64;
        search.sources.clear();
        for channel in 0..self.dormant() {
            let is_full = self.counts[channel] == self.loads[channel];
            let price =
                if is_full { self.weakest_member(channel).map(|user| self.claim(user)) } else { Some(FREE_SEAT) };
            search.sources.extend(price.filter(|&price| price < strongest).map(|price| (price, channel)));
        }
        search.sources.sort_unstable();
        search.unreached.clear();
        search.unreached.extend(self.row(self.dormant()).iter().map(|dormant| !dormant));
        search.exits.clear();
        search.exits.resize(self.dormant(), None);
        // A channel that was of no use to a cheaper seat is of none to a dearer one.
        for place in 0..search.sources.len() {
            let (price, source) = search.sources[place];
            if search.exits[source].is_some() {
                continue;
            }
            let Some((user, channel)) = self.find_newcomer(search, source, [price, strongest]) else { continue };
            let exits = &search.exits;
            let next = |&(_, channel): &(usize, usize)| exits[channel].filter(|_| channel != source);
            search.path.clear();
            search.path.extend(std::iter::successors(Some((user, channel)), next));
            self.push_along(&mut search.path);
            return true;
        }
        false
    }

    /// Moves the users of `path`, and then others along the same channels for as long as that pays.
    fn push_along(&mut self, path: &mut [(usize, usize)]) {
        let (source, must_be_unblocked) = (path[path.len() - 1].1, self.claim(path[0].0).0);
        loop {
            if self.counts[source] == self.loads[source] {
                let weakest = self.weakest_member(source).filter(|&user| self.claim(user) < self.claim(path[0].0));
                let Some(weakest) = weakest else { return };
                self.relocate(weakest, self.dormant());
            }
            path.iter().for_each(|&(user, channel)| self.relocate(user, channel));
            self.work += (4 * OVERHEAD * path.len()) as u64;
            let mut from = self.dormant();
            for (user, channel) in path.iter_mut() {
                let allowed = |word: usize| {
                    if must_be_unblocked && from == self.dormant() { self.unblocked[word] } else { u64::MAX }
                };
                let movers =
                    |word: usize| self.row(from)[word] & self.eligible[*channel * self.words + word] & allowed(word);
                let Some(next) = (*user / 64..self.words).find_map(|word| users_in(word, movers(word)).next()) else {
                    return;
                };
                (*user, from) = (next, *channel);
            }
        }
    }

    /// Searches breadth first over channels for the best dormant user above `price` for whom a seat on
    /// `source` makes room. Returns it with the channel that it would join.
    fn find_newcomer(
        &mut self,
        search: &mut Search,
        source: usize,
        [price, strongest]: [Claim; 2],
    ) -> Option<(usize, usize)> {
        let (mut best, mut next) = ((price, None), 0);
        search.queue.clear();
        let mut reach = |search: &mut Search, channel: usize, exit: (usize, usize)| {
            search.exits[channel] = Some(exit);
            search.queue.push(channel);
            search.unreached.iter_mut().zip(self.row(channel)).for_each(|(unreached, members)| *unreached &= !members);
            if let Some(user) = self.strongest_dormant(Some(channel)).filter(|&user| self.claim(user) > best.0) {
                best = (self.claim(user), Some((user, channel)));
            }
            best.0 == strongest
        };
        let mut is_done = reach(search, source, (0, source));
        while let Some(&channel) = search.queue.get(next).filter(|_| !is_done) {
            for (word, eligible) in self.eligible[channel * self.words..][..self.words].iter().enumerate() {
                while let Some(user) = users_in(word, eligible & search.unreached[word]).next().filter(|_| !is_done) {
                    is_done = reach(search, self.seats[user] as usize, (user, channel));
                }
            }
            next += 1;
        }
        self.work += ((2 * search.queue.len() + next) * (self.words + OVERHEAD)) as u64;
        best.1
    }
}

/// The best profile for `objective` in which no channel has more than its load.
pub(crate) fn profile_with_loads(game: &Game, objective: Objective, loads: &[u32], budget: &Budget) -> Vec<Strategy> {
    let mut matching = Matching::new(&Table::new(game, objective).into(), &vec![0; game.users()]);
    matching.move_to(loads.iter().copied(), budget);
    matching.profile()
}
