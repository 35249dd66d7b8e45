//! Searches that write down their reasoning, in the proof format of VeriPB 3.0.
//!
//! They lean on the checker's unit propagation for all that follows from one row at a time, and
//! spell out only the sums of rows. Each is apart from the plain search of its name, which keeps
//! proofs short.

use super::branch_bound::certify_worst;
use super::branch_price::CertifiedTree;
use super::log::{Literal, Log, Stop, Variable};
use super::stack::with_stack;
use super::subject::Subject;
use crate::formats::export::opb::Formula;
use crate::game::{Objective, Strategy};
use std::io::{self, Write};

/// Proves bounds on one part of a game, and keeps what helps from one bound to the next.
pub(crate) struct Prover<'a> {
    part: &'a Subject,
    /// For the objectives that maximise.
    tree: Option<CertifiedTree<'a>>,
}

impl<'a> Prover<'a> {
    pub fn new(part: &'a Subject, objective: Objective) -> Self {
        Self {
            part,
            tree: (objective != Objective::WorstNash).then(|| CertifiedTree::new(&part.subgame.game, objective)),
        }
    }

    /// Derives that the part's gain is no better than `bound`. That is the last constraint in
    /// `log`, and the only one that stays in force.
    pub fn prove(&mut self, bound: i64, incumbent: &[Strategy], log: &mut Log<'_>) -> Result<(), Stop> {
        let first = log.next_id();
        let game = &self.part.subgame.game;
        with_stack(|| match &mut self.tree {
            Some(tree) => tree.prove(bound, incumbent, log),
            None => certify_worst(game, bound, log),
        })?;
        log.forget_all_but_last(first);
        Ok(log.flush()?)
    }
}

/// The first lines of a proof.
pub(crate) fn write_opening(formula: &Formula<'_>, out: &mut dyn Write) -> io::Result<()> {
    let objective = formula.objective;
    writeln!(out, "pseudo-Boolean proof version 3.0")?;
    writeln!(out, "% The model is that of: qosgame export GAME --to opb --objective {objective}")?;
    writeln!(out, "f {};", formula.rows())
}

/// The last lines of a proof: the sum of the parts' bounds, which is `bound`, and the `profile`.
/// Each part comes with the number of constraints that its proof derived, or with 0 if it has none.
pub(crate) fn write_conclusion<'a>(
    formula: &Formula<'_>,
    parts: impl Iterator<Item = (&'a Subject, usize)> + Clone,
    bound: i64,
    profile: &[Strategy],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (game, sign) = (formula.game, formula.objective.sign());
    let (mut last, mut summands) = (formula.rows(), Vec::new());
    for (part, derived) in parts.clone().filter(|&(_, derived)| derived > 0) {
        last += derived;
        summands.push((last, part.unit));
    }
    writeln!(out, "% The bounds of the parts add up.")?;
    // Without a proof, a part gains at least nothing, and at most what all its users could.
    let unproved = parts.filter(|&(_, derived)| derived == 0 && sign > 0).flat_map(|(part, _)| &part.subgame.members);
    for &user in unproved {
        if game.can_be_satisfied(user) {
            summands.push((formula.one_channel_row(user), game.gain(user)));
        } else {
            write!(out, "rup")?;
            (0..game.channels()).try_for_each(|channel| write!(out, " -1 {}", Variable::Seat { user, channel }))?;
            writeln!(out, " >= 0;")?;
            last += 1;
            summands.push((last, game.gain(user)));
        }
    }
    write!(out, "rup >= 0;\npol -1")?;
    summands.into_iter().try_for_each(|(id, factor)| write!(out, " {id} {factor} * +"))?;
    write!(out, ";\n% The profile.\nsoli")?;
    for (user, channel) in formula.seats() {
        let holds = profile[user] as usize == channel + 1;
        write!(out, " {}", Literal { variable: Variable::Seat { user, channel }, holds })?;
    }
    let [low, high] = [bound, game.gain_of(profile)].map(|gain| -sign * gain);
    writeln!(out, ";\noutput NONE;\nconclusion BOUNDS {low} {high};\nend pseudo-Boolean proof;")
}
