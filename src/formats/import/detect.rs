//! Tells a file's format from its content, and from its name where the content leaves it open.

use super::graph::{dimacs, matrix_market, metis};
use super::positions::geojson::{RECORD_SEPARATOR, as_strict_json};
use super::{EdgeColumns, Import, InputFormat, foreign};
use crate::{Error, Result};

/// `None` for a table, whose meaning its cells must tell.
pub(super) fn format(name: &str, text: &str, settings: &Import) -> Result<Option<InputFormat>> {
    let name = name.to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1);
    let start = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == RECORD_SEPARATOR);
    let unread = |what: &str| Err(foreign::unread(what));
    let has_objects = start.strip_prefix('[').unwrap_or(start).trim_start().starts_with('{');
    let opening = start.lines().next().unwrap_or_default().to_lowercase();
    let opening: Vec<&str> = opening.split_whitespace().take(4).collect();
    Ok(Some(match extension {
        _ if start.is_empty() => return Err(Error::at_line(1, "the file is empty")),
        _ if has_objects && ["\"coordinates\"", "\"Feature"].iter().any(|key| start.contains(key)) => {
            InputFormat::GeoJson
        }
        _ if has_objects && start.contains("\"qosgame/") => {
            return Err(Error::at_line(1, "this is JSON of qosgame's own; a game file needs no import"));
        }
        _ if let Some(document) = json_document(start)
            && (settings.expects_positions() || !foreign::is_python_graph(&document)) =>
        {
            return Err(foreign::json(&document));
        }
        _ if start.starts_with('<') && start.contains("<gpx") => return Err(foreign::gpx()),
        _ if start.starts_with('<') && start.contains("graphml") && !start.contains("<kml") => InputFormat::Graphml,
        _ if start.starts_with('<') && (start.contains("kml") || start.contains("Placemark")) => InputFormat::Kml,
        _ if matrix_market::banner(text).is_some() => InputFormat::MatrixMarket,
        _ if dimacs::has_problem_line(text) => InputFormat::Dimacs,
        "geojson" => InputFormat::GeoJson,
        "kml" => InputFormat::Kml,
        _ if settings.expects_positions() && start.starts_with("<?xml") => return unread("this XML is no KML"),
        _ if settings.expects_positions() => InputFormat::Table,
        _ if settings.edge_columns != EdgeColumns::default() => InputFormat::EdgeList,
        "col" | "clq" | "dimacs" => InputFormat::Dimacs,
        "graphml" | "xml" | "gexf" => InputFormat::Graphml,
        "mtx" => InputFormat::MatrixMarket,
        "graph" | "metis" => InputFormat::Metis,
        "adjlist" => InputFormat::Neighbours,
        "gml" | "dot" | "gv" | "net" | "g6" => return unread(&format!(".{extension} files are not read")),
        _ if matches!(
            opening[..],
            ["*vertices" | "*network", ..] | ["graph" | "digraph" | "strict", .., "{" | "["]
        ) || start.starts_with("<?xml")
            || start.starts_with("<!")
            || has_blocks(start) =>
        {
            return unread("this format is not read");
        }
        // A METIS file lists every edge from both ends and counts them, which no edge list does by chance.
        _ if !["edgelist", "edges", "el"].contains(&extension)
            && settings.first_row.is_none()
            && metis::read(text).is_ok_and(|graph| graph.remarks.warnings.is_empty()) =>
        {
            InputFormat::Metis
        }
        _ => return Ok(None),
    }))
}

/// Whether the text is made of named blocks in braces, unlike a table or a Python dictionary.
fn has_blocks(text: &str) -> bool {
    let lines = || text.lines().map(str::trim).filter(|line| !line.starts_with(['#', '%']));
    let opens_block = |line: &str| match line.split_once('{') {
        // A brace on a line of its own opens a block only below its name.
        Some(("", "")) => lines().find(|line| !line.is_empty()).is_some_and(|first| !first.contains(['{', '=', '['])),
        Some((name, "")) => !name.contains(['=', '[', '(', ':']) && !name.ends_with('"'),
        _ => false,
    };
    let first = lines().take(100).find(|line| line.contains('{'));
    first.is_some_and(opens_block) && lines().any(|line| line.starts_with('}'))
}

/// The text with blank lines in place of the JSON objects that stand above a table, if there are any.
pub(super) fn without_json_title(text: &str) -> Option<String> {
    /// A longer object is the file's content.
    const TITLE_BYTES: usize = 1 << 16;
    let top = &text.as_bytes()[..text.len().min(TITLE_BYTES)];
    let mut objects = serde_json::Deserializer::from_slice(top).into_iter::<serde_json::Value>();
    let is_title = |object: &serde_json::Value| {
        let is_geojson = ["geometry", "features", "coordinates"].iter().any(|key| object.get(key).is_some());
        object.is_object() && !(is_geojson && object.get("type").is_some()) && !foreign::is_python_graph(object)
    };
    let mut end = None;
    while objects.next().is_some_and(|object| object.is_ok_and(|object| is_title(&object))) {
        end = Some(objects.byte_offset());
    }
    let (title, rest) = text.split_at(end?);
    let first_row = rest.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
    (!first_row.starts_with(['{', '[', '}', ']'])
        && rest.lines().next()?.trim_matches([',', ';', ' ', '\t']).is_empty())
    .then(|| "\n".repeat(title.matches('\n').count()) + &rest[rest.find('\n').unwrap_or(0)..])
}

/// The first document, if `text` is JSON, or JSON objects line by line.
fn json_document(text: &str) -> Option<serde_json::Value> {
    let text = as_strict_json(Some(text).filter(|text| text.starts_with(['{', '[']))?);
    let mut documents = serde_json::Deserializer::from_str(&text).into_iter::<serde_json::Value>();
    let first = documents.next()?.ok()?;
    (first.is_object() || documents.next().is_none()).then_some(first)
}
