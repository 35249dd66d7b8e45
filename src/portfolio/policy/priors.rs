//! Each technique's claim on the effort, by the features of a subproblem. The order of the rows only breaks ties.
//!
//! To add a technique, write its [`Kind`] and give it a row in [`TABLE`]. That also puts it into `--techniques`, the
//! ablation and the stress campaigns.

use super::is_cheap;
use crate::game::{Game, Objective};
use crate::meter::MILLISECOND;
use crate::portfolio::method::Method::{self, *};
use crate::techniques::technique::Kind;
use crate::techniques::*;

/// The prior of a prover that is not expected to pay, and gets its floor.
const LONG_SHOT: f64 = 0.001;
/// The prior of a technique that runs only when it is named.
pub(in crate::portfolio) const NEVER: f64 = 0.0;
/// The prior of a technique that a method or `--techniques` names.
pub(in crate::portfolio) const NAMED: f64 = 1.0;
/// The weight of the covering relaxation where the searches for the worst equilibrium have it within them.
pub(in crate::portfolio) const SPARE_RELAXATION: f64 = 0.05;

/// Up to this many users, exhaustive searches usually end.
const SMALL: usize = 80;
/// Up to this many, the root of branch and price is usually finished, whatever the graph.
pub(super) const PRICEABLE: usize = 120;
/// Up to this many, branch and price still has a fair chance.
const MIDDLING: usize = 3 * PRICEABLE / 2;
/// From this many on, one long cooling beats restarts.
const LARGE: usize = 500;
/// Beyond this many, clause learning and HiGHS give bounds but hardly a proof.
const CLOSABLE: usize = 800;
/// From this many on, the first steps of the Lagrangian decomposition take much of a usual limit.
const VAST: usize = 20_000;
/// Up to this mean degree, cores stay small and linear relaxations strong.
const SPARSE_DEGREE: f64 = 20.0;
/// Up to this size, a formula is quick to solve.
const QUICK_FORMULA: u64 = 400_000;
/// Up to this size, it fits into a modest memory.
const LARGEST_FORMULA: u64 = 2_000_000;
/// The same for HiGHS's models.
const QUICK_MODEL: u64 = 100_000;
const LARGEST_MODEL: u64 = 1_000_000;
/// From this many channels on, columns are small, and the penalty search finds optima that the annealing misses.
const MANY_CHANNELS: usize = 5;
/// Up to this many users for each channel, the shares of the channels leave few seats.
const SMALL_LOAD: usize = 3;
/// The most users times channels for which each node of a search over loads can keep a reward.
const REWARDED_CELLS: usize = 200_000;
/// The most links times channels for which a step of the semidefinite relaxation stays below a second.
const MULTIPLIED_LINKS: f64 = 3e8;

pub(in crate::portfolio) struct Row {
    pub kind: &'static Kind,
    /// The methods that name it.
    pub methods: &'static [Method],
    /// Its claim on the effort, beside the priors of the others.
    pub prior: fn(&Features<'_>) -> f64,
    /// The ticks below which a slice is of no use.
    pub first_slice: fn(&Features<'_>) -> u64,
}

pub(in crate::portfolio) const TABLE: &[Row] = &[
    Row {
        kind: &branch_price::BRANCH_PRICE,
        methods: &[BranchPrice],
        prior: |game| match game.objective {
            Objective::Optimum if game.users <= PRICEABLE || game.channels == 1 => 1.0,
            // The more channels share the users, the smaller are the sets that pricing has to find.
            Objective::Optimum if game.users <= MIDDLING && game.channels >= MANY_CHANNELS => 1.5,
            Objective::Optimum if game.users <= MIDDLING => 0.8,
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
            _ if game.formula_size > LARGEST_FORMULA => NEVER,
            // It is the only prover where users may suffer.
            _ if game.game.rules().is_some() && game.users <= CLOSABLE => 2.0,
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
            _ if game.model_size > LARGEST_MODEL => NEVER,
            _ if game.users > CLOSABLE && game.model_size > QUICK_MODEL => NEVER,
            _ if game.users > CLOSABLE || game.is_clique || milp::margin(game.game).is_none() => LONG_SHOT,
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
            // A ball sees little of such a crowd.
            _ if game.degree > 2.0 * PRICEABLE as f64 => NEVER,
            _ if !game.has_fragile_users() => LONG_SHOT,
            ..LARGE => 0.2,
            VAST.. => 1.0,
            _ => 0.7,
        },
        first_slice: |game| 10 * MILLISECOND + 5 * game.users as u64,
    },
    Row {
        kind: &semidefinite::SEMIDEFINITE,
        methods: &[BranchPrice],
        prior: |game| match game.users {
            // Branch and price, or the searches over loads, have a better bound sooner.
            users if users <= SMALL || game.is_clique || game.has_slight_bonus => NEVER,
            users if users as f64 * game.degree * game.channels as f64 > MULTIPLIED_LINKS => NEVER,
            users if users > PRICEABLE && game.degree > 3.0 * SPARSE_DEGREE => 0.8,
            users if users > PRICEABLE && users < LARGE && game.degree > 1.5 * SPARSE_DEGREE => 0.8,
            users if users <= PRICEABLE => 0.05,
            // On a sparse graph without clusters, it beats the Lagrangian decomposition. Elsewhere it soon gives up.
            ..=semidefinite::MOST_FACTORIZED_USERS => 0.2,
            _ => NEVER,
        },
        first_slice: |game| 5 * MILLISECOND + (game.users as f64 * game.degree) as u64 / 50,
    },
    Row { kind: &tabu_search::TABU_SEARCH, methods: &[], prior: |_| 0.3, first_slice: |_| 10 * MILLISECOND },
    Row {
        kind: &annealing::ANNEALING,
        methods: &[],
        prior: |game| match game.users {
            ..LARGE => 0.15,
            _ if game.has_slight_bonus => NEVER,
            // Cross-entropy anneals from a better start.
            _ if game.suits_learning() => NEVER,
            _ => 0.15,
        },
        first_slice: |game| 10 * game.users as u64,
    },
    Row {
        kind: &weighting_search::WEIGHTING_SEARCH,
        methods: &[],
        prior: |game| match game.objective {
            _ if game.users <= PRICEABLE => 0.07,
            _ if game.users * game.channels > weighting_search::WEIGHTED_CELLS => NEVER,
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
            users if users <= PRICEABLE || users >= 10 * LARGE || game.suits_learning() => NEVER,
            ..LARGE => 0.7,
            _ => 0.3,
        },
        first_slice: |game| 5 * MILLISECOND + game.users as u64,
    },
    Row {
        kind: &cross_entropy::CROSS_ENTROPY,
        methods: &[CrossEntropy],
        prior: |game| match game.users {
            _ if game.suits_learning() => 0.3,
            ..=MIDDLING => NEVER,
            // On a bipartite graph, only its classes find which side should have which channel.
            _ if game.degree > 2.0 * SPARSE_DEGREE && game.game.homes().is_none() => 0.2,
            _ => NEVER,
        },
        first_slice: |game| 10 * game.users as u64,
    },
    Row {
        kind: &plan_annealing::PLAN_ANNEALING,
        methods: &[LocalSearch],
        prior: |_| 1.0,
        first_slice: |game| MILLISECOND + 5 * game.users as u64,
    },
    Row {
        kind: &loads::LOAD_ANNEALING,
        methods: &[],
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
        methods: &[],
        prior: |game| match game.objective {
            Objective::WorstNash if game.is_crowded => 1.2,
            Objective::Optimum if game.is_crowded => 0.25,
            Objective::WorstNash if game.users > PRICEABLE && game.degree > SPARSE_DEGREE => 0.6,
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
pub(in crate::portfolio) struct Features<'a> {
    game: &'a Game,
    objective: Objective,
    users: usize,
    channels: usize,
    degree: f64,
    is_clique: bool,
    /// Whether it has many neighbours for each user, and is beyond the exact searches.
    is_crowded: bool,
    has_priorities: bool,
    /// Whether it is a replanning in which changes are cheap.
    has_slight_bonus: bool,
    formula_size: u64,
    model_size: u64,
}

impl<'a> Features<'a> {
    pub(in crate::portfolio) fn of(game: &'a Game, objective: Objective) -> Self {
        Self {
            game,
            objective,
            users: game.users(),
            channels: game.channels(),
            degree: game.graph().mean_degree(),
            is_clique: game.graph().is_complete(),
            is_crowded: game.users() > MIDDLING && local_search::is_crowded(game),
            has_priorities: !game.has_equal_gains(),
            has_slight_bonus: game.homes().is_some() && is_cheap(game.bonus() as f64, game),
            formula_size: clause_learning::formula_size(game),
            model_size: milp::model_size(game, objective),
        }
    }

    /// Whether the classes of users matter more than the single ones.
    fn suits_learning(&self) -> bool {
        self.is_crowded && self.users >= LARGE && self.game.homes().is_none()
    }

    fn suits_clauses(&self) -> bool {
        self.degree <= SPARSE_DEGREE && 3.0 * self.degree <= self.users as f64 && self.formula_size <= QUICK_FORMULA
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

/// Branch and bound on dense games, and clause learning on sparse ones, have the covering program within them.
pub(in crate::portfolio) fn is_covered_elsewhere(relaxation: &Features<'_>, component: &Game) -> bool {
    let suits_clauses = || Features::of(component, Objective::WorstNash).suits_clauses();
    relaxation.degree > 1.25 * SPARSE_DEGREE || (component.users() <= CLOSABLE && suits_clauses())
}
