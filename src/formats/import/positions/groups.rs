//! Sorts rows into groups by what they have in some columns, such as a building, a map or a band.

use crate::formats::table::Row;
use crate::formats::table::cell::{excerpt, integer};
use crate::formats::table::loose_form;
use crate::game::Graph;
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Groups {
    /// The number of each row's group.
    pub of_rows: Vec<u32>,
    numbers: HashMap<Vec<String>, u32>,
}

impl Groups {
    /// `2` and `2.0` are one value, and so are all ways to leave a cell blank.
    pub fn add(&mut self, row: &Row, places: &[usize]) {
        let value = |&place: &usize| {
            let cell = row.value(place).unwrap_or_default();
            integer(cell).map_or_else(|| cell.into(), |whole| whole.to_string())
        };
        let next = self.numbers.len() as u32;
        self.of_rows.push(*self.numbers.entry(places.iter().map(value).collect()).or_insert(next));
    }

    pub fn count(&self) -> usize {
        self.numbers.len()
    }

    pub fn edges_across(&self, graph: &Graph) -> usize {
        graph.edges().filter(|&[a, b]| self.of_rows[a] != self.of_rows[b]).count()
    }

    /// A warning about two groups that a person would take for one.
    pub fn lookalikes(&self) -> Option<String> {
        let mut groups: Vec<(&Vec<String>, &u32)> = self.numbers.iter().collect();
        groups.sort_unstable_by_key(|group| group.1);
        let mut seen = HashMap::new();
        let pair = groups.into_iter().find_map(|(values, _)| {
            let form: Vec<String> = values.iter().map(|value| loose_form(value).replace(' ', "")).collect();
            Some([seen.insert(form, values)?, values])
        });
        let [first, second] = pair?.map(|values| excerpt(&values.join(", ")));
        Some(format!("kept {first} and {second} as two groups; if they are one, spell them alike"))
    }
}
