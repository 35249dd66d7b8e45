//! No parser panics, and reading what was written gives it back.

use crate::common::{imported, instance, instance_path, seeded, small_games, written};
use proptest::prelude::*;
use qosgame::formats::{
    Import, InputFormat, parse_failure, parse_game, parse_profile, parse_spec, parse_triples, write_game, write_triples,
};
use qosgame::generate::{Recipe, generate};
use qosgame::reduction::Instance;

const SAMPLES: [&str; 25] = [
    "name,geom,z (ft)\na,SRID=2263;POINT Z (989791 212522 5),1\nb,SRID=4326;POINT(1 2),2\n",
    "x (km),y_km\n1,2\nMean,3\n",
    r#"[{"type": "Point", "crs": {"properties": {"name": "+proj=utm +zone=33"}}, "coordinates": ["500000", 2, NaN]}]"#,
    r#"{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "a"}, "geometry": {"type": "Point", "coordinates": [1.5, 2]}}]}"#,
    "<kml><Placemark><name>a</name><Point><coordinates>1.5,2,0</coordinates></Point></Placemark></kml>",
    "name,lat,lon\na,48°06'00.0N,11 30 W\n#b,1,2\n* note\n",
    "geometry,location\nPOINT (1.5 2),\"(1.5, 2)\"\n\"c(1, 2)\",1.5N 2E\n",
    ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "0: 1, 2\n1: 0\n2:\n",
    "[((0, 0), 'a', {'weight': 0}), (np.int64(1), 2)]",
    "% bip unweighted\n% 2 2 2\n1 1\n2 1\n",
    "3 2\n1 2\n2 3\n",
    "\"from\" \"to\"\n\"1\" 1 NA\n\"2\" 2 3\n",
    r#"{"format": "qosgame/1", "thresholds": [[1, 2], [3, 3]], "utilities": [[2, 0, -1], [1, 0, -1]], "graph": {"edges": [[1, 2]]}}"#,
    r#"{"format": "qosgame/1", "demands": [1, 2], "rates": [[6, 9], [3, 1]], "contention": [1, 0], "graph": {"lat_lon": [[1, 2], [3, 4]], "range": 5}}"#,
    r#"{"format": "qosgame/1", "demands": [1], "rates": {"shannon": {"bandwidth": [2], "power": [1], "gain": [[1]], "noise": 1}}, "graph": "complete"}"#,
    r#"{"format": "qosgame-failure/1", "campaign": "reduction", "claim": "", "detail": "", "seed": 1, "triples": [["a", "b", "c"]]}"#,
    "p edge 3 2\ne 1 2\ne 2 3 4\n",
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 1\n",
    "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n",
    "3 2 11 1\n1 2 1\n1 1 1 3 1\n1 2 1\n",
    r#"<graphml><key id="n" attr.name="name"/><graph><node id="a"><data key="n">&amp;</data></node><edge source="a" target="b"/></graph></graphml>"#,
    "name;x;y;demand;priority\n\"a\";1,5;2;3;4\nb;1;2;3;4\n",
    "a b 1 # remark\nb c 2\n",
    "seeds = [1, 2]\nmethods = [\"auto\", { method = \"q-learning\", runs = 2 }]\n[generate]\nusers = [5, 6]\nrates = [[6], [9]]\n",
];
const SPLICES: [&str; 25] = [
    "(",
    "{'",
    "%",
    "9223372036854775807",
    "-9223372036854775808",
    "",
    "0",
    "-1",
    "1e999",
    "99999999999999999999",
    "18446744073709551615",
    "0.5",
    "nan",
    "\"",
    "\n",
    " ",
    ",",
    ";",
    "[]",
    "#",
    "é",
    "<",
    "&",
    "\u{a0}",
    "\t",
];

fn damaged_samples() -> impl Strategy<Value = String> {
    let edits =
        prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, prop::sample::select(&SPLICES[..])), 0..4);
    (prop::sample::select(&SAMPLES[..]), edits).prop_map(|(sample, edits)| {
        let mut letters: Vec<char> = sample.chars().collect();
        for (place, length, splice) in edits {
            let start = place.index(letters.len());
            letters.splice(start..(start + length).min(letters.len()), splice.chars());
        }
        letters.into_iter().collect()
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn every_parser_gives_a_result_or_a_message(text in prop_oneof![4 => damaged_samples(), 1 => "(?s).{0,40}"]) {
        let mut errors = vec![parse_game(&text).err(), parse_triples(&text).err(), parse_failure(&text).err(), parse_spec(&text, &instance_path("")).err()];
        errors.push(parse_profile(&text, &instance("ten-users-algorithm-1.json")).err());
        for format in InputFormat::ALL.iter().copied().map(Some).chain([None]) {
            let mut settings = Import::default();
            (settings.format, settings.rates, settings.demand) = (format, vec![6.0], Some(1.0));
            for range in [None, Some(1.0)] {
                settings.range = range;
                errors.push(imported("file", &text, &settings).err());
            }
        }
        prop_assert!(errors.into_iter().flatten().all(|error| !matches!(error, qosgame::Error::Internal(_)) && error.to_string().contains(": ")));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_bytes_give_a_game_or_a_message(
        start in prop::sample::select(vec![&include_bytes!("inputs/points.xlsx")[..], b"PK\x03\x04", b"\x1f\x8b\x08", b"\xff\xfe", b""]),
        edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..3),
        tail in prop::collection::vec(any::<u8>(), 1..20),
    ) {
        let mut bytes = [start, &tail].concat();
        edits.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        let mut settings = Import::default();
        (settings.threshold, settings.range) = (vec![1], Some(1.0));
        let error = imported("file", bytes, &settings).err();
        prop_assert!(error.is_none_or(|error| error.to_string().starts_with("file: ")));
    }

    #[test]
    fn a_game_comes_back(game in small_games(), name in ".*") {
        let game = game.clone().with_names(vec![name; game.users()]).unwrap();
        prop_assert_eq!(parse_game(&written(|out| write_game(&game, out))).unwrap(), game);
    }

    #[test]
    fn a_physical_game_comes_back(users in 1..20usize, seed: u64, tdma: bool) {
        let mut recipe = Recipe::paper(users, 0.5);
        (recipe.availability, recipe.contention) = (0.8, (!tdma).then(|| vec![1.0, 1.0 / 3.0, 0.0]));
        let game = generate(&recipe, seed).unwrap();
        prop_assert_eq!(parse_game(&written(|out| write_game(&game, out))).unwrap(), game);
    }

    #[test]
    fn triples_come_back(named in prop::collection::vec(prop::array::uniform3("[ab#\",;é]([ab #\t\n]?[ab\"])?"), 1..6)) {
        let instance = Instance::from_names(&named).unwrap();
        prop_assert_eq!(parse_triples(&written(|out| write_triples(&instance, out))).unwrap(), instance);
    }
}
