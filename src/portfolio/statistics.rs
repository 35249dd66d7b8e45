//! Where the effort went.

use serde::Serialize;

/// The name under which the first profile and the first bound are reported.
pub(super) const GREEDY: &str = "greedy";

/// What one technique cost and achieved, over all components.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Effort {
    /// The name of the technique.
    pub name: &'static str,
    /// The wall-clock time of its slices. Techniques run side by side, so these may sum to more than the whole.
    pub seconds: f64,
    /// The turns that it had.
    pub slices: u64,
    /// Those that ended with a better profile.
    pub profiles: u64,
    /// Those that ended with a tighter bound.
    pub bounds: u64,
}

/// The ends of an interval that one slice moved.
#[derive(Clone, Copy)]
pub(crate) struct Improved {
    pub profile: bool,
    pub bound: bool,
}

impl Effort {
    /// The effort of a single slice.
    pub(crate) fn once(name: &'static str, seconds: f64, improved: Improved) -> Self {
        Self { name, seconds, slices: 1, profiles: improved.profile.into(), bounds: improved.bound.into() }
    }

    pub(crate) fn has_contributed(&self) -> bool {
        self.profiles + self.bounds > 0
    }
}

/// An effort for each technique that ran, in the order of their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics(pub Vec<Effort>);

impl Statistics {
    /// The techniques that contributed, joined by `+`.
    pub fn credits(&self) -> String {
        let names: Vec<_> = self.0.iter().filter(|own| own.has_contributed()).map(|own| own.name).collect();
        if names.is_empty() { GREEDY.into() } else { names.join("+") }
    }

    pub fn add(&mut self, effort: Effort) {
        match self.0.binary_search_by_key(&effort.name, |known| known.name) {
            Err(place) => self.0.insert(place, effort),
            Ok(place) => {
                let sum = &mut self.0[place];
                sum.seconds += effort.seconds;
                sum.slices += effort.slices;
                sum.profiles += effort.profiles;
                sum.bounds += effort.bounds;
            }
        }
    }
}

impl<'a> FromIterator<&'a Effort> for Statistics {
    fn from_iter<I: IntoIterator<Item = &'a Effort>>(efforts: I) -> Self {
        let mut statistics = Self::default();
        efforts.into_iter().for_each(|&effort| statistics.add(effort));
        statistics
    }
}
