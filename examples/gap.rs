//! Draws one of the paper's games, and prints how far its equilibria fall short of the optimum.

use qosgame::generate::{Recipe, generate};
use qosgame::{Control, gap::gap};
use std::time::Duration;

fn main() -> qosgame::Result<()> {
    let game = generate(&Recipe::paper(50, 0.5), 1)?;
    let gap = gap(&game, 20, &Control::default().with_time_limit(Duration::from_secs(10)))?;
    for (name, answer) in
        [("optimum", &gap.optimum), ("best equilibrium", &gap.best_nash), ("worst equilibrium", &gap.worst_nash)]
    {
        println!("{name}: {} ({}, bound {})", answer.value, answer.status, answer.bound);
    }
    println!("Algorithm 2: {} to {}", gap.sampled.worst, gap.sampled.best);
    Ok(())
}
