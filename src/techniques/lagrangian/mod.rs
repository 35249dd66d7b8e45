//! Lagrangian decomposition: a bound on the optimum at any size, from overlapping balls that each hold one channel.
//!
//! Give each member of each ball a weight of at least 0. A profile's users on a channel are
//! satisfied together in each of its balls, so no profile gains more than the heaviest set of each
//! ball, plus for each user what its gain exceeds its weights on its cheapest channel by. The
//! method of multipliers (ADMM) looks for good weights, and the bound is then counted in integers.

mod ball;
mod centres;
mod consensus;
mod evaluation;

use crate::bracket::{Bound, Bracket};
use crate::game::{Game, Objective};
use crate::meter::Meter;
use crate::random::stream;
use crate::techniques::local_search::poorest_first;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use ball::{Ball, MOST_MEMBERS};
use centres::Centres;
use consensus::Consensus;
use evaluation::Evaluation;
use rayon::prelude::*;

pub(crate) const LAGRANGIAN_DECOMPOSITION: Kind = Kind {
    name: "lagrangian-decomposition",
    power: Power::Bound,
    is_parallel: true,
    weighs_seats: true,
    applies,
    start: |game, _, _| Box::new(Decomposition::new(game, Sizes::USUAL)),
};

/// Past this many users times channels, the balls would take gigabytes.
const MOST_CELLS: usize = 8_000_000;
/// A user who bears this many neighbours hardly ever suffers within a ball.
const TOLERANT: usize = 32;
/// How hard a ball is pulled toward its users' targets, in mean gains.
const PENALTY: f32 = 0.3;
/// After s steps, the mean weights cover about the last s / `AVERAGING` of them.
const AVERAGING: f32 = 12.0;
/// The steps at the first size. Each further size gets half as many again, and so many more.
const STAGE_STEPS: [u64; 2] = [25, 200];
const STEPPING_PER_EVALUATION: u64 = 4;
/// Balls grow only if their steps would take at most one part in so many of the work left.
const SHARE_OF_HORIZON: u64 = 2;

fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::Optimum && !game.graph().is_complete() && game.users() * game.channels() <= MOST_CELLS
}

/// Sizes of balls, in users who can suffer.
#[derive(Clone, Copy)]
struct Sizes {
    /// No other centre lies among this many users around a centre.
    core: usize,
    first: usize,
    growth: usize,
}

impl Sizes {
    const USUAL: Self = Self { core: 11, first: 16, growth: 8 };
}

/// Channels with equal thresholds, which share their balls.
struct ChannelGroup {
    channel: usize,
    count: usize,
    /// The users who count toward the size of each ball.
    size: usize,
    /// Tolerant users gather on the poorest channel, so there they count too.
    counts_everyone: bool,
    /// What the exact search last took for its balls.
    evaluation_ticks: u64,
}

enum Stage {
    ChoosingCentres,
    /// The balls from this one on are still to grow.
    Growing(usize),
    Stepping,
    Evaluating(Evaluation),
}

struct Decomposition<'a> {
    game: &'a Game,
    centres: Centres,
    groups: Vec<ChannelGroup>,
    balls: Vec<Ball>,
    growth: usize,
    consensus: Consensus,
    stage: Stage,
    /// The steps since the balls last grew, their ticks, and after how many steps they grow again.
    steps: u64,
    stepping_ticks: u64,
    steps_to_grow: u64,
    /// The ticks of the steps since the last evaluation.
    unevaluated_ticks: u64,
}

impl<'a> Decomposition<'a> {
    fn new(game: &'a Game, sizes: Sizes) -> Self {
        let (kinds, poorest) = (game.channel_kinds(), poorest_first(game)[0]);
        let group = |kind: &Vec<usize>| {
            let counts_everyone = kind.contains(&poorest);
            ChannelGroup {
                channel: kind[0],
                count: kind.len(),
                size: sizes.first,
                counts_everyone,
                evaluation_ticks: 0,
            }
        };
        let groups: Vec<ChannelGroup> = kinds.iter().map(group).collect();
        let fragile = (0..game.users()).filter(|&user| !is_tolerant(game, user, poorest)).count();
        let core = (sizes.core * game.users() / fragile.max(1)).min(3 * sizes.core);
        let consensus = Consensus::new(game, &groups);
        let (centres, stage) = (Centres::new(game.users(), core), Stage::ChoosingCentres);
        Self {
            game,
            centres,
            groups,
            balls: Vec::new(),
            growth: sizes.growth,
            consensus,
            stage,
            steps: 0,
            stepping_ticks: 0,
            steps_to_grow: STAGE_STEPS[0],
            unevaluated_ticks: 0,
        }
    }

    /// With less work left, it would only take time from the searches.
    fn ticks_to_first_bound(&self) -> u64 {
        const TICKS_PER_SEAT: u64 = 40;
        TICKS_PER_SEAT * (self.game.users() * self.groups.len()) as u64
    }

    fn choose_centres(&mut self, meter: &mut Meter) -> Stage {
        const LINKS_PER_TICK: u64 = 150;
        if let Some(links) = self.centres.extend(self.game.graph()) {
            meter.charge(1 + links / LINKS_PER_TICK);
            return Stage::ChoosingCentres;
        }
        let places = (0..self.centres.surroundings.len())
            .flat_map(|centre| (0..self.groups.len()).map(move |kind| (kind, centre)));
        let ball = |(kind, centre)| Ball::new(kind, centre, stream(meter.budget.seed, &[kind as u64, centre as u64]));
        self.balls = places.map(ball).collect();
        Stage::Growing(0)
    }

    /// Brings some balls to the size that their group of channels asks for.
    fn grow(&mut self, first: usize, meter: &mut Meter) -> Stage {
        const BATCH: usize = 2048;
        const TICKS_PER_BALL: u64 = 12;
        let (game, centres, end) = (self.game, &self.centres, self.balls.len().min(first + BATCH));
        self.balls[first..end].par_iter_mut().for_each(|ball| {
            let ChannelGroup { channel, size, counts_everyone, .. } = self.groups[ball.kind];
            let around = centres.surroundings[ball.centre].iter().map(|&user| user as usize);
            let able = around.filter(|&user| game.threshold(user, channel) > 0);
            let centre = ball.centre as u32;
            let own = able.clone().filter(|&user| centres.nearest[user].1 == centre);
            // Tolerant users make the exact search no harder.
            let has_tolerant = counts_everyone && able.clone().any(|user| is_tolerant(game, user, channel));
            let size = if has_tolerant { 3 * size / 2 } else { size };
            let counted = able.filter(|&user| counts_everyone || !is_tolerant(game, user, channel));
            ball.admit(game, channel, own.chain(counted.take(size)));
        });
        meter.charge(TICKS_PER_BALL * (end - first) as u64);
        if end < self.balls.len() {
            return Stage::Growing(end);
        }
        self.consensus.count_members(&self.balls);
        (self.steps, self.stepping_ticks) = (0, 0);
        Stage::Stepping
    }

    fn step(&mut self, meter: &mut Meter) {
        const MEMBERS_PER_TICK: u64 = 4;
        self.steps += 1;
        let averaging = (AVERAGING / self.steps as f32).min(1.0);
        self.consensus.agree(&self.balls, &self.groups, PENALTY);
        let consensus = &self.consensus;
        self.balls
            .par_iter_mut()
            .with_min_len(8)
            .for_each(|ball| ball::step(ball, consensus.targets(ball.kind), PENALTY, averaging));
        let ticks = 1 + self.consensus.members() / MEMBERS_PER_TICK;
        (self.stepping_ticks, self.unevaluated_ticks) = (self.stepping_ticks + ticks, self.unevaluated_ticks + ticks);
        meter.charge(ticks);
    }

    /// An evaluation is due before the balls grow, when the steps have cost several times as much, and
    /// when the work is about to end. Weights that have just been upset are not worth one.
    fn is_evaluation_due(&self, meter: &Meter) -> bool {
        const SETTLING_STEPS: u64 = 20;
        let cost = self.evaluation_ticks();
        let is_overdue = self.unevaluated_ticks > (STEPPING_PER_EVALUATION * cost).max(self.stepping_ticks / 2)
            && self.steps + SETTLING_STEPS <= self.steps_to_grow;
        let is_last_chance = self.is_near_end(meter) && self.unevaluated_ticks > cost / 2;
        self.steps >= self.steps_to_grow || (self.steps >= SETTLING_STEPS && (is_overdue || is_last_chance))
    }

    fn evaluation_ticks(&self) -> u64 {
        self.groups.iter().map(|group| group.evaluation_ticks).sum::<u64>().max(self.consensus.members())
    }

    /// Whether this may be the last slice in which an evaluation can end.
    fn is_near_end(&self, meter: &Meter) -> bool {
        meter.horizon.saturating_sub(meter.spent) < meter.ticks + 2 * self.evaluation_ticks()
    }

    fn start_evaluation(&mut self, bracket: &Bracket, meter: &mut Meter) -> Option<Stage> {
        let evaluation = Evaluation::new(self.game, &mut self.balls, &self.groups, self.consensus.unit, meter);
        self.unevaluated_ticks = 0;
        if evaluation.estimate() < bracket.bound().gain() as f64 {
            Some(Stage::Evaluating(evaluation))
        } else {
            self.go_on(meter)
        }
    }

    /// Grows the balls when their steps are done, if there is work enough left to settle larger
    /// ones. `None` when they cannot grow, and further steps have stopped paying.
    fn go_on(&mut self, meter: &Meter) -> Option<Stage> {
        const MOST_STEPS: u64 = 20_000;
        if self.steps < self.steps_to_grow {
            return Some(Stage::Stepping);
        }
        let next_steps = 3 * self.steps_to_grow / 2 + STAGE_STEPS[1];
        let has_time = meter.horizon / SHARE_OF_HORIZON > self.stepping_ticks / self.steps * next_steps;
        let can_grow = |group: &&mut ChannelGroup| {
            has_time
                && group.size < MOST_MEMBERS.min(self.game.users())
                && 2 * group.evaluation_ticks <= self.stepping_ticks
        };
        let is_first = self.steps_to_grow == STAGE_STEPS[0];
        let grown = self
            .groups
            .iter_mut()
            .filter(|group| is_first || can_grow(group))
            .map(|group| group.size += self.growth)
            .count();
        self.steps_to_grow = next_steps;
        if grown > 0 { Some(Stage::Growing(0)) } else { (self.steps < MOST_STEPS).then_some(Stage::Stepping) }
    }
}

fn is_tolerant(game: &Game, user: usize, channel: usize) -> bool {
    game.threshold(user, channel) as usize > game.graph().degree(user).min(TOLERANT)
}

impl Technique for Decomposition<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        if self.balls.is_empty() && meter.horizon < self.ticks_to_first_bound() {
            return Outlook::Exhausted;
        }
        // An evaluation that is left unfinished near the end would be lost.
        let must_finish = |own: &Self, meter: &Meter| {
            matches!(own.stage, Stage::Evaluating(_)) && own.is_near_end(meter) && !meter.budget.expired()
        };
        while (!meter.has_run_out() || must_finish(self, meter)) && !bracket.is_settled() {
            let next = match std::mem::replace(&mut self.stage, Stage::Stepping) {
                Stage::ChoosingCentres => Some(self.choose_centres(meter)),
                Stage::Growing(first) => Some(self.grow(first, meter)),
                Stage::Stepping if self.is_evaluation_due(meter) => self.start_evaluation(bracket, meter),
                Stage::Stepping => {
                    self.step(meter);
                    continue;
                }
                Stage::Evaluating(mut evaluation) => {
                    match evaluation.advance(&mut self.balls, &mut self.groups, meter) {
                        None => Some(Stage::Evaluating(evaluation)),
                        Some(bound) => {
                            bracket.tighten(Bound::proved(bound));
                            self.go_on(meter)
                        }
                    }
                }
            };
            let Some(next) = next else { return Outlook::Exhausted };
            self.stage = next;
        }
        Outlook::Open
    }
}

#[cfg(test)]
mod tests;
