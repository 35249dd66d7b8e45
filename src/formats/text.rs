//! The one place that turns a file into text: decompression, encodings and line ends.

use crate::game::limits::FILE_BYTES;
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

/// The decoded content of a file, with `\n` line ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Text {
    /// The file's name, for messages.
    pub name: String,
    /// The content.
    pub content: String,
    /// A guess that the user should hear of.
    pub warning: Option<String>,
}

impl Text {
    /// Reads `path`, or standard input for `-`. `encoding` is a label such as `windows-1251`; a
    /// byte-order mark overrides it.
    pub fn read(path: &Path, encoding: Option<&str>) -> Result<Self> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", std::io::stdin().lock(), encoding);
        }
        let file = std::fs::File::open(path).map_err(|error| Error::io(path, error))?;
        Self::from_reader(&path.display().to_string(), file, encoding)
    }

    /// Like [`Text::read`], from any source.
    pub fn from_reader(name: &str, reader: impl Read, encoding: Option<&str>) -> Result<Self> {
        let unknown = |label| {
            Error::invalid("encoding", format_args!("`{label}` is unknown; try utf-8, windows-1252 or shift_jis"))
        };
        let declared =
            encoding.map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label))).transpose()?;
        let mut bytes = read_limited(name, reader)?;
        if bytes.starts_with(&[0x1f, 0x8b]) {
            bytes = read_limited(name, flate2::read::MultiGzDecoder::new(bytes.as_slice()))?;
        }
        let (mut content, warning) = decode(bytes, declared).map_err(|error| error.in_file(name))?;
        if content.contains('\r') {
            content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        // A second byte-order mark and the DOS end mark are left by some editors.
        content.truncate(content.trim_end_matches('\x1a').len());
        content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
        Ok(Self { name: name.into(), content, warning })
    }

    /// Applies `parser`, and names this file in its error.
    pub fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        parser(&self.content).map_err(|error| error.in_file(&self.name))
    }
}

fn read_limited(name: &str, reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(FILE_BYTES.most + 1).read_to_end(&mut bytes).map_err(|error| Error::io(Path::new(name), error))?;
    FILE_BYTES.admit(bytes.len()).map_err(|error| error.in_file(name))?;
    Ok(bytes)
}

fn decode(bytes: Vec<u8>, declared: Option<&'static Encoding>) -> Result<(String, Option<String>)> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(Error::at_line(1, "this is a workbook or an archive; save the sheet as CSV"));
    }
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(Error::at_line(1, "UTF-32 is not read; save the file as UTF-8"));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (content, warning) = match marked
        .or(declared)
        .or_else(|| unmarked_utf16(&bytes))
        .or_else(|| xml_encoding(&bytes))
    {
        Some(encoding) => (decode_as(&bytes, encoding)?, None),
        None => match String::from_utf8(bytes) {
            Ok(content) => (content, None),
            Err(error) => {
                let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
                let warning = format!(
                    "line {line} is not UTF-8, so the file was read as Windows-1252; if names look wrong, give --encoding"
                );
                (decode_as(error.as_bytes(), WINDOWS_1252)?, Some(warning))
            }
        },
    };
    match content.find('\0') {
        Some(place) => Err(Error::at_line(line_at(content.as_bytes(), place), "this is binary data, not text")),
        None => Ok((content, warning)),
    }
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let (content, _, damaged) = encoding.decode(bytes);
    if damaged {
        let line = line_at(content.as_bytes(), content.find('\u{fffd}').unwrap_or(0));
        return Err(Error::at_line(
            line,
            format_args!("not valid {}; save the file as UTF-8, or give the right --encoding", encoding.name()),
        ));
    }
    Ok(content.into_owned())
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let mostly =
        |zero: usize| 2 * units.iter().filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count() > units.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find_map(|(zero, encoding)| mostly(zero).then_some(encoding))
}

fn xml_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = std::str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // The declaration was legible byte by byte, so it is wrong if it claims UTF-16.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// The line, from 1, of the byte at `place`.
pub(super) fn line_at(bytes: &[u8], place: usize) -> usize {
    1 + bytes.iter().take(place).filter(|&&byte| byte == b'\n').count()
}

/// `text` without the control characters that XML forbids.
pub(crate) fn xml_text(text: &str) -> String {
    text.replace(
        |letter: char| (letter.is_control() && letter != '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
