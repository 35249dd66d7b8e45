//! Finds the columns of a table of positions by their names.

use crate::formats::table::{Row, excerpt};
use crate::{Error, Result};

/// Columns chosen by name or by number from 1. Each `None` is looked up under its usual names.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Columns of a table (a name, or a number from 1)")]
#[non_exhaustive]
pub struct Columns {
    /// x, in metres
    #[arg(long = "x-column", visible_alias = "x", value_name = "COLUMN")]
    pub x: Option<String>,
    /// y, in metres
    #[arg(long = "y-column", visible_alias = "y", value_name = "COLUMN")]
    pub y: Option<String>,
    /// Latitude, in degrees
    #[arg(long = "lat-column", visible_alias = "lat", value_name = "COLUMN")]
    pub latitude: Option<String>,
    /// Longitude, in degrees
    #[arg(long = "lon-column", visible_alias = "lon", value_name = "COLUMN")]
    pub longitude: Option<String>,
    /// The user's name
    #[arg(long = "name-column", visible_alias = "name", value_name = "COLUMN")]
    pub name: Option<String>,
    /// The user's demand, in the unit of the rates
    #[arg(long = "demand-column", id = "demand_column", value_name = "COLUMN")]
    pub demand: Option<String>,
    /// What satisfying the user is worth, a whole number from 1
    #[arg(long = "priority-column", visible_alias = "priority", value_name = "COLUMN")]
    pub priority: Option<String>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<char>,
}

/// A column's flag, and its usual names in groups from the most to the least telling.
struct Role(&'static str, &'static [&'static [&'static str]]);

const LATITUDE: Role = Role(
    "lat",
    &[&[
        "latitude",
        "lat",
        "latitud",
        "latitudine",
        "breitengrad",
        "breite",
        "gpslat",
        "gpslatitude",
        "decimallatitude",
    ]],
);
const LONGITUDE: Role = Role(
    "lon",
    &[&[
        "longitude",
        "lon",
        "long",
        "lng",
        "longitud",
        "longitudine",
        "längengrad",
        "länge",
        "gpslon",
        "gpslongitude",
        "decimallongitude",
    ]],
);
const X: Role = Role(
    "x",
    &[
        &["x"],
        &["xlocation", "xpos", "posx", "xposition", "positionx", "xcoord", "coordx", "xcoordinate", "easting", "east"],
    ],
);
const Y: Role = Role(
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
        ],
    ],
);
const NAME: Role = Role(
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
const DEMAND: Role = Role("demand", &[&["demand", "demands"]]);
const PRIORITY: Role = Role("priority", &[&["priority", "prio"]]);

/// Units that may follow a name, as in `x (m)` or `demand_mbps`.
const UNITS: [&str; 12] = ["", "m", "metres", "meters", "deg", "degrees", "dd", "wgs84", "n", "e", "mbps", "mbits"];

/// The letters and digits of `name`, in lower case.
pub(super) fn simplified(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a column with this header holds users. pandas leaves the header of its index empty.
pub(super) fn is_name_header(header: &str) -> bool {
    let header = simplified(header);
    ["", "vertex"].iter().chain(NAME.1.iter().copied().flatten()).any(|&usual| header == usual)
}

/// The places of a table's columns.
pub(super) struct Places {
    pub position: [usize; 2],
    pub on_globe: bool,
    pub name: Option<usize>,
    pub demand: Option<usize>,
    pub priority: Option<usize>,
}

impl Columns {
    /// The places under `header`; `None` if it has no position columns.
    pub(super) fn locate(&self, header: &Row) -> Result<Option<Places>> {
        let pair = |first: (&Option<String>, &Role), second: (&Option<String>, &Role)| -> Result<_> {
            Ok(find(header, first.0, first.1)?.zip(find(header, second.0, second.1)?).map(<[usize; 2]>::from))
        };
        let chosen = |pair: [&Option<String>; 2]| pair.iter().any(|column| column.is_some());
        let (plane_chosen, globe_chosen) = (chosen([&self.x, &self.y]), chosen([&self.latitude, &self.longitude]));
        let globe = if plane_chosen { None } else { pair((&self.latitude, &LATITUDE), (&self.longitude, &LONGITUDE))? };
        let plane = if globe_chosen || globe.is_some() { None } else { pair((&self.x, &X), (&self.y, &Y))? };
        let Some(position) = globe.or(plane) else { return Ok(None) };
        if position[0] == position[1] {
            return Err(Error::at_line(
                header.line,
                format_args!("column {} is chosen for both coordinates", position[0] + 1),
            ));
        }
        let optional = |choice: &Option<String>, role: &Role| match (find(header, choice, role)?, choice) {
            (None, Some(name)) => Err(Error::at_line(
                header.line,
                format_args!(
                    "--{}-column: there is no column {}; the header has {}",
                    role.0,
                    excerpt(name),
                    listed(header)
                ),
            )),
            (place, _) => Ok(place),
        };
        Ok(Some(Places {
            position,
            on_globe: globe.is_some(),
            name: optional(&self.name, &NAME)?,
            demand: optional(&self.demand, &DEMAND)?,
            priority: optional(&self.priority, &PRIORITY)?,
        }))
    }
}

pub(super) fn listed(header: &Row) -> String {
    header.filled().iter().take(40).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ")
}

fn find(header: &Row, choice: &Option<String>, Role(flag, usual): &Role) -> Result<Option<usize>> {
    let names = header.filled();
    let matching =
        |matches: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&place| matches(&names[place])).collect::<Vec<_>>();
    let candidates: Vec<Vec<usize>> = match choice {
        Some(choice) => {
            let numbered = choice
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=header.cells.len()).contains(number))
                .map(|number| number - 1);
            vec![
                numbered.into_iter().collect(),
                matching(&|name| name == choice),
                matching(&|name| simplified(name) == simplified(choice)),
            ]
        }
        None => {
            let is_one_of = |name: &str, group: &[&str]| {
                let name = simplified(name);
                // `xe` or `namen` is no name with a unit, but `x (m)` and `x_m` are.
                group.iter().any(|usual| {
                    name.strip_prefix(usual).is_some_and(|unit| {
                        UNITS.contains(&unit) && (unit.len() != 1 || unit == "m" || matches!(*flag, "lat" | "lon"))
                    })
                })
            };
            usual.iter().map(|group| matching(&|name| is_one_of(name, group))).collect()
        }
    };
    match candidates.iter().find(|places| !places.is_empty()).map(Vec::as_slice) {
        Some(&[first, second, ..]) if *flag != "name" || choice.is_some() => {
            let cause = format!(
                "columns {} and {} could both be {flag}; choose one with --{flag}-column NUMBER",
                first + 1,
                second + 1
            );
            Err(Error::at_line(header.line, cause))
        }
        places => Ok(places.map(|places| places[0])),
    }
}
