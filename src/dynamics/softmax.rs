//! The random choice that both kinds of learning make.

use crate::random::Random;
use rand::RngExt;

/// Draws an index with odds exp(value / `temperature`), and leaves those odds in `values`.
/// The first value must be finite; minus infinity rules another out.
pub(super) fn draw(values: &mut [f64], temperature: f64, random: &mut Random) -> usize {
    let highest = values.iter().copied().fold(f64::MIN, f64::max);
    for value in values.iter_mut() {
        *value = if value.is_finite() { ((*value - highest) / temperature).exp() } else { 0.0 };
    }
    let mut left = random.random::<f64>() * values.iter().sum::<f64>();
    let drawn = values.iter().position(|odds| {
        left -= odds;
        left < 0.0
    });
    drawn.unwrap_or(0)
}
