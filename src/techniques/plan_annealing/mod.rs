//! The search among plans in which users may suffer: one small window of users after another is annealed.

mod walk;

use crate::bracket::Bracket;
use crate::game::{DORMANT, Game, Rules, Strategy};
use crate::meter::Meter;
use crate::random::{Random, stream};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rand::RngExt;
use rand::seq::IndexedRandom;
use walk::Walk;

pub(crate) const PLAN_ANNEALING: Kind = Kind {
    name: "plan-annealing",
    power: Power::Search,
    is_parallel: false,
    weighs_seats: true,
    applies: |game, _| game.rules().is_some(),
    start: |game, _, _| Box::new(Search { game, walk: None, steps: 0 }),
};

/// A window is so many draws of users, spread evenly on a logarithmic scale.
const LARGEST_WINDOW: f64 = 256.0;
/// A cooling has up to so many steps for each draw, and so many in all.
const STEPS_PER_DRAW: u64 = 8000;
const LONGEST_COOLING: u64 = 5_000_000;
/// Coolings reach their full length once each centre has had so many steps. So a large game is first swept quickly.
const STEPS_TO_FULL_LENGTH: f64 = 40_000.0;
/// In gains of a user: the highest first temperature, and the least that a move counts for a change. A smaller cost
/// would be far below the temperature, and have no effect.
const HOTTEST_START: f64 = 0.5;
const CHANGE_COSTS: std::ops::Range<f64> = 0.02..0.3;
const STEPS_PER_TICK: u64 = 200;
/// One iteration, for each user, where the search is a method of its own.
const STEPS_PER_ITERATION: u64 = 4000;

struct Search<'a> {
    game: &'a Game,
    /// It drifts among plans that are as good as the incumbent.
    walk: Option<Walk<'a>>,
    steps: u64,
}

impl Technique for Search<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        let (game, random) = (self.game, &mut stream(meter.budget.seed, &[]));
        let Some(rules) = game.rules() else { return Outlook::Exhausted };
        self.walk.take_if(|walk| walk.gain() < bracket.gain());
        let walk = self.walk.get_or_insert_with(|| Walk::new(game, rules, bracket.profile()));
        let centres: Vec<usize> = (0..game.users()).filter(|&user| could_gain(walk, rules, user)).collect();
        let iterations = |steps: u64| steps / (STEPS_PER_ITERATION * game.users() as u64);
        while walk.gain() < bracket.bound().gain() && !meter.budget.spent(iterations(self.steps)) {
            let steps = anneal_a_window(walk, &centres, self.steps, random);
            self.steps += steps;
            meter.charge(1 + steps / STEPS_PER_TICK);
            if meter.has_run_out() {
                break;
            }
        }
        bracket.offer(game, &walk.state.profile());
        if meter.budget.spent(iterations(self.steps)) { Outlook::Exhausted } else { Outlook::Open }
    }
}

fn could_gain(walk: &Walk<'_>, rules: &Rules, user: usize) -> bool {
    let strategy = walk.state.strategy(user);
    strategy == DORMANT || strategy != rules.current[user] || walk.state.suffers(user)
}

/// A plan that gains no less than `profile`. Among equal ones it seeks the lowest worst excess over a threshold, then
/// the fewest users who have that, and so on down.
pub(crate) fn spread(game: &Game, profile: &[Strategy], meter: &mut Meter) -> Vec<Strategy> {
    let Some(rules) = game.rules() else { return profile.to_vec() };
    let (mut walk, random) = (Walk::new(game, rules, profile).counting_excesses(), &mut stream(meter.budget.seed, &[]));
    let centres: Vec<usize> = (0..game.users()).filter(|&user| walk.state.suffers(user)).collect();
    while !meter.has_run_out() {
        let steps = anneal_a_window(&mut walk, &centres, meter.spent * STEPS_PER_TICK, random);
        meter.charge(1 + steps / STEPS_PER_TICK);
    }
    walk.state.profile()
}

/// Cools the users around one of the `centres`, and ends on the best plan met. Returns the steps that it took.
fn anneal_a_window(walk: &mut Walk<'_>, centres: &[usize], steps_so_far: u64, random: &mut Random) -> u64 {
    let Some(&centre) = centres.choose(random) else { return 0 };
    let (game, started) = (walk.game, walk.steps);
    let window = draw_window(game, centre, random);
    let thoroughness = (steps_so_far as f64 / centres.len() as f64 / STEPS_TO_FULL_LENGTH).clamp(0.02, 1.0);
    // A move costs more steps among more neighbours.
    let density = 1.0 + game.graph().degree(centre) as f64 / walk::STEPS_PER_MOVE as f64;
    let length = ((window.len() as u64 * STEPS_PER_DRAW) as f64 * thoroughness * density).min(LONGEST_COOLING as f64);
    let scale = game.gain(window[random.random_range(0..window.len())]) as f64;
    let temperature = scale * HOTTEST_START * thoroughness.sqrt() * random.random::<f64>();
    let surcharge = (scale * random.random_range(CHANGE_COSTS) - game.bonus() as f64).max(0.0);
    while let left @ 0.0.. = 1.0 - (walk.steps - started) as f64 / length {
        let (mark, gain, changes) = (walk.mark(), walk.gain(), walk.changes());
        walk.make_a_move(&window, random);
        if walk.mark() > mark && !walk.keep_if_best() {
            let rise = (walk.gain() - gain) as f64 - surcharge * (walk.changes() as f64 - changes as f64);
            if rise < 0.0 && rise < temperature * left * random.random::<f64>().ln() {
                walk.undo_to(mark);
            }
        }
    }
    walk.undo_to(0);
    walk.steps - started
}

/// Each draw is a neighbour of an earlier one, so users near the centre come up often.
fn draw_window(game: &Game, centre: usize, random: &mut Random) -> Vec<usize> {
    let (graph, mut window) = (game.graph(), vec![centre]);
    let draws = LARGEST_WINDOW.min(4.0 * game.users() as f64).powf(random.random()) as usize;
    for _ in (0..draws).take_while(|_| graph.degree(centre) > 0) {
        let user = window[random.random_range(0..window.len())];
        window.push(graph.neighbour(user, random.random_range(0..graph.degree(user))));
    }
    window
}
