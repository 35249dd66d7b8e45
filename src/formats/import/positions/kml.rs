//! KML: each placemark with one point is a user.

use super::super::{Import, InputFormat, Network, PointOrder};
use super::properties::Points;
use crate::Result;
use crate::formats::table::excerpt;
use crate::formats::xml::{self, Element, Step, Visitor};

#[derive(Default)]
struct Placemark {
    points: Vec<Vec<f64>>,
    /// A shape other than a point.
    shape: Option<String>,
    properties: Vec<(String, String)>,
}

#[derive(Default)]
struct Parser {
    points: Points,
    open: Vec<String>,
    placemark: Option<Placemark>,
    /// The name of the property being read.
    property: String,
    text: String,
}

pub(in crate::formats::import) fn read(text: &str, settings: &Import) -> Result<Network> {
    let mut parser = Parser::default();
    xml::walk(text, &mut parser)?;
    parser.points.read(InputFormat::Kml, "placemark", PointOrder::LonLat, settings)
}

impl Visitor for Parser {
    fn open(&mut self, element: &Element<'_>) -> Step {
        match (element.tag(), &mut self.placemark) {
            ("Placemark", placemark) => *placemark = Some(Placemark::default()),
            ("Data" | "SimpleData", _) => self.property = element.attribute("name")?.unwrap_or_default(),
            (shape @ ("LineString" | "Polygon" | "Track" | "Model"), Some(placemark)) => {
                placemark.shape = Some(shape.into())
            }
            _ => {}
        }
        self.open.push(element.tag().into());
        self.text.clear();
        Ok(())
    }

    fn text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn close(&mut self, tag: &str) -> Step {
        self.open.pop();
        let (Some(placemark), text) = (&mut self.placemark, std::mem::take(&mut self.text)) else { return Ok(()) };
        match (self.open.last().map_or("", String::as_str), tag) {
            ("Placemark", "name") => placemark.properties.push(("name".into(), text)),
            ("Data", "value") | (_, "SimpleData") => placemark.properties.push((self.property.clone(), text)),
            ("Point", "coordinates") if !text.trim().is_empty() => {
                let numbers: Result<Vec<f64>, _> = text.split(',').map(|number| number.trim().parse()).collect();
                let point = numbers.ok().filter(|numbers| (2..=3).contains(&numbers.len()));
                placemark
                    .points
                    .push(point.ok_or_else(|| format!("{} is not `longitude,latitude`", excerpt(text.trim())))?);
            }
            (_, "Placemark") => {
                let geometry = match &placemark.points[..] {
                    [point] => Ok(&point[..]),
                    [] => Err(placemark.shape.as_deref().unwrap_or("null")),
                    _ => Err("MultiGeometry"),
                };
                self.points.add(geometry, placemark.properties.drain(..))?;
                self.placemark = None;
            }
            _ => {}
        }
        Ok(())
    }
}
