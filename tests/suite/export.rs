//! Files for other tools. `benchmarks/run readers` tries them on the real readers.

use crate::common::{all_profiles, assert_mentions, imported, seeded, small_games, utility, written};
use proptest::prelude::*;
use qosgame::formats::{Export, Import, Target};
use qosgame::game::{Game, Graph, Objective, Utility, check};

fn exported(game: &Game, target: Target, objective: Objective) -> String {
    written(|out| Export::new(game, target, objective).unwrap().write(out))
}

fn pair_and_loner() -> Game {
    let game = Game::from_rows(&[[1], [2], [1]], Graph::from_edges(3, [[0, 1]]).unwrap()).unwrap();
    game.with_utilities(vec![Utility::new(5, 2, 0), Utility::default(), Utility::default()]).unwrap()
}

#[test]
fn programs_carry_the_sense_and_the_constant() {
    let optimum = exported(&pair_and_loner(), Target::Lp, Objective::Optimum);
    assert_mentions(
        optimum,
        &["Maximize\n welfare: + 3 x_1_1 + 1 x_2_1 + 1 x_3_1 + 2 one", "+ 1 x_2_1 + 1 x_1_1 <= 1", " one = 1"],
    );
    assert_mentions(
        exported(&pair_and_loner(), Target::Mps, Objective::WorstNash),
        &[" N  welfare", " G  r", "    one       welfare              2", "ENDATA"],
    );
    let maximising = exported(&pair_and_loner(), Target::Mps, Objective::Optimum);
    assert!(!maximising.contains("OBJSENSE"));
    assert_mentions(maximising, &["    x_1_1     negated             -3", "    one       negated             -2"]);
}

#[test]
fn the_action_graph_lists_every_congestion() {
    let text = exported(&pair_and_loner(), Target::Agg, Objective::Optimum);
    assert!(text.starts_with("#AGG\n3\n6\n3\n2 2 2\n") && text.ends_with('\n'));
    assert_mentions(text, &["2 1 3\n2 1 3\n1 5\n", "0\n2\n1\n2\n[1] 5\n[2] 0\n"]);
}

#[test]
fn numbered_variables_change_nothing_but_the_names() {
    let game = Game::from_rows(&[[1, 2], [2, 0], [1, 1]], Graph::complete(3)).unwrap();
    let export = Export::new(&game, Target::Opb, Objective::WorstNash).unwrap();
    let rows = |text: String| text.lines().filter(|line| !line.starts_with('*')).collect::<Vec<_>>().join("\n");
    let rename = |text: String, number| {
        text.replace(&format!("x_{}_{} ", number / 2 + 1, number % 2 + 1), &format!("x{} ", number + 1))
    };
    let numbered = written(|out| export.with_numbered_variables().unwrap().write(out));
    assert_eq!(rows(numbered), (0..6).fold(rows(written(|out| export.write(out))), rename));
    let other = Export::new(&game, Target::Lp, Objective::Optimum).unwrap();
    assert_mentions(other.with_numbered_variables().unwrap_err(), &["opb", "lp"]);
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_payoff_table_follows_the_definition(game in small_games()) {
        let text = exported(&game, Target::Nfg, Objective::Optimum);
        let payoffs: Vec<i64> = text.split_once("\n\n").unwrap().1.split_whitespace().map(|payoff| payoff.parse().unwrap()).collect();
        let expected = all_profiles(&game).flat_map(|profile| (0..game.users()).map(|user| utility(&game, &profile, user)).collect::<Vec<_>>());
        prop_assert_eq!(payoffs, expected.collect::<Vec<_>>());
    }

    #[test]
    fn each_price_row_is_met_and_never_broken_by_the_profiles_in_which_nobody_suffers(game in small_games()) {
        let export = Export::new(&game, Target::Lp, Objective::Optimum).unwrap();
        let [plain, priced] = [export, export.with_price_rows().unwrap()].map(|export| written(|out| export.write(out)));
        let rows = |text: &str| text[..text.find("Bounds").unwrap()].split(" r").map(String::from).collect::<Vec<_>>();
        for row in &rows(&priced)[rows(&plain).len()..] {
            let (terms, side) = row.split_once(':').unwrap().1.split_once("<=").unwrap();
            let words: Vec<&str> = terms.split_whitespace().collect();
            let weight = |profile: Vec<u32>| -> i64 {
                let is_taken = |name: &str| profile.iter().zip(1..).any(|(channel, user)| name == format!("x_{user}_{channel}"));
                words.chunks(3).filter(|term| is_taken(term[2])).map(|term| term[1].parse::<i64>().unwrap()).sum()
            };
            let feasible = all_profiles(&game).filter(|profile| check(&game, profile).unwrap().suffering == 0);
            prop_assert_eq!(feasible.map(weight).max(), side.trim().parse().ok());
        }
    }

    #[test]
    fn graphml_comes_back_with_its_names(game in small_games()) {
        let names: Vec<_> = (0..game.users()).map(|user| format!("<a&\"é'> {user}")).collect();
        let game = game.with_names(names).unwrap();
        let mut settings = Import::default();
        settings.threshold = vec![1];
        let back = imported("game", exported(&game, Target::Graphml, Objective::Optimum), &settings).unwrap().game;
        prop_assert_eq!((back.graph(), back.names()), (game.graph(), game.names()));
    }
}
