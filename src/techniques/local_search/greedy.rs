//! First profiles, built in one pass.

use super::packed_game::PackedGame;
use super::seating::Seating;
use crate::game::{DORMANT, Game, Strategy, congestion};
use std::cmp::Reverse;

/// A profile in which nobody suffers. Tolerant users go first and take the poorest channels.
pub(crate) fn greedy(game: &Game) -> Vec<Strategy> {
    PackedGame::new(game).greedy()
}

impl PackedGame<'_> {
    pub fn greedy(&self) -> Vec<Strategy> {
        let game = self.game;
        let mut users: Vec<usize> = (0..game.users()).collect();
        users.sort_by_cached_key(|&user| {
            let neighbourhood = game.graph().degree(user) as u64 + 1;
            let tolerance: u64 = (0..game.channels()).map(|channel| u64::from(game.capacity(user, channel))).sum();
            Reverse((game.gain(user), 64 * tolerance / neighbourhood))
        });
        let mut seating = Seating::new(self, &vec![DORMANT; game.users()]);
        seating.fill(&users);
        seating.profile().to_vec()
    }
}

/// `profile` with its suffering users dormant, which harms nobody else.
pub(crate) fn repair(game: &Game, mut profile: Vec<Strategy>) -> Vec<Strategy> {
    for (user, congestion) in congestion(game, &profile).into_iter().flatten().enumerate() {
        if profile[user] != DORMANT && congestion > game.threshold(user, profile[user] as usize - 1) {
            profile[user] = DORMANT;
        }
    }
    profile
}
