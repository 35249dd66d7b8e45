//! The reproduction as one self-contained HTML page.

use super::summary::Reproduction;
use crate::dynamics::Learning;
use crate::experiment::{Claim, Finding, Gain, Measurements, Recovery};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::collections::BTreeMap;

const STYLE: &str = "
body { font: 16px/1.5 sans-serif; max-width: 920px; margin: 2em auto; padding: 0 1em; color: #111; background: white }
h1 { font-size: 1.6em; line-height: 1.25 } h2 { margin-top: 2em } .headline { font-size: 1.12em }
table { border-collapse: collapse; font-size: 14px; width: 100%; margin: 1.5em 0 }
caption { text-align: left; font-weight: bold; padding-bottom: 4px } td { white-space: nowrap }
th, td { text-align: left; padding: 3px 8px; border-top: 1px solid #ddd; vertical-align: bottom }
.supported { color: #0072b2 } .contradicted { color: #b44f00 }
.wide { overflow-x: auto } .numbers { width: auto } .numbers td, .numbers th { text-align: right; padding: 3px 14px }
.reached { background: #d5e8f5; font-weight: bold } .tuned { text-decoration: underline }
figure { margin: 2em 0 } figcaption { color: #444 } svg { max-width: 100%; height: auto }
@page { size: A4; margin: 15mm }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0 } h1 { font-size: 16pt } h2 { break-after: avoid }
  .wide { overflow: visible } table { font-size: 8pt } th, td { padding: 2px 4px }
  table, figure { break-inside: avoid } figure { margin: 1.5em 0 } .reached { print-color-adjust: exact }
}
";

const REFERENCES: [&str; 2] = [
    "R. Southwell, X. Chen and J. Huang, Quality of Service Games for Spectrum Sharing. arXiv:1310.2354, 2013.",
    "L. E. Blume, The Statistical Mechanics of Strategic Interaction. Games and Economic Behavior 5(3), 387\u{2013}424, 1993.",
];

pub(super) struct Page<'a> {
    pub reproduction: &'a Reproduction,
    pub measured: &'a Measurements<'a>,
    /// Each figure as SVG, by name.
    pub drawings: BTreeMap<&'static str, String>,
    pub seed: u64,
}

impl Page<'_> {
    pub fn render(&self) -> String {
        let title = "Quality of Service Games for Spectrum Sharing, reproduced";
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    h1 { (title) }
                    p.headline { (self.reproduction.headline) }
                    (self.figure("losses", "A run lets selfish users change channels, by the paper's Algorithm 2, until none can improve. \
                        Its loss is the percentage by which it satisfies fewer users than the optimum does. Bands are 95% intervals."))
                    ul { @for finding in &self.reproduction.findings { li { (finding) } } }
                    (self.losses())
                    (self.better_rules())
                    (self.convergence())
                    (self.method())
                    (self.learners())
                    h2 { "References" }
                    ul { @for reference in REFERENCES { li { (reference) } } }
                    p { "Made by qosgame " (env!("CARGO_PKG_VERSION")) " with seed " (self.seed) ". All limits are on work, so a rerun gives the same figures." }
                }
            }
        };
        page.into_string() + "\n"
    }

    fn figure(&self, name: &str, caption: &str) -> Markup {
        html! { figure { (PreEscaped(&self.drawings[name])) figcaption { (caption) } } }
    }

    /// A table for each claim whose name starts with `subject`.
    fn claims(&self, subject: &str) -> Markup {
        let groups = self.reproduction.claims.chunk_by(|a, b| a.claim == b.claim);
        html! { @for group in groups.filter(|group| group[0].claim.starts_with(subject)) { (claim_table(group)) } }
    }

    fn losses(&self) -> Markup {
        html! {
            h2 { "The paper's losses, claim by claim" }
            p {
                "The paper does not give the parameters of the search that it measures against. So each claim is judged against "
                "three such searches of growing strength, and against the optimum. \u{201c}Contradicted\u{201d} means that the whole 95% "
                "interval lies above the paper's limit when the loss is measured against that row's yardstick. It does not mean that "
                "the paper's own measurement was wrong. \u{201c}Supported\u{201d} means that the whole interval is within the limit, and "
                "\u{201c}compatible\u{201d} that it includes the limit."
            }
            p {
                "A layout is one random placement of the users. Our figures are means over layouts, and the paper's come from a few "
                "of its own. So each row also gives the share of single layouts that keep within the limit, both at the point where "
                "the mean is largest and at all points."
            }
            (self.claims("Loss"))
            (self.figure("yardsticks", "The same runs against each search and against the optimum. A negative loss means that the runs beat the search."))
            (self.figure("satisfied", "The number of satisfied users among 50, by the share of users with high demand."))
        }
    }

    fn better_rules(&self) -> Markup {
        let wakes = format!(
            "Log-linear learning on the {} games of 50 users in which not all can be satisfied. Each mark comes from runs that cool \
             over that many wakes. Algorithm 2 ends after about one update a user.",
            self.measured.crowded_games()
        );
        html! {
            h2 { "Ours, not the paper's: two rules that lose less" }
            p {
                "In Algorithm 2, a user takes any channel that satisfies it. With the tightest choice, it takes the one on which it "
                "bears the least congestion, and so leaves the roomy channels to users who need them. The figure and the table "
                "have 60% of users with high demand. How much is recovered depends on that share, as the figure at the top of this "
                "page shows, so the average over all shares that the first paragraph gives differs from these figures."
            }
            (self.figure("choices", "The mean run's loss with both choices."))
            (recovery_table(&self.measured.recovery_table()))
            p {
                "In log-linear learning, after Blume (1993), a random user wakes and draws by softmax between staying dormant and the "
                "channels that would satisfy it. A channel is worth 1, less 1 for each neighbour who would begin to suffer. "
                "The temperature falls during the run, and in a closing round those who suffer give way. The temperatures "
                "were chosen on other layouts than these. The losses are means of two runs a game, averaged for each layout "
                "and then over the layouts. The end need not be an equilibrium: a selfish user may want to join."
            }
            (self.figure("wakes", &wakes))
        }
    }

    fn convergence(&self) -> Markup {
        let line = self.measured.convergence_line();
        let fit = format!(
            "The updates until Algorithm 2 reaches an equilibrium. For N users, the fit is {:.2} N {} {:.2}, with R\u{b2} = {:.4}.",
            line.slope,
            if line.intercept < 0.0 { '-' } else { '+' },
            line.intercept.abs(),
            line.r_squared
        );
        html! {
            h2 { "How fast Algorithm 2 converges" }
            (self.claims("Exponent"))
            (self.figure("convergence", &fit))
            (self.figure("convergence-bound", "The same updates on a logarithmic scale, below the bound of Theorems 1 and 7."))
            (self.figure("network", "The interference graph of one layout with half high demand, at the equilibrium that one run reached."))
            (self.figure("throughput", "Every user's throughput during that run. Dormant users are at 0."))
        }
    }

    fn method(&self) -> Markup {
        let Reproduction { layouts, optima, unproved_optima, unproved_worst, .. } = self.reproduction;
        html! {
            h2 { "Method" }
            p {
                "The set-up is that of Southwell, Chen and Huang: users uniform on 100 m by 100 m, a range of 50 m, TDMA on channels of "
                "6, 9, 12 and 18 Mbps, and demands of 0.125 or 3.5 Mbps. Each point is a mean over " (layouts) " layouts, and its band is a "
                "95% interval by Student's t. A claim is judged by the largest mean along its experiment's axis, with intervals "
                "that are widened (Bonferroni) to hold at all points together."
            }
            p {
                "Of the " (optima) " optima behind the claims, " (optima - unproved_optima) " are proved, and so are all "
                @if *unproved_worst > 0 { "but " (unproved_worst) " " } "of the worst equilibria. "
                "An unproved value enters every mean as the range from its best profile to its bound."
            }
            p {
                "The paper measures its losses against a cross-entropy search whose parameters are unknown. Textbook settings stand in "
                "for it at three sample sizes: an elite of 10%, smoothing 0.7, and a stop after "
                "10 generations in which neither the best sample nor the elite improves. "
                "Nothing was tuned toward the paper's numbers."
            }
        }
    }

    fn learners(&self) -> Markup {
        let Learning { temperature, step, slots } = Learning::default();
        html! {
            h2 { "The comparison with Q-learning" }
            p {
                "The paper gives no parameters for Q-learning either. The learner here is after Li (2010): stateless, independent users, "
                "softmax choice, and the game's utility as the reward. The tuned learner plays " (slots) " slots at temperature " (temperature)
                " with step " (step) ", the pair that satisfied most users in a grid search on other layouts. The last table repeats that "
                "grid on these layouts. The verdict depends on the parameters unless every pair gives the same one."
            }
            (self.claims("Gain"))
            (self.figure("sizes", "Satisfied users with half high demand. The tuned learner's users end on the strategy that they value most."))
            (gain_grid(&self.measured.gain_table()))
        }
    }
}

fn claim_table(group: &[Claim]) -> Markup {
    let has_shares = group[0].share_holding_throughout.is_some();
    html! {
        div.wide { table {
            caption { (group[0].claim) " (the paper: " (group[0].paper) ")" }
            tr {
                th { "Against" } th { "Measured" } th { "95% interval" } th { "At" }
                @if has_shares { th { "Layouts within, there" } th { "At all points" } }
                th { "Verdict" }
            }
            @for claim in group {
                tr {
                    td { (claim.against) } td { (claim.figure()) } td { (claim.interval()) } td { (claim.at) }
                    @if has_shares { @for share in claim.shares() { td { (share) } } }
                    td class=(claim.verdict) { (claim.verdict.name().replace('-', " ")) }
                }
            }
        } }
    }
}

fn recovery_table(sizes: &[Recovery]) -> Markup {
    let unproved: usize = sizes.iter().map(|size| size.unproved_optima).sum();
    html! {
        div.wide { table.numbers {
            tr { @for name in ["Users", "Loss of Algorithm 2", "With the tightest choice", "Loss recovered", "Users gained"] { th { (name) } } }
            @for size in sizes {
                tr {
                    td { (size.users) }
                    @for loss in [size.random_loss, size.tightest_loss] { td { (format!("{loss:.1}%")) } }
                    td { @if let Some(percent) = size.recovered_percent { (format!("{percent:.0}%")) } }
                    td { (format!("{:.1}", size.gained_users)) }
                }
            }
        } }
        @if unproved > 0 { p { "Of the optima in this table, " (unproved) " are not proved, and count at the best value found." } }
    }
}

fn gain_grid(gains: &[Gain]) -> Markup {
    let rows: Vec<&[Gain]> = gains.chunk_by(|a, b| a.temperature == b.temperature).collect();
    let Learning { temperature, step, .. } = Learning::default();
    html! {
        figure {
            div.wide { table.numbers {
                tr { th { "Temperature" } @for gain in rows[0] { th { "Step " (gain.step) } } }
                @for row in &rows {
                    tr {
                        th { (row[0].temperature) }
                        @for gain in *row {
                            td.reached[gain.verdict != Finding::Contradicted].tuned[(gain.temperature, gain.step) == (temperature, step)] {
                                (format!("{:.1}%", gain.gain))
                            }
                        }
                    }
                }
            } }
            figcaption {
                "The gain of Algorithm 2 over Q-learning with each pair of parameters, at the number of users where it is largest. "
                "In a shaded cell, the 95% interval reaches the paper's 32%. The underlined cell is the tuned learner, with 20 runs a "
                "layout. The others have one run a layout, so they are noisier, and their largest mean tends to lie a little too high."
            }
        }
    }
}
