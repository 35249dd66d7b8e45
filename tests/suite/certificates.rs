//! Models in OPB and their proofs. The ignored tests need VeriPB; `scripts/check-proofs` runs them.

use crate::common::*;
use proptest::prelude::*;
use qosgame::Control;
use qosgame::formats::{Export, Target};
use qosgame::game::{Game, Graph, Objective, Utility, check};
use qosgame::proof::{gap_with_proofs, solve_with_proof};
use qosgame::solve::{Answer, Method, Request, solve};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::io::Read;
use std::path::Path;
use std::process::Command;

fn model(game: &Game, objective: Objective) -> String {
    written(|out| Export::new(game, Target::Opb, objective).unwrap().write(out))
}

/// The answer, and its proof.
fn certified(game: &Game, request: &Request, control: &Control) -> (Answer, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.pbp");
    let certified = solve_with_proof(game, request, &path, control).unwrap();
    assert_eq!(certified.certificates.unwrap()[0].proof, path);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    (certified.result, std::fs::read_to_string(path).unwrap())
}

fn exactly(game: &Game, objective: Objective) -> (Answer, String) {
    certified(game, &Request::new(objective, Method::Auto), &Control::default())
}

/// The model's objective for a welfare.
fn minimised(game: &Game, objective: Objective, welfare: i64) -> i64 {
    let gain = welfare - (0..game.users()).map(|user| game.utility(user).dormant).sum::<i64>();
    if objective == Objective::WorstNash { gain } else { -gain }
}

fn bounds(game: &Game, objective: Objective, answer: &Answer) -> [i64; 2] {
    [answer.bound, answer.value].map(|welfare| minimised(game, objective, welfare))
}

/// The value of a sum in OPB.
fn evaluate(sum: &str, profile: &[u32]) -> i64 {
    let words: Vec<&str> = sum.split_whitespace().collect();
    let term = |term: &[&str]| {
        let (user, channel) = term[1].strip_prefix("x_").unwrap().split_once('_').unwrap();
        let holds = profile[user.parse::<usize>().unwrap() - 1] == channel.parse::<u32>().unwrap();
        term[0].parse::<i64>().unwrap() * i64::from(holds)
    };
    words.chunks(2).map(term).sum()
}

/// What VeriPB prints if it accepts.
fn verify(model: &str, proof: &str) -> Result<String, String> {
    let sandbox = Sandbox::new();
    sandbox.write("model.opb", model);
    sandbox.write("proof.pbp", proof);
    let mut checker = Command::new("veripb");
    checker.arg("--force-checked-deletion").args(["model.opb", "proof.pbp"].map(|name| sandbox.path(name)));
    let output = checker.output().expect("veripb is on the PATH");
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(printed) } else { Err(printed) }
}

#[track_caller]
fn assert_verified(game: &Game, objective: Objective, answer: &Answer, proof: &str) {
    let printed = verify(&model(game, objective), proof).unwrap_or_else(|why| panic!("{objective}, {game:?}: {why}"));
    let [low, high] = bounds(game, objective, answer);
    assert_mentions(&printed, &[&format!("s VERIFIED BOUNDS {low} <= obj <= {high}\n")]);
    assert!(!printed.contains("Warning"), "{printed}");
}

/// Games that are large enough to branch. By turns the graph is complete, channels are identical,
/// and users have priorities.
fn branching_game(seed: u64) -> Game {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let (users, channels) = (random.random_range(8..=13), random.random_range(2..=4));
    let density = [1.0, 0.75, 0.45][seed as usize % 3];
    let (distinct, highest) = if seed.is_multiple_of(2) { (1, 4) } else { (channels - 1, 3) };
    let highest = if density < 1.0 { highest - 2 + (seed / 12 % 2) as u32 } else { highest + 1 };
    let mut row = |_| {
        let own: Vec<u32> = (0..distinct).map(|_| random.random_range(u32::from(distinct == 1)..=highest)).collect();
        own.into_iter().cycle().take(channels).collect::<Vec<_>>()
    };
    let rows: Vec<_> = (0..users).map(&mut row).collect();
    let edges: Vec<_> = Graph::complete(users).edges().filter(|_| random.random_bool(density)).collect();
    let graph = Graph::from_edges(users, edges.into_iter().map(|edge| edge.map(|user| user as u32))).unwrap();
    let (largest, step) = [(1, 1), (20, 1), (5, 6), (1_000_000_000, 1)][seed as usize / 6 % 4];
    let utilities = (0..users).map(|_| Utility::new(step * random.random_range(1..=largest), 0, -1)).collect();
    Game::from_rows(&rows, graph).unwrap().with_utilities(utilities).unwrap()
}

fn paper_game() -> Game {
    instance("paper-50-users.json")
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_model_admits_the_right_profiles_at_their_welfare(game in small_games()) {
        for &objective in Objective::ALL {
            let text = model(&game, objective);
            let mut lines = text.lines().filter(|line| !line.starts_with('*')).map(|line| line.strip_suffix(" ;").unwrap());
            let goal = lines.next().unwrap().strip_prefix("min:").unwrap();
            let rows: Vec<_> = lines.map(|line| line.split_once(" >= ").unwrap()).collect();
            let header = format!("* #variable= {} #constraint= {}\n", game.users() * game.channels(), rows.len());
            prop_assert!(text.starts_with(&header));
            for profile in all_profiles(&game) {
                let verdict = check(&game, &profile).unwrap();
                let admitted = rows.iter().all(|(sum, side)| evaluate(sum, &profile) >= side.parse().unwrap());
                prop_assert_eq!(admitted, if objective == Objective::Optimum { verdict.suffering == 0 } else { verdict.is_nash });
                prop_assert!(!admitted || evaluate(goal, &profile) == minimised(&game, objective, verdict.welfare));
            }
        }
    }

    #[test]
    fn certified_answers_match_brute_force(game in small_games()) {
        let verdicts = all_verdicts(&game);
        for &objective in Objective::ALL {
            let (answer, proof) = exactly(&game, objective);
            prop_assert_eq!(answer.interval(), [brute_force(&verdicts, objective); 2]);
            let [low, high] = bounds(&game, objective, &answer);
            let ending = format!("conclusion BOUNDS {low} {high};\nend pseudo-Boolean proof;\n");
            prop_assert!(proof.ends_with(&ending));
            let checked_rules = ["%", "f", "pbc", "qed;", "pol", "rup", "red", "del", "soli", "output", "conclusion", "end"];
            prop_assert!(proof.lines().skip(1).all(|line| checked_rules.contains(&line.split(' ').next().unwrap())));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    #[ignore = "needs VeriPB"]
    fn veripb_accepts_small_games(game in small_games()) {
        for &objective in Objective::ALL {
            let (answer, proof) = exactly(&game, objective);
            assert_verified(&game, objective, &answer, &proof);
        }
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_every_kind_of_branching() {
    let (mut on_seats, mut on_twins, mut on_sizes, mut on_sizes_of_twins, mut on_blocking) = (0, 0, 0, 0, 0);
    for seed in 0..240 {
        let game = branching_game(seed);
        for &objective in Objective::ALL {
            let (answer, proof) = exactly(&game, objective);
            assert!(answer.is_optimal(), "{objective} of game {seed}");
            assert_verified(&game, objective, &answer, &proof);
            let has = |start: &str, part: &str| {
                usize::from(proof.lines().any(|line| line.starts_with(start) && line.contains(part)))
            };
            on_seats += has("pbc 1 ~better", "x_");
            on_twins += has("red 1 ~better", "-> x_");
            on_sizes += has("pbc 1 ~better", "over_");
            on_sizes_of_twins += has("red 1 ~better", "-> over_");
            on_blocking += usize::from(objective == Objective::WorstNash) * has("pbc 1 ~x_", "");
        }
    }
    let counts = [on_seats, on_twins, on_sizes, on_sizes_of_twins, on_blocking];
    assert!(counts.iter().all(|&count| count >= 5), "{counts:?}");
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_interval_at_any_limit() {
    let interrupted = Control::default();
    interrupted.interrupt.raise();
    let controls = [0, 1, 3, 10, 30].map(|iterations| Control::default().with_iterations(iterations));
    let mut widths = std::collections::BTreeSet::new();
    for game in (0..12).map(branching_game).chain([paper_game()]) {
        for &objective in Objective::ALL {
            for control in controls.iter().chain([&interrupted]) {
                let (answer, proof) = certified(&game, &Request::new(objective, Method::Auto), control);
                assert_verified(&game, objective, &answer, &proof);
                widths.insert(answer.value.abs_diff(answer.bound));
            }
        }
    }
    assert!(widths.len() > 5 && widths.contains(&0), "{widths:?}");
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_regions_of_a_large_game() {
    let sandbox = Sandbox::new();
    sandbox
        .text("generate --users 200 --keep-density --channels 2 --max-threshold 3 --homogeneous channels -o game.json");
    let game = qosgame::formats::read_game(sandbox.path("game.json")).unwrap();
    for objective in [Objective::Optimum, Objective::BestNash] {
        let (answer, proof) =
            certified(&game, &Request::new(objective, Method::Auto), &Control::default().with_iterations(20));
        assert!(answer.bound < 100 && proof.matches("% `better`").count() > 1, "{answer:?}");
        assert_verified(&game, objective, &answer, &proof);
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_rejects_a_better_bound() {
    for game in (0..6).map(branching_game).chain([paper_game()]) {
        for &objective in Objective::ALL {
            let (answer, proof) = exactly(&game, objective);
            let [exact, _] = bounds(&game, objective, &answer);
            let claiming = |value: i64| format!("conclusion BOUNDS {value} {value};");
            for wrong in [exact - 1, exact + 1] {
                let forged = proof.replace(&claiming(exact), &claiming(wrong));
                assert!(verify(&model(&game, objective), &forged).is_err(), "{objective} {wrong}");
            }
        }
    }
    // An interval may not pass for its better end, even where that is true.
    for &objective in Objective::ALL {
        let (game, request) = (paper_game(), Request::new(objective, Method::Auto));
        let (answer, proof) = certified(&game, &request, &Control::default().with_iterations(0));
        let [low, high] = bounds(&game, objective, &answer);
        let forged = proof.replace(&format!("BOUNDS {low} {high};"), &format!("BOUNDS {high} {high};"));
        assert!(verify(&model(&game, objective), &forged).is_err(), "{objective}");
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_rejects_a_changed_threshold() {
    let mut rejected = [0; 3];
    for game in (0..12).map(branching_game) {
        for (place, &objective) in Objective::ALL.iter().enumerate() {
            let (answer, proof) = exactly(&game, objective);
            for user in 0..game.users() {
                let mut rows: Vec<_> = (0..game.users()).map(|user| game.thresholds(user).to_vec()).collect();
                rows[user][0] =
                    if objective == Objective::WorstNash { rows[user][0].saturating_sub(1) } else { rows[user][0] + 1 };
                let utilities = (0..game.users()).map(|user| game.utility(user)).collect();
                let changed = Game::from_rows(&rows, game.graph().clone()).unwrap().with_utilities(utilities).unwrap();
                if solve(&changed, &Request::new(objective, Method::Auto), &Control::default()).unwrap().value
                    != answer.value
                {
                    assert!(verify(&model(&changed, objective), &proof).is_err());
                    rejected[place] += 1;
                }
            }
        }
    }
    assert!(rejected.iter().all(|&count| count > 0), "{rejected:?}");
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_by_the_printed_commands() {
    let sandbox = Sandbox::new();
    let binaries = Path::new(env!("CARGO_BIN_EXE_qosgame")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let commands = [
        ("solve paper-50-users.json --proof it's.pbp.gz", 1),
        ("solve paper-50-users.json --objective worst-nash --proof worst.opb", 1),
        ("solve - --objective best-nash --proof piped.pbp", 1),
        ("gap paper-50-users.json --proof all", 3),
        ("gap six-users-unstable-optimum.json --proof all", 3),
    ];
    for (command, proofs) in commands {
        let game = std::fs::File::open(instance_path("six-users-unstable-optimum.json")).unwrap();
        let report = String::from_utf8(sandbox.command(command).stdin(game).output().unwrap().stdout).unwrap();
        let checks: Vec<_> = report.lines().filter(|line| line.starts_with("  ") && line.contains("veripb ")).collect();
        assert_eq!(checks.len(), proofs, "{report}");
        for check in checks {
            let output = Command::new("sh")
                .args(["-c", check])
                .env("PATH", &path)
                .current_dir(sandbox.path(""))
                .output()
                .unwrap();
            assert!(output.status.success(), "{check}: {}", String::from_utf8_lossy(&output.stderr));
            assert_mentions(String::from_utf8_lossy(&output.stdout), &["s VERIFIED BOUNDS"]);
        }
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_optima_of_a_reproduction() {
    let sandbox = Sandbox::new();
    assert_mentions(sandbox.text("reproduce --quick --layouts 2 --proof -o out"), &["26 games", "exact value for 26"]);
    let index = sandbox.read("out/proofs/index.csv");
    assert_eq!(index.lines().count(), 1 + 26);
    for line in index.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let [game, kept, proof] = [0, 1, 2].map(|cell| sandbox.read(&format!("out/proofs/{}", cells[cell])));
        assert!(kept == model(&qosgame::formats::parse_game(&game).unwrap(), Objective::Optimum));
        assert_mentions(verify(&kept, &proof).unwrap(), &[&format!("BOUNDS -{0} <= obj <= -{0}\n", cells[3])]);
    }
}

#[test]
fn a_proof_improves_on_a_poor_profile() {
    let mut request = Request::new(Objective::Optimum, Method::CrossEntropyPlain);
    request.cross_entropy.samples = Some(2);
    let mut improved = 0;
    for game in (0..12).map(branching_game) {
        let best = solve(&game, &Request::default(), &Control::default()).unwrap();
        improved += usize::from(solve(&game, &request, &Control::default()).unwrap().value < best.value);
        assert_eq!(certified(&game, &request, &Control::default()).0.interval(), best.interval());
    }
    assert!(improved > 0);
}

#[test]
fn a_work_limit_gives_the_same_proof_on_any_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| certified(&paper_game(), &Request::default(), &Control::default().with_iterations(200)).1)
    };
    assert!(on(1) == on(3));
}

#[test]
fn gap_writes_three_models_and_their_proofs() {
    let (game, folder) = (instance("six-users-unstable-optimum.json"), tempfile::tempdir().unwrap());
    let certified = gap_with_proofs(&game, 5, &folder.path().join("new"), &Control::default()).unwrap();
    let (gap, certificates) = (certified.result, certified.certificates.unwrap());
    assert_eq!(certificates.len(), 3);
    for (certificate, answer) in certificates.iter().zip([&gap.optimum, &gap.best_nash, &gap.worst_nash]) {
        let objective = certificate.objective;
        assert_eq!(answer.interval(), [brute_force(&all_verdicts(&game), objective); 2]);
        assert_eq!(std::fs::read_to_string(&certificate.model).unwrap(), model(&game, objective));
        let [low, high] = bounds(&game, objective, answer);
        assert_mentions(std::fs::read_to_string(&certificate.proof).unwrap(), &[&format!("BOUNDS {low} {high};")]);
    }
}

#[test]
fn a_gzipped_proof_unpacks_to_the_plain_one() {
    let sandbox = Sandbox::new();
    for name in ["proof.pbp", "proof.pbp.gz"] {
        let answer = sandbox.json(&format!("solve paper-50-users.json --iterations 500 --proof {name}"));
        assert_eq!(answer["certificates"][0]["proof"], name);
    }
    let mut unpacked = String::new();
    let packed = std::fs::File::open(sandbox.path("proof.pbp.gz")).unwrap();
    flate2::read::MultiGzDecoder::new(packed).read_to_string(&mut unpacked).unwrap();
    assert!(unpacked == sandbox.read("proof.pbp"));
}

#[test]
fn a_full_disk_keeps_the_answer_and_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("proof.pbp", "old");
    let files = sandbox.path("").read_dir().unwrap().count();
    let output = sandbox.run_on_full_disk("solve paper-50-users.json --proof proof.pbp --json");
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(String::from_utf8_lossy(&output.stderr), &["error: proof.pbp: "]);
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(answer["value"], sandbox.json("solve paper-50-users.json")["value"]);
    assert!(answer.get("certificates").is_none());
    assert_eq!((sandbox.read("proof.pbp").as_str(), sandbox.path("").read_dir().unwrap().count()), ("old", files));
}

#[test]
fn unfit_games_and_destinations_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.text("generate --users 1025 --keep-density -o large.json");
    sandbox.refuses("solve large.json --proof proof.pbp", &["users for a proof", "1024"]);
    sandbox.refuses("gap large.json --proof proofs", &["users for a proof", "1024"]);
    assert!(!sandbox.path("proof.pbp").exists() && !sandbox.path("proofs").exists());
    sandbox.refuses("solve paper-50-users.json --proof -", &["proof", "standard output"]);
    sandbox.refuses("solve paper-50-users.json --proof paper-50-users.json", &["choose another name", ".pbp"]);
    sandbox.write("game", sandbox.read("paper-50-users.json"));
    sandbox.refuses("solve game --proof game", &["already reads"]);
}
