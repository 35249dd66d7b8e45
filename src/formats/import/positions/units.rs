//! The unit that a column's header declares.

use crate::formats::table::cell::{excerpt, words};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    /// Its name, and its size in metres.
    Length(&'static str, f64),
    Degrees,
    Radians,
}

pub(super) const METRES: Unit = Unit::Length("metres", 1.0);
const FEET: Unit = Unit::Length("feet", 0.3048);
const SURVEY_FEET: Unit = Unit::Length("US survey feet", 1200.0 / 3937.0);

const UNITS: [(&[&str], Unit); 11] = [
    (&["m", "metre", "metres", "meter", "meters", "mètre", "mètres", "metri", "metros", "м"], METRES),
    (&["km", "kms", "км", "kilometre", "kilometres", "kilometer", "kilometers"], Unit::Length("kilometres", 1e3)),
    (&["cm", "centimetre", "centimetres", "centimeter", "centimeters"], Unit::Length("centimetres", 1e-2)),
    (&["mm", "millimetre", "millimetres", "millimeter", "millimeters"], Unit::Length("millimetres", 1e-3)),
    (&["ft", "foot", "feet"], FEET),
    (&["usft", "ftus", "usfeet", "sft"], SURVEY_FEET),
    (&["in", "inch", "inches"], Unit::Length("inches", 0.0254)),
    (&["yd", "yds", "yard", "yards"], Unit::Length("yards", 0.9144)),
    (&["mi", "mile", "miles"], Unit::Length("miles", 1609.344)),
    (&["deg", "degree", "degrees", "dd"], Unit::Degrees),
    (&["rad", "radian", "radians"], Unit::Radians),
];
/// Units that are known not to be converted, wherever they stand in a name.
const OTHER_UNITS: [&str; 14] = [
    "px",
    "pixel",
    "pixels",
    "nm",
    "nmi",
    "nautical",
    "dm",
    "gon",
    "grads",
    "arcsec",
    "semicircles",
    "floors",
    "cells",
    "tiles",
];
/// What may stand alone in brackets without being a unit.
const REMARKS: [&str; 16] = [
    "x", "y", "e", "n", "east", "north", "easting", "northing", "utm", "local", "agl", "asl", "amsl", "msl", "max",
    "approx",
];

impl Unit {
    pub fn named(word: &str) -> Option<Self> {
        UNITS.iter().find(|(names, _)| names.contains(&word)).map(|entry| entry.1)
    }

    /// The unit in a name such as `x (ft)`, `range_km` or `HeightInFeet`. The error says what was not understood.
    pub fn in_header(name: &str) -> Result<Option<Self>, String> {
        let all = words(name);
        let has = |wanted: &[&str]| all.iter().any(|word| wanted.contains(&word.as_str()));
        let unit = |(place, word): (usize, &String)| match word.as_str() {
            "in" if place + 1 < all.len() => None,
            "rad" if place == 0 => None,
            word => {
                Self::named(word).or_else(|| Self::named(word.strip_prefix(['x', 'y', 'z']).filter(|_| place == 0)?))
            }
        };
        let mut units = all.iter().enumerate().filter_map(unit).chain(name.contains('°').then_some(Self::Degrees));
        let first = units.next();
        let bracketed = name.rsplit_once(['(', '[']).map_or("", |parts| parts.1.trim_end_matches([')', ']']).trim());
        let is_unknown = match first {
            Some(first) => units.any(|other| other != first) || has_factor(bracketed),
            None => {
                let is_one_word =
                    !bracketed.is_empty() && !bracketed.contains(|sign: char| sign == ' ' || sign.is_numeric());
                is_one_word && !REMARKS.contains(&bracketed.to_lowercase().as_str())
            }
        };
        if is_unknown || names_other_unit(name) {
            return Err(format!("the unit in {} is not understood", excerpt(name)));
        }
        Ok(first.map(|unit| if unit == FEET && has(&["us", "survey"]) { SURVEY_FEET } else { unit }))
    }

    /// The size in metres of the length that `name` declares, if it does.
    pub fn length_in(name: &str) -> Option<f64> {
        if let Ok(Some(Self::Length(_, metres))) = Self::in_header(name) { Some(metres) } else { None }
    }
}

/// As in `100 m`, `x100 m` and `ft/10`.
fn has_factor(bracketed: &str) -> bool {
    bracketed.trim_start_matches(['x', ' ']).starts_with(char::is_numeric)
        || bracketed.contains(['×', '*', '/', '^', '·'])
}

pub(super) fn names_other_unit(name: &str) -> bool {
    words(name).iter().any(|word| OTHER_UNITS.contains(&word.as_str()))
}
