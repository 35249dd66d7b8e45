//! The interference graph as GraphML. Nodes are the users' numbers.

use crate::formats::xml_text;
use crate::game::Game;
use std::io::{self, Write};

/// A node attribute: its name, its type, and its value for a user.
type Attribute<'a> = (String, &'static str, Box<dyn Fn(usize) -> String + 'a>);

fn attributes(game: &Game) -> Vec<Attribute<'_>> {
    let mut attributes: Vec<Attribute<'_>> = Vec::new();
    if let Some(names) = game.names() {
        attributes.push((
            "name".into(),
            "string",
            Box::new(|user| quick_xml::escape::escape(xml_text(&names[user])).into_owned()),
        ));
    }
    if let Some(layout) = game.graph().layout() {
        for (axis, name) in
            if layout.is_on_globe() { ["latitude", "longitude"] } else { ["x", "y"] }.into_iter().enumerate()
        {
            attributes.push((name.into(), "double", Box::new(move |user| layout.points()[user][axis].to_string())));
        }
    }
    if let Some(radio) = game.radio() {
        attributes.push(("demand".into(), "double", Box::new(|user| radio.demands()[user].to_string())));
    }
    for channel in 0..game.channels() {
        attributes.push((
            format!("threshold_{}", channel + 1),
            "long",
            Box::new(move |user| game.raw_threshold(user, channel).to_string()),
        ));
    }
    for (state, name) in
        ["satisfied", "dormant", "suffering"].into_iter().enumerate().filter(|_| !game.has_default_utilities())
    {
        let value = move |user| game.utility(user).row()[state].to_string();
        attributes.push((format!("utility_{name}"), "long", Box::new(value)));
    }
    attributes
}

pub(super) fn write(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
    )?;
    let attributes = attributes(game);
    for (name, kind, _) in &attributes {
        writeln!(out, "  <key id=\"{name}\" for=\"node\" attr.name=\"{name}\" attr.type=\"{kind}\"/>")?;
    }
    writeln!(out, "  <graph edgedefault=\"undirected\">")?;
    for user in 0..game.users() {
        write!(out, "    <node id=\"{}\">", user + 1)?;
        attributes
            .iter()
            .try_for_each(|(name, _, value)| write!(out, "<data key=\"{name}\">{}</data>", value(user)))?;
        writeln!(out, "</node>")?;
    }
    game.graph()
        .edges()
        .try_for_each(|[a, b]| writeln!(out, "    <edge source=\"{}\" target=\"{}\"/>", a + 1, b + 1))?;
    writeln!(out, "  </graph>\n</graphml>")
}
