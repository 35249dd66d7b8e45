//! Rules that shrink a game and keep its optimum, and the way back. They do not keep the equilibria.

mod always_fits;
mod dominated;
mod remainder;

use crate::control::Budget;
use crate::game::{DORMANT, Game, Strategy, Subgame};
use crate::techniques::local_search::{PackedGame, Seating};
use dominated::Dominance;
use remainder::Remainder;

const USERS_PER_REMOVAL: usize = 1000;

/// What the rules leave of a game. Its optimum is `certain_gain` plus those of the `components`.
pub(crate) struct Kernel {
    pub components: Vec<Subgame>,
    /// The users who always fit, in the order of their removal.
    seated_last: Vec<usize>,
    /// How many users were removed because they are dominated.
    pub dominated: usize,
    pub certain_gain: i64,
}

impl Kernel {
    /// The rules go through the edges, which the complete graph does not list, and take one seat to be as good as another.
    pub fn applies(game: &Game) -> bool {
        !game.graph().is_complete() && game.homes().is_none()
    }

    /// `None` if the rules remove too few to be worth a copy of the game.
    pub fn new(game: &Game, budget: &Budget) -> Option<Self> {
        let (mut remainder, mut dominance) = (Remainder::new(game), Dominance::new(game));
        let (mut seated_last, mut dominated) = (Vec::new(), 0);
        while !budget.expired() {
            always_fits::remove_all(&mut remainder, &mut seated_last, budget);
            match dominance.remove_all(&mut remainder, budget) {
                0 => break,
                removed => dominated += removed,
            }
        }
        if (seated_last.len() + dominated) * USERS_PER_REMOVAL < game.users() {
            return None;
        }
        let ranks: Vec<usize> = (0..game.users()).collect();
        let components = Subgame::components(game, |user| remainder.holds(user), Some(&ranks));
        let certain_gain = seated_last.iter().map(|&user| game.gain(user)).sum();
        Some(Self { components, seated_last, dominated, certain_gain })
    }

    /// How many users were removed because they always fit.
    pub fn always_fit(&self) -> usize {
        self.seated_last.len()
    }

    /// A profile of `game` from one of each component. It gains at least `certain_gain` more than they do.
    pub fn lift<'p>(&self, game: &Game, profiles: impl Iterator<Item = &'p [Strategy]>) -> Vec<Strategy> {
        let mut profile = vec![DORMANT; game.users()];
        self.components.iter().zip(profiles).for_each(|(component, own)| component.lift(own, &mut profile));
        let packed = PackedGame::new(game);
        let mut seating = Seating::new(&packed, &profile);
        seating.fill(&self.seated_last.iter().rev().copied().collect::<Vec<_>>());
        seating.profile().to_vec()
    }
}

#[cfg(test)]
mod tests;
