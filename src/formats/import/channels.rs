//! Finds a channel by what a table calls it.

use super::Import;
use crate::error::require;
use crate::formats::table::cell::{excerpt, is_serial, number};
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

    /// For each channel, which of these headings is its own, if they name the channels in any order, as `ch11` does.
    /// The error is a heading that names another channel than it stands for, beside some that name none.
    pub fn order_in<'h>(&self, headings: &[&'h str]) -> Result<Option<Vec<usize>>, &'h str> {
        let without_title = |heading: &'h str| {
            let title = heading.get(..7).filter(|title| title.eq_ignore_ascii_case("channel")).map_or(0, str::len);
            heading[title..].trim_start_matches([' ', '_', '-', '.'])
        };
        let find = |heading: &&'h str| {
            let figure = heading.trim_start_matches(|letter: char| !letter.is_ascii_digit());
            [heading, without_title(heading), figure].into_iter().find_map(|name| self.find(name))
        };
        let mut found: Vec<(Option<Strategy>, usize)> = headings.iter().map(find).zip(0..).collect();
        let stray = found.iter().find(|(channel, place)| channel.is_some_and(|own| own as usize != place + 1)).copied();
        found.sort_unstable();
        if found.iter().map(|entry| entry.0).eq((1..=self.count.unwrap_or(headings.len()) as Strategy).map(Some)) {
            return Ok(Some(found.into_iter().map(|entry| entry.1).collect()));
        }
        let only_count = self.names.is_empty() || headings.len() == 1 || is_serial(headings.iter().copied());
        stray.filter(|_| !only_count).map_or(Ok(None), |(_, place)| Err(headings[place]))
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
