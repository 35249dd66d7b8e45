//! A game cut into independent parts, and the sharing of time among them.

use super::plan::{glance, plan};
use super::step::{Step, run};
use super::{Answer, Method};
use crate::Result;
use crate::control::{Budget, Control};
use crate::dynamics::{Choice, settle};
use crate::exact::{clique_ceiling, closed_form, equilibrium_floor};
use crate::game::{DORMANT, Game, Objective, Strategy, gather, scatter};
use crate::random::stream;
use crate::search::{Bracket, Tally, greedy, repair};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::time::Instant;

struct Part {
    /// The part's users in the whole game. Neighbours stand close.
    members: Vec<usize>,
    game: Game,
}

pub(crate) struct Parts<'a> {
    whole: &'a Game,
    /// The smallest first.
    parts: Vec<Part>,
}

/// The state of one objective: a bracket per part.
pub(crate) struct Standing {
    objective: Objective,
    brackets: Vec<Bracket>,
    /// What improved the brackets.
    credits: BTreeSet<&'static str>,
}

impl Standing {
    pub fn is_closed(&self) -> bool {
        self.brackets.iter().all(Bracket::is_closed)
    }

    pub fn credits(&self) -> String {
        self.credits.iter().copied().collect::<Vec<_>>().join("+")
    }

    /// The limit on the gain of all parts together.
    pub fn bound(&self) -> i64 {
        self.brackets.iter().map(Bracket::bound).sum()
    }

    /// The optimum limits the best equilibrium, part by part.
    pub fn cap_by(&mut self, optimum: &Self) {
        for (bracket, optimum) in self.brackets.iter_mut().zip(&optimum.brackets) {
            bracket.tighten(optimum.bound());
        }
        self.credits.extend(&optimum.credits);
    }
}

impl<'a> Parts<'a> {
    /// The connected components. Users without neighbours share one part.
    pub fn components(whole: &'a Game) -> Self {
        let mut groups = whole.graph().components();
        let lonely: Vec<usize> = groups.extract_if(.., |group| group.len() == 1).flatten().collect();
        groups.extend(Some(lonely).filter(|lonely| !lonely.is_empty()));
        groups.sort_by_key(Vec::len);
        if whole.graph().layout().is_some() {
            let mut ranks = vec![0; whole.users()];
            scatter(&(0..whole.users()).collect::<Vec<_>>(), &whole.graph().local_order(), &mut ranks);
            groups.iter_mut().for_each(|group| group.sort_unstable_by_key(|&user| ranks[user]));
        }
        Self::of(whole, groups)
    }

    /// The whole game as one part.
    pub fn undivided(whole: &'a Game) -> Self {
        Self::of(whole, vec![whole.graph().local_order()])
    }

    fn of(whole: &'a Game, groups: Vec<Vec<usize>>) -> Self {
        Self {
            whole,
            parts: groups.into_par_iter().map(|members| Part { game: whole.induced(&members), members }).collect(),
        }
    }

    /// First profiles and the bounds that counting gives; with `theorems`, the closed forms too.
    /// A known `equilibrium` of the whole game spares the search for one.
    pub fn open(
        &self,
        objective: Objective,
        theorems: bool,
        equilibrium: Option<&[Strategy]>,
        control: &Control,
    ) -> Standing {
        let open = |(place, part): (usize, &Part)| {
            let game = &part.game;
            if let Some(profile) = theorems.then(|| closed_form(game, objective)).flatten() {
                let mut bracket = Bracket::new(game, objective, profile);
                bracket.tighten(bracket.gain());
                return (bracket, Method::ClosedForm.name());
            }
            let random = &mut stream(control.seed, &[place as u64]);
            let profile = match (objective, equilibrium) {
                (Objective::Optimum, _) => greedy(game),
                (_, Some(equilibrium)) => gather(equilibrium, &part.members),
                (Objective::BestNash, None) => settle(game, Some(&greedy(game)), Choice::Tightest, random),
                (Objective::WorstNash, None) => settle(game, None, Choice::Random, random),
            };
            let mut bracket = Bracket::new(game, objective, profile);
            if objective == Objective::WorstNash {
                bracket.tighten(equilibrium_floor(game));
            } else if game.graph().is_complete() {
                bracket.tighten(clique_ceiling(game));
            }
            (bracket, Method::LocalSearch.name())
        };
        let (mut brackets, credits): (Vec<_>, BTreeSet<_>) = self.parts.par_iter().enumerate().map(open).unzip();
        let tally = Tally::new(self.whole, objective, control);
        brackets.iter_mut().for_each(|bracket| bracket.report_to(&tally));
        tally.publish();
        Standing { objective, brackets, credits }
    }

    /// Offers each part its share of `profile`, made fit for the objective first.
    pub fn offer(&self, standing: &mut Standing, profile: &[Strategy], seed: u64) {
        let offer = |(part, bracket): (&Part, &mut Bracket)| {
            let share = gather(profile, &part.members);
            let fit = match bracket.objective() {
                Objective::Optimum => repair(&part.game, share),
                _ => settle(&part.game, Some(&share), Choice::Tightest, &mut stream(seed, &[])),
            };
            bracket.offer(&part.game, &fit);
        };
        self.parts.par_iter().zip(&mut standing.brackets).filter(|(_, bracket)| !bracket.is_closed()).for_each(offer);
    }

    /// Works on the open parts with `method`. With `floor`, it suffices to prove that the total
    /// gain does not pass it.
    pub fn improve(&self, standing: &mut Standing, method: Method, floor: Option<i64>, budget: &Budget) -> Result<()> {
        let objective = standing.objective;
        let work = |place: usize, bracket: &mut Bracket, steps: &[Step], floor: i64, budget: &Budget| {
            run(&self.parts[place].game, steps, bracket, floor, &budget.fork(&[place as u64]))
        };
        let mut useful = Vec::new();
        if method == Method::Auto && self.parts.len() > 1 {
            let quick = budget.share(0.5);
            let glance = |(place, bracket): (usize, _)| {
                work(place, bracket, &glance(&self.parts[place].game, objective), 0, &quick)
            };
            useful = standing.brackets.par_iter_mut().enumerate().map(glance).collect::<Result<_>>()?;
        }
        // Time that the large parts leave over goes back to the small ones that needed more.
        for pass in 0..if budget.time_to_plan().is_some() { 3 } else { 1 } {
            let open: Vec<usize> =
                (0..self.parts.len()).filter(|&place| !standing.brackets[place].is_closed()).collect();
            let mut users_left: usize = open.iter().map(|&place| self.parts[place].members.len()).sum();
            let mut bound = standing.bound();
            for place in open {
                let (game, bracket) = (&self.parts[place].game, &mut standing.brackets[place]);
                let others = bound - bracket.bound();
                let share = budget.share(game.users() as f64 / users_left as f64).fork(&[pass]);
                useful.push(work(
                    place,
                    bracket,
                    &plan(game, objective, method),
                    floor.map_or(0, |floor| (floor - others).max(0)),
                    &share,
                )?);
                users_left -= game.users();
                bound = others + bracket.bound();
            }
        }
        standing.credits.extend(useful.into_iter().flatten().map(|technique| technique.name()));
        Ok(())
    }

    /// Runs `search` on each part.
    pub fn each(&self, standing: &mut Standing, mut search: impl FnMut(&Game, &mut Bracket)) {
        self.parts.iter().zip(&mut standing.brackets).for_each(|(part, bracket)| search(&part.game, bracket));
    }

    /// The parts' incumbents as one profile of the whole game.
    pub fn profile(&self, standing: &Standing) -> Vec<Strategy> {
        let mut profile = vec![DORMANT; self.whole.users()];
        self.parts
            .iter()
            .zip(&standing.brackets)
            .for_each(|(part, bracket)| scatter(bracket.profile(), &part.members, &mut profile));
        profile
    }

    pub fn answer(&self, standing: &Standing, method: String, started: Instant) -> Result<Answer> {
        Answer::checked(
            self.whole,
            standing.objective,
            self.profile(standing),
            self.whole.base_welfare() + standing.bound(),
            method,
            started,
        )
    }
}
