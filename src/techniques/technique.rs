//! What the scheduler needs of a technique: whether it applies to a game, and a way to run it in slices.

use super::options::Options;
use crate::bracket::Bracket;
use crate::game::{Game, Objective};
use crate::meter::Meter;

/// The description of a technique, from which the scheduler starts it on a game. The policy decides its effort.
pub(crate) struct Kind {
    /// The name in `--techniques` and in logs, which is unique.
    pub name: &'static str,
    pub power: Power,
    /// Whether it keeps all threads busy, and so needs no other technique beside it.
    pub is_parallel: bool,
    /// Whether it knows of gains that depend on the seat, as in a replanning.
    pub weighs_seats: bool,
    /// Whether it can work on this game and objective at all.
    pub applies: fn(&Game, Objective) -> bool,
    pub start: for<'a> fn(&'a Game, Objective, &'a Options) -> Box<dyn Technique + 'a>,
}

/// The only kinds that know of games in which users may suffer. Any other would prove false bounds there.
const KNOW_SUFFERING: [&str; 2] = ["clause-learning", "plan-annealing"];

impl Kind {
    /// Whether it applies, and also handles the homes and the rules that a replanning may have added to `game`.
    pub fn suits(&self, game: &Game, objective: Objective) -> bool {
        (self.weighs_seats || game.homes().is_none())
            && (game.rules().is_none() || KNOW_SUFFERING.contains(&self.name))
            && (self.applies)(game, objective)
    }
}

/// What a technique can achieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Power {
    /// Profiles only.
    Search,
    /// Bounds, which may fall short of a proof.
    Bound,
    /// It closes the bracket, given enough time.
    Proof,
}

pub(crate) trait Technique: Send {
    /// Tightens `bracket` until `meter` runs out, and goes on from there at the next call.
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook;

    /// Whether it is midway through work that will show its worth only at the end.
    fn is_midway(&self) -> bool {
        false
    }
}

/// Whether a technique wants another slice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outlook {
    /// More work may achieve more.
    Open,
    /// It can do no more. This does not mean that the bracket is closed.
    Exhausted,
}

/// Runs a technique to its end.
#[cfg(test)]
pub(crate) fn exhaust(kind: &Kind, game: &Game, bracket: &mut Bracket) {
    let options = Options::default();
    let mut technique = (kind.start)(game, bracket.objective(), &options);
    // Short slices, so that tests reach the resuming.
    let slice = |turn| Meter::new(crate::control::Budget::default().fork(&[turn]), 200, None);
    let mut turns = 0..;
    while !bracket.is_closed()
        && turns.next().is_some_and(|turn| technique.advance(bracket, &mut slice(turn)) == Outlook::Open)
    {}
}
