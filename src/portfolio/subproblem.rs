//! One objective on one game: a node in the tree of a solve, and the unit that techniques work on.

use super::statistics::{Effort, GREEDY, Improved, Statistics};
use crate::bracket::{Bound, Bracket, Cutoff, is_feasible};
use crate::game::{Game, Objective, Strategy};
use crate::{Error, Result};
use std::sync::Arc;

/// Up to this many edges, the checker recounts each new incumbent. It takes a few milliseconds there.
const RECOUNTED_EDGES: u64 = 1_000_000;

/// What a subproblem is solved for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Wanted for itself, or as the relaxation of the best equilibrium.
    Optimum,
    BestNash,
    WorstNash,
    /// The optimum of the covering program, which is the relaxation of the worst equilibrium.
    Covering,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Optimum, Self::BestNash, Self::WorstNash, Self::Covering];

    pub fn objective(self) -> Objective {
        match self {
            Self::Optimum | Self::Covering => Objective::Optimum,
            Self::BestNash => Objective::BestNash,
            Self::WorstNash => Objective::WorstNash,
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Covering { "covering program" } else { self.objective().name() }
    }
}

/// A game with an objective and its bracket. Every change to the bracket is checked, and names its `source`, which is
/// a technique or a transformation, so that an error can say what is at fault.
pub(crate) struct Subproblem {
    pub role: Role,
    pub game: Arc<Game>,
    bracket: Bracket,
    profile_source: &'static str,
    bound_source: &'static str,
    /// Whether closing it can still change an answer.
    pub(super) is_needed: bool,
    pub(super) statistics: Statistics,
    /// The technique that has moved the bracket, if that is not yet reported.
    pub(super) moved_by: Option<&'static str>,
}

impl Subproblem {
    pub(super) fn new(role: Role, game: &Arc<Game>, profile: Vec<Strategy>) -> Result<Self> {
        let subproblem = Self {
            role,
            game: Arc::clone(game),
            bracket: Bracket::new(game, role.objective(), profile),
            profile_source: GREEDY,
            bound_source: GREEDY,
            is_needed: true,
            statistics: Statistics::default(),
            moved_by: None,
        };
        subproblem.check_incumbent()?;
        Ok(subproblem)
    }

    pub fn bracket(&self) -> &Bracket {
        &self.bracket
    }

    /// The technique or the transformation that gave the bound.
    pub fn bound_source(&self) -> &'static str {
        self.bound_source
    }

    /// Whether techniques should still work on it.
    pub(super) fn is_open(&self) -> bool {
        self.is_needed && !self.bracket.is_settled()
    }

    /// Keeps `profile` if it beats the incumbent, and says whether it did.
    pub(super) fn offer(&mut self, profile: &[Strategy], source: &'static str) -> Result<bool> {
        let is_better = self.bracket.offer(&self.game, profile);
        if is_better {
            self.profile_source = source;
            self.check_incumbent()?;
        }
        Ok(is_better)
    }

    /// Keeps `bound` if it is tighter, and says whether it was.
    pub(super) fn tighten(&mut self, bound: Bound, source: &'static str) -> Result<bool> {
        let is_tighter = self.bracket.tighten(bound);
        if is_tighter {
            self.bound_source = source;
            self.check_bound()?;
        }
        Ok(is_tighter)
    }

    pub(super) fn cut_off(&mut self, cutoff: Cutoff) {
        self.bracket.cut_off(cutoff);
    }

    pub(super) fn suggest(&mut self, hint: Arc<[Strategy]>) {
        self.bracket.suggest(hint);
    }

    pub(super) fn record(&mut self, name: &'static str, seconds: f64, improved: Improved) {
        let effort = Effort::once(name, seconds, improved);
        self.statistics.add(effort);
        self.moved_by = effort.has_contributed().then_some(name).or(self.moved_by);
    }

    fn check_incumbent(&self) -> Result<()> {
        let graph = self.game.graph();
        let is_cheap = cfg!(debug_assertions) || graph.is_complete() || graph.edge_count() <= RECOUNTED_EDGES;
        if is_cheap && !is_feasible(&self.game, self.role.objective(), self.bracket.profile()) {
            return Err(Error::Internal(format!("{} gave an infeasible profile for {self}", self.profile_source)));
        }
        self.check_bound()
    }

    fn check_bound(&self) -> Result<()> {
        let Self { bracket, bound_source, profile_source, .. } = self;
        if bracket.is_contradictory() {
            let (bound, gain) = (bracket.bound().gain(), bracket.gain());
            return Err(Error::Internal(format!(
                "{bound_source} gave the bound {bound} for {self}, but a profile from {profile_source} gains {gain}"
            )));
        }
        Ok(())
    }
}

impl std::fmt::Display for Subproblem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let stage = if self.game.homes().is_some() { " in a stage of replanning" } else { "" };
        write!(formatter, "the {} of {} users{stage}", self.role.name(), self.game.users())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Graph;

    fn triangle(role: Role, profile: [Strategy; 3]) -> Subproblem {
        let game = Arc::new(Game::from_rows(&[[2]; 3], Graph::complete(3)).unwrap());
        Subproblem::new(role, &game, profile.into()).unwrap()
    }

    fn fault(result: Result<bool>) -> String {
        result.unwrap_err().to_string()
    }

    #[test]
    fn an_infeasible_profile_is_blamed_on_its_source() {
        assert!(
            fault(triangle(Role::Optimum, [0; 3]).offer(&[1; 3], "crowder")).contains("crowder gave an infeasible")
        );
        assert!(
            fault(triangle(Role::WorstNash, [1, 1, 0]).offer(&[1, 0, 0], "idler")).contains("idler gave an infeasible")
        );
    }

    #[test]
    fn a_false_bound_is_blamed_on_its_source_whichever_comes_first() {
        assert!(
            fault(triangle(Role::Optimum, [1, 1, 0]).tighten(Bound::proved(1), "liar"))
                .contains("liar gave the bound 1")
        );
        let mut subproblem = triangle(Role::Optimum, [0; 3]);
        assert!(subproblem.tighten(Bound::proved(1), "liar").unwrap());
        assert!(fault(subproblem.offer(&[1, 1, 0], "search")).contains("liar gave the bound 1"));
    }

    #[test]
    fn a_cutoff_stops_the_work_and_leaves_the_bound() {
        let mut subproblem = triangle(Role::Optimum, [0; 3]);
        subproblem.cut_off(Cutoff::at(3));
        assert!(!subproblem.is_open() && !subproblem.bracket().is_closed());
        assert_eq!(subproblem.bracket().bound(), Bound::proved(3));
    }
}
