//! One objective on one game: the unit that techniques work on.

use super::statistics::{Effort, Statistics};
use crate::bracket::Bracket;
use crate::game::Game;
use std::sync::Arc;

pub(super) struct Account {
    pub game: Arc<Game>,
    pub bracket: Bracket,
    /// Whether closing it can still change an answer.
    pub is_needed: bool,
    pub statistics: Statistics,
    /// What has moved the bracket since the last report.
    pub news: Option<&'static str>,
}

impl Account {
    pub fn new(game: &Arc<Game>, bracket: Bracket) -> Self {
        Self { game: Arc::clone(game), bracket, is_needed: true, statistics: Statistics::default(), news: None }
    }

    pub fn is_open(&self) -> bool {
        self.is_needed && !self.bracket.is_settled()
    }

    pub fn book(&mut self, effort: Effort) {
        self.statistics.add(effort);
        self.news = effort.has_contributed().then_some(effort.name).or(self.news);
    }
}
