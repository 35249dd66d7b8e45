//! KML and KMZ: each placemark with one point is a user.

use super::super::{Import, InputFormat, Network};
use super::properties::Points;
use crate::formats::Text;
use crate::formats::table::cell::{excerpt, simplified};
use crate::formats::xml::{self, Element, Step, Visitor};
use crate::{Error, Result};
use percent_encoding::percent_decode_str;
use std::collections::{BTreeMap, BTreeSet, HashSet};

#[derive(Default)]
struct Placemark {
    points: Vec<Vec<f64>>,
    /// A shape other than a point.
    shape: Option<String>,
    properties: Vec<(String, String)>,
    /// What its altitude is measured from.
    altitude_mode: Option<String>,
}

#[derive(Default)]
struct Parser {
    points: Points,
    open: Vec<String>,
    placemark: Option<Placemark>,
    /// The name of the property being read.
    property: String,
    text: String,
    /// Where the document's network links lead.
    links: Vec<String>,
    /// Those of the points that have an altitude, each with whether that is other than 0.
    altitude_modes: BTreeSet<(String, bool)>,
}

/// KML's default, under which an altitude means nothing.
const ON_THE_GROUND: &str = "clampToGround";

/// Reads the main document, and the layers that it links to inside its archive. Nothing is fetched.
pub(in crate::formats::import) fn read(text: &Text, settings: &Import) -> Result<Network> {
    let mut unread: BTreeMap<&str, &str> = text.layers.iter().map(|(path, content)| (&**path, &**content)).collect();
    let (mut parser, mut waiting, mut outside) = (Parser::default(), vec![(&*text.entry, &*text.content)], Vec::new());
    let paths: HashSet<&str> = unread.keys().copied().chain([&*text.entry]).collect();
    while let Some((path, content)) = waiting.pop() {
        xml::walk(content, &mut parser).map_err(|error| if path.is_empty() { error } else { error.within(path) })?;
        let mut layers = Vec::new();
        for link in parser.links.drain(..) {
            let decoded = percent_decode_str(&link).decode_utf8_lossy();
            let targets = [resolve(path, &link), resolve(path, &decoded), resolve("", &link)];
            match targets.iter().find(|target| paths.contains(target.as_str())) {
                Some(target) => layers.extend(unread.remove_entry(target.as_str())),
                None => outside.push(link),
            }
        }
        waiting.extend(layers.into_iter().rev());
    }
    let doubts = [
        left_out("links that lead out of the file (import those files themselves)", outside.iter().map(String::as_str)),
        left_out("documents in the archive that nothing links to", unread.into_keys()),
    ];
    if let Some(doubt) = doubts.iter().flatten().next().filter(|_| parser.points.is_empty()) {
        return Err(Error::at_line(1, format_args!("found no placemark, and {doubt}")));
    }
    let reads_altitudes = settings.columns.z.iter().any(|choice| ["geometry", "1"].contains(&&*simplified(choice)));
    let mixture = mixed_altitudes(&parser.altitude_modes).filter(|_| reads_altitudes);
    let mut network = parser.points.read(InputFormat::Kml, "placemark", settings)?;
    network.remarks.warnings.extend(doubts.into_iter().flatten().chain(mixture));
    Ok(network)
}

/// A warning if the altitudes are measured from different levels.
fn mixed_altitudes(modes: &BTreeSet<(String, bool)>) -> Option<String> {
    // A point on the ground is 0 m above it.
    let is_relative = modes.iter().any(|(mode, _)| mode == "relativeToGround");
    let differing = modes.iter().filter(|(mode, is_raised)| *is_raised || !is_relative || mode != ON_THE_GROUND);
    let names: BTreeSet<String> = differing.map(|(mode, _)| excerpt(mode)).collect();
    (names.len() > 1).then(|| {
        let names = Vec::from_iter(names).join(", ");
        format!("the altitudes cannot be compared, since their modes differ ({names}); give all one altitudeMode, or leave out --z-column")
    })
}

/// The path in an archive that `link` leads to from the document at `base`.
fn resolve(base: &str, link: &str) -> String {
    let mut parts: Vec<&str> = base.split('/').collect();
    parts.pop();
    for part in link.split(['/', '\\']) {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

fn left_out<'a>(what: &str, mut paths: impl Iterator<Item = &'a str>) -> Option<String> {
    let first = excerpt(paths.next()?);
    Some(format!("did not read {what}: {}, the first {first}", 1 + paths.count()))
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
        let text = std::mem::take(&mut self.text);
        if tag == "href" && self.open.iter().nth_back(1).is_some_and(|owner| owner == "NetworkLink") {
            self.links.push(text.trim().into());
        }
        let Some(placemark) = &mut self.placemark else { return Ok(()) };
        match (self.open.last().map_or("", String::as_str), tag) {
            ("Placemark", "name") => placemark.properties.push(("name".into(), text)),
            ("Data", "value") | (_, "SimpleData") => placemark.properties.push((self.property.clone(), text)),
            ("Point", "altitudeMode") => placemark.altitude_mode = Some(text.trim().into()),
            ("Point", "coordinates") if !text.trim().is_empty() => {
                let (text, mark) = (text.replace(['\t', '\n'], " "), if text.contains(',') { ',' } else { ' ' });
                let numbers: Result<Vec<f64>, _> = text
                    .trim()
                    .split(mark)
                    .filter(|part| mark == ',' || !part.is_empty())
                    .map(|number| number.trim().parse())
                    .collect();
                let point = numbers.ok().filter(|numbers| (2..=3).contains(&numbers.len()));
                placemark
                    .points
                    .push(point.ok_or_else(|| format!("{} is not `longitude,latitude`", excerpt(text.trim())))?);
            }
            (_, "Placemark") => {
                let geometry = match &placemark.points[..] {
                    [point] => Ok(&point[..]),
                    [] => Err(placemark.shape.as_deref().unwrap_or_default()),
                    _ => Err("MultiGeometry"),
                };
                if let Ok([_, _, altitude]) = geometry {
                    let mode = placemark.altitude_mode.take().unwrap_or_else(|| ON_THE_GROUND.into());
                    self.altitude_modes.insert((mode, *altitude != 0.0));
                }
                self.points.add(geometry, None, placemark.properties.drain(..))?;
                self.placemark = None;
            }
            _ => {}
        }
        Ok(())
    }
}
