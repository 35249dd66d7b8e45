//! The users that are still in the game, with counts that stay right as others leave.

use crate::dynamics::SparseSet;
use crate::game::Game;

#[derive(Clone, Copy)]
struct Counts {
    is_held: bool,
    degree: u32,
    /// The smallest threshold above 0. With fewer neighbours than that, the user cannot suffer.
    tightest: u32,
    /// The neighbours who can suffer.
    fragile_neighbours: u32,
}

pub(super) struct Remainder<'a> {
    pub game: &'a Game,
    counts: Vec<Counts>,
    /// The users whose counts have changed since the rule that reads them last looked.
    pub unchecked: SparseSet,
}

impl<'a> Remainder<'a> {
    /// Users whom no channel satisfies are out from the start.
    pub fn new(game: &'a Game) -> Self {
        let counts = |user: usize| {
            let tightest = game.thresholds(user).iter().copied().filter(|&threshold| threshold > 0).min();
            let degree = game.graph().degree(user) as u32;
            Counts { is_held: true, degree, tightest: tightest.unwrap_or(u32::MAX), fragile_neighbours: 0 }
        };
        let counts = (0..game.users()).map(counts).collect();
        let mut remainder = Self { game, counts, unchecked: SparseSet::new(game.users()) };
        for user in 0..game.users() {
            let fragile = game.graph().neighbours(user).filter(|&other| remainder.can_suffer(other)).count();
            remainder.counts[user].fragile_neighbours = fragile as u32;
            remainder.unchecked.set(user, true);
        }
        (0..game.users()).filter(|&user| !game.can_be_satisfied(user)).for_each(|user| remainder.remove(user));
        remainder
    }

    #[inline]
    pub fn holds(&self, user: usize) -> bool {
        self.counts[user].is_held
    }

    #[inline]
    pub fn degree(&self, user: usize) -> usize {
        self.counts[user].degree as usize
    }

    pub fn fragile_neighbours(&self, user: usize) -> usize {
        self.counts[user].fragile_neighbours as usize
    }

    pub fn neighbours(&self, user: usize) -> impl Iterator<Item = usize> + Clone {
        self.game.graph().neighbours(user).filter(|&other| self.holds(other))
    }

    fn can_suffer(&self, user: usize) -> bool {
        self.counts[user].degree >= self.counts[user].tightest
    }

    /// A user stops being fragile only once, so all removals together take linear time.
    pub fn remove(&mut self, user: usize) {
        self.counts[user].is_held = false;
        self.unchecked.set(user, false);
        if self.can_suffer(user) {
            self.spare_neighbours(user);
        }
        for other in self.game.graph().neighbours(user) {
            if self.holds(other) {
                self.counts[other].degree -= 1;
                self.unchecked.set(other, true);
                if self.counts[other].degree + 1 == self.counts[other].tightest {
                    self.spare_neighbours(other);
                }
            }
        }
    }

    fn spare_neighbours(&mut self, user: usize) {
        for other in self.game.graph().neighbours(user) {
            if self.holds(other) {
                self.counts[other].fragile_neighbours -= 1;
                self.unchecked.set(other, true);
            }
        }
    }
}
