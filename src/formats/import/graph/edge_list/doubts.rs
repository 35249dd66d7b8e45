//! Rows that were read as edges, but may be none.

use super::super::{Builder, ends};
use super::{Ends, List};
use crate::formats::table::cell::{are_distinct, integer, stem_and_number};
use crate::formats::table::{Delimiter, excerpt, is_number};
use crate::{Error, Result};

impl List<'_> {
    /// The first row may be a header that no rule knows, or a count line that does not add up.
    pub(super) fn doubt_about_first_row(&self, graph: &Builder) -> Option<String> {
        let is_open = self.table.header.is_none() && self.settings.first_row.is_none() && self.declared.sides.is_none();
        let (first, body) = self.table.sample.split_first().filter(|(_, body)| is_open && !body.is_empty())?;
        let others = || body.iter().flat_map(|row| self.ends.places.map(|end| row.cell(end)));
        let names = self.ends.places.map(|end| first.cell(end));
        let [source, target] = names.map(|name| graph.mentions(name) <= 1);
        let is_unlike = |name: &str| !others().any(|other| ends::are_alike(name, other));
        let is_lone_word = |name: &str| !is_number(name) && others().all(is_number) && graph.mentions(name) <= 1;
        let highest = others().map(integer).try_fold(0, |highest, number| Some(number?.max(highest)));
        let counts_nodes = highest.zip(integer(names[0]).zip(integer(names[1])));
        let may_be_counts =
            counts_nodes.is_some_and(|(highest, (nodes, edges))| nodes >= highest && edges.saturating_sub(1) > highest);
        let is_default_header = names == ["0", "1"] && source && self.table.delimiter == Delimiter::Mark(',');
        let may_be_header =
            (source && target && names.into_iter().all(is_unlike)) || names.into_iter().any(is_lone_word);
        (may_be_header || is_default_header || (may_be_counts && target)).then(|| {
            let flags = "--first-row header, counts or data";
            format!("took line {} for an edge: {}; settle it with {flags}", first.line, first.shown())
        })
    }

    /// The row below the header may go on with it, in other words or with units.
    pub(super) fn doubt_about_second_header(&self, graph: &Builder) -> Option<String> {
        let (first, body) = self.table.header.as_ref().and(self.table.sample.split_first())?;
        let names = self.ends.places.map(|end| first.cell(end));
        let is_numbered = |name: &str| stem_and_number(name).1.is_some();
        let others_are_numbered = body.iter().all(|row| self.ends.places.iter().all(|&end| is_numbered(row.cell(end))));
        let stands_out = names.into_iter().all(ends::is_heading)
            || (!body.is_empty() && others_are_numbered && !names.into_iter().any(is_numbered));
        let is_alone = names.iter().all(|name| graph.mentions(name) <= 1) && !self.table.repeats_header(first);
        (stands_out && is_alone).then(|| {
            format!("took line {} for an edge: {}; remove it if it is a second header", first.line, first.shown())
        })
    }

    /// Positions look like an edge list of odd names, or of a name and two numbers.
    pub(super) fn doubt_about_coordinates(&self) -> Result<Option<String>> {
        let Ends { places, are_named } = self.ends;
        let names = || places.iter().flat_map(|&end| self.table.column(end));
        let fractions = || names().filter(|name| ends::is_fraction(name));
        let [source_is_numeric, target_is_numeric] = places.map(|end| self.table.column(end).all(is_number));
        let follows_name = !are_named
            && !source_is_numeric
            && target_is_numeric
            && self.table.width() > places[1] + 1
            && are_distinct(self.table.column(places[0]));
        let Some(odd) = fractions().next().or(self.table.column(places[1]).next().filter(|_| follows_name)) else {
            return Ok(None);
        };
        let advice = "for positions give --range, --x-column and --y-column";
        let doubt = format!("{} looks like a coordinate, not a name; {advice}", excerpt(odd));
        let is_refuted =
            !are_named && are_distinct(fractions()) && (fractions().next().is_some() || self.table.header.is_some());
        match self.settings.format {
            Some(_) => Ok(None),
            None if is_refuted => {
                Err(Error::at_line(self.table.line(), format_args!("{doubt}, or else --format edgelist")))
            }
            None => Ok(Some(doubt)),
        }
    }
}
