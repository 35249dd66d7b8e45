//! Imports follow the order in which `src/lib.rs` declares its modules.

use std::path::{Path, PathBuf};

/// The Rust files at `path` and below it, except the unit tests, which may use any module.
fn sources(path: &Path) -> Vec<PathBuf> {
    if let Ok(entries) = path.read_dir() {
        return entries.flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let is_source = path.is_file() && path.extension().is_some_and(|own| own == "rs") && !path.ends_with("tests.rs");
    if is_source { vec![path.into()] } else { Vec::new() }
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let library = std::fs::read_to_string(root.join("lib.rs")).unwrap();
    let modules: Vec<&str> = library.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    // The basic modules before `game` are one layer.
    let first_layered = modules.iter().position(|&module| module == "game").unwrap();
    for (place, module) in modules.iter().enumerate() {
        let files = [sources(&root.join(module)), sources(&root.join(module).with_extension("rs"))].concat();
        assert!(!files.is_empty(), "{module} has no files");
        for file in files {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
                for later in &modules[first_layered.max(place + 1)..] {
                    let path = format!("crate::{later}");
                    assert!(
                        ![":", ";"].iter().any(|end| line.contains(&(path.clone() + end))),
                        "{file:?} uses {later}"
                    );
                }
            }
        }
    }
}
