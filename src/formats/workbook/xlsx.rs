//! Excel's workbooks.

use super::filler::Filler;
use super::{Sheet, attribute, damaged};
use crate::Result;
use calamine::{Data, Reader, SheetType, Xlsx};
use quick_xml::events::Event;
use std::collections::HashSet;
use std::io::Cursor;

/// `settings` is the archive's `workbook.xml`.
pub(super) fn read(bytes: &[u8], settings: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (sheets, mut filler) = (workbook.sheets_metadata().to_vec(), Filler::default());
    let has_placeholders = awaits_calculation(settings)?;
    let read = |sheet: &calamine::Sheet| {
        if sheet.typ == SheetType::WorkSheet {
            read_cells(&mut workbook, &sheet.name, has_placeholders, &mut filler)?;
            let merged = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
            merged.into_iter().try_for_each(|range| filler.merge(range))?;
        }
        filler.finish(sheet)
    };
    sheets.iter().map(read).collect()
}

/// A program that cannot compute formulas leaves their values out, or writes 0 for them. In a column
/// where it gave other values too, 0 is a result.
fn read_cells(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    has_placeholders: bool,
    filler: &mut Filler,
) -> Result<()> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut zeros, mut computed_columns) = (Vec::new(), HashSet::new());
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let value = Data::from(cell.value);
        filler.put(cell.pos, &value)?;
        let Some(formula) = cell.formula else { continue };
        let formula = match formula {
            calamine::XlsxFormulaMetadata::Normal { formula } => formula,
            _ => "...".into(),
        };
        match value {
            Data::Empty => filler.put_uncomputed(cell.pos, &formula)?,
            Data::Float(0.0) | Data::Int(0) if has_placeholders => zeros.push((cell.pos, formula)),
            _ => drop(computed_columns.insert(cell.pos.1)),
        }
    }
    zeros.retain(|((_, column), _)| !computed_columns.contains(column));
    zeros.into_iter().try_for_each(|(place, formula)| filler.put_uncomputed(place, &formula))
}

/// Whether the workbook says that its formulas are still to be computed.
fn awaits_calculation(settings: &[u8]) -> Result<bool> {
    let settings = String::from_utf8_lossy(settings);
    let mut reader = quick_xml::Reader::from_str(&settings);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) if element.local_name().into_inner() == "calcPr" => {
                let switch = |name| attribute(&element, name).map(|value| value == "1" || value == "true");
                return Ok(switch("fullCalcOnLoad") == Some(true) || switch("calcOnSave") == Some(false));
            }
            Event::Eof => return Ok(false),
            _ => {}
        }
    }
}
