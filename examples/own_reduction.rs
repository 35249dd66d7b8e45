//! Stress-tests a variant of the paper's reduction: are the filler users needed?
//!
//! Without them, the elements can spread over the spare channels, so the variant is wrong. The
//! campaign finds that out, and shrinks the evidence.

use qosgame::game::{Game, Graph, Strategy};
use qosgame::reduction::{Instance, Reduction, Theorem2};
use qosgame::stress::{Case, Trial, stress_reduction};
use qosgame::{Control, Result};

struct WithoutFillers;

impl Reduction for WithoutFillers {
    fn game(&self, instance: &Instance) -> Result<Game> {
        let row = |(set, element): (usize, usize)| {
            instance.triples().iter().map(|triple| if triple[set] == element { 3 } else { 1 }).collect()
        };
        let elements = (0..3).flat_map(|set| (0..instance.size()).map(move |element| (set, element)));
        let rows: Vec<Vec<u32>> = elements.map(row).collect();
        Game::from_rows(&rows, Graph::complete(rows.len()))
    }

    fn target(&self, instance: &Instance) -> i64 {
        3 * instance.size() as i64
    }

    fn profile(&self, instance: &Instance, matching: &[usize]) -> Vec<Strategy> {
        Theorem2::new().profile(instance, matching)[..3 * instance.size()].to_vec()
    }

    fn matching(&self, instance: &Instance, profile: &[Strategy]) -> Vec<usize> {
        Theorem2::new().matching(instance, profile)
    }
}

fn main() -> Result<()> {
    let mut trial = Trial::default();
    (trial.cases, trial.max_size) = (60, 4);
    let findings = stress_reduction(&WithoutFillers, &trial, &Control::default())?;
    println!("{} of {} cases fail", findings.failures, findings.cases);
    for found in &findings.counterexamples {
        println!("\n\"{}\" is false: {}", found.claim, found.detail);
        if let Case::Matching(instance) = &found.case {
            (0..instance.triples().len()).for_each(|triple| println!("  {}", instance.names(triple).join(" ")));
        }
    }
    Ok(())
}
