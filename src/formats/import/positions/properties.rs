//! Points with named properties, as GeoJSON and KML have them, gathered into a table.

use super::super::{Import, InputFormat, Network, PointOrder};
use crate::formats::table::{FirstRow, Fit, Row, Source, Table};
use crate::game::limits::{Limit, USERS};
use crate::{Error, Result};
use std::collections::HashMap;

const CELLS: Limit = Limit { what: "cells (points x properties)", most: 64_000_000 };
const GEOMETRY: &str = "geometry";

#[derive(Default)]
pub(super) struct Points {
    /// The column of each property; the first holds the geometry.
    places: HashMap<String, usize>,
    rows: Vec<Row>,
    cells: usize,
}

impl Points {
    /// `geometry` is x, y and perhaps a height, or else the name of the shape that stands there, if any.
    pub fn add(
        &mut self,
        geometry: Result<&[f64], &str>,
        system: Option<&str>,
        properties: impl Iterator<Item = (String, String)>,
    ) -> Result<()> {
        let srid = system.map_or(String::new(), |name| format!("SRID={name};"));
        let mut cells = vec![match geometry {
            Ok([x, y]) => format!("{srid}POINT ({x} {y})"),
            Ok([x, y, z, ..]) => format!("{srid}POINT Z ({x} {y} {z})"),
            Ok(_) => String::new(),
            Err(shape) => shape.into(),
        }];
        for (name, value) in properties {
            let next = 1 + self.places.len();
            let place = *self.places.entry(name).or_insert(next);
            cells.resize(cells.len().max(place + 1), String::new());
            cells[place] = value.trim().into();
        }
        self.cells += cells.len();
        self.rows.push(Row::new(self.rows.len() + 1, cells));
        CELLS.admit(self.cells).and(USERS.admit(self.rows.len()))
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Messages count in `unit`, not in lines.
    pub fn read(mut self, format: InputFormat, unit: &str, settings: &Import) -> Result<Network> {
        if self.rows.is_empty() {
            return Err(Error::at_line(1, format_args!("the file has no {unit}")));
        }
        let mut header = vec![GEOMETRY.to_owned(); 1 + self.places.len()];
        self.places.into_iter().for_each(|(name, place)| header[place] = name);
        self.rows.insert(0, Row::new(0, header));
        let mut settings = settings.clone();
        let choices = &mut settings.columns;
        if [&choices.x, &choices.y, &choices.latitude, &choices.longitude, &choices.point]
            .iter()
            .all(|choice| choice.is_none())
        {
            (choices.point, choices.point_order) = (Some("1".into()), choices.point_order.or(Some(PointOrder::LonLat)));
        }
        let is_first = |header: &Row, _: &[Row]| if header.line == 0 { Fit::NamesAndValues } else { Fit::None };
        let table = Table::find(Source::Cells(&self.rows), Some(FirstRow::Header), is_first);
        let in_units = |text: &str| text.replace("line 0", &format!("{unit}s")).replace("line ", &format!("{unit} "));
        let mut network = super::read_table(&table, &settings).map_err(|error| error.with_place(in_units))?;
        let remarks = &mut network.remarks;
        remarks
            .notes
            .iter_mut()
            .chain(&mut remarks.warnings)
            .for_each(|remark| *remark = remark.replace("on line ", &format!("at {unit} ")));
        Ok(Network { format, ..network })
    }
}
