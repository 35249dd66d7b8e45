//! Chooses the columns that hold the positions, by their names and their values together.

use super::super::remarks::Remarks;
use super::super::{Columns, PointOrder};
use super::columns::{self, LATITUDE, LONGITUDE, Role, X, Y, affixed_pairs};
use super::crs::Crs;
use super::notation::{angle, declared_system, point};
use super::units::{METRES, Unit};
use crate::formats::table::cell::{integer, words};
use crate::formats::table::{Fit, Row, Table, chosen_columns, is_number};
use crate::{Error, Result};

/// The largest latitude and longitude.
pub(super) const DEGREES: [f64; 2] = [90.0, 360.0];
/// No size is given so finely, and no position more coarsely than about 100 m.
pub(super) const DECIMALS_OF_DEGREES: usize = 3;

#[derive(Clone, PartialEq)]
pub(super) enum Site {
    /// Latitude and longitude. Each may go on in columns of minutes, seconds and the hemisphere.
    Degrees([Vec<usize>; 2]),
    /// x and y, in metres unless a header or a flag says otherwise.
    Metres([usize; 2]),
    Cell(usize, PointOrder),
}

impl Site {
    pub fn is_on_globe(&self) -> bool {
        !matches!(self, Self::Metres(_) | Self::Cell(_, PointOrder::Metres))
    }

    /// The first column of each coordinate.
    pub fn places(&self) -> [usize; 2] {
        match self {
            Self::Degrees(axes) => [axes[0][0], axes[1][0]],
            Self::Metres(places) => *places,
            Self::Cell(place, _) => [*place; 2],
        }
    }

    pub fn flags(&self) -> String {
        let [first, second] = self.places().map(|place| place + 1);
        match self {
            Self::Degrees(_) => format!("--lat-column {first} --lon-column {second}"),
            Self::Metres(_) => format!("--x-column {first} --y-column {second}"),
            Self::Cell(_, order) => format!("--point-column {first} --point-order {order}"),
        }
    }

    /// Like [`Site::describe`], once the coordinate system is known.
    pub fn describe_in(&self, table: &Table<'_>, crs: &Crs) -> String {
        let [first, second] = self.places().map(|place| table.column_name(place));
        let name = &crs.name;
        match self {
            _ if crs.agrees_with(&if self.is_on_globe() { Unit::Degrees } else { METRES }.into()) => {
                self.describe(table)
            }
            Self::Degrees(_) => format!("{second} and {first} as x and y in {name}"),
            Self::Metres(_) => format!("{first} and {second} as x and y in {name}"),
            Self::Cell(_, PointOrder::LatLon) => format!("{first} as y and x in {name}"),
            Self::Cell(..) => format!("{first} as x and y in {name}"),
        }
    }

    pub fn describe(&self, table: &Table<'_>) -> String {
        let [first, second] = self.places().map(|place| table.column_name(place));
        match self {
            Self::Degrees(_) => format!("{first} as latitude, {second} as longitude"),
            Self::Metres(_) => format!("{first} as x in metres, {second} as y in metres"),
            Self::Cell(_, PointOrder::LatLon) => format!("{first} as latitude and longitude"),
            Self::Cell(_, PointOrder::LonLat) => format!("{first} as longitude and latitude"),
            Self::Cell(..) => format!("{first} as x and y in metres"),
        }
    }
}

/// Pairs of columns with the usual names of two roles or, failing that, with those among other words.
fn named_pairs(header: &Row, roles: [&Role; 2]) -> [Vec<[usize; 2]>; 2] {
    let [first, second] = roles.map(|role| role.usual(header));
    let usual: Vec<_> = first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])).collect();
    let affixed = affixed_pairs(header, roles).into_iter().filter(|pair| !usual.contains(pair)).collect();
    [usual, affixed]
}

fn holds_points<'a>(name: &str, mut cells: impl Iterator<Item = &'a str>) -> bool {
    let is_named = columns::may_hold_points(name);
    cells.any(|cell| !is_number(cell) && point(cell).is_some_and(|point| is_named || point.order.is_some()))
}

/// Whether `header` heads a table of positions.
pub(super) fn fit(header: &Row, below: &[Row], choices: &Columns) -> Fit {
    let cells = |place: usize| below.iter().filter_map(move |row| row.value(place));
    let is_label = |place: usize| angle(header.cell(place)).is_none() && point(header.cell(place)).is_none();
    let chosen: Vec<_> =
        [&choices.x, &choices.y, &choices.latitude, &choices.longitude, &choices.point].into_iter().flatten().collect();
    let places: Vec<usize> = if chosen.is_empty() {
        let pairs =
            [[&LATITUDE, &LONGITUDE], [&X, &Y]].into_iter().flat_map(|roles| named_pairs(header, roles).concat());
        // A row of data may have a `Y`, but then it has figures too.
        let has_figures =
            header.filled().iter().filter(|name| angle(name).is_some() && integer(name).is_none()).count() > 1;
        let whole = (0..header.cells.len().min(1000)).filter(|&place| {
            !header.marked
                && columns::may_hold_points(header.cell(place))
                && holds_points(header.cell(place), cells(place))
        });
        pairs.flatten().chain(whole).filter(|_| !has_figures).collect()
    } else {
        let named = chosen.into_iter().filter(|choice| !is_number(choice));
        named.flat_map(|choice| chosen_columns(header, choice)).collect()
    };
    let has_values = |&place: &usize| {
        cells(place).take(3).any(|cell| {
            angle(cell).or_else(|| angle(&cell.replacen(['.', ','], "", 1))).is_some() || point(cell).is_some()
        })
    };
    let is_as_wide = below.iter().any(|row| row.cells.len() >= header.filled().len());
    match places.into_iter().filter(|&place| is_label(place)).collect::<Vec<_>>() {
        places if places.is_empty() => Fit::None,
        places if is_as_wide && places.iter().any(has_values) => Fit::NamesAndValues,
        _ => Fit::Names,
    }
}

/// The sites that the flags or the evidence leave; at least one.
pub(super) fn candidates(
    table: &Table<'_>,
    choices: &Columns,
    crs: Option<&Crs>,
    remarks: &mut Remarks,
) -> Result<Vec<Site>> {
    if let Some(site) = chosen(table, choices, crs, remarks)? {
        return Ok(site);
    }
    let header = table.names();
    let [usual, affixed] = named_pairs(&header, [&LATITUDE, &LONGITUDE]);
    let [metres, affixed_metres] = named_pairs(&header, [&X, &Y]);
    for (pairs, flags) in [(&usual, ["lat", "lon"]), (&metres, ["x", "y"])] {
        let rivals = pairs.get(1).map(|second| usize::from(pairs[0][0] == second[0]));
        if let Some(axis) = rivals.filter(|_| flags[0] == "lat" || usual.is_empty()) {
            return Err(table.rivals(flags[axis], [pairs[0][axis], pairs[1][axis]]));
        }
    }
    let has_numbers = |pair: &[usize; 2]| pair.iter().all(|&place| table.column(place).any(is_number));
    let metres: Vec<_> =
        if metres.is_empty() { affixed_metres.into_iter().filter(has_numbers).collect() } else { metres };
    let plane = || metres.iter().copied().map(Site::Metres);

    let wants_lengths = crs.is_some_and(|crs| crs.length().is_some());
    if wants_lengths && !metres.is_empty() {
        return Ok(plane().collect());
    }

    let may_be_angles =
        |pair: &&[usize; 2]| wants_lengths || pair.iter().all(|&place| Unit::length_in(header.cell(place)).is_none());
    let sites = |pairs: &[[usize; 2]]| {
        pairs.iter().filter(may_be_angles).map(|&pair| in_degrees(table, pair)).collect::<Vec<_>>()
    };
    let (usual, mut affixed) = (sites(&usual), sites(&affixed));
    // Columns of minutes and seconds are no site of their own.
    let parts: Vec<usize> = usual.iter().chain(&affixed).flat_map(later_columns).collect();
    affixed.retain(|site| !parts.contains(&site.places()[0]));
    for group in [&usual, &affixed].into_iter().filter(|_| !wants_lengths) {
        let fitting: Vec<Site> = group.iter().filter(|site| fits_degrees(table, site)).cloned().collect();
        let sure: Vec<Site> = fitting.iter().filter(|site| !may_be_sizes(table, site)).cloned().collect();
        if !sure.is_empty() {
            return Ok(sure);
        }
        if let Some(doubtful) = fitting.first() {
            let is_whole =
                doubtful.places().iter().all(|&place| table.column(place).all(|cell| integer(cell).is_some()));
            if is_whole && !metres.is_empty() {
                break;
            }
            remarks.warn(format!("took {}, although they may be sizes", doubtful.describe(table)));
            return Ok(fitting.into_iter().chain(plane()).collect());
        }
    }
    let repeats_metres = |place: usize| {
        let same = |row: &Row, pair: &[usize; 2]| {
            point(row.cell(place))
                .is_none_or(|point| pair.map(|axis| angle(row.cell(axis)).map(|x| x.degrees)) == point.values.map(Some))
        };
        !declares_system(table, place) && metres.iter().any(|pair| table.sample.iter().all(|row| same(row, pair)))
    };
    let whole = (0..table.width())
        .filter(|&place| holds_points(header.cell(place), table.column(place).take(50)) && !repeats_metres(place));
    let mut cell_remarks = Remarks::default();
    let cells: Vec<Site> =
        whole.flat_map(|place| in_one_cell(table, place, choices.point_order, crs, &mut cell_remarks)).collect();
    if cells.iter().any(Site::is_on_globe) || (metres.is_empty() && !cells.is_empty()) {
        remarks.warnings.extend(cell_remarks.warnings);
        let on_globe = |site: &Site| cells.iter().any(|other| other.is_on_globe() && other.places() == site.places());
        return Ok(cells
            .iter()
            .filter(|site| on_globe(site) || !cells.iter().any(Site::is_on_globe))
            .cloned()
            .collect());
    }
    if let Some(unfit) =
        usual.iter().chain(&affixed).next().filter(|site| !metres.is_empty() && !may_be_sizes(table, site))
    {
        remarks.warn(format!("did not take {}, since their values are no degrees", unfit.describe(table)));
    }
    // Columns that are named as degrees but hold none fail at their first row, which says why.
    let sites: Vec<Site> = match metres.is_empty() {
        true => usual.into_iter().chain(affixed.into_iter().filter(|_| wants_lengths)).take(1).collect(),
        false => plane().collect(),
    };
    if sites.is_empty() {
        let flags = "--lat-column and --lon-column, --x-column and --y-column, or --point-column";
        let cause = format!(
            "found no position columns among {}; choose them with {flags}, by name or by number",
            table.listed()
        );
        return Err(Error::at_line(table.line(), cause));
    }
    Ok(sites)
}

fn chosen(table: &Table<'_>, choices: &Columns, crs: Option<&Crs>, remarks: &mut Remarks) -> Result<Option<Vec<Site>>> {
    let pair = |roles: [&Role; 2], choices: [&Option<String>; 2]| -> Result<[usize; 2]> {
        let place = |axis: usize| {
            roles[axis].find(table, choices[axis])?.ok_or_else(|| {
                Error::at_line(
                    table.line(),
                    format_args!("give --{}-column too; the columns are {}", roles[axis].0, table.listed()),
                )
            })
        };
        match [place(0)?, place(1)?] {
            [first, second] if first == second => {
                Err(Error::at_line(table.line(), format_args!("column {} is chosen for both coordinates", first + 1)))
            }
            places => Ok(places),
        }
    };
    let (globe, plane) = ([&choices.latitude, &choices.longitude], [&choices.x, &choices.y]);
    let is_chosen = |pair: [&Option<String>; 2]| pair.iter().any(|column| column.is_some());
    Ok(Some(match (is_chosen(globe), is_chosen(plane), &choices.point) {
        (false, false, None) => return Ok(None),
        (true, false, None) => vec![in_degrees(table, pair([&LATITUDE, &LONGITUDE], globe)?)],
        (false, true, None) => vec![Site::Metres(pair([&X, &Y], plane)?)],
        (false, false, Some(choice)) => {
            in_one_cell(table, table.choose("point", choice)?, choices.point_order, crs, remarks)
        }
        _ => {
            return Err(Error::invalid(
                "columns",
                "choose latitude and longitude, or x and y, or a point; not several",
            ));
        }
    }))
}

/// The site at these columns, with the columns of minutes, seconds and hemisphere beside each.
fn in_degrees(table: &Table<'_>, places: [usize; 2]) -> Site {
    const FRACTIONS: [&str; 6] = ["min", "minutes", "m", "sec", "seconds", "s"];
    const SIDES: [&str; 10] = ["dir", "direction", "hem", "hemi", "hemisphere", "ref", "ns", "ew", "s", "w"];
    let header = table.names();
    let ends_in = |place: usize, last: &[&str]| {
        words(header.cell(place)).last().is_some_and(|word| last.contains(&word.as_str()))
    };
    let is_side = |&place: &usize| {
        let is_letter = |cell: &str| ["N", "S", "E", "W"].contains(&cell.to_uppercase().as_str());
        ends_in(place, &SIDES) && table.column(place).next().is_some() && table.column(place).all(is_letter)
    };
    let axis = |first: usize, role: &Role| {
        let is_whole = table.column(first).all(|cell| cell.parse::<i32>().is_ok());
        let is_fraction = |&place: &usize| is_whole && ends_in(place, &FRACTIONS) && table.column(place).all(is_number);
        let mut columns: Vec<usize> =
            [first].into_iter().chain((first + 1..first + 3).take_while(is_fraction)).collect();
        let own_side =
            (0..header.cells.len()).filter(is_side).find(|&place| role.rest_of(header.cell(place)).is_some());
        columns.extend(own_side.or(Some(first + columns.len()).filter(is_side)));
        columns
    };
    Site::Degrees([axis(places[0], &LATITUDE), axis(places[1], &LONGITUDE)])
}

fn later_columns(site: &Site) -> Vec<usize> {
    if let Site::Degrees(axes) = site { axes.iter().flat_map(|axis| axis[1..].to_vec()).collect() } else { Vec::new() }
}

/// Whether most values are angles within range, and not all are 0.
fn fits_degrees(table: &Table<'_>, site: &Site) -> bool {
    let fits = |(place, most): (usize, f64)| {
        let angles = || table.column(place).filter_map(angle).filter(|angle| angle.degrees.abs() <= most);
        2 * angles().count() > table.column(place).count()
    };
    let is_somewhere =
        site.places().iter().flat_map(|&place| table.column(place)).filter_map(angle).any(|angle| angle.degrees != 0.0);
    site.places().into_iter().zip(DEGREES).all(fits) && is_somewhere
}

fn may_be_sizes(table: &Table<'_>, site: &Site) -> bool {
    let is_coarse = |cell: &str| is_number(cell) && decimals(cell) < DECIMALS_OF_DEGREES;
    site.places().iter().any(|&place| columns::may_be_size(table.names().cell(place)))
        && site.places().iter().all(|&place| table.column(place).all(is_coarse))
}

pub(super) fn decimals(cell: &str) -> usize {
    cell.rsplit_once(['.', ',']).map_or(0, |parts| parts.1.trim_end_matches('0').len())
}

fn declares_system(table: &Table<'_>, place: usize) -> bool {
    table.column(place).any(|cell| declared_system(cell).is_some())
}

/// The orders that the flags, the notation, the name and the values of a column of points allow.
fn in_one_cell(
    table: &Table<'_>,
    place: usize,
    given: Option<PointOrder>,
    crs: Option<&Crs>,
    remarks: &mut Remarks,
) -> Vec<Site> {
    let has_lengths = match crs {
        Some(crs) => crs.length().is_some(),
        None => Unit::length_in(table.names().cell(place)).is_some(),
    };
    let declared = declares_system(table, place).then_some(PointOrder::LonLat);
    if let Some(order) = given.or(declared).or(has_lengths.then_some(PointOrder::Metres)) {
        return vec![Site::Cell(place, order)];
    }
    let points: Vec<_> = table.column(place).filter_map(point).collect();
    let fit = |order: &PointOrder| {
        let latitude = usize::from(*order == PointOrder::LonLat);
        points
            .iter()
            .all(|point| point.values[latitude].abs() <= DEGREES[0] && point.values[1 - latitude].abs() <= DEGREES[1])
    };
    let by_name = columns::order_in_name(table.names().cell(place));
    let told = points
        .iter()
        .find_map(|point| point.order)
        .or(by_name.map(|first| if first { PointOrder::LatLon } else { PointOrder::LonLat }));
    let mut orders: Vec<PointOrder> = match told {
        Some(told) => [told].into_iter().filter(fit).collect(),
        None => [PointOrder::LatLon, PointOrder::LonLat].into_iter().filter(fit).collect(),
    };
    let is_whole = points.iter().all(|point| point.values.iter().all(|value| value.fract() == 0.0));
    // People write the latitude first; brackets are a program's, which may do either.
    if orders.len() == 2 && !is_whole && !table.column(place).any(|cell| cell.starts_with('[')) {
        remarks.warn(format!(
            "took the first number in {} for the latitude; settle it with --point-order",
            table.column_name(place)
        ));
        orders.truncate(1);
    }
    if orders.is_empty() || (is_whole && by_name.is_none() && crs.is_none()) {
        orders.push(PointOrder::Metres);
    }
    orders.into_iter().map(|order| Site::Cell(place, order)).collect()
}
