//! GraphML. A node's `name` or `label`, or yEd's label, becomes the user's name; its id serves otherwise.

use super::Builder;
use crate::formats::table::cell::amount;
use crate::formats::table::excerpt;
use crate::formats::xml::{self, Element, Step, Visitor};
use crate::{Error, Result};
use std::collections::{HashMap, HashSet};

/// What the values under a key are. A node takes the first kind of name that it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Meaning {
    Name,
    Label,
    Drawn,
    Weight,
}

/// An open element.
enum Frame {
    /// `<graphml>`, `<graph>` or `<key>`.
    Structure,
    Node {
        id: String,
        names: Vec<(Meaning, String)>,
        is_group: bool,
    },
    Edge {
        ends: [String; 2],
        weight: Option<f64>,
    },
    /// Gathers its text, which belongs to the nearest node, edge or key.
    Text(Meaning),
    /// A node's data that may hold yEd's label.
    Drawing,
    /// Ports and other programs' elements, with all that they hold.
    Foreign,
}

#[derive(Default)]
struct Parser {
    graph: Builder,
    open: Vec<Frame>,
    text: String,
    keys: HashMap<String, Meaning>,
    /// That of the `<key>` being read.
    key: Option<Meaning>,
    defaults: HashMap<Meaning, String>,
    declared: HashSet<String>,
    groups: HashSet<String>,
    /// Kept to the end, since an edge may come before its nodes.
    edges: Vec<([String; 2], Option<f64>)>,
    graphs: usize,
    /// The name of the edges' attribute that holds their weight, in lower case.
    weight: String,
}

pub fn read(text: &str, weight: Option<&str>) -> Result<Builder> {
    let mut parser = Parser { weight: weight.unwrap_or("weight").to_lowercase(), ..Parser::default() };
    xml::walk(text, &mut parser)?;
    let has_weights = parser.keys.values().any(|&meaning| meaning == Meaning::Weight);
    if let Some(name) = weight.filter(|&name| name != "none" && !has_weights) {
        return Err(Error::invalid("weight-column", format_args!("the edges have no attribute {}", excerpt(name))));
    }
    let Parser { mut graph, groups, edges, .. } = parser;
    let declared = graph.users();
    let (to_groups, edges): (Vec<_>, Vec<_>) =
        edges.into_iter().partition(|edge| edge.0.iter().any(|end| groups.contains(end)));
    for ([source, target], weight) in edges {
        let ends = [graph.id(&source)?, graph.id(&target)?];
        graph.link(ends, weight)?;
    }
    graph.remarks.count("groups, which are no users", groups.len());
    for (doubt, count) in [
        ("added nodes that only edges mention", graph.users() - declared),
        ("dropped edges that end at a group", to_groups.len()),
    ] {
        graph.remarks.warnings.extend((count > 0).then(|| format!("{doubt}: {count}")));
    }
    Ok(graph)
}

impl Visitor for Parser {
    fn open(&mut self, element: &Element<'_>) -> Step {
        let tag = element.tag();
        let frame = match (self.open.last_mut(), tag) {
            (None, "graphml") => Frame::Structure,
            (None, _) => return Err(format!("expected <graphml>, not {}", excerpt(tag)).into()),
            (Some(Frame::Drawing), "NodeLabel") => Frame::Text(Meaning::Drawn),
            (Some(Frame::Drawing), _) => Frame::Drawing,
            (Some(Frame::Foreign | Frame::Text(_)), _) => Frame::Foreign,
            _ if element.is_foreign() => Frame::Foreign,
            (Some(Frame::Node { is_group, .. }), "graph") => {
                *is_group = true;
                Frame::Structure
            }
            (_, "graph") if self.graphs > 0 => return Err("a second <graph>; save one graph per file".into()),
            (_, "graph") => {
                self.graphs += 1;
                Frame::Structure
            }
            (_, "hyperedge") => return Err("a <hyperedge> has no meaning in a game; replace it by edges".into()),
            (_, "key") => self.open_key(element)?,
            (_, "default") => self.key.map_or(Frame::Foreign, Frame::Text),
            (_, "node") => Frame::Node { id: element.required("id")?, names: Vec::new(), is_group: false },
            (_, "edge") => {
                Frame::Edge { ends: [element.required("source")?, element.required("target")?], weight: None }
            }
            (Some(owner), "data") => {
                match (owner, element.attribute("key")?.and_then(|key| self.keys.get(&key).copied())) {
                    (Frame::Edge { .. }, Some(Meaning::Weight)) => Frame::Text(Meaning::Weight),
                    (Frame::Node { .. }, Some(meaning @ (Meaning::Name | Meaning::Label))) => Frame::Text(meaning),
                    (Frame::Node { .. }, _) => Frame::Drawing,
                    _ => Frame::Foreign,
                }
            }
            _ => Frame::Foreign,
        };
        self.open.push(frame);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if matches!(self.open.last(), Some(Frame::Text(_))) {
            self.text.push_str(text);
        }
    }

    fn close(&mut self, _: &str) -> Step {
        match self.open.pop() {
            Some(Frame::Text(meaning)) => self.close_text(meaning),
            Some(Frame::Node { id, names, is_group }) => {
                if !self.declared.insert(id.clone()) {
                    return Err(format!("a second node has the id {}", excerpt(&id)).into());
                }
                if is_group {
                    self.groups.insert(id);
                    return Ok(());
                }
                let default = [Meaning::Name, Meaning::Label].iter().find_map(|kind| self.defaults.get(kind)).cloned();
                let (node, name) = (self.graph.id(&id)?, names.into_iter().min_by_key(|name| name.0));
                self.graph.labels.extend(name.map(|name| name.1).or(default).map(|name| (node, name)));
            }
            Some(Frame::Edge { ends, weight }) => {
                let default = || self.defaults.get(&Meaning::Weight).and_then(|weight| amount(weight));
                self.edges.push((ends, weight.or_else(default)));
            }
            _ if self.open.is_empty() && self.graphs == 0 => return Err("there is no <graph> element".into()),
            _ => {}
        }
        Ok(())
    }
}

impl Parser {
    fn open_key(&mut self, element: &Element<'_>) -> Step<Frame> {
        let owner = element.attribute("for")?.filter(|owner| owner != "all");
        self.key = match (element.attribute("attr.name")?.unwrap_or_default().to_lowercase().as_str(), owner.as_deref())
        {
            ("name", None | Some("node")) => Some(Meaning::Name),
            ("label", None | Some("node")) => Some(Meaning::Label),
            (name, None | Some("edge")) if name == self.weight => Some(Meaning::Weight),
            _ => None,
        };
        if let Some(meaning) = self.key {
            self.keys.insert(element.required("id")?, meaning);
        }
        Ok(Frame::Structure)
    }

    fn close_text(&mut self, meaning: Meaning) {
        let text = std::mem::take(&mut self.text).trim().to_owned();
        match self.open.iter_mut().rfind(|frame| !matches!(frame, Frame::Drawing)) {
            _ if text.is_empty() => {}
            Some(Frame::Node { names, .. }) => names.push((meaning, text)),
            Some(Frame::Edge { weight, .. }) => *weight = amount(&text),
            _ => drop(self.defaults.insert(meaning, text)),
        }
    }
}
