//! The advice in an importer's error is followed, and must lead to the right game.

use super::{read, sample, sizes, zipped};
use crate::common::{Sandbox, assert_mentions};
use qosgame::formats::{Imported, parse_profile};
use qosgame::game::{Game, Graph};

const WIFI: &str = "--range 20 --current-column ch --channel-names 1,6,11";
const LAMBERT_93: &str = "+proj=lcc +lat_0=46.5 +lon_0=3 +lat_1=49 +lat_2=44 +x_0=700000 +y_0=6600000 +ellps=GRS80";

/// Every table here means three users, of whom only the first two are linked.
#[track_caller]
fn assert_right(imported: qosgame::Result<Imported>, advice: &str) {
    let game = imported.unwrap_or_else(|error| panic!("{advice}: {error}")).game;
    assert_eq!((game.users(), game.graph().edges().collect::<Vec<_>>()), (3, vec![[0, 1]]), "{advice}");
}

/// The table with a further column.
fn sites(header: &str, cells: [&str; 3]) -> String {
    format!("x,y,{header}\n0,0,{}\n10,0,{}\n90,0,{}\n", cells[0], cells[1], cells[2])
}

#[test]
fn a_flag_that_an_error_names_gives_the_right_game() {
    let (near, plain) = ("--range 20", sites("ch", ["1", "6", "3"]));
    let mercator = "1280174,6123507\n1280194,6123507\n1280400,6123507\n";
    let poland = "X,Y\n486991,637231\n486991,637241\n486991,637331\n";
    let degrees = "SRID=3857;POINT(11.5 48.1)\nSRID=3857;POINT(11.5 48.1001)\nSRID=3857;POINT(11.5 48.101)\n";
    let cases: [(&str, &str, &str, &str); 23] = [
        (&plain, "", "--range METRES", near),
        (&sites("r", ["20"; 3]), "", "--range-column", "--range-column r"),
        (&plain, WIFI, "--keep-unlisted", "--keep-unlisted"),
        (&plain, "--range 20 --current-column ch", "--channel-names", "--channel-names 1,6,11 --keep-unlisted"),
        (&plain, "--range 20 --keep-unlisted --channels 3", "--current-column", "--current-column ch"),
        (
            &sites("ch,may", ["1,1 6", "6,1 6", "36,36"]),
            "--range 20 --current-column ch --channel-names 1,6",
            "--allowed-column",
            "--channel-names 36 --allowed-column may",
        ),
        (
            &(sites("ch,fixed", ["1,"; 3]) + "5,0,6,y\n"),
            "--range 20 --channels 6 --fixed-column fixed",
            "--current-column",
            "--current-column ch",
        ),
        (
            &(sites("ch,fixed", ["1,"; 3]) + "5,0,0,y\n"),
            "--range 20 --current-column ch --fixed-column fixed",
            "--channel-names",
            "--channel-names 0..1",
        ),
        (&plain, "--range 20 --rates 6", "give --demand", "--demand 3"),
        (&sites("demand", ["1", "", "1"]), "--range 20 --rates 6", "give --demand", "--demand 3"),
        (&sites("demand_kbps", ["1"; 3]), "--range 20 --rates 6000", "--demand-column", "--demand-column demand_kbps"),
        (&sites("r", ["20", "", "20"]), "--range-column r", "give --range", near),
        (&format!("{plain},,1\n"), near, "--skip-missing", "--skip-missing"),
        ("u,v\n0,0\n10,0\n90,0\n", near, "--x-column and --y-column", "--x-column u --y-column v"),
        ("u,v\n0,0\n10,0\n90,0\n", "--range 20 --x-column u", "--y-column too", "--y-column v"),
        (&sites("x", ["7"; 3]), near, "--x-column NUMBER", "--x-column 1"),
        ("x;y\n0;0\n1,234;0\n90;0\n", near, "--decimal ,", "--decimal ,"),
        (&format!("lon,lat\n{mercator}"), near, "their system with --crs", "--crs 3857"),
        (degrees, near, "--crs EPSG:4326", "--crs EPSG:4326"),
        (
            "geom\nSRID=3857;POINT(1280174 6123507)\nPOINT(1280194 6123507)\nPOINT(1280400 6123507)\n",
            near,
            "one system for all",
            "--crs 3857",
        ),
        (poland, "--range 20 --crs 2180", "--x-column 2 --y-column 1", "--x-column 2 --y-column 1"),
        ("from,to,ch,dBm\na,b,1,-60\nb,c,6,-90\n", "--min-weight -82", "--weight-column", "--weight-column dBm"),
        ("a,b,wifi,x\nc,,wifi,x\n", "", "--source-column and --target-column", "--source-column 1 --target-column 2"),
    ];
    for (content, flags, advice, remedy) in cases {
        assert_mentions(read("a.csv", content, flags).expect_err(advice), &[advice]);
        assert_right(read("a.csv", content, &format!("{flags} {remedy}")), advice);
    }
    let lists = "a b c d e f\nb c\n";
    assert_mentions(read("a.txt", lists, "").unwrap_err(), &["--format adjlist"]);
    assert_eq!(sizes(&read("a.txt", lists, "--format adjlist").unwrap()), (6, 6));
}

#[test]
fn an_edit_that_an_error_asks_for_gives_the_right_game() {
    let (near, named) = ("--range 20", sites("name", ["a", "b", "c"]));
    let channel = |cell| sites("ch", ["1", "6", cell]);
    let with_fixed = |row: &str| sites("ch,fixed", ["1,"; 3]) + row;
    let fixed = format!("{WIFI} --fixed-column fixed");
    let cases: [(&str, &str, &str, [&str; 2]); 19] = [
        (&channel("none"), WIFI, "write `off`", ["none", "off"]),
        (&channel("11+"), WIFI, "write the channel alone", ["11+", "11"]),
        (&channel("2462"), WIFI, "channel 11; write the channel", ["2462", "11"]),
        (&channel("6 13"), "--range 20 --channel-names 1,6 --allowed-column ch", "only the channels of", [" 13", ""]),
        (&with_fixed("5,0,6,maybe\n"), &fixed, "write yes", ["maybe", "yes"]),
        (&with_fixed("5,0,,yes\n"), &fixed, "or remove the row", ["5,0,,yes\n", ""]),
        (&sites("z", ["1", "NA", "1"]), "--range 20 --z-column z", "fill it in", ["NA", "1"]),
        (&sites("z (floors)", ["1"; 3]), "--range 20 --z-column 3", "in m, km or ft", ["floors", "m"]),
        (&named.replace("x,y", "x_px,y_px"), near, "head them `x` and `y`", ["_px", ""]),
        (&format!("{named}100,0,Total\n"), near, "remove it", ["100,0,Total\n", ""]),
        (&named.replace("name\n", "name\nm,m,\n"), near, "join the two", ["x,y,name\nm,m,", "x (m),y (m),name"]),
        (&named.replace(",b", ",b, east"), near, "put quotes around", ["b, east", "\"b, east\""]),
        (&named.replace(",b", ",\"b\" 2"), near, "quote the whole cell", ["\"b\" 2", "\"\"\"b\"\" 2\""]),
        (&named.replace("10,", "1O,"), near, "correct it", ["1O", "10"]),
        (&named.replace(",b", ",#REF!"), near, "correct it", ["#REF!", "b"]),
        ("lat,lon\n48.1,11.5\n48.1001,11.5\n48.2 E,11.5\n", near, "correct it", [" E", " N"]),
        (
            "x (ft),y (ft)\n500000,5300000\n500010,5300000\n500090,5300000\n",
            "--range 20 --crs 32632",
            "correct one of them",
            ["ft", "m"],
        ),
        (
            "1 2\n3 3\nmeasured in May 2024\n",
            "--format edgelist --first-row data",
            "start a remark with #",
            ["measured", "# measured"],
        ),
        (
            r#"{"features": [P(0), P(0.0001), P(0.001)]}"#,
            near,
            "set its `type`",
            ["{\"features", "{\"type\": \"FeatureCollection\", \"features"],
        ),
    ];
    let feature = r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [5, "#;
    for (content, flags, advice, [old, new]) in cases {
        let content =
            if content.contains("P(0") { content.replace("P(", feature).replace(')', "]}}") } else { content.into() };
        assert_mentions(read("a.csv", &content, flags).expect_err(advice), &[advice]);
        assert_right(read("a.csv", content.replace(old, new), flags), advice);
    }
}

#[test]
fn a_proj_string_serves_for_an_unknown_code() {
    let sandbox = Sandbox::new();
    let points = ["652469 6862035", "652479 6862035", "652569 6862035"];
    sandbox.write("sites.csv", points.map(|point| format!("SRID=9794;POINT({point})\n")).concat());
    let import = "import sites.csv --range 20 --threshold 1 -o game.json";
    sandbox.refuses(import, &["`9794` is not known", "a PROJ string serves"]);
    sandbox.refuses(&format!("{import} --crs EPSG:9794"), &["a PROJ string serves"]);
    let output = sandbox.command(import).args(["--crs", LAMBERT_93]).output().unwrap();
    assert_mentions(String::from_utf8_lossy(&output.stderr), &["3 users", "1 edge", "48.857°N 2.352°E"]);
}

#[test]
fn a_table_of_thresholds_is_mended_as_its_error_says() {
    let sandbox = Sandbox::new();
    sandbox.write("path.txt", "1 2\n2 3\n");
    sandbox.write("twins.csv", sites("name", ["a", "a", "c"]));
    let cases = [
        ("path.txt", "3 6\n1 4\n2 5\n", "head it `user`", "user t\n3 6\n1 4\n2 5\n"),
        ("path.txt", "7\n4\n5\n6\n", "a header must have words", "limit\n4\n5\n6\n"),
        ("twins.csv --range 1", "name,t\na,4\na,5\nc,6\n", "leave out the names", "t\n4\n5\n6\n"),
    ];
    for (source, table, advice, mended) in cases {
        let command = format!("import {source} --thresholds limits.csv");
        sandbox.write("limits.csv", table);
        sandbox.refuses(&command, &[advice]);
        sandbox.write("limits.csv", mended);
        assert_mentions(sandbox.text(&command), &["[[4],[5],[6]]"]);
    }
    sandbox.write("limits.csv", cases[0].1);
    assert_mentions(sandbox.text("import path.txt --thresholds limits.csv --channels 1"), &["[[4],[5],[6]]"]);
}

#[test]
fn an_allocation_is_mended_as_its_error_says() {
    let game = Game::from_rows(&[[1; 3]], Graph::complete(1)).unwrap();
    let game = game.with_channel_names(["2", "6", "11"].map(String::from).into()).unwrap();
    for (table, advice, mended, strategy) in [
        ("user,channel\n1,11\n", "belongs under `channel_name`", "user,channel_name\n1,11\n", 3),
        ("user,channel\n1,2\n", "under the heading `channel_name`", "user,channel_name\n1,2\n", 1),
        ("user,channel,channel_name\n1,1,6\n", "make them agree", "user,channel,channel_name\n1,2,6\n", 2),
    ] {
        assert_mentions(parse_profile(table, &game).unwrap_err(), &[advice]);
        assert_eq!(parse_profile(mended, &game).unwrap(), [strategy]);
    }
}

#[test]
fn a_file_that_is_not_read_names_a_form_that_is() {
    let table = sites("name", ["a", "b", "c"]);
    let binary = zipped(&[("xl/workbook.bin", ""), ("xl/worksheets/sheet1.bin", "")]);
    for (content, advice) in [(binary, "save it as xlsx or CSV"), (zipped(&[("a.csv", &table)]), "unpack it first")] {
        assert_mentions(read("a.zip", content, "--range 20").unwrap_err(), &[advice]);
    }
    assert_right(read("a.csv", table, "--range 20"), "as CSV");
    assert!(sample("points.xlsx", "--range 100").is_ok());
}
