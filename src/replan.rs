//! From today's profile to a better one, by the fewest changes.
//!
//! ```
//! use qosgame::Control;
//! use qosgame::game::{Game, Graph};
//! use qosgame::replan::{Request, replan};
//!
//! // Three neighbours crowd the first of two channels, which bear two each.
//! let game = Game::from_rows(&[[2, 2]; 3], Graph::complete(3))?.with_current(vec![1, 1, 1])?;
//! let plan = replan(&game, &Request::default(), &Control::default())?;
//! assert!(plan.is_optimal());
//! assert_eq!((plan.value, plan.changes), (3, 1));
//! # Ok::<(), qosgame::Error>(())
//! ```

use crate::error::require;
use crate::game::{DORMANT, Game, Rules, Strategy, Verdict, check, congestion, count_changes, validate};
use crate::portfolio::policy::CHECKING_SHARE;
use crate::portfolio::replanning::suffering::{Planner, never_pays_to_suffer};
use crate::portfolio::replanning::{Inspector, Outcome, Rate, Replanner};
use crate::portfolio::selection::Selection;
use crate::solve::{Effort, Method, Status};
use crate::techniques::milp::await_abandoned_threads;
use crate::{Control, Error, Result};
use serde::Serialize;
use std::time::Instant;

/// The methods that can replan.
pub const METHODS: &[Method] =
    &[Method::Auto, Method::Milp, Method::BranchPrice, Method::ClauseLearning, Method::LocalSearch];

/// Those of them that can where users may suffer.
pub(crate) const SUFFERING_METHODS: &[Method] = &[Method::Auto, Method::ClauseLearning, Method::LocalSearch];

/// The cost of all changes together then stays a finite number.
const LARGEST_COST: f64 = 1e301;

/// What [`replan`] looks for, and how. The default is the highest welfare, and then the fewest changes
/// to the game's [current profile](Game::current), among the profiles in which nobody suffers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The profile that is deployed today, in place of the game's own.
    pub current: Option<Vec<Strategy>>,
    /// Asks for the highest welfare less this for each change. It counts as the shortest decimal that gives it.
    pub change_cost: Option<f64>,
    /// One of [`METHODS`]. Where users may suffer, neither the MILP nor branch and price.
    pub method: Method,
    /// Chooses among all profiles, in which a suffering user counts its own utility. A user may stay on a channel where
    /// its own threshold is 0, before fixed transmitters are taken off it, but never moves to one.
    pub allow_suffering: bool,
    /// No user who is active today becomes dormant. Implies `allow_suffering`.
    pub keep_on: bool,
    /// The most changes that a plan may have. Implies `allow_suffering`.
    pub max_changes: Option<usize>,
}

impl Request {
    /// `None` if nobody may suffer.
    pub(crate) fn rules(&self, game: &Game, current: &[Strategy]) -> Option<Rules> {
        let may_suffer = self.allow_suffering || self.keep_on || self.max_changes.is_some();
        may_suffer.then(|| Rules::new(game, current, self.keep_on, self.max_changes))
    }
}

/// A profile, its changes, and proved limits on those of a best plan. If several tie, the limits hold for at least one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The welfare of `profile`.
    pub value: i64,
    /// A best plan has at most this welfare.
    pub bound: i64,
    /// The users whose strategy differs from their current one.
    pub changes: usize,
    /// A best plan has at least so many.
    pub changes_bound: usize,
    /// With a cost of a change: the welfare less the cost of the changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
    /// No plan has a higher score.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score_bound: Option<f64>,
    /// [`Status::Optimal`] exactly when the welfare and the changes both meet their bounds.
    pub status: Status,
    /// One strategy per user.
    pub profile: Vec<Strategy>,
    /// The profile that it starts from.
    pub current: Vec<Strategy>,
    /// The users that change, counted from 1.
    pub changed: Vec<usize>,
    /// What `current` achieves.
    pub before: Verdict,
    /// What `profile` achieves.
    pub after: Verdict,
    /// The most by which a user's congestion in `profile` passes its threshold; 0 if nobody suffers.
    pub worst_excess: u32,
    /// The same in `current`.
    pub worst_excess_before: u32,
    /// If the plan switches users off: how many users would be satisfied if those stayed on today's channels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub satisfied_if_kept_on: Option<usize>,
    /// The method; for `auto`, those that contributed, joined by `+`.
    pub method: String,
    /// The wall-clock time taken.
    pub seconds: f64,
    /// Each technique that ran, if [`Control::verbose`] is set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub techniques: Option<Vec<Effort>>,
}

/// Finds a best plan. Without limits, an exact method runs until it has a proof or no technique left.
/// A work limit holds for each stage. There are up to three, or more with [`Request::max_changes`].
///
/// # Errors
///
/// [`Error::Invalid`] if there is no current profile or it does not fit the game, if the method cannot serve the request
/// or lacks one of [`Control::techniques`], or if the cost of a change is not above 0, or is too large or too fine beside
/// the utilities. [`Error::Internal`] if a plan or a bound fails its recount. Reaching a limit is no error.
pub fn replan(game: &Game, request: &Request, control: &Control) -> Result<Plan> {
    replan_inspected(game, request, control, &mut |_| ())
}

/// Like [`replan`], and shows each subproblem to the audit.
pub(crate) fn replan_inspected(
    game: &Game,
    request: &Request,
    control: &Control,
    inspect: Inspector<'_>,
) -> Result<Plan> {
    let cause = "the game keeps no current plan; give one with --current, or import it with --current-column";
    let current = request.current.as_deref().or(game.current()).ok_or_else(|| Error::invalid("current", cause))?;
    validate(game, current).map_err(|error| error.within("current"))?;
    let rules = request.rules(game, current);
    let (methods, case) = if rules.is_some() { (SUFFERING_METHODS, " where users may suffer") } else { (METHODS, "") };
    let able = methods.iter().map(|method| method.name()).collect::<Vec<_>>().join(", ");
    require(methods.contains(&request.method), "method", &format!("one of {able}{case}"), request.method)?;
    let trade = request.change_cost.map(|cost| rate_of(game, rules.as_ref(), cost)).transpose()?.flatten();
    let selection = Selection::new(request.method, &control.techniques)?;
    await_abandoned_threads(&control.interrupt);
    let (started, budget) = (Instant::now(), control.start().share(1.0 - CHECKING_SHARE));
    let outcome =
        match rules.as_ref().filter(|rules| rules.limits_changes() || !never_pays_to_suffer(game, rules, trade)) {
            Some(rules) => Planner::new(game, rules, trade, &selection, control, inspect)?.run(&budget),
            None => Replanner::new(game, current, trade).run(&selection, control, &budget, inspect),
        }?;
    let method = if request.method == Method::Auto { outcome.statistics.credits() } else { request.method.to_string() };
    let techniques = control.verbose.then(|| outcome.statistics.0.clone());
    let score_gap = outcome.score_gap;
    let plan = Plan::checked(game, current, rules.as_ref(), outcome, method)?;
    let scores = request.change_cost.map(|cost| plan.scores(cost, trade, score_gap));
    let [score, score_bound] = [0, 1].map(|end| scores.map(|scores| scores[end]));
    Ok(Plan { score, score_bound, techniques, seconds: started.elapsed().as_secs_f64(), ..plan })
}

/// `None` if all changes together cost less than any welfare, which then comes first.
fn rate_of(game: &Game, rules: Option<&Rules>, cost: f64) -> Result<Option<Rate>> {
    require(cost.is_finite() && cost > 0.0, "change-cost", "a number above 0", cost)?;
    require(cost <= LARGEST_COST, "change-cost", &format!("at most {LARGEST_COST:e}"), format_args!("{cost:e}"))?;
    let spans = (0..game.users()).map(|user| if rules.is_some() { game.span(user) } else { game.gain(user) });
    let (step, ceiling) = match rules {
        Some(rules) => (rules.welfare_step(game), spans.clone().sum()),
        None => (game.gain_step(), game.gain_ceiling()),
    };
    // The margin keeps a tie that rounding might hide on the exact side.
    if cost * (game.users() as f64) < 0.999 * step as f64 {
        return Ok(None);
    }
    // Any cost above the whole welfare puts the fewest changes first.
    let rate = Rate::equivalent_to(cost.min(ceiling as f64 + 1.0), game.users());
    let largest = spans.max().unwrap_or(1);
    let fits = rate.score(largest, 0).max(rate.per_change.into()) <= Rate::LARGEST_SEAT_GAIN.into();
    require(fits, "change-cost", "a rounder or smaller number, beside utilities as large as these", cost)?;
    Ok(Some(rate))
}

fn worst_excess(game: &Game, profile: &[Strategy]) -> Result<u32> {
    let excess = |(user, congestion)| Some(game.excess(user, (profile[user] as usize).checked_sub(1)?, congestion));
    Ok(congestion(game, profile)?.into_iter().enumerate().filter_map(excess).max().unwrap_or(0))
}

fn satisfied_if_kept_on(game: &Game, current: &[Strategy], profile: &[Strategy]) -> Result<Option<usize>> {
    let kept_on: Vec<Strategy> =
        current.iter().zip(profile).map(|(&before, &after)| if after == DORMANT { before } else { after }).collect();
    (kept_on != profile).then(|| Ok(check(game, &kept_on)?.satisfied)).transpose()
}

impl Plan {
    /// Recounts the plan, and refuses it if it breaks the rules or passes a bound.
    fn checked(
        game: &Game,
        current: &[Strategy],
        rules: Option<&Rules>,
        outcome: Outcome,
        method: String,
    ) -> Result<Self> {
        let Outcome { profile, bound, changes_bound, score_gap, .. } = outcome;
        let (before, after) = (check(game, current)?, check(game, &profile)?);
        let (value, changes) = (after.welfare, count_changes(current, &profile));
        if rules.is_some_and(|rules| !rules.admits(&profile)) {
            return Err(Error::Internal(format!("{method} gave a plan with a forbidden change, or too many")));
        }
        if rules.is_none() && after.suffering > 0 {
            return Err(Error::Internal(format!("{method} gave a plan in which {} users suffer", after.suffering)));
        }
        if value > bound || changes < changes_bound || score_gap < 0 {
            return Err(Error::Internal(format!(
                "{method} proved a welfare of {bound} and {changes_bound} changes, but a checked plan has {value} and {changes}"
            )));
        }
        Ok(Self {
            value,
            bound,
            changes,
            changes_bound,
            score: None,
            score_bound: None,
            status: if (value, changes) == (bound, changes_bound) { Status::Optimal } else { Status::Feasible },
            changed: (1..=profile.len()).filter(|number| profile[number - 1] != current[number - 1]).collect(),
            worst_excess: worst_excess(game, &profile)?,
            worst_excess_before: worst_excess(game, current)?,
            satisfied_if_kept_on: satisfied_if_kept_on(game, current, &profile)?,
            profile,
            current: current.to_vec(),
            before,
            after,
            method,
            seconds: 0.0,
            techniques: None,
        })
    }

    /// The score at `cost`, and its bound. `gap` is what may be missing at the rate of the `trade`.
    fn scores(&self, cost: f64, trade: Option<Rate>, gap: i128) -> [f64; 2] {
        let score = self.value as f64 - cost * self.changes as f64;
        let by_bounds = self.bound as f64 - cost * self.changes_bound as f64;
        let by_trade = |rate: Rate| {
            score + gap as f64 / rate.per_gain as f64 + (rate.cost() - cost).abs() * self.profile.len() as f64
        };
        // Fifteen digits hide the rounding of a decimal cost.
        let tidy = |score: f64| format!("{score:.14e}").parse().unwrap_or(score);
        [score, trade.map_or(by_bounds, by_trade).min(by_bounds)].map(tidy)
    }

    /// Whether no plan is better.
    pub fn is_optimal(&self) -> bool {
        self.status == Status::Optimal
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Graph;

    #[test]
    fn wrong_plans_do_not_leave_the_library() {
        let game = Game::from_rows(&[[2], [2], [2]], Graph::complete(3)).unwrap();
        let plan = |profile: [u32; 3], bound, changes_bound| {
            let (profile, statistics) = (profile.to_vec(), Default::default());
            Plan::checked(
                &game,
                &[1; 3],
                None,
                Outcome { profile, bound, changes_bound, score_gap: 0, statistics },
                "".into(),
            )
        };
        assert!(plan([1, 1, 0], 2, 1).unwrap().is_optimal());
        assert!(!plan([1, 1, 0], 2, 0).unwrap().is_optimal());
        for (profile, bound, changes_bound) in [([1, 1, 1], 2, 0), ([1, 1, 0], 1, 1), ([1, 1, 0], 2, 2)] {
            assert!(matches!(plan(profile, bound, changes_bound), Err(Error::Internal(_))));
        }
        for (keep_on, max_changes, is_admitted) in
            [(false, Some(1), true), (true, None, false), (false, Some(0), false)]
        {
            let rules = Rules::new(&game, &[1; 3], keep_on, max_changes);
            let (profile, statistics) = (vec![1, 1, 0], Default::default());
            let outcome = Outcome { profile, bound: 2, changes_bound: 1, score_gap: 0, statistics };
            assert_eq!(Plan::checked(&game, &[1; 3], Some(&rules), outcome, "".into()).is_ok(), is_admitted);
        }
    }
}
