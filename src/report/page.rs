//! The reproduction as one self-contained HTML page.

use super::figures::Figure;
use super::summary::Reproduction;
use crate::dynamics::Learning;
use crate::experiment::{Finding, Gain};
use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = "
body { font: 16px/1.5 sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em; color: #111; background: white }
table { border-collapse: collapse; font-size: 13px; width: 100% } td:not([rowspan]) { white-space: nowrap }
th, td { text-align: left; padding: 3px 8px; border-top: 1px solid #ddd; vertical-align: top }
.supported { color: #0072b2 } .contradicted { color: #b44f00; font-weight: bold }
.wide { overflow-x: auto } .gains { width: auto } .gains td, .gains th { text-align: right; padding: 3px 14px }
.reached { background: #d5e8f5; font-weight: bold }
figure { margin: 2.5em 0 } figcaption { color: #444 } svg { max-width: 100%; height: auto }
@page { size: A4; margin: 15mm }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0 } h1 { font-size: 16pt } h2 { break-after: avoid }
  .wide { overflow: visible } table { font-size: 7.5pt } th, td { padding: 2px 4px }
  td:not([rowspan]) { white-space: normal } td.figure { white-space: nowrap }
  tr, figure { break-inside: avoid } figure { margin: 1.5em 0 } .reached { print-color-adjust: exact }
}
";

const REFERENCES: [&str; 2] = [
    "R. Southwell, X. Chen and J. Huang, Quality of Service Games for Spectrum Sharing. arXiv:1310.2354, 2013.",
    "L. E. Blume, The Statistical Mechanics of Strategic Interaction. Games and Economic Behavior 5(3), 387\u{2013}424, 1993.",
];

pub(super) fn render(reproduction: &Reproduction, gains: &[Gain], figures: &[Figure], seed: u64) -> String {
    let Reproduction { layouts, claims, optima, unproved_optima, unproved_worst, findings, .. } = reproduction;
    let Learning { temperature, step, slots } = Learning::default();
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
                div.wide { table {
                    tr { @for name in ["Claim", "Paper", "Measured against", "Measured", "95% interval", "At", "Layouts that hold there", "At all points", "Verdict"] { th { (name) } } }
                    @for group in claims.chunk_by(|a, b| a.claim == b.claim) {
                        @for (place, claim) in group.iter().enumerate() {
                            tr {
                                @if place == 0 { td rowspan=(group.len()) { (claim.claim) } td rowspan=(group.len()) { (claim.paper) } }
                                td { (claim.against) } td { (claim.figure()) } td.figure { (claim.interval()) } td { (claim.at) }
                                @for share in claim.shares() { td { (share) } }
                                td class=(claim.verdict) { (claim.verdict.name().replace('-', " ")) }
                            }
                        }
                    }
                } }
                p {
                    "The paper's losses come from its own few instances, and ours are means. So each mean has beside it the share of "
                    "single layouts on which the paper's limit holds: at the point named, and at all points of the axis."
                }
                ul { @for finding in findings { li { (finding) } } }
                p {
                    (optima - unproved_optima) " of " (optima) " optima are proved, and all "
                    @if *unproved_worst > 0 { "but " (unproved_worst) " " } "of the worst equilibria. "
                    "An unproved value enters every mean as the range from its best profile to its bound."
                }
                (gain_grid(gains))
                @for figure in figures {
                    figure { (PreEscaped(&figure.svg)) figcaption { (figure.caption) } }
                }
                h2 { "Method" }
                p {
                    "The set-up is that of Southwell, Chen and Huang: users uniform on 100 m by 100 m, a range of 50 m, TDMA on channels of "
                    "6, 9, 12 and 18 Mbps, and demands of 0.125 or 3.5 Mbps. Each point is a mean over " (layouts) " layouts, and its band is a "
                    "95% interval by Student's t. The table gives the largest mean along an experiment's axis; its intervals are widened "
                    "(Bonferroni) to hold at all points together. A claim is supported when the whole interval agrees with it, contradicted "
                    "when none of it does, and compatible otherwise."
                }
                p {
                    "The paper measures its losses against a cross-entropy search whose parameters are unknown. Textbook settings stand in "
                    "for it at three sample sizes: an elite of 10%, smoothing 0.7, and a stop after "
                    "10 generations in which neither the best sample nor the elite improves. "
                    "Nothing was tuned toward the paper's numbers."
                }
                p {
                    "The paper gives no parameters for Q-learning either. The learner here is after Li (2010): stateless, independent users, "
                    "softmax choice, and the game's utility as the reward. It plays " (slots) " slots at temperature " (temperature) " with step " (step)
                    ", the pair that satisfied most users in a grid search on other layouts. The table of gains repeats that grid on "
                    "these layouts, with one run on each. Its verdict depends on the parameters unless every pair gives the same one."
                }
                p {
                    "Log-linear learning, after Blume (1993), is our addition. A random user wakes, and draws by softmax between staying dormant and the "
                    "channels that would satisfy it. A channel is worth 1, less 1 for each neighbour who would begin to suffer. "
                    "The temperature falls during the run, and in a closing round those who suffer give way. The temperatures "
                    "were chosen on other layouts than these. Its losses are means of two runs a game, averaged for each layout "
                    "and then over the layouts. The end need not be an equilibrium: a selfish user may want to join."
                }
                h2 { "References" }
                ul { @for reference in REFERENCES { li { (reference) } } }
                p { "Made by qosgame " (env!("CARGO_PKG_VERSION")) " with seed " (seed) ". All limits are on work, so a rerun gives the same figures." }
            }
        }
    };
    page.into_string() + "\n"
}

fn gain_grid(gains: &[Gain]) -> Markup {
    let rows: Vec<&[Gain]> = gains.chunk_by(|a, b| a.temperature == b.temperature).collect();
    html! {
        figure {
            div.wide { table.gains {
                tr { th { "Temperature" } @for gain in rows[0] { th { "Step " (gain.step) } } }
                @for row in &rows {
                    tr {
                        th { (row[0].temperature) }
                        @for gain in *row { td.reached[gain.verdict != Finding::Contradicted] { (format!("{:.1}%", gain.gain)) } }
                    }
                }
            } }
            figcaption {
                "The gain of Algorithm 2 over Q-learning with each pair of parameters, at the number of users where it is largest. "
                "In a marked cell, the 95% interval reaches the paper's 32%."
            }
        }
    }
}
