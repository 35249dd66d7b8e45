//! No result is lost to a signal, a link or a job scheduler.

use crate::common::{Sandbox, assert_mentions, set_signals};
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

fn temporary_files(sandbox: &Sandbox) -> usize {
    let names = sandbox.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().starts_with(".qosgame-")).count()
}

#[test]
fn a_signal_keeps_the_result_and_leaves_no_temporary_file() {
    for signal in [libc::SIGTERM, libc::SIGHUP] {
        let sandbox = Sandbox::new();
        let mut command =
            sandbox.command("enumerate paper-50-users.json --time-limit inf --stream all.jsonl -o census.json");
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        while temporary_files(&sandbox) == 0 {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert_eq!((child.wait().unwrap().code(), temporary_files(&sandbox)), (Some(128 + signal), 0));
        let census: serde_json::Value = serde_json::from_str(&sandbox.read("census.json")).unwrap();
        assert_eq!(census["count"], sandbox.read("all.jsonl").lines().count());
    }
}

#[test]
fn signals_that_were_ignored_stay_ignored() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("enumerate paper-50-users.json --time-limit inf --stream all.jsonl");
    set_signals(&mut command, libc::SIG_IGN);
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while temporary_files(&sandbox) == 0 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGTERM] {
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as i32, signal) };
    }
    // The status tells of the first signal that was heard.
    assert_eq!(child.wait().unwrap().code(), Some(128 + libc::SIGTERM));
}

#[test]
fn a_name_that_promises_another_format_is_refused_before_the_work() {
    let sandbox = Sandbox::new();
    for (arguments, name, fitting) in [
        ("plot missing.json -o", "map.png", ".svg"),
        ("plot missing.json -o", "map.PDF.gz", ".svg"),
        ("solve missing.json --allocation", "plan.xlsx", ".csv or .geojson"),
        ("replan missing.json -o", "plan.csv", ".json"),
        ("export missing.json --to lp -o", "model.mps", ".lp"),
        ("import missing.csv -o", "game.geojson", ".json"),
        ("generate -o", "game.graphml", ".json"),
        ("enumerate missing.json --stream", "all.csv", ".jsonl"),
    ] {
        sandbox.refuses(&format!("{arguments} {name}"), &[name, fitting]);
        assert!(!sandbox.path(name).exists());
    }
    sandbox.run("plot paper-50-users.json -o map.v2", 0);
    assert!(sandbox.read("map.v2").starts_with("<svg"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_to_standard_output_is_written_through() {
    let sandbox = Sandbox::new();
    symlink("/proc/self/fd/1", sandbox.path("out")).unwrap();
    let game = sandbox.text("generate");
    assert_eq!(sandbox.text("generate -o out"), game);
    let mut log = File::create(sandbox.path("log")).unwrap();
    log.write_all(b"before\n").unwrap();
    assert!(sandbox.command("generate -o out").stdout(log).status().unwrap().success());
    assert_eq!((sandbox.read("log"), sandbox.path("out").is_symlink()), (format!("before\n{game}"), true));
}

#[test]
fn links_stay_read_only_files_are_refused_and_gz_is_gzip() {
    let sandbox = Sandbox::new();
    symlink("later.json", sandbox.path("link.json")).unwrap();
    sandbox.text("generate -o link.json");
    assert_eq!((sandbox.read("later.json"), sandbox.path("link.json").is_symlink()), (sandbox.text("generate"), true));
    fs::set_permissions(sandbox.path("later.json"), fs::Permissions::from_mode(0o444)).unwrap();
    sandbox.refuses("generate --users 3 -o link.json", &["link.json", "read-only"]);
    sandbox.text("generate --users 3 -o game.json.gz");
    assert!(fs::read(sandbox.path("game.json.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
    assert_eq!(sandbox.json("info game.json.gz")["users"], 3);
}

#[test]
fn the_merge_of_a_submitted_sweep_waits_for_the_array_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("sbatch", "#!/bin/sh\necho \"$@\" >>calls\necho 7\n");
    fs::set_permissions(sandbox.path("sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    symlink("sweep.toml", sandbox.path("linked.toml")).unwrap();
    let output = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/submit-sweep"))
        .args("linked.toml study 4 --dependency=afterok:1 -a 2-3 --time=5".split(' '))
        .env("PATH", format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap()))
        .env("QOSGAME", env!("CARGO_BIN_EXE_qosgame"))
        .current_dir(sandbox.path(""))
        .output();
    assert_eq!(output.unwrap().stdout, b"7\n");
    let calls = sandbox.read("calls");
    let (array, merge) = calls.split_once('\n').unwrap();
    assert_mentions(array, &["--dependency=afterok:1 -a 2-3 --time=5", "/linked.toml"]);
    assert_mentions(merge, &["--dependency=afterany:7", "merge.log --time=5 /"]);
}
