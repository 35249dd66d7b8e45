//! Files as other programs write them: each is read right, or the user is asked or warned.

mod advice;
mod coordinates;
mod network;
mod omissions;
mod planning;
mod workbooks;

use crate::common::{assert_mentions, imported};
use clap::Parser;
use qosgame::formats::{Import, Imported};
use std::io::Write;

fn read(name: &str, content: impl AsRef<[u8]>, flags: &str) -> qosgame::Result<Imported> {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        settings: Import,
    }
    let needs = if flags.contains("--rates") || flags.contains("--threshold") { "" } else { "--threshold 1" };
    let words = ["import", needs, flags].into_iter().flat_map(str::split_whitespace);
    imported(name, content, &Flags::parse_from(words).settings)
}

fn sample(name: &str, flags: &str) -> qosgame::Result<Imported> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/inputs");
    read(name, std::fs::read(folder.join(name)).unwrap(), flags)
}

fn sizes(imported: &Imported) -> (usize, u64) {
    (imported.game.users(), imported.game.graph().edge_count())
}

#[test]
fn every_sample_is_read_right_at_once_or_with_the_flag_that_it_names() {
    let settling = [
        ("xy_degrees_wide.csv", "--lat-column 2 --lon-column 1"),
        ("count_line.txt", "--first-row counts"),
        ("neighbour_lists.txt", "--format adjlist"),
        ("wkt_no_range.csv", "--range 100"),
        ("opencellid_blank.csv", "--skip-missing"),
        ("null_island.csv", "--drop-zeros"),
        ("repeated_rows.csv", "--drop-repeats"),
    ];
    let cases = csv::Reader::from_reader(&include_bytes!("inputs/cases.csv")[..]).into_deserialize();
    for case in cases {
        let (name, flags, users, edges, expected): (String, String, usize, u64, String) = case.unwrap();
        let mut outcome = sample(&name, &flags);
        if let Some((_, flag)) = settling.iter().find(|entry| entry.0 == name) {
            assert!(expected == "warn" || (expected == "ask" && outcome.is_err()), "{name}");
            let message = outcome.map_or_else(|error| error.to_string(), |imported| imported.warnings.concat());
            assert_mentions(message, &[flag.trim_end_matches(" 100")]);
            outcome = sample(&name, &format!("{flags} {flag}"));
        }
        let imported = outcome.unwrap();
        assert_eq!(sizes(&imported), (users, edges), "{name}");
        assert_eq!(
            imported.warnings.is_empty(),
            !["half.col", "na_target.csv", "opencellid_blank.csv"].contains(&&*name),
            "{name}: {:?}",
            imported.warnings
        );
    }
}

#[test]
fn graphml_gives_the_names_that_a_person_sees() {
    let names = |imported: qosgame::Result<Imported>| imported.unwrap().game.names().unwrap().join(" ");
    assert_eq!(names(sample("yed_labels.graphml", "")), "Hall Lab Cafe");
    assert_eq!(names(sample("yed_group.graphml", "")), "Hall Lab Cafe");
    assert_eq!(names(sample("nxmixed.graphml", "")), "Library 101");
    assert_eq!(names(sample("port.graphml", "")), "Router b");
    let defaults = r#"<graphml><key id="n" for="node" attr.name="name"><default>spare</default></key>
        <key id="w" for="edge" attr.name="weight"><default>0</default></key><graph>
        <edge source="a" target="b"><data key="w">2</data></edge><edge source="a" target="c"/>
        <node id="a"><data key="n">Hall</data></node><node id="b"/><node id="c"/></graph></graphml>"#;
    assert_eq!(sizes(&read("a.graphml", defaults, "").unwrap()), (3, 1));
    assert_eq!(names(read("a.graphml", defaults, "")), "Hall spare spare");
}

#[test]
fn every_way_to_write_a_path_of_four_users() {
    let files = [
        "1 2\n2 3\n3 4\n",
        "1 2 5\n2 3 7\n3 4 9\n",
        "1 2 0,5\n2 3 0,5\n3 4 1,5\n",
        "1,2 # first, of three\n2,3\n3,4\n",
        "1e+05 5\n5.0 3\n3 4.000\n",
        "Links of the third floor\n1 2\n2 3\n3 4\n",
        "4\n1 2\n2 3\n3 4\n",
        "4 3\n1 2 0.5\n2 3 0.5\n3 4 0.5\n",
        ",0,1\n0,a,b\n1,b,c\n2,c,d\n",
        "0,1\nhall,lab\nlab,cafe\ncafe,gym\n",
        "u,v\nhall,lab\nlab,cafe\ncafe,gym\n",
        "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n\"3\",\"c\",\"d\"\n",
        "\"V1\" \"V2\"\n\"1\" 7 8\n\"2\" 8 9\n\"3\" 9 10\n",
        "\"V1\" \"V2\"  \n\"1\" 7 8  \n\"2\" 8 9  \n\"3\" 9 10  \n",
        "from to\n1 a b\n2 b c\n3 c d\n",
        "source,target\n1,2,0.5\n2,3,0.5\n3,4,0.5\n",
        "e1,hall,lab\ne2,lab,cafe\ne3,cafe,gym\n",
        "from,to\n\"NA\",b\nb,c\nc,d\n",
        "from,to\n#1,#2\n#2,#3\n#3,#4\n",
        "a b {'weight': 2, 'kind': 'x'}\nb c {}\nc d {'weight': 1}\nd a {'weight': 0}\n",
        "Var1,Var2,Freq\nhall,lab,1\nlab,cafe,1\ncafe,gym,2\ngym,hall,0\n",
        "[(1, 2), (2, 3),\n (3, 4)]",
        "('a', 'b', {'weight': 2})\n('b', 'c', {})\n('c', 'd', {})\n",
        "[[1 2]\n [2 3]\n [3 4]]",
        "edges = [(np.int64(1), np.int64(2)), (np.int64(2), np.int64(3)), (np.int64(3), np.int64(4))]",
        "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (1, 0) {}\n",
        "{0: [1], 1: [0, 2], 2: [1, 3], 3: [2]}",
        "a: b\nb: a, c\nc: b, d\nd: c\n",
        "0 1\n1 2\n2 3\n3\n",
        "ap,neighbours\nhall,lab\nlab,\"hall;cafe\"\ncafe,\"lab;gym\"\ngym,cafe\n",
        "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "id;d;c;b;a\na;;;1;\nb;;1;;1\nc;1;;1;\nd;;1;;\n",
        "\"a\" \"b\" \"c\" \"d\"\n\"a\" FALSE TRUE FALSE FALSE\n\"b\" TRUE FALSE TRUE FALSE\n\"c\" FALSE TRUE FALSE TRUE\n\"d\" FALSE FALSE TRUE FALSE\n",
        "%%MatrixMarket\tmatrix\tarray\tinteger\tsymmetric\n4\t4\n0\n1\n0\n0\n0\n1\n0\n0\n1\n0\n",
        "p edge 4 4\ne 1 2\ne 2 3\ne 3 4 5\ne 4 1 0\n",
    ];
    for content in files {
        let imported = read("graph.txt", content, "").unwrap_or_else(|error| panic!("{content}: {error}"));
        let mut degrees: Vec<_> = (0..imported.game.users()).map(|user| imported.game.graph().degree(user)).collect();
        degrees.sort_unstable();
        assert_eq!((degrees, imported.warnings), (vec![1, 1, 2, 2], vec![]), "{content}");
    }
}

#[test]
fn every_way_to_write_a_position() {
    let files = [
        "lat,lon\n33°54'S,70°36'W\n",
        "Latitude;Longitude\nS 33 54,0;W 70 36,0\n",
        "lat,lon\n33.9 S,-70:36:00\n",
        "lat,lon\n33d54m00sS,70d36m00sW\n",
        "lat,lat_ref,lon,lon_ref\n33.9,S,70.6,W\n",
        "lat_deg,lat_min,lat_dir,lon_deg,lon_min,lon_dir\n33,54,S,70,36,W\n",
        "X,Y,trilat,trilong\n-7859156,-4015382,-33.9,-70.6\n",
        "POINT_X,POINT_Y,SiteLatitude,SiteLongitude\n-7859156,-4015382,-33.9,-70.6\n",
        "x,y,the_geom\n-7859156,-4015382,SRID=4326;POINT Z (-70.6 -33.9 500)\n",
        "name,geometry\na,\"c(-70.6, -33.9)\"\n",
        "name,\"Location (Lat, Long)\"\na,\"(-33.9, -70.6)\"\n",
        "name,position\na,33°54'S 70°36'W\n",
        "name,geometry\na,\"{\"\"type\"\": \"\"Point\"\", \"\"coordinates\"\": [-70.6, -33.9]}\"\n",
        "Latitude and longitude of sites\nlat,lon,name\n-33.9,-70.6,a\n,,\n* From a survey,,\n",
        "\"lat\" \"lon\"\n\"first\" -33.9 -70.6\n",
        "Site,Latitude,Longitude,Location\nhall of the old town by the river,-33.9,-70.6,\"(-33.9, -70.6)\"\n",
        "moteid lat_location lon_location\n1 -33.9 -70.6\n",
        "# lat lon\n-33.9 -70.6\n",
        r#"{"type": "Feature", "properties": null, "geometry": {"type": "MultiPoint", "coordinates": [[-70.6, -33.9]]}}"#,
        r#"{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:3857"}}, "features":
            [{"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [-7859156.05, -4015382.36]}}]}"#,
    ];
    for content in files {
        let imported = read("sites", content, "--range 1").unwrap_or_else(|error| panic!("{content}: {error}"));
        let layout = imported.game.graph().layout().unwrap();
        let rounded: Vec<_> =
            layout.points().iter().map(|point| point.map(|angle| (angle * 1e6).round() / 1e6)).collect();
        assert_eq!(
            (layout.is_on_globe(), rounded, imported.warnings),
            (true, vec![[-33.9, -70.6]], vec![]),
            "{content}"
        );
    }
}

#[test]
fn two_readings_that_fit_are_both_shown() {
    let cases = [
        ("0 1 2\n1 2 3\n2 3 4\n3 4 1\n4 1 3\n", "", ["--source-column 1", "--source-column 2", "4 users, 5 edges"]),
        ("9 2\n2 3\n3 4\n", "", ["--first-row data", "--first-row counts", "9 users, 2 edges"]),
        ("0 2 3\n2 0 5\n3 5 0\n", "", ["--format edgelist", "--format matrix", "3 users, 3 edges"]),
        (
            "X,Y\n11.5001,48.1\n11.5,48.1005\n11.53,48.12\n",
            "--range 100",
            ["--x-column 1", "--lat-column 2", "1 edges"],
        ),
        (
            "ap_lat,ap_lon,gw_lat,gw_lon\n1.5,2,3,4\n1.6,2,3,4\n",
            "--range 9",
            ["--lat-column 1", "--lat-column 3", "0 edges"],
        ),
        (
            "geometry\nPOINT (10 20)\nPOINT (30 20)\n",
            "--range 50",
            ["--point-order lon-lat", "--point-order x-y", "1 edges"],
        ),
    ];
    for (content, flags, parts) in cases {
        assert_mentions(read("a.txt", content, flags).unwrap_err(), &parts);
    }
}

#[test]
fn doubts_are_warnings() {
    let cases = [
        ("Hall lab\nhall cafe\ncafe lab\n", "", "`Hall` and `hall`"),
        ("Caf\u{e9},lab\nlab,Cafe\u{301}\n", "", "Unicode"),
        ("Dr,lab\nlab,Dr.\n", "", "`Dr` and `Dr.`"),
        ("Sender,Empfänger\nhall,lab\nlab,cafe\n", "", "--first-row header"),
        ("a b\n(b c\nc d\n", "", "brackets"),
        ("source,target,\na,b,0\nb,c,1\nc,d,2\n", "", "kept edges with a 0"),
        ("1 2\n2 3\n3 4\n4 5\n5 n.a\n", "", "`n.a`"),
        ("1 2 1\n1 3 0\n", "", "--weight-column none"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "", "cut short"),
        ("X,Y\n1335833.9,7361866.1\n", "--range 1", "Web Mercator"),
        ("location\n\"48.1, 11.5\"\n", "--range 1", "--point-order"),
        ("MAC,lat,lon\n02:00,48.1,11.5\n02:00,48.2,11.5\n", "--range 1", "--drop-repeats"),
    ];
    for (content, flags, part) in cases {
        assert_mentions(read("a.txt", content, flags).unwrap().warnings.concat(), &[part]);
    }
}

#[test]
fn a_stray_byte_and_padding_after_gzip_change_nothing_else() {
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(&["Zürich Köln\nKöln Caf".as_bytes(), b"\xe9\n"].concat()).unwrap();
    let padded = [zipped.finish().unwrap(), vec![0; 512]].concat();
    assert_eq!(read("a.gz", &padded, "").unwrap().game.names().unwrap(), ["Zürich", "Köln", "Café"]);
    assert!(read("a.gz", [&padded[..], b"more"].concat(), "").is_err());
}

fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in entries {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
