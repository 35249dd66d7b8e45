//! OpenDocument spreadsheets.

use super::filler::{Filler, Place, SHEET_CELLS};
use super::{Sheet, attribute, damaged};
use crate::Result;
use crate::game::limits::FILE_BYTES;
use calamine::{Dimensions, Ods, Reader};
use quick_xml::events::{BytesStart, Event};
use std::collections::HashMap;
use std::io::Cursor;

/// What calamine does not tell of a sheet.
#[derive(Default)]
struct Survey {
    merged: Vec<Dimensions>,
    /// Formulas with neither a value nor a text, with the rows and columns that they are repeated over.
    uncomputed: Vec<(Dimensions, String)>,
}

/// `content` is the archive's `content.xml`.
pub(super) fn read(bytes: &[u8], content: &[u8]) -> Result<Vec<Sheet>> {
    let mut surveys = survey(content)?;
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let (sheets, mut filler) = (workbook.sheets_metadata().to_vec(), Filler::default());
    let read = |sheet: &calamine::Sheet| {
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            filler.put((top + row as u32, left + column as u32), value)?;
        }
        let Survey { merged, uncomputed } = surveys.remove(&sheet.name).unwrap_or_default();
        for (Dimensions { start, end }, formula) in uncomputed {
            let mut places = (start.0..=end.0).flat_map(|row| (start.1..=end.1).map(move |column| (row, column)));
            places.try_for_each(|place| filler.put_uncomputed(place, &formula))?;
        }
        merged.into_iter().try_for_each(|range| filler.merge(range))?;
        filler.finish(sheet)
    };
    sheets.iter().map(read).collect()
}

fn place(row: u128, column: u128) -> Place {
    [row, column].map(|index| index.try_into().unwrap_or(u32::MAX)).into()
}

/// Also keeps to the limits: a few bytes can repeat a cell a billion times, which calamine would do before any check.
fn survey(content: &[u8]) -> Result<HashMap<String, Survey>> {
    let count = |element: &BytesStart<'_>, name| {
        u128::from(attribute(element, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX)).max(1))
    };
    let content = String::from_utf8_lossy(content);
    let mut reader = quick_xml::Reader::from_str(&content);
    let (mut surveys, mut sheet, mut is_in_formula) = (vec![], Survey::default(), false);
    let (mut names, mut row, mut column, mut extent, mut earlier_sheets) = (vec![String::new()], 0, 0, [0, 0], 0);
    let (mut row_copies, mut copies, mut bytes) = (0, 1, 0);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => match element.local_name().into_inner() {
                "table" => {
                    (earlier_sheets, row, row_copies, extent) = (earlier_sheets + extent[0] * extent[1], 0, 0, [0, 0]);
                    let name = attribute(&element, "name").unwrap_or_default();
                    names.push(quick_xml::escape::unescape(&name).map_err(damaged)?.into_owned());
                    surveys.push(std::mem::take(&mut sheet));
                }
                "table-row" => {
                    (row, column, row_copies) = (row + row_copies, 0, count(&element, "number-rows-repeated"))
                }
                "table-cell" | "covered-table-cell" => {
                    let (width, height) = (count(&element, "number-columns-repeated"), row_copies.max(1));
                    let has_value = ["value-type", "value"].iter().any(|name| attribute(&element, name).is_some());
                    let formula = attribute(&element, "formula");
                    copies = width * height;
                    is_in_formula = formula.is_some() && !has_value;
                    if has_value || is_in_formula {
                        extent = [row + height, (column + width).max(extent[1])];
                        SHEET_CELLS.admit(earlier_sheets + extent[0] * extent[1])?;
                        bytes += copies * attribute(&element, "string-value").map_or(0, |text| text.len() as u128);
                    }
                    if let Some(formula) = formula.filter(|_| is_in_formula) {
                        let end = place(row + height - 1, column + width - 1);
                        sheet.uncomputed.push((Dimensions::new(place(row, column), end), formula));
                    }
                    let span = count(&element, "number-rows-spanned");
                    if has_value && span > 1 {
                        let merged = |own| Dimensions::new(place(row, own), place(row + span - 1, own));
                        sheet.merged.extend((column..column + width).map(merged));
                    }
                    column += width;
                }
                // A formula whose result is empty text has an empty paragraph.
                "p" if std::mem::take(&mut is_in_formula) => drop(sheet.uncomputed.pop()),
                "s" => bytes += copies * count(&element, "c"),
                _ => {}
            },
            Event::Text(text) => bytes += copies * text.xml10_content().trim().len() as u128,
            Event::Eof => return Ok(names.into_iter().zip(surveys.into_iter().chain([sheet])).collect()),
            _ => {}
        }
        FILE_BYTES.admit(bytes)?;
    }
}
