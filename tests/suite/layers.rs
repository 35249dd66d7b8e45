//! Imports follow the order in which `src/lib.rs` declares its modules.

use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let library = std::fs::read_to_string(root.join("lib.rs")).unwrap();
    let declarations = library[library.find("pub mod game;").unwrap()..].lines();
    let layers: Vec<&str> = declarations.filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    assert!(layers.len() > 10);
    for (place, layer) in layers.iter().enumerate() {
        for file in sources(&root.join(layer)).iter().filter(|file| file.extension().is_some_and(|own| own == "rs")) {
            let text = std::fs::read_to_string(file).unwrap();
            let imports = text.lines().filter_map(|line| line.strip_prefix("use crate::"));
            for used in imports.filter_map(|import| import.split([':', ';']).next()) {
                assert!(
                    file.ends_with("tests.rs") || !layers[place + 1..].contains(&used),
                    "{} uses {used}",
                    file.display()
                );
            }
        }
    }
}
