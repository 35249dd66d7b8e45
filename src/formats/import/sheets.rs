//! Chooses the sheet of a workbook.

use super::remarks::{offer, undecided};
use super::{Import, Network, read_table};
use crate::formats::table::{Source, excerpt};
use crate::formats::workbook::{self, Sheet};
use crate::{Error, Result};

/// The chosen sheet, or the only one that makes a game.
pub(super) fn read(sheets: &[Sheet], settings: &Import) -> Result<Network> {
    let read = |sheet: &Sheet| -> Result<Network> {
        let place = format!("sheet {}", excerpt(&sheet.name));
        if sheet.rows.is_empty() {
            return Err(Error::invalid(place, "it has no cells"));
        }
        let network = read_table(Source::Cells(&sheet.rows), settings.format, settings);
        let mut network = network.map_err(|error| error.within(&place))?;
        network.remarks.note(format!("took {place}"));
        Ok(network)
    };
    if let Some(choice) = &settings.sheet {
        return read(chosen(sheets, choice)?);
    }
    let (mut fitting, failing): (Vec<_>, Vec<_>) =
        workbook::shown(sheets).into_iter().map(|sheet| (sheet, read(sheet))).partition(|(_, network)| network.is_ok());
    if fitting.len() > 1 {
        let offers = fitting.iter().filter_map(|(sheet, network)| {
            Some(offer("that sheet", &network.as_ref().ok()?.graph, &format!("--sheet {}", excerpt(&sheet.name))))
        });
        return Err(undecided(1, offers));
    }
    let Some((_, network)) = fitting.pop() else {
        let largest = failing.into_iter().max_by_key(|(sheet, _)| sheet.rows.len());
        return largest.expect("a workbook has a sheet").1;
    };
    let mut network = network?;
    for error in failing.into_iter().filter_map(|(_, network)| network.err()) {
        network.remarks.warn(format!("passed over a sheet that makes no game (see --sheet): {error}"));
    }
    Ok(network)
}

/// A number counts the tabs that a spreadsheet shows. A hidden sheet is found by its name.
fn chosen<'a>(sheets: &'a [Sheet], choice: &str) -> Result<&'a Sheet> {
    let tabs = || sheets.iter().filter(|sheet| sheet.is_visible);
    let numbered = choice.parse::<usize>().ok().and_then(|number| tabs().nth(number.checked_sub(1)?));
    sheets.iter().find(|sheet| sheet.name == choice).or(numbered).ok_or_else(|| {
        let names: Vec<_> = tabs().map(|sheet| excerpt(&sheet.name)).collect();
        Error::invalid("sheet", format_args!("{} is not one of the tabs {}", excerpt(choice), names.join(", ")))
    })
}
