//! Tabu search for games with one channel. It weighs every move at each step, and so finds the
//! rare heavy sets of dense graphs that annealing passes by.

use crate::bits::{Bits, MOST_USERS, with_width};
use crate::bracket::Bracket;
use crate::game::{DORMANT, Game, Objective};
use crate::meter::Meter;
use crate::pricing::Candidate;
use crate::pricing::{Dense, Packing};
use crate::random::{Random, scale_to, stream};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rand::Rng;
use rayon::prelude::*;

pub(crate) const TABU_SEARCH: Kind = Kind {
    name: "tabu-search",
    power: Power::Search,
    is_parallel: true,
    weighs_seats: false,
    applies,
    start: |game, _, _| start(game),
};

/// Runs side by side, each from a random user, and the steps of each.
const RUNS: u64 = 4;
const STEPS: u32 = 1000;
/// A user who left stays out for this many steps, and up to as many more.
const TENURE: u32 = 7;
const CELLS_PER_TICK: u64 = 400;

fn applies(game: &Game, objective: Objective) -> bool {
    objective == Objective::Optimum && game.channels() == 1 && game.users() <= MOST_USERS && !game.graph().is_complete()
}

fn start(game: &Game) -> Box<dyn Technique + '_> {
    let candidates =
        (0..game.users()).map(|user| Candidate { user, threshold: game.threshold(user, 0), weight: game.gain(user) });
    let packing =
        Packing::new(game.graph(), Vec::new(), candidates.filter(|candidate| candidate.threshold > 0).collect());
    with_width!(packing.candidates.len(), W in [2, 4, 16] => Box::new(Tabu::<W> { game, dense: Dense::new(&packing), packing }))
}

struct Tabu<'a, const W: usize> {
    game: &'a Game,
    packing: Packing<'a>,
    dense: Dense<W>,
}

impl<const W: usize> Technique for Tabu<'_, W> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        while !meter.has_run_out() && !bracket.is_settled() {
            let search = |run_number| run(&self.dense, &mut stream(meter.budget.seed, &[meter.spent, run_number]));
            for set in (0..RUNS).into_par_iter().map(search).collect::<Vec<_>>() {
                let mut profile = vec![DORMANT; self.game.users()];
                self.packing.users(set).into_iter().for_each(|user| profile[user] = 1);
                bracket.offer(self.game, &profile);
            }
            meter.charge(1 + RUNS * u64::from(STEPS) * (self.game.users() * W) as u64 / CELLS_PER_TICK);
        }
        Outlook::Open
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn run<const W: usize>(dense: &Dense<W>, random: &mut Random) -> Bits<W> {
    let count = dense.vertices.len();
    let mut frozen_until = vec![0; count];
    let (mut set, mut best) = (Bits::EMPTY, (0, Bits::EMPTY));
    // Half the runs prefer users with much room, which finds large sets that few users would spoil.
    let prefers_room = random.next_u32().is_multiple_of(2);
    for step in 1..=STEPS {
        let thawed = |users: Bits<W>| users.into_iter().filter(|&user| frozen_until[user] < step).collect::<Bits<W>>();
        let (joins, leaves) = best_move(dense, set, thawed(dense.optional - set), thawed(set), prefers_room, random);
        if let Some(user) = leaves.or_else(|| {
            joins.is_none().then(|| set.into_iter().nth(scale_to(random.next_u32(), set.len() as usize))).flatten()
        }) {
            (set, frozen_until[user]) = (set.without(user), step + TENURE + random.next_u32() % TENURE);
        }
        if let Some(user) = joins {
            (set, frozen_until[user]) = (set.with(user), step + random.next_u32() % 3);
        }
        best = if dense.weight(set) > best.0 { (dense.weight(set), set) } else { best };
    }
    best.1
}

/// The user to add and the one to drop for it, if any, that gain most.
#[inline(always)]
fn best_move<const W: usize>(
    dense: &Dense<W>,
    set: Bits<W>,
    outside: Bits<W>,
    droppable: Bits<W>,
    prefers_room: bool,
    random: &mut Random,
) -> (Option<usize>, Option<usize>) {
    let full: Bits<W> = set.into_iter().filter(|&member| dense.room(member, set) == 0).collect();
    let (mut best, mut chosen) = ((i64::MIN, 0, 0), (None, None));
    for user in outside {
        let (vertex, room) = (&dense.vertices[user], dense.room(user, set));
        if room < -1 {
            continue;
        }
        let harmed = vertex.neighbours & full;
        let mut victims = if room < 0 { droppable & vertex.neighbours } else { droppable };
        harmed.into_iter().for_each(|member| victims = victims & dense.vertices[member].neighbours.with(member));
        // Sets list their lightest user last.
        let victim = match room >= 0 && harmed.is_empty() {
            true => None,
            false if victims.is_empty() => continue,
            false => victims.into_iter().last(),
        };
        let merit = (
            vertex.weight - victim.map_or(0, |victim| dense.vertices[victim].weight),
            room * i32::from(prefers_room),
            random.next_u32(),
        );
        if merit > best {
            (best, chosen) = (merit, (Some(user), victim));
        }
    }
    chosen
}
