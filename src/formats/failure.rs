//! A saved counterexample, which a stress run can replay.

use super::{json, parse_game, write_game};
use crate::reduction::Instance;
use crate::stress::{Campaign, Case, Counterexample};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

const FORMAT: &str = "qosgame-failure/1";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FailureFile {
    format: String,
    campaign: Campaign,
    claim: String,
    detail: String,
    seed: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    game: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    triples: Option<Vec<[String; 3]>>,
}

/// Writes `found` as one line of JSON.
pub fn write_failure(found: &Counterexample, out: &mut dyn Write) -> io::Result<()> {
    let Counterexample { campaign, claim, detail, seed, case } = found.clone();
    let mut file = FailureFile { format: FORMAT.into(), campaign, claim, detail, seed, game: None, triples: None };
    match case {
        Case::Game(game) => {
            let mut text = Vec::new();
            write_game(&game, &mut text)?;
            file.game = serde_json::from_slice(&text)?;
        }
        Case::Matching(instance) => {
            file.triples =
                Some((0..instance.triples().len()).map(|triple| instance.names(triple).map(String::from)).collect())
        }
    }
    serde_json::to_writer(&mut *out, &file)?;
    writeln!(out)
}

/// Reads what [`write_failure`] wrote.
pub fn parse_failure(text: &str) -> Result<Counterexample> {
    json::require_format(text, FORMAT)?;
    let FailureFile { campaign, claim, detail, seed, game, triples, .. } = json::parse(text)?;
    let case = match (game, triples) {
        (Some(game), None) => Case::Game(parse_game(&game.to_string()).map_err(|error| error.within("game"))?.into()),
        (None, Some(triples)) => Case::Matching(Instance::from_names(&triples)?),
        _ => return Err(Error::invalid("game", "give either this key or `triples`")),
    };
    Ok(Counterexample { campaign, claim, detail, seed, case })
}
