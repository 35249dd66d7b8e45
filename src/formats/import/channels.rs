//! Finds a channel by what a table calls it.

use super::Import;
use crate::error::require;
use crate::formats::table::cell::{excerpt, number};
use crate::game::{DORMANT, Strategy};
use crate::{Error, Result};

/// The channels' own names, or else their numbers from 1.
pub(super) struct Channels<'a> {
    pub names: Vec<&'a str>,
    pub count: Option<usize>,
}

impl<'a> Channels<'a> {
    pub fn new(settings: &'a Import) -> Result<Self> {
        let names: Vec<&str> = settings.channel_names.iter().map(|name| name.trim()).collect();
        if let Some(count) = settings.channels.filter(|_| !names.is_empty()) {
            require(count == names.len(), "channels", &format!("{}, as in --channel-names", names.len()), count)?;
        }
        let mut seen = std::collections::HashSet::new();
        match names.iter().find(|name| name.is_empty() || !seen.insert(**name)) {
            Some(&"") => Err(Error::invalid("channel-names", "one of the names is blank")),
            Some(name) => Err(Error::invalid("channel-names", format_args!("{} stands twice", excerpt(name)))),
            None => Ok(Self { names, count: settings.channel_count() }),
        }
    }

    /// A spreadsheet may have saved `6` as `6.0`. Among numbered channels, 0 is dormant as in a profile.
    pub fn find(&self, cell: &str) -> Option<Strategy> {
        let value = number(cell);
        if self.names.is_empty() {
            let most = self.count.map_or(Strategy::MAX.into(), |count| count as f64);
            let is_strategy = |value: &f64| value.fract() == 0.0 && (DORMANT.into()..=most).contains(value);
            return value.filter(is_strategy).map(|value| value as Strategy);
        }
        let only = |matches: &dyn Fn(&str) -> bool| {
            let mut found = self.names.iter().zip(1..).filter(|(name, _)| matches(name));
            found.next().filter(|_| found.next().is_none()).map(|(_, channel)| channel)
        };
        only(&|name| name == cell)
            .or_else(|| only(&|name| name.eq_ignore_ascii_case(cell) || (value.is_some() && number(name) == value)))
    }

    /// For each channel, which of these headings is its own, if they are the channels' names in any order.
    pub fn order_in<'h>(&self, headings: impl Iterator<Item = &'h str>) -> Option<Vec<usize>> {
        let find = |heading: &str| self.find(heading).or_else(|| self.find(heading.strip_prefix("channel")?.trim()));
        let mut found: Vec<_> = headings.map(find).zip(0..).collect();
        found.sort_unstable();
        let are_all = found.iter().map(|entry| entry.0).eq((1..=self.names.len() as Strategy).map(Some));
        (are_all && !found.is_empty()).then(|| found.into_iter().map(|entry| entry.1).collect())
    }

    /// Why `cell` is no channel.
    pub fn refusal(&self, cell: &str) -> String {
        let known = match (&self.names[..], self.count) {
            ([], None) => "a channel's number".into(),
            ([], Some(count)) => format!("a channel from 1 to {count}"),
            (names, _) => format!("one of the channels {}", excerpt(&names.join(", "))),
        };
        format!("{} is not {known}; correct it, or list all channels with --channel-names", excerpt(cell))
    }
}
