//! Log-linear learning (Blume, 1993) on the welfare of each user's neighbourhood.

use super::softmax;
use super::state::State;
use crate::Result;
use crate::control::Budget;
use crate::error::require;
use crate::game::{DORMANT, Game, Strategy};
use crate::random::Random;
use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};
use rustc_hash::FxHashMap;

const WAKES: u64 = 1000;
const MOST_WAKES: u64 = 1_000_000_000_000;
const TEMPERATURES: [f64; 2] = [0.3, 0.08];

/// The parameters of log-linear learning. What is left out takes its default.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args)]
#[non_exhaustive]
pub struct Cooling {
    /// The mean number of times that a user wakes in log-linear learning [default: 1000]
    #[arg(long, value_name = "N")]
    pub wakes: Option<u64>,
    /// Its temperature at the start, in units of what satisfying a neighbour is worth [default: 0.3]
    #[arg(long, value_name = "T")]
    pub first_temperature: Option<f64>,
    /// Its temperature at the end [default: 0.08]
    #[arg(long, value_name = "T")]
    pub last_temperature: Option<f64>,
}

impl Cooling {
    pub(crate) fn validate(&self) -> Result<()> {
        let wakes = self.wakes.unwrap_or(WAKES);
        require((1..=MOST_WAKES).contains(&wakes), "wakes", &format!("from 1 to {MOST_WAKES}"), wakes)?;
        let settings = ["first-temperature", "last-temperature"].into_iter().zip(self.temperatures());
        settings
            .into_iter()
            .try_for_each(|(name, value)| require(value.is_finite() && value > 0.0, name, "above 0", value))
    }

    fn temperatures(&self) -> [f64; 2] {
        [self.first_temperature.unwrap_or(TEMPERATURES[0]), self.last_temperature.unwrap_or(TEMPERATURES[1])]
    }

    /// The wakes of a whole run. A work limit shortens the cooling, but leaves the closing round.
    pub(super) fn updates(&self, game: &Game, work_limit: Option<u64>) -> u64 {
        let users = game.users() as u64;
        (self.wakes.unwrap_or(WAKES) * users).min(work_limit.unwrap_or(u64::MAX)).max(users)
    }
}

/// Wakes random users while the temperature falls, and then everyone once, so that nobody is left
/// suffering. `observe` gets the state, the user and its previous strategy. Returns the wakes.
pub(super) fn learn(
    game: &Game,
    state: &mut State<'_>,
    cooling: Cooling,
    budget: &Budget,
    random: &mut Random,
    mut observe: impl FnMut(&State<'_>, usize, Strategy),
) -> u64 {
    let mut neighbourhoods = Neighbourhoods::new(game, state);
    let units = mean_gains(game);
    let [first, last] = cooling.temperatures().map(f64::ln);
    let planned = cooling.updates(game, budget.iterations) - game.users() as u64;
    let mut values = vec![0.0; game.channels() + 1];
    let mut wakes = 0;
    while wakes < planned && !(wakes % 256 == 0 && budget.expired()) {
        let user = random.random_range(0..game.users());
        let temperature = units[user] * (first + (last - first) * wakes as f64 / planned as f64).exp();
        neighbourhoods.weigh(state, user, &mut values);
        let previous = neighbourhoods.play(state, user, softmax::draw(&mut values, temperature, random) as Strategy);
        wakes += 1;
        observe(state, user, previous);
    }

    // Those who suffer go first, since their leaving makes room. No move here harms anyone.
    let mut order: Vec<usize> = (0..game.users()).collect();
    order.shuffle(random);
    order.sort_by_key(|&user| !state.suffers(user));
    for user in order {
        let mut strategy = state.strategy(user);
        if strategy == DORMANT || state.suffers(user) {
            neighbourhoods.weigh(state, user, &mut values);
            let harmless = (1..values.len()).filter(|&channel| values[channel] == game.gain(user) as f64);
            strategy = harmless.choose(random).map_or(DORMANT, |channel| channel as Strategy);
        }
        let previous = neighbourhoods.play(state, user, strategy);
        observe(state, user, previous);
    }
    wakes + game.users() as u64
}

/// The mean gain of each user and its neighbours: a unit of temperature that it can learn from them.
fn mean_gains(game: &Game) -> Vec<f64> {
    let (graph, users) = (game.graph(), game.users());
    let mean = |user: usize| {
        let total: i64 = graph.neighbours(user).chain([user]).map(|member| game.gain(member)).sum();
        total as f64 / (graph.degree(user) + 1) as f64
    };
    if graph.is_complete() { vec![mean(0); users] } else { (0..users).map(mean).collect() }
}

/// What a user's neighbours tell it: who on each channel can bear nobody more, and with what gain.
struct Neighbourhoods<'a> {
    game: &'a Game,
    /// On the complete graph, the total gain of the users by their strategy and their threshold
    /// there, which saves asking everyone.
    stakes: Option<FxHashMap<(Strategy, u32), i64>>,
}

impl<'a> Neighbourhoods<'a> {
    fn new(game: &'a Game, state: &State<'_>) -> Self {
        let mut neighbourhoods = Self { game, stakes: game.graph().is_complete().then(FxHashMap::default) };
        (0..game.users()).for_each(|user| neighbourhoods.count(user, state.strategy(user), 1));
        neighbourhoods
    }

    fn count(&mut self, user: usize, strategy: Strategy, sign: i64) {
        if let Some(stakes) = self.stakes.as_mut().filter(|_| strategy != DORMANT) {
            let threshold = self.game.threshold(user, strategy as usize - 1);
            *stakes.entry((strategy, threshold)).or_default() += sign * self.game.gain(user);
        }
    }

    /// Moves `user`, and returns its previous strategy.
    fn play(&mut self, state: &mut State<'_>, user: usize, strategy: Strategy) -> Strategy {
        let previous = state.strategy(user);
        self.count(user, previous, -1);
        self.count(user, strategy, 1);
        state.play(user, strategy);
        previous
    }

    /// For each strategy of `user`, the gain of the satisfied in its neighbourhood above that of
    /// its staying dormant; minus infinity where it would suffer itself.
    fn weigh(&self, state: &State<'_>, user: usize, values: &mut [f64]) {
        let (game, own) = (self.game, state.strategy(user));
        values[DORMANT as usize] = 0.0;
        for (channel, value) in values[1..].iter_mut().enumerate() {
            *value = if state.room(user, channel) > 0 { game.gain(user) as f64 } else { f64::NEG_INFINITY };
        }
        let Some(stakes) = &self.stakes else {
            for other in game.graph().neighbours(user) {
                let strategy = state.strategy(other);
                if strategy != DORMANT && state.room(other, strategy as usize - 1) == i32::from(strategy != own) {
                    values[strategy as usize] -= game.gain(other) as f64;
                }
            }
            return;
        };
        // Where the user has room, its own threshold exceeds the others' number, so its stake is not among theirs.
        for (channel, value) in values[1..].iter_mut().enumerate().filter(|(_, value)| value.is_finite()) {
            let key = (channel as Strategy + 1, state.neighbours_on(user, channel));
            *value -= stakes.get(&key).copied().unwrap_or(0) as f64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::{Graph, Utility, congestion};
    use crate::random::stream;

    /// The gain of all satisfied users, and whether `user` is one of them.
    fn recount(game: &Game, profile: &[Strategy], user: usize) -> (i64, bool) {
        let congestion = congestion(game, profile).unwrap();
        let is_satisfied = |user: usize| {
            profile[user] != DORMANT && congestion[user] <= game.threshold(user, profile[user] as usize - 1)
        };
        ((0..game.users()).filter(|&user| is_satisfied(user)).map(|user| game.gain(user)).sum(), is_satisfied(user))
    }

    #[test]
    fn what_the_neighbours_tell_is_the_change_in_the_whole_game() {
        let random = &mut stream(1, &[]);
        for density in [0.3, 0.7, 1.0].repeat(20) {
            let rows: Vec<[u32; 3]> =
                (0..8).map(|_| [(); 3].map(|()| [0, 1, 2, 3, 99][random.random_range(0..5)])).collect();
            let edges: Vec<_> = Graph::complete(8).edges().filter(|_| random.random_bool(density)).collect();
            let graph = Graph::from_edges(8, edges.iter().map(|edge| edge.map(|user| user as u32))).unwrap();
            let utilities = (0..8).map(|_| Utility::new(random.random_range(3..20), 2, -50)).collect();
            let game = Game::from_rows(&rows, graph).unwrap().with_utilities(utilities).unwrap();
            let mut state = State::new(&game, Some(&[1, 1, 2, 2, 3, 0, 0, 0]));
            let mut neighbourhoods = Neighbourhoods::new(&game, &state);
            assert_eq!(neighbourhoods.stakes.is_some(), edges.len() == 28);
            for _ in 0..30 {
                let (user, mut values, mut profile) = (random.random_range(0..8), [0.0; 4], state.profile());
                neighbourhoods.weigh(&state, user, &mut values);
                let outcomes = [0, 1, 2, 3].map(|strategy| {
                    profile[user] = strategy;
                    recount(&game, &profile, user)
                });
                for (&value, &(gain, is_satisfied)) in values.iter().zip(&outcomes).skip(1) {
                    assert_eq!(value, if is_satisfied { (gain - outcomes[0].0) as f64 } else { f64::NEG_INFINITY });
                }
                neighbourhoods.play(&mut state, user, random.random_range(0..4));
            }
        }
    }
}
