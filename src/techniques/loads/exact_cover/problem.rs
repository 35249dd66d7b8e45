//! The search itself, on bitsets of slots. It branches on the class of users with the fewest seats left.

use crate::bits::{bit, users_in};
use crate::frontier::Subtree;
use crate::techniques::loads::shares::{Class, Slot};

const WORDS_PER_TICK: usize = 700;
const UNUSED: u32 = u32::MAX;

pub(super) struct CoverProblem {
    slots: Vec<Slot>,
    classes: Vec<Class>,
    words: usize,
    /// Per class, its slots.
    seats: Vec<u64>,
    /// Per class, from the cheapest up.
    tiers: Vec<Vec<Tier>>,
    tier_seats: Vec<u64>,
    /// Per slot, its classes.
    takers: Vec<Vec<usize>>,
    /// The slots with just as many users as seats, and the others with several seats.
    tight: Vec<u64>,
    loose: Vec<u64>,
    /// Per channel, its slots.
    slots_of: Vec<Vec<usize>>,
    channel_cost: i64,
}

/// The seats of one class that have the same cost.
struct Tier {
    cost: i64,
    /// The slot after its last.
    end: usize,
    /// Its bitset from this word on, as a range of [`CoverProblem::tier_seats`].
    first_word: usize,
    seats: std::ops::Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct State {
    /// The slots that can still take a user.
    open: Vec<u64>,
    /// The classes with users left to decide.
    waiting: Vec<u64>,
    /// Per class: those users, and the first slot that they may still take.
    left: Vec<[u32; 2]>,
    /// Per channel, the seats that its slot still lacks.
    vacancies: Vec<u32>,
    /// Classes and the slots on which one of their users sits.
    chosen: Vec<[u32; 2]>,
    /// What costs, and what gains of dormant users, may still be added.
    slack: i64,
    spare_gain: i64,
}

impl State {
    /// A copy that reuses the allocations of `spare`.
    #[inline(always)]
    fn copy(&self, spare: Option<Self>) -> Self {
        let mut copy = Self { slack: self.slack, spare_gain: self.spare_gain, ..spare.unwrap_or_default() };
        copy.open.clone_from(&self.open);
        copy.waiting.clone_from(&self.waiting);
        copy.left.clone_from(&self.left);
        copy.vacancies.clone_from(&self.vacancies);
        copy.chosen.clone_from(&self.chosen);
        copy
    }

    #[inline(always)]
    fn is_open(&self, slot: usize) -> bool {
        self.open[slot / 64] & bit(slot) != 0
    }
}

fn bitset(size: usize, members: impl Iterator<Item = usize>) -> Vec<u64> {
    let mut words = vec![0; size.div_ceil(64)];
    members.for_each(|member| words[member / 64] |= bit(member));
    words
}

/// What to decide next.
enum Decision {
    Conflict,
    Solved,
    /// Whether a user of this class takes this slot, at this cost; and whether it could do anything else.
    Seat(usize, usize, i64, bool),
    Dormant(usize),
}

impl CoverProblem {
    pub fn new(slots: Vec<Slot>, classes: Vec<Class>, (channels, channel_cost): (usize, i64)) -> Self {
        let (mut takers, mut slots_of) = (vec![Vec::new(); slots.len()], vec![Vec::new(); channels]);
        for (place, class) in classes.iter().enumerate() {
            class.seats.iter().for_each(|&(slot, _)| takers[slot].push(place));
        }
        slots.iter().enumerate().for_each(|(place, slot)| slots_of[slot.channel].push(place));
        let is_tight = |&slot: &usize| {
            takers[slot].iter().map(|&class| classes[class].users.len()).sum::<usize>() == slots[slot].load as usize
        };
        let mut tier_seats = Vec::new();
        let mut tier = |seats: &[(usize, i64)]| {
            let (start, first_word, end) = (tier_seats.len(), seats[0].0 / 64, seats[seats.len() - 1].0 + 1);
            tier_seats.extend(&bitset(end, seats.iter().map(|seat| seat.0))[first_word..]);
            Tier { cost: seats[0].1, end, first_word, seats: start..tier_seats.len() }
        };
        let tiers =
            classes.iter().map(|class| class.seats.chunk_by(|a, b| a.1 == b.1).map(&mut tier).collect()).collect();
        Self {
            words: slots.len().div_ceil(64),
            seats: classes
                .iter()
                .flat_map(|class| bitset(slots.len(), class.seats.iter().map(|seat| seat.0)))
                .collect(),
            tiers,
            tier_seats,
            tight: bitset(slots.len(), (0..slots.len()).filter(is_tight)),
            loose: bitset(slots.len(), (0..slots.len()).filter(|slot| !is_tight(slot) && slots[*slot].load > 1)),
            takers,
            slots_of,
            slots,
            classes,
            channel_cost,
        }
    }

    pub fn root(&self, slack: i64, spare_gain: i64) -> State {
        State {
            open: bitset(self.slots.len(), 0..self.slots.len()),
            waiting: bitset(self.classes.len(), 0..self.classes.len()),
            left: self.classes.iter().map(|class| [class.users.len() as u32, 0]).collect(),
            vacancies: vec![UNUSED; self.slots_of.len()],
            chosen: Vec::new(),
            slack: slack
                - self
                    .channel_cost
                    .saturating_mul(self.slots_of.iter().filter(|slots| slots.is_empty()).count() as i64),
            spare_gain,
        }
    }

    /// The users that `state` seats, with their channels.
    pub fn seats<'s>(&'s self, state: &'s State) -> impl Iterator<Item = (usize, usize)> + 's {
        let mut users: Vec<_> = self.classes.iter().map(|class| class.users.iter()).collect();
        state
            .chosen
            .iter()
            .filter_map(move |&[class, slot]| Some((*users[class as usize].next()?, self.slots[slot as usize].channel)))
    }

    #[inline(always)]
    fn seats_of(&self, class: usize) -> &[u64] {
        &self.seats[class * self.words..][..self.words]
    }

    /// Word by word, the open slots of a `tier` that its class may still take.
    #[inline(always)]
    fn open_seats<'s>(&'s self, state: &'s State, tier: &Tier, from: u32) -> impl Iterator<Item = (usize, u64)> + 's {
        let seats = &self.tier_seats[tier.seats.clone()];
        let words = seats.iter().zip(&state.open[tier.first_word..]).zip(tier.first_word..);
        words.map(move |((seats, open), word)| {
            (word, seats & open & u64::MAX.unbounded_shl(from.saturating_sub(64 * word as u32)))
        })
    }

    #[inline(always)]
    fn may_be_dormant(&self, state: &State, class: usize) -> bool {
        self.classes[class].gain <= state.spare_gain && self.classes[class].dormant_cost <= state.slack
    }

    /// The ways that `class` has left, and the least cost of any.
    #[inline(always)]
    fn ways(&self, state: &State, class: usize) -> (u32, i64) {
        let (mut ways, mut least) =
            if self.may_be_dormant(state, class) { (1, self.classes[class].dormant_cost) } else { (0, i64::MAX) };
        for tier in self.tiers[class].iter().take_while(|tier| tier.cost <= state.slack) {
            let (before, from) = (ways, state.left[class][1]);
            if from == 0 {
                for (seats, open) in self.tier_seats[tier.seats.clone()].iter().zip(&state.open[tier.first_word..]) {
                    ways += (seats & open).count_ones();
                }
            } else {
                ways += self.open_seats(state, tier, from).map(|(_, seats)| seats.count_ones()).sum::<u32>();
            }
            least = if ways > before { least.min(tier.cost) } else { least };
        }
        (ways, least)
    }

    #[inline(always)]
    fn decide(&self, state: &State, work: &mut usize) -> Decision {
        let (mut fewest, mut slack) = (None, state.slack);
        'scan: for (word, &waiting) in state.waiting.iter().enumerate() {
            for class in users_in(word, waiting) {
                let (ways, least) = self.ways(state, class);
                slack = slack.saturating_sub(least.saturating_mul(state.left[class][0].into()));
                *work += 2 + self.words / 4;
                if slack < 0 {
                    return Decision::Conflict;
                }
                fewest = Some(fewest.map_or((ways, class), |fewest: (u32, usize)| fewest.min((ways, class))));
                if ways == 1 {
                    break 'scan;
                }
            }
        }
        let Some((ways, class)) = fewest else { return Decision::Solved };
        let first_seat = |tier: &Tier| {
            let slot = self
                .open_seats(state, tier, state.left[class][1])
                .find_map(|(word, seats)| users_in(word, seats).next())?;
            Some(Decision::Seat(class, slot, tier.cost, ways > 1))
        };
        self.tiers[class]
            .iter()
            .take_while(|tier| tier.cost <= state.slack)
            .find_map(first_seat)
            .unwrap_or(Decision::Dormant(class))
    }

    /// Closes a slot that cannot be filled. Fails if it is in use, or its channel cannot afford to stay empty.
    #[inline(always)]
    fn close(&self, state: &mut State, slot: usize) -> Option<()> {
        state.open[slot / 64] &= !bit(slot);
        let channel = self.slots[slot].channel;
        if self.slots_of[channel].iter().all(|&other| !state.is_open(other)) {
            state.slack -= self.channel_cost;
        }
        (state.vacancies[channel] == UNUSED && state.slack >= 0).then_some(())
    }

    #[inline(always)]
    fn close_if_short(&self, state: &mut State, slot: usize) -> Option<()> {
        let mut lacking = i64::from(self.slots[slot].load.min(state.vacancies[self.slots[slot].channel]));
        for &class in &self.takers[slot] {
            let [left, from] = state.left[class];
            lacking -= if from as usize <= slot { i64::from(left) } else { 0 };
            if lacking <= 0 {
                return Some(());
            }
        }
        self.close(state, slot)
    }

    /// Takes so many users out of `class`, and closes the slots other than `taken` that needed them.
    #[inline(always)]
    fn withdraw(&self, state: &mut State, class: usize, count: u32, taken: usize) -> Option<()> {
        state.left[class][0] -= count;
        state.waiting[class / 64] &= !(u64::from(state.left[class][0] == 0) << (class % 64));
        for (word, &seats) in self.seats_of(class).iter().enumerate() {
            let others = seats & state.open[word] & !(u64::from(word == taken / 64) << (taken % 64));
            for slot in users_in(word, others & self.tight[word]) {
                self.close(state, slot)?;
            }
            for slot in users_in(word, others & self.loose[word]) {
                self.close_if_short(state, slot)?;
            }
        }
        Some(())
    }

    /// Seats one user, and with it all others of a tight slot.
    #[inline(always)]
    fn take(&self, state: &mut State, class: usize, slot: usize, cost: i64) -> Option<()> {
        let Slot { channel, load } = self.slots[slot];
        if state.vacancies[channel] == UNUSED {
            state.vacancies[channel] = load;
            self.slots_of[channel]
                .iter()
                .filter(|&&other| other != slot)
                .for_each(|&other| state.open[other / 64] &= !bit(other));
        }
        self.seat(state, class, slot, cost)?;
        for &other in self.takers[slot].iter().take_while(|_| self.tight[slot / 64] & bit(slot) != 0) {
            while state.left[other][0] > 0 {
                self.seat(state, other, slot, self.tiers[other].iter().find(|tier| slot < tier.end)?.cost)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn seat(&self, state: &mut State, class: usize, slot: usize, cost: i64) -> Option<()> {
        let vacancies = &mut state.vacancies[self.slots[slot].channel];
        *vacancies -= 1;
        state.open[slot / 64] &= !(u64::from(*vacancies == 0) << (slot % 64));
        state.chosen.push([class as u32, slot as u32]);
        state.slack = Some(state.slack - cost).filter(|&slack| slack >= 0)?;
        self.withdraw(state, class, 1, slot)
    }

    /// No further user of `class` takes `slot`, or one before it.
    #[inline(always)]
    fn refuse(&self, state: &mut State, class: usize, slot: usize) -> Option<()> {
        if self.tight[slot / 64] & bit(slot) != 0 {
            return self.close(state, slot);
        }
        state.left[class][1] = slot as u32 + 1;
        self.close_if_short(state, slot)
    }

    #[inline(always)]
    fn leave_dormant(&self, state: &mut State, class: usize) -> Option<()> {
        let (left, Class { gain, dormant_cost, .. }) = (state.left[class][0], &self.classes[class]);
        state.slack =
            Some(state.slack.saturating_sub(dormant_cost.saturating_mul(left.into()))).filter(|&slack| slack >= 0)?;
        state.spare_gain = Some(state.spare_gain - gain * i64::from(left)).filter(|&spare| spare >= 0)?;
        self.withdraw(state, class, left, usize::MAX)
    }
}

/// Searches depth first for about so many `ticks`, or up to the first solution. Its work is counted in ticks.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn descend(problem: &CoverProblem, root: State, ticks: u64) -> Subtree<State, State> {
    let (mut open, mut spares, mut found, mut work) = (vec![root], Vec::new(), None, 0);
    while work < ticks as usize * WORDS_PER_TICK && found.is_none() {
        let Some(mut state) = open.pop() else { break };
        work += 100 + problem.slots_of.len() / 4;
        let outcome = match problem.decide(&state, &mut work) {
            Decision::Conflict => None,
            Decision::Solved => {
                found = Some(state);
                continue;
            }
            Decision::Dormant(class) => problem.leave_dormant(&mut state, class),
            Decision::Seat(class, slot, cost, has_choice) => {
                if has_choice {
                    let mut other = state.copy(spares.pop());
                    (if problem.refuse(&mut other, class, slot).is_some() { &mut open } else { &mut spares })
                        .push(other);
                }
                problem.take(&mut state, class, slot, cost)
            }
        };
        (if outcome.is_some() { &mut open } else { &mut spares }).push(state);
    }
    Subtree { open, found, work: 1 + (work / WORDS_PER_TICK) as u64 }
}
