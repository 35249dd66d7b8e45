//! The result of a solver, which exists only after the checker has agreed.

use crate::game::{Game, Objective, Strategy, check};
use crate::portfolio::Portfolio;
use crate::portfolio::method::Method;
use crate::portfolio::statistics::{Effort, Improved};
use crate::techniques::options::Generation;
use crate::{Control, Error, Result};
use serde::Serialize;
use std::time::Instant;

crate::named::named_enum! {
    /// Whether an answer is proved.
    Status, "status" {
        /// The value equals the bound
        Optimal = "optimal",
        /// The true value lies from the value to the bound
        Feasible = "feasible",
    }
}

/// A profile, its welfare, and a proved limit on the true value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The welfare of `profile`.
    pub value: i64,
    /// A proved bound on the true value: an upper bound, or a lower one for the worst equilibrium.
    pub bound: i64,
    /// [`Status::Optimal`] exactly when value and bound are equal.
    pub status: Status,
    /// One strategy per user.
    pub profile: Vec<Strategy>,
    /// The method; for `auto`, those that contributed, joined by `+`.
    pub method: String,
    /// The wall-clock time taken.
    pub seconds: f64,
    /// The convergence trace of a cross-entropy method, if asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<Generation>,
    /// Each technique that ran, if [`Control::verbose`] is set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub techniques: Option<Vec<Effort>>,
}

impl Answer {
    /// Recounts `profile`, and refuses it if it passes `bound` or is not the equilibrium that `objective` asks for.
    pub(crate) fn checked(
        game: &Game,
        objective: Objective,
        profile: Vec<Strategy>,
        bound: i64,
        method: String,
        started: Instant,
    ) -> Result<Self> {
        let verdict = check(game, &profile)?;
        let value = verdict.welfare;
        if objective != Objective::Optimum && !verdict.is_nash {
            return Err(Error::Internal(format!("{method} gave a profile for {objective} that is no equilibrium")));
        }
        if (value - bound) * objective.sign() > 0 {
            return Err(Error::Internal(format!(
                "{method} proved {bound} for {objective}, but a checked profile has {value}"
            )));
        }
        let status = if value == bound { Status::Optimal } else { Status::Feasible };
        Ok(Self {
            value,
            bound,
            status,
            profile,
            method,
            seconds: started.elapsed().as_secs_f64(),
            trace: Vec::new(),
            techniques: None,
        })
    }

    /// The portfolio's checked result. For `auto`, its `method` names the techniques that contributed.
    pub(crate) fn from_portfolio(
        game: &Game,
        portfolio: &Portfolio<'_>,
        objective: Objective,
        method: Method,
    ) -> Result<Self> {
        let outcome = portfolio.outcome(objective);
        let method = if method == Method::Auto { outcome.credits } else { method.to_string() };
        let answer = Self::checked(game, objective, outcome.profile, outcome.bound, method, Instant::now())?;
        let seconds = outcome.statistics.0.iter().fold(0.0, |sum, effort| sum + effort.seconds);
        Ok(Self { seconds, techniques: Some(outcome.statistics.0), ..answer })
    }

    /// Records one technique as having done all the work, for a method that runs outside the portfolio.
    pub(super) fn credited_to(self, name: &'static str) -> Self {
        Self {
            techniques: Some(vec![Effort::once(
                name,
                self.seconds,
                Improved { profile: true, bound: self.is_optimal() },
            )]),
            ..self
        }
    }

    /// Drops the table of techniques unless `control` asks for it.
    pub(crate) fn with_verbosity(self, control: &Control) -> Self {
        Self { techniques: self.techniques.filter(|_| control.verbose), ..self }
    }

    /// Whether the value is proved.
    pub fn is_optimal(&self) -> bool {
        self.status == Status::Optimal
    }

    /// The lowest and the highest that the true value can be.
    pub fn interval(&self) -> [i64; 2] {
        [self.value.min(self.bound), self.value.max(self.bound)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Graph;

    #[test]
    fn wrong_answers_do_not_leave_the_library() {
        let game = Game::from_rows(&[[2], [2], [2]], Graph::complete(3)).unwrap();
        let answer = |objective, profile: [u32; 3], bound| {
            Answer::checked(&game, objective, profile.to_vec(), bound, "test".into(), Instant::now())
        };
        assert!(answer(Objective::Optimum, [1, 1, 0], 2).unwrap().is_optimal());
        assert!(!answer(Objective::Optimum, [1, 0, 0], 2).unwrap().is_optimal());
        assert!(matches!(answer(Objective::Optimum, [1, 1, 0], 1), Err(Error::Internal(_))));
        assert!(matches!(answer(Objective::WorstNash, [1, 1, 0], 3), Err(Error::Internal(_))));
        assert!(matches!(answer(Objective::BestNash, [1, 0, 0], 2), Err(Error::Internal(_))));
    }
}
