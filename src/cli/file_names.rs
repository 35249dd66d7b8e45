//! An output's name must not promise another format than it gets.

use qosgame::{Error, Result};
use std::path::{Path, PathBuf};

/// Endings by which other programs choose how to read a file.
const FORMATS: &str = "agg avif bmp bz2 csv db dbf doc docx emf eps feather fgb geojson geojsonl gexf gif gml gpkg gpx graphml h5 hdf5 \
    htm html jpeg jpg json jsonl kml kmz lp mat mps ndjson nfg npy npz ods opb parquet pdf pickle pkl png ppt pptx ps rds \
    shp sqlite svg svgz tar tgz tif tiff toml tsv webp wmf xls xlsb xlsm xlsx xml xz yaml yml zip zst 7z";

/// The ending of `path` in lower case, before any `.gz`.
pub fn ending(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension().unwrap_or_default().to_string_lossy().into_owned()
}

fn misleading(path: &Path, endings: &[&str]) -> Option<String> {
    let own = ending(path);
    let is_other = FORMATS.split(' ').any(|format| format == own) && !endings.contains(&own.as_str());
    is_other.then(|| {
        format!(
            "this output cannot be written as .{own}; choose another name, such as one in .{}",
            endings.join(" or .")
        )
    })
}

/// Refuses a `path` with the ending of a format that is not among `endings`.
pub fn require_ending(path: Option<&Path>, endings: &[&str]) -> Result<()> {
    path.and_then(|path| Some(Error::invalid(path.display(), misleading(path, endings)?))).map_or(Ok(()), Err)
}

/// The same, as the parser of a flag.
pub fn ending_in(endings: &'static [&'static str]) -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    use clap::builder::TypedValueParser;
    clap::builder::PathBufValueParser::new().try_map(move |path| misleading(&path, endings).map_or(Ok(path), Err))
}
