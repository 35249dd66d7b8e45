//! Local search for the best and the worst equilibrium.
//!
//! Equilibria are rarely one move apart, so the search anneals over all profiles and pays a
//! penalty for each unit by which a user suffers, or a dormant user is not yet shut out.

use super::arena::{Arena, bit};
use super::rounds::Rounds;
use super::{Annealer, Cooling, Schedule, Seating, is_vast_clique};
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::dynamics::{Choice, settle};
use crate::game::{DORMANT, Game, Objective, Strategy, check};
use crate::random::{Random, scale_to, stream};
use crate::technique::{Kind, Prospect};
use rand::{Rng, RngExt};
use rayon::prelude::*;

/// The moves per user in one iteration.
const ITERATION: u64 = 200;
/// So many moves here take as long as one of the annealing for the optimum.
const MOVES_PER_EVICTION: u64 = 5;
const CHAINS: u64 = 4;

pub(crate) const EQUILIBRIUM_SEARCH: Kind = Kind {
    name: "local-search",
    assess,
    start: |game, _| Rounds::start(game, CHAINS * ITERATION / MOVES_PER_EVICTION, run_chains),
};

fn assess(game: &Game, objective: Objective) -> Option<Prospect> {
    let hope = if objective == Objective::WorstNash { 0.3 } else { 0.1 };
    let first_slice = 20 * game.users() as u64;
    (objective != Objective::Optimum).then_some(Prospect { hope, first_slice, is_parallel: true, is_complete: false })
}

/// Improves the incumbent equilibrium until the budget ends or it meets the bound.
pub(crate) fn search_equilibria(game: &Game, bracket: &mut Bracket, budget: &Budget) {
    let budget = &budget.or_iterations(200);
    let arena = (!is_vast_clique(game)).then(|| Arena::new(game));
    let schedule = Schedule::new(budget);
    let (mut done, mut length) = (0, 1);
    while !bracket.is_closed() && !budget.spent(done) {
        run_chains(game, arena.as_ref(), bracket, length, &budget.fork(&[done]));
        done += length;
        length = (length + length.div_ceil(2)).min(schedule.iterations_left(done)).max(1);
    }
}

fn run_chains(game: &Game, arena: Option<&Arena<'_>>, bracket: &mut Bracket, length: u64, budget: &Budget) {
    let chain = |chain: u64| {
        let random = &mut stream(budget.seed, &[chain]);
        let end = arena.map(|arena| explore(arena, bracket, chain, length * ITERATION, budget, random));
        settle(game, end.as_deref(), Choice::Random, random)
    };
    for end in (0..CHAINS).into_par_iter().filter(|_| !budget.expired()).map(chain).collect::<Vec<_>>() {
        bracket.offer(game, &end);
    }
}

/// A profile at or near a good equilibrium.
fn explore(
    arena: &Arena<'_>,
    bracket: &Bracket,
    chain: u64,
    moves_per_user: u64,
    budget: &Budget,
    random: &mut Random,
) -> Vec<Strategy> {
    let game = arena.game;
    let hint = bracket.hint().filter(|_| chain >= CHAINS / 2);
    let mut start = hint.unwrap_or(bracket.profile()).to_vec();
    if bracket.objective() == Objective::BestNash && chain.is_multiple_of(2) {
        // A profile of high welfare leaves little room, so it is often an equilibrium.
        let mut annealer = Annealer::new(Seating::new(arena, &start));
        annealer.equilibrium_above = Some(bracket.gain());
        annealer.run(&(0..game.users()).collect::<Vec<_>>(), Cooling::full(moves_per_user / 2), budget, random);
        start = annealer.seating.profile().to_vec();
        if check(game, &start).is_ok_and(|verdict| verdict.is_nash && game.gain_of(&start) > bracket.gain()) {
            return start;
        }
    }
    let mean_gain = (game.gain_ceiling().max(1)) as f32 / game.users() as f32;
    let mut walk = Walk::new(arena, &start, bracket.objective().sign(), mean_gain * random.random_range(0.5..1.5));
    let heat = random.random_range(0.15..0.4);
    let stages = moves_per_user.saturating_mul(game.users() as u64).div_ceil(STAGE);
    let mut record = (bracket.gain() * walk.sign, None);
    // The covering program says who is dormant, so at first only the others' channels change.
    let seating_stages = if hint.is_some() && bracket.objective() == Objective::WorstNash { stages * 2 / 3 } else { 0 };
    for stage in (0..stages).take_while(|stage| stage % 8 != 0 || !budget.expired()) {
        walk.keeps_sleepers = stage < seating_stages;
        let temperature = mean_gain * (heat + (0.1 - heat) * stage as f32 / stages as f32);
        run_stage(&mut walk, temperature, &mut record, random);
    }
    record.1.unwrap_or(walk.profile)
}

const STAGE: u64 = 1024;
/// Above this many users, copying every record would cost more than it saves.
const RECORDED_USERS: usize = 5000;

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn run_stage(walk: &mut Walk<'_>, temperature: f32, record: &mut (i64, Option<Vec<Strategy>>), random: &mut Random) {
    let (users, channels) = (walk.profile.len(), walk.arena.channels);
    for _ in 0..STAGE {
        let bits = random.next_u64();
        let user = scale_to((bits >> 32) as u32, users);
        let pick = scale_to(bits as u32, channels) as Strategy;
        let strategy = pick + Strategy::from(pick >= walk.profile[user]);
        if walk.keeps_sleepers && (strategy == DORMANT || walk.profile[user] == DORMANT) {
            continue;
        }
        let (score, violation) = walk.effect(user, strategy);
        let cost = walk.penalty * violation as f32 - score as f32;
        if cost <= 0.0 || (cost < 16.0 * temperature && random.random::<f32>() < (-cost / temperature).exp()) {
            walk.play(user, strategy);
            if walk.violation == 0 && walk.score > record.0 && users <= RECORDED_USERS {
                *record = (walk.score, Some(walk.profile.clone()));
            }
        }
    }
}

/// Among 64 users, those whose violation changes when a neighbour joins or leaves one channel.
#[derive(Clone, Copy, Default)]
struct Sensitive {
    hurt_by_arrival: u64,
    helped_by_arrival: u64,
    hurt_by_departure: u64,
    helped_by_departure: u64,
}

struct Walk<'a> {
    arena: &'a Arena<'a>,
    profile: Vec<Strategy>,
    /// Threshold minus neighbours there, per user and channel.
    room: Vec<i32>,
    sensitive: Vec<Sensitive>,
    sign: i64,
    penalty: f32,
    /// The gain of the active users, times `sign`.
    score: i64,
    violation: i64,
    keeps_sleepers: bool,
}

impl<'a> Walk<'a> {
    fn new(arena: &'a Arena<'a>, start: &[Strategy], sign: i64, penalty: f32) -> Self {
        let (game, channels) = (arena.game, arena.channels);
        let room: Vec<i32> =
            (0..game.users() * channels).map(|cell| game.capacity(cell / channels, cell % channels) as i32).collect();
        let violation = room.iter().map(|&room| i64::from(room)).sum();
        let sensitive = vec![Sensitive::default(); arena.words * channels];
        let mut walk = Self {
            arena,
            profile: vec![DORMANT; game.users()],
            room,
            sensitive,
            sign,
            penalty,
            score: 0,
            violation,
            keeps_sleepers: false,
        };
        (0..game.users() * channels).for_each(|cell| walk.classify(cell / channels, cell % channels));
        start
            .iter()
            .enumerate()
            .filter(|entry| *entry.1 != DORMANT)
            .for_each(|(user, &strategy)| walk.play(user, strategy));
        walk
    }

    #[inline(always)]
    fn own_violation(&self, user: usize, strategy: Strategy) -> i32 {
        let room = &self.room[user * self.arena.channels..][..self.arena.channels];
        match strategy {
            DORMANT => room.iter().map(|&room| room.max(0)).sum(),
            _ => (1 - room[strategy as usize - 1]).max(0),
        }
    }

    /// The changes in score and in violation if `user` played `strategy`.
    #[inline(always)]
    fn effect(&self, user: usize, strategy: Strategy) -> (i64, i64) {
        let previous = self.profile[user];
        let mut violation = self.own_violation(user, strategy) - self.own_violation(user, previous);
        for block in self.arena.around(user) {
            let others = block.members & !(u64::from(block.word == user / 64) << (user % 64));
            let count = |users: u64| (users & others).count_ones() as i32;
            let on = |strategy: Strategy| &self.sensitive[block.word * self.arena.channels + strategy as usize - 1];
            if strategy != DORMANT {
                violation += count(on(strategy).hurt_by_arrival) - count(on(strategy).helped_by_arrival);
            }
            if previous != DORMANT {
                violation += count(on(previous).hurt_by_departure) - count(on(previous).helped_by_departure);
            }
        }
        let woken = i64::from(strategy != DORMANT) - i64::from(previous != DORMANT);
        (woken * self.sign * self.arena.gains[user], i64::from(violation))
    }

    #[inline(always)]
    fn play(&mut self, user: usize, strategy: Strategy) {
        let (score, violation) = self.effect(user, strategy);
        self.score += score;
        self.violation += violation;
        let previous = std::mem::replace(&mut self.profile[user], strategy);
        for (strategy, step) in [(previous, 1), (strategy, -1)] {
            let Some(channel) = (strategy as usize).checked_sub(1) else { continue };
            for other in self.arena.game.graph().neighbours(user) {
                self.room[other * self.arena.channels + channel] += step;
                self.classify(other, channel);
            }
        }
        (0..self.arena.channels).for_each(|channel| self.classify(user, channel));
    }

    #[inline(always)]
    fn classify(&mut self, user: usize, channel: usize) {
        let room = self.room[user * self.arena.channels + channel];
        let (dormant, here) = (self.profile[user] == DORMANT, self.profile[user] as usize == channel + 1);
        let word = &mut self.sensitive[user / 64 * self.arena.channels + channel];
        let set = |users: &mut u64, member: bool| *users = *users & !bit(user) | u64::from(member) << (user % 64);
        set(&mut word.hurt_by_arrival, here & (room <= 1));
        set(&mut word.helped_by_departure, here & (room <= 0));
        set(&mut word.helped_by_arrival, dormant & (room >= 1));
        set(&mut word.hurt_by_departure, dormant & (room >= 0));
    }
}
