//! The steps of a proof about one part of a game, as text. None of them is an unchecked rule.
//!
//! Derived constraints are referred to by their distance from the end, so the text fits anywhere in
//! a proof.

use super::subject::Subject;
use crate::control::Budget;
use crate::formats::export::opb::{Formula, SeatVariable};
use crate::game::Strategy;
use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};
use std::ops::Not;

/// Text is passed on in pieces of about this size.
const BUFFER_BYTES: usize = 1 << 16;
/// The most text that a trial holds back.
const TRIAL_BYTES: usize = 32 << 20;

/// Why a search ended without its proof.
pub(crate) enum Stop {
    /// This profile beats the bound.
    Refuted(Vec<Strategy>),
    OutOfBudget,
    Unwritable(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Unwritable(error)
    }
}

/// A constraint. Later ones compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Id {
    Row(usize),
    Derived(usize),
}

/// The model has only seats. A proof defines the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Seat {
        user: usize,
        channel: usize,
    },
    /// The user is on some channel.
    Active {
        user: usize,
    },
    /// The channel holds more than `size` users.
    Crowded {
        channel: usize,
        size: u32,
    },
    /// The profile beats the bound.
    Better,
}

impl Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Seat { user, channel } => SeatVariable { user, channel }.fmt(out),
            Self::Active { user } => write!(out, "a{}", user + 1),
            Self::Crowded { channel, size } => write!(out, "over_{size}_on_{}", channel + 1),
            Self::Better => out.write_str("better"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub variable: Variable,
    pub holds: bool,
}

impl Literal {
    pub fn of(variable: Variable) -> Self {
        Self { variable, holds: true }
    }

    pub fn seat(user: usize, channel: usize) -> Self {
        Self::of(Variable::Seat { user, channel })
    }

    pub fn active(user: usize) -> Self {
        Self::of(Variable::Active { user })
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.holds { "" } else { "~" })?;
        self.variable.fmt(out)
    }
}

/// Steps that may still be taken back.
struct Trial {
    derived_before: usize,
    /// Whether their text is all in memory.
    is_whole: bool,
}

/// Takes users by their number in the part, and writes them by their number in the whole game.
pub(crate) struct Log<'a> {
    formula: &'a Formula<'a>,
    part: &'a Subject,
    out: &'a mut dyn Write,
    text: String,
    trial: Option<Trial>,
    /// The constraints derived so far.
    pub derived: usize,
    pub budget: &'a Budget,
    pub nodes_left: u64,
}

impl<'a> Log<'a> {
    pub fn new(
        formula: &'a Formula<'a>,
        part: &'a Subject,
        budget: &'a Budget,
        nodes: u64,
        out: &'a mut dyn Write,
    ) -> Self {
        Self { formula, part, out, text: String::new(), trial: None, derived: 0, budget, nodes_left: nodes }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }

    fn put(&mut self, text: impl Display) {
        write!(self.text, "{text}").expect("a string takes any text");
    }

    fn put_literal(&mut self, literal: Literal) {
        let variable = match literal.variable {
            Variable::Seat { user, channel } => Variable::Seat { user: self.part.subgame.members[user], channel },
            Variable::Active { user } => Variable::Active { user: self.part.subgame.members[user] },
            other => other,
        };
        self.put(format_args!(" {}", Literal { variable, ..literal }));
    }

    fn put_id(&mut self, id: Id) {
        match id {
            Id::Row(row) => self.put(format_args!(" {row}")),
            Id::Derived(place) => {
                let distance = self.derived - place;
                self.put(format_args!(" -{distance}"));
            }
        }
    }

    fn put_claim(&mut self, rule: &str, terms: impl IntoIterator<Item = (i64, Literal)>, degree: i64) {
        self.text += rule;
        for (factor, literal) in terms {
            self.put(format_args!(" {factor}"));
            self.put_literal(literal);
        }
        self.put(format_args!(" >= {degree}"));
    }

    /// Ends a step that adds one constraint.
    fn end(&mut self, ending: &str) -> Id {
        self.text += ending;
        self.derived += 1;
        Id::Derived(self.derived - 1)
    }
}

/// What the searches call. Each constraint says that the sum of its `terms` is at least its `degree`.
impl Log<'_> {
    /// Counts a node of a search against the limits.
    pub(crate) fn visit(&mut self) -> Result<(), Stop> {
        if self.nodes_left == 0 || self.budget.expired() {
            return Err(Stop::OutOfBudget);
        }
        self.nodes_left -= 1;
        match &mut self.trial {
            None if self.text.len() >= BUFFER_BYTES => self.flush()?,
            Some(trial) if self.text.len() >= TRIAL_BYTES => {
                trial.is_whole = false;
                self.text.clear();
            }
            _ => {}
        }
        Ok(())
    }

    /// Holds back the next steps, whose claims may turn out false.
    pub(crate) fn start_trial(&mut self) -> io::Result<()> {
        self.trial = Some(Trial { derived_before: self.derived, is_whole: true });
        self.flush()
    }

    /// Keeps the trial's steps if they are `sound` and fitted into memory, and says whether it did.
    pub(crate) fn end_trial(&mut self, sound: bool) -> bool {
        let Some(trial) = self.trial.take().filter(|trial| !(sound && trial.is_whole)) else { return true };
        self.derived = trial.derived_before;
        self.text.clear();
        false
    }

    pub(crate) fn next_id(&self) -> Id {
        Id::Derived(self.derived)
    }

    pub(crate) fn one_channel_row(&self, user: usize) -> Id {
        Id::Row(self.formula.one_channel_row(self.part.subgame.members[user]))
    }

    /// The user must be able to suffer on the channel.
    pub(crate) fn no_suffering_row(&self, user: usize, channel: usize) -> Id {
        Id::Row(self.formula.no_suffering_row((self.part.subgame.members[user], channel)))
    }

    /// The user's threshold on the channel must be positive.
    pub(crate) fn blocking_row(&self, user: usize, channel: usize) -> Id {
        Id::Row(self.formula.blocking_row((self.part.subgame.members[user], channel)))
    }

    /// The groups of channels that [`Self::by_symmetry`] may swap.
    pub(crate) fn twins(&self) -> Vec<Vec<usize>> {
        self.part.twins.clone()
    }

    /// The part's gain, times `sign`.
    pub(crate) fn gain(&self, sign: i64) -> Vec<(i64, Literal)> {
        let game = &self.part.subgame.game;
        let seats =
            |user| (0..game.channels()).map(move |channel| (sign * game.gain(user), Literal::seat(user, channel)));
        (0..game.users()).flat_map(seats).collect()
    }

    pub(crate) fn comment(&mut self, text: impl Display) {
        self.put(format_args!("% {text}\n"));
    }

    /// Opens a proof by contradiction of a constraint, and returns its negation.
    pub(crate) fn claim(&mut self, terms: impl IntoIterator<Item = (i64, Literal)>, degree: i64) -> Id {
        self.put_claim("pbc", terms, degree);
        self.end(" : subproof\n")
    }

    /// Opens a proof that `literal` is false, in which it is assumed to hold.
    pub(crate) fn assume(&mut self, literal: Literal) -> Id {
        self.claim([(1, !literal)], 1)
    }

    /// Closes the innermost proof, in which propagation must now reach a conflict, and returns its
    /// claim. All that was derived inside it is gone.
    pub(crate) fn conclude(&mut self) -> Id {
        self.end("qed;\n")
    }

    /// A clause whose negation propagates to a conflict.
    pub(crate) fn propagated(&mut self, clause: impl IntoIterator<Item = Literal>) -> Id {
        self.put_claim("rup", clause.into_iter().map(|literal| (1, literal)), 1);
        self.end(";\n")
    }

    /// Adds up constraints, each times a factor. At least one factor must be positive.
    pub(crate) fn sum(&mut self, summands: impl IntoIterator<Item = (Id, i64)>) -> Id {
        self.text += "pol";
        for (place, (id, factor)) in summands.into_iter().filter(|summand| summand.1 > 0).enumerate() {
            self.put_id(id);
            if factor > 1 {
                self.put(format_args!(" {factor} *"));
            }
            self.text += if place > 0 { " +" } else { "" };
        }
        self.end(";\n")
    }

    /// Takes the `literals` of a constraint for true, and caps its coefficients at the new degree.
    pub(crate) fn simplify(&mut self, id: Id, literals: impl IntoIterator<Item = Literal>) -> Id {
        self.text += "pol";
        self.put_id(id);
        for literal in literals {
            self.put_literal(Literal::of(literal.variable));
            self.text += " w";
        }
        self.end(" s;\n")
    }

    /// A constraint that any profile can be made to meet by making `witness` true.
    pub(crate) fn require(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Literal)>,
        degree: i64,
        witness: Literal,
    ) -> Id {
        self.put_claim("red", terms, degree);
        self.text += " :";
        self.put_literal(Literal::of(witness.variable));
        self.end(if witness.holds { " -> 1;\n" } else { " -> 0;\n" })
    }

    /// Makes a new variable say that `terms`, which are positive, reach `degree`.
    pub(crate) fn define(&mut self, name: Literal, terms: &[(i64, Literal)], degree: i64) -> Definition {
        let total = terms.iter().map(|term| term.0).sum();
        let negated = terms.iter().map(|&(factor, literal)| (-factor, literal));
        Definition {
            when_true: self.require(terms.iter().copied().chain([(degree, !name)]), degree, !name),
            when_false: self.require(negated.chain([(total, name)]), 1 - degree, name),
            total,
        }
    }

    /// A clause that any profile can be made to meet by swapping two identical `channels`. `sizes`
    /// are those of the [`Variable::Crowded`] that the two have.
    pub(crate) fn by_symmetry(
        &mut self,
        clause: impl IntoIterator<Item = Literal>,
        channels: [usize; 2],
        sizes: &[u32],
    ) -> Id {
        self.put_claim("red", clause.into_iter().map(|literal| (1, literal)), 1);
        self.text += " :";
        let seats =
            (0..self.part.subgame.members.len()).map(|user| channels.map(|channel| Variable::Seat { user, channel }));
        let crowds = sizes.iter().map(|&size| channels.map(|channel| Variable::Crowded { channel, size }));
        for [one, other] in seats.chain(crowds) {
            for (from, to) in [(one, other), (other, one)] {
                self.put_literal(Literal::of(from));
                self.text += " ->";
                self.put_literal(Literal::of(to));
            }
        }
        self.end(";\n")
    }

    /// Deletes the constraints from `first` on, except the last. Not allowed inside a claim.
    pub(crate) fn forget_all_but_last(&mut self, first: Id) {
        self.text += "del range";
        self.put_id(first);
        self.text += " -1;\n";
    }
}

/// The two constraints that tie a variable to a sum.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    /// The sum reaches its degree.
    pub when_true: Id,
    /// It does not.
    pub when_false: Id,
    /// The variable's coefficient in `when_false`.
    pub total: i64,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::{Game, Graph, Objective};

    #[test]
    fn only_sound_trials_that_fit_into_memory_are_kept() {
        let game = Game::from_rows(&[[1]], Graph::complete(1)).unwrap();
        let (formula, parts) = (Formula::new(&game, Objective::Optimum), Subject::components(&game).unwrap());
        let (budget, mut out) = (Budget::default(), Vec::new());
        let mut log = Log::new(&formula, &parts[0], &budget, u64::MAX, &mut out);
        let first = log.sum([(Id::Row(1), 1)]);
        for (factor, sound, padding, kept) in [(2, false, 0, false), (3, true, TRIAL_BYTES, false), (4, true, 0, true)]
        {
            log.start_trial().unwrap();
            log.text += &" ".repeat(padding);
            assert!(log.visit().is_ok());
            log.sum([(first, factor)]);
            assert_eq!(log.end_trial(sound), kept);
        }
        log.flush().unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), "pol 1;\npol -1 4 *;\n");
    }
}
