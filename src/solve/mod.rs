//! Solving a game: the choice of method, the sharing of time, and the check of every answer.

mod answer;

pub use crate::portfolio::method::Method;
pub use crate::portfolio::statistics::Effort;
pub use crate::techniques::options::{CrossEntropy, Generation};
pub use answer::{Answer, Status};

use crate::bounds::closed_form;
use crate::bracket::Cutoff;
use crate::control::{Budget, Control, Progress};
use crate::game::{Game, Objective, Strategy, validate};
use crate::portfolio::Portfolio;
use crate::portfolio::policy::CHECKING_SHARE;
use crate::portfolio::selection::{self, Selection};
use crate::techniques::branch_bound::EXACT_SEARCH_USERS;
use crate::techniques::clause_learning::{FORMULA_SIZE, formula_size};
use crate::techniques::cross_entropy::plain_cross_entropy;
use crate::techniques::milp::{Model, await_abandoned_threads};
use crate::techniques::options::Options;
use crate::{Error, Result};
use std::sync::Mutex;
use std::time::Instant;

/// What [`solve`] looks for, and how. The default is the optimum, by [`Method::Auto`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The profile wanted.
    pub objective: Objective,
    /// The method.
    pub method: Method,
    /// A profile to start from; it is repaired first if need be.
    pub start: Option<Vec<Strategy>>,
    /// Settings of the cross-entropy methods.
    pub cross_entropy: CrossEntropy,
    /// Whether a cross-entropy method records its convergence.
    pub trace: bool,
    /// When maximising, the work may stop once the bound is below this welfare.
    pub(crate) target: Option<i64>,
}

impl Request {
    /// This objective by this method, with default settings.
    pub fn new(objective: Objective, method: Method) -> Self {
        Self { objective, method, ..Self::default() }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let Self { objective, method, .. } = *self;
        if !method.serves(objective) {
            let able: Vec<_> =
                Method::ALL.iter().filter(|other| other.serves(objective)).map(|other| other.name()).collect();
            return Err(Error::invalid(
                "method",
                format_args!("{method} cannot serve the objective {objective}; use one of {}", able.join(", ")),
            ));
        }
        self.cross_entropy.validate()?;
        if !method.is_cross_entropy() && (self.trace || self.cross_entropy != CrossEntropy::default()) {
            return Err(Error::invalid(
                "method",
                format_args!(
                    "samples, elite, smoothing, patience, restarts and trace belong to the cross-entropy methods, not to {method}"
                ),
            ));
        }
        Ok(())
    }
}

/// The names that [`Control::techniques`] may list for `method`. They may change between releases.
pub fn techniques(method: Method) -> Vec<&'static str> {
    selection::names(method)
}

/// Solves `game`. Without limits, an exact method runs until it has a proof or no technique left.
///
/// ```
/// use qosgame::Control;
/// use qosgame::game::{Game, Graph, Objective};
/// use qosgame::solve::{Method, Request, solve};
///
/// // Three users on a path, and one channel that no two neighbours can share.
/// let game = Game::from_rows(&[[1]; 3], Graph::from_edges(3, [[0, 1], [1, 2]])?)?;
/// let answer = solve(&game, &Request::new(Objective::WorstNash, Method::Auto), &Control::default())?;
/// assert!(answer.is_optimal());
/// // In the worst equilibrium, the middle user blocks both others.
/// assert_eq!((answer.value, answer.profile), (1, vec![0, 1, 0]));
/// # Ok::<(), qosgame::Error>(())
/// ```
///
/// # Errors
///
/// - [`Error::Invalid`] if the method cannot serve this objective or game, or lacks one of [`Control::techniques`].
///   Also if the start is no profile of `game`, or a setting of cross-entropy is out of range or unused by the method.
/// - [`Error::TooLarge`] if the game is too large for the method. [`Method::Auto`] takes any size.
/// - [`Error::Internal`] if a profile or a bound fails its check.
///
/// Reaching a limit is no error. The answer then has a bound that may differ from its value.
pub fn solve(game: &Game, request: &Request, control: &Control) -> Result<Answer> {
    request.validate()?;
    request.start.as_deref().map_or(Ok(()), |start| validate(game, start))?;
    let selection = Selection::new(request.method, &control.techniques)?;
    await_abandoned_threads(&control.interrupt);
    let (started, budget) = (Instant::now(), control.start().share(1.0 - CHECKING_SHARE));
    let options = Options { cross_entropy: request.cross_entropy, trace: request.trace.then(Mutex::default) };
    let answer = match request.method {
        Method::ClosedForm => by_theorem(game, request, started),
        Method::CrossEntropyPlain => by_plain_cross_entropy(game, request, control, &options, &budget),
        _ => by_portfolio(game, request, control, (&selection, &options), &budget),
    }?;
    let trace = options.trace.and_then(|trace| trace.into_inner().ok()).unwrap_or_default();
    Ok(Answer { trace, seconds: started.elapsed().as_secs_f64(), ..answer }.with_verbosity(control))
}

fn by_theorem(game: &Game, request: &Request, started: Instant) -> Result<Answer> {
    let cause = "closed-form needs a complete graph with homogeneous users, or, unless for the worst equilibrium, homogeneous channels; `info` lists the theorems that apply";
    let proved = closed_form(game, request.objective).ok_or_else(|| Error::invalid("method", cause))?;
    let welfare = game.base_welfare() + game.gain_of(&proved);
    let checked =
        |profile| Answer::checked(game, request.objective, profile, welfare, request.method.to_string(), started);
    let start = request.start.clone().and_then(|start| checked(start).ok()).filter(Answer::is_optimal);
    Ok(start.map_or_else(|| checked(proved), Ok)?.credited_to(request.method.name()))
}

/// Plain cross-entropy runs outside the portfolio, since its users may suffer and no other technique may help it.
fn by_plain_cross_entropy(
    game: &Game,
    request: &Request,
    control: &Control,
    options: &Options,
    budget: &Budget,
) -> Result<Answer> {
    let (started, technique) = (Instant::now(), request.method.name());
    let (bound, mut value) = (game.base_welfare() + game.gain_ceiling(), i64::MIN);
    let profile = plain_cross_entropy(game, &request.cross_entropy, request.start.as_deref(), budget, |generation| {
        if std::mem::replace(&mut value, generation.best) < value {
            control.report(Progress::Bounds { objective: Objective::Optimum.name(), value, bound, technique });
        }
        options.record(|| generation);
    })?;
    Ok(Answer::checked(game, Objective::Optimum, profile, bound, technique.into(), started)?.credited_to(technique))
}

fn by_portfolio(
    game: &Game,
    request: &Request,
    control: &Control,
    (selection, options): (&Selection, &Options),
    budget: &Budget,
) -> Result<Answer> {
    let Request { objective, method, .. } = *request;
    if method == Method::Milp {
        Model::admit(game, objective)?;
    }
    let mut portfolio = Portfolio::new(game, selection, control);
    portfolio.add_objective(objective, None, budget)?;
    if let Some(start) = &request.start {
        portfolio.start_from(objective, start, budget.seed)?;
    }
    if let Some(target) = request.target {
        portfolio.cut_off(objective, Cutoff::at(target - 1 - game.base_welfare()));
    }
    portfolio.open_games(objective).try_for_each(|game| match method {
        Method::BranchBound => EXACT_SEARCH_USERS.admit(game.users()),
        Method::ClauseLearning => FORMULA_SIZE.admit(formula_size(game)),
        _ => Ok(()),
    })?;
    portfolio.run(options, budget)?;
    Answer::from_portfolio(game, &portfolio, objective, method)
}
