//! Nothing is dropped or invented without a word.

use super::{read, sample, sizes, zipped};
use crate::common::assert_mentions;

#[test]
fn every_point_of_a_sample_is_read() {
    for name in [
        "kmz_two_layers.kmz",
        "gdal_layer.kmz",
        "blank_separated.kml",
        "gdal_sequence.geojsons",
        "feature_list.json",
        "text_coordinates.geojson",
        "nan_property.geojson",
    ] {
        let imported = sample(name, "--range 100").unwrap();
        assert_eq!((sizes(&imported), imported.warnings), ((5, 3), vec![]), "{name}");
    }
    for name in ["empty_coordinates.geojson", "null_coordinates.geojson"] {
        assert_mentions(sample(name, "--range 100").unwrap_err(), &["feature 6", "--skip-missing"]);
        assert_eq!(sizes(&sample(name, "--range 100 --skip-missing").unwrap()), (5, 3));
    }
    let named = r#"{"type": "Feature", "properties": {"name": "\"NaN\\", "z": NaN}, "geometry":
        {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [1, 2, null]}]}}"#;
    assert_eq!(read("a.json", named, "--range 1").unwrap().game.names().unwrap(), ["\"NaN\\"]);
}

#[test]
fn links_are_followed_inside_an_archive_only() {
    let link = |path: &str| format!("<NetworkLink><Link><href>{path}</href></Link></NetworkLink>");
    let document = |name: &str, links: &[&str]| {
        let placemark =
            format!("<Placemark><name>{name}</name><Point><coordinates>1,2</coordinates></Point></Placemark>");
        format!("<kml>{placemark}{}</kml>", links.iter().copied().map(link).collect::<String>())
    };
    let archive = zipped(&[
        ("spare.kml", &document("spare", &[])),
        ("last.kml", &document("last", &["doc.kml"])),
        ("doc.kml", &document("main", &["./layers/east%20wing.kml", "../elsewhere.kml"])),
        ("layers/east wing.kml", &document("east", &["../last.kml", "east wing.kml"])),
    ]);
    let imported = read("a.kmz", archive, "--range 1").unwrap();
    assert_eq!(imported.game.names().unwrap(), ["main", "east", "last"]);
    assert_mentions(imported.warnings.concat(), &["`../elsewhere.kml`", "`spare.kml`"]);
    let empty = format!("<kml>{}</kml>", link("sites.kml"));
    assert_mentions(read("a.kml", empty, "--range 1").unwrap_err(), &["no placemark", "`sites.kml`"]);
}

#[test]
fn other_formats_are_refused_by_name() {
    for flags in ["", "--range 100"] {
        assert_mentions(sample("waypoints.gpx", flags).unwrap_err(), &["GPX", "ogr2ogr"]);
        assert_mentions(sample("overpass.json", flags).unwrap_err(), &["Overpass JSON", "GeoJSON"]);
        for (content, parts) in [
            (r#"{"type": "Topology", "objects": {"a": {"coordinates": [1, 2]}}}"#, ["TopoJSON", "ogr2ogr"]),
            (r#"{"features": [{"attributes": {}, "geometry": {"x": 1, "y": 2}}]}"#, ["Esri JSON", "ogr2ogr"]),
            (r#"{"nodes": [{"id": 1}], "links": []}"#, ["a graph in JSON", "GraphML"]),
            (r#"[{"source": "a", "target": "b"}]"#, ["JSON", "CSV"]),
            (r#"{"x": {"0": 1, "1": 2}, "y": {"0": 1, "1": NaN}}"#, ["JSON", "CSV"]),
            (r#"{"source": ["a", "b"], "target": ["b", "c"]}"#, ["JSON", "CSV"]),
        ] {
            assert_mentions(read("a.json", content, flags).unwrap_err(), &parts);
        }
    }
    assert_eq!(sizes(&read("a.json", r#"{"0": [1], "1": [0, 2], "2": [1]}"#, "").unwrap()), (3, 2));
    assert_mentions(sample("several_points_a_feature.geojson", "--range 1").unwrap_err(), &["-explodecollections"]);
}

#[test]
fn odd_rows_are_doubts() {
    let warnings = |name| sample(name, "--range 100").unwrap().warnings.concat();
    assert_mentions(warnings("short_row_shifts_degrees.csv"), &["fewer cells", "line 3"]);
    assert_mentions(warnings("two_row_header.csv"), &["names on line 1"]);
    assert_mentions(sample("mean_row.csv", "--range 100").unwrap_err(), &["line 5", "mean"]);
    assert_mentions(sample("separation_matrix.txt", "").unwrap_err(), &["--format matrix", "4 users, 3 edges"]);
    assert_mentions(read("a.csv", "x,y\nft,ft\n1,2\n", "--range 9").unwrap_err(), &["line 2", "second header"]);
    let cases = [
        ("name,x,y\na,0,0\nb,60,10\nc,301,0\nMoyenne,120.3,3.3\n", "--range 99", "mean of the others"),
        ("name,x,y\na,0,0\nb,9,0\n,4.5,0\n", "--range 99", "mean of the others"),
        ("name,x,y\na,0,0\nAverage,0,0\nc,7,0\n", "--range 99", "named like a sum"),
        (",Position (ft),\nname,x,y\na,1,2\n", "--range 99", "names on line 1"),
        ("x,y\n1,2\nx,y\n3,4\n", "--range 99", "repeat the header"),
        ("source,target\na,b\nsource,target\nb,c\n", "", "repeat the header"),
        ("source,target\nAP name,neighbour name\nhall,lab\n", "", "second header"),
        ("source,target,kind,weight\na,b,wire,1\nb,c,0\n", "", "fewer cells"),
        (",a,b,c\na,5,1,0\nb,1,5,2\nc,0,2,5\n", "", "diagonal"),
        (",a,b,All\na,0,1,1\nb,1,0,1\nAll,1,1,2\n", "", "`All`"),
    ];
    for (content, flags, part) in cases {
        assert_mentions(read("a.csv", content, flags).unwrap().warnings.concat(), &[part]);
    }
}
