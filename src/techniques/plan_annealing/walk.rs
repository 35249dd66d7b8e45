//! Moves among the plans that obey the rules, with a way back to the best one met.

use crate::dynamics::{SparseSet, State};
use crate::game::{DORMANT, Game, Rules, Strategy};
use crate::random::Random;
use rand::RngExt;
use std::collections::BTreeMap;

/// A step is about the work of counting one neighbour. A move takes so many beside those.
pub(super) const STEPS_PER_MOVE: u64 = 20;
/// The most users who give way because a newcomer has made them suffer.
const MOST_DISPLACED: usize = 3;

/// How many users pass their threshold by each amount.
type Excesses = BTreeMap<u32, usize>;

pub(super) struct Walk<'a> {
    pub game: &'a Game,
    rules: &'a Rules,
    pub state: State<'a>,
    changed: SparseSet,
    /// Who has moved since the best plan, and from where.
    trail: Vec<(usize, Strategy)>,
    best_gain: i64,
    /// Both are `None` unless they break ties.
    excesses: Option<Excesses>,
    best_excesses: Option<Excesses>,
    pub steps: u64,
}

impl<'a> Walk<'a> {
    pub fn new(game: &'a Game, rules: &'a Rules, profile: &[Strategy]) -> Self {
        let mut changed = SparseSet::new(game.users());
        (0..game.users()).for_each(|user| changed.set(user, profile[user] != rules.current[user]));
        let (state, trail) = (State::new(game, Some(profile)), Vec::new());
        let walk =
            Self { game, rules, state, changed, trail, best_gain: 0, excesses: None, best_excesses: None, steps: 0 };
        Self { best_gain: walk.gain(), ..walk }
    }

    pub fn counting_excesses(self) -> Self {
        let mut excesses = Excesses::new();
        for excess in (0..self.game.users()).filter_map(|user| self.excess(user)) {
            *excesses.entry(excess).or_default() += 1;
        }
        Self { best_excesses: Some(excesses.clone()), excesses: Some(excesses), ..self }
    }

    pub fn changes(&self) -> usize {
        self.changed.members().len()
    }

    pub fn gain(&self) -> i64 {
        self.state.welfare() + self.game.bonus() * (self.game.users() - self.changes()) as i64
    }

    /// Makes the plan the best one unless it is worse, and says whether it did.
    pub fn keep_if_best(&mut self) -> bool {
        let [now, best] = [&self.excesses, &self.best_excesses].map(|own| own.iter().flatten().rev());
        let is_best = self.gain().cmp(&self.best_gain).then_with(|| best.cmp(now)).is_ge();
        if is_best {
            self.best_gain = self.gain();
            self.best_excesses.clone_from(&self.excesses);
            self.trail.clear();
        }
        is_best
    }

    /// A place to come back to. The best plan is at 0.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((user, strategy)) = self.trail.pop()
        {
            self.place(user, strategy);
        }
    }

    /// Gives a user of the `window` a random strategy. Others may give way, and some go home if the changes are too many.
    pub fn make_a_move(&mut self, window: &[usize], random: &mut Random) {
        self.steps += STEPS_PER_MOVE;
        let user = window[random.random_range(0..window.len())];
        let (home, previous) = (self.rules.current[user], self.state.strategy(user));
        let strategy = if random.random_ratio(1, 5) { home } else { self.any_strategy(random) };
        if !self.rules.permits(user, strategy) {
            return;
        }
        self.play(user, strategy);
        if strategy != DORMANT && random.random() {
            let fallback = if previous == strategy { self.any_strategy(random) } else { previous };
            for other in self.in_the_way(user, previous != strategy, random) {
                self.give_way(other, fallback, random);
            }
        }
        while self.changes() > self.rules.max_changes {
            let near = window[random.random_range(0..window.len())];
            let anywhere = self.changed.members()[random.random_range(0..self.changes())] as usize;
            let other = if near != user && random.random() { near } else { anywhere };
            self.play(other, self.rules.current[other]);
        }
    }

    fn any_strategy(&self, random: &mut Random) -> Strategy {
        random.random_range(0..=self.game.channels() as Strategy)
    }

    /// Neighbours whose leaving would satisfy `user`, or else those whom it has just harmed. Long lists are seldom tried.
    fn in_the_way(&mut self, user: usize, has_moved: bool, random: &mut Random) -> Vec<usize> {
        let (strategy, graph) = (self.state.strategy(user), self.game.graph());
        let Ok(too_many) = usize::try_from(-self.state.room(user, strategy as usize - 1)).map(|lack| lack + 1) else {
            return self.state.harmed().iter().copied().take(if has_moved { MOST_DISPLACED } else { 0 }).collect();
        };
        let is_hopeless = too_many > self.rules.max_changes || self.game.threshold(user, strategy as usize - 1) == 0;
        if is_hopeless || !random.random_bool((too_many as f64).powi(-2)) {
            return Vec::new();
        }
        self.steps += graph.degree(user) as u64;
        let mut rivals: Vec<usize> =
            graph.neighbours(user).filter(|&other| self.state.strategy(other) == strategy).collect();
        (0..too_many).map(|_| rivals.swap_remove(random.random_range(0..rivals.len()))).collect()
    }

    /// Moves `user` to a channel that has room for it, or else switches it off, or else sends it to the `fallback`.
    fn give_way(&mut self, user: usize, fallback: Strategy, random: &mut Random) {
        let (channels, leaving) = (self.game.channels() as Strategy, self.state.strategy(user));
        let first = random.random_range(1..=channels);
        let roomy = [self.rules.current[user]]
            .into_iter()
            .chain((first..=channels).chain(1..first))
            .filter(|&strategy| strategy != DORMANT && self.state.room(user, strategy as usize - 1) > 0);
        let target = roomy.chain([DORMANT, fallback]).find(|&own| own != leaving && self.rules.permits(user, own));
        self.steps += u64::from(channels);
        self.play(user, target.unwrap_or(leaving));
    }

    fn play(&mut self, user: usize, strategy: Strategy) {
        if self.state.strategy(user) != strategy {
            self.trail.push((user, self.state.strategy(user)));
            self.place(user, strategy);
        }
    }

    fn place(&mut self, user: usize, strategy: Strategy) {
        let touched = [self.state.strategy(user), strategy];
        self.recount_excesses(user, touched, -1);
        self.state.play(user, strategy);
        self.recount_excesses(user, touched, 1);
        self.changed.set(user, strategy != self.rules.current[user]);
        self.steps += STEPS_PER_MOVE + self.game.graph().degree(user) as u64;
    }

    fn excess(&self, user: usize) -> Option<u32> {
        let channel = self.state.suffers(user).then(|| self.state.strategy(user) as usize - 1)?;
        Some(self.game.excess(user, channel, self.state.neighbours_on(user, channel) + 1))
    }

    /// Counts `user`, and its neighbours with the `touched` strategies, in or out.
    fn recount_excesses(&mut self, user: usize, touched: [Strategy; 2], sign: isize) {
        let Some(mut excesses) = self.excesses.take() else { return };
        let around = self.game.graph().neighbours(user).chain([user]);
        for excess in
            around.filter(|&own| touched.contains(&self.state.strategy(own))).filter_map(|own| self.excess(own))
        {
            let count = excesses.entry(excess).or_default();
            *count = count.wrapping_add_signed(sign);
            if *count == 0 {
                excesses.remove(&excess);
            }
        }
        self.steps += self.game.graph().degree(user) as u64;
        self.excesses = Some(excesses);
    }
}
