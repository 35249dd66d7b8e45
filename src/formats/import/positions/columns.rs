//! Finds the columns of a table of positions by their names.

use super::units::Unit;
use crate::Result;
use crate::formats::table::cell::{are_distinct, simplified, words};
use crate::formats::table::{Row, Table};

/// A column's flag, and its usual names in groups from the most to the least telling.
pub(super) struct Role(pub &'static str, &'static [&'static [&'static str]]);

pub(super) const LATITUDE: Role = Role(
    "lat",
    &[
        &["latitude", "lat", "latitud", "latitudine", "breitengrad", "gpslat", "gpslatitude", "decimallatitude"],
        &["breite"],
    ],
);
pub(super) const LONGITUDE: Role = Role(
    "lon",
    &[
        &[
            "longitude",
            "lon",
            "long",
            "lng",
            "longitud",
            "longitudine",
            "längengrad",
            "laengengrad",
            "gpslon",
            "gpslongitude",
            "decimallongitude",
        ],
        &["länge", "laenge"],
    ],
);
pub(super) const X: Role = Role(
    "x",
    &[
        &["x"],
        &[
            "xlocation",
            "xpos",
            "posx",
            "xposition",
            "positionx",
            "xcoord",
            "coordx",
            "xcoordinate",
            "easting",
            "east",
            "pointx",
        ],
    ],
);
pub(super) const Y: Role = Role(
    "y",
    &[
        &["y"],
        &[
            "ylocation",
            "ypos",
            "posy",
            "yposition",
            "positiony",
            "ycoord",
            "coordy",
            "ycoordinate",
            "northing",
            "north",
            "pointy",
        ],
    ],
);
pub(super) const NAME: Role = Role(
    "name",
    &[
        &["name"],
        &["apname", "sitename", "nameen", "nome", "nom", "nombre"],
        &["label"],
        &["user"],
        &["site"],
        &["ap", "accesspoint"],
        &["node"],
        &["id"],
        &["siteid", "nodeid", "userid", "apid", "moteid"],
        &["objectid"],
    ],
);
/// A radio's address, by which a scan knows it wherever it was heard.
pub(super) const ADDRESS: Role = Role("name", &[&["mac", "bssid", "netid"]]);
pub(super) const DEMAND: Role = Role("demand", &[&["demand", "demands"]]);
pub(super) const PRIORITY: Role = Role("priority", &[&["priority", "prio"]]);

/// What may follow a name beside a unit of length or angle, as in `lat (N)` or `demand_mbps`.
const SUFFIXES: [&str; 6] = ["", "wgs84", "n", "e", "mbps", "mbits"];
/// Words that mark a column of whole positions.
const PLACES: [&str; 18] = [
    "geometry",
    "geom",
    "geo",
    "wkt",
    "point",
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "location",
    "position",
    "pos",
    "gps",
    "latlon",
    "latlng",
    "latlong",
    "lonlat",
    "koordinaten",
];

impl Role {
    fn is_called(&self, name: &str, group: &[&str]) -> bool {
        let name = simplified(name);
        // `xe` or `namen` is no name with a unit, but `x (m)` and `x_m` are.
        let is_unit = |unit: &str| {
            (SUFFIXES.contains(&unit) && (unit.len() != 1 || matches!(self.0, "lat" | "lon")))
                || (matches!(self.0, "lat" | "lon" | "x" | "y") && Unit::named(unit).is_some())
        };
        group.iter().any(|usual| name.strip_prefix(usual).is_some_and(is_unit))
    }

    /// The columns with the most telling of the usual names.
    pub fn usual(&self, header: &Row) -> Vec<usize> {
        let called = |group: &&[&str]| {
            (0..header.cells.len()).filter(|&place| self.is_called(&header.cells[place], group)).collect::<Vec<_>>()
        };
        self.1.iter().map(called).find(|places| !places.is_empty()).unwrap_or_default()
    }

    /// The column that the user chose, or else the usual one.
    pub fn find(&self, table: &Table<'_>, choice: &Option<String>) -> Result<Option<usize>> {
        match (choice, &self.usual(&table.names())[..]) {
            (Some(choice), _) => table.choose(self.0, choice).map(Some),
            (None, &[first, second, ..]) if self.0 != "name" => Err(table.rivals(self.0, [first, second])),
            (None, places) => Ok(places.first().copied()),
        }
    }

    /// What is left of `name` without this role's word, as `device` is of `device_lat` and `tri` of `trilat`.
    pub fn rest_of(&self, name: &str) -> Option<String> {
        let (words, usual) = (words(name), || self.1.iter().copied().flatten());
        if let Some(place) = words.iter().position(|word| usual().any(|usual| usual == word)) {
            return Some([&words[..place], &words[place + 1..]].concat().concat());
        }
        let name = words.concat();
        let rests = usual()
            .filter(|usual| usual.len() > 1)
            .filter_map(|usual| name.strip_suffix(usual).or(name.strip_prefix(usual)));
        rests.min_by_key(|rest| rest.len()).map(String::from)
    }
}

/// The column of names. Where the usual one repeats, as `Site` does beside `Cell Name`, one that does not is better.
pub(super) fn find_names(table: &Table<'_>, choice: &Option<String>) -> Result<Option<usize>> {
    let (usual, header) = (NAME.find(table, choice)?, table.names());
    let names_each_row =
        |&place: &usize| table.column(place).count() == table.sample.len() && are_distinct(table.column(place));
    if choice.is_some() || usual.is_none_or(|place| are_distinct(table.column(place))) {
        return Ok(usual);
    }
    let ends_in_name = |&place: &usize| words(header.cell(place)).last().is_some_and(|word| word == "name");
    Ok((0..header.cells.len()).filter(ends_in_name).find(names_each_row).or(usual))
}

/// Pairs of columns whose names differ only in the words for the two `roles`.
pub(super) fn affixed_pairs(header: &Row, roles: [&Role; 2]) -> Vec<[usize; 2]> {
    let [first, second] = roles.map(|role| {
        let names = header.cells.iter().take(1000).enumerate();
        names.filter_map(|(place, name)| Some((place, role.rest_of(name)?))).collect::<Vec<_>>()
    });
    // Shapefiles cut names to ten letters, and units differ as `N` and `E` do.
    let are_alike = |a: &str, b: &str| a == b || (first.len() == 1 && second.len() == 1 && roles[0].0 == "lat");
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a.0 != b.0 && are_alike(&a.1, &b.1)).map(|(a, b)| [a.0, b.0]).collect()
}

/// Whether the name may as well mean a size, as the German for width and length do.
pub(super) fn may_be_size(name: &str) -> bool {
    words(name).iter().any(|word| ["breite", "länge", "laenge"].iter().any(|size| word.ends_with(size)))
}

pub(super) fn may_hold_points(name: &str) -> bool {
    words(name).iter().any(|word| PLACES.contains(&word.as_str())) || order_in_name(name).is_some()
}

/// Whether a name such as `Location (Lat, Long)` has the latitude first.
pub(super) fn order_in_name(name: &str) -> Option<bool> {
    let name = simplified(name);
    // Opendatasoft's portals and Google's maps put it first.
    if name == "geopoint2d" || name == "geopoint" {
        return Some(true);
    }
    Some(name.find("lat")? < name.find("lon").or(name.find("lng"))?)
}

/// Whether a column with this header holds users.
pub(in crate::formats::import) fn is_name_header(header: &str) -> bool {
    let header = simplified(header);
    ["vertex"].iter().chain(NAME.1.iter().copied().flatten()).any(|&usual| header == usual)
}
