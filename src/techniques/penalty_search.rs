//! Annealing over all profiles, for equilibria and for tightly packed optima.
//!
//! Good profiles of these kinds are rarely one move apart, so the search passes through others. It
//! pays a penalty for each unit by which a user suffers or, for equilibria, a dormant user is not
//! yet shut out.

use super::local_search::packed_game::PackedGame;
use super::local_search::responses::{Order, settle_in_order};
use super::local_search::rounds::Rounds;
use super::local_search::walk::{Effect, Walk};
use super::local_search::{Annealer, Seating, TemperatureRamp, repair};
use super::weighting_search::mend;
use crate::bracket::{Bracket, is_feasible};
use crate::control::Budget;
use crate::dynamics::settle_in_turn;
use crate::game::{DORMANT, Game, Objective, Strategy};
use crate::meter::Meter;
use crate::random::{Random, scale_to, stream};
use crate::techniques::technique::{Kind, Power};
use rand::seq::IteratorRandom;
use rand::{Rng, RngExt};
use rayon::prelude::*;

/// The moves per user in one iteration.
const ITERATION: u64 = 200;
/// So many moves here take as long as one of the annealing for the optimum.
const MOVES_PER_EVICTION: u64 = 3;
const CHAINS: u64 = 4;
/// A chain's last violations are mended with one part in so many of the work that it took.
const WORK_PER_MENDING: u64 = 2;

/// The moves between two changes of temperature and penalty.
const STAGE: u64 = 1024;
/// Of 256 moves, so many let two neighbours trade strategies.
const TRADES: u32 = 154;
/// The temperature in penalties: at the start when maximising and when minimising, and at the end.
const FIRST_TEMPERATURE_MAXIMISING: f32 = 0.25;
const FIRST_TEMPERATURE_MINIMISING: f32 = 0.3;
const LAST_TEMPERATURE: f32 = 0.12;
/// The penalty in units of gain. Dense games need a far lower one than sparse games, so it adapts:
/// it falls after a stage that came near a valid profile, and rises slowly after any other.
const FIRST_PENALTY: std::ops::Range<f32> = 0.3..1.2;
const LOWEST_PENALTY: f32 = 0.05;
/// In largest gains.
const HIGHEST_PENALTY: f32 = 1.2;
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

fn run_chains(packed: &PackedGame<'_>, bracket: &mut Bracket, length: u64, budget: &Budget) {
    let chain = |chain: u64| {
        let (mut best, random) = (bracket.clone(), &mut stream(budget.seed, &[chain]));
        run_chain(packed, &mut best, chain, length * ITERATION, budget, random);
        best
    };
    for best in (0..CHAINS).into_par_iter().filter(|_| !budget.expired()).map(chain).collect::<Vec<_>>() {
        bracket.offer(packed.game, best.profile());
    }
}

fn run_chain(
    packed: &PackedGame<'_>,
    best: &mut Bracket,
    chain: u64,
    moves_per_user: u64,
    budget: &Budget,
    random: &mut Random,
) {
    let (game, objective) = (packed.game, best.objective());
    let mut start = best.hint().filter(|_| chain >= CHAINS / 2).unwrap_or(best.profile()).to_vec();
    if objective == Objective::BestNash && chain.is_multiple_of(2) {
        // A profile of high welfare leaves little room, so it is often an equilibrium.
        let mut annealer = Annealer::new(Seating::new(packed, &start));
        annealer.equilibrium_above = Some(best.gain());
        annealer.run(&(0..game.users()).collect::<Vec<_>>(), TemperatureRamp::full(moves_per_user / 2), budget, random);
        start = annealer.seating.profile().to_vec();
        if is_feasible(game, objective, &start) && best.offer(game, &start) {
            return;
        }
    } else if objective == Objective::WorstNash && chain == 0 {
        for order in [Order::Lightest, Order::Loneliest].into_iter().take_while(|_| !budget.expired()) {
            best.offer(game, &settle_in_order(game, &vec![DORMANT; game.users()], order, random));
        }
        start = best.profile().to_vec();
    } else if objective == Objective::WorstNash && chain == 1 {
        start = scattered(game, best, random);
    }
    let mut chain = Chain::new(packed, &start, best, random);
    let moves = moves_per_user.saturating_mul(game.users() as u64);
    chain.cool(moves.div_ceil(STAGE), budget, random);
    let Chain { record, walk, .. } = chain;
    record.into_iter().for_each(|record| _ = best.offer(game, &record));
    // In a crowd, best responses would turn a few violations into an avalanche.
    if walk.violation > 0 && objective.sign() * (walk.gain - best.gain()) > 0 {
        let ticks = packed.ticks(moves / MOVES_PER_EVICTION) / WORK_PER_MENDING;
        mend(game, &walk.profile, best, &mut Meter::new(budget.fork(&[random.next_u64()]), ticks, None));
    }
    let end = match objective {
        Objective::Optimum => repair(game, walk.profile),
        Objective::BestNash => settle_in_turn(game, &walk.profile, random),
        Objective::WorstNash => settle_in_order(game, &walk.profile, Order::Lightest, random),
    };
    best.offer(game, &end);
}

/// A random profile whose gain lies within the bracket. A chain never leaves an incumbent in which one side of a
/// bipartite graph blocks the other, though far worse equilibria may have a few users of each side.
fn scattered(game: &Game, bracket: &Bracket, random: &mut Random) -> Vec<Strategy> {
    let gain = random.random_range(bracket.bound().gain().min(bracket.gain())..=bracket.gain());
    let share = gain as f64 / game.gain_ceiling().max(1) as f64;
    let strategy = |user| {
        let usable = (0..game.channels()).filter(|&channel| game.threshold(user, channel) > 0);
        let channel = usable.choose(random).filter(|_| random.random::<f64>() < share);
        channel.map_or(DORMANT, |channel| channel as Strategy + 1)
    };
    (0..game.users()).map(strategy).collect()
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
    fn new(packed: &'a PackedGame<'a>, start: &[Strategy], bracket: &Bracket, random: &mut Random) -> Self {
        // Priorities of different sizes settle at different temperatures, so half the chains take any user's as their unit.
        let unit = match random.random() {
            true => packed.game.gain(random.random_range(0..start.len())) as f32,
            false => packed.game.gain_ceiling().max(1) as f32 / start.len() as f32,
        };
        Self {
            walk: Walk::new(packed, start, bracket.objective() != Objective::Optimum),
            sign: bracket.objective().sign(),
            unit,
            highest_penalty: HIGHEST_PENALTY
                * (0..start.len()).map(|user| packed.game.gain(user)).max().unwrap_or(1) as f32
                / unit,
            penalty: random.random_range(FIRST_PENALTY),
            record: None,
            gain_to_beat: bracket.gain(),
        }
    }

    fn cool(&mut self, stages: u64, budget: &Budget, random: &mut Random) {
        let first_share = if self.sign > 0 { FIRST_TEMPERATURE_MAXIMISING } else { FIRST_TEMPERATURE_MINIMISING };
        for stage in (0..stages).take_while(|stage| stage % 8 != 0 || !budget.expired()) {
            let temperature_share = first_share + (LAST_TEMPERATURE - first_share) * stage as f32 / stages as f32;
            let least_violation = run_stage(self, temperature_share, random);
            self.adapt_penalty(least_violation);
        }
    }

    fn adapt_penalty(&mut self, least_violation: i64) {
        let came_near = least_violation as usize <= self.walk.profile.len() / USERS_PER_VIOLATION;
        let factor = if came_near { PENALTY_FALL } else { PENALTY_RISE };
        self.penalty = (self.penalty * factor).clamp(LOWEST_PENALTY, self.highest_penalty);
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
fn run_stage(chain: &mut Chain<'_>, temperature_share: f32, random: &mut Random) -> i64 {
    let (sign, penalty) = (chain.sign, chain.penalty * chain.unit);
    let temperature = temperature_share * penalty.min(chain.unit);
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
    let (graph, bits) = (walk.packed.game.graph(), random.next_u64());
    let (user, choice) = (scale_to((bits >> 32) as u32, walk.profile.len()), bits as u32);
    if walk.packed.skips(user, random) {
        return;
    }
    if choice % 256 < TRADES && graph.degree(user) > 0 {
        let other = graph.neighbour(user, scale_to(choice, graph.degree(user)));
        if walk.profile[user] != walk.profile[other] && !walk.packed.skips(other, random) {
            let effect = walk.effect_of_trade(user, other);
            if accepts(effect, random) {
                walk.trade(user, other, effect);
            }
        }
    } else {
        let pick = scale_to(choice, walk.packed.channels) as Strategy;
        let strategy = pick + Strategy::from(pick >= walk.profile[user]);
        let effect = walk.effect_of_play(user, strategy);
        if accepts(effect, random) {
            walk.play(user, strategy, effect);
        }
    }
}
