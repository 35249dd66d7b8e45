//! The plain checker. It recounts a profile from nothing and shares no state with any solver.

use super::{DORMANT, Game, Strategy};
use crate::{Error, Result};
use serde::Serialize;

/// What a profile achieves.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The sum of all utilities.
    pub welfare: i64,
    /// Whether nobody can improve.
    pub is_nash: bool,
    /// The number of users on a channel within their threshold.
    pub satisfied: usize,
    /// The number of users on no channel.
    pub dormant: usize,
    /// The number of users on a channel past their threshold.
    pub suffering: usize,
    /// The users that have a better response, counted from 1.
    pub can_improve: Vec<usize>,
}

/// Recounts the welfare of `profile` in integers, and tests whether it is an equilibrium.
///
/// # Errors
///
/// [`Error::Invalid`] unless `profile` has one strategy for each user, and names only channels of `game`.
pub fn check(game: &Game, profile: &[Strategy]) -> Result<Verdict> {
    let congestion = congestion(game, profile)?;
    let totals = channel_totals(game, profile);
    // For each strategy, how many neighbours of the user at hand play it.
    let mut neighbours_on = vec![0; game.channels() + 1];
    let mut verdict = Verdict::default();
    for (user, &strategy) in profile.iter().enumerate() {
        let utility = game.utility(user);
        let can_improve = if strategy == DORMANT {
            verdict.dormant += 1;
            verdict.welfare += utility.dormant;
            if game.graph().is_complete() {
                neighbours_on.copy_from_slice(&totals);
            } else {
                neighbours_on.fill(0);
                game.graph().neighbours(user).for_each(|other| neighbours_on[profile[other] as usize] += 1);
            }
            (0..game.channels()).any(|channel| neighbours_on[channel + 1] < game.threshold(user, channel))
        } else if congestion[user] <= game.threshold(user, strategy as usize - 1) {
            verdict.satisfied += 1;
            verdict.welfare += utility.satisfied;
            false
        } else {
            // A suffering user always gains by turning dormant.
            verdict.suffering += 1;
            verdict.welfare += utility.suffering;
            true
        };
        if can_improve {
            verdict.can_improve.push(user + 1);
        }
    }
    verdict.is_nash = verdict.can_improve.is_empty();
    Ok(verdict)
}

/// Each user's congestion on its own channel, itself included; 0 for a dormant user.
pub fn congestion(game: &Game, profile: &[Strategy]) -> Result<Vec<u32>> {
    validate(game, profile)?;
    let totals = channel_totals(game, profile);
    let own = |(user, &strategy): (usize, &Strategy)| match strategy {
        DORMANT => 0,
        _ if game.graph().is_complete() => totals[strategy as usize],
        _ => 1 + game.graph().neighbours(user).filter(|&other| profile[other] == strategy).count() as u32,
    };
    Ok(profile.iter().enumerate().map(own).collect())
}

/// How many users play each strategy.
fn channel_totals(game: &Game, profile: &[Strategy]) -> Vec<u32> {
    let mut totals = vec![0; game.channels() + 1];
    profile.iter().for_each(|&strategy| totals[strategy as usize] += 1);
    totals
}

/// Refuses anything but a share from 0 to 1 for each user of `game`.
pub(crate) fn validate_shares(game: &Game, served: &[f64]) -> Result<()> {
    super::require_one_per_user("served", served.len(), game.users())?;
    served.iter().zip(1..).try_for_each(|(share, user)| {
        crate::error::require((0.0..=1.0).contains(share), format_args!("served, user {user}"), "from 0 to 1", share)
    })
}

/// Refuses a profile that does not belong to `game`.
pub(crate) fn validate(game: &Game, profile: &[Strategy]) -> Result<()> {
    if profile.len() != game.users() {
        return Err(Error::invalid("profile", format!("{} entries for {} users", profile.len(), game.users())));
    }
    match profile.iter().position(|&strategy| strategy as usize > game.channels()) {
        None => Ok(()),
        Some(user) => Err(Error::invalid(
            format_args!("profile, user {}", user + 1),
            format_args!("there is no channel {}; use 1 to {}, or 0 for dormant", profile[user], game.channels()),
        )),
    }
}
