//! Today's channels, fixed rows, ranges, heights and signal strengths.

use super::{read, sizes};
use crate::common::{Sandbox, assert_mentions};
use qosgame::formats::read_game;
use qosgame::game::Game;

const SITES: &str = "name,x,y,demand,channel,theirs
Hall,0,0,3,6.0,no
Next door,30,0,,11,Yes
Lab,60,0,6,,
Roof,500,0,6,1,0
";
const PLAN: &str = "--range 50 --channel-names 1,6,11 --current-column channel --fixed-column theirs";

fn edges(game: &Game) -> Vec<[usize; 2]> {
    game.graph().edges().collect()
}

#[test]
fn a_table_gives_the_plan_of_today() {
    let game = read("a.csv", SITES, &format!("{PLAN} --rates 6")).unwrap().game;
    assert_eq!(game.channel_names().unwrap(), ["1", "6", "11"]);
    assert_eq!(game.names().unwrap(), ["Hall", "Lab", "Roof"]);
    assert_eq!((game.current().unwrap(), game.source_rows().unwrap()), (&[2, 0, 1][..], &[1, 3, 4][..]));
    let [fixed] = game.fixed() else { panic!("{:?}", game.fixed()) };
    assert_eq!(
        (fixed.channel, &fixed.neighbours[..], fixed.name.as_deref(), fixed.position),
        (3, &[0, 1][..], Some("Next door"), Some([30.0, 0.0]))
    );
    assert_eq!([0, 1, 2].map(|user| game.thresholds(user)), [[2, 2, 1], [1, 1, 0], [1, 1, 1]]);
    let opposite = read("a.csv", SITES, &format!("{PLAN} --complement")).unwrap().game;
    assert_eq!((edges(&opposite).len(), &opposite.fixed()[0].neighbours[..]), (3, &[2][..]));
}

#[test]
fn features_give_the_same_plan() {
    let rows = [("a", 0.0, "6", "false"), ("b", 1e-4, "11", "true"), ("c", 2e-4, "null", "null")];
    let features = rows.map(|(name, lon, channel, theirs)| {
        format!(
            r#"{{"type": "Feature", "geometry": {{"type": "Point", "coordinates": [{lon}, 5]}},
            "properties": {{"name": "{name}", "channel": {channel}, "theirs": {theirs}}}}}"#
        )
    });
    let placemarks = rows.map(|(name, lon, channel, theirs)| {
        format!(
            r#"<Placemark><name>{name}</name><Point><coordinates>{lon},5</coordinates></Point><ExtendedData>
            <Data name="channel"><value>{channel}</value></Data><SimpleData name="theirs">{theirs}</SimpleData>
            </ExtendedData></Placemark>"#
        )
    });
    for (content, place) in
        [(features.concat(), "feature 1"), (format!("<kml>{}</kml>", placemarks.concat()), "placemark 1")]
    {
        let game = read("sites", &content, PLAN).unwrap().game;
        assert_eq!((game.current().unwrap(), game.source_rows().unwrap()), (&[2, 0][..], &[1, 3][..]));
        assert_eq!(game.fixed()[0].neighbours, [0, 1]);
        assert_mentions(read("sites", &content, &PLAN.replace('6', "7")).unwrap_err(), &[place, "`6`"]);
    }
}

#[test]
fn a_bad_plan_is_refused_at_its_row() {
    let cases = [
        (SITES.replace("6.0", "13"), PLAN.into(), ["line 2", "`13` is not one of the channels `1, 6, 11`"]),
        (SITES.replace("6.0", "0"), PLAN.into(), ["line 2", "`0` is not one of"]),
        (SITES.replace("Yes", "maybe"), PLAN.into(), ["line 3", "neither yes nor no"]),
        (SITES.replace("11,Yes", ",Yes"), PLAN.into(), ["line 3", "needs its channel"]),
        ("x,y,channel,theirs\n0,0,1,1\n".into(), PLAN.into(), ["fixed-column", "no user"]),
        (SITES.into(), "--range 1 --channels 3 --current-column channel".into(), ["line 2", "--channel-names"]),
        (SITES.into(), "--range 1 --fixed-column theirs".into(), ["fixed-column", "--current-column"]),
        (SITES.into(), format!("{PLAN} --channels 2"), ["channels", "3, as in --channel-names"]),
        (SITES.into(), format!("{PLAN} --threshold 1,2"), ["threshold", "3 channels"]),
        (SITES.into(), "--range 1 --channel-names 1,6,1".into(), ["channel-names", "twice"]),
    ];
    for (content, flags, parts) in cases {
        assert_mentions(read("a.csv", content, &flags).unwrap_err(), &parts);
    }
}

#[test]
fn a_fixed_row_may_have_thresholds_but_needs_none() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", SITES);
    for table in
        ["2\n3\n4\n", "2\n9\n3\n4\n", "user,t\nRoof,4\nLab,3\nHall,2\n", "user,t\nNext door,\nRoof,4\nLab,3\nHall,2\n"]
    {
        sandbox.write("limits.csv", table);
        sandbox.text(&format!("import sites.csv {PLAN} --thresholds limits.csv -o game.json"));
        let game = read_game(sandbox.path("game.json")).unwrap();
        assert_eq!([0, 1, 2].map(|user| game.thresholds(user)), [[2, 2, 1], [3, 3, 2], [4, 4, 4]], "{table}");
    }
    sandbox.write("limits.csv", "1 1\n".repeat(4));
    let flags = "--range 1 --current-column channel --thresholds limits.csv";
    sandbox.refuses(&format!("import sites.csv {flags}"), &["sites.csv", "row 2", "no channel 11"]);
}

#[test]
fn thresholds_follow_the_names_of_the_channels() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.txt", "a b\n");
    let command = "import pair.txt --channel-names 1,6,11 --thresholds limits.csv";
    for header in ["11,1,channel 6", "Channel 11,Channel 1,Channel 6", "ch11,ch1,ch6", "channel_11,channel_1,channel_6"]
    {
        sandbox.write("limits.csv", format!("user,{header}\na,3,1,2\nb,6,4,5\n"));
        assert_mentions(sandbox.text(command), &["[[1,2,3],[4,5,6]]"]);
    }
    sandbox.write("limits.csv", "user,t0,t1,t2\na,3,1,2\nb,6,4,5\n");
    assert_mentions(sandbox.text(command), &["[[3,1,2],[6,4,5]]"]);
    sandbox.write("limits.csv", "user,13,1,6\na,3,1,2\nb,6,4,5\n");
    sandbox.refuses(command, &["limits.csv", "line 1", "`1` names a channel"]);
    sandbox.write("limits.csv", "user,3,1,2\na,3,1,2\nb,6,4,5\n");
    assert_mentions(sandbox.text("import pair.txt --thresholds limits.csv"), &["[[1,2,3],[4,5,6]]"]);
}

#[test]
fn rows_that_are_left_out_keep_counting() {
    let table = "Sites\nname,lat,lon\n\"two\nlines\",1,1\nb,,\n\nc,0,0\n,,\nd,2,2\nd,2,2\ne,3,3\n";
    let game = read("a.csv", table, "--range 1 --skip-missing --drop-zeros --drop-repeats").unwrap().game;
    assert_eq!(game.source_rows().unwrap(), [1, 5, 7]);
    let headless = read("a.txt", "# surveyed in May\n5 5\n7 7\n", "--range 1 --x-column 1 --y-column 2");
    assert_eq!(headless.unwrap().game.source_rows().unwrap(), [1, 2]);
}

#[test]
fn either_range_links_two_rows() {
    let table = "x;y;reach\n0;0;10,5\n60;0;60\n100;0;\n125;0;0\n";
    assert_eq!(edges(&read("a.csv", table, "--range-column reach --range 25").unwrap().game), [[0, 1], [1, 2], [2, 3]]);
    assert_mentions(read("a.csv", table, "--range-column reach").unwrap_err(), &["line 4", "--range"]);
    assert_mentions(read("a.csv", "x,y,r\n0,0,-1\n", "--range-column r").unwrap_err(), &["line 2", "-1"]);
    assert_mentions(read("a.csv", table, "--range 25").unwrap().warnings.concat(), &["--range-column reach"]);
}

#[test]
fn a_height_is_used_or_warned_of() {
    let point = |height| format!(r#"{{"type": "Point", "coordinates": [11.5, 48.1, {height}]}}"#);
    let placemark =
        |height| format!("<Placemark><Point><coordinates>11.5,48.1,{height}</coordinates></Point></Placemark>");
    let files = [
        ("x,y,antenna_height\n0,0,0\n0,1,15\n1,0,300\n".to_owned(), "antenna_height"),
        ("WKT\nPOINT Z (500 0 0)\nPOINT Z (500 1 15)\nPOINT Z (501 0 300)\n".into(), "WKT"),
        ([0, 15, 300].map(point).concat(), "geometry"),
        (format!("<kml>{}</kml>", [0, 15, 300].map(placemark).concat()), "geometry"),
    ];
    for (content, column) in files {
        let (flag, level) = (format!("--z-column {column}"), read("sites", &content, "--range 20").unwrap());
        assert_eq!(sizes(&level), (3, 3));
        assert_mentions(level.warnings.concat(), &[&flag]);
        let raised = read("sites", &content, &format!("--range 20 {flag}")).unwrap();
        assert_eq!(edges(&raised.game), [[0, 1]], "{content}");
        assert!(!raised.warnings.concat().contains("height"));
    }
    assert_mentions(read("a.csv", "x,y,Floor\n0,0,G\n0,1,2\n", "--range 9").unwrap().warnings.concat(), &["`Floor`"]);
    assert!(read("a.csv", "x,y,z\n0,0,3\n0,1,3\n", "--range 9").unwrap().warnings.is_empty());
    assert_mentions(read("a.csv", "x,y,z\n0,0,\n", "--range 9 --z-column z").unwrap_err(), &["line 2", "height"]);
}

#[test]
fn weak_edges_are_no_edges_in_any_format() {
    let graphml = r#"<graphml><key id="s" for="edge" attr.name="rssi"/><graph><node id="1"/><node id="2"/><node id="3"/>
        <edge source="1" target="2"><data key="s">-82</data></edge><edge source="2" target="3"><data key="s">-90</data></edge>
        </graph></graphml>"#;
    let files = [
        ("ap,heard,rssi\na,b,-82\nb,c,-82.5\nb,a,-95\n", "-82"),
        ("source,target,channel,dBm\na,b,6,-60\nb,c,6,-90\n", "-82 --weight-column dBm"),
        ("rssi,source,target\n-70,a,b\n-90,b,c\n", "-82"),
        ("1 2 -70\n2 3 -90\n", "-82"),
        ("a b {'weight': -70}\nb c {'weight': -90}\n", "-82"),
        (",a,b,c\na,,-70,-inf\nb,-70,,-90\nc,-inf,-90,\n", "-82"),
        ("a b {'rssi': -70}\nb c {'rssi': -inf}\n", "-82 --weight-column rssi"),
        ("{1: {2: {'weight': -70}}, 2: {1: {'weight': -70}, 3: {'weight': -90}}, 3: {}}", "-82"),
        ("0 1 0\n1 0 0.5\n0 0.5 0\n", "1"),
        ("p edge 3 2\ne 1 2 -70\ne 2 3 -90\n", "-82"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 -70\n3 2 -90\n", "-82"),
        ("3 2 1\n2 9\n1 9 3 4\n2 4\n", "5"),
        (graphml, "-82 --weight-column rssi"),
    ];
    for (content, least) in files {
        let imported = read("graph", content, &format!("--min-weight {least}"));
        let imported = imported.unwrap_or_else(|error| panic!("{content}: {error}"));
        assert_eq!(
            (imported.game.users(), edges(&imported.game), imported.warnings),
            (3, vec![[0, 1]], vec![]),
            "{content}"
        );
    }
    for (content, part) in [
        ("a b\nb c\n", "no edge has a weight"),
        ("source,target,channel,dBm\na,b,6,-60\n", "--weight-column"),
        ("source,target,weight\na,b,weak\n", "line 2"),
    ] {
        assert_mentions(read("graph", content, "--min-weight -82").unwrap_err(), &[part]);
    }
    let doubtful = read("graph", "source,target,rssi\na,b,-60\nb,c,\nc,d,0\n", "--min-weight -82").unwrap();
    assert_mentions(doubtful.warnings.concat(), &["no weight", "weight 0"]);
}
