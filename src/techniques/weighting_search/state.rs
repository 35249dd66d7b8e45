//! Any profile, with a weight for each user and channel, and what each move would add to the weighted violation.

use crate::dynamics::SparseSet;
use crate::game::{DORMANT, Game, Objective, Strategy};

/// Once the mean weight passes this, all weights fade.
const HEAVIEST_MEAN: usize = 300;
const CELLS_PER_TICK: usize = 700;

/// One user and one channel.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// The threshold minus the neighbours there.
    room: i32,
    weight: i32,
    /// What the user's weighted violation gains when a neighbour arrives, and when one departs.
    own: [i32; 2],
    /// The same, summed over its neighbours.
    around: [i32; 2],
    is_usable: bool,
}

pub(super) struct State<'a> {
    pub game: &'a Game,
    objective: Objective,
    pub profile: Vec<Strategy>,
    /// The gain of the active users, satisfied or not.
    pub gain: i64,
    /// Channel by channel.
    cells: Vec<Cell>,
    total_weight: usize,
    /// Per user, for equilibria: the neighbours that it lacks to be blocked, weighted and summed over all channels.
    lacks: Vec<i64>,
    pub violated: SparseSet,
    /// The users who can better the gain by waking or, for the worst equilibrium, by resting.
    pub improvers: SparseSet,
    work: usize,
}

impl<'a> State<'a> {
    pub fn new(game: &'a Game, start: &[Strategy], objective: Objective) -> Self {
        let users = game.users();
        let cell = |user, channel| {
            let crowd = game.graph().neighbours(user).filter(|&other| start[other] as usize == channel + 1).count();
            let capacity = game.capacity(user, channel) as i32;
            Cell { room: capacity - crowd as i32, weight: 1, is_usable: capacity > 0, ..Cell::default() }
        };
        let mut state = Self {
            game,
            objective,
            profile: start.to_vec(),
            gain: game.gain_of(start),
            cells: (0..game.channels()).flat_map(|channel| (0..users).map(move |user| cell(user, channel))).collect(),
            total_weight: users * game.channels(),
            lacks: vec![0; users],
            violated: SparseSet::new(users),
            improvers: SparseSet::new(users),
            work: 4 * game.graph().edge_count() as usize * game.channels(),
        };
        for user in 0..users {
            state.refresh_user(user);
        }
        state
    }

    pub fn charge(&mut self, cells: usize) {
        self.work += cells;
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        (std::mem::take(&mut self.work) / CELLS_PER_TICK) as u64
    }

    #[inline(always)]
    fn place(&self, user: usize, strategy: Strategy) -> usize {
        (strategy as usize - 1) * self.profile.len() + user
    }

    #[inline(always)]
    pub fn room(&self, user: usize, strategy: Strategy) -> i32 {
        self.cells[self.place(user, strategy)].room
    }

    #[inline(always)]
    pub fn can_play(&self, user: usize, strategy: Strategy) -> bool {
        strategy == DORMANT || self.cells[self.place(user, strategy)].is_usable
    }

    #[inline(always)]
    fn violation(&self, user: usize, strategy: Strategy) -> i64 {
        if strategy == DORMANT {
            return self.lacks[user];
        }
        let Cell { room, weight, .. } = self.cells[self.place(user, strategy)];
        i64::from(weight) * i64::from((1 - room).max(0))
    }

    /// A move costs what leaving one strategy and joining the other do.
    #[inline(always)]
    pub fn cost_of_leaving(&self, user: usize) -> i64 {
        let strategy = self.profile[user];
        let around = if strategy == DORMANT { 0 } else { self.cells[self.place(user, strategy)].around[1] };
        i64::from(around) - self.violation(user, strategy)
    }

    #[inline(always)]
    pub fn cost_of_joining(&self, user: usize, strategy: Strategy) -> i64 {
        let around = if strategy == DORMANT { 0 } else { self.cells[self.place(user, strategy)].around[0] };
        i64::from(around) + self.violation(user, strategy)
    }

    pub fn play(&mut self, user: usize, strategy: Strategy) {
        let previous = std::mem::replace(&mut self.profile[user], strategy);
        self.gain += self.game.gain(user) * (i64::from(strategy != DORMANT) - i64::from(previous != DORMANT));
        let wants_equilibrium = self.objective != Objective::Optimum;
        for (channel, step) in [(previous, 1), (strategy, -1)].into_iter().filter(|own| own.0 != DORMANT) {
            self.work += 4 * self.game.graph().degree(user);
            for other in self.game.graph().neighbours(user) {
                let place = self.place(other, channel);
                let before = self.cells[place].room;
                self.cells[place].room += step;
                if wants_equilibrium {
                    self.lacks[other] += i64::from(self.cells[place].weight * ((before + step).max(0) - before.max(0)));
                }
                if self.profile[other] == channel || (wants_equilibrium && self.profile[other] == DORMANT) {
                    self.refresh(other, channel);
                    self.violated.set(other, self.violation(other, self.profile[other]) > 0);
                }
            }
        }
        self.refresh_user(user);
    }

    /// Adds to the weights of the rules that `user` breaks.
    pub fn add_weight(&mut self, user: usize) {
        let (played, users) = (self.profile[user], self.profile.len());
        for (cell, strategy) in self.cells[user..].iter_mut().step_by(users).zip(1..) {
            let is_broken = if played == DORMANT { cell.room > 0 } else { played == strategy };
            cell.weight = cell.weight.saturating_add(is_broken.into());
            self.total_weight += usize::from(is_broken);
        }
        self.refresh_user(user);
        self.forget_if_heavy();
    }

    fn forget_if_heavy(&mut self) {
        if self.total_weight > HEAVIEST_MEAN * self.cells.len() {
            self.cells.iter_mut().for_each(|cell| cell.weight = 1 + cell.weight / 3);
            self.total_weight = self.cells.iter().map(|cell| cell.weight as usize).sum();
            (0..self.profile.len()).for_each(|user| self.refresh_user(user));
        }
    }

    fn refresh_user(&mut self, user: usize) {
        self.work += 4 * self.game.channels() + 20;
        (1..=self.game.channels() as Strategy).for_each(|strategy| self.refresh(user, strategy));
        if self.objective != Objective::Optimum {
            let cells = self.cells[user..].iter().step_by(self.profile.len());
            self.lacks[user] = cells.map(|cell| i64::from(cell.weight) * i64::from(cell.room.max(0))).sum();
        }
        self.violated.set(user, self.violation(user, self.profile[user]) > 0);
        let is_improver = (self.profile[user] == DORMANT) == (self.objective != Objective::WorstNash);
        self.improvers.set(user, is_improver && self.game.can_be_satisfied(user));
    }

    /// Tells the neighbours of `user` what their moves on one channel now do to it.
    #[inline(always)]
    fn refresh(&mut self, user: usize, strategy: Strategy) {
        let place = self.place(user, strategy);
        let Cell { room, weight, own: before, .. } = self.cells[place];
        let own = match self.profile[user] {
            DORMANT if self.objective != Objective::Optimum => {
                [-weight * i32::from(room >= 1), weight * i32::from(room >= 0)]
            }
            played if played == strategy => [weight * i32::from(room <= 1), -weight * i32::from(room <= 0)],
            _ => [0; 2],
        };
        if own != before {
            self.cells[place].own = own;
            self.work += 2 * self.game.graph().degree(user);
            let cells = &mut self.cells[place - user..];
            self.game.graph().neighbours(user).for_each(|other| {
                // An array's `map` is not always inlined.
                let [arrival, departure] = cells[other].around;
                cells[other].around =
                    [arrival.wrapping_add(own[0] - before[0]), departure.wrapping_add(own[1] - before[1])];
            });
        }
    }
}
