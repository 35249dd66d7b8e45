//! The bound of the current weights, in integers.

use super::ChannelGroup;
use super::ball::Ball;
use crate::bits::Bits;
use crate::game::Game;
use crate::meter::Meter;
use crate::pricing::limit_on_heaviest;
use rayon::prelude::*;

/// The parts into which the largest gain is cut, if it is smaller than this.
const RESOLUTION: i64 = 1 << 24;
/// A weight below this share of a mean gain is dropped, which spares the search a member.
const NEGLIGIBLE: f32 = 0.002;
/// Steps of the search for a heavy set to start from.
const GUESS_STEPS: usize = 100;
/// Balls that are searched side by side.
const BATCH: usize = 64;

pub(super) struct Evaluation {
    /// Integer weights are in gains times this.
    factor: i64,
    unit: f64,
    /// The sum so far: the users' excess gains, and the balls that are done.
    total: i128,
    guesses: Vec<Bits<1>>,
    estimate: f64,
    done: usize,
}

impl Evaluation {
    /// The balls' mean weights must not change while the evaluation lasts.
    pub fn new(game: &Game, balls: &mut [Ball], groups: &[ChannelGroup], unit: f64, meter: &mut Meter) -> Self {
        let (users, largest) = (game.users(), (0..game.users()).map(|user| game.best_gain(user)).max().unwrap_or(1));
        let factor = (RESOLUTION / largest).max(1);
        let mut evaluation = Self { factor, unit, total: 0, guesses: Vec::new(), estimate: 0.0, done: 0 };
        let mut paid = vec![0; users * groups.len()];
        for ball in balls.iter() {
            ball.states
                .iter()
                .zip(evaluation.weights(ball))
                .for_each(|(state, weight)| paid[ball.kind * users + state.user as usize] += weight);
        }
        let excess = |user: usize| {
            let usable = groups.iter().enumerate().filter(|(_, group)| game.threshold(user, group.channel) > 0);
            usable
                .map(|(kind, group)| game.seat_gain(user, group.channel) * factor - paid[kind * users + user])
                .fold(0, i64::max)
        };
        evaluation.total = (0..users).map(|user| i128::from(excess(user))).sum();
        let guesses: Vec<_> = balls.par_iter_mut().map(|ball| ball.guess(GUESS_STEPS)).collect();
        let guessed: f64 =
            guesses.iter().zip(&*balls).map(|(guess, ball)| f64::from(guess.0) * groups[ball.kind].count as f64).sum();
        evaluation.estimate = evaluation.total as f64 / factor as f64 + guessed * unit;
        evaluation.guesses = guesses.into_iter().map(|guess| guess.1).collect();
        meter.charge(balls.len() as u64 * 20);
        evaluation
    }

    fn weights<'b>(&self, ball: &'b Ball) -> impl Iterator<Item = i64> + use<'b> {
        // The cap keeps sums within range whatever the floating point did.
        let (scale, most) = (self.unit * self.factor as f64, 1 << 40);
        let weights = ball.states.iter().map(|state| state.mean_weight);
        weights.map(move |weight| if weight >= NEGLIGIBLE { ((f64::from(weight) * scale) as i64).min(most) } else { 0 })
    }

    /// What the bound comes to if the sets guessed are the heaviest.
    pub fn estimate(&self) -> f64 {
        self.estimate
    }

    /// Searches some more balls, and returns the bound after the last.
    pub fn advance(&mut self, balls: &mut [Ball], groups: &mut [ChannelGroup], meter: &mut Meter) -> Option<i64> {
        if self.done == 0 {
            groups.iter_mut().for_each(|group| group.evaluation_ticks = 0);
        }
        let batch = self.done..balls.len().min(self.done + BATCH);
        let search = |(ball, &guess): (&mut Ball, &Bits<1>)| {
            let limit = limit_on_heaviest(&ball.members(self.weights(ball)), guess, &meter.budget)?;
            ball.learn(limit.heaviest);
            Some((ball.kind, limit))
        };
        let pairs = balls[batch.clone()].par_iter_mut().zip(&self.guesses[batch.clone()]);
        for (kind, limit) in pairs.with_max_len(1).map(search).collect::<Option<Vec<_>>>()? {
            self.total += i128::from(limit.weight) * groups[kind].count as i128;
            groups[kind].evaluation_ticks += limit.ticks;
            meter.charge(limit.ticks);
        }
        self.done = batch.end;
        (self.done == balls.len()).then(|| (self.total / i128::from(self.factor)).try_into().unwrap_or(i64::MAX >> 1))
    }
}
