//! The allocation as points for a map.

use super::{Allocation, COLUMNS};
use crate::game::{Game, Layout, Strategy};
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

fn coordinates(layout: &Layout, user: usize) -> Vec<f64> {
    let wrapped =
        |longitude: f64| if longitude.abs() > 180.0 { longitude - 360f64.copysign(longitude) } else { longitude };
    let [first, second] = layout.points()[user];
    let level = if layout.is_on_globe() { [wrapped(second), first] } else { [first, second] };
    level.into_iter().chain(layout.heights().map(|heights| heights[user])).collect()
}
