//! Which techniques a method and `--techniques` allow, and which of them work on a subproblem.

use super::method::Method::{self, *};
use super::policy::{Features, NAMED, NEVER, Row, SPARE_RELAXATION, TABLE, is_covered_elsewhere};
use super::subproblem::Role;
use crate::game::Game;
use crate::techniques::cross_entropy::CROSS_ENTROPY;
use crate::techniques::semidefinite::SEMIDEFINITE;
use crate::techniques::technique::{Kind, Power};
use crate::{Error, Result};

/// The two steps that count as techniques, although they do not run in slices.
pub(super) const CLOSED_FORM: &str = "closed-form";
pub(super) const PRESOLVE: &str = "presolve";

/// A technique that is chosen for a subproblem.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: &'static Kind,
    /// The weight with which it starts in the scheduler.
    pub prior: f64,
    /// The ticks of its first slice.
    pub first_slice: u64,
}

/// Every technique that runs in slices.
pub(crate) fn kinds() -> impl Iterator<Item = &'static Kind> {
    TABLE.iter().map(|row| row.kind)
}

impl Row {
    /// A good profile spares every proof much work, so the exact methods have the searches beside them.
    fn serves(&self, method: Method) -> bool {
        let has_searches = method == LocalSearch || (method.is_exact() && method != ClosedForm);
        method == Auto || self.methods.contains(&method) || (has_searches && self.kind.power == Power::Search)
    }
}

/// The names of the techniques that `method` may use.
pub(crate) fn names(method: Method) -> Vec<&'static str> {
    let steps: &[&str] = match method {
        Auto => &[CLOSED_FORM, PRESOLVE],
        BranchPrice | ClauseLearning => &[PRESOLVE],
        ClosedForm | CrossEntropyPlain => &[method.name()],
        _ => &[],
    };
    steps.iter().copied().chain(TABLE.iter().filter(|row| row.serves(method)).map(|row| row.kind.name)).collect()
}

/// Which techniques may run.
pub(crate) struct Selection {
    method: Method,
    allowed: Vec<&'static str>,
    /// Whether the caller listed them.
    is_listed: bool,
}

impl Selection {
    pub fn new(method: Method, listed: &[String]) -> Result<Self> {
        let mut allowed = names(method);
        if let Some(name) = listed.iter().find(|name| !allowed.contains(&name.as_str())) {
            let cause = format!("`{name}` is no technique of the method {method}, which has {}", allowed.join(", "));
            return Err(Error::invalid("techniques", cause));
        }
        allowed.retain(|&name| listed.is_empty() || listed.iter().any(|wanted| wanted == name));
        Ok(Self { method, allowed, is_listed: !listed.is_empty() })
    }

    pub(super) fn without_searches(&self) -> Self {
        let is_search = |name: &&str| kinds().any(|kind| kind.name == *name && kind.power == Power::Search);
        Self { allowed: self.allowed.iter().copied().filter(|name| !is_search(name)).collect(), ..*self }
    }

    pub fn allows(&self, name: &str) -> bool {
        self.allowed.contains(&name)
    }

    pub(super) fn is_heuristic(&self) -> bool {
        !self.method.is_exact()
    }

    pub(super) fn counts_generations(&self) -> bool {
        self.method.is_cross_entropy()
    }

    /// Whether components are solved apart. HiGHS, as the plain reference, gets the game as it is.
    pub(super) fn splits_components(&self) -> bool {
        self.method.is_exact() && self.method != Milp
    }

    /// Whether equilibria are also bounded by their relaxations.
    pub(super) fn uses_relaxations(&self) -> bool {
        self.method == Auto
    }

    /// The techniques for one subproblem of `component`.
    pub(super) fn entries(&self, game: &Game, role: Role, component: &Game) -> Vec<Entry> {
        let features = Features::of(game, role.objective());
        let is_able = |row: &&Row| self.allows(row.kind.name) && row.kind.suits(game, role.objective());
        let entry = |row: &Row| {
            let is_named = row.methods.contains(&self.method) && row.kind.power == Power::Proof;
            let prior = if is_named { NAMED } else { (row.prior)(&features) };
            Entry { kind: row.kind, prior, first_slice: (row.first_slice)(&features) }
        };
        let mut entries: Vec<Entry> = TABLE.iter().filter(is_able).map(entry).collect();
        // If the caller has left only searches that the policy would never run, they run all the same. So do provers.
        for is_search in [true, false].into_iter().filter(|_| self.is_listed || self.is_heuristic()) {
            let alike: Vec<_> =
                entries.iter_mut().filter(|own| (own.kind.power == Power::Search) == is_search).collect();
            if alike.iter().all(|entry| entry.prior == NEVER) {
                alike.into_iter().for_each(|entry| entry.prior = NAMED);
            }
        }
        entries.retain(|entry| entry.prior > NEVER);
        if role == Role::Covering && is_covered_elsewhere(&features, component) {
            // It would get its full share while it learns.
            entries.retain(|entry| entry.kind.name != CROSS_ENTROPY.name || self.is_listed);
            let spare = entries.iter_mut().filter(|entry| entry.kind.name != SEMIDEFINITE.name);
            spare.for_each(|entry| entry.prior *= SPARE_RELAXATION);
        }
        entries
    }
}
