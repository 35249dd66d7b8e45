//! Simulated annealing over profiles in which nobody suffers.
//!
//! A move puts a user on a channel, evicts whoever stands in the way, and re-seats the evicted
//! where they harm nobody.

use super::seating::Seating;
use crate::bits::users_in;
use crate::control::Budget;
use crate::dynamics::SparseSet;
use crate::game::{DORMANT, Strategy, gather};
use crate::random::{Random, scale_to};
use rand::Rng;

/// A stretch of annealing. Temperatures are in units of a typical user's gain.
#[derive(Clone, Copy)]
pub(crate) struct TemperatureRamp {
    from: f64,
    to: f64,
    moves_per_user: u64,
    /// The part of the way from `from` to `to` that these moves cover.
    span: [f64; 2],
}

impl TemperatureRamp {
    pub const fn new(from: f64, to: f64, moves_per_user: u64) -> Self {
        Self { from, to, moves_per_user, span: [0.0, 1.0] }
    }

    pub fn full(moves_per_user: u64) -> Self {
        Self::new(0.33, 0.12, moves_per_user)
    }

    pub fn stretch(self, span: [f64; 2]) -> Self {
        Self { span: span.map(|fraction| fraction.min(1.0)), ..self }
    }

    /// The temperature after this fraction of the moves. Cooling from the `mean` gain toward the
    /// `smallest` lets the small users settle too.
    fn at(self, fraction: f64, [mean, smallest]: [f64; 2]) -> f64 {
        let fraction = self.span[0] + (self.span[1] - self.span[0]) * fraction;
        (self.from + (self.to - self.from) * fraction) * (mean + (smallest - mean) * fraction)
    }
}

/// Moves between looks at the clock and the thermometer.
const STAGE: u64 = 256;
/// Above this many users, copying every record would cost more than it saves.
const RECORDED_USERS: usize = 1500;
/// A warmer chain sets no record that lasts.
const RECORDED_COOLNESS: f64 = 0.5;
/// One in so many moves may evict several users: in short runs, and in long ones.
const BOLD_ONE_IN: [u64; 2] = [16, 64];
/// Each eviction looks at the whole neighbourhood again.
const MOST_EVICTIONS: usize = 32;

const LEAST_BONUS_SHARE: f64 = 0.25;

/// The gain of a profile, and the strategies in it of the users who may move.
pub(crate) type Record = (i64, Vec<Strategy>);

#[derive(Clone)]
pub(crate) struct Annealer<'a> {
    pub seating: Seating<'a>,
    pub is_long_run: bool,
    /// Set to look for an equilibrium that gains more than this. The run ends on the best, if any.
    pub equilibrium_above: Option<i64>,
    /// Moves count a bonus as at least this share of the smallest gain, since less is far below the temperature.
    /// Records still go by the true gain.
    pub least_bonus_share: f64,
    /// The bonus that moves count.
    bonus: i64,
    movable: Vec<bool>,
    waiting: SparseSet,
    /// The users moved by the current move, with their strategies before it.
    undo: Vec<(usize, Strategy)>,
    in_the_way: Vec<usize>,
}

impl<'a> Annealer<'a> {
    pub fn new(seating: Seating<'a>) -> Self {
        let users = seating.profile().len();
        Self {
            seating,
            is_long_run: false,
            equilibrium_above: None,
            least_bonus_share: LEAST_BONUS_SHARE,
            bonus: 0,
            movable: vec![false; users],
            waiting: SparseSet::new(users),
            undo: Vec::new(),
            in_the_way: Vec::new(),
        }
    }

    /// Anneals `users` while all others stay. In a small region it ends on the best profile seen.
    pub fn run(&mut self, users: &[usize], ramp: TemperatureRamp, budget: &Budget, random: &mut Random) {
        if let Some((_, strategies)) = self.wander(users, ramp, budget, random) {
            self.seating.assign(users, &strategies);
        }
        self.seating.fill(users);
    }

    /// Like [`Annealer::run`], but stays where the chain ends. Returns a better profile of `cell`
    /// that it passed, with the gain there.
    pub fn wander(
        &mut self,
        cell: &[usize],
        ramp: TemperatureRamp,
        budget: &Budget,
        random: &mut Random,
    ) -> Option<Record> {
        let game = self.seating.packed.game;
        let users: Vec<usize> = cell.iter().copied().filter(|&user| game.can_be_satisfied(user)).collect();
        for &user in &users {
            self.movable[user] = true;
            self.waiting.set(user, self.seating.profile()[user] == DORMANT);
        }
        let scales = self.weigh(&users);
        let stages = (ramp.moves_per_user.saturating_mul(users.len() as u64)).div_ceil(STAGE);
        let to_beat = self.equilibrium_above.unwrap_or(self.seating.gain());
        let is_recorded = users.len() <= RECORDED_USERS && ramp.span[1] >= RECORDED_COOLNESS;
        let mut record = is_recorded.then(|| (to_beat, gather(self.seating.profile(), cell)));
        for stage in 0..stages {
            if (self.waiting.members().is_empty() && self.bonus == 0) || (stage % 8 == 7 && budget.expired()) {
                break;
            }
            let temperature = ramp.at(stage as f64 / stages as f64, scales);
            let run_stage = if self.bonus > 0 { run_stage::<true> } else { run_stage::<false> };
            run_stage(self, [&users, cell], temperature, record.as_mut(), random);
        }
        users.iter().for_each(|&user| self.movable[user] = false);
        self.waiting.clear();
        record.filter(|record| record.0 > self.equilibrium_above.unwrap_or(self.seating.gain()))
    }

    /// Sets the bonus that moves count. Returns the mean of what `users` have at stake, and the smallest stake.
    fn weigh(&mut self, users: &[usize]) -> [f64; 2] {
        let game = self.seating.packed.game;
        let gains = users.iter().map(|&user| game.gain(user) as f64);
        let mean = gains.clone().sum::<f64>() / users.len() as f64;
        let smallest = gains.fold(mean, f64::min).max(mean / 100.0);
        if game.homes().is_none() {
            return [mean, smallest];
        }
        self.bonus = game.bonus().max((self.least_bonus_share * smallest) as i64);
        [mean.max(self.bonus as f64), smallest.min(self.bonus as f64)]
    }

    /// A user and a channel for it. Mostly the user is dormant; with homes, it often goes home.
    #[inline(always)]
    fn propose<const HAS_HOMES: bool>(&self, users: &[usize], bits: u64) -> (usize, usize) {
        let (packed, waiting) = (self.seating.packed, self.waiting.members());
        let user = if bits & if HAS_HOMES { 1 } else { 3 } == 0 || waiting.is_empty() {
            users[scale_to((bits >> 32) as u32, users.len())]
        } else {
            waiting[scale_to((bits >> 32) as u32, waiting.len())] as usize
        };
        let any = scale_to(bits as u32, packed.channels);
        let is_away = |&home: &usize| self.seating.profile()[user] as usize != home + 1;
        let home = if HAS_HOMES && bits & 2 == 0 { packed.home(user).filter(is_away) } else { None };
        (user, home.unwrap_or(any))
    }

    #[inline(always)]
    fn step<const HAS_HOMES: bool>(&mut self, users: &[usize], temperature: f64, random: &mut Random) {
        let packed = self.seating.packed;
        let bits = random.next_u64();
        let (user, channel) = self.propose::<HAS_HOMES>(users, bits);
        let bonus = if HAS_HOMES { self.bonus } else { 0 };
        let previous = self.seating.profile()[user];
        if previous as usize == channel + 1 || packed.capacity(user, channel) == 0 || packed.skips(user, random) {
            return;
        }
        let (excess, harms) = self.seating.obstacles(user, channel);
        if excess <= 0 && !harms {
            let leaves_home = HAS_HOMES && packed.home(user).is_some_and(|home| previous as usize == home + 1);
            if leaves_home && bonus as f64 > tolerable_loss(temperature, random) {
                return;
            }
            self.seating.lift::<HAS_HOMES>(user);
            self.seating.seat::<HAS_HOMES>(user, channel);
            self.waiting.set(user, false);
            return;
        }
        // Moves that need several evictions nearly always fail, so few of them are tried.
        let bold = (bits >> 2) & (BOLD_ONE_IN[usize::from(self.is_long_run)] - 1) == 0;
        if excess > 1 && !bold {
            return;
        }
        let mut victim = self.victim(user, channel, excess > 0, bold, random);
        if victim.is_none() {
            return;
        }
        let reward = packed.gains[user] + if HAS_HOMES && packed.home(user) == Some(channel) { bonus } else { 0 };
        let before = self.seating.gain_with(bonus);
        let mut tolerance = None;
        self.undo.clear();
        self.undo.push((user, previous));
        self.seating.lift::<HAS_HOMES>(user);
        while let Some(evicted) = victim.filter(|_| self.undo.len() <= MOST_EVICTIONS) {
            self.evict::<HAS_HOMES>(evicted, channel, random);
            let loss = before - self.seating.gain_with(bonus) - reward;
            if loss > 0 && loss as f64 > *tolerance.get_or_insert_with(|| tolerable_loss(temperature, random)) {
                break;
            }
            let (excess, harms) = self.seating.obstacles(user, channel);
            if excess <= 0 && !harms {
                self.seating.seat::<HAS_HOMES>(user, channel);
                for &(moved, _) in &self.undo {
                    self.waiting.set(moved, self.seating.profile()[moved] == DORMANT);
                }
                return;
            }
            victim = self.victim(user, channel, excess > 0, true, random);
        }
        self.undo.iter().for_each(|&(moved, _)| self.seating.lift::<HAS_HOMES>(moved));
        for &(moved, strategy) in self.undo.iter().filter(|entry| entry.1 != DORMANT) {
            self.seating.seat::<HAS_HOMES>(moved, strategy as usize - 1);
        }
    }

    /// Whether every dormant user is blocked.
    #[inline(always)]
    fn is_at_rest(&self) -> bool {
        // Closures would be compiled apart, without the processor's popcount.
        for &user in self.waiting.members() {
            for channel in 0..self.seating.packed.channels {
                if self.seating.obstacles(user as usize, channel).0 <= 0 {
                    return false;
                }
            }
        }
        true
    }

    /// A user whose eviction makes way for `user`; failing that, if `partial`, one that helps.
    #[inline(always)]
    fn victim(
        &mut self,
        user: usize,
        channel: usize,
        crowded: bool,
        partial: bool,
        random: &mut Random,
    ) -> Option<usize> {
        let (packed, words) = (self.seating.packed, self.seating.channel(channel));
        self.in_the_way.clear();
        for block in packed.around(user) {
            for full in users_in(block.word, words[block.word].full & block.members) {
                self.in_the_way.push(full);
            }
        }
        if crowded {
            self.in_the_way.push(user);
        }
        let (&first, others) = self.in_the_way.split_first().filter(|split| !packed.skips(*split.0, random))?;
        let (mut chosen, mut best) = (None, 0);
        let mut noise = random.next_u64();
        for block in packed.around(first) {
            for candidate in users_in(block.word, words[block.word].seated & block.members) {
                let suffices = others.iter().rev().all(|&other| packed.touch(candidate, other));
                noise = noise.rotate_left(11);
                let merit = 1 + (noise & 0xfff) + (u64::from(suffices) << 12);
                if (suffices || partial) && merit > best && self.movable[candidate] {
                    (chosen, best) = (Some(candidate), merit);
                }
            }
        }
        chosen
    }

    #[inline(always)]
    fn evict<const HAS_HOMES: bool>(&mut self, user: usize, from: usize, random: &mut Random) {
        let channels = self.seating.packed.channels;
        self.undo.push((user, from as Strategy + 1));
        self.seating.lift::<HAS_HOMES>(user);
        if HAS_HOMES
            && let Some(home) = self.seating.packed.home(user)
            && home != from
            && self.seating.fits(user, home)
        {
            return self.seating.seat::<HAS_HOMES>(user, home);
        }
        let mut channel = scale_to(random.next_u32(), channels);
        for _ in 0..channels {
            if channel != from && self.seating.fits(user, channel) {
                return self.seating.seat::<HAS_HOMES>(user, channel);
            }
            channel = if channel + 1 == channels { 0 } else { channel + 1 };
        }
    }
}

/// Metropolis's rule, as the largest loss that this move may bring.
#[inline(always)]
fn tolerable_loss(temperature: f64, random: &mut Random) -> f64 {
    -temperature * f64::from((random.next_u32() as f32 / u32::MAX as f32).ln())
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn run_stage<const HAS_HOMES: bool>(
    annealer: &mut Annealer<'_>,
    [users, cell]: [&[usize]; 2],
    temperature: f64,
    mut record: Option<&mut Record>,
    random: &mut Random,
) {
    let bonus = if HAS_HOMES { annealer.seating.packed.bonus } else { 0 };
    for _ in 0..STAGE {
        annealer.step::<HAS_HOMES>(users, temperature, random);
        if let Some(record) = record.as_deref_mut().filter(|record| annealer.seating.gain_with(bonus) > record.0)
            && (annealer.equilibrium_above.is_none() || annealer.is_at_rest())
        {
            *record = (annealer.seating.gain(), gather(annealer.seating.profile(), cell));
        }
    }
}
