//! What a change costs, in whole numbers.

use crate::game::greatest_common_divisor;

/// The score of a plan is `per_gain` times its gain, less `per_change` times its changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rate {
    pub per_gain: i64,
    pub per_change: i64,
}

impl Rate {
    /// Sums of such gains fit an `i64`, in every technique.
    pub const LARGEST_SEAT_GAIN: i64 = 1 << 40;

    /// The simplest rate that ranks all plans of so many `users` as the decimal `cost` does. That must be
    /// from about 1 / `users` to 2^53.
    ///
    /// Two plans tie only at a cost whose denominator is at most `users`. So the way down the Stern-Brocot
    /// tree can end at the first larger one.
    pub fn equivalent_to(cost: f64, users: usize) -> Self {
        let decimal = cost.to_string();
        let digits = decimal.bytes().filter(u8::is_ascii_digit);
        let numerator = digits.fold(0, |number, digit| 10 * number + i128::from(digit - b'0'));
        let denominator = 10_i128.pow(decimal.split_once('.').map_or(0, |(_, places)| places.len() as u32));
        let (mut rest, mut earlier, mut last) = ([numerator, denominator], [0, 1], [1, 0]);
        while rest[1] != 0 && last[1] <= users as i128 {
            let too_many = (users as i128 - earlier[1]).checked_div(last[1]).map_or(i128::MAX, |most| most + 1);
            let steps = (rest[0] / rest[1]).min(too_many);
            (earlier, last) = (last, [0, 1].map(|end| earlier[end] + steps * last[end]));
            rest = [rest[1], rest[0] % rest[1]];
        }
        Self { per_gain: last[1] as i64, per_change: last[0] as i64 }
    }

    /// The dearest rate up to `cost` at which a change costs so many `step`s of welfare, or a step up to 100 changes.
    pub fn at_most(cost: f64, step: i64) -> Self {
        let steps = cost.min(Self::LARGEST_SEAT_GAIN as f64) / step as f64;
        if steps >= 1.0 {
            Self::new(1, steps as i64 * step)
        } else {
            Self::new(steps.recip().ceil().min(100.0) as i64, step)
        }
    }

    pub fn new(per_gain: i64, per_change: i64) -> Self {
        let common = greatest_common_divisor([per_gain, per_change]);
        Self { per_gain: per_gain / common, per_change: per_change / common }
    }

    /// The welfare that a change costs.
    pub fn cost(self) -> f64 {
        self.per_change as f64 / self.per_gain as f64
    }

    pub fn score(self, gain: i64, changes: usize) -> i128 {
        i128::from(self.per_gain) * i128::from(gain) - i128::from(self.per_change) * changes as i128
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_decimal_stays_exact() {
        assert_eq!(Rate::equivalent_to(0.25, 10), Rate::new(4, 1));
        assert_eq!(Rate::equivalent_to(2.1, 10), Rate::new(10, 21));
        assert_eq!(Rate::equivalent_to(300.0, 1), Rate::new(1, 300));
    }

    #[test]
    fn a_long_decimal_ranks_plans_as_before() {
        let users = 12;
        for millionths in [333_333, 333_334, 83_334, 999_999, 1_000_001, 2_718_281, 500_001] {
            let rate = Rate::equivalent_to(millionths as f64 / 1e6, users);
            assert!(rate.per_gain <= 2 * users as i64);
            for (gain, changes) in (0..40).flat_map(|gain| (1..=users).map(move |changes| (gain, changes))) {
                let exact = Rate::new(1_000_000, millionths);
                assert_eq!(rate.score(gain, changes).signum(), exact.score(gain, changes).signum());
            }
        }
    }
}
