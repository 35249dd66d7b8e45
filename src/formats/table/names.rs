//! Matches a cell with the name of a user or a channel, also after a spreadsheet has retyped it.

use super::cell::number;
use crate::formats::sheet::unguarded;
use std::cell::OnceCell;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

type Places = HashMap<String, Vec<usize>>;

pub struct Names {
    labels: Vec<String>,
    exact: Places,
    /// By [`loose_form`]. Most tables never need it.
    loose: OnceCell<Places>,
}

impl Names {
    pub fn new(labels: impl IntoIterator<Item = String>) -> Self {
        let labels: Vec<String> = labels.into_iter().collect();
        Self { exact: places(&labels, str::to_owned), loose: OnceCell::new(), labels }
    }

    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The places of this very name, or else of the names that have its [`loose_form`].
    pub fn find(&self, cell: &str) -> &[usize] {
        let exact = [unguarded(cell), cell].into_iter().find_map(|text| self.exact.get(text));
        let loose = || self.loose.get_or_init(|| places(&self.labels, loose_form)).get(&loose_form(cell));
        exact.or_else(loose).map_or(&[], Vec::as_slice)
    }

    /// The place of the one name that `cell` can mean.
    pub fn only(&self, cell: &str) -> Option<usize> {
        if let [place] = self.find(cell) { Some(*place) } else { None }
    }
}

fn places(labels: &[String], key: fn(&str) -> String) -> Places {
    let mut places = Places::new();
    labels.iter().enumerate().for_each(|(place, label)| places.entry(key(label)).or_default().push(place));
    places
}

/// What is left of a name without its case, spacing and Unicode form. Of a number, it is the value.
pub fn loose_form(name: &str) -> String {
    let text: String = unguarded(name).split_whitespace().collect::<Vec<_>>().join(" ").nfkc().collect();
    number(&text).map_or_else(|| text.to_lowercase(), |value| value.to_string())
}
