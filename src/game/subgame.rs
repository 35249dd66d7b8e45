//! Some users of a game, as a game of their own.

use super::{Game, Strategy, gather, scatter};
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Subgame {
    /// Its users in the whole game.
    pub members: Vec<usize>,
    pub game: Arc<Game>,
}

impl Subgame {
    pub fn new(whole: &Game, members: Vec<usize>) -> Self {
        Self { game: whole.induced(&members).into(), members }
    }

    /// The connected components of the users that are `kept`, the smallest first. Users without neighbours
    /// share one. With `ranks`, members stand in that order, and otherwise in breadth-first order.
    pub fn components(whole: &Game, kept: impl Fn(usize) -> bool, ranks: Option<&[usize]>) -> Vec<Self> {
        let mut groups = whole.graph().components_of(kept);
        let lonely: Vec<usize> = groups.extract_if(.., |group| group.len() == 1).flatten().collect();
        groups.extend(Some(lonely).filter(|lonely| !lonely.is_empty()));
        groups.sort_by_key(Vec::len);
        let subgame = |mut members: Vec<usize>| {
            ranks.into_iter().for_each(|ranks| members.sort_unstable_by_key(|&user| ranks[user]));
            Self::new(whole, members)
        };
        groups.into_par_iter().map(subgame).collect()
    }

    /// The members' part of a profile of the whole game.
    pub fn restrict(&self, profile: &[Strategy]) -> Vec<Strategy> {
        gather(profile, &self.members)
    }

    /// Writes a profile of this game into one of the whole game.
    pub fn lift(&self, own: &[Strategy], profile: &mut [Strategy]) {
        scatter(own, &self.members, profile);
    }
}
