//! The bound of the proof: a dormant user needs as many active neighbours as its thresholds sum to.

use super::Activity;
use crate::bits::Bits;
use crate::control::Budget;
use crate::game::Game;
use crate::proof::dual_simplex::Relaxation;
use crate::proof::log::{Id, Literal, Log};
use crate::techniques::branch_bound::domains::{BitGame, Domains};

/// Multipliers are rounded to at least this many parts of the largest gain.
const PRECISION: i64 = 1000;
/// A row must be violated by this much to enter the program.
const LEAST_VIOLATION: f64 = 1e-3;
/// The most users of a complete graph whose rows all enter the program.
const LARGEST_DENSE_PROGRAM: usize = 100;

/// `count` of the `helpers` are active, or `user` is.
#[derive(Clone, Copy)]
struct Need<const W: usize> {
    user: usize,
    helpers: Bits<W>,
    count: i64,
    id: Id,
}

impl<const W: usize> Need<W> {
    /// What activating `other` contributes.
    #[inline(always)]
    fn help(&self, other: usize) -> i64 {
        if other == self.user { self.count } else { self.helpers.contains(other).into() }
    }

    /// What the users who are not `active` must contribute.
    #[inline(always)]
    fn missing(&self, active: Bits<W>) -> i64 {
        self.count - i64::from((self.helpers & active).len())
    }
}

pub(super) enum Finding {
    Conflict,
    Narrowed,
    Nothing,
}

pub(super) struct Needs<const W: usize> {
    needs: Vec<Need<W>>,
    /// The constraint that the active users gain at most so much.
    ceiling: (Id, i64),
    scale: i64,
    /// Whether the rows of undecided users would make the program too slow for what they add.
    is_dense: bool,
    program: Relaxation,
}

impl<const W: usize> Needs<W> {
    pub fn derive(
        game: &Game,
        bit_game: &BitGame<W>,
        activity: &Activity,
        ceiling: (Id, i64),
        log: &mut Log<'_>,
    ) -> Self {
        let total = |user| (0..game.channels()).map(|channel| i64::from(game.capacity(user, channel))).sum::<i64>();
        let unblockable: Bits<W> =
            (0..game.users()).filter(|&user| total(user) > bit_game.neighbours[user].len().into()).collect();
        let mut needs = Vec::new();
        for user in bit_game.everyone - unblockable {
            let (near, certain) = (bit_game.neighbours[user], bit_game.neighbours[user] & unblockable);
            let count = total(user) - i64::from(certain.len());
            if count > 0 {
                let pooled = activity.pool(user, 0..game.channels(), near, log);
                // A neighbour does not help on a channel that the user cannot take, which is left out of the sum.
                let useless = (0..game.channels()).filter(|&channel| game.threshold(user, channel) == 0);
                let seats =
                    useless.flat_map(|channel| near.into_iter().map(move |other| Literal::seat(other, channel)));
                let id = log.simplify(pooled, certain.into_iter().map(Literal::active).chain(seats));
                needs.push(Need { user, helpers: near - certain, count, id });
            }
        }
        let largest = bit_game.gains.iter().copied().max().unwrap_or(1);
        Self {
            needs,
            ceiling,
            scale: (PRECISION + largest - 1) / largest,
            is_dense: game.graph().is_complete() && game.users() > LARGEST_DENSE_PROGRAM,
            program: Relaxation::default(),
        }
    }

    /// Adds the needs that matter to the ceiling, if that refutes `domains` or decides a user.
    #[inline(always)]
    pub fn deduce(&mut self, bit_game: &BitGame<W>, domains: &mut Domains<W>, log: &mut Log<'_>) -> Finding {
        let (active, undecided) = (domains.active, domains.undecided(bit_game));
        let allowance = self.ceiling.1 - bit_game.gain(active);
        if allowance < 0 {
            return Finding::Conflict;
        }
        let multipliers = self.multipliers(bit_game, domains, allowance, log.budget);
        // What activating a user costs, less what it contributes.
        let price = |user: usize| {
            bit_game.gains[user] * self.scale
                - multipliers.iter().map(|(need, factor)| factor * need.help(user)).sum::<i64>()
        };
        let needed: i64 = multipliers.iter().map(|(need, factor)| factor * need.missing(active)).sum();
        let slack = allowance * self.scale - needed - undecided.into_iter().map(|user| price(user).min(0)).sum::<i64>();
        let must_be_dormant: Bits<W> = undecided.into_iter().filter(|&user| price(user) > slack).collect();
        let must_be_active: Bits<W> = undecided.into_iter().filter(|&user| -price(user) > slack).collect();
        if slack >= 0 && (must_be_dormant | must_be_active).is_empty() {
            return Finding::Nothing;
        }
        if !multipliers.is_empty() {
            log.sum(multipliers.iter().map(|(need, factor)| (need.id, *factor)).chain([(self.ceiling.0, self.scale)]));
        }
        if slack < 0 {
            return Finding::Conflict;
        }
        domains.make_active(must_be_active);
        domains.make_dormant(must_be_dormant);
        Finding::Narrowed
    }

    /// Solves for the most gain that can stay dormant, as far as it takes to pass `allowance`.
    #[inline(always)]
    fn multipliers(
        &mut self,
        bit_game: &BitGame<W>,
        domains: &Domains<W>,
        allowance: i64,
        budget: &Budget,
    ) -> Vec<(Need<W>, i64)> {
        let (active, undecided) = (domains.active, domains.undecided(bit_game));
        let needy = if self.is_dense { domains.dormant } else { bit_game.everyone - active };
        let columns: Vec<usize> = undecided.into_iter().collect();
        let mut waiting: Vec<_> =
            self.needs.iter().filter(|need| needy.contains(need.user) && need.missing(active) > 0).collect();
        let mut rows = Vec::new();
        let mut activity = vec![0.0; bit_game.gains.len()];
        self.program.reset(columns.iter().map(|&user| bit_game.gains[user] as f64));
        let decisive = (bit_game.gain(undecided) - allowance) as f64 - 0.1;
        while self.program.objective() > decisive && !budget.expired() {
            columns.iter().zip(self.program.values()).for_each(|(&user, dormancy)| activity[user] = 1.0 - dormancy);
            let violation = |need: &&Need<W>| {
                let helpers: f64 = (need.helpers & undecided).into_iter().map(|other| activity[other]).sum();
                need.missing(active) as f64 - helpers - need.count as f64 * activity[need.user]
            };
            let violations = waiting.iter().map(violation).enumerate().filter(|entry| entry.1 > LEAST_VIOLATION);
            let Some((place, _)) = violations.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let need = waiting.swap_remove(place);
            let spare = columns.iter().map(|&user| need.help(user)).sum::<i64>() - need.missing(active);
            self.program.add_row(|column| need.help(columns[column]) as f64, spare as f64);
            rows.push(*need);
        }
        // Far larger multipliers could only come from a failure of the arithmetic, and might overflow.
        let most = bit_game.gain(undecided) * self.scale;
        let rounded = self
            .program
            .multipliers()
            .map(|(row, rate)| (rows[row], ((rate * self.scale as f64 + 0.5) as i64).min(most)));
        rounded.filter(|entry| entry.1 > 0).collect()
    }
}
