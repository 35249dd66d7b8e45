//! The search for the worst equilibrium, as a proof. It decides who is active, bounded by a linear
//! program over the needs of dormant users, and then seats them as the plain search does.

mod needs;

use crate::bits::{Bits, with_width};
use crate::game::Game;
use crate::proof::log::{Id, Literal, Log, Stop};
use crate::proof::stack::with_stack;
use crate::techniques::branch_bound::domains::{BitGame, Deficit, Domains};
use crate::techniques::branch_bound::{seat_to_decide, user_to_decide};
use needs::{Finding, Needs};

/// Derives that every equilibrium gains at least `bound`.
pub(crate) fn certify_worst(game: &Game, bound: i64, log: &mut Log<'_>) -> Result<(), Stop> {
    with_width!(game.users(), W in [1, 2, 4, 16] => {
        let bit_game = &BitGame::<W>::new(game);
        let mut root = Domains::new(bit_game);
        order_identical_channels(game, &mut root, log);
        let activity = Activity::define(game, log);
        log.comment(format_args!("No equilibrium of this component gains less than {bound}."));
        let worse = log.claim(log.gain(1), bound);
        let seated = activity.implies_seat.iter().enumerate().map(|(user, &id)| (id, game.gain(user)));
        let ceiling = log.sum(seated.chain([(worse, 1)]));
        let needs = Needs::derive(game, bit_game, &activity, (ceiling, bound - 1), log);
        let deficits = vec![Deficit { count: 0, helpers: Bits::EMPTY }; game.users()];
        refute(&mut Search { bit_game, activity, needs, deficits, log }, root)?;
    });
    log.conclude();
    Ok(())
}

/// Of identical channels, the k-th of some users may as well take none past the k-th.
fn order_identical_channels<const W: usize>(game: &Game, root: &mut Domains<W>, log: &mut Log<'_>) {
    let mut users: Vec<usize> = (0..game.users()).collect();
    let tolerance = |user| (0..game.channels()).map(|channel| game.capacity(user, channel) as usize).sum::<usize>();
    // Users who cannot be blocked are surely active, so they break the most symmetry.
    users.sort_by_cached_key(|&user| {
        let degree = game.graph().degree(user);
        std::cmp::Reverse((tolerance(user) > degree, degree))
    });
    for twins in log.twins() {
        for (place, (&last, &user)) in twins.iter().zip(&users).enumerate() {
            for &later in &twins[place + 1..] {
                log.by_symmetry([!Literal::seat(user, later)], [last, later], &[]);
                root.channels[later].open = root.channels[later].open.without(user);
            }
        }
    }
}

/// The constraints that tie each user's activity to its seats.
struct Activity {
    /// Per user: its activity is at least the sum of its seats.
    covers_seats: Vec<Id>,
    /// Per user: it is at most that sum.
    implies_seat: Vec<Id>,
    /// Per user and channel with a positive threshold: it is active, or blocked there.
    blocking: Vec<Vec<Option<Id>>>,
}

impl Activity {
    fn define(game: &Game, log: &mut Log<'_>) -> Self {
        log.comment("`aN` says that user N is on some channel.");
        let mut activity = Self { covers_seats: Vec::new(), implies_seat: Vec::new(), blocking: Vec::new() };
        for user in 0..game.users() {
            let active = Literal::active(user);
            let seats = |factor| (0..game.channels()).map(move |channel| (factor, Literal::seat(user, channel)));
            let covers_seats = log.require(seats(-1).chain([(1, active)]), 0, active);
            activity.covers_seats.push(covers_seats);
            activity.implies_seat.push(log.require(seats(1).chain([(-1, active)]), 0, !active));
            let blocking = |channel| {
                let threshold = i64::from(game.capacity(user, channel));
                (threshold > 0).then(|| log.sum([(log.blocking_row(user, channel), 1), (covers_seats, threshold)]))
            };
            activity.blocking.push((0..game.channels()).map(blocking).collect());
        }
        activity
    }

    /// Adds up the blocking rows of `user` on `channels`, so that each of `helpers` counts once.
    fn pool<const W: usize>(
        &self,
        user: usize,
        channels: impl Iterator<Item = usize>,
        helpers: Bits<W>,
        log: &mut Log<'_>,
    ) -> Id {
        let rows = channels.filter_map(|channel| self.blocking[user][channel]);
        log.sum(rows.chain(helpers.into_iter().map(|helper| self.covers_seats[helper])).map(|id| (id, 1)))
    }
}

struct Search<'a, 'log, const W: usize> {
    bit_game: &'a BitGame<W>,
    activity: Activity,
    needs: Needs<W>,
    deficits: Vec<Deficit<W>>,
    log: &'a mut Log<'log>,
}

/// Leads the checker to a conflict, since no equilibrium within `domains` stays under the bound.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn refute<const W: usize>(search: &mut Search<'_, '_, W>, mut domains: Domains<W>) -> Result<(), Stop> {
    let bit_game = search.bit_game;
    loop {
        search.log.visit()?;
        let Search { activity, deficits, log, .. } = search;
        let explain = |domains: &Domains<W>, user: usize, helpers: Bits<W>| {
            let unblocked = |&channel: &usize| bit_game.room(user, channel, domains.channels[channel].seated) > 0;
            activity.pool(user, (0..bit_game.channels).filter(unblocked), helpers, log);
        };
        if domains.propagate_explaining(bit_game, deficits, explain).is_err() {
            return Ok(());
        }
        match search.needs.deduce(bit_game, &mut domains, search.log) {
            Finding::Conflict => return Ok(()),
            Finding::Narrowed => continue,
            Finding::Nothing => {}
        }
        let mut first = domains.copy(None);
        if let Some(user) = user_to_decide(bit_game, &domains, &search.deficits) {
            search.log.assume(!Literal::active(user));
            first.make_dormant(Bits::EMPTY.with(user));
            with_stack(|| refute(search, first))?;
            domains.make_active(Bits::EMPTY.with(user));
        } else if let Some((user, channel)) = seat_to_decide(bit_game, &domains, &search.deficits) {
            search.log.assume(Literal::seat(user, channel));
            if first.seat(bit_game, user, channel).is_ok() {
                with_stack(|| refute(search, first))?;
            }
            domains.channels[channel].open = domains.channels[channel].open.without(user);
        } else {
            return Err(Stop::Refuted(domains.profile(bit_game.gains.len())));
        }
        search.log.conclude();
    }
}
