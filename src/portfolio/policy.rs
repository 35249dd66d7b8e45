//! Every number that says who gets how much effort. To add a technique, write its [`Kind`] and give
//! it a row in [`TABLE`]; that also puts it into `--techniques`, the ablation and the `solvers` campaign.

use super::method::Method::{self, *};
use crate::game::{Game, Objective};
use crate::meter::MILLISECOND;
use crate::presolve::PRESOLVE;
use crate::techniques::technique::{Kind, Power};
use crate::techniques::*;
use crate::{Error, Result};

pub(super) const CLOSED_FORM: &str = "closed-form";

/// A prover's prior is at least this share of all priors on its account.
pub(super) const PROVERS_FLOOR: f64 = 0.025;
/// The prior of a search that is midway through work which shows its worth only at the end. A prover keeps its own.
pub(super) const MIDWAY_PRIOR: f64 = 0.8;
/// A technique that achieves nothing sinks to this share of its prior: a search at once, a prover after these ticks.
pub(super) const PROVERS_GRACE: u64 = 700 * MILLISECOND;
pub(super) const DEEPEST_BACK_OFF: f64 = 0.3;
/// A better profile counts this many times a better bound, since it is what planners deploy.
pub(super) const PROFILE_WEIGHT: f64 = 4.0;
pub(super) const LARGEST_REWARD: f64 = 2.0;
/// A slice doubles until it is one part in so many of all effort so far, which keeps the last one short.
pub(super) const SLICES_PER_EFFORT: u64 = 10;
/// The accounts of each goal whose techniques keep their state.
pub(super) const LEADERS_PER_GOAL: usize = 3;
/// The ticks for each user in the first pass over the other accounts, and their growth from pass to pass.
pub(super) const FIRST_PASS: u64 = 200;
pub(super) const PASS_GROWTH: u64 = 4;
/// The iterations that are spent without limits, where no technique is left that could end the work.
pub(super) const USUAL_ITERATIONS: u64 = 200;

/// One iteration of a work limit, for each objective.
pub(super) fn ticks_per_iteration(game: &Game) -> u64 {
    2 * MILLISECOND + 10 * game.users() as u64
}

/// A change is cheap if so many cost less than a mean gain: in a small component, and in a large one.
const CHEAP_CHANGES: [i64; 2] = [8, 50];
/// The shares of the time left that go to the welfare, and then to the changes if a third stage must bound them.
pub(super) const REPLANNING_SHARES: [f64; 2] = [0.6, 0.7];
/// That stage prices a change at this share of a mean gain.
pub(super) const BOUNDING_COST: [i64; 2] = [1, 3];

/// Whether the work on the fewest changes is likely to bound them too, once the welfare is proved.
pub(super) fn bounds_changes(game: &Game) -> bool {
    game.users() <= 3 * PRICEABLE
}

/// Whether a change costs so little that the welfare of this component is best settled first.
pub(super) fn is_cheap(cost: f64, game: &Game) -> bool {
    let mean_gain = (0..game.users()).map(|user| game.gain(user) as f64).sum::<f64>() / game.users() as f64;
    cost * (CHEAP_CHANGES[usize::from(!bounds_changes(game))] as f64) < mean_gain
}

/// The prior of a prover that is not expected to pay, and gets its floor.
const LONG_SHOT: f64 = 0.001;
/// The prior of a technique that runs only when it is named.
const NEVER: f64 = 0.0;
/// The prior of a technique that a method or `--techniques` names.
const NAMED: f64 = 1.0;
/// The weight of the covering relaxation where the searches for the worst equilibrium have it within them.
const SPARE_RELAXATION: f64 = 0.05;

/// Up to this many users, exhaustive searches usually end.
const SMALL: usize = 80;
/// Up to this many, the root of branch and price is usually finished, whatever the graph.
const PRICEABLE: usize = 120;
/// From this many on, one long cooling beats restarts.
const LARGE: usize = 500;
/// Beyond this many, clause learning and HiGHS give bounds but hardly a proof.
const CLOSABLE: usize = 800;
/// From this many on, the first steps of the Lagrangian decomposition take much of a usual limit.
const VAST: usize = 20_000;
/// Up to this mean degree, cores stay small and linear relaxations strong.
const SPARSE_DEGREE: f64 = 20.0;
/// Formulas: up to which size one is quick, and up to which it fits into a modest memory.
const FORMULA_CELLS: [u64; 2] = [400_000, 2_000_000];
/// The same for HiGHS's models.
const MODEL_COEFFICIENTS: [u64; 2] = [100_000, 1_000_000];
/// From this many channels on, columns are small, and the penalty search finds optima that the annealing misses.
const MANY_CHANNELS: usize = 5;
/// Up to this many users for each channel, the shares of the channels leave few seats.
const SMALL_LOAD: usize = 3;
/// The most users times channels for which each node of a search over loads can keep a reward.
const REWARDED_CELLS: usize = 200_000;
/// The most users times channels for which constraint weighting keeps its tables.
const WEIGHTED_CELLS: usize = 1_000_000;

struct Row {
    kind: &'static Kind,
    /// The methods that name it.
    methods: &'static [Method],
    /// Its claim on the effort, beside the priors of the others.
    prior: fn(&Features<'_>) -> f64,
    /// The ticks below which a slice is of no use.
    first_slice: fn(&Features<'_>) -> u64,
}

const TABLE: &[Row] = &[
    Row {
        kind: &branch_price::BRANCH_PRICE,
        methods: &[BranchPrice],
        prior: |game| match game.objective {
            Objective::Optimum if game.users <= PRICEABLE || game.channels == 1 => 1.0,
            // The more channels share the users, the smaller are the sets that pricing has to find.
            Objective::Optimum if game.users <= 3 * PRICEABLE / 2 && game.channels >= MANY_CHANNELS => 1.5,
            Objective::Optimum if game.users <= 3 * PRICEABLE / 2 => 0.8,
            Objective::Optimum if game.users <= 3 * PRICEABLE || game.is_clique => 0.4,
            // Without priorities, an optimum that is an equilibrium is nearly always found first.
            Objective::BestNash if game.users <= PRICEABLE && !game.has_priorities => 0.1,
            Objective::BestNash if game.users <= PRICEABLE => 0.9,
            _ => LONG_SHOT,
        },
        first_slice: |game| 5 * MILLISECOND + 4 * (game.users as u64).pow(2),
    },
    Row {
        kind: &branch_bound::BRANCH_BOUND,
        methods: &[BranchBound],
        prior: |game| match game.users {
            ..=SMALL => 1.0,
            users if users <= 3 * SMALL && game.degree > SPARSE_DEGREE => 0.8,
            _ => LONG_SHOT,
        },
        first_slice: |_| 10 * MILLISECOND,
    },
    Row {
        kind: &channel_enumeration::CHANNEL_ENUMERATION,
        methods: &[BranchBound],
        prior: |game| if game.users <= SMALL { 0.5 } else { LONG_SHOT },
        first_slice: |_| 5 * MILLISECOND,
    },
    Row {
        kind: &loads::LOAD_BRANCH_BOUND,
        methods: &[BranchPrice, BranchBound],
        prior: |game| match game.objective {
            Objective::Optimum => 1.0,
            _ if game.users * game.channels > REWARDED_CELLS => NEVER,
            Objective::BestNash => 1.0,
            Objective::WorstNash => 0.3,
        },
        first_slice: |game| MILLISECOND + (game.users * game.channels) as u64 / 2,
    },
    Row { kind: &loads::LOAD_PROPAGATION, methods: &[BranchBound], prior: |_| 1.0, first_slice: |_| 2 * MILLISECOND },
    Row {
        kind: &loads::EXACT_COVER,
        methods: &[BranchPrice],
        prior: |game| if game.users <= SMALL_LOAD * game.channels { 8.0 } else { LONG_SHOT },
        first_slice: |game| 2 * MILLISECOND + (game.users * game.channels) as u64 / 10,
    },
    Row {
        kind: &clause_learning::CLAUSE_LEARNING,
        methods: &[ClauseLearning],
        prior: |game| match game.objective {
            _ if game.formula_size > FORMULA_CELLS[1] => NEVER,
            _ if game.is_clique => LONG_SHOT,
            // Nearly all users then share their counters.
            _ if game.degree >= 0.8 * game.users as f64 && game.users <= 3 * SMALL => 1.0,
            Objective::BestNash if game.has_priorities && game.users <= SMALL => 3.0 * game.smallness(),
            Objective::WorstNash if game.has_priorities && !game.suits_clauses() => 1.5 * game.smallness(),
            _ if !game.suits_clauses() => 0.4 * game.smallness(),
            _ if game.users > CLOSABLE => 0.15,
            Objective::BestNash => 0.3,
            _ => 2.0,
        },
        first_slice: |game| 5 * MILLISECOND + game.formula_size,
    },
    Row {
        kind: &milp::MILP,
        methods: &[Milp],
        prior: |game| match game.objective {
            _ if game.model_size > MODEL_COEFFICIENTS[1] => NEVER,
            _ if game.users > CLOSABLE && game.model_size > MODEL_COEFFICIENTS[0] => NEVER,
            _ if game.users > CLOSABLE => LONG_SHOT,
            _ if game.is_clique => LONG_SHOT,
            Objective::Optimum if game.channels == 1 && game.is_roomy() => 0.3,
            _ if game.degree <= SPARSE_DEGREE => 0.3,
            _ => LONG_SHOT,
        },
        first_slice: |game| 30 * MILLISECOND + 2 * game.model_size,
    },
    Row {
        kind: &lagrangian::LAGRANGIAN_DECOMPOSITION,
        methods: &[BranchPrice],
        prior: |game| match game.users {
            // The root of branch and price has a better bound sooner.
            users if users <= SMALL => NEVER,
            // Its slack would outweigh all bonuses.
            _ if game.has_slight_bonus => NEVER,
            _ if !game.has_fragile_users() => LONG_SHOT,
            ..LARGE => 0.2,
            VAST.. => 1.0,
            _ => 0.7,
        },
        first_slice: |game| 10 * MILLISECOND + 5 * game.users as u64,
    },
    Row { kind: &tabu_search::TABU_SEARCH, methods: &[], prior: |_| 0.3, first_slice: |_| 10 * MILLISECOND },
    Row {
        kind: &annealing::ANNEALING,
        methods: &[LocalSearch],
        prior: |game| if game.users < LARGE { 0.15 } else { NEVER },
        first_slice: |game| 10 * game.users as u64,
    },
    Row {
        kind: &cross_entropy::CELL_ANNEALING,
        methods: &[LocalSearch],
        prior: |game| if game.users < LARGE || game.has_slight_bonus { NEVER } else { 0.15 },
        first_slice: |game| 10 * game.users as u64,
    },
    Row {
        kind: &weighting_search::WEIGHTING_SEARCH,
        methods: &[],
        prior: |game| match game.objective {
            _ if game.users <= PRICEABLE => 0.07,
            _ if game.users * game.channels > WEIGHTED_CELLS => NEVER,
            Objective::Optimum if game.users >= 10 * LARGE => 0.03,
            _ => 0.3,
        },
        first_slice: |game| 2 * MILLISECOND + (game.users as f64 * game.degree) as u64 * game.channels as u64 / 20,
    },
    Row {
        kind: &window_search::WINDOW_SEARCH,
        methods: &[],
        prior: |game| match game.users {
            users if users > PRICEABLE && game.has_slight_bonus => 1.0,
            users if users <= PRICEABLE || users >= 10 * LARGE => NEVER,
            ..LARGE => 0.7,
            _ => 0.3,
        },
        first_slice: |game| 5 * MILLISECOND + game.users as u64,
    },
    // It is level with the annealing that it guides.
    Row {
        kind: &cross_entropy::CROSS_ENTROPY,
        methods: &[CrossEntropy],
        prior: |_| NEVER,
        first_slice: |game| 10 * game.users as u64,
    },
    Row {
        kind: &loads::LOAD_ANNEALING,
        methods: &[LocalSearch],
        prior: |_| 0.5,
        first_slice: |game| MILLISECOND + game.users as u64,
    },
    Row {
        kind: &loads::LOAD_CROSS_ENTROPY,
        methods: &[CrossEntropy],
        prior: |_| NEVER,
        first_slice: |_| 2 * MILLISECOND,
    },
    Row {
        kind: &penalty_search::PENALTY_SEARCH,
        methods: &[LocalSearch],
        prior: |game| match game.objective {
            Objective::WorstNash if game.users < LARGE => 0.15,
            Objective::WorstNash => 0.3,
            Objective::BestNash => 0.1,
            Objective::Optimum if game.users < LARGE && game.channels >= MANY_CHANNELS => 0.15,
            Objective::Optimum => NEVER,
        },
        first_slice: |game| 20 * game.users as u64,
    },
];

/// What priors depend on.
struct Features<'a> {
    game: &'a Game,
    objective: Objective,
    users: usize,
    channels: usize,
    degree: f64,
    is_clique: bool,
    has_priorities: bool,
    /// Whether it is a replanning in which changes are cheap.
    has_slight_bonus: bool,
    formula_size: u64,
    model_size: u64,
}

impl<'a> Features<'a> {
    fn of(game: &'a Game, objective: Objective) -> Self {
        Self {
            game,
            objective,
            users: game.users(),
            channels: game.channels(),
            degree: game.graph().mean_degree(),
            is_clique: game.graph().is_complete(),
            has_priorities: !game.has_equal_gains(),
            has_slight_bonus: game.homes().is_some() && is_cheap(game.bonus() as f64, game),
            formula_size: clause_learning::formula_size(game),
            model_size: milp::model_size(game, objective),
        }
    }

    fn suits_clauses(&self) -> bool {
        self.degree <= SPARSE_DEGREE && 3.0 * self.degree <= self.users as f64 && self.formula_size <= FORMULA_CELLS[0]
    }

    /// The chances of clause learning on a dense game fall steeply beyond a few dozen users.
    fn smallness(&self) -> f64 {
        (0.5 * SMALL as f64 / self.users as f64).powi(5).clamp(LONG_SHOT, 1.0)
    }

    /// Where users bear a third of their neighbours, the compact model's rows are tight.
    fn is_roomy(&self) -> bool {
        let borne: f64 = (0..self.users).map(|user| f64::from(self.game.capacity(user, 0))).sum();
        3.0 * borne >= self.degree * self.users as f64
    }

    /// Whether a tenth of the users can suffer among a few dozen others.
    fn has_fragile_users(&self) -> bool {
        let is_fragile = |&user: &usize| self.game.thresholds(user).iter().any(|&threshold| threshold <= 16);
        10 * (0..self.users).filter(is_fragile).count() > self.users
    }
}

/// An objective, or the relaxation of the worst equilibrium. The optimum is that of the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Optimum,
    BestNash,
    WorstNash,
    Covering,
}

impl Goal {
    pub const ALL: [Self; 4] = [Self::Optimum, Self::BestNash, Self::WorstNash, Self::Covering];

    fn objective(self) -> Objective {
        match self {
            Self::Optimum | Self::Covering => Objective::Optimum,
            Self::BestNash => Objective::BestNash,
            Self::WorstNash => Objective::WorstNash,
        }
    }

    pub fn is_optimum(self) -> bool {
        self.objective() == Objective::Optimum
    }
}

/// A technique that is chosen for an account.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: &'static Kind,
    pub prior: f64,
    pub first_slice: u64,
}

/// Every technique that runs in slices.
pub(crate) fn kinds() -> impl Iterator<Item = &'static Kind> {
    TABLE.iter().map(|row| row.kind)
}

impl Row {
    /// A good profile spares every proof much work, so the exact methods have the searches beside them.
    fn serves(&self, method: Method) -> bool {
        let is_helper = self.kind.power == Power::Search && method.is_exact() && method != ClosedForm;
        method == Auto || self.methods.contains(&method) || is_helper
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
pub(crate) struct Plan {
    method: Method,
    allowed: Vec<&'static str>,
    /// Whether the caller listed them.
    is_listed: bool,
}

impl Plan {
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

    /// Whether components are solved apart. HiGHS, as the plain reference, gets the game as it is.
    pub(super) fn divides(&self) -> bool {
        self.method.is_exact() && self.method != Milp
    }

    /// Whether equilibria are also bounded by their relaxations.
    pub(super) fn relaxes(&self) -> bool {
        self.method == Auto
    }

    /// The techniques for one account of `component`.
    pub(super) fn entries(&self, game: &Game, goal: Goal, component: &Game) -> Vec<Entry> {
        let features = Features::of(game, goal.objective());
        let is_able = |row: &&Row| self.allows(row.kind.name) && row.kind.suits(game, features.objective);
        let entry = |row: &Row| {
            let is_named = row.methods.contains(&self.method) && row.kind.power == Power::Proof;
            let prior = if is_named { NAMED } else { (row.prior)(&features) };
            Entry { kind: row.kind, prior, first_slice: (row.first_slice)(&features) }
        };
        let mut entries: Vec<Entry> = TABLE.iter().filter(is_able).map(entry).collect();
        // Searches or provers that would not run are all that the caller has left of their kind.
        for is_search in [true, false].into_iter().filter(|_| self.is_listed || self.is_heuristic()) {
            let alike: Vec<_> =
                entries.iter_mut().filter(|own| (own.kind.power == Power::Search) == is_search).collect();
            if alike.iter().all(|entry| entry.prior == NEVER) {
                alike.into_iter().for_each(|entry| entry.prior = NAMED);
            }
        }
        entries.retain(|entry| entry.prior > NEVER);
        if self.is_heuristic() {
            entries.truncate(1);
        }
        if goal == Goal::Covering && is_covered_elsewhere(&features, component) {
            entries.iter_mut().for_each(|entry| entry.prior *= SPARE_RELAXATION);
        }
        entries
    }
}

/// Branch and bound on dense games, and clause learning on sparse ones, have the covering program within them.
fn is_covered_elsewhere(relaxation: &Features<'_>, component: &Game) -> bool {
    let suits_clauses = || Features::of(component, Objective::WorstNash).suits_clauses();
    relaxation.degree > 1.25 * SPARSE_DEGREE || (component.users() <= CLOSABLE && suits_clauses())
}
