//! GeoJSON: each feature that is a point is a user.

use super::super::{Import, InputFormat, Network, PointOrder};
use super::properties::Points;
use crate::{Error, Result};
use geojson::{Feature, GeoJson, GeometryValue, feature::Id};
use serde_json::Value;

/// The sphere of Web Mercator, in metres.
const MERCATOR_RADIUS: f64 = 6_378_137.0;

pub(in crate::formats::import) fn read(text: &str, settings: &Import) -> Result<Network> {
    let (mut features, mut system) = (Vec::new(), String::new());
    // One document, or one feature a line.
    for document in serde_json::Deserializer::from_str(text).into_iter::<GeoJson>() {
        match document
            .map_err(|error| Error::at_line(error.line().max(1), format_args!("this is no GeoJSON: {error}")))?
        {
            GeoJson::FeatureCollection(collection) => {
                let crs = collection.foreign_members.as_ref().and_then(|members| members.get("crs"));
                system = crs.and_then(|crs| crs["properties"]["name"].as_str()).unwrap_or_default().into();
                features.extend(collection.features);
            }
            GeoJson::Feature(feature) => features.push(feature),
            GeoJson::Geometry(geometry) => match geometry.value {
                GeometryValue::MultiPoint { coordinates } => features.extend(
                    coordinates.into_iter().map(|coordinates| Feature::from(GeometryValue::Point { coordinates })),
                ),
                value => features.push(value.into()),
            },
        }
    }
    let is_mercator = ["3857", "900913", "102100"].iter().any(|code| system.ends_with(code));
    let (mut points, mut is_projected) = (Points::default(), false);
    for feature in features {
        let mut place = position(&feature);
        if let Some(level) = place.as_mut().ok().and_then(|place| place.first_chunk_mut()) {
            *level = if is_mercator { unprojected(*level) } else { *level };
            is_projected |= level.iter().any(|coordinate| coordinate.abs() > 360.0);
        }
        let id = feature.id.map(|id| match id {
            Id::String(id) => ("id".into(), id),
            Id::Number(id) => ("id".into(), id.to_string()),
        });
        let cell = |(name, value)| match value {
            Value::String(text) => (name, text),
            Value::Null => (name, String::new()),
            other => (name, other.to_string()),
        };
        points.add(
            place.as_deref().map_err(|shape| *shape),
            id.into_iter().chain(feature.properties.into_iter().flatten().map(cell)),
        )?;
    }
    let is_planar = is_projected && !system.is_empty() && !system.ends_with("CRS84") && !system.ends_with("4326");
    let order = if is_planar { PointOrder::Metres } else { PointOrder::LonLat };
    let mut network = points.read(InputFormat::GeoJson, "feature", order, settings)?;
    if is_planar && settings.columns.point_order.is_none() {
        let system = crate::formats::table::excerpt(&system);
        network.remarks.warn(format!("took the coordinates of {system} for true metres; degrees are safer"));
    }
    Ok(network)
}

fn position(feature: &Feature) -> Result<Vec<f64>, &'static str> {
    let value = &feature.geometry.as_ref().ok_or("null")?.value;
    let point = match value {
        GeometryValue::Point { coordinates } => coordinates,
        GeometryValue::MultiPoint { coordinates } if coordinates.len() == 1 => &coordinates[0],
        other => return Err(other.type_name()),
    };
    Ok(point.as_slice().to_vec())
}

fn unprojected([x, y]: [f64; 2]) -> [f64; 2] {
    [(x / MERCATOR_RADIUS).to_degrees(), (y / MERCATOR_RADIUS).sinh().atan().to_degrees()]
}
