//! Heights, floors, maps, bands and ranges that a table has, but that no flag puts to use.

use super::super::Import;
use super::super::remarks::Remarks;
use super::attributes::Attributes;
use super::groups::Groups;
use super::notation::point;
use super::site::Site;
use crate::formats::table::cell::{number, words};
use crate::formats::table::{Row, excerpt, is_number};
use crate::game::Graph;

const HEIGHTS: [&str; 12] =
    ["z", "height", "hgt", "alt", "altitude", "elevation", "elev", "ele", "agl", "höhe", "hoehe", "hauteur"];
const FLOORS: [&str; 7] = ["floor", "storey", "story", "etage", "étage", "stockwerk", "geschoss"];
const MAPS: [&str; 6] = ["map", "mapid", "mapname", "floorplan", "drawing", "plan"];
/// On the globe, these stand side by side. On a flat plan, each may have an origin of its own.
const BUILDINGS: [&str; 6] = ["building", "bldg", "venue", "campus", "gebäude", "bâtiment"];
const RANGES: [&str; 4] = ["range", "radius", "reach", "reichweite"];
const KEEP_IN_BAND: &str =
    "a plan may move a radio to another band unless --allowed-column gives each row its channels";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Height,
    ThirdCoordinate,
    Floor,
    Map,
    Band,
    Range,
}

impl Kind {
    fn of(name: &str, is_on_globe: bool) -> Option<Self> {
        let words = words(name);
        let has = |usual: &[&str]| words.iter().any(|word| usual.contains(&word.as_str()));
        match () {
            () if has(&HEIGHTS) => Some(Self::Height),
            () if (has(&FLOORS) && !has(&["noise"])) || words == ["level"] => Some(Self::Floor),
            () if has(&["x", "y", "url", "link", "type", "channel"]) && !has(&RANGES) => None,
            () if has(&MAPS) || (has(&BUILDINGS) && !is_on_globe) => Some(Self::Map),
            () => has(&RANGES).then_some(Self::Range),
        }
    }
}

/// Whether the column is headed `band`, or holds only Wi-Fi's bands, such as `2.4` and `5 GHz`.
pub(super) fn holds_bands(attributes: &Attributes<'_>, place: usize) -> bool {
    let gigahertz = |cell: &str| number(cell.trim_end_matches(char::is_alphabetic).trim());
    let bands = || attributes.table.column(place).map(gigahertz);
    let words = words(attributes.header.cell(place));
    (words.iter().any(|word| word == "band") && !words.iter().any(|word| word == "width"))
        || (bands().all(|band| band.is_some_and(|band| [2.4, 5.0, 6.0].contains(&band)))
            && bands().any(|band| band == Some(2.4)))
}

struct Column {
    place: usize,
    kind: Kind,
    first: Option<String>,
    varies: bool,
    /// Of floors and maps.
    groups: Groups,
}

/// Watches such columns while the rows are read.
pub(super) struct Unused(Vec<Column>);

impl Unused {
    pub fn new(attributes: &Attributes<'_>, site: &Site, is_on_globe: bool) -> Self {
        let kind = |place: usize| match *site {
            // Groups keep bands from interfering, but not a radio from moving to another.
            _ if attributes.groups.contains(&place) && holds_bands(attributes, place) => Some(Kind::Band),
            _ if attributes.roles().any(|role| role.1 == place) => None,
            Site::Cell(own, ..) if own == place => Some(Kind::ThirdCoordinate),
            _ if site.places().contains(&place) => None,
            _ => Kind::of(attributes.header.cell(place), is_on_globe)
                .or_else(|| holds_bands(attributes, place).then_some(Kind::Band)),
        };
        let column =
            |place| Some(Column { place, kind: kind(place)?, first: None, varies: false, groups: Groups::default() });
        Self((0..attributes.header.cells.len()).filter_map(column).collect())
    }

    pub fn watch(&mut self, row: &Row) {
        for column in self.0.iter_mut().filter(|column| matches!(column.kind, Kind::Floor | Kind::Map)) {
            column.groups.add(row, &[column.place]);
        }
        for column in self.0.iter_mut().filter(|column| !column.varies) {
            let value = row.value(column.place).and_then(|cell| match column.kind {
                Kind::ThirdCoordinate => Some(point(cell)?.height.unwrap_or(0.0).to_string()),
                Kind::Floor | Kind::Map | Kind::Band => Some(cell.into()),
                // A unit may follow the number.
                _ => is_number(cell.trim_end_matches(char::is_alphabetic).trim()).then(|| cell.into()),
            });
            column.varies = value.is_some_and(|value| *column.first.get_or_insert_with(|| value.clone()) != value);
        }
    }

    /// A warning for each column that could change the game, and a note for the others.
    pub fn report(self, attributes: &Attributes<'_>, graph: &Graph, settings: &Import, remarks: &mut Remarks) {
        for Column { place, kind, first, varies, groups } in self.0 {
            let Some(first) = first.filter(|first| varies || kind != Kind::ThirdCoordinate || first != "0") else {
                continue;
            };
            let (name, choice) = (excerpt(attributes.header.cell(place)), attributes.table.choice_of(place));
            let across = if varies && groups.count() > 1 { groups.edges_across(graph) } else { 0 };
            let keep_apart = format!("--group-column {choice} keeps them apart");
            let (what, advice) = match kind {
                Kind::Height => ("heights", format!("--z-column {choice} does")),
                Kind::ThirdCoordinate => ("heights (the third coordinate)", format!("--z-column {choice} does")),
                Kind::Floor => {
                    ("floors", format!("give their heights in metres with --z-column, or else {keep_apart}"))
                }
                Kind::Map => ("maps or buildings", format!("links between different ones: {across}; {keep_apart}")),
                Kind::Band if attributes.groups.contains(&place) => {
                    if varies && !settings.restricts_channels() {
                        remarks.warn(format!("the bands in column {name} are kept apart, but {KEEP_IN_BAND}"));
                    }
                    continue;
                }
                Kind::Band => ("bands", format!("{keep_apart}, and {KEEP_IN_BAND}")),
                Kind::Range => ("ranges", format!("--range-column {choice} does")),
            };
            let matters = match kind {
                Kind::Range => attributes.range.is_none() && (varies || number(&first) != settings.range),
                Kind::Map => across > 0,
                Kind::Band => varies && !settings.restricts_channels(),
                Kind::Floor => attributes.height.is_none() && across > 0,
                Kind::Height | Kind::ThirdCoordinate => attributes.height.is_none() && varies,
            };
            let remark = format!("did not use the {what} in column {name}");
            if matters { remarks.warn(format!("{remark}; {advice}")) } else { remarks.note(remark) }
        }
        let name = attributes.height.map(|place| attributes.header.cell(place));
        if let Some(name) = name.filter(|name| Kind::of(name, false) == Some(Kind::Floor)) {
            let name = excerpt(name);
            remarks.warn(format!("took column {name} for metres; if it counts floors, multiply it by their height"));
        }
    }
}
