//! The ways to write an angle, and a whole position in one cell.

use super::super::PointOrder;
use crate::formats::table::cell::number;

/// The hemispheres of a latitude and of a longitude, the negative one last.
const HEMISPHERES: [[char; 2]; 2] = [['N', 'S'], ['E', 'W']];
const ANGLE_MARKS: &str = "°º˚dD\u{fffd}'′’‘´`mM\"″”“:-\u{a0} ";

/// An angle in degrees.
#[derive(Clone, Copy)]
pub(super) struct Angle {
    pub degrees: f64,
    /// 0 for a latitude and 1 for a longitude, if a letter tells.
    pub axis: Option<usize>,
}

/// Reads `48.1`, `48.1 N`, `48°06'00"N`, `N 48 06.0`, `48d06m00s` and `-11:30:00`.
pub(super) fn angle(cell: &str) -> Option<Angle> {
    if let Some(degrees) = number(cell) {
        return Some(Angle { degrees, axis: None });
    }
    let cell = cell.trim().replace('\u{2212}', "-");
    let cell = if cell.contains('m') { cell.replacen('s', " ", 1) } else { cell }.trim().to_uppercase();
    let letters = HEMISPHERES.as_flattened();
    let hemisphere = letters.iter().position(|&letter| cell.starts_with(letter) || cell.ends_with(letter));
    let text = hemisphere.map_or(&*cell, |found| {
        cell.strip_prefix(letters[found]).or(cell.strip_suffix(letters[found])).unwrap_or(&cell).trim()
    });
    let (has_minus, is_southwest) = (text.starts_with('-'), hemisphere.is_some_and(|found| found % 2 == 1));
    let parts =
        text.trim_start_matches('+').split(|letter| ANGLE_MARKS.contains(letter)).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(number).collect::<Option<_>>()?;
    let (_, leading) = parts.split_last().filter(|_| parts.len() <= 3)?;
    let is_sound = leading.iter().all(|part| part.fract() == 0.0)
        && parts[1..].iter().all(|part| (0.0..=60.0).contains(part))
        && text.trim_start_matches(['+', '-']).starts_with(|letter: char| letter.is_ascii_digit())
        && !(has_minus && hemisphere.is_some() && !is_southwest);
    let size: f64 = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    let degrees = if has_minus || is_southwest { -size } else { size };
    is_sound.then_some(Angle { degrees, axis: hemisphere.map(|found| found / 2) })
}

/// Two coordinates in the order of their cell.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub values: [f64; 2],
    /// The third coordinate.
    pub height: Option<f64>,
    /// Their order as degrees, if the notation tells it.
    pub order: Option<PointOrder>,
}

/// Reads `48.1, 11.5`, `(48.1, 11.5)`, `48°06'N 11°30'E`, WKT's `POINT (11.5 48.1)`, R's
/// `c(11.5, 48.1)` and a GeoJSON point.
pub(super) fn point(cell: &str) -> Option<Point> {
    let cell = split_srid(cell).map_or(cell, |parts| parts.1);
    let (lead, inside) = match cell.rfind(['(', '[']) {
        Some(start) => (cell[..start].to_lowercase(), cell[start + 1..].split([')', ']']).next()?),
        None => (String::new(), cell),
    };
    let is_geometry =
        ["point", "coordinates"].iter().any(|word| lead.contains(word) && !lead.contains('\n')) || lead.trim() == "c";
    // An address may stand before the brackets, but other cells of a row may not.
    let is_amid_cells = !lead.is_empty() && (lead.ends_with(['"', ',']) || !cell.ends_with([')', ']', '}']));
    let is_one_of_many = is_amid_cells
        || cell.matches([')', ']']).count() > 2
        || (lead.contains("point") && inside.contains(',') && !lead.contains("coordinates"));
    if is_one_of_many
        || lead.contains("line") && lead.contains("string")
        || lead.contains("polygon")
        || lead.contains(')') && is_geometry
    {
        return None;
    }
    let ([first, second], third) = coordinates(inside.trim(), is_geometry)?;
    // In WKT's `POINT M`, the third number is a measure.
    let height = third.filter(|_| !lead.trim_end().ends_with('m') || lead.trim_end().ends_with("zm"));
    let order = match [first.axis, second.axis] {
        [Some(0), Some(1)] => Some(PointOrder::LatLon),
        [Some(1), Some(0)] => Some(PointOrder::LonLat),
        [None, None] => is_geometry.then_some(PointOrder::LonLat),
        _ => return None,
    };
    Some(Point { values: [first.degrees, second.degrees], height, order })
}

/// The two halves of `SRID=3857;POINT (1 2)`.
fn split_srid(cell: &str) -> Option<(&str, &str)> {
    cell.get(..5).filter(|lead| lead.eq_ignore_ascii_case("SRID="))?;
    cell[5..].rsplit_once(';').map(|(system, geometry)| (system.trim(), geometry.trim()))
}

/// The coordinate system that a cell names: in EWKT, where 0 and -1 stand for none, or in GeoJSON.
pub(super) fn declared_system(cell: &str) -> Option<String> {
    if cell.starts_with('{') && cell.contains("\"crs\"") {
        return super::geojson::system(&serde_json::from_str(cell).ok()?);
    }
    split_srid(cell).map(|parts| parts.0).filter(|system| !["0", "-1"].contains(system)).map(String::from)
}

/// The two angles in `text`, and a number that follows. Outside a geometry, `48 6 30` is one angle.
fn coordinates(text: &str, is_geometry: bool) -> Option<([Angle; 2], Option<f64>)> {
    let parted = |parts: Vec<&str>| match parts[..] {
        [first, second] => Some(([angle(first.trim())?, angle(second.trim())?], None)),
        [first, second, ref rest @ ..] if rest.len() <= 2 && (is_geometry || text.contains('.')) || rest == ["0"] => {
            let plain = |part: &str| number(part.trim()).map(|degrees| Angle { degrees, axis: None });
            rest.iter()
                .all(|part| plain(part).is_some())
                .then_some(([plain(first)?, plain(second)?], number(rest[0].trim())))
        }
        _ => None,
    };
    // A lone `48,1` is one number.
    let commas_part = text.contains(['.', '°', '\'']) || text.contains(", ");
    let at_letter = || {
        let letter = text.char_indices().skip(1).find(|(_, letter)| HEMISPHERES.as_flattened().contains(letter))?.0;
        let (first, second) = text.split_at(letter + usize::from(!text.starts_with(char::is_alphabetic)));
        parted(vec![first, second])
    };
    let by_marks = [";", ", ", ",", "/"].into_iter().filter(|&mark| mark != "," || commas_part);
    by_marks
        .filter_map(|mark| parted(text.split(mark).collect()))
        .next()
        .or_else(at_letter)
        .or_else(|| parted(text.split_whitespace().collect()))
}

/// Whether the cell has an empty point, or a shape of another kind.
pub(super) fn is_no_point(cell: &str) -> bool {
    const SHAPES: [&str; 8] =
        ["LINE", "POLYGON", "MULTILINE", "MULTIPOLYGON", "MULTIGEOMETRY", "GEOMETRYCOLLECTION", "TRACK", "MODEL"];
    let cell = split_srid(cell).map_or(cell, |parts| parts.1);
    cell == "-"
        || cell.starts_with(char::is_alphabetic) && {
            let cell = cell.to_uppercase();
            cell.ends_with("EMPTY")
                || cell.starts_with("C(NA")
                || cell == "MULTIPOINT"
                || SHAPES.iter().any(|shape| cell.starts_with(shape))
        }
}
