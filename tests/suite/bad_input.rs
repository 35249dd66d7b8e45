//! Bad input gets exit status 2 and a message that names the file, the place and the cause.

use crate::common::Sandbox;

#[test]
fn bad_game_files() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &[&str]); 14] = [
        (r#""thresholds": [[1, 2], [3]], "graph": "complete""#, &["thresholds", "row 2"]),
        (r#""thresholds": [[1], [1]], "graph": {"edges": [[0, 1]]}"#, &["edges, row 1", "user 0"]),
        (r#""thresholds": [[1], [1]], "graph": {"edges": [[1, 2], [1, 3]]}"#, &["edges, row 2", "user 3"]),
        (r#""thresholds": [[1], [1]], "graph": {"edges": [[2, 2]]}"#, &["to itself"]),
        (r#""thresholds": [[1], [2.5]], "graph": "complete""#, &["thresholds, row 2", "2.5"]),
        (r#""thresholds": [[-1]], "graph": "complete""#, &["negative"]),
        (r#""treshold": [[1]], "graph": "complete""#, &["unknown key `treshold`"]),
        (r#""thresholds": [[1]]"#, &["missing key `graph`"]),
        (r#""thresholds": [[1]], "thresholds": [[2]], "graph": "complete""#, &["duplicate key"]),
        (r#""demands": [NaN], "rates": [1], "graph": "complete""#, &["demands", "NaN"]),
        (r#""demands": [1], "rates": [1], "contention": [0.5, 1], "graph": "complete""#, &["contention, entry 2"]),
        (r#""thresholds": [[1]], "graph": {"positions": [[0, 0]]}"#, &["range"]),
        (r#""thresholds": [[1]], "utilities": [[1, 1, 0]], "graph": "complete""#, &["utilities, row 1", "falling"]),
        (
            r#""thresholds": [[1]], "utilities": [[1e18, 1, 0]], "graph": "complete""#,
            &["utilities, row 1", "1000000000"],
        ),
    ];
    for (keys, parts) in cases {
        sandbox.write("bad.json", format!(r#"{{"format": "qosgame/1", {keys}}}"#));
        sandbox.refuses("info bad.json", &[&["bad.json"], parts].concat());
    }
    sandbox.write("bad.json", r#"{"future": 1, "format": "qosgame/2"}"#);
    sandbox.refuses("info bad.json", &["qosgame/2"]);
    sandbox.refuses("info absent.json", &["absent.json"]);
}

#[test]
fn nonsense_settings() {
    let sandbox = Sandbox::new();
    let cases = [
        ("solve GAME --method branch-price --objective worst-nash", "cannot serve"),
        ("solve GAME --method closed-form", "complete graph"),
        ("solve GAME --method cross-entropy --samples 0", "samples"),
        ("solve GAME --method cross-entropy-plain --elite 1.5", "elite"),
        ("solve GAME --time-limit NaN", "--time-limit"),
        ("solve GAME --threads 0", "--threads"),
        ("gap GAME --runs 0", "runs"),
        ("simulate GAME --dynamics q-learning --temperature 0", "temperature"),
        ("export GAME --to nfg -o game.nfg", "5^50"),
        ("generate --high-share 1.5", "high-share"),
        ("generate --users 4000000000", "limit is 4000000"),
        ("sweep sweep.toml --shard 5/4 -o study", "shard"),
    ];
    for (arguments, part) in cases {
        sandbox.refuses(&arguments.replace("GAME", "paper-50-users.json"), &[part]);
    }
    assert!(!sandbox.path("game.nfg").exists());
}

#[test]
fn input_past_the_limits() {
    let sandbox = Sandbox::new();
    sandbox.write("huge.col", "p edge 4000000000 1\ne 1 2\n");
    sandbox.refuses("import huge.col --threshold 1", &["huge.col", "line 1", "too many users"]);
    sandbox.write("sparse.col", "p edge 1000000 1\ne 1 2\n");
    sandbox.refuses("import sparse.col --threshold 1 --complement", &["too many edges"]);
    sandbox.refuses("import sparse.col --threshold 1 --channels 1000", &["too many matrix cells"]);
    sandbox.write("crowd.csv", "x,y\n".to_owned() + &"1,1\n".repeat(100_000));
    sandbox.refuses("import crowd.csv --threshold 1 --range 1", &["crowd.csv", "too many edges"]);
}

#[test]
fn a_slip_in_a_flag_overwrites_nothing() {
    let sandbox = Sandbox::new();
    let table = sandbox.read("access-points.csv");
    sandbox.refuses("import access-points.csv --range 50 --rates 6 -o ./access-points.csv", &["choose another"]);
    sandbox.refuses("gap access-points.csv", &["qosgame import"]);
    sandbox.write("results.csv", &table);
    sandbox.refuses("sweep sweep.toml -o .", &["results.csv"]);
    assert_eq!([sandbox.read("access-points.csv"), sandbox.read("results.csv")], [table.as_str(); 2]);
}
