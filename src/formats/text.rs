//! The one place that turns a file into text: decompression, encodings and line ends.

use super::workbook::{self, Sheet, Unpacked};
use crate::game::limits::FILE_BYTES;
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Read};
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
    /// The encoding that the user gave.
    pub(super) encoding: Option<String>,
    /// The sheets of a workbook, which has no other content.
    pub(super) sheets: Vec<Sheet>,
    /// The further documents of a KMZ, by their paths in it.
    pub(super) layers: Vec<(String, String)>,
    /// The path of the content in a KMZ.
    pub(super) entry: String,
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
            bytes = read_limited(name, Gzip(Some(flate2::bufread::GzDecoder::new(&bytes))))?;
        }
        let (mut sheets, mut documents, mut entry) = (Vec::new(), Vec::new(), String::new());
        if bytes.starts_with(b"PK\x03\x04") {
            match workbook::unpack(&bytes).map_err(|error| error.in_file(name))? {
                Unpacked::Documents(mut all) => ((entry, bytes), documents) = (all.remove(0), all),
                Unpacked::Sheets(all) => (bytes, sheets) = (Vec::new(), all),
            }
        }
        let (content, mut warning) = decode(bytes, declared).map_err(|error| error.in_file(name))?;
        let mut layers = Vec::new();
        for (path, bytes) in documents {
            let (content, doubt) = decode(bytes, declared).map_err(|error| error.within(&path).in_file(name))?;
            warning = warning.or(doubt.map(|doubt| format!("{path}: {doubt}")));
            layers.push((path, tidied(content)));
        }
        let (name, content, encoding) = (name.into(), tidied(content), encoding.map(String::from));
        Ok(Self { name, content, warning, encoding, sheets, layers, entry })
    }

    /// Applies `parser`, and names this file in its error.
    pub fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        if !self.sheets.is_empty() {
            return Err(Error::at_line(1, "this is a workbook, which only `qosgame import` reads").in_file(&self.name));
        }
        parser(&self.content).map_err(|error| error.in_file(&self.name))
    }
}

fn tidied(mut content: String) -> String {
    if content.contains('\r') {
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // A second byte-order mark and the DOS end mark are left by some editors.
    content.truncate(content.trim_end_matches('\x1a').len());
    content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
    content
}

/// Gzip members end to end, which tapes and some servers pad with zeros.
struct Gzip<'a>(Option<flate2::bufread::GzDecoder<&'a [u8]>>);

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            match member.read(buffer)? {
                0 if !buffer.is_empty() => {
                    let rest = *member.get_ref();
                    self.0 = rest.iter().any(|&byte| byte != 0).then(|| flate2::bufread::GzDecoder::new(rest));
                }
                length => return Ok(length),
            }
        }
        Ok(0)
    }
}

fn read_limited(name: &str, reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(FILE_BYTES.most + 1).read_to_end(&mut bytes).map_err(|error| Error::io(Path::new(name), error))?;
    FILE_BYTES.admit(bytes.len()).map_err(|error| error.in_file(name))?;
    Ok(bytes)
}

fn decode(bytes: Vec<u8>, declared: Option<&'static Encoding>) -> Result<(String, Option<String>)> {
    if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(Error::at_line(1, "this is an old or a locked workbook; save it as xlsx or CSV"));
    }
    if is_binary_dimacs(&bytes) {
        return Err(Error::at_line(
            1,
            "this is a binary DIMACS graph; convert it to text, as the challenge's bin2asc does",
        ));
    }
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(Error::at_line(1, "UTF-32 is not read; save the file as UTF-8"));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (content, warning) =
        match marked.or(declared).or_else(|| unmarked_utf16(&bytes)).or_else(|| xml_encoding(&bytes)) {
            Some(encoding) if encoding != UTF_8 || declared.is_some() => (decode_as(&bytes, encoding)?, None),
            _ => match String::from_utf8(bytes) {
                Ok(content) => (content, None),
                Err(error) => {
                    let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
                    let (content, reading) = match mostly_utf8(error.as_bytes()) {
                        Some(content) => (content, "its stray bytes were"),
                        None => (decode_as(error.as_bytes(), WINDOWS_1252)?, "the file was"),
                    };
                    let advice = "if names look wrong, give --encoding";
                    (content, Some(format!("line {line} is not UTF-8, so {reading} read as Windows-1252; {advice}")))
                }
            },
        };
    match content.find('\0') {
        Some(place) => Err(Error::at_line(line_at(content.as_bytes(), place), "this is binary data, not text")),
        None => Ok((content, warning)),
    }
}

/// The text, if at least as many of its letters beyond ASCII are UTF-8 as are not.
fn mostly_utf8(bytes: &[u8]) -> Option<String> {
    let (mut content, mut sound, mut stray) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += usize::from(!chunk.invalid().is_empty());
        content += chunk.valid();
        content += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    (sound >= stray).then_some(content)
}

/// Such a file opens with the length of a preamble that has the problem line, and goes on in bits.
fn is_binary_dimacs(bytes: &[u8]) -> bool {
    let preamble = || {
        let end = bytes.iter().take(12).position(|&byte| byte == b'\n')?;
        let length: usize = std::str::from_utf8(&bytes[..end]).ok()?.trim().parse().ok()?;
        bytes[end + 1..].get(..length)
    };
    let states_problem = |line: &[u8]| line.starts_with(b"p edge ") || line.starts_with(b"p col ");
    preamble().is_some_and(|preamble| preamble.split(|&byte| byte == b'\n').any(states_problem))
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
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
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
