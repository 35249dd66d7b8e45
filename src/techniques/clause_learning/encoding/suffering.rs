//! The further clauses of a plan in which users may suffer.
//!
//! The satisfied users of a plan form a profile in which nobody suffers, so the usual clauses hold, with a seat read as
//! "satisfied there". Beside each seat stands a literal "present there", and those count against the thresholds too.

use super::{Counted, Encoding};
use crate::game::{DORMANT, Rules, Strategy};
use crate::techniques::clause_learning::counters::{Counter, Direction};
use crate::techniques::clause_learning::formula::Attempt;
use rustsat::types::Lit;

impl Encoding<'_> {
    /// Whether a best plan may have `user` suffer on `channel`. One who may be switched off never moves in order to suffer.
    pub(super) fn may_suffer(&self, user: usize, channel: usize) -> bool {
        let strategy = channel as Strategy + 1;
        self.game.rules().is_some_and(|rules| {
            strategy == rules.current[user] || (rules.keeps_on(user) && rules.permits(user, strategy))
        })
    }

    pub(super) fn presence(&self, user: usize, channel: usize) -> Lit {
        self.presences[user * self.game.channels() + channel]
    }

    pub(super) fn add_presences(&mut self) {
        let channels = self.game.channels();
        for cell in 0..self.seats.len() {
            let may_suffer = self.may_suffer(cell / channels, cell % channels);
            self.presences.push(if may_suffer { self.formula.new_literal() } else { self.seats[cell] });
        }
    }

    pub(super) fn add_plan_rules_of(&mut self, user: usize, rules: &Rules) -> Attempt {
        let (game, home) = (self.game, (rules.current[user] as usize).checked_sub(1));
        let stays = home.map(|home| self.presence(user, home)).unwrap_or_else(|| self.formula.new_literal());
        self.stays.push(stays);
        for channel in 0..game.channels() {
            let (seat, presence) = (self.seat(user, channel), self.presence(user, channel));
            self.formula.add(&[!seat, presence])?;
            if home != Some(channel) {
                self.formula.add(&[!stays, !presence])?;
            }
            if let Some(bears) = game.threshold(user, channel).checked_sub(1) {
                let rivals = self.inputs(game.graph().neighbours(user), Counted::Present(channel));
                let rivals: Vec<Lit> = rivals.into_iter().map(|(_, rival)| rival).collect();
                self.limit_crowd(user, seat, &rivals, bears as usize, Counted::Present(channel))?;
            }
        }
        if rules.keeps_on(user) {
            self.formula.add(&Vec::from_iter((0..game.channels()).map(|channel| self.presence(user, channel))))?;
        } else if let Some(home) = home {
            let is_spared = self.formula.new_literal();
            self.formula.add(&[!is_spared, !stays, self.seat(user, home)])?;
            self.spared.push((user, is_spared));
        }
        Ok(())
    }

    /// The users of a `crowd` who are kept on are all somewhere. That is a pigeonhole argument, which clauses find hard.
    pub(super) fn tie_loads_to_kept_users(&mut self, crowd: &[usize], rules: &Rules) -> Attempt {
        let channels = self.game.channels();
        let load = |channel| self.counter(crowd.iter().copied(), Counted::Present(channel));
        let loads: Vec<Counter> = (0..channels).filter_map(load).collect();
        let (total, kept) = (self.formula.counters.total(&loads), crowd.iter().filter(|&&user| rules.keeps_on(user)));
        let all_are_counted = self.formula.at_least(total, kept.count(), Direction::Downward)?;
        all_are_counted.map_or(Ok(()), |literal| self.formula.add(&[literal]))
    }

    pub(super) fn limit_changes(&mut self, rules: &Rules) -> Attempt {
        let changes = self.stays.iter().map(|&stays| !stays).enumerate().collect();
        let Some(counter) = self.formula.counters.over(changes) else { return Ok(()) };
        self.formula.at_most(counter, rules.max_changes)?.map_or(Ok(()), |within| self.formula.add(&[within]))
    }

    /// Where `user` is if it holds no seat, after a satisfiable reply.
    pub(super) fn strategy_without_seat(&self, user: usize) -> Strategy {
        let is_present =
            |&channel: &usize| self.may_suffer(user, channel) && self.formula.holds(self.presence(user, channel));
        (0..self.game.channels()).find(is_present).map_or(DORMANT, |channel| channel as Strategy + 1)
    }
}
