//! The allocation as points for a map, and back.

use super::{Allocation, COLUMNS, read_allocation};
use crate::Result;
use crate::formats::profiles::Profiles;
use crate::formats::table::{Row, Source};
use crate::game::{Game, Layout, Strategy};
use serde::Deserialize;
use serde_json::{Map, Value, json};
use std::io::{self, Write};

/// Without this, readers would take x and y for degrees.
const PLANE: &str = r#"LOCAL_CS["Plane",UNIT["metre",1]]"#;

/// Writes a GeoJSON point for each user, with the columns of [`write_allocation`](super::write_allocation) as
/// its properties. In a game without positions, the features have no geometry.
pub fn write_allocation_geojson(game: &Game, profile: &[Strategy], out: &mut dyn Write) -> io::Result<()> {
    let (allocation, layout) = (Allocation::new(game, profile)?, game.graph().layout());
    write!(out, r#"{{"type": "FeatureCollection", "#)?;
    if layout.is_some_and(|layout| !layout.is_on_globe()) {
        write!(out, r#""crs": {}, "#, json!({"type": "name", "properties": {"name": PLANE}}))?;
    }
    write!(out, r#""features": ["#)?;
    for user in 0..game.users() {
        let properties: Map<String, Value> = COLUMNS.into_iter().map(String::from).zip(allocation.row(user)).collect();
        let geometry = layout.map(|layout| json!({"type": "Point", "coordinates": coordinates(layout, user)}));
        let feature = json!({"type": "Feature", "geometry": geometry, "properties": properties});
        write!(out, "{}\n{feature}", if user == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}

#[derive(Deserialize)]
pub(in crate::formats) struct Feature {
    properties: Option<Map<String, Value>>,
}

/// Reads the properties as the rows of an allocation. `None` if they are not those of one.
pub(in crate::formats) fn read_features(features: &[Feature], game: &Game) -> Option<Result<Profiles>> {
    let properties = || features.iter().map(|feature| feature.properties.as_ref());
    let is_used = |name: &&str| properties().flatten().any(|own| own.contains_key(*name));
    let header: Vec<&str> = COLUMNS.into_iter().chain(["name"]).filter(is_used).collect();
    let cell = |value: Option<&Value>| match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.trim().into(),
        Some(other) => other.to_string(),
    };
    let body = properties().map(|own| header.iter().map(|name| cell(own.and_then(|own| own.get(*name)))).collect());
    let cells = [header.iter().map(|&name| name.into()).collect()].into_iter().chain(body);
    let rows: Vec<Row> = cells.enumerate().map(|(feature, cells)| Row::new(feature, cells)).collect();
    let profiles = read_allocation(Source::Cells(&rows), game)?;
    Some(profiles.map_err(|error| error.with_place(|place| place.replace("line ", "feature "))))
}

fn coordinates(layout: &Layout, user: usize) -> Vec<f64> {
    let wrapped =
        |longitude: f64| if longitude.abs() > 180.0 { longitude - 360f64.copysign(longitude) } else { longitude };
    let [first, second] = layout.points()[user];
    let level = if layout.is_on_globe() { [wrapped(second), first] } else { [first, second] };
    level.into_iter().chain(layout.heights().map(|heights| heights[user])).collect()
}
