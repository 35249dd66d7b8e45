//! Tables of today's network: channels outside the plan, groups, allowed channels, and systems whose X points north.

use super::{read, sample, sizes};
use crate::common::{Sandbox, assert_mentions, written};
use qosgame::formats::{Imported, Text, parse_game, read_profiles, write_game};
use qosgame::game::{Game, Graph};

const WIFI: &str = "--range 20 --current-column channel --channel-names 1,6,11";

fn network(name: &str, flags: &str) -> qosgame::Result<Imported> {
    sample(&format!("network/{name}"), flags)
}

fn warnings(imported: qosgame::Result<Imported>) -> String {
    imported.unwrap().warnings.concat()
}

fn thresholds(game: &Game) -> Vec<&[u32]> {
    (0..game.users()).map(|user| game.thresholds(user)).collect()
}

#[test]
fn an_unlisted_channel_satisfies_nobody() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", include_str!("../inputs/network/off_plan_channel.csv"));
    sandbox.write("limits.csv", "1\n".repeat(4));
    for needs in ["--threshold 1", "--thresholds limits.csv", "--rates 6 --demand 4"] {
        sandbox.refuses(&format!("import sites.csv {WIFI} {needs}"), &["line 4", "--keep-unlisted"]);
        sandbox.text(&format!("import sites.csv {WIFI} {needs} --keep-unlisted -o game.json"));
        assert_eq!(sandbox.json("solve game.json")["value"], 3, "{needs}");
        assert_eq!(sandbox.json("check game.json")["suffering"], 3, "{needs}");
    }
    let table = "x,y,channel\n0,0,3.0\n1,0,Auto\n2,0,OFF\n3,0,3\n4,0,auto\n5,0,6\n";
    let game = read("a.csv", table, &format!("{WIFI} --keep-unlisted --rates 6 --demand 0")).unwrap().game;
    assert_eq!(game.channel_names().unwrap(), ["1", "6", "11", "3", "Auto"]);
    assert_eq!((game.current().unwrap(), &game.thresholds(0)[3..]), (&[4, 5, 0, 4, 5, 2][..], &[0, 0][..]));
    assert_mentions(network("channel_auto.csv", WIFI).unwrap_err(), &["`auto`", "--keep-unlisted"]);
}

#[test]
fn a_neighbour_on_an_unlisted_channel_crowds_nobody() {
    for flag in ["", "--keep-unlisted"] {
        let imported = network("off_plan_neighbour.csv", &format!("{WIFI} --fixed-column fixed {flag}")).unwrap();
        assert_eq!(thresholds(&imported.game).iter().map(|row| &row[..3]).collect::<Vec<_>>(), [[1; 3]; 2]);
        assert_mentions(imported.notes.concat(), &["crowd no listed channel: 1"]);
    }
    let anywhere = read("a.csv", "x,y,channel,fixed\n0,0,1,\n1,0,auto,y\n", &format!("{WIFI} --fixed-column fixed"));
    assert_mentions(warnings(anywhere), &["name no channel", "line 3"]);
}

#[test]
fn another_spelling_of_a_channel_is_never_a_further_one() {
    for (names, cell, part) in [
        ("36,44", "36+", "`+`"),
        ("36,44", "36 (40 MHz)", "`(40 MHz)`"),
        ("36,44", "40/80", "`/80`"),
        ("36,44", "ch44", "`ch`"),
        ("36,44", "5180", "frequency of channel 36"),
        ("A,B", "B (wide)", "`(wide)`"),
    ] {
        for flag in ["", "--keep-unlisted"] {
            let flags = format!("--range 1 --current-column channel --channel-names {names} {flag}");
            assert_mentions(
                read("a.csv", format!("x,y,channel\n0,0,{cell}\n"), &flags).unwrap_err(),
                &["line 2", part],
            );
        }
    }
}

#[test]
fn a_range_names_channels_from_zero() {
    let flags = "--range 500 --channels 3 --current-column pci";
    assert_mentions(warnings(network("zero_is_a_channel.csv", flags)), &["--channel-names 0..2"]);
    let named = network("zero_is_a_channel.csv", &format!("{flags} --channel-names 0..2")).unwrap();
    assert_eq!((named.game.current().unwrap(), named.warnings.len()), (&[1, 1, 2][..], 0));
    assert_eq!(warnings(read("a.csv", "x,y,pci\n0,0,0\n1,0,3\n", flags)), "");
    let names = |list: &str| read("a.txt", "a b\n", &format!("--channel-names {list}")).map(|imported| imported.game);
    assert_eq!(names("7,0..2,x,9..9").unwrap().channel_names().unwrap(), ["7", "0", "1", "2", "x", "9"]);
    for (list, part) in [("3..1", "no range"), ("1..x", "no range"), ("0..2,2", "twice"), ("0..9999999999", "too many")]
    {
        assert_mentions(names(list).unwrap_err(), &[part]);
    }
}

#[test]
fn only_rows_of_one_group_are_linked_also_in_the_stored_game() {
    assert_mentions(warnings(network("several_maps.csv", WIFI)), &["--group-column map_id"]);
    assert_eq!(sizes(&network("several_maps.csv", &format!("{WIFI} --group-column map_id")).unwrap()), (4, 0));
    let table = "x,y,building,level,channel,fixed\n0,0,A,1,1,\n1,0,A,1.0,1,\n2,0,A,2,1,\n3,0,B,1,1,\n4,0,A,2,6,yes\n";
    let flags = format!("{WIFI} --fixed-column fixed --group-column building");
    assert_mentions(warnings(read("a.csv", table, &flags)), &["--group-column level"]);
    let Imported { game, warnings: doubts, .. } =
        read("a.csv", table, &format!("{flags} --group-column level")).unwrap();
    assert_eq!((game.graph().edges().collect::<Vec<_>>(), &game.fixed()[0].neighbours[..]), (vec![[0, 1]], &[2][..]));
    assert_eq!((parse_game(&written(|out| write_game(&game, out))).unwrap(), doubts), (game, vec![]));
    let apart = read("a.csv", "x,y,map\n0,0,A\n1,0,A\n90,0,B\n", "--range 9 --group-column map").unwrap().game;
    assert!(apart.graph().layout().is_some());
    let sloppy = read("a.csv", "x,y,map\n0,0,East\n1,0,east\n2,0,\n", "--range 9 --group-column map");
    assert_mentions(warnings(sloppy), &["without a group", "`East` and `east`"]);
}

#[test]
fn bands_are_warned_of_until_each_row_has_its_channels() {
    let flags = "--range 20 --current-column channel --channel-names 1,6,11,36,40,44,48";
    assert_mentions(warnings(network("dual_band_rows.csv", flags)), &["--group-column band", "--allowed-column"]);
    assert_mentions(
        warnings(network("dual_band_rows.csv", &format!("{flags} --group-column band"))),
        &["--allowed-column"],
    );
    for (table, flags) in [
        ("x,y,channel\n0,0,1\n1,0,36\n", flags),
        ("x,y,channel\n0,0,1\n1,0,36\n", &format!("{WIFI} --keep-unlisted")),
        ("x,y,radio\n0,0,2.4GHz\n1,0,5GHz\n", "--range 20"),
    ] {
        assert_mentions(warnings(read("a.csv", table, flags)), &["--allowed-column"]);
    }
    let table = "x,y,band,channel,may\n0,0,2.4,1,1 6 11\n0,0,5,36,36..48\n";
    let settled = read("a.csv", table, &format!("{flags} --group-column band --allowed-column may")).unwrap();
    assert_eq!(thresholds(&settled.game), [[1, 1, 1, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1, 1]]);
    assert!(!settled.warnings.concat().contains("band"));
}

#[test]
fn a_row_may_use_only_its_allowed_channels() {
    let table = "x|y|may\n0|0|0 6\n1|0|6,0\n2|0|11; 0\n3|0|\n4|0|['6', '11']\n5|0|11.0\n";
    for needs in ["--threshold 2", "--rates 6 --demand 3"] {
        let flags = format!("--range 20 --channel-names 0,6,11 --allowed-column may {needs}");
        let game = read("a.csv", table, &flags).unwrap().game;
        assert_eq!(thresholds(&game), [[2, 2, 0], [2, 2, 0], [2, 0, 2], [2, 2, 2], [0, 2, 2], [0, 0, 2]]);
        assert_mentions(read("a.csv", "x,y,may\n0,0,6 13\n", &flags).unwrap_err(), &["line 2", "`may`", "`13`"]);
    }
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "x,y,may\n0,0,1 3\n");
    sandbox.write("limits.csv", "4 4\n");
    sandbox
        .refuses("import sites.csv --range 1 --allowed-column may --thresholds limits.csv", &["row 1", "no channel 3"]);
}

#[test]
fn radios_that_differ_are_no_repeats() {
    let cells = network("cell_name_loses_to_site.csv", "--range 2000 --drop-repeats").unwrap().game;
    assert_eq!(cells.names().unwrap(), ["HILL-A1", "HILL-A2", "HILL-B1", "HILL-B2", "MILL-A1"]);
    for (table, users) in [
        ("site,Sektor,x,y\nHill,A,0,0\nHill,B,0,0\nHill,B,0,0\n", 2),
        ("name,last seen,x,y\nHall,May,0,0\nHall,June,0,0\n", 1),
        ("mac,band,x,y\n02:aa,2.4,0,0\n02:aa,5,0,0\n02:AA,5,1,0\n", 2),
        ("mac,x,y\n00:00:00,0,0\n00:00:00,1,0\n", 2),
        ("mac,x,y\nFF:FF:FF,0,0\nFF:FF:FF,1,0\npending,2,0\npending,3,0\n1.12233E+11,4,0\n1.12233E+11,5,0\n", 6),
        ("name,mac,x,y\nlow,02:aa,0,0\nhigh,02:aa,0,0\nhigh,02:aa,1,0\n", 2),
    ] {
        assert_eq!(read("a.csv", table, "--range 9 --drop-repeats").unwrap().game.users(), users, "{table}");
    }
}

#[test]
fn a_pair_that_was_not_heard_is_no_edge() {
    assert_eq!(sizes(&network("unheard_pair.csv", "--min-weight -82 --weight-column rssi").unwrap()), (4, 2));
}

#[test]
fn json_may_be_a_title_and_blocks_are_no_table() {
    assert_eq!(sizes(&network("json_line_above_table.csv", "--min-weight -82").unwrap()), (3, 2));
    let titled = "{\n \"coordinates\": \"local\"\n}\n{\"by\": 1}\nx,y\n0,0\n1,?\n";
    assert_mentions(read("a.csv", titled, "--range 9").unwrap_err(), &["line 7", "`?`"]);
    assert_mentions(network("braced_scenario.scen", "").unwrap_err(), &["not read"]);
    for text in ["CELLS\n{\n 1 2 DA x;\n}\n", "BEGIN cells of town\n1 P one;\n2 Q one;\nEND cells of town\n"] {
        assert!(!read("a.txt", text, "").unwrap_err().to_string().contains("adjlist"), "{text}");
    }
}

/// The degrees are PROJ's.
#[test]
fn the_area_of_use_or_else_the_user_tells_which_coordinate_is_the_easting() {
    let beijing = "39.900°N 116.400°E";
    let imported = network("x_is_north.csv", "--crs EPSG:4548 --range 90").unwrap();
    assert_eq!(sizes(&imported), (2, 0));
    assert_mentions(imported.notes.concat(), &[beijing]);
    for (table, flags) in [
        ("X,Y\n448688.86,4418598.00\n", "--crs 4548"),
        ("X (EPSG:4548),Y (EPSG:4548)\n4418598.00,448688.86\n", ""),
        ("position\n\"4418598.00, 448688.86\"\n", "--crs 4548"),
    ] {
        let imported = read("a.csv", table, &format!("--range 1 {flags}")).unwrap();
        assert_mentions(imported.notes.concat(), &[beijing]);
        assert_eq!(imported.warnings, [""; 0]);
    }
    let overruled = network("x_is_north.csv", "--crs 4548 --range 90 --x-column X --y-column Y");
    assert_mentions(warnings(overruled), &["outside the area", "--x-column"]);
    // Either way, this lies in Poland.
    let both = read("a.csv", "X,Y\n486991,637231\n", "--crs 2180 --range 1").unwrap_err();
    assert_mentions(both, &["--x-column 1 --y-column 2", "--x-column 2 --y-column 1", "52.23", "°N 21.01"]);
    assert_eq!(warnings(read("a.csv", "northing,easting\n486991,637231\n", "--crs 2180 --range 1")), "");
}

#[test]
fn heights_have_the_unit_and_the_level_that_the_file_declares() {
    assert_eq!(sizes(&network("height_in_feet.geojson", "--z-column geometry --range 50").unwrap()), (2, 1));
    for (system, metres) in [("EPSG:26918+6360", 1200.0), ("2263+5703", 3937.0), ("EPSG:4269+EPSG:8228", 1199.9976)] {
        let point = if system.contains("4269") { "-74 40.7" } else { "584482 450593" };
        let flags = format!("--range 1 --z-column geom --crs {system}");
        let game = read("a.csv", format!("geom\nPOINT Z ({point} 3937)\n"), &flags).unwrap().game;
        assert!((game.graph().layout().unwrap().heights().unwrap()[0] - metres).abs() < 1e-6, "{system}");
    }
    assert_mentions(warnings(network("mixed_altitudes.kml", "--z-column geometry --range 50")), &["`absolute`"]);
}

#[test]
fn number_rescues_a_name_that_a_spreadsheet_has_changed() {
    let game =
        |name: &str| Game::from_rows(&[[1]; 2], Graph::complete(2))?.with_names(vec!["Hall".into(), name.into()]);
    let saved = |cell: &str| format!("user,number,channel\n{cell},2,1\nHall,1,0\n");
    let read = |name, cell| read_profiles(&Text::from_reader("a.csv", saved(cell).as_bytes(), None)?, &game(name)?);
    for (name, cell) in [
        ("Café", "CafÃ©"),
        ("東京", "??"),
        ("MARCH1", "01. Mrz"),
        ("50%", "0.5"),
        ("12:30", "12:30:00 PM"),
        ("=Lab", "#NAME?"),
        ("123456789012345", "1.23457E+14"),
    ] {
        let profiles = read(name, cell).unwrap();
        assert_eq!(profiles.profile, [0, 1]);
        assert_mentions(profiles.warning.unwrap(), &[name, cell, "`number`"]);
    }
    assert_eq!(read("007", "7").unwrap().warning, None);
    for (name, cell) in [("Lab", "Roof"), ("12", "13"), ("AP-2", "AP-9")] {
        assert_mentions(read(name, cell).unwrap_err(), &["no user"]);
    }
    let sandbox = Sandbox::new();
    sandbox.write("game.json", written(|out| write_game(&game("Café").unwrap(), out)));
    sandbox.write("saved.csv", saved("CafÃ©"));
    for command in ["check game.json saved.csv", "replan game.json --current saved.csv"] {
        assert_mentions(String::from_utf8_lossy(&sandbox.run(command, 0).stderr), &["warning: saved.csv", "`Café`"]);
    }
}

#[test]
fn a_channel_in_another_spelling_is_never_kept_as_unlisted() {
    for (names, cell, advice) in [
        ("1,6-11", "6", "write a range as 1..11"),
        ("1;6;11", "11", "put commas between"),
        ("1,6,11", "2.437", "a frequency or a band"),
        ("1,6,11", "2437000", "frequency of channel 6"),
        ("1,5,9", "5955", "frequency of channel 1"),
    ] {
        let flags = format!("--range 9 --current-column ch --channel-names {names} --keep-unlisted");
        assert_mentions(read("a.csv", format!("x,y,ch\n0,0,{cell}\n"), &flags).unwrap_err(), &[advice]);
    }
}

#[test]
fn advice_that_could_give_a_wrong_game_says_what_else_is_needed() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "X,Y,ch\n311000,506000,1\n311010,506000,6\n");
    let import = "import sites.csv --range 20 --threshold 1 --channels 3";
    sandbox.refuses(&format!("{import} --crs EPSG:10306"), &["northing comes first", "--y-column"]);
    let output = sandbox.run(&format!("{import} --current-column ch --keep-unlisted -o game.json"), 0);
    assert_mentions(String::from_utf8_lossy(&output.stderr), &["channels numbered 1 to 3"]);
}
