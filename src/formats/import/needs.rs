//! What satisfies the users of an imported game: thresholds, or demands and rates.

use crate::Result;
use crate::game::{Game, Graph, Radio, limits};
use ndarray::Array2;

/// What satisfies the users on the listed channels.
pub(super) enum Needs {
    /// A row for each user, or one row for all.
    Thresholds(Vec<Vec<u32>>),
    Radio {
        demands: Vec<f64>,
        rates: Vec<f64>,
    },
}

impl Needs {
    pub fn channels(&self) -> usize {
        match self {
            Self::Thresholds(rows) => rows[0].len(),
            Self::Radio { rates, .. } => rates.len(),
        }
    }

    /// `available` has a further column for each unlisted channel.
    pub fn into_game(self, graph: Graph, available: Option<Array2<bool>>) -> Result<Game> {
        let shape = available.as_ref().map_or((graph.users(), self.channels()), Array2::dim);
        match self {
            Self::Thresholds(rows) => {
                let is_available = |seat| available.as_ref().is_none_or(|available| available[seat]);
                let threshold =
                    |seat: (usize, usize)| if is_available(seat) { rows[seat.0 % rows.len()][seat.1] } else { 0 };
                Game::new(Array2::from_shape_fn(shape, threshold), graph)
            }
            Self::Radio { demands, mut rates } => {
                rates.resize(shape.1, 0.0);
                let radio = Radio::with_common_rates(demands, &rates)?;
                Game::from_radio(available.into_iter().try_fold(radio, Radio::with_availability)?, graph)
            }
        }
    }
}

/// One value per channel, from one such list or from a single value.
pub(super) fn per_channel<T: Copy>(
    values: &[T],
    setting: &str,
    users: usize,
    channels: Option<usize>,
) -> Result<Vec<T>> {
    let channels = channels.unwrap_or(values.len());
    limits::admit_shape(users, channels)?;
    crate::error::require(
        values.len() == 1 || values.len() == channels,
        setting,
        &format!("one value, or one for each of the {channels} channels"),
        format_args!("{} values", values.len()),
    )?;
    Ok(values.iter().copied().cycle().take(channels).collect())
}
