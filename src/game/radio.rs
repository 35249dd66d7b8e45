//! The physical form of a game: data rates and demands, from which thresholds follow.

use super::graph::Graph;
use super::limits::admit_shape;
use crate::error::{require, require_amount};
use crate::{Error, Result};
use ndarray::{Array2, ArrayView2};

/// Data rates, demands and the way a channel is shared. Rates and demands share one unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Radio {
    demands: Vec<f64>,
    /// One row for all users, or one row each.
    rates: Array2<f64>,
    available: Option<Array2<bool>>,
    /// `None` for TDMA.
    contention: Option<Vec<f64>>,
}

/// The Shannon capacity `bandwidth * log2(1 + power * gain / noise)`.
pub fn shannon_rate(bandwidth: f64, power: f64, gain: f64, noise: f64) -> f64 {
    bandwidth * (1.0 + power * gain / noise).log2()
}

/// Whether `rate` meets `demand`. Decimals that are equal on paper (0.3 / 3 and 0.1) may differ
/// by a few roundings in binary, so that much is forgiven.
fn meets(rate: f64, demand: f64) -> bool {
    rate >= demand * (1.0 - 4.0 * f64::EPSILON)
}

impl Radio {
    /// TDMA on channels that are all available. `rates` has one row, or one row per user.
    pub fn new(demands: Vec<f64>, rates: Array2<f64>) -> Result<Self> {
        admit_shape(demands.len(), rates.ncols())?;
        if rates.nrows() != 1 && rates.nrows() != demands.len() {
            let cause = format!(
                "{} rows for {} users; give one rate per channel, or one row per user",
                rates.nrows(),
                demands.len()
            );
            return Err(Error::invalid("rates", cause));
        }
        for (user, &demand) in demands.iter().enumerate() {
            require_amount(demand, format_args!("demands, user {}", user + 1))?;
        }
        for ((row, channel), &rate) in rates.indexed_iter() {
            require_amount(rate, format_args!("rates, row {}, channel {}", row + 1, channel + 1))?;
        }
        Ok(Self { demands, rates, available: None, contention: None })
    }

    /// TDMA with the same rates for every user.
    pub fn with_common_rates(demands: Vec<f64>, rates: &[f64]) -> Result<Self> {
        Self::new(demands, ndarray::aview1(rates).insert_axis(ndarray::Axis(0)).to_owned())
    }

    /// Says which channels each user may use.
    pub fn with_availability(self, available: Array2<bool>) -> Result<Self> {
        let (users, channels) = self.shape();
        let (rows, columns) = available.dim();
        let rule = format!("{users} rows of {channels}, one per user and channel");
        require((rows, columns) == (users, channels), "available", &rule, format_args!("{rows} rows of {columns}"))?;
        Ok(Self { available: Some(available), ..self })
    }

    /// Replaces TDMA by a table of the share g(1), g(2), ... that a user gets at each congestion.
    pub fn with_contention(self, table: Vec<f64>) -> Result<Self> {
        require(!table.is_empty(), "contention", "a table with at least one share", "empty")?;
        let mut previous = f64::INFINITY;
        for (index, &share) in table.iter().enumerate() {
            let place = format_args!("contention, entry {}", index + 1);
            require_amount(share, place)?;
            require(share <= previous, place, "no larger than the entry before it", share)?;
            previous = share;
        }
        Ok(Self { contention: Some(table), ..self })
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.demands.len(), self.rates.ncols())
    }

    /// One demand per user.
    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    pub(crate) fn rates(&self) -> ArrayView2<'_, f64> {
        self.rates.view()
    }

    pub(crate) fn availability(&self) -> Option<&Array2<bool>> {
        self.available.as_ref()
    }

    pub(crate) fn contention(&self) -> Option<&[f64]> {
        self.contention.as_deref()
    }

    fn is_available(&self, user: usize, channel: usize) -> bool {
        self.available.as_ref().is_none_or(|available| available[[user, channel]])
    }

    /// The data rate of `user` on `channel` (both from 0) at a congestion of at least 1.
    /// `None` past the end of a contention table.
    pub fn throughput(&self, user: usize, channel: usize, congestion: usize) -> Option<f64> {
        if !self.is_available(user, channel) {
            return Some(0.0);
        }
        let rate = self.rates[[user.min(self.rates.nrows() - 1), channel]];
        match &self.contention {
            None => Some(rate / congestion as f64),
            Some(table) => table.get(congestion.checked_sub(1)?).map(|share| rate * share),
        }
    }

    /// The largest congestion up to `most` at which `user` gets its demand on `channel`.
    fn largest_congestion(&self, user: usize, channel: usize, most: usize) -> usize {
        let demand = self.demands[user];
        let fits = |congestion| self.throughput(user, channel, congestion).is_some_and(|rate| meets(rate, demand));
        let (mut fitting, mut failing) = (0, most + 1);
        while fitting + 1 < failing {
            let middle = fitting.midpoint(failing);
            if fits(middle) { fitting = middle } else { failing = middle }
        }
        fitting
    }

    /// The threshold on an available channel, however many users there are. `u32::MAX` stands for no limit.
    pub(super) fn uncapped_threshold(&self, user: usize, channel: usize) -> u32 {
        let demand = self.demands[user];
        let most = match &self.contention {
            _ if demand == 0.0 => return u32::MAX,
            Some(table) => table.len() as f64,
            None => self.throughput(user, channel, 1).unwrap_or(0.0) / demand + 1.0,
        };
        self.largest_congestion(user, channel, most as u32 as usize) as u32
    }

    /// The largest congestion that meets each demand; one more than everybody where all would fit.
    /// `fixed` counts the fixed transmitters that a user hears on a channel.
    pub(super) fn thresholds(&self, graph: &Graph, fixed: impl Fn(usize, usize) -> usize) -> Result<Array2<u32>> {
        let mut thresholds = Array2::zeros(self.shape());
        for ((user, channel), threshold) in thresholds.indexed_iter_mut() {
            if !self.is_available(user, channel) {
                continue;
            }
            let everybody = graph.users() + fixed(user, channel);
            let known = self.contention.as_ref().map_or(everybody, |table| table.len().min(everybody));
            let mut fitting = self.largest_congestion(user, channel, known);
            if fitting == everybody || self.demands[user] == 0.0 {
                fitting = everybody + 1;
            } else if fitting == known && known <= graph.degree(user) + fixed(user, channel) {
                let cause = format!(
                    "the table ends at g({known}), where user {} is still satisfied on channel {} and could meet more congestion; extend it, or end it with 0",
                    user + 1,
                    channel + 1
                );
                return Err(Error::invalid("contention", cause));
            }
            *threshold = fitting as u32;
        }
        Ok(thresholds)
    }
}
