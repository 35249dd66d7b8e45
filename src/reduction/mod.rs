//! 3-dimensional matching, and its reduction to the social optimum (Theorem 2).

mod cover;
mod family;
mod instance;

pub use cover::exact_cover;
pub use family::{Family, draw_instance};
pub(crate) use family::{most_triples, threshold};
pub use instance::Instance;
pub(crate) use instance::TRIPLES;

use crate::control::Control;
use crate::game::{DORMANT, Game, Graph, Objective, Strategy, limits};
use crate::solve::{Answer, Method, Request, solve};
use crate::{Error, Result};
use ndarray::Array2;
use serde::Serialize;

/// A way to turn matching instances into games, such that the optimum reaches a target exactly
/// when there is a perfect matching. It is given only instances without an
/// [`obstacle`](Instance::obstacle). [`stress_reduction`](crate::stress::stress_reduction) tests one.
pub trait Reduction: Sync {
    /// The game.
    ///
    /// # Errors
    ///
    /// If `instance` has an obstacle, or its game would pass the limits on size.
    fn game(&self, instance: &Instance) -> Result<Game>;

    /// The welfare that means "yes".
    fn target(&self, instance: &Instance) -> i64;

    /// A profile that reaches the target, from a perfect matching given as indices of triples.
    fn profile(&self, instance: &Instance, matching: &[usize]) -> Vec<Strategy>;

    /// A perfect matching, from a profile that reaches the target.
    fn matching(&self, instance: &Instance, profile: &[Strategy]) -> Vec<usize>;
}

/// The construction in the proof of Theorem 2. Each triple is a channel. The elements are the
/// first users, set by set, with threshold 3 on their own triples and 1 elsewhere. Then come
/// fillers with threshold 1, one for each channel that a perfect matching leaves unused.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Theorem2;

impl Theorem2 {
    /// The reduction.
    pub const fn new() -> Self {
        Self
    }

    fn members(instance: &Instance, triple: usize) -> [usize; 3] {
        std::array::from_fn(|set| set * instance.size() + instance.triples()[triple][set])
    }
}

impl Reduction for Theorem2 {
    fn game(&self, instance: &Instance) -> Result<Game> {
        if let Some(obstacle) = instance.obstacle() {
            return Err(Error::invalid(
                "triples",
                format_args!("there is no perfect matching, and no game to build: {obstacle}"),
            ));
        }
        let (users, channels) = (self.target(instance) as usize, instance.triples().len());
        limits::admit_shape(users, channels)?;
        let mut thresholds = Array2::ones((users, channels));
        for channel in 0..channels {
            Self::members(instance, channel).into_iter().for_each(|user| thresholds[[user, channel]] = 3);
        }
        let names = instance.sets().iter().flatten().cloned().chain((1..).map(|filler| format!("filler {filler}")));
        Game::new(thresholds, Graph::complete(users))?.with_names(names.take(users).collect())
    }

    fn target(&self, instance: &Instance) -> i64 {
        (2 * instance.size() + instance.triples().len()) as i64
    }

    fn profile(&self, instance: &Instance, matching: &[usize]) -> Vec<Strategy> {
        let mut profile = vec![DORMANT; 3 * instance.size()];
        for triple in 0..instance.triples().len() {
            if matching.contains(&triple) {
                Self::members(instance, triple).into_iter().for_each(|user| profile[user] = triple as Strategy + 1);
            } else {
                profile.push(triple as Strategy + 1);
            }
        }
        profile
    }

    fn matching(&self, instance: &Instance, profile: &[Strategy]) -> Vec<usize> {
        let gathered = |&triple: &usize| {
            Self::members(instance, triple).iter().all(|&user| profile.get(user) == Some(&(triple as Strategy + 1)))
        };
        (0..instance.triples().len()).filter(gathered).collect()
    }
}

/// Whether an instance has a perfect matching.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// `None` when the limits ended first.
    pub perfect_matching: Option<bool>,
    /// The matching, checked against the instance; empty unless there is one.
    pub matching: Vec<[String; 3]>,
    /// The welfare that means "yes".
    pub target: i64,
    /// What the decision rests on.
    pub reason: String,
    /// The game's answer, unless counting decided.
    pub answer: Option<Answer>,
}

/// Decides `instance` by solving its game. "No" comes only from a proved bound below the target.
///
/// ```
/// use qosgame::reduction::{Instance, Theorem2, decide};
/// use qosgame::{Control, solve::Method};
///
/// let instance = Instance::from_names(&[["a", "p", "x"], ["b", "q", "y"], ["a", "q", "x"]])?;
/// let decision = decide(&instance, &Theorem2::new(), Method::Auto, &Control::default())?;
/// assert_eq!((decision.perfect_matching, decision.matching.len()), (Some(true), 2));
/// # Ok::<(), qosgame::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] if `method` cannot seek the optimum of this game, and any error of [`Reduction::game`].
/// [`Error::Internal`] if a profile reaches the target, but `reduction` makes no perfect matching of it.
pub fn decide(instance: &Instance, reduction: &dyn Reduction, method: Method, control: &Control) -> Result<Decision> {
    let target = reduction.target(instance);
    let request = Request { target: Some(target), ..Request::new(Objective::Optimum, method) };
    request.validate()?;
    if let Some(reason) = instance.obstacle() {
        return Ok(Decision { perfect_matching: Some(false), matching: Vec::new(), target, reason, answer: None });
    }
    let answer = solve(&reduction.game(instance)?, &request, control)?;
    let mut matching = Vec::new();
    let (perfect_matching, reason) = if answer.value >= target {
        matching = reduction.matching(instance, &answer.profile);
        if !instance.is_perfect(&matching) {
            return Err(Error::Internal("a profile reaches the target, but gives no perfect matching".into()));
        }
        (Some(true), format!("a profile reaches the target welfare {target}"))
    } else if answer.bound < target {
        (Some(false), format!("the optimum is proved to be at most {}, below the target {target}", answer.bound))
    } else {
        (None, format!("the best profile found has welfare {}, and the target {target} is not ruled out", answer.value))
    };
    let matching = matching.into_iter().map(|triple| instance.names(triple).map(String::from)).collect();
    Ok(Decision { perfect_matching, matching, target, reason, answer: Some(answer) })
}
