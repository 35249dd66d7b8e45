//! The reproduction's result in a few plain sentences, which follow from its numbers.

use super::claims::{BEST_RUN_PERCENT, Claim, Finding, Measurements, SAMPLE_SIZES, WORST_RUN_PERCENT};

impl Measurements<'_> {
    /// `claims` must be those of these measurements.
    pub fn headline(&self, claims: &[Claim]) -> String {
        // The claims on the best and the worst run come first, each against every search and then the optimum.
        let yardsticks = SAMPLE_SIZES.len() + 1;
        let against = |yardstick: usize| [&claims[yardstick], &claims[yardsticks + yardstick]];
        format!("{} {}", compare(against(0), against(yardsticks - 1)), self.tightest_finding())
    }
}

/// From the losses of the best and the worst run against the weakest search, and against the optimum.
fn compare(weak: [&Claim; 2], exact: [&Claim; 2]) -> String {
    let hold =
        |[best, worst]: [&Claim; 2]| best.measured_high <= BEST_RUN_PERCENT && worst.measured_high <= WORST_RUN_PERCENT;
    let figures = |claims: [&Claim; 2]| claims.map(Claim::figure).join(" and ");
    let is_proved = exact.iter().all(|claim| claim.measured == claim.measured_high);
    let are_larger = exact.iter().zip(weak).all(|(exact, weak)| exact.measured > weak.measured);
    let caveat = match exact.iter().any(|claim| claim.verdict == Finding::Contradicted) {
        true => "",
        false if hold(exact) => ", which is still within the paper's limits",
        false => ", though the intervals are too wide to rule out the paper's limits",
    };
    format!(
        "The paper reports that the best of 20 runs of selfish users falls at most {BEST_RUN_PERCENT}% short of what a \
         cross-entropy search finds, and the worst run at most {WORST_RUN_PERCENT}%. \
         Against a weak search of that kind, with {} samples, {}: we measure up to {}. \
         {}: against the {}, the same runs lose up to {}{}.",
        SAMPLE_SIZES[0],
        if hold(weak) { "these figures are reproduced" } else { "these figures are not reproduced" },
        figures(weak),
        if are_larger {
            "But that search misses the optimum, and the true losses are larger"
        } else {
            "The true losses are not both larger"
        },
        if is_proved { "proved optimum" } else { "optimum, which is not proved for every game" },
        figures(exact),
        caveat,
    )
}

#[cfg(test)]
mod tests {
    use super::super::claims::{at_most, judge_peak};
    use super::super::statistics::Estimate;
    use super::*;

    fn told(weak: [f64; 2], exact: [f64; 2]) -> String {
        let [weak, exact] = [weak, exact].map(|[best, worst]| {
            [(best, 7.0), (worst, 20.0)].map(|(loss, ceiling)| {
                let series = vec![(0.0, Estimate::of(&[[loss; 2]; 2], 1))];
                judge_peak("", "", "", &series, "", |interval| at_most(interval, ceiling))
            })
        });
        compare(weak.each_ref(), exact.each_ref())
    }

    #[test]
    fn the_sentences_follow_the_numbers() {
        let usual = told([4.0, 17.0], [18.0, 31.0]);
        assert!(usual.contains("are reproduced: we measure up to 4.0% and 17.0%") && usual.contains("are larger"));
        assert!(usual.ends_with("lose up to 18.0% and 31.0%."));
        assert!(told([9.0, 17.0], [18.0, 31.0]).contains("are not reproduced"));
        let mild = told([4.0, 17.0], [4.0, 17.0]);
        assert!(mild.contains("not both larger") && mild.contains("still within"));
    }
}
