//! All pure equilibria, by a search that prunes with the rules of [`Domains`].

use crate::bits::{Bits, with_width};
use crate::control::{Budget, Control};
use crate::game::limits::Limit;
use crate::game::{Game, Strategy, check};
use crate::techniques::branch_bound::EXACT_SEARCH_USERS;
use crate::techniques::branch_bound::domains::{BitGame, Deficit, Domains};
use crate::{Error, Result};
use serde::Serialize;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

const CHANNELS: Limit = Limit { what: "channels to enumerate", most: 1024 };

/// The equilibria of a game, counted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Census {
    /// The equilibria found.
    pub count: u64,
    /// Whether there are no others.
    pub complete: bool,
    /// How many have each welfare.
    pub by_welfare: BTreeMap<i64, u64>,
}

/// Counts the pure equilibria, at most `limit` of them, and hands each with its welfare to
/// `visit`, which may stop the search. An iteration is a node of the search.
pub fn enumerate(
    game: &Game,
    limit: Option<u64>,
    control: &Control,
    mut visit: impl FnMut(&[Strategy], i64) -> ControlFlow<()>,
) -> Result<Census> {
    EXACT_SEARCH_USERS.admit(game.users())?;
    CHANNELS.admit(game.channels())?;
    let mut census = Census::default();
    let mut fault = None;
    let mut record = |profile: Vec<Strategy>| {
        // Stopping at the first one past the limit tells a full count from a cut one.
        if Some(census.count) == limit {
            return ControlFlow::Break(());
        }
        let Some(verdict) = check(game, &profile).ok().filter(|verdict| verdict.is_nash) else {
            fault = Some(Error::Internal(format!("enumeration produced {profile:?}, which is no equilibrium")));
            return ControlFlow::Break(());
        };
        census.count += 1;
        *census.by_welfare.entry(verdict.welfare).or_default() += 1;
        visit(&profile, verdict.welfare)
    };
    let budget = control.start();
    let end = with_width!(game.users(), W in [1, 2, 4, 16] => walk(&BitGame::<W>::new(game), &budget, &mut record));
    census.complete = end.is_continue();
    fault.map_or(Ok(census), Err)
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn walk<const W: usize>(
    bit_game: &BitGame<W>,
    budget: &Budget,
    record: &mut dyn FnMut(Vec<Strategy>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let users = bit_game.gains.len();
    let mut deficits = vec![Deficit { count: 0, helpers: Bits::EMPTY }; users];
    let (mut stack, mut spares) = (vec![Domains::new(bit_game)], Vec::new());
    let mut nodes = 0;
    while let Some(mut domains) = stack.pop() {
        if budget.iterations == Some(nodes) || (nodes % 64 == 63 && budget.expired()) {
            return ControlFlow::Break(());
        }
        nodes += 1;
        if domains.propagate(bit_game, &mut deficits).is_err() {
            spares.push(domains);
            continue;
        }
        // The user closest to being unblockable leaves the fewest ways on.
        let (mut pool, mut fewest) = (bit_game.everyone - domains.dormant - domains.seated, i32::MAX);
        for user in domains.unblocked {
            let ways = deficits[user].helpers.len() - deficits[user].count + i32::from(!domains.dormant.contains(user));
            if ways < fewest {
                (pool, fewest) = (deficits[user].helpers, ways);
            }
        }
        let seat = pool
            .first()
            .and_then(|user| Some((user, domains.channels.iter().position(|channel| channel.open.contains(user))?)));
        let Some((user, channel)) = seat else {
            record(domains.profile(users))?;
            spares.push(domains);
            continue;
        };
        let mut seated = domains.copy(spares.pop());
        domains.channels[channel].open = domains.channels[channel].open.without(user);
        stack.push(domains);
        if seated.seat(bit_game, user, channel).is_ok() {
            stack.push(seated);
        }
    }
    ControlFlow::Continue(())
}
