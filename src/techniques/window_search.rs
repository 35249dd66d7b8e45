//! Large neighbourhood search for the optimum: a window of users around one who could gain is annealed
//! anew while all others stay, and the result is kept unless it is worse. On clustered sites, one
//! cooling of the whole game would have to be lucky in every cluster at once.

use super::annealing::applies;
use super::local_search::{Annealer, PackedGame, Seating, TemperatureRamp};
use crate::bracket::Bracket;
use crate::game::{DORMANT, Game, Strategy, gather};
use crate::meter::Meter;
use crate::random::stream;
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

/// A window has up to so many users, and up to two thirds of the game.
const MOST_USERS: usize = 200;
const MOVES_PER_USER: u64 = 1000;
/// It starts hotter than a whole game's, since the users around a window hold it in its pattern.
const RAMP: TemperatureRamp = TemperatureRamp::new(0.42, 0.1, MOVES_PER_USER);
const COOLEST_START: f64 = 0.8;

pub(crate) const WINDOW_SEARCH: Kind = Kind {
    name: "window-search",
    power: Power::Search,
    is_parallel: false,
    weighs_seats: true,
    applies,
    start: |game, _, _| Box::new(WindowSearch { packed: PackedGame::new(game), current: Vec::new() }),
};

struct WindowSearch<'a> {
    packed: PackedGame<'a>,
    /// It drifts among profiles that are as good as the incumbent.
    current: Vec<Strategy>,
}

/// About `size` users, breadth first from `centre`.
fn window(game: &Game, centre: usize, size: usize) -> Vec<usize> {
    let (mut members, mut seen, mut next) = (vec![centre], FxHashSet::from_iter([centre]), 0);
    while let Some(&user) = members.get(next).filter(|_| members.len() < size) {
        members.extend(game.graph().neighbours(user).take(4 * size).filter(|&other| seen.insert(other)));
        next += 1;
    }
    members
}

impl Technique for WindowSearch<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        let (game, random) = (self.packed.game, &mut stream(meter.budget.seed, &[]));
        let is_behind = self.current.is_empty() || game.gain_of(&self.current) < bracket.gain();
        let mut annealer =
            Annealer::new(Seating::new(&self.packed, if is_behind { bracket.profile() } else { &self.current }));
        annealer.is_long_run = true;
        let could_gain = |&user: &usize| match annealer.seating.profile()[user] {
            DORMANT => game.can_be_satisfied(user),
            strategy => game.home(user).is_some_and(|home| strategy as usize != home + 1),
        };
        let centres: Vec<usize> = (0..game.users()).filter(could_gain).collect();
        let most = (game.users() * 2 / 3).min(MOST_USERS);
        meter.charge(self.packed.ticks(game.users() as u64));
        while let Some(&centre) = centres.choose(random).filter(|_| annealer.seating.gain() < bracket.bound().gain()) {
            let users = window(game, centre, random.random_range(most * 3 / 10..=most));
            let (gain, before) = (annealer.seating.gain(), gather(annealer.seating.profile(), &users));
            // A cool start keeps the welfare, and only wins back users for their homes.
            let skipped = if game.homes().is_some() { random.random_range(0.0..COOLEST_START) } else { 0.0 };
            annealer.run(&users, RAMP.stretch([skipped, 1.0]), &meter.budget, random);
            if annealer.seating.gain() < gain {
                annealer.seating.assign(&users, &before);
            }
            meter.charge(1 + self.packed.ticks(MOVES_PER_USER * users.len() as u64));
            if meter.has_run_out() {
                break;
            }
        }
        self.current = annealer.seating.profile().to_vec();
        bracket.offer(game, &self.current);
        Outlook::Open
    }
}
