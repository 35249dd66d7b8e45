//! What the tests share: small random games, brute force, and the binary.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qosgame::formats::{Import, Imported, Text, import, read_game};
use qosgame::game::{Game, Graph, Objective, Utility, Verdict, check};
use serde_json::Value;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Games of up to 7 users and 3 channels, on any graph, with and without utilities.
pub fn small_games() -> impl Strategy<Value = Game> {
    (1..=7usize, 1..=3usize, prop_oneof![Just(1.0), 0.1..0.9]).prop_flat_map(|(users, channels, density)| {
        let thresholds = prop::collection::vec(
            prop::collection::vec(prop_oneof![1 => Just(0), 8 => 1..=3u32, 1 => Just(99)], channels),
            users,
        );
        let links = prop::collection::vec(prop::bool::weighted(density), users * users);
        let utility = (-3..=3i64, 1..=9i64, 1..=3i64)
            .prop_map(|(dormant, gain, harm)| Utility::new(dormant + gain, dormant, dormant - harm));
        (thresholds, links, prop::option::of(prop::collection::vec(utility, users))).prop_map(
            move |(thresholds, links, utilities)| {
                let edges = Graph::complete(users)
                    .edges()
                    .filter(|[a, b]| links[a * users + b])
                    .map(|edge| edge.map(|user| user as u32))
                    .collect::<Vec<_>>();
                let game = Game::from_rows(&thresholds, Graph::from_edges(users, edges).unwrap()).unwrap();
                utilities.into_iter().fold(game, |game, utilities| game.with_utilities(utilities).unwrap())
            },
        )
    })
}

/// Every profile; the first user's strategy changes fastest.
pub fn all_profiles(game: &Game) -> impl Iterator<Item = Vec<u32>> + use<> {
    let (users, strategies) = (game.users() as u32, game.channels() as u32 + 1);
    (0..strategies.pow(users))
        .map(move |code| (0..users).map(|user| code / strategies.pow(user) % strategies).collect())
}

pub fn all_verdicts(game: &Game) -> Vec<Verdict> {
    all_profiles(game).map(|profile| check(game, &profile).unwrap()).collect()
}

pub fn brute_force(verdicts: &[Verdict], objective: Objective) -> i64 {
    let values = verdicts
        .iter()
        .filter(|verdict| verdict.is_nash || objective == Objective::Optimum)
        .map(|verdict| verdict.welfare);
    if objective == Objective::WorstNash { values.min() } else { values.max() }.unwrap()
}

/// A user's utility, straight from the definition.
pub fn utility(game: &Game, profile: &[u32], user: usize) -> i64 {
    let Some(channel) = (profile[user] as usize).checked_sub(1) else { return game.utility(user).dormant };
    let congestion = (0..game.users())
        .filter(|&other| profile[other] == profile[user] && (other == user || game.graph().links(user, other)))
        .count();
    if congestion <= game.threshold(user, channel) as usize {
        game.utility(user).satisfied
    } else {
        game.utility(user).suffering
    }
}

pub fn instance_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("instances").join(name)
}

pub fn instance(name: &str) -> Game {
    read_game(instance_path(name)).unwrap()
}

pub fn written(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn imported(name: &str, content: impl AsRef<[u8]>, settings: &Import) -> qosgame::Result<Imported> {
    import(&Text::from_reader(name, content.as_ref(), None)?, settings)
}

#[track_caller]
pub fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "expected {parts:?} in: {message}");
}

/// Starts `command` with this `action` for Ctrl-C and the hang-up.
pub fn set_signals(command: &mut Command, action: libc::sighandler_t) {
    // SAFETY: `signal` is safe between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, action);
            libc::signal(libc::SIGHUP, action);
            Ok(())
        })
    };
}

/// Starts `command` with so many `bytes` of a `resource`.
pub fn limit_memory(command: &mut Command, resource: u32, bytes: u64) {
    // SAFETY: `setrlimit` is safe between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(resource as _, &libc::rlimit { rlim_cur: bytes, rlim_max: bytes });
            Ok(())
        })
    };
}

/// A scratch folder with a copy of `instances/`, in which the binary runs.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for entry in instance_path("").read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(entry.path(), sandbox.0.path().join(entry.file_name())).unwrap();
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qosgame"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        // The tests may themselves run in the background, or under `nohup`.
        set_signals(&mut command, libc::SIG_DFL);
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// Runs with a limit of 1,000 bytes a file, which fails writes as a full disk does.
    pub fn run_on_full_disk(&self, arguments: &str) -> Output {
        let limit_size = || {
            // SAFETY: the call has no conditions, and the limit outlives it.
            unsafe { libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: 1000, rlim_max: 1000 }) };
            Ok(())
        };
        let mut command = self.command(arguments);
        // SAFETY: `setrlimit` is safe between fork and exec.
        unsafe { command.pre_exec(limit_size) }.output().unwrap()
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        String::from_utf8(self.run(arguments, 0).stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, parts: &[&str]) {
        let output = self.run(arguments, 2);
        assert!(output.stdout.is_empty());
        assert_mentions(String::from_utf8_lossy(&output.stderr), parts);
    }
}
