//! Clause learning and the two searches for the worst equilibrium against HiGHS, on all shapes that their encodings tell apart.

use super::CLAUSE_LEARNING;
use crate::game::{Objective, check};
use crate::random::stream;
use crate::stress::shapes::draw_shape;
use crate::techniques::branch_bound::BRANCH_BOUND;
use crate::techniques::channel_enumeration::CHANNEL_ENUMERATION;
use crate::techniques::milp::MILP;
use crate::techniques::samples::opened;
use crate::techniques::technique::exhaust;

#[test]
fn clause_learning_and_the_exhaustive_searches_equal_the_compact_model() {
    for seed in 0..150 {
        let game = draw_shape(4 + seed as usize % 12, 3, &mut stream(seed, &[])).unwrap();
        for &objective in Objective::ALL {
            let mut reference = opened(&game, objective);
            exhaust(&MILP, &game, &mut reference);
            for kind in [&CLAUSE_LEARNING, &CHANNEL_ENUMERATION, &BRANCH_BOUND]
                .into_iter()
                .filter(|kind| (kind.applies)(&game, objective))
            {
                let mut bracket = opened(&game, objective);
                exhaust(kind, &game, &mut bracket);
                let verdict = check(&game, bracket.profile()).unwrap();
                assert_eq!(
                    [verdict.welfare, bracket.bound().gain()],
                    [reference.gain(); 2],
                    "{}, {objective}, seed {seed}",
                    kind.name
                );
                assert!(verdict.is_nash || objective == Objective::Optimum);
            }
        }
    }
}
