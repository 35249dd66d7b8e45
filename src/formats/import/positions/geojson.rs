//! GeoJSON: each feature that is a point is a user. It is read as plain JSON, since the files of real programs
//! break the rules that a GeoJSON crate insists on.

use super::super::{Import, InputFormat, Network, foreign};
use super::properties::Points;
use crate::formats::table::excerpt;
use crate::{Error, Result};
use serde_json::{Value, json};
use std::borrow::Cow;

/// What starts each document of a GeoJSON sequence.
pub(in crate::formats::import) const RECORD_SEPARATOR: char = '\u{1e}';
const GEOMETRIES: [&str; 7] =
    ["Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection"];

/// A feature, and the coordinate system that it has from its collection.
type Feature = (Value, Option<String>);

pub(in crate::formats::import) fn read(text: &str, settings: &Import) -> Result<Network> {
    let (text, mut features) = (as_strict_json(text), Vec::new());
    // One document, or one feature a line.
    for document in serde_json::Deserializer::from_str(&text).into_iter() {
        let broken =
            |error: serde_json::Error| Error::at_line(error.line().max(1), format_args!("this is no GeoJSON: {error}"));
        gather(document.map_err(broken)?, None, &mut features)?;
    }
    for (feature, inherited) in &mut features {
        let geometry = &feature["geometry"];
        *inherited = [only_part(geometry), geometry, feature].into_iter().find_map(system).or(inherited.take());
    }
    let default = features.iter().any(|feature| feature.1.is_some()).then_some("CRS84");
    let mut points = Points::default();
    for ((feature, system), number) in features.into_iter().zip(1..) {
        let geometry = only_part(&feature["geometry"]);
        let position = position(geometry).map_err(|cause| Error::invalid(format_args!("feature {number}"), cause))?;
        let cell = |value: &Value| match value {
            Value::String(text) => text.clone(),
            Value::Null => String::new(),
            other => other.to_string(),
        };
        let id = feature.get("id").map(|id| ("id".into(), cell(id)));
        let properties = feature["properties"].as_object().into_iter().flatten();
        points.add(
            position.as_deref().ok_or(geometry["type"].as_str().unwrap_or_default()),
            system.as_deref().or(default),
            id.into_iter().chain(properties.map(|(name, value)| (name.clone(), cell(value)))),
        )?;
    }
    points.read(InputFormat::GeoJson, "feature", settings)
}

fn gather(mut document: Value, inherited: Option<&str>, features: &mut Vec<Feature>) -> Result<()> {
    let own = system(&document);
    let system = own.as_deref().or(inherited);
    let mut add = |feature| features.push((feature, system.map(String::from)));
    match (document["type"].as_str().unwrap_or_default(), &document) {
        (_, Value::Array(_)) => {}
        ("FeatureCollection", _) if document["features"].is_array() => document = document["features"].take(),
        ("Feature", _) => {
            add(document);
            return Ok(());
        }
        ("MultiPoint", _) => {
            let points = document["coordinates"].as_array().into_iter().flatten();
            points.for_each(|point| add(json!({"geometry": {"type": "Point", "coordinates": point}})));
            return Ok(());
        }
        (kind, _) if GEOMETRIES.contains(&kind) => {
            add(json!({"geometry": document}));
            return Ok(());
        }
        _ if features.is_empty() => return Err(foreign::json(&document)),
        _ => {
            let cause = format!("{} is no GeoJSON feature", excerpt(&document.to_string()));
            return Err(Error::invalid(format_args!("feature {}", features.len() + 1), cause));
        }
    }
    let members = document.as_array_mut().map(std::mem::take).unwrap_or_default();
    members.into_iter().try_for_each(|member| gather(member, system, features))
}

/// The coordinate system that this object declares, in any of the forms that the specifications have had.
pub(super) fn system(object: &Value) -> Option<String> {
    let crs = object.get("crs").filter(|crs| !crs.is_null())?;
    let name = ["name", "code", "urn", "href"].iter().find_map(|key| crs["properties"].get(key)).unwrap_or(crs);
    Some(name.as_str().map_or_else(|| name.to_string(), String::from))
}

/// The geometry inside a collection of one.
fn only_part(geometry: &Value) -> &Value {
    if let Some([part]) = geometry["geometries"].as_array().map(Vec::as_slice) { part } else { geometry }
}

/// `None` for a shape other than one point; no numbers for an empty point.
fn position(geometry: &Value) -> Result<Option<Vec<f64>>, String> {
    let coordinates = match (geometry["type"].as_str(), &geometry["coordinates"]) {
        (Some("Point"), coordinates) => coordinates,
        (Some("MultiPoint"), points) if points.get(1).is_none() => &points[0],
        _ => return Ok(None),
    };
    let is_blank = |value: &Value| value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty());
    let number = |value: &Value| {
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
    };
    let numbers = match coordinates {
        Value::Array(values) => values.iter().take_while(|value| !is_blank(value)).map(number).collect(),
        other => is_blank(other).then(Vec::new),
    };
    numbers.map(Some).ok_or_else(|| format!("the coordinates {} are no numbers", excerpt(&coordinates.to_string())))
}

/// `text` without record separators, and with `null` where Python writes `NaN` or `Infinity`.
pub(in crate::formats::import) fn as_strict_json(text: &str) -> Cow<'_, str> {
    const LAX: [(&str, &str); 4] = [("\u{1e}", " "), ("NaN", "null"), ("-Infinity", "null"), ("Infinity", "null")];
    if !LAX.iter().any(|(word, _)| text.contains(word)) {
        return text.into();
    }
    let (mut strict, mut rest) = (String::with_capacity(text.len()), text);
    let (mut is_quoted, mut is_escaped) = (false, false);
    while let Some(letter) = rest.chars().next() {
        let own = &rest[..letter.len_utf8()];
        let (taken, given) =
            LAX.into_iter().find(|(word, _)| !is_quoted && rest.starts_with(word)).unwrap_or((own, own));
        is_quoted ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        strict += given;
        rest = &rest[taken.len()..];
    }
    strict.into()
}
