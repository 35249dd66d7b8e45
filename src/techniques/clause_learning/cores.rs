//! The search for cores (OLL).
//!
//! It assumes every soft literal at once: that each user is active or, for the worst equilibrium, dormant.
//! A core is a set of soft literals that cannot all hold. It proves a loss, and is replaced by a soft literal
//! which says that only one of them fails. When all soft literals can hold, the profile is optimal.

use super::counters::Counter;
use super::encoding::Encoding;
use super::formula::{Attempt, Failure, Reply};
use crate::bracket::{Bound, Bracket};
use crate::control::Budget;
use crate::game::{Game, Objective};
use rustc_hash::FxHashSet;
use rustsat::types::Lit;

/// Conflicts between looks at the meter.
const CONFLICTS_PER_CALL: u32 = 1000;
/// Conflicts after which a soft literal is left in its core, and after which a new soft literal is taken to be possible.
const CONFLICTS_TO_SHRINK: u32 = 100;
const CONFLICTS_TO_EXHAUST: u32 = 1000;
/// Shrinking takes a call for each member.
const LARGEST_SHRUNK_CORE: usize = 1000;

struct Soft {
    literal: Lit,
    weight: i64,
    /// The counter that it limits, and to how many.
    limit: Option<(Counter, usize)>,
}

/// What the search is in the middle of.
enum Stage {
    Seeking,
    /// Tries to do without each of the `doubtful` soft literals of a core.
    Shrinking {
        needed: Vec<Lit>,
        doubtful: Vec<Lit>,
    },
    /// Tries whether the newest soft literal fails all by itself.
    Exhausting(Counter),
}

pub(super) struct Search<'a> {
    game: &'a Game,
    encoding: Encoding<'a>,
    softs: Vec<Soft>,
    /// Cores that are counted, with their weights. They are relaxed once no disjoint one is left.
    waiting: Vec<(Vec<Lit>, i64)>,
    /// Lighter soft literals are not assumed yet.
    stratum: i64,
    /// The gain if all soft literals held.
    ceiling: i64,
    /// The weight that every profile is proved to lose, unless it is no better than the incumbent.
    loss: i64,
    stage: Stage,
}

/// One for each user, each home, and each user who could be spared from suffering.
/// Where a counter of all active users is tied to the loads, its outputs say more.
fn first_softs(game: &Game, objective: Objective, encoding: &mut Encoding<'_>) -> Attempt<Vec<Soft>> {
    let (is_worst, able) =
        (objective == Objective::WorstNash, (0..game.users()).filter(|&user| game.can_be_satisfied(user)));
    let Some(total) = encoding.total.filter(|_| game.has_equal_gains() && able.clone().count() == game.users()) else {
        let literal = |user: usize| if is_worst { !encoding.active[user] } else { encoding.active[user] };
        let stays = (0..game.users()).filter_map(|user| Some((encoding.stays(user)?, game.bonus())));
        let spared = encoding.spared.iter().map(|&(user, literal)| (literal, game.utility(user).dormant));
        let softs = able.map(|user| (literal(user), game.gain(user))).chain(stays).chain(spared);
        return Ok(softs.map(|(literal, weight)| Soft { literal, weight, limit: None }).collect());
    };
    let soft = |most| {
        let literal = encoding.formula.at_most(if is_worst { total } else { !total }, most)?.ok_or(Failure)?;
        Ok(Soft { literal, weight: game.gain(0), limit: None })
    };
    (0..game.users()).map(soft).collect()
}

impl<'a> Search<'a> {
    pub fn new(game: &'a Game, objective: Objective, budget: &Budget) -> Attempt<Self> {
        let mut encoding = Encoding::new(game, objective, budget)?;
        let softs = first_softs(game, objective, &mut encoding)?;
        let stratum = softs.iter().map(|soft| (soft.weight + 1) / 2).max().unwrap_or(1);
        Ok(Self {
            game,
            encoding,
            softs,
            waiting: Vec::new(),
            stratum,
            ceiling: game.gain_ceiling(),
            loss: 0,
            stage: Stage::Seeking,
        })
    }

    /// One call of the solver. Returns its ticks.
    pub fn step(&mut self, bracket: &mut Bracket) -> Attempt<u64> {
        match std::mem::replace(&mut self.stage, Stage::Seeking) {
            Stage::Seeking => self.seek(bracket)?,
            Stage::Shrinking { needed, doubtful } => self.shrink(needed, doubtful)?,
            Stage::Exhausting(counter) => self.exhaust(counter)?,
        }
        self.loss = self.loss.min(self.loss_at(bracket, bracket.gain_to_beat()));
        bracket.tighten(Bound::proved(self.loss_at(bracket, self.loss)));
        Ok(self.encoding.formula.take_ticks())
    }

    /// Turns a gain into a loss, and a loss into a gain.
    fn loss_at(&self, bracket: &Bracket, gain: i64) -> i64 {
        if bracket.objective() == Objective::WorstNash { gain } else { self.ceiling - gain }
    }

    /// A soft literal whose failure would lose as much as the incumbent does becomes a clause.
    fn harden(&mut self, bracket: &Bracket) -> Attempt {
        let margin = self.loss_at(bracket, bracket.gain_to_beat()) - self.loss;
        let hard: Vec<Soft> = self.softs.extract_if(.., |soft| soft.weight >= margin).collect();
        hard.into_iter().try_for_each(|soft| self.encoding.formula.add(&[soft.literal]))
    }

    fn seek(&mut self, bracket: &mut Bracket) -> Attempt {
        self.harden(bracket)?;
        let assumed: Vec<Lit> =
            self.softs.iter().filter(|soft| soft.weight >= self.stratum).map(|soft| soft.literal).collect();
        match self.encoding.formula.solve(&assumed, CONFLICTS_PER_CALL)? {
            Reply::Unknown => {}
            // Every game has an equilibrium, so hardening is the cause, and nothing beats the incumbent.
            Reply::Core(core) if core.is_empty() => self.loss = i64::MAX,
            Reply::Core(core) => self.stage = Stage::Shrinking { needed: Vec::new(), doubtful: core },
            Reply::Satisfiable => {
                bracket.offer(self.game, &self.encoding.profile());
                if self.waiting.is_empty() {
                    let lighter =
                        self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < self.stratum).max();
                    self.stratum = lighter.map_or(1, |weight| (weight + 1) / 2);
                }
                self.relax_next()?;
            }
        }
        Ok(())
    }

    fn shrink(&mut self, mut needed: Vec<Lit>, mut doubtful: Vec<Lit>) -> Attempt {
        if doubtful.len() > LARGEST_SHRUNK_CORE {
            return self.count(doubtful);
        }
        let Some(tried) = doubtful.pop() else { return self.count(needed) };
        let others = [&needed[..], &doubtful].concat();
        match if others.is_empty() {
            Reply::Unknown
        } else {
            self.encoding.formula.solve(&others, CONFLICTS_TO_SHRINK)?
        } {
            Reply::Core(core) => {
                let core = FxHashSet::from_iter(core);
                [&mut needed, &mut doubtful].into_iter().for_each(|kept| kept.retain(|soft| core.contains(soft)))
            }
            _ => needed.push(tried),
        }
        self.stage = Stage::Shrinking { needed, doubtful };
        Ok(())
    }

    /// Takes the weight of its lightest soft literal from all soft literals of a core, as a loss.
    fn count(&mut self, core: Vec<Lit>) -> Attempt {
        let members: FxHashSet<Lit> = core.iter().copied().collect();
        let places: Vec<usize> =
            (0..self.softs.len()).filter(|&place| members.contains(&self.softs[place].literal)).collect();
        let Some(weight) = places.iter().map(|&place| self.softs[place].weight).min() else {
            self.loss = i64::MAX;
            return Ok(());
        };
        self.loss += weight;
        for place in places {
            self.softs[place].weight -= weight;
            if let Some((counter, most)) = self.softs[place].limit {
                self.soften_at_most(counter, most + 1, weight)?;
            }
        }
        self.softs.retain(|soft| soft.weight > 0);
        let failing: Vec<Lit> = core.into_iter().map(|soft| !soft).collect();
        self.encoding.formula.add(&failing)?;
        self.waiting.extend((failing.len() > 1).then_some((failing, weight)));
        Ok(())
    }

    /// Lets a waiting core have one failure.
    fn relax_next(&mut self) -> Attempt {
        if let Some((failing, weight)) = self.waiting.pop() {
            let counter = self.encoding.counter_of(&failing).ok_or(Failure)?;
            self.soften_at_most(counter, 1, weight)?;
            self.stage = Stage::Exhausting(counter);
        }
        Ok(())
    }

    fn exhaust(&mut self, counter: Counter) -> Attempt {
        let newest = self.softs.last().filter(|soft| soft.limit.is_some_and(|limit| limit.0 == counter));
        if let Some(soft) = newest.map(|soft| soft.literal)
            && let Reply::Core(_) = self.encoding.formula.solve(&[soft], CONFLICTS_TO_EXHAUST)?
        {
            self.stage = Stage::Exhausting(counter);
            return self.count(vec![soft]);
        }
        self.relax_next()
    }

    fn soften_at_most(&mut self, counter: Counter, most: usize, weight: i64) -> Attempt {
        let limit = Some((counter, most));
        if let Some(soft) = self.softs.iter_mut().find(|soft| soft.limit == limit) {
            soft.weight += weight;
        } else if let Some(literal) = self.encoding.formula.at_most(counter, most)? {
            self.softs.push(Soft { literal, weight, limit });
        }
        Ok(())
    }
}
