//! The reduction of Theorem 2, and the stress tester on broken variants of it.

use crate::common::{assert_mentions, written};
use qosgame::formats::{parse_failure, parse_triples, write_failure};
use qosgame::game::{Game, Graph, Strategy};
use qosgame::reduction::{Decision, Family, Instance, Reduction, Theorem2, decide, draw_instance, exact_cover};
use qosgame::solve::Method;
use qosgame::stress::{Campaign, Case, Trial, replay, stress, stress_reduction};
use qosgame::{Control, Result};

fn decided(instance: &Instance, method: Method) -> Decision {
    let control = if method.is_exact() { Control::default() } else { Control::default().with_iterations(3) };
    decide(instance, &Theorem2::new(), method, &control).unwrap()
}

fn trial(cases: usize, max_size: usize) -> Trial {
    let mut trial = Trial::default();
    (trial.cases, trial.max_size) = (cases, max_size);
    trial
}

#[test]
fn triples_are_read_with_comments_repeats_and_shared_names() {
    let instance = parse_triples("# title\n\na a a\nb b b # remark\na  a\ta\n").unwrap();
    assert_eq!((instance.size(), instance.triples().len()), (2, 2));
    for saved in ["a,a,a\nb, b, b\n", "a;a;a;\n;;;\nb;b;b;", "a\ta\ta\nb b b\n"] {
        assert_eq!(parse_triples(saved).unwrap(), instance, "{saved:?}");
    }
    assert_mentions(parse_triples("a b c\nd e\n").unwrap_err(), &["line 2", "has 2"]);
}

#[test]
fn families_keep_their_promise_and_the_game_decides_them() {
    for (size, seed) in (2..=8).flat_map(|size| (0..6).map(move |seed| (size, seed))) {
        for &family in Family::ALL {
            let instance = draw_instance(family, size, None, seed).unwrap();
            let truth = exact_cover(&instance).is_some();
            assert_eq!((instance.obstacle(), instance.size()), (None, size));
            assert!(family == Family::Random || truth == (family == Family::Planted));
            assert_eq!(decided(&instance, Method::Auto).perfect_matching, Some(truth));
        }
    }
}

#[test]
fn counting_says_no_with_the_reason() {
    let unequal = decided(&parse_triples("a 1 x\nb 1 y\n").unwrap(), Method::Auto);
    assert_eq!(unequal.perfect_matching, Some(false));
    assert_mentions(unequal.reason, &["2, 1 and 2"]);
    let few = Instance::new([(); 3].map(|()| vec!["a".into(), "b".into()]), vec![[0, 0, 0]]).unwrap();
    assert_mentions(decided(&few, Method::Auto).reason, &["cannot cover"]);
}

#[test]
fn a_heuristic_never_says_no() {
    assert_eq!(decided(&draw_instance(Family::No, 4, None, 1).unwrap(), Method::CrossEntropy).perfect_matching, None);
}

#[test]
fn the_reduction_survives_every_method() {
    let findings = stress(Campaign::Reduction, &trial(45, 5), &Control::default()).unwrap();
    assert_eq!((findings.cases, findings.by_size.len(), findings.counterexamples), (45, 5, vec![]));
    assert_eq!(findings.by_size.iter().map(|size| size.cases).collect::<Vec<_>>(), [1, 11, 11, 11, 11]);
}

enum Broken {
    ThresholdTwo,
    MissingFiller,
}

impl Broken {
    fn users(&self, instance: &Instance) -> usize {
        let has_fillers = instance.triples().len() > instance.size();
        Theorem2::new().target(instance) as usize - usize::from(matches!(self, Self::MissingFiller) && has_fillers)
    }
}

impl Reduction for Broken {
    fn game(&self, instance: &Instance) -> Result<Game> {
        let (sound, most) = (Theorem2::new().game(instance)?, if matches!(self, Self::ThresholdTwo) { 2 } else { 3 });
        let row = |user| sound.thresholds(user).iter().map(|&threshold| threshold.min(most)).collect();
        Game::from_rows(
            &(0..self.users(instance)).map(row).collect::<Vec<Vec<_>>>(),
            Graph::complete(self.users(instance)),
        )
    }

    fn target(&self, instance: &Instance) -> i64 {
        self.users(instance) as i64
    }

    fn profile(&self, instance: &Instance, matching: &[usize]) -> Vec<Strategy> {
        Theorem2::new().profile(instance, matching)[..self.users(instance)].to_vec()
    }

    fn matching(&self, instance: &Instance, profile: &[Strategy]) -> Vec<usize> {
        Theorem2::new().matching(instance, profile)
    }
}

#[test]
fn broken_reductions_are_caught_shrunk_and_replayed() {
    for (broken, claim, smallest) in [
        (Broken::ThresholdTwo, "a matching reaches the target", (1, 1)),
        (Broken::MissingFiller, "only a matching reaches the target", (2, 3)),
    ] {
        let findings = stress_reduction(&broken, &trial(36, 4), &Control::default()).unwrap();
        let found = findings.counterexamples.iter().find(|found| found.claim == claim).unwrap();
        let Case::Matching(instance) = &found.case else { panic!("not a matching instance") };
        assert_eq!((instance.size(), instance.triples().len()), smallest);
        let saved = parse_failure(&written(|out| write_failure(found, out))).unwrap();
        assert_eq!(replay(&saved, &broken, &Control::default()).unwrap().failures, 1);
        assert_eq!(replay(&saved, &Theorem2::new(), &Control::default()).unwrap().failures, 0);
    }
}
