//! Tuples, lists and dictionaries as Python prints them, turned into rows.

use super::super::{Import, InputFormat};
use crate::formats::table::Row;
use crate::formats::table::cell::amount;
use crate::{Error, Result};

/// No edge list nests deeper.
const DEEPEST: usize = 8;

pub(super) struct Literal {
    pub rows: Vec<Row>,
    /// Known where the brackets tell it.
    pub format: Option<InputFormat>,
    /// In a dictionary of dictionaries, the attributes of each row's neighbours.
    pub attributes: Vec<Vec<String>>,
}

enum Value<'a> {
    Atom(&'a str),
    /// Its opening bracket, and its items with their lines. A dictionary alternates keys and values.
    Group(char, Vec<(usize, Value<'a>)>),
}

impl Value<'_> {
    fn items(&self) -> Option<&[(usize, Self)]> {
        if let Self::Group('(' | '[', items) = self { Some(items) } else { None }
    }

    /// A cell: a tuple is one name, and a dictionary keeps the form that holds a weight.
    fn cell(&self) -> String {
        match self {
            Self::Atom(text) => (*text).into(),
            Self::Group('{', items) => {
                let entries =
                    items.chunks_exact(2).map(|entry| format!("'{}': {}", entry[0].1.cell(), entry[1].1.cell()));
                format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
            }
            Self::Group(_, items) => format!("({})", cells(items).join(", ")),
        }
    }
}

fn cells(items: &[(usize, Value<'_>)]) -> Vec<String> {
    items.iter().map(|item| item.1.cell()).collect()
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Parser<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        (self.rest, self.line) = (rest, self.line + taken.matches('\n').count());
        taken
    }

    fn skip_gaps(&mut self) {
        loop {
            let is_gap = |letter: char| letter.is_whitespace() || [',', ':', ';'].contains(&letter);
            self.advance(self.rest.len() - self.rest.trim_start_matches(is_gap).len());
            if !self.rest.starts_with('#') {
                return;
            }
            self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
    }

    /// The items up to the `closing` bracket or, without one, to the end.
    fn items(&mut self, closing: Option<char>, depth: usize) -> Result<Vec<(usize, Value<'a>)>> {
        let (mut items, opened) = (Vec::new(), self.line);
        loop {
            self.skip_gaps();
            match self.rest.chars().next() {
                next if next == closing => {
                    self.advance(next.map_or(0, char::len_utf8));
                    return Ok(items);
                }
                None | Some(')' | ']' | '}') => return Err(Error::at_line(opened, "the brackets do not match")),
                Some(first) => items.push((self.line, self.value(first, depth)?)),
            }
        }
    }

    fn value(&mut self, first: char, depth: usize) -> Result<Value<'a>> {
        if let Some(kind) = "([{".find(first) {
            crate::error::require(
                depth < DEEPEST,
                format_args!("line {}", self.line),
                "a list of edges",
                "so deep a nest",
            )?;
            self.advance(1);
            return Ok(Value::Group(first, self.items(")]}".chars().nth(kind), depth + 1)?));
        }
        if first == '\'' || first == '"' {
            let length = self.rest[1..].find([first, '\n']).filter(|&end| self.rest[1 + end..].starts_with(first));
            let length = length.ok_or_else(|| Error::at_line(self.line, "a quote does not close"))?;
            return Ok(Value::Atom(&self.advance(length + 2)[1..=length]));
        }
        let ends_word = |letter: char| letter.is_whitespace() || "()[]{},:;".contains(letter);
        let word = self.advance(self.rest.find(ends_word).unwrap_or(self.rest.len()));
        if word == "..." {
            return Err(Error::at_line(self.line, "`...` stands for rows that were left out; save them all"));
        }
        if !self.rest.starts_with('(') {
            return Ok(Value::Atom(word));
        }
        // `np.int64(1)`, `array([...], dtype=int8)` and `EdgeView([...])` stand for their first argument.
        match self.value('(', depth)? {
            Value::Group(_, mut arguments) if !arguments.is_empty() => Ok(arguments.swap_remove(0).1),
            empty => Ok(empty),
        }
    }
}

/// Whether a line opens with brackets that hold values, and not with a name such as `(old) hall`.
fn opens_literal(line: &str) -> bool {
    let is_call = |name: &str| name.is_empty() || name == "array" || name.ends_with("View");
    let Some((_, inside)) = line.split_once(['(', '[', '{']).filter(|parts| is_call(parts.0.trim())) else {
        return false;
    };
    let first = inside.split([')', ']', '}']).next().unwrap_or_default().trim();
    first.is_empty()
        || first.contains([',', ':', '(', '['])
        || (first.contains(' ')
            && first.split_whitespace().all(|word| word.starts_with('\'') || amount(word).is_some()))
}

/// `None` if `text` is no Python.
pub(super) fn parse(text: &str) -> Result<Option<Literal>> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    // The first line may be a header, or assign the list to a variable.
    let assigned =
        first.split_once('=').filter(|(name, value)| !name.contains(['(', '[', '{']) && opens_literal(value));
    let follows_header = opens_literal(second) && !first.contains(['(', '"']);
    if !(opens_literal(first) || assigned.is_some() || follows_header) {
        return Ok(None);
    }
    let mut top = Parser { rest: text, line: 1 }.items(None, 0)?;
    if assigned.is_some() {
        top.drain(..top.iter().position(|item| matches!(item.1, Value::Group(..))).unwrap_or(0));
    }
    let row =
        |(line, value): &(usize, Value<'_>)| Row::new(*line, value.items().map_or_else(|| vec![value.cell()], cells));
    if let [(_, Value::Group(bracket, items))] = &top[..] {
        let is_nested = |item: &(usize, Value<'_>)| matches!(item.1, Value::Group(..));
        let is_dictionary = *bracket == '{' && text.contains(':') && items.iter().skip(1).step_by(2).all(is_nested);
        if is_dictionary {
            return Ok(Some(Literal {
                rows: items.chunks_exact(2).map(entry).collect(),
                format: Some(InputFormat::Neighbours),
                attributes: items.chunks_exact(2).map(|pair| attributes(&pair[1].1)).collect(),
            }));
        }
        if *bracket != '(' && items.iter().all(is_nested) {
            return Ok(Some(Literal { rows: items.iter().map(row).collect(), format: None, attributes: Vec::new() }));
        }
    }
    let lines = || top.chunk_by(|a, b| a.0 == b.0);
    let is_run_of_edges = |line: &[(usize, Value<'_>)]| line.iter().filter(|item| item.1.items().is_some()).count() > 2;
    let rows = match lines().any(is_run_of_edges) {
        true => top.iter().map(row).collect(),
        false => {
            lines().map(|line| if let [item] = line { row(item) } else { Row::new(line[0].0, cells(line)) }).collect()
        }
    };
    Ok(Some(Literal { rows, format: None, attributes: Vec::new() }))
}

/// A node and its neighbours, which are a list or the keys of a dictionary of attributes.
fn entry(pair: &[(usize, Value<'_>)]) -> Row {
    let mut names = vec![pair[0].1.cell()];
    if let Value::Group(_, items) = &pair[1].1 {
        let has_attributes = items.iter().any(|item| matches!(item.1, Value::Group('{', _)));
        names.extend(items.iter().step_by(1 + usize::from(has_attributes)).map(|item| item.1.cell()));
    }
    Row::new(pair[0].0, names)
}

fn attributes(neighbours: &Value<'_>) -> Vec<String> {
    let Value::Group(_, items) = neighbours else { return Vec::new() };
    items.iter().filter(|item| matches!(item.1, Value::Group('{', _))).map(|item| item.1.cell()).collect()
}

/// A number, or the weight among networkx's attributes.
pub(super) fn weight_in(cell: &str, settings: &Import) -> Option<f64> {
    let weight = |text: &str| amount(text).or(text.eq_ignore_ascii_case("-inf").then_some(f64::NEG_INFINITY));
    let Some(attributes) = cell.strip_prefix('{') else { return weight(cell) };
    let name = settings.edge_columns.weight.as_deref().filter(|name| amount(name).is_none()).unwrap_or("weight");
    let value = [format!("'{name}':"), format!("\"{name}\":")].iter().find_map(|key| attributes.split_once(key))?.1;
    let value = value.split([',', '}', ')']).next()?;
    weight(value.rsplit('(').next()?.trim())
}
