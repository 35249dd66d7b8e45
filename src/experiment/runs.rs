//! What many runs of the dynamics on one game come to, and whom they serve.

use super::statistics::Estimate;
use crate::Result;
use crate::dynamics::Run;
use crate::error::require;
use crate::game::{DORMANT, Game, congestion};
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeMap;

/// More kinds of user than this are no summary.
const MOST_CLASSES: usize = 8;

/// The spread of the welfare over runs, and each user's part in it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The mean welfare.
    pub mean: f64,
    /// The low end of its 95% confidence interval; `None` for one run.
    pub mean_low: Option<f64>,
    /// The high end.
    pub mean_high: Option<f64>,
    /// The number of runs that end at each welfare.
    pub by_welfare: BTreeMap<i64, usize>,
    /// For each user, the share of the runs that leave it satisfied.
    pub served: Vec<f64>,
    /// The mean of `served` for each kind of user, the highest first, if there are only a few kinds.
    pub classes: Vec<UserClass>,
    /// Jain's index of `served`, from 1 / N to 1 when all are equal; `None` if nobody is ever served.
    pub jain_index: Option<f64>,
}

/// The users with one demand, or in a game without demands with the same thresholds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UserClass {
    /// Their demand.
    pub demand: Option<f64>,
    /// Or else their thresholds.
    pub thresholds: Option<Vec<u32>>,
    /// Their number.
    pub users: usize,
    /// The mean share of the runs that leave one of them satisfied.
    pub served: f64,
}

impl Summary {
    /// Sums up at least one run on `game`.
    pub fn of(game: &Game, runs: &[Run]) -> Result<Self> {
        require(!runs.is_empty(), "runs", "at least 1", 0)?;
        let welfare = Estimate::of(&runs.iter().map(|run| [run.value as f64; 2]).collect::<Vec<_>>(), 1);
        let [mean_low, mean_high] = welfare.interval.map(|end| end.is_finite().then_some(end));
        let mut by_welfare = BTreeMap::new();
        runs.iter().for_each(|run| *by_welfare.entry(run.value).or_default() += 1);
        let served = served(game, runs)?;
        let (classes, jain_index) = (classes(game, &served), jain_index(&served));
        Ok(Self { mean: welfare.mean[0], mean_low, mean_high, by_welfare, served, classes, jain_index })
    }
}

/// For each user, the share of the runs that leave it satisfied.
pub(super) fn served(game: &Game, runs: &[Run]) -> Result<Vec<f64>> {
    let of_run = |Run { profile, satisfied, .. }: &Run| -> Result<Vec<u32>> {
        // Mostly nobody suffers, which saves a pass over the edges.
        if profile.len() == game.users() && profile.iter().filter(|&&own| own != DORMANT).count() == *satisfied {
            return Ok(profile.iter().map(|&own| u32::from(own != DORMANT)).collect());
        }
        let congestion = congestion(game, profile)?;
        let is_satisfied = |user: usize| {
            profile[user] != DORMANT && congestion[user] <= game.threshold(user, profile[user] as usize - 1)
        };
        Ok((0..game.users()).map(|user| u32::from(is_satisfied(user))).collect())
    };
    let add = |some: Vec<u32>, others: Vec<u32>| Ok(some.iter().zip(others).map(|(a, b)| a + b).collect());
    let times = runs.par_iter().map(of_run).try_reduce(|| vec![0; game.users()], add)?;
    Ok(times.into_iter().map(|times| f64::from(times) / runs.len() as f64).collect())
}

fn classes(game: &Game, served: &[f64]) -> Vec<UserClass> {
    let mut classes: Vec<UserClass> = Vec::new();
    for (user, share) in served.iter().enumerate() {
        let demand = game.radio().map(|radio| radio.demands()[user]);
        let thresholds = demand.is_none().then(|| game.thresholds(user));
        match classes.iter().position(|class| class.demand == demand && class.thresholds.as_deref() == thresholds) {
            Some(place) => {
                classes[place].users += 1;
                classes[place].served += share;
            }
            None if classes.len() == MOST_CLASSES => return Vec::new(),
            None => classes.push(UserClass { demand, thresholds: thresholds.map(Vec::from), users: 1, served: *share }),
        }
    }
    classes.iter_mut().for_each(|class| class.served /= class.users as f64);
    classes.sort_by(|a, b| b.served.total_cmp(&a.served));
    classes
}

pub(super) fn jain_index(shares: &[f64]) -> Option<f64> {
    let squares: f64 = shares.iter().map(|share| share * share).sum();
    (squares > 0.0).then(|| (shares.iter().sum::<f64>().powi(2) / (shares.len() as f64 * squares)).min(1.0))
}
