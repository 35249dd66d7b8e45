//! Walks through XML, and gives each complaint its line.

use super::table::excerpt;
use super::text::line_at;
use crate::{Error, Result};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

/// What is wrong at the reader's position.
pub(super) type Step<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub(super) struct Element<'a> {
    start: &'a BytesStart<'a>,
    root_prefix: &'a str,
    is_root: bool,
}

fn prefix<'a>(start: &'a BytesStart<'_>) -> &'a str {
    start.name().into_inner().split_once(':').map_or("", |parts| parts.0)
}

impl Element<'_> {
    pub fn tag(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// Whether it belongs to another namespace than the root.
    pub fn is_foreign(&self) -> bool {
        let own_namespace = self.attribute("xmlns").ok().flatten();
        prefix(self.start) != self.root_prefix
            || (!self.is_root && own_namespace.is_some_and(|name| !name.is_empty() && !name.contains("graphml")))
    }

    pub fn attribute(&self, name: &str) -> Step<Option<String>> {
        let found = self.start.try_get_attribute(name)?;
        Ok(found.map(|found| found.normalized_value(XmlVersion::default()).map(String::from)).transpose()?)
    }

    pub fn required(&self, name: &str) -> Step<String> {
        self.attribute(name)?.ok_or_else(|| format!("<{}> lacks its `{name}`", self.tag()).into())
    }
}

pub(super) trait Visitor {
    fn open(&mut self, element: &Element<'_>) -> Step;
    fn text(&mut self, text: &str);
    fn close(&mut self, tag: &str) -> Step;
}

pub(super) fn walk(text: &str, visitor: &mut impl Visitor) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut depth, mut root_prefix) = (0usize, None);
    // Returns whether there is more to read.
    let mut take = |event: Event<'_>| -> Step<bool> {
        match event {
            Event::Start(start) => {
                let root_prefix = root_prefix.get_or_insert_with(|| prefix(&start).to_owned());
                visitor.open(&Element { start: &start, root_prefix, is_root: depth == 0 })?;
                depth += 1;
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visitor.close(end.local_name().into_inner())?;
            }
            Event::Text(text) => visitor.text(&text.xml10_content()),
            Event::CData(text) => visitor.text(&text.xml10_content()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref()? {
                Some(letter) => visitor.text(&letter.to_string()),
                None => {
                    let name = reference.xml10_content();
                    let unknown = || format!("the entity {} is not one of XML's own", excerpt(&name));
                    visitor.text(quick_xml::escape::resolve_predefined_entity(&name).ok_or_else(unknown)?);
                }
            },
            Event::Eof if depth > 0 => return Err("the file ends inside an element; it is cut short".into()),
            Event::Eof if root_prefix.is_none() => return Err("this is no XML".into()),
            Event::Eof => return Ok(false),
            _ => {}
        }
        Ok(true)
    };
    loop {
        match reader.read_event().map_err(Into::into).and_then(&mut take) {
            Ok(true) => {}
            Ok(false) => return Ok(()),
            Err(cause) => {
                return Err(Error::at_line(line_at(text.as_bytes(), reader.buffer_position() as usize), cause));
            }
        }
    }
}
