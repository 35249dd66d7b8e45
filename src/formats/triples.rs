//! Matching instances as text: three names a line.

use super::table::{Delimiter, excerpt, rows};
use crate::reduction::{Instance, TRIPLES};
use crate::{Error, Result};
use std::io::{self, Write};

/// Reads triples. Blanks, tabs, commas or semicolons part the names, and `#` starts a comment.
pub fn parse_triples(text: &str) -> Result<Instance> {
    let delimiter = Delimiter::detect(text, |names| names == 3).or_else(|| Delimiter::detect(text, |names| names > 1));
    let mut named: Vec<[String; 3]> = Vec::new();
    for row in rows(text, delimiter.unwrap_or(Delimiter::Blanks)) {
        let row = row?;
        let mut names = row.filled().to_vec();
        // Hand-typed files mix tabs and spaces.
        if delimiter == Some(Delimiter::Mark('\t')) && names.len() != 3 {
            names = names.iter().flat_map(|cell| cell.split_whitespace()).map(String::from).collect();
        }
        names.retain(|name| !name.is_empty());
        if names.get(3).is_some_and(|fourth| fourth.starts_with('#')) {
            names.truncate(3);
        }
        named.push(names.try_into().map_err(|names: Vec<String>| {
            Error::at_line(
                row.line,
                format_args!(
                    "a triple has 3 names, but {} has {}; start a title or a remark with #",
                    excerpt(&names.join(" ")),
                    names.len()
                ),
            )
        })?);
        TRIPLES.admit(named.len())?;
    }
    Instance::from_names(&named)
}

/// Writes one triple a line. Elements that are in no triple are not kept.
pub fn write_triples(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let needs_quotes = |name: &str| name.contains(|letter: char| letter.is_whitespace() || "\"#,;|".contains(letter));
    let triples = || (0..instance.triples().len()).map(|triple| instance.names(triple));
    if !triples().flatten().any(needs_quotes) {
        return triples().try_for_each(|names| writeln!(out, "{}", names.join(" ")));
    }
    triples().try_for_each(|names| {
        writeln!(out, "{}", names.map(|name| format!("\"{}\"", name.replace('"', "\"\""))).join("\t"))
    })
}
