//! GraphML. A node's `name` or `label` becomes the user's name; its id serves otherwise.

use super::Builder;
use crate::formats::table::excerpt;
use crate::formats::text::line_at;
use crate::{Error, Result};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashSet;

#[derive(Default)]
struct Parser {
    graph: Builder,
    declared: HashSet<u32>,
    /// The id of the key that holds names.
    name_key: Option<String>,
    node: Option<u32>,
    /// The name being read.
    label: Option<String>,
    depth: usize,
    graphs: usize,
}

/// What is wrong at the reader's position.
type Step<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub(super) fn read(text: &str) -> Result<Builder> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser::default();
    loop {
        match reader.read_event().map_err(Into::into).and_then(|event| parser.take(event)) {
            Ok(true) => {}
            Ok(false) => break,
            Err(cause) => {
                return Err(Error::at_line(line_at(text.as_bytes(), reader.buffer_position() as usize), cause));
            }
        }
    }
    let undeclared = parser.graph.users() - parser.declared.len();
    parser.graph.notes.extend((undeclared > 0).then(|| format!("added nodes that only edges mention: {undeclared}")));
    Ok(parser.graph)
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Step<Option<String>> {
    let value =
        element.try_get_attribute(name)?.map(|found| found.normalized_value(XmlVersion::default()).map(String::from));
    Ok(value.transpose()?)
}

impl Parser {
    /// Returns whether there is more to read.
    fn take(&mut self, event: Event<'_>) -> Step<bool> {
        match event {
            Event::Start(element) => self.open(&element)?,
            Event::End(element) => {
                self.depth = self.depth.saturating_sub(1);
                match (element.local_name().into_inner(), self.node) {
                    ("data", Some(node)) => self.graph.labels.extend(
                        self.label
                            .take()
                            .filter(|label| !label.trim().is_empty())
                            .map(|label| (node, label.trim().into())),
                    ),
                    ("node", _) => self.node = None,
                    _ => {}
                }
            }
            Event::Text(text) => self.append(&text.xml10_content()),
            Event::CData(text) => self.append(&text.xml10_content()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref()? {
                Some(letter) => self.append(&letter.to_string()),
                None => {
                    let name = reference.xml10_content();
                    self.append(
                        quick_xml::escape::resolve_predefined_entity(&name)
                            .ok_or_else(|| format!("the entity {} is not one of XML's own", excerpt(&name)))?,
                    );
                }
            },
            Event::Eof if self.depth > 0 => return Err("the file ends inside an element; it is cut short".into()),
            Event::Eof if self.graphs == 0 => return Err("there is no <graph> element".into()),
            Event::Eof => return Ok(false),
            _ => {}
        }
        Ok(true)
    }

    fn append(&mut self, text: &str) {
        self.label.iter_mut().for_each(|label| label.push_str(text));
    }

    fn open(&mut self, element: &BytesStart<'_>) -> Step {
        let tag = element.local_name().into_inner();
        let required = |name: &str| -> Step<String> {
            attribute(element, name)?.ok_or_else(|| format!("<{tag}> lacks its `{name}`").into())
        };
        self.depth += 1;
        match tag {
            _ if self.depth == 1 && tag != "graphml" => {
                return Err(format!("expected <graphml>, not {}", excerpt(tag)).into());
            }
            "graph" => {
                self.graphs += 1;
                if self.graphs > 1 {
                    return Err("a second or nested <graph>; save one flat graph per file".into());
                }
            }
            "hyperedge" => return Err("a <hyperedge> has no meaning in a game; replace it by edges".into()),
            "key" => {
                let is_name = attribute(element, "attr.name")?
                    .is_some_and(|name| ["name", "label"].contains(&name.to_lowercase().as_str()));
                if is_name && attribute(element, "for")?.is_none_or(|owner| owner == "node" || owner == "all") {
                    self.name_key.get_or_insert(required("id")?);
                }
            }
            "node" => {
                let id = required("id")?;
                let node = self.graph.name(&id)?;
                if !self.declared.insert(node) {
                    return Err(format!("a second node has the id {}", excerpt(&id)).into());
                }
                self.node = Some(node);
            }
            "edge" => self.graph.link_names(&required("source")?, &required("target")?)?,
            "data" if self.node.is_some() && self.name_key.is_some() && attribute(element, "key")? == self.name_key => {
                self.label = Some(String::new())
            }
            "data" => self.graph.drop("attribute values"),
            _ => {}
        }
        Ok(())
    }
}
