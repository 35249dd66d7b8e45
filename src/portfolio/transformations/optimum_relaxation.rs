//! The best equilibrium, and the optimum as its relaxation.
//!
//! Nobody suffers in an equilibrium, so each is a feasible profile of the optimum, with the same gain.
//!
//! - **The bound** therefore goes up as it is.
//! - **Profiles** go down as they are. They go up by better responses, which end in an equilibrium.
//! - **The cutoff** goes down as it is, unless the optimum is wanted for itself.

use super::Presolved;
use crate::Result;
use crate::dynamics::settle_in_turn;
use crate::portfolio::subproblem::Subproblem;
use crate::random::stream;

const NAME: &str = "the relaxation to the optimum";

pub(in crate::portfolio) struct OptimumRelaxation {
    pub optimum: Presolved,
    /// Whether the caller asked for the optimum too.
    pub is_requested: bool,
    /// The gain of the last profile that went up.
    passed_up: Option<i64>,
}

impl OptimumRelaxation {
    pub fn new(optimum: Presolved, is_requested: bool) -> Self {
        Self { optimum, is_requested, passed_up: None }
    }

    /// `best` is the best equilibrium, if that is wanted.
    pub fn exchange(&mut self, best: Option<&mut Subproblem>, seed: u64) -> Result<()> {
        self.optimum.pass_up()?;
        if let Some(best) = best {
            self.pass_up(best, seed)?;
            self.pass_down(best)?;
        }
        self.optimum.pass_cutoff_down();
        Ok(())
    }

    fn pass_up(&mut self, best: &mut Subproblem, seed: u64) -> Result<()> {
        let relaxed = self.optimum.whole.bracket();
        let mut has_moved = best.tighten(relaxed.bound(), NAME)?;
        if !best.bracket().is_closed() && self.passed_up.replace(relaxed.gain()) != Some(relaxed.gain()) {
            has_moved |= best.offer(&settle_in_turn(&best.game, relaxed.profile(), &mut stream(seed, &[])), NAME)?;
            best.suggest(relaxed.profile().into());
        }
        best.moved_by = best.moved_by.or(self.optimum.whole.moved_by.filter(|_| has_moved));
        Ok(())
    }

    fn pass_down(&mut self, best: &Subproblem) -> Result<()> {
        self.optimum.offer(best.bracket().profile(), NAME)?;
        let relaxed = &mut self.optimum.whole;
        relaxed.moved_by = relaxed.moved_by.or(best.moved_by).filter(|_| self.is_requested);
        if !self.is_requested {
            relaxed.cut_off(best.bracket().cutoff());
            relaxed.is_needed = !best.bracket().is_settled();
        }
        Ok(())
    }
}
