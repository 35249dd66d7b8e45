//! What the axes of a figure hold, in words.

use crate::experiment::Measure;

/// The label of an axis of a study's grid.
pub(super) fn of_parameter(name: &str) -> &str {
    match name {
        "game" => "Game",
        "users" => "Number of users",
        "channels" => "Number of channels",
        "graph" => "Kind of graph",
        "side" => "Side of the square (m)",
        "keep_density" => "Whether the square grows with the users",
        "range" => "Interference range (m)",
        "edge_probability" => "Probability of an edge",
        "rates" => "Rates of the channels (Mbps)",
        "high_share" => "Share of users with high demand",
        "low_demand" => "Low demand (Mbps)",
        "high_demand" => "High demand (Mbps)",
        "demands" => "Demands (Mbps)",
        "fading" => "Fading, as a share of the rate",
        "spread_demands" => "Whether demands are spread",
        "max_priority" => "Largest priority",
        "availability" => "Probability that a channel is available",
        "contention" => "Share of a channel at each congestion",
        "max_threshold" => "Largest threshold",
        "min_threshold" => "Smallest threshold",
        "homogeneous" => "What is alike",
        other => other,
    }
}

pub(super) fn of_loss(yardstick: &str) -> String {
    format!("Loss against {yardstick} (%)")
}

pub(super) fn of_measure(measure: &Measure, yardstick: &str) -> String {
    match measure {
        Measure::Value => "Welfare".into(),
        Measure::Satisfied => "Number of satisfied users".into(),
        Measure::Updates => "Number of updates".into(),
        Measure::Seconds => "Running time (s)".into(),
        Measure::JainIndex => "Jain's fairness index".into(),
        Measure::Ratio => format!("Ratio of {yardstick} to the welfare"),
        Measure::Counted(name) => name.replace('_', " "),
    }
}
