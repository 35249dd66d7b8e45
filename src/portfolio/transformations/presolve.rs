//! An optimum, and the pieces that presolve leaves of it.
//!
//! The rules keep the optimum: it is the certain gain of the users who always fit, plus the optima of the pieces.
//!
//! - **Bounds** go up as that sum.
//! - **Profiles** go up by seating the removed users last. They go down by restriction, since a user who leaves harms nobody.
//! - **The cutoff** goes down less the certain gain and the bounds of the other pieces.

use crate::Result;
use crate::bracket::Bound;
use crate::control::Budget;
use crate::game::{Game, Strategy};
use crate::portfolio::initial::initial_subproblem;
use crate::portfolio::policy::PRESOLVE_SHARE;
use crate::portfolio::selection::{PRESOLVE, Selection};
use crate::portfolio::statistics::Improved;
use crate::portfolio::subproblem::{Role, Subproblem};
use crate::presolve::Kernel;
use std::sync::Arc;
use std::time::Instant;

pub(in crate::portfolio) struct Presolved {
    pub whole: Subproblem,
    /// `None` if presolve removed next to nothing. The techniques then work on the whole.
    kernel: Option<Kernel>,
    /// One for each component of the kernel.
    pieces: Vec<Subproblem>,
}

impl Presolved {
    pub fn new(role: Role, game: &Arc<Game>, selection: &Selection, budget: &Budget) -> Result<Self> {
        let initial = |game: &Arc<Game>| initial_subproblem(role, game, None, selection, budget.seed);
        let mut whole = initial(game)?;
        if !whole.is_open() || !selection.allows(PRESOLVE) || !Kernel::applies(game) {
            return Ok(Self { whole, kernel: None, pieces: Vec::new() });
        }
        let started = Instant::now();
        let kernel = Kernel::new(game, &budget.share(PRESOLVE_SHARE));
        let components = kernel.iter().flat_map(|kernel| &kernel.components);
        let pieces = components.map(|component| initial(&component.game)).collect::<Result<_>>()?;
        whole.record(PRESOLVE, started.elapsed().as_secs_f64(), Improved { profile: false, bound: kernel.is_some() });
        let mut presolved = Self { whole, kernel, pieces };
        presolved.pass_profile_down()?;
        Ok(presolved)
    }

    pub fn kernel(&self) -> Option<&Kernel> {
        self.kernel.as_ref()
    }

    /// The subproblems that techniques work on.
    pub fn leaves(&mut self) -> &mut [Subproblem] {
        if self.kernel.is_some() { &mut self.pieces } else { std::slice::from_mut(&mut self.whole) }
    }

    pub fn subproblems(&self) -> impl Iterator<Item = &Subproblem> {
        self.pieces.iter().chain([&self.whole])
    }

    /// Offers a profile to the whole, and its parts to the pieces.
    pub fn offer(&mut self, profile: &[Strategy], source: &'static str) -> Result<()> {
        if self.whole.offer(profile, source)? { self.pass_profile_down() } else { Ok(()) }
    }

    fn pass_profile_down(&mut self) -> Result<()> {
        for (component, piece) in self.kernel.iter().flat_map(|kernel| &kernel.components).zip(&mut self.pieces) {
            piece.offer(&component.restrict(self.whole.bracket().profile()), PRESOLVE)?;
        }
        Ok(())
    }

    /// Gives the whole the profiles and the bounds of the pieces.
    pub fn pass_up(&mut self) -> Result<()> {
        let Self { whole, kernel: Some(kernel), pieces } = self else { return Ok(()) };
        let gain = kernel.certain_gain + pieces.iter().map(|piece| piece.bracket().gain()).sum::<i64>();
        if gain > whole.bracket().gain() {
            let profile = kernel.lift(&whole.game, pieces.iter().map(|piece| piece.bracket().profile()));
            whole.offer(&profile, PRESOLVE)?;
        }
        whole.tighten(sum_of_bounds(kernel, pieces), PRESOLVE)?;
        pieces.iter_mut().for_each(|piece| whole.moved_by = piece.moved_by.take().or(whole.moved_by));
        Ok(())
    }

    /// Tells each piece what is left for it to show, given the others.
    pub fn pass_cutoff_down(&mut self) {
        let Self { whole, kernel: Some(kernel), pieces } = self else { return };
        let sum = sum_of_bounds(kernel, pieces);
        for piece in pieces {
            piece.cut_off(whole.bracket().cutoff().for_part(piece.bracket().bound(), sum));
            piece.is_needed = whole.is_open();
        }
    }
}

fn sum_of_bounds(kernel: &Kernel, pieces: &[Subproblem]) -> Bound {
    pieces.iter().map(|piece| piece.bracket().bound()).chain([Bound::proved(kernel.certain_gain)]).sum()
}
