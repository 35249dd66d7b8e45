//! Every number that shares a limit among steps, subproblems and techniques. The techniques' priors are in
//! `policy/priors.rs`. How one technique spends its own slices is not decided here.

mod priors;

pub(super) use priors::{Features, NAMED, NEVER, Row, SPARE_RELAXATION, TABLE, is_covered_elsewhere};

use crate::game::Game;
use crate::meter::{MILLISECOND, Share};
use priors::PRICEABLE;

/// The share of a time limit that is kept for assembling and checking each answer.
pub(crate) const CHECKING_SHARE: f64 = 0.01;
/// The most that the runs of Algorithm 2 may take of a gap's time limit.
pub(crate) const SAMPLING_SHARE: f64 = 0.15;

/// Techniques that run side by side under a work limit. It is fixed, so that threads change no result.
pub(super) const LANES: usize = 2;
/// What one long piece of work may plan for, while other techniques run beside it.
pub(super) const PLANNABLE_SHARE: Share = Share { work: 0.7, time: 0.92 };
/// A prover's prior is at least this share of all priors on its subproblem.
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
/// The subproblems in each role whose techniques keep their state.
pub(super) const RESIDENTS_PER_ROLE: usize = 3;
/// The ticks for each user in the first pass over the other subproblems, and their growth from pass to pass.
pub(super) const FIRST_PASS: u64 = 200;
pub(super) const PASS_GROWTH: u64 = 4;
/// The iterations that are spent without limits, where no technique is left that could end the work.
pub(super) const USUAL_ITERATIONS: u64 = 200;

/// One iteration of a work limit, for each objective.
pub(super) fn ticks_per_iteration(game: &Game) -> u64 {
    2 * MILLISECOND + 10 * game.users() as u64
}

/// The share of the time left that presolve may take.
pub(super) const PRESOLVE_SHARE: f64 = 0.25;

/// A change is cheap if so many cost less than a mean gain: in a small component, and in a large one.
const CHEAP_CHANGES_IF_SMALL: f64 = 8.0;
const CHEAP_CHANGES_IF_LARGE: f64 = 50.0;
/// The share of the time that a replanning gives to the welfare.
pub(super) const PLAIN_STAGE_SHARE: f64 = 0.6;
/// The share of the rest that goes to the plan, if a last stage must bound the changes.
pub(super) const DECIDING_STAGE_SHARE: f64 = 0.7;
/// In that last stage, so many changes cost a mean gain.
pub(super) const LAST_STAGE_CHANGES_PER_GAIN: i64 = 3;

/// Where users may suffer, the shares of the time left: for the plain relaxation, for the plain game without the channel
/// of the unserved, and at the end for spreading those.
pub(super) const PLAIN_RELAXATION_SHARE: f64 = 0.3;
pub(super) const CLOSED_OVERFLOW_SHARE: f64 = 0.4;
pub(super) const SPREADING_SHARE: f64 = 0.05;
/// With a limit on the changes: for a first plan, for all stages that price the changes, for each of those within that,
/// and for all stages that share the changes among the parts.
pub(super) const FIRST_PLAN_SHARE: f64 = 0.15;
pub(super) const PRICED_STAGES_SHARE: f64 = 0.5;
pub(super) const PRICED_STAGE_SHARE: f64 = 0.3;
pub(super) const SHARING_STAGES_SHARE: f64 = 0.6;
/// The most iterations for that first plan.
pub(super) const FIRST_PLAN_ITERATIONS: u64 = 5;
/// The most for a stage that only prepares for later ones. The plain relaxation has it only if there is no other limit.
pub(super) const PREPARATORY_ITERATIONS: u64 = 300;
/// At most so many stages price the changes, and each has about this share of the price before it.
pub(super) const PRICED_STAGES: usize = 6;
pub(super) const PRICE_DECAY: f64 = 0.75;

/// The work of spreading so many `suffering` users.
pub(super) fn spreading_ticks(game: &Game, suffering: usize, iterations: Option<u64>) -> u64 {
    let limit = iterations.unwrap_or(USUAL_ITERATIONS).saturating_mul(ticks_per_iteration(game));
    limit.min(2 * MILLISECOND * suffering as u64)
}

/// Whether the work on the fewest changes is likely to bound them too, once the welfare is proved.
pub(super) fn bounds_changes(game: &Game) -> bool {
    game.users() <= 3 * PRICEABLE
}

/// Whether a change costs so little that the welfare of this component is best settled first.
pub(super) fn is_cheap(cost: f64, game: &Game) -> bool {
    let mean_gain = (0..game.users()).map(|user| game.gain(user) as f64).sum::<f64>() / game.users() as f64;
    cost * (if bounds_changes(game) { CHEAP_CHANGES_IF_SMALL } else { CHEAP_CHANGES_IF_LARGE }) < mean_gain
}

/// With a certificate, the share of a time limit in which the profiles are found.
pub(crate) const FINDING_SHARE: f64 = 0.3;
/// The share of the time left that is kept for putting the proof's file together.
pub(crate) const ASSEMBLY_SHARE: f64 = 0.04;
/// A gap's certificates: the share for the optimum's, and that of the rest for the worst equilibrium's.
pub(crate) const OPTIMUM_PROOF_SHARE: f64 = 0.6;
pub(crate) const WORST_PROOF_SHARE: f64 = 0.5;
/// Within one certificate, the share for the proofs about the regions of large components.
pub(crate) const REGION_PROOFS_SHARE: f64 = 0.7;
/// The share for the attempt at the exact bound. If that fails, the rest goes to looser ones.
pub(crate) const EXACT_PROOF_SHARE: f64 = 0.75;

/// The share of a time limit that the search for extremal games gets. The rest is for shrinking and the proofs.
pub(crate) const EXTREMAL_SEARCH_SHARE: f64 = 0.93;
