//! A deployed network: fixed transmitters, ranges and heights, and the allocation on its way out and back.

use crate::common::{Sandbox, assert_mentions, written};
use qosgame::formats::{parse_game, parse_profile, write_allocation, write_game};
use qosgame::game::{Game, Graph, Layout};
use serde_json::{Value, json};

/// A and B fill channel 1. C bears nobody beside it on 6. The neighbour holds 11, where D bears nobody either.
fn street() -> Value {
    json!({
        "format": "qosgame/1",
        "names": ["A", "B", "C", "D"],
        "thresholds": [[2, 0, 0], [2, 0, 0], [0, 1, 2], [2, 2, 1]],
        "utilities": [[2, 0, -1], [2, 0, -1], [2, 0, -1], [1, 0, -1]],
        "channel_names": ["1", "6", "11"],
        "current": [1, 2, 2, 3],
        "source_rows": [1, 2, 4, 5],
        "fixed": [{"name": "Next door", "channel": 3, "neighbours": [3, 4], "position": [42.3601, -71.06]}],
        "graph": {"range": 50, "lat_lon": [[42.36, -71.06], [42.36, -71.06], [42.3602, -71.06], [42.3603, -71.0601]]}
    })
}

fn game_of(file: &Value) -> Game {
    parse_game(&file.to_string()).unwrap()
}

fn sandbox_with_street() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("street.json", street().to_string());
    sandbox.write("kept.json", "[1, 1, 2, 0]");
    sandbox
}

#[test]
fn a_game_file_keeps_the_deployment() {
    let mut file = street();
    file["graph"] =
        json!({"ranges": [5, 1, 1, 30], "heights": [0, 0, 9, 0], "positions": [[0, 0], [4, 0], [0, 0], [40, 0]]});
    let game = game_of(&file);
    assert_eq!(game.graph().edges().collect::<Vec<_>>(), [[0, 1]]);
    assert_eq!((game.thresholds(2), game.thresholds(3)), (&[0, 1, 1][..], &[2, 2, 0][..]));
    assert_eq!(parse_game(&written(|out| write_game(&game, out))).unwrap(), game);
    for (key, value, parts) in [
        ("current", json!([1, 4, 0, 0]), &["current", "user 2"][..]),
        ("channel_names", json!(["1", "6", "6"]), &["channel_names", "entry 3"]),
        ("fixed", json!([{"channel": 0, "neighbours": [1]}]), &["fixed, entry 1", "channel"]),
        ("fixed", json!([{"channel": 1, "neighbours": [5]}]), &["fixed, entry 1", "no user 5"]),
        ("source_rows", json!([1, 2]), &["source_rows"]),
    ] {
        let mut file = street();
        file[key] = value;
        assert_mentions(parse_game(&file.to_string()).unwrap_err(), parts);
    }
}

#[test]
fn fixed_transmitters_share_the_rate_also_where_they_outnumber_the_users() {
    let fixed = |count| vec![json!({"channel": 1, "neighbours": [1]}); count];
    let alone = |count| {
        game_of(
            &json!({"format": "qosgame/1", "demands": [3], "rates": [12], "graph": "complete", "fixed": fixed(count)}),
        )
    };
    assert!(alone(3).threshold(0, 0) > 0 && alone(4).threshold(0, 0) == 0);
    assert!(written(|out| write_allocation(&alone(2), &[1], out)).contains("\n1,1,3,4,4.0,satisfied,"));
}

#[test]
fn height_adds_to_the_distance_at_a_right_angle() {
    let is_linked = |layout: Layout, rise| {
        Graph::from_layout(layout.with_heights(vec![0.1, 0.1 + rise]).unwrap()).unwrap().links(0, 1)
    };
    let plane = || Layout::plane(vec![[0.0, 0.0], [0.3, 0.0]], 0.5).unwrap();
    assert!(is_linked(plane(), 0.4) && !is_linked(plane(), 0.401));
    let mast = || Layout::globe(vec![[48.1, 11.5]; 2], 2000.0).unwrap();
    assert!(is_linked(mast(), 2000.0) && !is_linked(mast(), 2000.01));
}

#[test]
fn the_allocation_says_why_a_user_is_left_out() {
    let sheet = written(|out| write_allocation(&game_of(&street()), &[1, 1, 2, 0], out));
    let lines: Vec<_> = sheet.lines().collect();
    assert!(
        lines[0].ends_with(
            ",number,channel_name,previous_channel,previous_channel_name,source_row,reason,latitude,longitude"
        )
    );
    assert_eq!(lines[2], "B,1,2,2,,satisfied,2,1,2,6,2,,42.36,-71.06");
    let reason = "channel 1: filled by A, B; channel 6: C would suffer; channel 11: filled by Next door (fixed)";
    assert_eq!(lines[4], format!("D,0,0,,,dormant,4,,3,11,5,\"{reason}\",42.3603,-71.0601"));
}

#[test]
fn replan_reports_before_and_after_and_its_files_read_back() {
    let sandbox = sandbox_with_street();
    let report = sandbox.text("replan street.json -o plan.json --allocation plan.csv");
    let words = report.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_mentions(words, &["user from to row B 6 1 2 C 6 11 4 D 11 6 5", "Welfare -1 7", "Changes 3", "optimal"]);
    for file in ["plan.json", "plan.csv"] {
        assert_eq!(sandbox.json(&format!("check street.json {file}"))["welfare"], 7);
        assert_eq!(sandbox.json(&format!("replan street.json --current {file}"))["changes"], 0);
    }
    assert_eq!(sandbox.json("check street.json")["suffering"], 3);
    let plan = sandbox.json("replan street.json --current kept.json --change-cost 0.6");
    assert_eq!((&plan["changes"], &plan["score"], &plan["status"]), (&json!(0), &json!(6.0), &json!("optimal")));
    sandbox.refuses("check paper-50-users.json", &["no current plan"]);
    sandbox.refuses("replan street.json --current plan.csv --allocation plan.csv", &["already reads"]);
}

#[test]
fn replan_says_what_becomes_of_the_unserved() {
    let sandbox = Sandbox::new();
    let game =
        json!({"format": "qosgame/1", "thresholds": vec![[1, 1]; 4], "graph": "complete", "current": [1, 1, 1, 2]});
    sandbox.write("room.json", game.to_string());
    let plain = sandbox.text("replan room.json");
    assert_mentions(&plain, &["switches 2 users off", "satisfy 1, not 2", "--keep-on"]);
    assert!(!plain.contains("Method") && sandbox.text("replan room.json --verbose").contains("Method"));
    assert_mentions(sandbox.text("replan room.json --keep-on"), &["worst excess over a threshold is 2 transmitters"]);
    for (flags, value, changes) in [
        ("--keep-on", -2, 0),
        ("--max-changes 1", -1, 1),
        ("--allow-suffering", 2, 2),
        ("--allow-suffering --change-cost 3", -2, 0),
    ] {
        let plan = sandbox.json(&format!("replan room.json {flags}"));
        assert_eq!(
            [&plan["value"], &plan["changes"], &plan["status"]],
            [&json!(value), &json!(changes), &json!("optimal")]
        );
    }
    sandbox.refuses("replan room.json --max-changes -1", &["--max-changes"]);
}

#[test]
fn geojson_has_the_longitude_first_and_the_same_columns() {
    let sandbox = sandbox_with_street();
    sandbox.run("check street.json kept.json --allocation plan.GeoJSON", 0);
    let feature = &serde_json::from_str::<Value>(&sandbox.read("plan.GeoJSON")).unwrap()["features"][2];
    assert_eq!(feature["geometry"], json!({"type": "Point", "coordinates": [-71.06, 42.3602]}));
    let properties = ["user", "channel", "channel_name", "source_row"].map(|key| &feature["properties"][key]);
    assert_eq!(properties, [&json!("C"), &json!(2), &json!("6"), &json!(4)]);
    assert_eq!(parse_profile(&sandbox.read("plan.GeoJSON"), &game_of(&street())).unwrap(), [1, 1, 2, 0]);
}

#[test]
fn the_map_marks_changes_gives_reasons_and_leads_to_the_true_spot() {
    let map = sandbox_with_street().text("plot street.json kept.json");
    assert_mentions(
        map,
        &[
            "Changed (2)",
            "B: channel 1 (was channel 6)",
            "channel 6: C would suffer",
            "Next door: fixed on channel 11",
            "leads to the true spot",
        ],
    );
}

#[test]
fn the_map_shows_each_users_share_of_a_simulation() {
    let sandbox = Sandbox::new();
    let served = sandbox.json("simulate paper-50-users.json --runs 8 -o runs.json")["summary"]["served"].clone();
    let map = sandbox.text("plot paper-50-users.json runs.json");
    for (share, number) in served.as_array().unwrap().iter().zip(1..) {
        assert_mentions(
            &map,
            &[&format!(">{number}: satisfied in {:.1}% of the runs", 100.0 * share.as_f64().unwrap())],
        );
    }
    sandbox.refuses("plot six-users-poor-equilibrium.json runs.json", &["runs.json", "served", "50 users"]);
}

#[test]
fn an_allocation_reads_back_after_a_spreadsheet_has_saved_it() {
    let names = ["007", "=1+1", "Hall", "Hall", "#4", "123456789012345", "true", "7"].map(String::from);
    let game = Game::from_rows(&[[1, 1]; 8], Graph::complete(8)).unwrap().with_names(names.into()).unwrap();
    let game = game.with_channel_names(vec!["06".into(), "-1".into()]).unwrap();
    let profile = [1, 2, 0, 1, 2, 0, 1, 2];
    assert_eq!(parse_profile(&written(|out| write_allocation(&game, &profile, out)), &game).unwrap(), profile);
    let saved = "Plan for May;;\nnumber;User;Channel name\n8;7;-1\n7;TRUE;6\n6;1,23457E+14;\n5;#4;-1\n4;Hall;6,0\n3;Hall;\n2;=1+1;-1\n1;7;6\n";
    assert_eq!(parse_profile(saved, &game).unwrap(), profile);
}

#[test]
fn names_that_became_dates_go_by_their_number() {
    let game = game_of(&street()).with_names(["2-14", "1/3", "AP-1", "AP-2"].map(String::from).into()).unwrap();
    let saved = "user,number,channel_name\n03/01/2026,2,6\n14-Feb,1,1\nAP-1,3,off\nAP-2,4,11\n";
    assert_eq!(parse_profile(saved, &game).unwrap(), [1, 2, 0, 3]);
    assert_mentions(parse_profile(&saved.replace("AP-2", "AP-9"), &game).unwrap_err(), &["no user `AP-9`"]);
}

#[test]
fn a_result_is_matched_by_its_names_too() {
    let (game, result) = (game_of(&street()), |names: &str, channels: [&str; 3]| {
        let names: Vec<char> = names.chars().collect();
        json!({"optimum": {"profile": [1, 2, 3, 0]}, "names": names, "channel_names": channels}).to_string()
    });
    assert_eq!(parse_profile(&result("BCDA", ["11", "1", "6"]), &game).unwrap(), [0, 3, 1, 2]);
    assert_mentions(parse_profile(&result("ABCE", ["1", "6", "11"]), &game).unwrap_err(), &["names", "`D`"]);
    assert_mentions(parse_profile(&result("ABCD", ["1", "6", "13"]), &game).unwrap_err(), &["channel_names", "`13`"]);
    let renamed = game.with_channel_names(["0", "1", "2"].map(String::from).into()).unwrap();
    assert_mentions(parse_profile("name,channel\nA,1\n", &renamed).unwrap_err(), &["line 2", "name or its number"]);
}

#[test]
fn a_flat_plan_in_geojson_imports_again() {
    let sandbox = Sandbox::new();
    sandbox.text("import office.csv --range 24 --threshold 1 -o office.json");
    sandbox.text("solve office.json --allocation plan.geojson");
    let again = sandbox.json("import plan.geojson --range 24 --threshold 1 -o again.json");
    assert_eq!(again["edges"], sandbox.json("info office.json")["edges"]);
}

#[test]
fn a_doubtful_allocation_is_refused_with_its_line() {
    let game = game_of(&street());
    assert_eq!(parse_profile("user,channel_name\nD,11\nC,\nB,1\nA,6\n", &game).unwrap(), [2, 1, 0, 3]);
    for (text, parts) in [
        ("user,channel_name\nA,1\nB,2\n", &["line 3", "no channel called `2`"][..]),
        ("user,channel\nA,1\nB,6\n", &["line 3", "channel_name"]),
        ("user,channel,channel_name\nA,1,6\n", &["line 2", "agree"]),
        ("user,channel\nA,1\nE,1\n", &["line 3", "no user `E`"]),
        ("user,channel\nA,1\nA,1\n", &["line 3", "a row already"]),
        ("user,channel\nA,1\nB,1\nD,1\n", &["no row for user `C`"]),
        ("user,channel_name\nA,#REF!\n", &["line 2", "error of a formula"]),
        (r#"{"features": [{"properties": {"user": "E", "channel": 1}}]}"#, &["feature 1", "no user `E`"]),
        ("1 2 3 0", &["line 1", "JSON list"]),
    ] {
        assert_mentions(parse_profile(text, &game).unwrap_err(), parts);
    }
    let twins = game.with_names(["A", "A", "C", "D"].map(String::from).into()).unwrap();
    assert_mentions(parse_profile("user,channel\nA,1\n", &twins).unwrap_err(), &["2 users are called `A`"]);
}
