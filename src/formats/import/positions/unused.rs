//! Heights, floors and ranges that a table has, but that no flag puts to use.

use super::super::remarks::Remarks;
use super::attributes::Attributes;
use super::notation::point;
use super::site::Site;
use crate::formats::table::cell::{number, words};
use crate::formats::table::{Row, excerpt, is_number};

const HEIGHTS: [&str; 12] =
    ["z", "height", "hgt", "alt", "altitude", "elevation", "elev", "ele", "agl", "höhe", "hoehe", "hauteur"];
const FLOORS: [&str; 7] = ["floor", "storey", "story", "etage", "étage", "stockwerk", "geschoss"];
const RANGES: [&str; 4] = ["range", "radius", "reach", "reichweite"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Height,
    ThirdCoordinate,
    Floor,
    Range,
}

impl Kind {
    fn of(name: &str) -> Option<Self> {
        let words = words(name);
        let has = |usual: &[&str]| words.iter().any(|word| usual.contains(&word.as_str()));
        match () {
            () if has(&HEIGHTS) => Some(Self::Height),
            () if (has(&FLOORS) && !has(&["noise"])) || words == ["level"] => Some(Self::Floor),
            () => has(&RANGES).then_some(Self::Range),
        }
    }
}

struct Column {
    place: usize,
    kind: Kind,
    first: Option<String>,
    varies: bool,
}

/// Watches such columns while the rows are read.
pub(super) struct Unused(Vec<Column>);

impl Unused {
    pub fn new(attributes: &Attributes<'_>, site: &Site) -> Self {
        let kind = |place: usize| match *site {
            _ if attributes.roles().any(|role| role.1 == place) => None,
            Site::Cell(own, ..) if own == place => Some(Kind::ThirdCoordinate),
            _ if site.places().contains(&place) => None,
            _ => Kind::of(attributes.header.cell(place)),
        };
        let column = |place| Some(Column { place, kind: kind(place)?, first: None, varies: false });
        Self((0..attributes.header.cells.len()).filter_map(column).collect())
    }

    pub fn watch(&mut self, row: &Row) {
        for column in self.0.iter_mut().filter(|column| !column.varies) {
            let value = row.value(column.place).and_then(|cell| match column.kind {
                Kind::ThirdCoordinate => Some(point(cell)?.height.unwrap_or(0.0).to_string()),
                Kind::Floor => Some(cell.into()),
                // A unit may follow the number.
                _ => is_number(cell.trim_end_matches(char::is_alphabetic).trim()).then(|| cell.into()),
            });
            column.varies = value.is_some_and(|value| *column.first.get_or_insert_with(|| value.clone()) != value);
        }
    }

    /// A warning for each column that could change the links, and a note for the others.
    pub fn report(self, attributes: &Attributes<'_>, range: Option<f64>, remarks: &mut Remarks) {
        for Column { place, kind, first, varies } in self.0 {
            let Some(first) = first.filter(|first| varies || kind != Kind::ThirdCoordinate || first != "0") else {
                continue;
            };
            let (name, choice) = (excerpt(attributes.header.cell(place)), attributes.table.choice_of(place));
            let (what, advice) = match kind {
                Kind::Height => ("heights", format!("--z-column {choice} does")),
                Kind::ThirdCoordinate => ("heights (the third coordinate)", format!("--z-column {choice} does")),
                Kind::Floor => ("floors", "give their heights in metres with --z-column".into()),
                Kind::Range => ("ranges", format!("--range-column {choice} does")),
            };
            let matters = match kind {
                Kind::Range => attributes.range.is_none() && (varies || number(&first) != range),
                _ => attributes.height.is_none() && varies,
            };
            let remark = format!("did not use the {what} in column {name}");
            if matters { remarks.warn(format!("{remark}; {advice}")) } else { remarks.note(remark) }
        }
        let name = attributes.height.map(|place| attributes.header.cell(place));
        if let Some(name) = name.filter(|name| Kind::of(name) == Some(Kind::Floor)) {
            let name = excerpt(name);
            remarks.warn(format!("took column {name} for metres; if it counts floors, multiply it by their height"));
        }
    }
}
