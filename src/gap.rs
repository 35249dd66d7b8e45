//! How far a game's equilibria fall short of its optimum.

use crate::control::Control;
use crate::dynamics::{Run, sample_equilibria};
use crate::game::{Game, Objective};
use crate::portfolio::Portfolio;
use crate::portfolio::policy::{CHECKING_SHARE, SAMPLING_SHARE};
use crate::portfolio::selection::Selection;
use crate::portfolio::statistics::Statistics;
use crate::solve::{Answer, Effort, Method};
use crate::techniques::milp::await_abandoned_threads;
use crate::techniques::options::Options;
use crate::{Error, Result};
use serde::Serialize;

/// The range of a ratio; the ends meet when it is proved. An end whose denominator is not
/// positive is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// The lowest it can be.
    pub low: Option<f64>,
    /// The highest it can be.
    pub high: Option<f64>,
}

impl Interval {
    /// A price of anarchy or of stability: the optimum divided by a welfare, both given as ranges.
    fn price(optimum: [i64; 2], welfare: [i64; 2]) -> Self {
        let ratio = |optimum: i64, welfare: i64| (welfare > 0).then(|| (optimum as f64 / welfare as f64).max(1.0));
        Self { low: ratio(optimum[0], welfare[1]), high: ratio(optimum[1], welfare[0]) }
    }

    /// The percentage by which a welfare falls short of the optimum, both given as ranges.
    pub(crate) fn loss(optimum: [f64; 2], welfare: [f64; 2]) -> Self {
        let loss =
            |optimum: f64, welfare: f64| (optimum > 0.0).then(|| (100.0 * (optimum - welfare) / optimum).max(0.0));
        // Against a negative welfare, a smaller optimum makes the larger loss.
        let against = |welfare: f64, end: usize| loss(optimum[if welfare < 0.0 { 1 - end } else { end }], welfare);
        Self { low: against(welfare[1], 0), high: against(welfare[0], 1) }
    }
}

/// The welfare that runs of Algorithm 2 reached.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sampled {
    /// The runs that finished in time; at least one.
    pub runs: usize,
    /// The highest welfare.
    pub best: i64,
    /// The lowest welfare.
    pub worst: i64,
    /// The mean welfare.
    pub mean: f64,
}

impl Sampled {
    pub(crate) fn of(runs: &[Run]) -> Self {
        let values = || runs.iter().map(|run| run.value);
        let mean = values().map(i128::from).sum::<i128>() as f64 / runs.len() as f64;
        Self { runs: runs.len(), best: values().max().unwrap_or(0), worst: values().min().unwrap_or(0), mean }
    }
}

/// Shortfalls from the optimum, in percent of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Losses {
    /// Of the best equilibrium.
    pub best_nash: Interval,
    /// Of the worst equilibrium.
    pub worst_nash: Interval,
    /// Of the best run.
    pub sampled_best: Interval,
    /// Of the mean run.
    pub sampled_mean: Interval,
    /// Of the worst run.
    pub sampled_worst: Interval,
}

/// The optimum, the extreme equilibria, and what selfish users reach.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gap {
    /// The social optimum.
    pub optimum: Answer,
    /// The best pure Nash equilibrium.
    pub best_nash: Answer,
    /// The worst pure Nash equilibrium.
    pub worst_nash: Answer,
    /// The runs of Algorithm 2.
    pub sampled: Sampled,
    /// The shortfalls.
    pub loss_percent: Losses,
    /// The optimum divided by the worst equilibrium.
    pub price_of_anarchy: Interval,
    /// The optimum divided by the best equilibrium.
    pub price_of_stability: Interval,
    /// Each technique that ran for any objective, if [`Control::verbose`] is set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub techniques: Option<Vec<Effort>>,
}

/// Measures the gap, with `runs` runs of Algorithm 2. One scheduler shares the limit among the three
/// objectives; a work limit counts for each of them.
///
/// ```
/// use qosgame::game::{Game, Graph};
/// use qosgame::{Control, gap::gap};
///
/// // A star with one channel that no two neighbours can share. Either the centre takes it, or all three leaves do.
/// let game = Game::from_rows(&[[1]; 4], Graph::from_edges(4, [[0, 1], [0, 2], [0, 3]])?)?;
/// let gap = gap(&game, 20, &Control::default())?;
/// assert_eq!((gap.optimum.value, gap.best_nash.value, gap.worst_nash.value), (3, 3, 1));
/// assert_eq!((gap.price_of_anarchy.low, gap.price_of_anarchy.high), (Some(3.0), Some(3.0)));
/// # Ok::<(), qosgame::Error>(())
/// ```
///
/// # Errors
///
/// - [`Error::Invalid`] if `runs` is 0, or if [`Control::techniques`] lists an unknown name.
/// - [`Error::TooLarge`] if the runs would not fit the limits on size.
/// - [`Error::Internal`] if a profile or a bound fails its check.
///
/// Reaching a limit is no error. The intervals are then wider, and still hold the true values.
pub fn gap(game: &Game, runs: usize, control: &Control) -> Result<Gap> {
    let selection = Selection::new(Method::Auto, &control.techniques)?;
    // Threads of HiGHS from earlier calls may still hold memory. Waiting for them must not count against the limit.
    await_abandoned_threads(&control.interrupt);
    // Each of the three answers needs some time for its final check.
    let budget = control.start().share(1.0 - 3.0 * CHECKING_SHARE);
    let runs = sample_equilibria(game, runs, &budget.share(SAMPLING_SHARE))?;
    // The best run is the first incumbent for the best equilibrium, and the worst run for the worst.
    let best_run_for = |sign: i64| runs.iter().max_by_key(|run| sign * run.value).map(|run| run.profile.as_slice());
    let mut portfolio = Portfolio::new(game, &selection, control);
    for &objective in Objective::ALL {
        portfolio.add_objective(objective, best_run_for(objective.sign()), &budget)?;
    }
    portfolio.run(&Options::default(), &budget)?;
    let answer = |objective| {
        Answer::from_portfolio(game, &portfolio, objective, Method::Auto).map(|answer| answer.with_verbosity(control))
    };
    assemble_gap(
        answer(Objective::Optimum)?,
        answer(Objective::BestNash)?,
        answer(Objective::WorstNash)?,
        Sampled::of(&runs),
    )
}

/// Derives the losses and the prices, after checking that the welfares are in the order that they must have.
pub(crate) fn assemble_gap(optimum: Answer, best_nash: Answer, worst_nash: Answer, sampled: Sampled) -> Result<Gap> {
    if ![worst_nash.value, sampled.worst, sampled.best, best_nash.value, optimum.value].is_sorted() {
        return Err(Error::Internal("the optimum, the extreme equilibria and the runs are out of order".into()));
    }
    let as_floats = |answer: &Answer| answer.interval().map(|end| end as f64);
    let loss = |welfare| Interval::loss(as_floats(&optimum), welfare);
    let efforts = [&optimum, &best_nash, &worst_nash].into_iter().flat_map(|answer| answer.techniques.iter().flatten());
    Ok(Gap {
        techniques: optimum.techniques.is_some().then(|| Statistics::from_iter(efforts).0),
        loss_percent: Losses {
            best_nash: loss(as_floats(&best_nash)),
            worst_nash: loss(as_floats(&worst_nash)),
            sampled_best: loss([sampled.best as f64; 2]),
            sampled_mean: loss([sampled.mean; 2]),
            sampled_worst: loss([sampled.worst as f64; 2]),
        },
        price_of_anarchy: Interval::price(optimum.interval(), worst_nash.interval()),
        price_of_stability: Interval::price(optimum.interval(), best_nash.interval()),
        optimum,
        best_nash,
        worst_nash,
        sampled,
    })
}
