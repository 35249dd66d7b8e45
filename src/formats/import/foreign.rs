//! Formats that are not read, each with the way to convert it.

use crate::Error;
use serde_json::Value;

const TO_GEOJSON: &str = "convert it with `ogr2ogr -f GeoJSON sites.geojson FILE`";

pub(super) fn unread(what: &str) -> Error {
    Error::at_line(1, format_args!("{what}; save a graph as GraphML or an edge list, and positions as CSV"))
}

pub(super) fn gpx() -> Error {
    Error::at_line(
        1,
        "this is GPX, which is not read; convert it with `ogr2ogr -f GeoJSON sites.geojson FILE waypoints`",
    )
}

/// For JSON that is no GeoJSON.
pub(super) fn json(document: &Value) -> Error {
    let has = |key: &str| document.get(key).is_some();
    let (kind, advice) = match () {
        () if document["type"] == "Topology" => ("TopoJSON", TO_GEOJSON),
        () if has("geometryType") || has("spatialReference") || document["features"][0].get("attributes").is_some() => {
            ("Esri JSON", TO_GEOJSON)
        }
        () if document["elements"].is_array() && !has("data") => {
            ("Overpass JSON", "export it as GeoJSON, or ask Overpass for `[out:csv(name,::lat,::lon)]`")
        }
        () if has("features") => {
            ("JSON with features but no `type` of GeoJSON", "set its `type` to `FeatureCollection`")
        }
        () if has("nodes") || has("edges") || has("links") => {
            ("a graph in JSON", "save it as GraphML or an edge list, as networkx's `write_graphml` does")
        }
        () => {
            ("JSON other than GeoJSON", "save its table as CSV, as `pandas.read_json(FILE).to_csv(\"table.csv\")` does")
        }
    };
    Error::at_line(1, format_args!("this is {kind}, which is not read; {advice}"))
}

/// Whether JSON is also how Python prints a graph: as rows, or as a dictionary of nodes that are each other's neighbours.
pub(super) fn is_python_graph(document: &Value) -> bool {
    let Some(nodes) = document.as_object() else {
        return document.as_array().is_some_and(|rows| rows.iter().all(Value::is_array));
    };
    let is_node = |name: &Value| nodes.contains_key(&name.as_str().map_or_else(|| name.to_string(), String::from));
    let is_list = |neighbours: &Value| match neighbours {
        Value::Array(names) => !names.iter().any(Value::is_object),
        Value::Object(attributes) => attributes.values().all(Value::is_object),
        _ => false,
    };
    let names_a_node = |neighbours: &Value| match neighbours {
        Value::Object(attributes) => attributes.keys().any(|name| nodes.contains_key(name)),
        names => names.as_array().is_some_and(|names| names.iter().any(is_node)),
    };
    nodes.values().all(is_list) && nodes.values().any(names_a_node)
}
