//! Means and straight lines, with confidence intervals.

use serde::Serialize;

/// A measured quantity and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Estimate {
    /// The estimate; a range where it rests on unproved values.
    pub mean: [f64; 2],
    pub interval: [f64; 2],
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Student's t for an interval that holds with 95% for `together` estimates at once (Bonferroni).
fn quantile(freedom: usize, together: usize) -> f64 {
    distrs::StudentsT::ppf(1.0 - 0.025 / together as f64, freedom as f64)
}

impl Estimate {
    /// The mean of observations that are each known to lie in a range. With fewer than two the
    /// interval is NaN, and with none the mean too.
    pub fn of(ranges: &[[f64; 2]], together: usize) -> Self {
        let ends = |end: usize| ranges.iter().map(move |range| range[end]);
        let centre = [0, 1].map(|end| mean(ends(end)));
        if ranges.len() < 2 {
            return Self { mean: centre, interval: [f64::NAN; 2] };
        }
        let margin = |end: usize| {
            let variance = mean(ends(end).map(|value| (value - centre[end]).powi(2))) / (ranges.len() - 1) as f64;
            quantile(ranges.len() - 1, together) * variance.sqrt()
        };
        Self { mean: centre, interval: [centre[0] - margin(0), centre[1] + margin(1)] }
    }
}

/// A least-squares line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub slope: f64,
    pub intercept: f64,
    pub r_squared: f64,
}

impl Line {
    pub fn fit(points: &[[f64; 2]]) -> Self {
        let centre = [0, 1].map(|axis| mean(points.iter().map(|point| point[axis])));
        let moment = |a: usize, b: usize| {
            points.iter().map(|point| (point[a] - centre[a]) * (point[b] - centre[b])).sum::<f64>()
        };
        let slope = moment(0, 1) / moment(0, 0);
        Self { slope, intercept: centre[1] - slope * centre[0], r_squared: slope * moment(0, 1) / moment(1, 1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_matches_the_t_table() {
        // Mean 3, standard error 0.7071, t(4) = 2.776.
        let estimate = Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0].map(|value| [value; 2]), 1);
        assert_eq!(estimate.mean, [3.0; 2]);
        assert!((estimate.interval[1] - 4.963).abs() < 1e-3 && (estimate.interval[0] - 1.037).abs() < 1e-3);
    }

    #[test]
    fn unproved_values_widen_the_estimate() {
        assert_eq!(Estimate::of(&[[1.0, 3.0], [1.0, 3.0]], 1).interval, [1.0, 3.0]);
    }

    #[test]
    fn a_line_is_recovered() {
        let line = Line::fit(&[[0.0, 1.0], [1.0, 3.0], [2.0, 5.0]]);
        assert_eq!((line.slope, line.intercept, line.r_squared), (2.0, 1.0, 1.0));
    }
}
