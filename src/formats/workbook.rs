//! Zip archives: the sheets of an xlsx or ods workbook, or the document in a KMZ.

use super::table::Row;
use crate::game::limits::{FILE_BYTES, Limit};
use crate::{Error, Result, workers};
use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};
use std::io::{self, Cursor, Read};

/// The rectangle around a sheet's cells counts, since empty cells take memory too.
const SHEET_CELLS: Limit = Limit { what: "cells in a workbook", most: 20_000_000 };

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

#[derive(Clone, Debug)]
pub(super) struct Sheet {
    pub name: String,
    pub is_visible: bool,
    pub rows: Vec<Row>,
}

pub(super) enum Unpacked {
    /// Those that are not empty.
    Sheets(Vec<Sheet>),
    Document(Vec<u8>),
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid("archive", format_args!("it is damaged ({cause}); save it again, or save the sheet as CSV"))
}

pub(super) fn unpack(bytes: &[u8]) -> Result<Unpacked> {
    // No damaged file may end the program, whatever the crates make of it.
    let unpacked = workers::contain(|| {
        let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = admit_sizes(&mut archive)?;
        let has = |name: &str| names.iter().any(|entry| entry == name);
        let sheets = if has("xl/workbook.xml") {
            read_xlsx(bytes)?
        } else if has("content.xml") {
            admit_repeats(&entry(&mut archive, "content.xml")?)?;
            read_ods(bytes)?
        } else if let Some(document) = names.iter().find(|name| name.ends_with(".kml")) {
            return entry(&mut archive, document).map(Unpacked::Document);
        } else {
            return Err(Error::invalid("archive", "it is no xlsx, ods or KMZ file; unpack it first"));
        };
        let sheets: Vec<_> = sheets.into_iter().filter(|sheet| !sheet.rows.is_empty()).collect();
        if sheets.is_empty() {
            Err(Error::invalid("workbook", "every sheet is empty"))
        } else {
            Ok(Unpacked::Sheets(sheets))
        }
    });
    unpacked.map_err(|error| if let Error::Internal(cause) = error { damaged(cause) } else { error })
}

/// Measures the entries by unpacking them, since their stated sizes may lie. Returns their names.
fn admit_sizes(archive: &mut Archive<'_>) -> Result<Vec<String>> {
    let (count, mut total) = (archive.len(), 0);
    let measure = |index| {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        total += io::copy(&mut (&mut entry).take(FILE_BYTES.most + 1 - total), &mut io::sink()).map_err(damaged)?;
        FILE_BYTES.admit(total).map(|()| String::from_utf8_lossy(entry.name_raw()).into_owned())
    };
    (0..count).map(measure).collect()
}

fn entry(archive: &mut Archive<'_>, name: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    archive.by_name(name).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

/// Puts cells into rows, within the limits.
#[derive(Default)]
struct Filler {
    rows: Vec<Row>,
    cells: usize,
    bytes: usize,
}

impl Filler {
    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let (text, line, column) = (value.to_string(), row as usize + 1, column as usize);
        if text.trim().is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|last| last.line != line) {
            self.rows.push(Row::new(line, Vec::new()));
        }
        let cells = &mut self.rows.last_mut().expect("a row was just added").cells;
        self.cells += (column + 1).saturating_sub(cells.len());
        self.bytes += text.len();
        SHEET_CELLS.admit(self.cells)?;
        FILE_BYTES.admit(self.bytes)?;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text.trim().into();
        Ok(())
    }

    /// The rows so far, without the empty columns to their left, and all equally wide.
    fn finish(&mut self, sheet: &calamine::Sheet) -> Result<Sheet> {
        let mut rows = std::mem::take(&mut self.rows);
        let margin = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min();
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        self.cells += rows.iter().map(|row| width - row.cells.len()).sum::<usize>();
        SHEET_CELLS.admit(self.cells)?;
        for row in &mut rows {
            row.cells.resize(width, String::new());
            row.cells.drain(..margin.unwrap_or(0));
        }
        Ok(Sheet { name: sheet.name.clone(), is_visible: sheet.visible == SheetVisible::Visible, rows })
    }
}

fn read_xlsx(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (sheets, mut filler) = (workbook.sheets_metadata().to_vec(), Filler::default());
    let read = |sheet: &calamine::Sheet| {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            filler.put(cell.get_position(), &cell.get_value().clone().into())?;
        }
        filler.finish(sheet)
    };
    sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(read).collect()
}

fn read_ods(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let (sheets, mut filler) = (workbook.sheets_metadata().to_vec(), Filler::default());
    let read = |sheet: &calamine::Sheet| {
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            filler.put((top + row as u32, left + column as u32), value)?;
        }
        filler.finish(sheet)
    };
    sheets.iter().map(read).collect()
}

/// A few bytes of ods can repeat a cell a billion times, which calamine would do before any check.
fn admit_repeats(content: &[u8]) -> Result<()> {
    let attribute = |element: &BytesStart<'_>, name: &str| {
        let found = element.attributes().flatten().find(|found| found.key.local_name().into_inner() == name);
        found.map(|found| found.value.into_owned())
    };
    let repeats = |element: &BytesStart<'_>, name| {
        u128::from(attribute(element, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX)))
    };
    let content = String::from_utf8_lossy(content);
    let mut reader = quick_xml::Reader::from_str(&content);
    let (mut row, mut column, mut extent, mut earlier_sheets) = (0, 0, [0, 0], 0);
    let (mut row_copies, mut copies, mut bytes) = (1, 1, 0);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => match element.local_name().into_inner() {
                "table" => (earlier_sheets, row, extent) = (earlier_sheets + extent[0] * extent[1], 0, [0, 0]),
                "table-row" => {
                    row_copies = repeats(&element, "number-rows-repeated");
                    (row, column) = (row + row_copies, 0);
                }
                "table-cell" | "covered-table-cell" => {
                    let width = repeats(&element, "number-columns-repeated");
                    (column, copies) = (column + width, width * row_copies);
                    if ["value-type", "value", "formula"].iter().any(|name| attribute(&element, name).is_some()) {
                        extent = [row, column.max(extent[1])];
                        bytes += copies * attribute(&element, "string-value").map_or(0, |text| text.len() as u128);
                    }
                }
                "s" => bytes += copies * repeats(&element, "c"),
                _ => {}
            },
            Event::Text(text) => bytes += copies * text.xml10_content().trim().len() as u128,
            Event::Eof => return Ok(()),
            _ => {}
        }
        SHEET_CELLS.admit(earlier_sheets + extent[0] * extent[1])?;
        FILE_BYTES.admit(bytes)?;
    }
}
