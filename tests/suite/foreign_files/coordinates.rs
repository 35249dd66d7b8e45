//! Units and coordinate systems: a flag decides, then what the file declares, then the values.

use super::{read, sample, sizes};
use crate::common::assert_mentions;
use qosgame::formats::Imported;

fn last_point(imported: &Imported) -> [f64; 2] {
    *imported.game.graph().layout().unwrap().points().last().unwrap()
}

#[track_caller]
fn assert_near(found: [f64; 2], wanted: [f64; 2], tolerance: f64) {
    assert!((0..2).all(|axis| (found[axis] - wanted[axis]).abs() <= tolerance), "{found:?} is not {wanted:?}");
}

#[test]
fn samples_are_read_as_they_declare() {
    for (name, wanted) in [
        ("xy_feet.csv", (5, 5)),
        ("xy_km.csv", (5, 5)),
        ("lat_lon_radians.csv", (5, 3)),
        ("metric_crs_small_values.geojson", (5, 5)),
        ("ewkt3857.csv", (4, 3)),
        ("postgis2.geojson", (4, 3)),
        ("feet.geojson", (4, 3)),
    ] {
        let imported = sample(name, "--range 100").unwrap();
        assert_eq!((sizes(&imported), imported.warnings), (wanted, vec![]), "{name}");
    }
}

#[test]
fn a_doubt_about_the_system_names_the_flag_that_settles_it() {
    for (name, is_refused, crs, wanted) in [
        ("mercator_label_on_degrees.geojson", true, "EPSG:4326", (5, 3)),
        ("projected_no_crs.geojson", true, "EPSG:3857", (5, 3)),
        ("mercator_west_of_greenwich.csv", false, "3857", (5, 3)),
        ("wkt_floor_plan.csv", false, "m", (5, 5)),
        ("wktz_int.csv", false, "EPSG:32632", (4, 3)),
        ("ewkt_local.csv", false, "m", (4, 6)),
    ] {
        let outcome = sample(name, "--range 100");
        assert_eq!(outcome.is_err(), is_refused, "{name}");
        assert_mentions(
            outcome.map_or_else(|error| error.to_string(), |imported| imported.warnings.concat()),
            &["--crs"],
        );
        assert_eq!(sizes(&sample(name, &format!("--range 100 --crs {crs}")).unwrap()), wanted, "{name}");
    }
}

#[test]
fn a_header_gives_the_unit() {
    for (header, metres) in [
        ("x,y", 1.0),
        ("X [US ft],Y [US ft]", 1200.0 / 3937.0),
        ("x in feet,y in feet", 0.3048),
        ("x (ft),y", 0.3048),
        ("Easting (km),Northing (km)", 1e3),
        ("pos_x_mm,pos_y_mm", 1e-3),
        ("X (UTM),Y (UTM)", 1.0),
        ("x_kms,y_kms", 1e3),
        ("x (mètres),y (mètres)", 1.0),
    ] {
        let imported = read("a.csv", format!("{header}\n20,5\n"), "--range 1").unwrap();
        assert_near(last_point(&imported), [20.0 * metres, 5.0 * metres], 1e-9);
    }
    let table = "x,y,range_km,Height (ft)\n0,0,0.5,100\n0,9,,0\n";
    let game = read("a.csv", table, "--range 7 --range-column 3 --z-column 4").unwrap().game;
    let layout = game.graph().layout().unwrap();
    assert_eq!((layout.ranges().unwrap(), layout.heights().unwrap()), (&[500.0, 7.0][..], &[30.48, 0.0][..]));
}

/// The degrees are PROJ's.
#[test]
fn every_way_to_declare_a_system() {
    let (manhattan, point) = ([40.75, -73.98], r#""type": "Point", "coordinates": [989791.457, 212522.519]"#);
    let named = r#""crs": {"type": "name", "properties": {"name": "http://www.opengis.net/def/crs/EPSG/0/2263"}}"#;
    let coded = r#""crs": {"type": "EPSG", "properties": {"code": 2263}}"#;
    let files = [
        ("x,y\n989791.457,212522.519\n".to_owned(), "--crs EPSG:2263"),
        ("x (ft),y (ft),lat,lon\n989791.457,212522.519,1,2\n".into(), "--crs epsg:2263"),
        ("X (EPSG:2263),Y (EPSG:2263)\n989791.457,212522.519\n".into(), ""),
        ("x,y,geom\n989791.457,212522.519,SRID=2263;POINT(989791.457 212522.519)\n".into(), ""),
        ("SRID=2263;POINT(989791.457 212522.519)\n".into(), ""),
        ("name;geom\na;SRID=2263;POINT(989791.457 212522.519)\n".into(), ""),
        ("x,y\n-73.98,40.75\n".into(), "--crs EPSG:4326"),
        ("x (deg),y (deg)\n-73.98,40.75\n".into(), ""),
        (format!("{{{point}, {coded}}}"), ""),
        (format!(r#"{{"type": "Feature", {named}, "geometry": {{{point}}}}}"#), ""),
        (format!("name,geometry\na,\"{}\"\n", format!("{{{coded}, {point}}}").replace('"', "\"\"")), ""),
    ];
    for (content, flags) in files {
        let imported = read("sites", &content, &format!("--range 1 {flags}"));
        let imported = imported.unwrap_or_else(|error| panic!("{content}: {error}"));
        assert_near(last_point(&imported), manhattan, 1e-6);
        assert_eq!(imported.warnings, [""; 0], "{content}");
    }
    let mixed = "geom\nSRID=4326;POINT(-73.98 40.75)\nSRID=2263;POINT(989791.457 212522.519)\n";
    assert_eq!(sizes(&read("a.csv", mixed, "--range 1").unwrap()), (2, 1));
    let raised = read("a.csv", "geom\nSRID=2263;POINT Z (989791 212522 3937)\n", "--range 1 --z-column geom").unwrap();
    assert_near([raised.game.graph().layout().unwrap().heights().unwrap()[0], 0.0], [1200.0, 0.0], 1e-6);
}

#[test]
fn a_flag_overrules_a_declaration_with_a_warning() {
    let imported = read("a.csv", "x (ft),y (ft)\n20,5\n", "--range 1 --crs km").unwrap();
    assert_eq!(last_point(&imported), [20e3, 5e3]);
    assert_mentions(imported.warnings.concat(), &["in kilometres", "declares feet"]);
    assert_mentions(sample("feet.geojson", "--range 1 --crs 3857").unwrap().warnings.concat(), &["declares EPSG:2263"]);
}

#[test]
fn conflicts_and_unknown_declarations_are_refused() {
    let cases = [
        ("x (furlong),y (furlong)\n1,2\n", "", ["line 1", "`x (furlong)` is not understood"]),
        ("x_px,y_px\n1,2\n", "", ["`x_px`", "--crs"]),
        ("x (100 m),y (100 m)\n1,2\n", "", ["`x (100 m)`", "not understood"]),
        ("x [×100 m],y [×100 m]\n1,2\n", "", ["`x [×100 m]`", "not understood"]),
        ("x (ft/10),y (ft/10)\n1,2\n", "", ["`x (ft/10)`", "not understood"]),
        ("x (grid cells),y (grid cells)\n1,2\n", "", ["`x (grid cells)`", "not understood"]),
        ("X (EPSG:2263) [m],Y (EPSG:2263) [m]\n1e6,2e5\n", "", ["`X (EPSG:2263) [m]`", "not that of EPSG:2263"]),
        ("X_EPSG_3857_ft,Y_EPSG_3857_ft\n1e6,2e5\n", "", ["`X_EPSG_3857_ft`", "not that of EPSG:3857"]),
        ("lat (gon),lon (gon)\n1,2\n", "", ["`lat (gon)`", "not understood"]),
        ("x (ft),y (m)\n1,2\n", "", ["`x (ft)` and `y (m)`", "differ"]),
        ("x,y,z (floors)\n1,2,3\n", "--z-column 3", ["`z (floors)`", "not understood"]),
        ("x (ft),y (ft)\n500000,5300000\n", "--crs 32632", ["feet", "EPSG:32632"]),
        ("lat,lon\n48.1,11.5\n", "--crs 3857", ["EPSG:3857", "look like degrees"]),
        ("x,y\n500000,5300000\n", "--crs 4326", ["line 2, column `y`", "between -90 and 90"]),
        ("x,y\n5e9,5e9\n", "--crs 32632", ["line 2", "outside EPSG:32632"]),
        ("x,y\n1,2\n", "--crs Mars", ["crs", "`Mars` is not known"]),
        ("x,y\n1,2\n", "--crs 4978", ["crs", "no map projection"]),
        ("geom\nSRID=99999;POINT(1 2)\n", "", ["line 2", "`99999` is not known"]),
        ("geom\nSRID=3857;POINT(1000 2000)\nPOINT(1 2)\n", "", ["line 3", "EPSG:3857"]),
    ];
    for (content, flags, parts) in cases {
        assert_mentions(read("a.csv", content, &format!("--range 1 {flags}")).unwrap_err(), &parts);
    }
}

#[test]
fn an_import_states_its_area_and_its_neighbours() {
    let notes = |content, flags| read("a.csv", content, flags).unwrap().notes.join("; ");
    assert_mentions(notes("x,y\n0,0\n30,0\n1500,400\n", "--range 50"), &["1.5 km by 400 m", "0.67 neighbours"]);
    assert_mentions(notes("lat,lon\n0,179.999\n0.001,-179.999\n", "--range 500"), &["222 m by 111 m"]);
    assert_mentions(notes("a b\nb c\n", ""), &["1.33 neighbours"]);
    assert_mentions(read("a.csv", "x,y\n0,0\n30,0\n", "--range 5").unwrap().warnings.concat(), &["nobody is in range"]);
}
