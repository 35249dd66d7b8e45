//! What a row of positions says beside its position: name, demand, priority, channels, group, range and height.

use super::super::Import;
use super::super::channels::Channels;
use super::super::deployment::{Deployment, NAME_THE_CHANNELS};
use super::super::remarks::{Occurrences, Remarks};
use super::columns::{DEMAND, PRIORITY, find_names};
use super::groups::Groups;
use super::notation::point;
use super::numbers::Cell;
use super::site::Site;
use super::units::Unit;
use crate::formats::table::cell::{is_off, number, simplified};
use crate::formats::table::{Row, Table, excerpt};
use crate::game::limits::{LARGEST_COORDINATE, LARGEST_UTILITY};
use crate::game::{DORMANT, Strategy, Utility};
use crate::{Error, Result};

/// The columns that are read.
pub(super) struct Attributes<'a> {
    pub table: &'a Table<'a>,
    settings: &'a Import,
    channels: Channels,
    /// The names of all columns; their numbers stand in for a missing header.
    pub header: Row,
    pub name: Option<usize>,
    pub demand: Option<usize>,
    pub priority: Option<usize>,
    pub current: Option<usize>,
    pub fixed: Option<usize>,
    pub allowed: Option<usize>,
    pub groups: Vec<usize>,
    pub range: Option<usize>,
    pub height: Option<usize>,
    /// Whether the heights are the third coordinates of the points.
    pub has_height_in_point: bool,
    /// In metres, as the headers declare them.
    pub range_unit: Option<f64>,
    pub height_unit: Option<f64>,
}

/// What the rows so far have said. A list stays empty without its column.
#[derive(Default)]
pub(super) struct Values {
    pub users: usize,
    /// Empty for a fixed row that has none.
    pub names: Vec<String>,
    pub ranges: Vec<f64>,
    pub heights: Vec<f64>,
    pub groups: Groups,
    pub deployment: Deployment,
    /// For the users alone, as are the utilities.
    pub demands: Vec<f64>,
    pub utilities: Vec<Utility>,
    pub ungrouped: Occurrences,
    /// Fixed rows with a word such as `auto` for their channel.
    pub fixed_anywhere: Occurrences,
    pub allowed_unlisted: Occurrences,
}

impl<'a> Attributes<'a> {
    pub fn find(table: &'a Table<'a>, site: &Site, settings: &'a Import) -> Result<Self> {
        let numbers = || Row::new(0, (1..=table.names().cells.len()).map(|number| number.to_string()).collect());
        let (header, choices) = (table.header.clone().unwrap_or_else(numbers), &settings.columns);
        let demand = DEMAND.find(table, &choices.demand)?.filter(|_| !settings.rates.is_empty());
        let like_demand = header.cells.iter().find(|name| simplified(name).starts_with("demand"));
        if let Some(name) = like_demand.filter(|_| demand.is_none() && !settings.rates.is_empty()) {
            let advice = "choose it with --demand-column and give --rates in its unit, or rename it";
            return Err(Error::at_line(
                header.line,
                format_args!("{} may hold demands in another unit; {advice}", excerpt(name)),
            ));
        }
        let chosen = |flag, choice: &Option<String>| choice.as_ref().map(|name| table.choose(flag, name)).transpose();
        let (range, height) = (chosen("range", &choices.range)?, chosen("z", &choices.z)?);
        let has_height_in_point = matches!(*site, Site::Cell(place, ..) if height == Some(place));
        let unit = |place: Option<usize>| place.map_or(Ok(None), |place| length_unit(&header, place));
        let (range_unit, height_unit) = (unit(range)?, unit(height.filter(|_| !has_height_in_point))?);
        Ok(Self {
            table,
            settings,
            channels: Channels::new(settings)?,
            header,
            name: find_names(table, &choices.name)?,
            demand,
            priority: PRIORITY.find(table, &choices.priority)?,
            current: chosen("current", &choices.current)?,
            fixed: chosen("fixed", &choices.fixed)?,
            allowed: chosen("allowed", &choices.allowed)?,
            groups: choices.groups.iter().map(|name| table.choose("group", name)).collect::<Result<_>>()?,
            range,
            height,
            has_height_in_point,
            range_unit,
            height_unit,
        })
    }

    /// The columns in use, with what they are taken for.
    pub fn roles(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let roles = [
            ("name", self.name),
            ("demand", self.demand),
            ("priority", self.priority),
            ("current channel", self.current),
            ("fixed", self.fixed),
            ("allowed channels", self.allowed),
            ("range", self.range),
            ("height", self.height),
        ];
        let groups = self.groups.iter().map(|&place| ("group", place));
        roles.into_iter().filter_map(|(role, place)| Some((role, place?))).chain(groups)
    }

    /// The columns whose numbers may have decimals.
    pub fn measures(&self) -> impl Iterator<Item = usize> {
        [self.demand, self.range, self.height.filter(|_| !self.has_height_in_point)].into_iter().flatten()
    }

    pub fn cell<'r>(&'r self, row: &'r Row, place: usize) -> Cell<'r> {
        Cell { text: row.cell(place), line: row.line, column: self.header.cell(place) }
    }

    /// A point's third coordinate counts in units of `third` metres.
    pub fn read(&self, row: &Row, mark: char, third: f64, values: &mut Values, remarks: &mut Remarks) -> Result<()> {
        let header = self.table.header.as_ref();
        row.require_plain(
            [self.name, self.current, self.fixed, self.range, self.height]
                .into_iter()
                .flatten()
                .chain(self.groups.iter().copied()),
            header,
        )?;
        let is_fixed = self.fixed.map_or(Ok(false), |place| self.is_fixed(row, place))?;
        row.require_plain(
            [self.demand, self.priority, self.allowed].into_iter().flatten().filter(|_| !is_fixed),
            header,
        )?;
        values.users += usize::from(!is_fixed);
        values.deployment.is_fixed.push(is_fixed);
        values.deployment.source_rows.push(self.table.row_number(row).max(1));
        remarks.count("fixed transmitters, which are no users", is_fixed.into());
        if let Some(place) = self.name {
            let unnamed = || if is_fixed { String::new() } else { format!("user {}", values.users) };
            values.names.push(row.value(place).map_or_else(unnamed, String::from));
        }
        if let Some(place) = self.current {
            let channel = self.channel(row, place, is_fixed, values)?;
            let is_listed = channel != DORMANT && self.channels.count.is_none_or(|count| channel as usize <= count);
            match is_fixed {
                true => remarks.count("fixed transmitters that crowd no listed channel", (!is_listed).into()),
                false => {
                    remarks.count("users without a current channel, taken as dormant", (channel == DORMANT).into())
                }
            }
            values.deployment.current.push(channel);
        }
        if let Some(place) = self.allowed.filter(|_| !is_fixed) {
            let allowed =
                row.value(place).map(|_| self.allowed_channels(&self.cell(row, place), values)).transpose()?;
            values.deployment.allowed.push(allowed);
        }
        if !self.groups.is_empty() {
            values.groups.add(row, &self.groups);
            if self.groups.iter().any(|&place| row.value(place).is_none()) {
                values.ungrouped.add(row.line);
            }
        }
        if let Some(place) = self.range {
            let unit = row.value(place).and(self.range_unit).unwrap_or(1.0);
            values.ranges.push(unit * self.amount(row, place, mark, ("range", self.settings.range))?);
            remarks.count("rows without a range, given --range", row.value(place).is_none().into());
        }
        if let Some(place) = self.height {
            let unit = if self.has_height_in_point { third } else { self.height_unit.unwrap_or(1.0) };
            values.heights.push(unit * self.height(row, place, mark)?);
        }
        if let Some(place) = self.demand.filter(|_| !is_fixed) {
            values.demands.push(self.amount(row, place, mark, ("demand", self.settings.demand))?);
            remarks.count("rows without a demand, given --demand", row.value(place).is_none().into());
        }
        if let Some(place) = self.priority.filter(|_| !is_fixed) {
            let given = row.value(place).map(|_| utility(&self.cell(row, place), mark));
            remarks.count("rows without a priority, taken as 1", given.is_none().into());
            values.utilities.push(given.transpose()?.unwrap_or_default());
        }
        Ok(())
    }

    fn is_fixed(&self, row: &Row, place: usize) -> Result<bool> {
        let text = row.value(place).unwrap_or("no");
        match (text.to_lowercase().as_str(), number(text)) {
            ("yes" | "y" | "true", _) | (_, Some(1.0)) => Ok(true),
            ("no" | "n" | "false", _) | (_, Some(0.0)) => Ok(false),
            _ => Err(self.cell(row, place).error(format_args!(
                "{} is neither yes nor no; write yes, true or 1 for a fixed row, and no, false, 0 or nothing for a user",
                excerpt(text)
            ))),
        }
    }

    fn channel(&self, row: &Row, place: usize, is_fixed: bool, values: &mut Values) -> Result<Strategy> {
        let cell = self.cell(row, place);
        match self.channels.find(cell.text) {
            Some(DORMANT) if is_fixed => {
                Err(cell.error("a fixed row needs its channel; if 0 is one, name the channels with --channel-names"))
            }
            Some(DORMANT) => {
                values.deployment.zeros.add(row.line);
                Ok(DORMANT)
            }
            Some(channel) => Ok(channel),
            None if is_fixed && row.value(place).is_none() => {
                Err(cell.error("a fixed row needs its channel; fill it in, or remove the row"))
            }
            None if row.value(place).is_none_or(is_off) => Ok(DORMANT),
            None => self.unlisted_channel(&cell, is_fixed, values),
        }
    }

    fn unlisted_channel(&self, cell: &Cell<'_>, is_fixed: bool, values: &mut Values) -> Result<Strategy> {
        let (channels, has_names) = (&self.channels, !self.channels.names().is_empty());
        channels.require_plain_name(cell.text).map_err(|cause| cell.error(cause))?;
        if is_fixed && channels.is_unlike(cell.text) {
            values.fixed_anywhere.add(cell.line);
        }
        let advice = match channels.count.filter(|_| self.settings.keep_unlisted) {
            Some(listed) => return Ok((listed + 1 + values.deployment.unlisted_place(cell.text)) as Strategy),
            None if is_fixed && has_names => return Ok(DORMANT),
            None if channels.is_of_other_band(cell.text) => {
                "it looks like Wi-Fi in another band, out of which --keep-unlisted would move it; add that band to --channel-names, and give each row its channels with --allowed-column"
            }
            None if has_names => {
                "give --keep-unlisted, so that its users suffer there until they move, or write `off` if the radio is off"
            }
            None => NAME_THE_CHANNELS,
        };
        Err(cell.error(format_args!("{}; {advice}", channels.refusal(cell.text))))
    }

    fn allowed_channels(&self, cell: &Cell<'_>, values: &mut Values) -> Result<Vec<Strategy>> {
        let (allowed, unknown) = self.channels.find_all(cell.text).map_err(|cause| cell.error(cause))?;
        for name in &unknown {
            if !self.settings.keep_unlisted || self.channels.is_unlike(name) {
                let rule = "a row may be allowed only the channels of --channel-names";
                return Err(cell.error(format_args!("{}; {rule}", self.channels.refusal(name))));
            }
            self.channels.require_plain_name(name).map_err(|cause| cell.error(cause))?;
        }
        if !unknown.is_empty() {
            values.allowed_unlisted.add(cell.line);
        }
        Ok(allowed)
    }

    /// A number of at least 0, for which the flag called `what` may fill in.
    fn amount(&self, row: &Row, place: usize, mark: char, (what, flag): (&str, Option<f64>)) -> Result<f64> {
        let cell = self.cell(row, place);
        if row.value(place).is_none() {
            let missing = format_args!("the {what} is missing; fill it in, or give --{what} for such rows");
            return flag.ok_or_else(|| cell.error(missing));
        }
        Some(cell.number(mark)?)
            .filter(|&amount| amount >= 0.0)
            .ok_or_else(|| cell.error(format_args!("a {what} cannot be {}", cell.text)))
    }

    fn height(&self, row: &Row, place: usize, mark: char) -> Result<f64> {
        let cell = self.cell(row, place);
        let height = match self.has_height_in_point {
            true => point(cell.text).and_then(|point| point.height),
            false => row.value(place).map(|_| cell.number(mark)).transpose()?,
        };
        match height.ok_or_else(|| cell.error("the height is missing; fill it in, or leave out --z-column"))? {
            height if height.abs() <= LARGEST_COORDINATE => Ok(height),
            height => Err(cell.error(format_args!("a height cannot be {height:e}"))),
        }
    }
}

fn length_unit(header: &Row, place: usize) -> Result<Option<f64>> {
    let cause = match Unit::in_header(header.cell(place)) {
        Ok(None) => return Ok(None),
        Ok(Some(Unit::Length(_, metres))) => return Ok(Some(metres)),
        Ok(Some(_)) => format!("{} is in no unit of length", excerpt(header.cell(place))),
        Err(cause) => cause,
    };
    Err(Error::at_line(header.line, format_args!("{cause}; give the column in m, km or ft, and head it so")))
}

fn utility(cell: &Cell<'_>, mark: char) -> Result<Utility> {
    let is_priority = |priority: &f64| priority.fract() == 0.0 && (1.0..=LARGEST_UTILITY as f64).contains(priority);
    let priority = cell.number(mark).ok().filter(is_priority).ok_or_else(|| {
        cell.error(format_args!("a priority is a whole number from 1 to {LARGEST_UTILITY}, not {}", excerpt(cell.text)))
    })?;
    Ok(Utility { satisfied: priority as i64, ..Utility::default() })
}
