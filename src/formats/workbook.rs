//! Zip archives: the sheets of an xlsx or ods workbook, or the documents in a KMZ.

mod filler;
mod ods;
mod xlsx;

use super::table::Row;
use crate::game::limits::FILE_BYTES;
use crate::{Error, Result, workers};
use quick_xml::events::BytesStart;
use std::io::{self, Cursor, Read};

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

#[derive(Clone, Debug)]
pub(super) struct Sheet {
    pub name: String,
    pub is_visible: bool,
    pub rows: Vec<Row>,
}

pub(super) enum Unpacked {
    /// Every tab, also those that are empty or hold a chart.
    Sheets(Vec<Sheet>),
    /// The paths and contents of the KML files, the main one first.
    Documents(Vec<(String, Vec<u8>)>),
}

/// The sheets that have cells: the visible ones, unless all of those are empty.
pub(super) fn shown(sheets: &[Sheet]) -> Vec<&Sheet> {
    let filled = || sheets.iter().filter(|sheet| !sheet.rows.is_empty());
    let any_is_visible = filled().any(|sheet| sheet.is_visible);
    filled().filter(|sheet| sheet.is_visible || !any_is_visible).collect()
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
        let mut documents: Vec<_> = names
            .iter()
            .filter(|name| name.to_lowercase().ends_with(".kml") && !name.starts_with("__MACOSX/"))
            .collect();
        documents.sort_by_key(|name| (*name != "doc.kml", name.contains('/')));
        let sheets = if has("xl/workbook.xml") {
            xlsx::read(bytes, &entry(&mut archive, "xl/workbook.xml")?)?
        } else if has("content.xml") {
            ods::read(bytes, &entry(&mut archive, "content.xml")?)?
        } else if has("xl/workbook.bin") {
            return Err(Error::at_line(1, "this is a binary workbook (xlsb); save it as xlsx or CSV"));
        } else if !documents.is_empty() {
            let read = |name: &String| Ok((name.clone(), entry(&mut archive, name)?));
            return documents.into_iter().map(read).collect::<Result<_>>().map(Unpacked::Documents);
        } else {
            return Err(Error::invalid("archive", "it is no xlsx, ods or KMZ file; unpack it first"));
        };
        if sheets.iter().all(|sheet| sheet.rows.is_empty()) {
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

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|found| found.key.local_name().into_inner() == name);
    found.map(|found| found.value.into_owned())
}
