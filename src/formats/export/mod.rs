//! Files for other tools.

mod gambit;
mod graphml;
pub(crate) mod opb;
mod program;

use crate::Result;
use crate::error::require;
use crate::game::{Game, Objective, limits};
use crate::techniques::milp::Model;
use opb::Formula;
use std::io::{self, Write};

crate::named::named_enum! {
    /// A format of another tool.
    Target, "to" {
        /// The compact integer program, in free MPS
        Mps = "mps",
        /// The compact integer program, in CPLEX LP
        Lp = "lp",
        /// Gambit's table of all payoffs, for small games
        Nfg = "nfg",
        /// Gambit's action-graph game
        Agg = "agg",
        /// The interference graph, with the users' data
        Graphml = "graphml",
        /// The textbook model in OPB, which proofs are checked against
        Opb = "opb",
    }
}

/// A game that is known to fit a format, so that a refusal comes before any output.
#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    game: &'a Game,
    target: Target,
    objective: Objective,
    has_numbered_variables: bool,
}

impl<'a> Export<'a> {
    /// Only the integer programs have an objective other than the optimum.
    pub fn new(game: &'a Game, target: Target, objective: Objective) -> Result<Self> {
        let is_program = matches!(target, Target::Mps | Target::Lp | Target::Opb);
        require(
            is_program || objective == Objective::Optimum,
            "objective",
            &format!("left out for {target}"),
            objective,
        )?;
        match target {
            Target::Mps | Target::Lp => Model::admit(game, objective)?,
            Target::Opb => Formula::admit(game, objective)?,
            Target::Nfg => gambit::admit_table(game)?,
            Target::Agg => gambit::admit_action_graph(game)?,
            Target::Graphml => limits::EDGES.admit(game.graph().edge_count())?,
        }
        Ok(Self { game, target, objective, has_numbered_variables: false })
    }

    /// Calls the variables of an OPB model `x1` to `xN`, as clasp and Sat4j need. Proofs do not fit such a model.
    pub fn with_numbered_variables(self) -> Result<Self> {
        require(self.target == Target::Opb, "to", "opb for numbered variables", self.target)?;
        Ok(Self { has_numbered_variables: true, ..self })
    }

    /// Writes the file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { game, objective, .. } = *self;
        let model = || Model::new(game, objective).map_err(io::Error::other);
        match self.target {
            Target::Mps => program::write_mps(&model()?, objective, game.base_welfare(), out),
            Target::Lp => program::write_lp(&model()?, objective, game.base_welfare(), out),
            Target::Opb => Formula::new(game, objective).numbered(self.has_numbered_variables).write(out),
            Target::Nfg => gambit::write_table(game, out),
            Target::Agg => gambit::write_action_graph(game, out),
            Target::Graphml => graphml::write(game, out),
        }
    }
}
