//! A local search as a technique: restarts that grow longer, as far as the slices allow.

use super::PackedGame;
use crate::bracket::Bracket;
use crate::control::Budget;
use crate::game::Game;
use crate::meter::Meter;
use crate::techniques::technique::{Outlook, Technique};

/// One round of so many iterations.
type Round = fn(&PackedGame<'_>, &mut Bracket, u64, &Budget);

pub(crate) struct Rounds<'a> {
    packed: PackedGame<'a>,
    round: Round,
    ticks_per_iteration: u64,
    length: u64,
}

impl<'a> Rounds<'a> {
    pub fn start(game: &'a Game, moves_per_user: u64, round: Round) -> Box<dyn Technique + 'a> {
        let packed = PackedGame::new(game);
        let ticks_per_iteration = packed.ticks(moves_per_user * game.users() as u64).max(1);
        Box::new(Self { packed, round, ticks_per_iteration, length: 1 })
    }
}

impl Technique for Rounds<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        // A round cannot pause, so none starts that would hardly fit.
        while meter.spent == 0 || (!bracket.is_settled() && !meter.has_run_out() && 2 * meter.spent <= meter.ticks) {
            let ticks = meter.ticks.min(meter.horizon).saturating_sub(meter.spent);
            let length = self.length.min(ticks / self.ticks_per_iteration).max(1);
            (self.round)(&self.packed, bracket, length, &meter.budget.fork(&[meter.spent]));
            meter.charge(length * self.ticks_per_iteration);
            self.length = 2 * length;
        }
        Outlook::Open
    }
}
