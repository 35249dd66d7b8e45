//! Local search with constraint weighting, for any objective. It always holds a profile that would beat the
//! incumbent, and mends one violation at a time. A user who stays violated grows in weight, until its
//! neighbours make way. So the hard spots of a game get the effort, wherever they are.

mod state;

use crate::bracket::Bracket;
use crate::game::{DORMANT, Game, Strategy};
use crate::meter::Meter;
use crate::random::{Random, scale_to, stream};
use crate::techniques::technique::{Kind, Outlook, Power, Technique};
use rand::Rng;
use state::State;

pub(crate) const WEIGHTING_SEARCH: Kind = Kind {
    name: "weighting-search",
    power: Power::Search,
    is_parallel: false,
    weighs_seats: false,
    applies: |game, _| !game.graph().is_complete(),
    start: |game, _, _| Box::new(Weighting { game, search: None }),
};

/// The most users times channels for which constraint weighting keeps its tables.
pub(crate) const WEIGHTED_CELLS: usize = 1_000_000;
/// The users who are looked at for a better gain.
const SAMPLE: usize = 50;
/// A user does not go back to a strategy for so many steps, and up to so many more.
const TENURE: [u64; 2] = [2, 4];
/// Gain that is given up counts this share of what gain has lately cost.
const DISCOUNT: f32 = 0.8;
const STEPS_PER_LOOK_AT_CLOCK: u32 = 32;

struct Weighting<'a> {
    game: &'a Game,
    search: Option<Search<'a>>,
}

struct Search<'a> {
    state: State<'a>,
    sign: i64,
    random: Random,
    steps: u64,
    /// Per user and strategy, the step before which it may not go back to it.
    tabu: Vec<u64>,
    /// The violation that a unit of gain has lately cost.
    rate: f32,
    /// The incumbent's gain when this search last saw it.
    known: i64,
}

/// The cheapest move so far, with ties broken at random.
struct Choice {
    cost: f32,
    noise: u64,
    tie: u64,
    play: Option<(usize, Strategy)>,
}

impl Choice {
    fn new(random: &mut Random) -> Self {
        Self { cost: f32::INFINITY, noise: random.next_u64() | 1, tie: 0, play: None }
    }

    #[inline(always)]
    fn consider(&mut self, cost: f32, user: usize, strategy: Strategy) {
        if cost <= self.cost {
            let tie = self.noise.wrapping_mul(((user as u64) << 20 | u64::from(strategy)) + 1);
            if cost < self.cost || tie > self.tie {
                (self.cost, self.tie, self.play) = (cost, tie, Some((user, strategy)));
            }
        }
    }
}

impl Technique for Weighting<'_> {
    fn advance(&mut self, bracket: &mut Bracket, meter: &mut Meter) -> Outlook {
        if self.search.as_ref().is_none_or(|search| search.known != bracket.gain()) {
            self.search = Some(Search::new(self.game, bracket.profile(), bracket, stream(meter.budget.seed, &[])));
        }
        let Some(search) = &mut self.search else { return Outlook::Exhausted };
        search.run(bracket, meter);
        Outlook::Open
    }
}

/// Searches from `start`, which may break some rules, until `meter` runs out.
pub(super) fn mend(game: &Game, start: &[Strategy], bracket: &mut Bracket, meter: &mut Meter) {
    if game.users() * game.channels() <= WEIGHTED_CELLS {
        Search::new(game, start, bracket, stream(meter.budget.seed, &[])).run(bracket, meter);
    }
}

impl<'a> Search<'a> {
    fn new(game: &'a Game, start: &[Strategy], bracket: &Bracket, random: Random) -> Self {
        Self {
            state: State::new(game, start, bracket.objective()),
            sign: bracket.objective().sign(),
            random,
            steps: 0,
            tabu: vec![0; game.users() * (game.channels() + 1)],
            rate: 0.0,
            known: bracket.gain(),
        }
    }

    fn run(&mut self, bracket: &mut Bracket, meter: &mut Meter) {
        while !bracket.is_settled() && !meter.has_run_out() {
            (0..STEPS_PER_LOOK_AT_CLOCK).for_each(|_| self.step(bracket));
            meter.charge(1 + self.state.take_ticks());
        }
        self.known = bracket.gain();
    }

    fn step(&mut self, bracket: &mut Bracket) {
        self.steps += 1;
        let deficit = self.sign * (bracket.next_better() - self.state.gain);
        if deficit > 0 {
            self.gain_more(deficit);
        } else if let Some(user) = self.any_violated() {
            self.any_violated().into_iter().for_each(|any| self.state.add_weight(any));
            self.mend(user);
        } else {
            self.state.charge(self.state.profile.len() / 4);
            bracket.offer(self.state.game, &self.state.profile);
        }
    }

    fn any_violated(&mut self) -> Option<usize> {
        let violated = self.state.violated.members();
        violated.get(scale_to(self.random.next_u32(), violated.len())).map(|&user| user as usize)
    }

    #[inline(always)]
    fn is_allowed(&self, user: usize, strategy: Strategy) -> bool {
        self.tabu[user * (self.state.game.channels() + 1) + strategy as usize] < self.steps
            && self.state.can_play(user, strategy)
    }

    fn play(&mut self, choice: &Choice) {
        let Some((user, strategy)) = choice.play else { return };
        let tenure = TENURE[0] + self.random.next_u64() % TENURE[1];
        self.tabu[user * (self.state.game.channels() + 1) + self.state.profile[user] as usize] = self.steps + tenure;
        self.state.play(user, strategy);
    }

    /// Wakes a user, or for the worst equilibrium lets one rest, at the least violation for what is lacking.
    fn gain_more(&mut self, deficit: i64) {
        let (game, mut choice) = (self.state.game, Choice::new(&mut self.random));
        let pool = self.state.improvers.members();
        let strategies = if self.sign > 0 { 1..=game.channels() as Strategy } else { DORMANT..=DORMANT };
        for place in 0..SAMPLE.min(pool.len()) {
            let user =
                pool[if pool.len() > SAMPLE { scale_to(self.random.next_u32(), pool.len()) } else { place }] as usize;
            let (worth, leaving) = (1.0 / game.gain(user).min(deficit) as f32, self.state.cost_of_leaving(user));
            for strategy in strategies.clone().filter(|&strategy| self.is_allowed(user, strategy)) {
                choice.consider((leaving + self.state.cost_of_joining(user, strategy)) as f32 * worth, user, strategy);
            }
        }
        self.state.charge(3 * SAMPLE.min(pool.len()) * (1 + strategies.count()));
        if let Some((user, _)) = choice.play {
            self.rate = DISCOUNT * choice.cost.max(0.0) * game.gain(user).min(deficit) as f32 / game.gain(user) as f32;
        }
        self.play(&choice);
    }

    /// Makes the cheapest move that helps `violated`: its own, or a neighbour's off its crowded channel
    /// or onto one that does not yet block it.
    fn mend(&mut self, violated: usize) {
        let (game, mut choice) = (self.state.game, Choice::new(&mut self.random));
        let (own, channels) = (self.state.profile[violated], game.channels() as Strategy);
        let noise = choice.noise;
        let mut consider = |user: usize, strategies: std::ops::RangeInclusive<Strategy>| {
            let (now, leaving) = (self.state.profile[user], self.state.cost_of_leaving(user));
            for strategy in strategies.filter(|&strategy| strategy != now && self.is_allowed(user, strategy)) {
                let loss = self.sign * game.gain(user) * (i64::from(now != DORMANT) - i64::from(strategy != DORMANT));
                choice.consider(
                    (leaving + self.state.cost_of_joining(user, strategy)) as f32 + self.rate * loss as f32,
                    user,
                    strategy,
                );
            }
        };
        consider(violated, DORMANT..=channels);
        let tempting = (1..=channels).filter(|&strategy| self.state.room(violated, strategy) > 0);
        let tempting =
            if own == DORMANT { tempting.max_by_key(|&strategy| noise.wrapping_mul(strategy.into())) } else { None };
        for other in game.graph().neighbours(violated) {
            match tempting {
                Some(strategy) => consider(other, strategy..=strategy),
                None if self.state.profile[other] == own => consider(other, DORMANT..=channels),
                None => {}
            }
        }
        self.state.charge(8 * game.graph().degree(violated));
        self.play(&choice);
    }
}
