//! Files for other tools.

mod gambit;
mod graphml;
pub(crate) mod opb;
mod program;

use crate::Result;
use crate::control::Budget;
use crate::error::require;
use crate::game::{Game, Objective, limits};
use crate::meter::Meter;
use crate::techniques::branch_price::rows::PriceRows;
use crate::techniques::local_search::greedy;
use crate::techniques::milp::Model;
use opb::Formula;
use std::io::{self, Write};

/// Beyond this, the exact search for a row's side takes minutes.
const PRICED: limits::Limit = limits::Limit { what: "users or channels for price rows", most: 200 };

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
    has_price_rows: bool,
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
        Ok(Self { game, target, objective, has_numbered_variables: false, has_price_rows: false })
    }

    /// Calls the variables of an OPB model `x1` to `xN`, as clasp and Sat4j need. Proofs do not fit such a model.
    pub fn with_numbered_variables(self) -> Result<Self> {
        require(self.target == Target::Opb, "to", "opb for numbered variables", self.target)?;
        Ok(Self { has_numbered_variables: true, ..self })
    }

    /// Adds one row for each channel to an MPS or LP model, from the prices of branch and price. The rows hold for
    /// every profile in which nobody suffers, so they stay valid beside constraints of your own.
    pub fn with_price_rows(self) -> Result<Self> {
        require(matches!(self.target, Target::Mps | Target::Lp), "to", "mps or lp for price rows", self.target)?;
        PRICED.admit(self.game.users().max(self.game.channels()))?;
        Ok(Self { has_price_rows: true, ..self })
    }

    fn model(&self) -> io::Result<Model> {
        let (game, meter) = (self.game, &mut Meter::endless(&Budget::default()));
        let rows = self.has_price_rows.then(|| PriceRows::new(game, &greedy(game), meter).advance(meter)).flatten();
        let model = Model::new(game, self.objective).map_err(io::Error::other)?;
        Ok(model.with_price_rows(game, &rows.unwrap_or_default()))
    }

    /// Writes the file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { game, objective, .. } = *self;
        match self.target {
            Target::Mps => program::write_mps(&self.model()?, objective, game.base_welfare(), out),
            Target::Lp => program::write_lp(&self.model()?, objective, game.base_welfare(), out),
            Target::Opb => Formula::new(game, objective).numbered(self.has_numbered_variables).write(out),
            Target::Nfg => gambit::write_table(game, out),
            Target::Agg => gambit::write_action_graph(game, out),
            Target::Graphml => graphml::write(game, out),
        }
    }
}
