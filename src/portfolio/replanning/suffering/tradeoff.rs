//! What is known of some users who hear no others: plans, and a limit on the welfare for each number of changes.

use super::counting::most_welfare;
use crate::Result;
use crate::game::{Game, Rules, Strategy, Subgame, check, count_changes};
use crate::portfolio::replanning::Rate;

/// What a plan achieves, or at most could.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub welfare: i64,
    pub changes: usize,
}

/// Asks for the highest score at `rate`, among the plans with at most `max_changes`.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub rate: Rate,
    pub max_changes: usize,
}

impl Goal {
    pub fn without_limit(rate: Rate) -> Self {
        Self { rate, max_changes: usize::MAX }
    }

    pub fn score(self, point: Point) -> i128 {
        self.rate.score(point.welfare, point.changes)
    }
}

pub(super) struct KnownPlan {
    pub point: Point,
    pub profile: Vec<Strategy>,
}

/// Its plans and limits obey the rules, but for the limit on the changes, which each [`Goal`] sets anew.
pub(super) struct Tradeoff {
    pub subgame: Subgame,
    pub rules: Rules,
    /// Any two plans differ in welfare by a multiple of this.
    pub step: i64,
    /// No plan with k changes or fewer passes entry k. The first entry is today's welfare.
    most_welfare: Vec<i64>,
    /// None is as good as another in both welfare and changes.
    pub plans: Vec<KnownPlan>,
}

impl Tradeoff {
    /// `rules` are those of the whole game.
    pub fn new(subgame: Subgame, rules: &Rules) -> Result<Self> {
        let (game, rules) = (&subgame.game, rules.of_members(&subgame.members));
        let (step, mut most_welfare) = (rules.welfare_step(game), most_welfare(game, &rules)?);
        let today = most_welfare[0];
        most_welfare.iter_mut().for_each(|most| *most -= (*most - today) % step);
        let plans = vec![KnownPlan { point: Point { welfare: today, changes: 0 }, profile: rules.current.clone() }];
        Ok(Self { subgame, rules, step, most_welfare, plans })
    }

    pub fn game(&self) -> &Game {
        &self.subgame.game
    }

    pub fn point_of(&self, profile: &[Strategy]) -> Result<Point> {
        Ok(Point {
            welfare: check(self.game(), profile)?.welfare,
            changes: count_changes(&self.rules.current, profile),
        })
    }

    /// Keeps `profile`, unless a known plan is as good in both welfare and changes.
    pub fn offer(&mut self, profile: Vec<Strategy>) -> Result<()> {
        let point = self.point_of(&profile)?;
        let covers = |one: Point, other: Point| one.welfare >= other.welfare && one.changes <= other.changes;
        if !self.plans.iter().any(|known| covers(known.point, point)) {
            self.plans.retain(|known| !covers(point, known.point));
            self.plans.push(KnownPlan { point, profile });
        }
        Ok(())
    }

    pub fn best_plan(&self, goal: Goal) -> &KnownPlan {
        let within = self.plans.iter().filter(|known| known.point.changes <= goal.max_changes);
        within.max_by_key(|known| goal.score(known.point)).expect("only today's plan has no changes, so it stays")
    }

    /// No plan with so many `changes` or fewer has more.
    pub fn most_welfare(&self, changes: usize) -> i64 {
        self.most_welfare[changes.min(self.game().users())]
    }

    /// The points at which the limit on the welfare rises. For every plan within `max_changes`, one is as good in both ways.
    pub fn limits(&self, max_changes: usize) -> impl Iterator<Item = Point> {
        let points =
            self.most_welfare.iter().zip(0..=max_changes).map(|(&welfare, changes)| Point { welfare, changes });
        points.filter(|point| point.changes == 0 || point.welfare > self.most_welfare[point.changes - 1])
    }

    pub fn score_bound(&self, goal: Goal) -> i128 {
        self.limits(goal.max_changes).map(|point| goal.score(point)).fold(i128::MIN, i128::max)
    }

    pub fn is_open(&self, goal: Goal) -> bool {
        goal.score(self.best_plan(goal).point) < self.score_bound(goal)
    }

    /// Takes in a proof that no plan with k changes or fewer passes the welfare `most(k)`, for each k up to `max_changes`.
    pub fn tighten(&mut self, max_changes: usize, most: impl Fn(usize) -> i128) {
        let (today, step) = (i128::from(self.most_welfare[0]), i128::from(self.step));
        for (known, changes) in self.most_welfare.iter_mut().zip(0..=max_changes) {
            let rounded = today + (most(changes) - today).div_euclid(step) * step;
            *known = rounded.min((*known).into()) as i64;
        }
    }

    /// Takes in a proof that no plan for `goal` passes this `score`.
    pub fn tighten_score(&mut self, goal: Goal, score: i128) {
        let Goal { rate, max_changes } = goal;
        self.tighten(max_changes, |changes| (score - rate.score(0, changes)).div_euclid(rate.per_gain.into()));
    }

    /// The most welfare and the fewest changes that a best plan for `goal` can have, given one that reaches `ours`.
    pub fn limits_of_a_best_plan(&self, goal: Goal, ours: Point) -> Point {
        let better = self.limits(goal.max_changes).filter(|&point| goal.score(point) > goal.score(ours));
        better.fold(ours, |limits, point| Point {
            welfare: limits.welfare.max(point.welfare),
            changes: limits.changes.min(point.changes),
        })
    }
}
