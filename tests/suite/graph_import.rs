//! Graph files, with the quirks of published ones.

use crate::common::{Sandbox, assert_mentions, imported};
use qosgame::formats::{Import, Imported, InputFormat, read_game};
use std::io::Write;

fn read(name: &str, content: impl AsRef<[u8]>) -> qosgame::Result<Imported> {
    let mut settings = Import::default();
    settings.threshold = vec![1];
    imported(name, content, &settings)
}

fn edges(imported: &Imported) -> (usize, Vec<[usize; 2]>) {
    (imported.game.users(), imported.game.graph().edges().collect())
}

#[test]
fn every_format_is_detected_and_gives_the_same_graph() {
    let nodes = r#"<node id="1"/><node id="2"/><node id="3"/><node id="4"/>"#;
    let graphml = format!(
        r#"<?xml version="1.0"?><graphml><graph>{nodes}<edge source="1" target="2"/><edge source="3" target="2"/></graph></graphml>"#
    );
    let files = [
        (InputFormat::Dimacs, "c a path\np col\t4   5\n\nn 1 7\ne 1 2 9\ne 2 1\ne 2 3\ne 3 2\ne 4 4\n"),
        (InputFormat::EdgeList, "# source target\n3 2 {'weight': 1, 'a': 2}\n1 2 {}\n4 4\n"),
        (InputFormat::EdgeList, "Source;Target;Weight\n1;2;0,5\n2;3;1\n4;4;1\n"),
        (InputFormat::EdgeList, "sep=,\nLinks, 2026\n,Target,Type,Source\n0,2,wire,1\n1,3,wire,2\n2,4,,4\n"),
        (InputFormat::Graphml, &graphml),
        (
            InputFormat::MatrixMarket,
            "%%MatrixMarket matrix coordinate real general\n% note\n4 4 3\n2 1 0.5\n3 2 -1\n4 1 0\n",
        ),
        (
            InputFormat::MatrixMarket,
            "%%MatrixMarket matrix array integer symmetric\n4 4\n0\n1\n0\n0\n0\n1\n0\n0\n0\n0\n",
        ),
        (InputFormat::Metis, "% note\n4 2\n2\n1 3\n2\n\n"),
        (InputFormat::Metis, "4 2 011\n7 2 5\n7 1 5 3 6\n7 2 6\n7\n"),
    ];
    for (format, content) in files {
        let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipped.write_all(content.replace('\n', "\r\n").as_bytes()).unwrap();
        for result in [read("graph.txt", content), read("graph.txt.gz", zipped.finish().unwrap())].map(Result::unwrap) {
            assert_eq!(
                (result.format, edges(&result), result.game.names()),
                (format, (4, vec![[0, 1], [1, 2]]), None),
                "{content}"
            );
        }
    }
    let notes = read("graph.col", files[0].1).unwrap().notes.join("; ");
    assert_mentions(
        notes,
        &["self-loops: 1", "repeated or reversed edges: 2", "edge weights: 1", "isolated vertices: 1"],
    );
}

#[test]
fn an_edge_list_keeps_any_names() {
    let result = read("towns.csv", "New York,\"Washington, DC\"\nZürich,New York\n").unwrap();
    assert_eq!(result.game.names().unwrap(), ["New York", "Washington, DC", "Zürich"]);
    assert_eq!(read("letters.txt", "x y\ny z\n").unwrap().game.users(), 3);
    assert_eq!(read("nodes.txt", "node1 node2\nnode2 node3\n").unwrap().game.users(), 3);
    assert_mentions(read("titled.txt", "My network\na b\n").unwrap().notes.concat(), &["took line 1 for an edge"]);
    assert_eq!(read("zero.txt", "0 1\n1 10\n").unwrap().game.names().unwrap(), ["0", "1", "10"]);
}

#[test]
fn damaged_files_are_refused_at_their_line() {
    let cases = [
        ("a.col", "p edge 2 1\ne 1 3\n", "line 2"),
        ("a.col", "e 1 2\n", "p edge"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "square"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "promises 2"),
        ("a.graph", "3 2\n2\n1 3\n", "only one of its ends"),
        ("a.graphml", "<graphml><graph>\n<node id=\"1\"/>", "cut short"),
        ("a.clq.b", "13\np edge 2 1\nc\n\0\u{1}", "binary DIMACS"),
        ("a.txt", "21.5 23.1\n24.5 20.2\n", "--range"),
        ("a.txt", "[(1, 2), (2, 3)\n", "brackets"),
        ("a.csv", "name,posE,posN\nq,0,0\n", "--range"),
        ("a.edgelist", "a b\nNew York Boston\n", "line 2"),
    ];
    for (name, content, part) in cases {
        assert_mentions(read(name, content).unwrap_err(), &[name, part]);
    }
}

#[test]
fn thresholds_and_the_complement() {
    let sandbox = Sandbox::new();
    sandbox.write("path.txt", "a b\nb c\n");
    sandbox.write("named.csv", "Limits, 2026\nAP;first;second\nc;5;6\na;1;2\nb;3;4\n");
    sandbox.write("plain.txt", "1 2\n3 4\n5 6\n");
    let game = |flags: &str| {
        sandbox.text(&format!("import path.txt {flags} -o game.json"));
        read_game(sandbox.path("game.json")).unwrap()
    };
    assert_eq!(game("--channels 3 --threshold 2").thresholds(2), [2, 2, 2]);
    assert_eq!(game("--threshold 2,7 --complement").graph().edges().collect::<Vec<_>>(), [[0, 2]]);
    assert_eq!(game("--thresholds named.csv").thresholds(2), [5, 6]);
    assert_eq!(game("--thresholds named.csv"), game("--thresholds plain.txt"));
    for table in [
        ",0,1\n0,1,2\n1,3,4\n2,5,6\n",
        "0,1\n1,2\n3,4\n5,6\n",
        "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 3 4\n\"3\" 5 6\n",
        ",first,user,second\n7,5,c,6\n2,1.0,a,2\n4,3,b,4\n",
    ] {
        sandbox.write("saved.csv", table);
        assert_eq!(game("--thresholds saved.csv"), game("--thresholds plain.txt"), "{table}");
    }
    sandbox.refuses("import path.txt --thresholds plain.txt -o plain.txt", &["choose another"]);
    sandbox.write("cyrillic.txt", "\u{feff}ж b\n");
    sandbox.write("cyrillic.csv", b"user,limit\nb,1\n\xe6,2\n");
    assert_mentions(
        sandbox.text("import cyrillic.txt --thresholds cyrillic.csv --encoding windows-1251"),
        &["[[2],[1]]"],
    );
    sandbox.write("accent.txt", "caf\u{e9} b\n");
    sandbox.write("accent.csv", "user,limit\nb,1\ncafe\u{301},2\n");
    assert_mentions(sandbox.text("import accent.txt --thresholds accent.csv"), &["[[2],[1]]"]);
    sandbox.write("numbered.txt", "1 2\n2 3\n");
    sandbox.write("doubtful.csv", "radio,first\n1,2\n2,2\n3,2\n");
    sandbox.refuses("import numbered.txt --thresholds doubtful.csv", &["doubtful.csv", "first column"]);
    sandbox.write("short.txt", "1 2\n3 4\n");
    sandbox.refuses("import path.txt --thresholds short.txt", &["short.txt", "no row for user `c`"]);
    sandbox.refuses("import path.txt --channels 3 --threshold 1,2", &["threshold", "3 channels"]);
}
