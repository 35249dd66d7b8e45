//! Dynamic programming over a tree decomposition, for any objective. Users are eliminated one by
//! one; a table keeps the best score of those gone for each state of the users that border them.

mod rules;
mod table;

use super::bits::{Bits, MOST_USERS, with_width};
use super::elimination::Elimination;
use crate::control::Budget;
use crate::game::Game;
use crate::search::Bracket;
use rules::Rules;
use table::{SLOTS, Table, Workshop};

/// Closes `bracket`, unless the graph is too wide, a table grows too large or the budget ends.
pub(crate) fn solve_by_decomposition(game: &Game, bracket: &mut Bracket, budget: &Budget) {
    let Some((elimination, rules)) = eliminate(game).zip(Rules::new(game, bracket.objective())) else { return };
    let mut workshop = Workshop::new(&rules, budget);
    if let Some(table) = tabulate(game, &elimination, &mut workshop) {
        let profile = workshop.best_profile(&table);
        bracket.offer(game, &profile);
        bracket.tighten(game.gain_of(&profile));
    }
}

fn eliminate(game: &Game) -> Option<Elimination> {
    if game.users() > MOST_USERS {
        return None;
    }
    with_width!(game.users(), W in [2, 16] => {
        let near = (0..game.users()).map(|user| game.graph().neighbours(user).collect::<Bits<W>>());
        Elimination::new(near.collect(), SLOTS - 1)
    })
}

/// The table that is left when every user is gone.
fn tabulate(game: &Game, elimination: &Elimination, workshop: &mut Workshop<'_>) -> Option<Table> {
    let mut gone = vec![false; game.users()];
    // The tables of a user's children are the last on the stack when its turn comes.
    let mut stack: Vec<Table> = Vec::new();
    for &user in &elimination.order {
        let mut below = stack.split_off(stack.len() - elimination.children[user].len());
        below.sort_by_key(|table| table.users.len());
        let mut table = workshop.join_all(below)?;
        for other in game.graph().neighbours(user).filter(|&other| !gone[other]).chain([user]) {
            table = workshop.introduce(table, other)?;
        }
        stack.push(workshop.forget(&table, user)?);
        gone[user] = true;
    }
    workshop.join_all(stack)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::{Choice, settle};
    use crate::exact::solve_compact;
    use crate::game::{Objective, Utility, check};
    use crate::generate::{Recipe, Topology, generate};
    use crate::random::stream;

    #[test]
    fn equals_the_compact_model_for_every_objective() {
        for seed in 0..120u64 {
            let users = 1 + seed as usize % 14;
            let recipe = Recipe {
                users,
                graph: Topology::Random,
                edge_probability: 0.1 + 0.1 * (seed % 5) as f64,
                channels: Some(1 + seed as usize % 3),
                min_threshold: u32::from(seed % 4 != 0),
                max_threshold: Some(2 + u32::from(seed % 11 < 4)),
                ..Recipe::default()
            };
            let utilities = (0..users as i64).map(|user| Utility::new(1 + user * user % (1 + seed as i64 % 8), 0, -1));
            let game = generate(&recipe, seed).unwrap().with_utilities(utilities.collect()).unwrap();
            for &objective in Objective::ALL {
                let mut bracket =
                    Bracket::new(&game, objective, settle(&game, None, Choice::Random, &mut stream(seed, &[])));
                let mut reference = bracket.clone();
                solve_by_decomposition(&game, &mut bracket, &Budget::default());
                solve_compact(&game, &mut reference, 0, &Budget::default()).unwrap();
                let verdict = check(&game, bracket.profile()).unwrap();
                assert_eq!(
                    [verdict.welfare, bracket.bound(), reference.bound()],
                    [reference.gain(); 3],
                    "seed {seed}, {objective}"
                );
                assert!(verdict.is_nash || objective == Objective::Optimum);
            }
        }
    }
}
