//! A game as clauses: a variable for each user and channel, and one for each user being active.

mod suffering;

use super::counters::{Counter, Direction};
use super::formula::{Attempt, Failure, Formula, is_short};
use super::hierarchy::Hierarchy;
use crate::bounds::blockers_needed;
use crate::control::Budget;
use crate::game::{Game, Objective, Strategy};
use rustsat::types::Lit;

/// A user who hears this share of everyone counts them all, less the strangers.
const MOSTLY_HEARD: f64 = 0.75;
/// Up to this many users; beyond, the counters over everyone would be most of the formula.
const COUNTABLE_USERS: usize = 256;

/// What is counted of some users.
#[derive(Clone, Copy)]
enum Counted {
    On(usize),
    /// On that channel, whether satisfied or not.
    Present(usize),
    Active,
}

pub(super) struct Encoding<'a> {
    game: &'a Game,
    wants_equilibrium: bool,
    pub formula: Formula,
    seats: Vec<Lit>,
    pub active: Vec<Lit>,
    /// The counter of all active users, if it is tied to the loads.
    pub total: Option<Counter>,
    /// These three are empty unless users may suffer. There is a presence for each seat.
    presences: Vec<Lit>,
    /// Per user: that it keeps today's strategy.
    stays: Vec<Lit>,
    /// For each user who is active today and may be switched off: that it does not suffer.
    pub spared: Vec<(usize, Lit)>,
}

impl<'a> Encoding<'a> {
    pub fn new(game: &'a Game, objective: Objective, budget: &Budget) -> Attempt<Self> {
        let (users, channels, hierarchy) = (game.users(), game.channels(), Hierarchy::new(game.graph()));
        let crowds = if channels > 1 { hierarchy.crowds(game.graph()) } else { Vec::new() };
        let mut formula = Formula::new(hierarchy);
        let [seats, active] = [users * channels, users].map(|count| formula.new_literals(count));
        let wants_equilibrium = objective != Objective::Optimum;
        let (presences, stays, spared) = Default::default();
        let mut encoding =
            Self { game, wants_equilibrium, formula, seats, active, total: None, presences, stays, spared };
        if game.rules().is_some() {
            encoding.add_presences();
        }
        for user in 0..users {
            if budget.expired() {
                return Err(Failure);
            }
            encoding.add_rules_of(user)?;
        }
        for crowd in &crowds {
            encoding.tie_loads_to_activity(crowd)?;
        }
        match game.rules() {
            Some(rules) => {
                crowds.iter().try_for_each(|crowd| encoding.tie_loads_to_kept_users(crowd, rules))?;
                encoding.limit_changes(rules)?;
            }
            None => encoding.order_equal_channels()?,
        }
        Ok(encoding)
    }

    pub fn seat(&self, user: usize, channel: usize) -> Lit {
        self.seats[user * self.game.channels() + channel]
    }

    /// The literal on which `user` earns the bonus.
    pub fn stays(&self, user: usize) -> Option<Lit> {
        self.stays.get(user).copied().or_else(|| Some(self.seat(user, self.game.home(user)?)))
    }

    fn add_rules_of(&mut self, user: usize) -> Attempt {
        self.take_one_channel(user)?;
        for (channel, &threshold) in self.game.thresholds(user).iter().enumerate() {
            self.forbid_suffering(user, channel)?;
            if self.wants_equilibrium {
                self.active_or_at_least(user, Counted::On(channel), threshold as usize)?;
            }
        }
        // The row of the covering program. It follows from the rows of the channels, but by a
        // pigeonhole argument, which takes clauses very long. With it, most cores never mention a channel.
        if self.wants_equilibrium && self.game.channels() > 1 {
            self.active_or_at_least(user, Counted::Active, blockers_needed(self.game, user))?;
        }
        self.game.rules().map_or(Ok(()), |rules| self.add_plan_rules_of(user, rules))
    }

    fn take_one_channel(&mut self, user: usize) -> Attempt {
        let seats: Vec<Lit> = (0..self.game.channels()).map(|channel| self.seat(user, channel)).collect();
        let active = self.active[user];
        self.formula.add(&[&seats[..], &[!active]].concat())?;
        // For the optimum, a second seat only harms.
        if self.wants_equilibrium {
            seats.iter().try_for_each(|&seat| self.formula.add(&[!seat, active]))?;
            self.formula.at_most_if(active, &seats, 1)?;
        }
        Ok(())
    }

    /// The literals of those of `users` who can count.
    fn inputs(&self, users: impl Iterator<Item = usize>, counted: Counted) -> Vec<(usize, Lit)> {
        let input = |user| match counted {
            Counted::On(channel) => (self.game.threshold(user, channel) > 0).then(|| (user, self.seat(user, channel))),
            Counted::Present(channel) => (self.game.threshold(user, channel) > 0 || self.may_suffer(user, channel))
                .then(|| (user, self.presence(user, channel))),
            Counted::Active => Some((user, self.active[user])),
        };
        users.filter_map(input).collect()
    }

    fn counter(&mut self, users: impl Iterator<Item = usize>, counted: Counted) -> Option<Counter> {
        let inputs = self.inputs(users, counted);
        self.formula.counters.over(inputs)
    }

    /// The count around `user`, itself included, as one counter less another.
    fn count_around(&mut self, user: usize, counted: Counted) -> [Option<Counter>; 2] {
        let (graph, users) = (self.game.graph(), self.game.users());
        if users > COUNTABLE_USERS || (graph.degree(user) as f64) < MOSTLY_HEARD * users as f64 {
            return [self.counter(graph.neighbours(user).chain([user]), counted), None];
        }
        let strangers = (0..users).filter(|&other| other != user && !graph.links(user, other));
        [self.counter(0..users, counted), self.counter(strangers, counted)]
    }

    fn forbid_suffering(&mut self, user: usize, channel: usize) -> Attempt {
        let (game, seat) = (self.game, self.seat(user, channel));
        let Some(bears) = game.threshold(user, channel).checked_sub(1) else { return self.formula.add(&[!seat]) };
        // A neighbour who bears nobody keeps this user away by its own clause.
        let is_rival = |&other: &usize| game.threshold(other, channel) > u32::from(bears > 0 || other < user);
        let rivals: Vec<Lit> =
            game.graph().neighbours(user).filter(is_rival).map(|other| self.seat(other, channel)).collect();
        self.limit_crowd(user, seat, &rivals, bears as usize, Counted::On(channel))
    }

    /// On this `seat`, `user` bears so many of its `rivals`, who are the neighbours that are `counted`.
    fn limit_crowd(&mut self, user: usize, seat: Lit, rivals: &[Lit], bears: usize, counted: Counted) -> Attempt {
        if is_short(rivals.len(), bears + 1) {
            return self.formula.at_most_if(seat, rivals, bears);
        }
        let [crowd, strangers] = self.count_around(user, counted);
        for spared in 0..=self.formula.counters.size(strangers) {
            let Some(crowded) = self.formula.at_least(crowd, bears + 2 + spared, Direction::Upward)? else {
                break;
            };
            let excused = self.formula.at_least(strangers, spared + 1, Direction::Downward)?;
            self.formula.add(&Vec::from_iter([!seat, !crowded].into_iter().chain(excused)))?;
        }
        Ok(())
    }

    fn active_or_at_least(&mut self, user: usize, counted: Counted, need: usize) -> Attempt {
        let active = self.active[user];
        let absent: Vec<Lit> =
            self.inputs(self.game.graph().neighbours(user), counted).iter().map(|own| !own.1).collect();
        let Some(spare) = absent.len().checked_sub(need) else { return self.formula.add(&[active]) };
        if is_short(absent.len(), spare + 1) {
            return self.formula.at_most_if(!active, &absent, spare);
        }
        let [crowd, strangers] = self.count_around(user, counted);
        for spared in 0..=self.formula.counters.size(strangers) {
            let enough = self.formula.at_least(crowd, need + spared, Direction::Downward)?;
            let fewer = self.formula.at_least(strangers, spared, Direction::Upward)?.map(|more| !more);
            self.formula.add(&Vec::from_iter([active].into_iter().chain(enough).chain(fewer)))?;
        }
        Ok(())
    }

    /// The active users of a `crowd` are as many as its loads sum to. That too is a pigeonhole argument.
    fn tie_loads_to_activity(&mut self, crowd: &[usize]) -> Attempt {
        let channels = self.game.channels();
        let load = |channel| self.counter(crowd.iter().copied(), Counted::On(channel));
        let loads: Vec<Counter> = (0..channels).filter_map(load).collect();
        let counters = [self.counter(crowd.iter().copied(), Counted::Active), self.formula.counters.total(&loads)];
        for count in 1..=crowd.len() {
            for (lesser, greater) in [(0, 1), (1, 0)].into_iter().take(1 + usize::from(self.wants_equilibrium)) {
                let Some(reached) = self.formula.at_least(counters[lesser], count, Direction::Upward)? else {
                    continue;
                };
                let implied = self.formula.at_least(counters[greater], count, Direction::Downward)?;
                self.formula.add(&Vec::from_iter([!reached].into_iter().chain(implied)))?;
            }
        }
        self.total = counters[0].filter(|_| crowd.len() == self.game.users());
        Ok(())
    }

    /// Equal channels can trade their users, so they may as well be first used in their order.
    fn order_equal_channels(&mut self) -> Attempt {
        const ORDERED_USERS: usize = 40;
        let game = self.game;
        let graph = game.graph();
        let hub = (0..graph.users()).max_by_key(|&user| graph.degree(user)).unwrap_or(0);
        let mut users: Vec<usize> = graph.neighbours(hub).chain([hub]).collect();
        users.sort_by_key(|&user| std::cmp::Reverse(graph.degree(user)));
        users.truncate(ORDERED_USERS);
        for pair in self.game.channel_kinds().iter().flat_map(|kind| kind.windows(2)) {
            let mut earlier = Vec::new();
            for &user in &users {
                self.formula.add(&[&earlier[..], &[!self.seat(user, pair[1])]].concat())?;
                earlier.push(self.seat(user, pair[0]));
            }
        }
        Ok(())
    }

    /// Counts some `literals`. Those that say who is active or dormant are counted as in the covering rows.
    pub fn counter_of(&mut self, literals: &[Lit]) -> Option<Counter> {
        let user_of = |literal: Lit| self.active.binary_search(&literal).ok().map(|user| (user, literal));
        let active = literals.iter().filter_map(|&literal| user_of(literal)).collect();
        let dormant = literals.iter().filter_map(|&literal| user_of(!literal)).collect();
        let others = literals.iter().filter(|&&literal| user_of(literal).or(user_of(!literal)).is_none());
        let (others, counters): (Vec<_>, _) =
            (others.copied().map(Counter::Input).collect(), &mut self.formula.counters);
        let parts = [counters.total(&others), counters.over(active), counters.over(dormant).map(|active| !active)];
        counters.total(&Vec::from_iter(parts.into_iter().flatten()))
    }

    /// The profile after a satisfiable reply.
    pub fn profile(&self) -> Vec<Strategy> {
        let strategy = |user: usize| {
            // A user may hold several seats, and takes the best.
            let mut channels = self.game.home(user).into_iter().chain(0..self.game.channels());
            let held = channels.find(|&channel| self.formula.holds(self.seat(user, channel)));
            held.map_or_else(|| self.strategy_without_seat(user), |channel| channel as Strategy + 1)
        };
        (0..self.game.users()).map(strategy).collect()
    }
}
