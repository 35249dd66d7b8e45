//! Annealing over all profiles, for equilibria and for tightly packed optima.
//!
//! Good profiles of these kinds are rarely one move apart, so the search passes through others. It
//! pays a penalty for each unit by which a user suffers or, for equilibria, a dormant user is not
//! yet shut out.

use super::local_search::arena::Arena;
use super::local_search::rounds::Rounds;
use super::local_search::walk::{Effect, Walk};
use super::local_search::{Annealer, Seating, TemperatureRamp, repair};
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::dynamics::{Choice, settle, settle_in_turn};
use crate::game::{Objective, Strategy, check};
use crate::random::{Random, scale_to, stream};
use crate::techniques::technique::{Kind, Power};
use rand::{Rng, RngExt};
use rayon::prelude::*;

/// The moves per user in one iteration.
const ITERATION: u64 = 200;
/// So many moves here take as long as one of the annealing for the optimum.
const MOVES_PER_EVICTION: u64 = 3;
const CHAINS: u64 = 4;

/// The moves between two changes of temperature and penalty.
const STAGE: u64 = 1024;
/// Of 256 moves, so many let two neighbours trade strategies.
const TRADES: u32 = 154;
/// The temperature in penalties: at the start when maximising and when minimising, and at the end.
const FIRST_HEAT: [f32; 2] = [0.25, 0.3];
const LAST_HEAT: f32 = 0.12;
/// The penalty in units of gain. Dense games need a far lower one than sparse games, so it adapts:
/// it falls after a stage that came near a valid profile, and rises slowly after any other, up to
/// its second limit in largest gains.
const FIRST_PENALTY: std::ops::Range<f32> = 0.3..1.2;
const PENALTY_LIMITS: [f32; 2] = [0.05, 1.2];
const PENALTY_FALL: f32 = 0.97;
const PENALTY_RISE: f32 = 1.003;
/// A profile is near a valid one with a unit of violation for this many users.
const USERS_PER_VIOLATION: usize = 300;
/// Above this many users, copying every record would cost more than it saves.
const RECORDED_USERS: usize = 5000;

pub(crate) const PENALTY_SEARCH: Kind = Kind {
    name: "penalty-search",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: false,
    applies: |game, _| !game.graph().is_complete(),
    start: |game, _, _| Rounds::start(game, CHAINS * ITERATION / MOVES_PER_EVICTION, run_chains),
};

fn run_chains(arena: &Arena<'_>, bracket: &mut Bracket, length: u64, budget: &Budget) {
    let game = arena.game;
    let chain = |chain: u64| {
        let random = &mut stream(budget.seed, &[chain]);
        let end = explore(arena, bracket, chain, length * ITERATION, budget, random);
        match bracket.objective() {
            Objective::Optimum => repair(game, end),
            Objective::BestNash => settle_in_turn(game, &end, random),
            Objective::WorstNash => settle(game, Some(&end), Choice::Random, random),
        }
    };
    for end in (0..CHAINS).into_par_iter().filter(|_| !budget.expired()).map(chain).collect::<Vec<_>>() {
        bracket.offer(game, &end);
    }
}

/// A profile at or near a good one.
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
        annealer.run(&(0..game.users()).collect::<Vec<_>>(), TemperatureRamp::full(moves_per_user / 2), budget, random);
        start = annealer.seating.profile().to_vec();
        if check(game, &start).is_ok_and(|verdict| verdict.is_nash && game.gain_of(&start) > bracket.gain()) {
            return start;
        }
    }
    let mut chain = Chain::new(arena, &start, bracket, random);
    let stages = moves_per_user.saturating_mul(game.users() as u64).div_ceil(STAGE);
    let first_heat = FIRST_HEAT[usize::from(bracket.objective() == Objective::WorstNash)];
    for stage in (0..stages).take_while(|stage| stage % 8 != 0 || !budget.expired()) {
        let heat = first_heat + (LAST_HEAT - first_heat) * stage as f32 / stages as f32;
        let least_violation = run_stage(&mut chain, heat, random);
        chain.adapt_penalty(least_violation);
    }
    chain.record.unwrap_or(chain.walk.profile)
}

struct Chain<'a> {
    walk: Walk<'a>,
    sign: i64,
    /// The gain that counts as 1.
    unit: f32,
    /// The cost of a unit of violation, in units of gain.
    penalty: f32,
    highest_penalty: f32,
    /// The best valid profile passed, if it beats the incumbent.
    record: Option<Vec<Strategy>>,
    gain_to_beat: i64,
}

impl<'a> Chain<'a> {
    fn new(arena: &'a Arena<'a>, start: &[Strategy], bracket: &Bracket, random: &mut Random) -> Self {
        // Priorities of different sizes settle at different temperatures, so half the chains take any user's as their unit.
        let unit = match random.random() {
            true => arena.game.gain(random.random_range(0..start.len())) as f32,
            false => arena.game.gain_ceiling().max(1) as f32 / start.len() as f32,
        };
        Self {
            walk: Walk::new(arena, start, bracket.objective() != Objective::Optimum),
            sign: bracket.objective().sign(),
            unit,
            highest_penalty: PENALTY_LIMITS[1]
                * (0..start.len()).map(|user| arena.game.gain(user)).max().unwrap_or(1) as f32
                / unit,
            penalty: random.random_range(FIRST_PENALTY),
            record: None,
            gain_to_beat: bracket.gain(),
        }
    }

    fn adapt_penalty(&mut self, least_violation: i64) {
        let came_near = least_violation as usize <= self.walk.profile.len() / USERS_PER_VIOLATION;
        let factor = if came_near { PENALTY_FALL } else { PENALTY_RISE };
        self.penalty = (self.penalty * factor).clamp(PENALTY_LIMITS[0], self.highest_penalty);
    }

    #[inline(always)]
    fn keep_if_record(&mut self) {
        let Walk { profile, gain, violation, .. } = &self.walk;
        if *violation == 0 && self.sign * (gain - self.gain_to_beat) > 0 && profile.len() <= RECORDED_USERS {
            (self.gain_to_beat, self.record) = (*gain, Some(profile.clone()));
        }
    }
}

/// Returns the least violation that it passed.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn run_stage(chain: &mut Chain<'_>, heat: f32, random: &mut Random) -> i64 {
    let (sign, penalty) = (chain.sign, chain.penalty * chain.unit);
    let temperature = heat * penalty.min(chain.unit);
    let accepts = |effect: Effect, random: &mut Random| {
        let cost = penalty * effect.violation as f32 - (sign * effect.gain) as f32;
        cost <= 0.0 || (cost < 16.0 * temperature && random.random::<f32>() < (-cost / temperature).exp())
    };
    let mut least_violation = chain.walk.violation;
    for _ in 0..STAGE {
        try_move(&mut chain.walk, accepts, random);
        least_violation = least_violation.min(chain.walk.violation);
        chain.keep_if_record();
    }
    least_violation
}

#[inline(always)]
fn try_move(walk: &mut Walk<'_>, accepts: impl Fn(Effect, &mut Random) -> bool, random: &mut Random) {
    let (graph, bits) = (walk.arena.game.graph(), random.next_u64());
    let (user, choice) = (scale_to((bits >> 32) as u32, walk.profile.len()), bits as u32);
    if walk.arena.skips(user, random) {
        return;
    }
    if choice % 256 < TRADES && graph.degree(user) > 0 {
        let other = graph.neighbour(user, scale_to(choice, graph.degree(user)));
        if walk.profile[user] != walk.profile[other] && !walk.arena.skips(other, random) {
            let effect = walk.effect_of_trade(user, other);
            if accepts(effect, random) {
                walk.trade(user, other, effect);
            }
        }
    } else {
        let pick = scale_to(choice, walk.arena.channels) as Strategy;
        let strategy = pick + Strategy::from(pick >= walk.profile[user]);
        let effect = walk.effect_of_play(user, strategy);
        if accepts(effect, random) {
            walk.play(user, strategy, effect);
        }
    }
}
