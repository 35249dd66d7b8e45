//! `extremal`.

use super::file_names::ending_in;
use super::session::Session;
use super::table::{counted, describe, list, row, sizes, table};
use qosgame::Result;
use qosgame::extremal::{Extreme, Price, Space, extremal};
use qosgame::solve::Answer;
use serde_json::json;
use std::path::PathBuf;

const EXTREMAL_SECONDS: f64 = 10.0;

/// Search small games for the largest price of anarchy or of stability
#[derive(clap::Args)]
#[command(after_help = "The default time limit is 10 s. The search ends early at a price that is proved the largest.

Examples:
  qosgame extremal --users 8 --channels 1 --max-threshold 1 --graph geometric -o game.json
  qosgame extremal --users 10 --channels 2 --max-threshold 3 --price stability -o game.json")]
pub struct ExtremalCommand {
    #[command(flatten)]
    space: Space,
    /// Write the game to this file
    #[arg(short, long, value_name = "GAME", value_parser = ending_in(&["json"]))]
    output: Option<PathBuf>,
}

impl ExtremalCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let extreme = extremal(&self.space, &session.control(Some(EXTREMAL_SECONDS)))?;
        let (mut summary, text) = (json!(extreme), describe_extreme(&extreme, self.space.price));
        sizes(&extreme.game).as_object().into_iter().flatten().for_each(|(key, size)| summary[key] = size.clone());
        match self.output.as_deref() {
            None => session.report(None, summary, || format!("{text}\nGive -o to keep the game.")),
            output => session.deliver_game(output, extreme.game, summary, &text),
        }
    }
}

fn describe_extreme(extreme: &Extreme, kind: Price) -> String {
    let Extreme { game, price, bound, optimum, equilibrium, tried, .. } = extreme;
    let proved = |answer: &Answer| format!("proved, with the profile {}", list(answer.profile.iter(), " "));
    let standing = match price >= bound {
        true => "no game of this kind has more".into(),
        false => format!("the largest of {}; none has more than {bound:.3}", counted(tried, "game")),
    };
    let which = if kind == Price::Anarchy { "Worst" } else { "Best" };
    let rows = [
        row!["Social optimum", optimum.value, proved(optimum)],
        row![format!("{which} equilibrium"), equilibrium.value, proved(equilibrium)],
        row![format!("Price of {kind}"), format!("{price:.3}"), standing],
    ];
    format!("{}\n\n{}", describe(game), table("lrl", &rows))
}
