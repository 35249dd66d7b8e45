//! The covering program, which bounds the worst equilibrium by forgetting the channels.
//!
//! A dormant user needs as many active neighbours as its thresholds sum to, so it bears only so
//! many dormant ones. The heaviest set of dormant users is then the optimum of a game with one
//! channel, on which every technique for the optimum can work.

use crate::game::{DORMANT, Game, Strategy, Subgame};

/// The active neighbours that a dormant `user` needs in an equilibrium: its thresholds, summed.
pub(crate) fn blockers_needed(game: &Game, user: usize) -> usize {
    game.thresholds(user).iter().fold(0, |sum: usize, &threshold| sum.saturating_add(threshold as usize))
}

pub(crate) struct Covering {
    /// Its users are those who could be dormant, and its channel stands for being so.
    pub program: Subgame,
    /// The gain when none of them is.
    ceiling: i64,
}

impl Covering {
    /// `None` if nobody who can be satisfied can be blocked.
    pub fn of(game: &Game) -> Option<Self> {
        let (users, graph) = (game.users(), game.graph());
        let able: Vec<bool> = (0..users).map(|user| game.can_be_satisfied(user)).collect();
        let threshold = |user: usize| {
            let helpers = graph.neighbours(user).filter(|&other| able[other]).count();
            (helpers + 1).saturating_sub(blockers_needed(game, user)) as u32
        };
        let (members, thresholds): (Vec<usize>, Vec<u32>) = (0..users)
            .filter(|&user| able[user])
            .map(|user| (user, threshold(user)))
            .filter(|entry| entry.1 > 0)
            .unzip();
        (!members.is_empty()).then(|| Self {
            program: Subgame { game: game.induced(&members).with_one_channel(thresholds).into(), members },
            ceiling: game.gain_ceiling(),
        })
    }

    /// The gain that is left if dormant users forgo so much.
    pub fn gain_without(&self, forgone: i64) -> i64 {
        self.ceiling - forgone
    }

    /// The solution of the program that an equilibrium gives.
    pub fn dormant_users_in(&self, equilibrium: &[Strategy]) -> Vec<Strategy> {
        self.program.restrict(equilibrium).into_iter().map(|strategy| Strategy::from(strategy == DORMANT)).collect()
    }

    /// A profile of `game` with the dormant users of this `solution`, and everyone else on any channel that it can use.
    pub fn seat_all_others(&self, game: &Game, solution: &[Strategy]) -> Vec<Strategy> {
        let any_channel = |user: usize| {
            let mut channels = (0..game.channels()).map(|offset| (user + offset) % game.channels());
            channels
                .find(|&channel| game.threshold(user, channel) > 0)
                .map_or(DORMANT, |channel| channel as Strategy + 1)
        };
        let mut profile: Vec<Strategy> = (0..game.users()).map(any_channel).collect();
        self.program
            .members
            .iter()
            .zip(solution)
            .filter(|entry| *entry.1 != DORMANT)
            .for_each(|(&user, _)| profile[user] = DORMANT);
        profile
    }
}
