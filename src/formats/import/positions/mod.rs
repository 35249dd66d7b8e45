//! Positions: one user a row. GeoJSON and KML are turned into such rows first.

mod attributes;
mod axes;
mod columns;
mod crs;
mod doubts;
mod frame;
pub mod geojson;
mod groups;
pub mod kml;
mod notation;
mod numbers;
mod properties;
mod repeats;
mod site;
mod tally;
mod units;
mod unused;
mod users;

pub(super) use columns::is_name_header;

use super::remarks::{Remarks, offer, undecided};
use super::{Columns, Import, Network};
use crate::formats::table::{Fit, Source, Table};
use crate::{Error, Result};
use site::Site;

/// Whether `source` is a table of positions, although no flag says so.
pub(super) fn are_in(source: Source<'_>) -> bool {
    let choices = Columns::default();
    let table = Table::find(source, None, |header, below| site::fit(header, below, &choices));
    let is_headed = table.header.iter().any(|header| site::fit(header, &table.sample, &choices) == Fit::NamesAndValues);
    let has_geometry = |place| {
        table.column(place).take(1).any(|cell| {
            ["POINT", "SRID="].iter().any(|lead| cell.to_uppercase().starts_with(lead))
                && notation::point(cell).is_some()
        })
    };
    is_headed || (0..table.width()).any(has_geometry)
}

pub(super) fn read(source: Source<'_>, settings: &Import) -> Result<Network> {
    let table = Table::find(source, settings.first_row, |header, below| site::fit(header, below, &settings.columns));
    read_table(&table.with_marked_sample(), settings)
}

fn read_table(table: &Table<'_>, settings: &Import) -> Result<Network> {
    let mut remarks = Remarks::default();
    let mut sites = site::candidates(table, &settings.columns, frame::flagged(settings)?.as_ref(), &mut remarks)?;
    if settings.range.is_none() && settings.columns.range.is_none() {
        let cause = "these are positions; give the interference range with --range METRES, or with --range-column";
        return Err(Error::invalid("range", cause));
    }
    sites = sites.into_iter().map(|site| axes::oriented(table, site, settings, &mut remarks)).collect::<Result<_>>()?;
    let read = |site: &Site| users::read(table, site, settings);
    let (mut readings, errors): (Vec<_>, Vec<_>) =
        sites.iter().map(|site| (site.clone(), read(site))).partition(|(_, network)| network.is_ok());
    if let Some((_, error)) = errors.into_iter().next().filter(|(site, _)| readings.is_empty() || *site == sites[0]) {
        return error;
    }
    let mut readings: Vec<(Site, Network)> =
        readings.drain(..).filter_map(|(site, network)| Some((site, network.ok()?))).collect();
    let is_chosen = [&settings.columns.x, &settings.columns.y].iter().any(|choice| choice.is_some())
        || settings.columns.point_order.is_some()
        || settings.crs.is_some();
    if let [(site, network)] = &readings[..]
        && !is_chosen
    {
        let rival = doubts::about_metres(table, site, &network.graph, &mut remarks);
        sites = rival.into_iter().collect();
        readings.extend(sites.iter().filter_map(|site| Some((site.clone(), read(site).ok()?))));
    }
    let links = |network: &Network| (network.graph.users(), network.graph.edge_count());
    let agree = |a: &Network, b: &Network| {
        links(a) == links(b) && (a.graph.is_complete() || a.graph.edges().eq(b.graph.edges()))
    };
    if readings.iter().any(|(_, network)| !agree(network, &readings[0].1)) {
        let offers = readings.iter().map(|(site, network)| offer(&site.describe(table), &network.graph, &site.flags()));
        return Err(undecided(table.line(), offers));
    }
    let mut network = readings.swap_remove(0).1;
    network.remarks.notes.extend(remarks.notes);
    network.remarks.warnings.extend(remarks.warnings.into_iter().chain(table.doubt_about_header()));
    Ok(network)
}
