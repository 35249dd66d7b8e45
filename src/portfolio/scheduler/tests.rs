//! The scheduler on stand-in techniques, whose cost and success are known.

use super::*;
use crate::bracket::Bound;
use crate::game::{DORMANT, Graph, Utility};
use crate::portfolio::subproblem::Role;
use crate::techniques::technique::Kind;
use std::sync::Arc;

const USERS: usize = 400;
const FIRST_SLICE: u64 = 100;

/// Uses up its slice, and then calls a function with all the ticks that it has had.
struct StandIn<'a> {
    game: &'a Game,
    spent: u64,
    act: fn(&Game, &mut Bracket, u64),
}

impl Technique for StandIn<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        meter.charge(meter.ticks);
        self.spent += meter.ticks;
        (self.act)(self.game, bracket, self.spent);
        Outlook::Open
    }
}

macro_rules! stand_in {
    ($name:literal, $power:ident, $act:expr) => {
        Kind {
            name: $name,
            power: Power::$power,
            is_parallel: true,
            weighs_seats: false,
            applies: |_, _| true,
            start: |game, _, _| Box::new(StandIn { game, spent: 0, act: $act }),
        }
    };
}

fn seat_first(game: &Game, bracket: &mut Bracket, count: usize) {
    bracket.offer(game, &(0..USERS).map(|user| u32::from(user < count)).collect::<Vec<_>>());
}

const PROOF_TICKS: u64 = 50_000;
const PROVER: Kind = stand_in!("prover", Proof, |_, bracket, spent| {
    if spent >= PROOF_TICKS {
        bracket.tighten(Bound::proved(bracket.gain()));
    }
});
const HOPELESS_PROVER: Kind = stand_in!("hopeless prover", Proof, |_, _, _| ());
const FRUITLESS_SEARCH: Kind = stand_in!("fruitless search", Search, |_, _, _| ());
/// Seats the first user at once, and never another.
const LUCKY_SEARCH: Kind = stand_in!("lucky search", Search, |game, bracket, _| seat_first(game, bracket, 1));
/// Seats one more user in every slice.
const STEADY_SEARCH: Kind = stand_in!("steady search", Search, |game, bracket, _| {
    let seated = bracket.profile().iter().filter(|&&strategy| strategy != DORMANT).count();
    seat_first(game, bracket, (seated + 1).min(USERS - 1));
});

/// The ticks of each technique, until the bracket closes or `limit` ticks are spent.
fn schedule(gains: impl Fn(usize) -> i64, priors: &[(&'static Kind, f64)], limit: u64) -> Vec<u64> {
    let game = Game::from_rows(&[[1]; USERS], Graph::from_edges(USERS, []).unwrap()).unwrap();
    let game =
        Arc::new(game.with_utilities((0..USERS).map(|user| Utility::new(gains(user), 0, -1)).collect()).unwrap());
    let mut subproblem = Subproblem::new(Role::Optimum, &game, vec![DORMANT; USERS]).unwrap();
    let options = Options::default();
    let mut scheduler = Scheduler::new(&options, Budget::default(), false);
    scheduler.add(
        0,
        &game,
        priors.iter().map(|&(kind, prior)| Entry { kind, prior, first_slice: FIRST_SLICE }).collect(),
    );
    let mut spent = Vec::new();
    while !scheduler.is_idle() && scheduler.spent < limit {
        spent = scheduler.tasks.iter().map(|task| task.spent).collect();
        scheduler.round(&mut [&mut subproblem], u64::MAX).unwrap();
    }
    spent
}

#[test]
fn the_units_of_the_gains_change_nothing() {
    let priors = [(&STEADY_SEARCH, 0.2), (&PROVER, 0.5), (&HOPELESS_PROVER, 1.0)];
    let [small, large] = [1, 1 << 20].map(|unit| schedule(|user| unit * (1 + user as i64 % 7), &priors, u64::MAX));
    assert_eq!(small, large);
}

#[test]
fn one_huge_step_of_a_search_does_not_starve_the_prover() {
    let gains = |user| if user == 0 { 1_000_000_000 } else { 1 };
    let spent = schedule(gains, &[(&LUCKY_SEARCH, 0.2), (&PROVER, 1.0)], u64::MAX);
    assert!(spent[0] < PROOF_TICKS / 4, "{spent:?}");
}

#[test]
fn a_prover_without_a_prior_gets_its_floor() {
    let spent = schedule(|_| 1, &[(&HOPELESS_PROVER, 2.0), (&STEADY_SEARCH, 1.0), (&PROVER, 0.0)], 1 << 40);
    let most = 1.5 * PROOF_TICKS as f64 / policy::PROVERS_FLOOR;
    assert!((spent.iter().sum::<u64>() as f64) < most, "{spent:?}");
}

#[test]
fn a_search_backs_off_unless_it_finds_something() {
    let priors = [(&FRUITLESS_SEARCH, 1.0), (&STEADY_SEARCH, 1.0), (&HOPELESS_PROVER, 1.0)];
    let [fruitless, steady, prover] = schedule(|_| 1, &priors, 300_000)[..] else { panic!("three techniques") };
    assert!(fruitless > 0 && 2 * fruitless < prover && 4 * steady > 3 * prover, "{fruitless}, {steady}, {prover}");
}
