//! The paper's theorems and our bounds on the prices: which apply to a game, and the profiles that they give at once.

mod independence;

pub(crate) use independence::DISC_INDEPENDENCE;

use crate::game::{DORMANT, Game, Objective, Strategy};
use serde::Serialize;
use std::cmp::Reverse;

/// The theorems whose conditions a game meets.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Theorems {
    /// Their numbers in the paper.
    #[serde(rename = "theorems")]
    pub applicable: Vec<u8>,
    /// Whether all users have the same thresholds.
    pub homogeneous_users: bool,
    /// Whether each user has one threshold for all channels.
    pub homogeneous_channels: bool,
    /// The most updates that any better responses can take (Theorems 1 and 7).
    pub update_bound: u64,
    /// Theorem 3's limit on the price of anarchy.
    pub price_of_anarchy_bound: Option<f64>,
    /// A limit on α, the most neighbours of one user among whom no two are linked. It is α itself on a small game.
    pub alpha_bound: usize,
    /// 1 + α Tmax / Tmin, which limits the price of anarchy on any graph, given default utilities and no threshold 0.
    pub spatial_anarchy_bound: Option<f64>,
}

/// All thresholds from N up mean the same.
fn effective(game: &Game, user: usize, channel: usize) -> u32 {
    game.threshold(user, channel).min(game.users() as u32)
}

fn cells(game: &Game) -> impl Iterator<Item = (usize, usize)> {
    (0..game.users()).flat_map(|user| (0..game.channels()).map(move |channel| (user, channel)))
}

/// `min(N, largest threshold / smallest threshold)` as a fraction, if all thresholds are positive.
/// It limits the price of anarchy only under the other conditions of Theorem 3.
pub(crate) fn anarchy_ratio(game: &Game) -> Option<(i64, i64)> {
    let thresholds = (0..game.users()).flat_map(|user| game.thresholds(user));
    let ends = thresholds.fold([0, u32::MAX], |[most, least], &threshold| [most.max(threshold), least.min(threshold)]);
    let [largest, smallest] = ends.map(|end| i64::from(end).min(game.users() as i64));
    (smallest > 0).then_some((largest, smallest))
}

/// The sharpest limit that we can prove on the price of anarchy, as a fraction: α Tmax / Tmin with
/// few channels, and one more otherwise.
pub(crate) fn spatial_anarchy_ratio(alpha: usize, channels: usize, (largest, smallest): (i64, i64)) -> (i64, i64) {
    let alpha = alpha as i64;
    let has_few_channels = alpha == 1 || channels as i64 * smallest <= (alpha - 1) * largest + 1;
    (alpha * largest + if has_few_channels { 0 } else { smallest }, smallest)
}

/// A limit on the price of stability on any graph, as a fraction.
pub(crate) fn stability_ratio(alpha: usize, (largest, smallest): (i64, i64)) -> (i64, i64) {
    // The most users who must leave when one joins a channel.
    let evicted = (alpha as i64).min(largest - 1).max(1);
    (2 * (largest * (evicted - 1) + 1), smallest * (evicted - 1) + evicted + 1)
}

/// Whether responses in turn lead from any optimum to an equilibrium that is as good: a user who joins
/// then drives out at most one other, who is worth the same.
pub(crate) fn has_stable_optimum(game: &Game) -> bool {
    let evicts_one = game.graph().is_complete() || cells(game).all(|(user, channel)| game.capacity(user, channel) <= 2);
    evicts_one && game.has_equal_gains()
}

/// Tells which theorems apply to `game`.
pub fn theorems(game: &Game) -> Theorems {
    let homogeneous_users =
        cells(game).all(|(user, channel)| effective(game, user, channel) == effective(game, 0, channel));
    let homogeneous_channels =
        cells(game).all(|(user, channel)| effective(game, user, channel) == effective(game, user, 0));
    let complete = game.graph().is_complete();
    let classic = complete && game.has_default_utilities();
    let spread = anarchy_ratio(game).filter(|_| game.has_default_utilities());
    let ratio = spread.filter(|_| complete);
    let alpha_bound = independence::independence_bound(game.graph());
    let roomy =
        (0..game.users()).all(|user| game.threshold(user, 0) as usize >= game.users().div_ceil(game.channels()));
    let conditions = [
        (1, complete),
        (3, ratio.is_some()),
        (4, classic && homogeneous_users),
        (5, classic && homogeneous_channels),
        (6, complete && homogeneous_channels && roomy),
        (7, true),
    ];
    let users = game.users() as u64;
    Theorems {
        applicable: conditions.into_iter().filter_map(|(number, holds)| holds.then_some(number)).collect(),
        homogeneous_users,
        homogeneous_channels,
        update_bound: 4 * users + 3 * users * users,
        price_of_anarchy_bound: ratio.map(|(largest, smallest)| largest as f64 / smallest as f64),
        alpha_bound,
        spatial_anarchy_bound: spread
            .map(|(largest, smallest)| (smallest + alpha_bound as i64 * largest) as f64 / smallest as f64),
    }
}

/// A profile that a theorem proves optimal for `objective`, if one applies.
pub(crate) fn closed_form(game: &Game, objective: Objective) -> Option<Vec<Strategy>> {
    if !game.graph().is_complete() || game.homes().is_some() {
        return None;
    }
    let applicable = theorems(game).applicable;
    let maximising = objective != Objective::WorstNash;
    match [4, 5, 6].map(|number| applicable.contains(&number)) {
        [true, ..] => Some(fill_in_turn(game)),
        [_, true, _] if maximising => Some(algorithm_1(game)),
        [.., true] if maximising => Some(spread_evenly(game)),
        _ => None,
    }
}

/// Theorem 4: with homogeneous users, every equilibrium fills the channels, and is optimal.
fn fill_in_turn(game: &Game) -> Vec<Strategy> {
    let seats = (0..game.channels())
        .flat_map(|channel| std::iter::repeat_n(channel as Strategy + 1, game.threshold(0, channel) as usize));
    seats.chain(std::iter::repeat(DORMANT)).take(game.users()).collect()
}

/// Algorithm 1 in O(N log N). Thresholds only fall, so a channel too full for one user is too
/// full for all later ones, and the lowest channel with room never moves back.
pub(crate) fn algorithm_1(game: &Game) -> Vec<Strategy> {
    let mut users: Vec<_> = (0..game.users()).map(|user| (Reverse(game.threshold(user, 0)), user)).collect();
    users.sort_unstable();
    let mut profile = vec![DORMANT; game.users()];
    let (mut channel, mut congestion) = (1, 0);
    for (Reverse(threshold), user) in users {
        if congestion >= threshold {
            (channel, congestion) = (channel + 1, 0);
        }
        if threshold == 0 || channel > game.channels() {
            break;
        }
        profile[user] = channel as Strategy;
        congestion += 1;
    }
    profile
}

/// Theorem 6's profile.
pub(crate) fn spread_evenly(game: &Game) -> Vec<Strategy> {
    (0..game.users()).map(|user| (user % game.channels()) as Strategy + 1).collect()
}
