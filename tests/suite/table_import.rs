//! Tables of positions, as people save them.

use crate::common::{assert_mentions, imported};
use qosgame::formats::Import;
use qosgame::game::Game;

const CLEAN: &str = "name,x,y,demand,priority\nCafé,0,0.5,3.5,2\nHall,30.25,0,0.125,1\nRoof,90,0,6,1\n";

fn read_with(content: impl AsRef<[u8]>, adjust: impl FnOnce(&mut Import)) -> qosgame::Result<Game> {
    let mut settings = Import::default();
    (settings.range, settings.rates) = (Some(50.0), vec![6.0, 9.0]);
    adjust(&mut settings);
    imported("sites.csv", content, &settings).map(|imported| imported.game)
}

fn read(content: impl AsRef<[u8]>) -> qosgame::Result<Game> {
    read_with(content, |_| ())
}

fn points(game: &Game) -> &[[f64; 2]] {
    game.graph().layout().unwrap().points()
}

#[test]
fn every_way_of_saving_gives_the_same_game() {
    let clean = read(CLEAN).unwrap();
    assert_eq!(
        (clean.graph().edge_count(), clean.thresholds(0), clean.utility(0).satisfied, clean.label(0).as_str()),
        (1, &[1, 2][..], 2, "Café")
    );
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace("name,x,y,demand", " NAME , X (m),\"Y (m)\",Demand [Mbps]"),
        format!("Access points, 2026\n\n{CLEAN}"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        CLEAN.replace('\n', ",\n\n") + ",,,,,\n",
        CLEAN.replace("priority\n", "priority,remark\n").replace(",2\n", ",2,\"two\nlines, \"\"quoted\"\"\"\n"),
    ];
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{CLEAN}").encode_utf16().flat_map(bytes).collect();
    let encoded =
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), CLEAN.chars().map(|letter| letter as u8).collect()];
    for content in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(read(&content).unwrap(), clean, "{}", String::from_utf8_lossy(&content));
    }
}

#[test]
fn degrees_are_preferred_unless_columns_are_chosen() {
    let both = "X,Y,Latitude,Longitude,demand\n1,2,40.5,-73.5,1\n";
    assert_eq!(points(&read(both).unwrap()), [[40.5, -73.5]]);
    assert_eq!(points(&read_with(both, |settings| settings.columns.x = Some("x".into())).unwrap()), [[1.0, 2.0]]);
    let headless = read_with("7 1 2\n8 3 4\n", |settings| {
        (settings.columns.x, settings.columns.y, settings.demand) = (Some("2".into()), Some("3".into()), Some(1.0))
    });
    assert_eq!(points(&headless.unwrap()), [[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn a_doubtful_decimal_mark_is_asked_for() {
    let doubtful = "x;y;demand\n1,234;5;1\n";
    assert_mentions(read(doubtful).unwrap_err(), &["line 2", "1,234", "--decimal"]);
    assert_eq!(points(&read_with(doubtful, |settings| settings.columns.decimal = Some(',')).unwrap()), [[1.234, 5.0]]);
    assert_mentions(read("x;y;demand\n1.234;5;3,5\n").unwrap_err(), &["1.234", "--decimal"]);
    assert_eq!(points(&read("x;y;demand\n1.234,5;5,125;1\n").unwrap()), [[1234.5, 5.125]]);
    assert_eq!(points(&read("lat;lon;demand\n43,761;11,242;1\n").unwrap()), [[43.761, 11.242]]);
}

#[test]
fn no_row_is_dropped_or_misread_silently() {
    let cases = [
        ("x,y,demand\n1,2,1\n,2,1\n", ["line 3", "no position"]),
        ("x,y,demand\n1,n/a,1\n", ["line 2", "n/a"]),
        ("x,y,demand\n1,NaN,1\n", ["line 2", "NaN"]),
        ("x,y,demand\n1,5,2,5,1\n", ["line 2", "5 cells"]),
        ("x;y;demand\n1,5;2.5;1\n", ["line 2", "decimal mark"]),
        ("x,y,demand,remark\n1,2,1,\"open\n3,4,1,\n5,6,1,\"shut\"\n", ["line 2", "quote"]),
        ("x,y,demand\n1,2,\n", ["line 2", "--demand"]),
        ("lat,lon,demand\n100,2,1\n", ["line 2", "between -90 and 90"]),
        ("lat,Latitude,lon\n1,2,3\n", ["line 1", "--lat-column"]),
        ("x,y,Demand (kbps)\n1,2,3\n", ["line 1", "--demand-column"]),
        ("name,x,y,demand\na,1,2,3\nTotal,1,2,3\n", ["line 3", "sum"]),
        ("a,b\n1,2\n", ["`a`, `b`", "--x-column"]),
        ("x,y,demand,priority\n1,2,1,high\n", ["line 2", "priority"]),
    ];
    for (content, parts) in cases {
        assert_mentions(read(content).unwrap_err(), &parts);
    }
}
