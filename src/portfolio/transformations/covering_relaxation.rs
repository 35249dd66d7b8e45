//! The worst equilibrium, and the covering program as its relaxation.
//!
//! The dormant users of any equilibrium form a feasible profile of the program, whose gain is what the equilibrium forgoes.
//!
//! - **The bound** therefore goes up as the gain of all users, less the program's bound.
//! - **Profiles** go down as their dormant users. A solution of the program cannot always be seated, so it goes up only as a hint.
//! - **No cutoff** goes down. The program stops once its incumbent shows that it cannot improve on the parent's bound.
//!   That bound holds for equilibria alone, so it says nothing about the program.

use super::Presolved;
use crate::Result;
use crate::bounds::Covering;
use crate::bracket::Bound;
use crate::control::Budget;
use crate::game::Game;
use crate::portfolio::selection::Selection;
use crate::portfolio::subproblem::{Role, Subproblem};

const NAME: &str = "the covering relaxation";

pub(in crate::portfolio) struct CoveringRelaxation {
    covering: Covering,
    pub program: Presolved,
    /// The gain of the last solution that went up.
    passed_up: Option<i64>,
}

impl CoveringRelaxation {
    /// `None` if nobody who can be satisfied can be blocked.
    pub fn new(game: &Game, selection: &Selection, budget: &Budget) -> Result<Option<Self>> {
        let Some(covering) = Covering::of(game) else { return Ok(None) };
        let program = Presolved::new(Role::Covering, &covering.program.game, selection, budget)?;
        Ok(Some(Self { covering, program, passed_up: None }))
    }

    pub fn exchange(&mut self, worst: &mut Subproblem) -> Result<()> {
        self.program.pass_up()?;
        self.program.offer(&self.covering.dormant_users_in(worst.bracket().profile()), NAME)?;
        self.pass_up(worst)?;
        let relaxed = &mut self.program.whole;
        let at_best = self.covering.gain_without(relaxed.bracket().gain());
        relaxed.is_needed = worst.is_open() && at_best > worst.bracket().bound().gain();
        self.program.pass_cutoff_down();
        Ok(())
    }

    fn pass_up(&mut self, worst: &mut Subproblem) -> Result<()> {
        let relaxed = self.program.whole.bracket();
        if self.passed_up.replace(relaxed.gain()) != Some(relaxed.gain()) {
            worst.suggest(self.covering.seat_all_others(&worst.game, relaxed.profile()).into());
        }
        let has_moved = worst.tighten(Bound::proved(self.covering.gain_without(relaxed.bound().gain())), NAME)?;
        worst.moved_by = self.program.whole.moved_by.take().filter(|_| has_moved).or(worst.moved_by);
        Ok(())
    }
}
