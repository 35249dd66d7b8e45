//! The SAT solver, with limits on counts and an account of its work.

use super::counters::{Counter, Counters, Direction};
use super::hierarchy::Hierarchy;
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::solvers::{GetInternalStats, LimitConflicts, LimitPropagations, Solve, SolveIncremental, SolverResult};
use rustsat::types::{Lit, TernaryVal};
use rustsat_minisat::core::Minisat;

/// The SAT solver ran out of memory, or the time ran out before the formula was whole.
pub(super) struct Failure;

pub(super) type Attempt<T = ()> = Result<T, Failure>;

fn failed<E>(_: E) -> Failure {
    Failure
}

/// A limit is spelled out, one clause for each way to break it, up to this many clauses per literal
/// and this many literals per clause.
const CLAUSES_PER_LITERAL: u64 = 2;
const LONGEST_CLAUSE: usize = 24;
const PROPAGATIONS_PER_TICK: u64 = 8;
/// A call also ends after so many propagations, and so many more for each variable, so that it never holds up a limit.
const PROPAGATIONS_PER_CALL: [u32; 2] = [500_000, 4];

pub(super) enum Reply {
    Satisfiable,
    /// These of the assumptions cannot hold together.
    Core(Vec<Lit>),
    Unknown,
}

pub(super) struct Formula {
    solver: Minisat,
    variables: BasicVarManager,
    pub counters: Counters,
    ticks: u64,
    propagations: u32,
}

impl Formula {
    pub fn new(hierarchy: Hierarchy) -> Self {
        let (solver, variables) = Default::default();
        Self { solver, variables, counters: Counters::new(hierarchy), ticks: 0, propagations: 0 }
    }

    pub fn new_literal(&mut self) -> Lit {
        self.variables.new_lit()
    }

    pub fn new_literals(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.new_literal()).collect()
    }

    pub fn add(&mut self, clause: &[Lit]) -> Attempt {
        self.ticks += 1;
        self.solver.add_clause_ref(clause).map_err(failed)
    }

    /// The literal for "`counter` reaches `count`". `None` for 0, and for more than it has inputs.
    pub fn at_least(&mut self, counter: Option<Counter>, count: usize, direction: Direction) -> Attempt<Option<Lit>> {
        let Some(counter) = counter else { return Ok(None) };
        let output = self.counters.at_least(counter, count, direction, &mut self.variables);
        std::mem::take(&mut self.counters.clauses).iter().try_for_each(|clause| self.add(clause))?;
        Ok(output)
    }

    /// A literal that allows at most `most` of the counter's inputs; `None` if it has no more.
    pub fn at_most(&mut self, counter: Counter, most: usize) -> Attempt<Option<Lit>> {
        Ok(self.at_least(Some(counter), most + 1, Direction::Upward)?.map(|more| !more))
    }

    pub fn at_most_if(&mut self, condition: Lit, literals: &[Lit], most: usize) -> Attempt {
        if most >= literals.len() {
            return Ok(());
        }
        if is_short(literals.len(), most + 1) {
            return self.forbid_subsets(&mut vec![!condition], literals, most + 1);
        }
        let inputs: Vec<Counter> = literals.iter().copied().map(Counter::Input).collect();
        let Some(counter) = self.counters.total(&inputs) else { return Ok(()) };
        self.at_most(counter, most)?.map_or(Ok(()), |within| self.add(&[!condition, within]))
    }

    fn forbid_subsets(&mut self, clause: &mut Vec<Lit>, literals: &[Lit], size: usize) -> Attempt {
        if size == 0 || size == literals.len() {
            return self
                .add(&clause.iter().copied().chain(literals[..size].iter().map(|&own| !own)).collect::<Vec<_>>());
        }
        for place in 0..=literals.len() - size {
            clause.push(!literals[place]);
            self.forbid_subsets(clause, &literals[place + 1..], size - 1)?;
            clause.pop();
        }
        Ok(())
    }

    pub fn solve(&mut self, assumptions: &[Lit], conflicts: u32) -> Attempt<Reply> {
        let propagations = PROPAGATIONS_PER_CALL[1].saturating_mul(self.variables.n_used());
        self.solver.limit_conflicts(Some(conflicts)).map_err(failed)?;
        self.solver.limit_propagations(Some(propagations.saturating_add(PROPAGATIONS_PER_CALL[0]))).map_err(failed)?;
        let result = self.solver.solve_assumps(assumptions).map_err(failed)?;
        // The count wraps at 32 bits.
        let before = std::mem::replace(&mut self.propagations, self.solver.propagations() as u32);
        self.ticks += 2 + u64::from(self.propagations.wrapping_sub(before)) / PROPAGATIONS_PER_TICK;
        Ok(match result {
            SolverResult::Sat => Reply::Satisfiable,
            SolverResult::Unsat => {
                Reply::Core(self.solver.core().map_err(failed)?.into_iter().map(|literal| !literal).collect())
            }
            SolverResult::Interrupted => Reply::Unknown,
        })
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    /// After a satisfiable reply.
    pub fn holds(&self, literal: Lit) -> bool {
        matches!(self.solver.lit_val(literal), Ok(TernaryVal::True))
    }
}

/// Whether `count` literals have few and short subsets of this `size`, or only one.
pub(super) fn is_short(count: usize, size: usize) -> bool {
    if size > LONGEST_CLAUSE {
        return size >= count;
    }
    let most = CLAUSES_PER_LITERAL * count as u64;
    let mut factors = 0..size.min(count.saturating_sub(size)) as u64;
    factors
        .try_fold(1, |ways: u64, taken| Some(ways * (count as u64 - taken) / (taken + 1)).filter(|&ways| ways <= most))
        .is_some()
}
