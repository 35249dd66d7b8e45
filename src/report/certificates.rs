//! Proofs of the optima behind the figures.

use crate::control::{Budget, Control};
use crate::experiment::Row;
use crate::formats::{Export, Target, write_atomically, write_game, write_records};
use crate::game::Objective;
use crate::generate::{Recipe, generate};
use crate::proof::solve_with_proof;
use crate::solve::Request;
use crate::{Error, Result, workers};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

/// The subfolder that holds the proofs.
const PROOFS: &str = "proofs";
/// The work limit of each proof.
const ITERATIONS: u64 = 50_000;

/// A line of the index. Its paths start in the folder of the proofs.
#[derive(Serialize)]
struct Entry {
    game: String,
    model: String,
    proof: String,
    value: i64,
    bound: i64,
}

/// Writes the game, the model and a proof for each of the `optima`, and returns a finding that says
/// so; `None` if a time limit or an interrupt came first.
pub(super) fn certify<'a>(
    optima: impl Iterator<Item = &'a Row>,
    folder: &Path,
    control: &Control,
    budget: &Budget,
) -> Result<Option<String>> {
    let folder = folder.join(PROOFS);
    // The sweeps have some games in common.
    let named = optima.map(|row| {
        let recipe = recipe(row)?;
        Ok((format!("n{}-high{:03.0}-s{}", recipe.users, 100.0 * recipe.high_share, row.seed), (recipe, row)))
    });
    let games: Vec<_> = named.collect::<Result<BTreeMap<_, _>>>()?.into_iter().collect();
    let entries: Vec<OnceLock<Entry>> = games.iter().map(|_| OnceLock::new()).collect();
    workers::for_each(games.len(), control, budget, |place| {
        let (name, (recipe, row)) = &games[place];
        let control = budget.to_control().with_seed(row.method_seed).with_iterations(ITERATIONS);
        let entry = write_proof(name, recipe, row, &folder, &control)?;
        entries[place].get_or_init(|| entry);
        Ok(())
    })?;
    if budget.expired() {
        return Ok(None);
    }
    let entries: Vec<Entry> = entries.into_iter().filter_map(OnceLock::into_inner).collect();
    write_atomically(&folder.join("index.csv"), |out| write_records(&entries, out))?;
    let exact = entries.iter().filter(|entry| entry.value == entry.bound).count();
    Ok(Some(format!(
        "The optima belong to {} games. The folder {PROOFS} has a proof for each, of the exact value for {exact}. The command veripb NAME.opb NAME.pbp checks one.",
        entries.len()
    )))
}

fn recipe(row: &Row) -> Result<Recipe> {
    let high_share = row.parameters.get("high_share").and_then(|share| share.parse().ok());
    let (users, high_share) = row
        .users
        .zip(high_share)
        .ok_or_else(|| Error::Internal(format!("task {} does not name its game", row.task)))?;
    Ok(Recipe::paper(users, high_share))
}

fn write_proof(name: &str, recipe: &Recipe, row: &Row, folder: &Path, control: &Control) -> Result<Entry> {
    let [game_file, model, proof] = ["json", "opb", "pbp"].map(|extension| format!("{name}.{extension}"));
    let game = generate(recipe, row.seed)?;
    let export = Export::new(&game, Target::Opb, Objective::Optimum)?;
    write_atomically(&folder.join(&game_file), |out| write_game(&game, out))?;
    write_atomically(&folder.join(&model), |out| export.write(out))?;
    let certified = solve_with_proof(&game, &Request::default(), &folder.join(&proof), control)?;
    certified.certificates?;
    let [value, bound] = certified.result.interval();
    let agrees = row.value.is_some_and(|found| found <= bound as f64) && row.bound.is_some_and(|limit| value <= limit);
    if !agrees || row.edges != Some(game.graph().edge_count()) {
        return Err(Error::Internal(format!("the proof of {name} contradicts task {}", row.task)));
    }
    Ok(Entry { game: game_file, model, proof, value, bound })
}
