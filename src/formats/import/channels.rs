//! Finds a channel by what a table calls it.

use super::Import;
use crate::error::require;
use crate::formats::table::Names;
use crate::formats::table::cell::{excerpt, integer, is_number, is_serial, number};
use crate::game::limits::CHANNELS;
use crate::game::{DORMANT, Strategy};
use crate::{Error, Result};
use std::collections::HashSet;

/// The listed channels, which a plan may use. They go by their own names, or else by their numbers from 1.
pub(super) struct Channels {
    names: Names,
    /// `None` if only a table of thresholds tells it.
    pub count: Option<usize>,
    /// Whether every channel is called by a whole number.
    are_whole: bool,
}

impl Channels {
    pub fn new(settings: &Import) -> Result<Self> {
        let refuse = |cause: String| Error::invalid("channel-names", cause);
        let mut names = Vec::new();
        for entry in &settings.channel_names {
            names.extend(spelled_out(entry.trim()).map_err(refuse)?);
            CHANNELS.admit(names.len())?;
        }
        if let Some(count) = settings.channels.filter(|_| !names.is_empty()) {
            require(count == names.len(), "channels", &format!("{}, as in --channel-names", names.len()), count)?;
        }
        let lengths = [names.len(), settings.threshold.len(), settings.rates.len()];
        let count = settings.channels.or(lengths.into_iter().find(|&length| length > 0));
        let are_whole = names.iter().all(|name| whole_number(name).is_some());
        let mut seen = HashSet::new();
        match names.iter().find(|name| name.is_empty() || !seen.insert(*name)) {
            Some(name) if name.is_empty() => Err(refuse("one of the names is blank".into())),
            Some(name) => Err(refuse(format!("{} stands twice", excerpt(name)))),
            None => Ok(Self { names: Names::new(names), count, are_whole }),
        }
    }

    /// Empty for numbered channels.
    pub fn names(&self) -> &[String] {
        self.names.labels()
    }

    /// Among numbered channels, 0 is dormant as in a profile.
    pub fn find(&self, cell: &str) -> Option<Strategy> {
        if !self.names().is_empty() {
            return self.names.only(cell).map(|place| place as Strategy + 1);
        }
        let is_strategy = |strategy: &Strategy| self.count.is_none_or(|count| *strategy as usize <= count);
        whole_number(cell)?.try_into().ok().filter(is_strategy)
    }

    /// The channels in a list such as `1 6`, `1;6`, `[1, 6]` or `1..11`, and the entries that name none.
    pub fn find_all<'c>(&self, cell: &'c str) -> Result<(Vec<Strategy>, Vec<&'c str>), String> {
        let find = |name: &str| self.find(name).filter(|&channel| channel != DORMANT);
        let is_wrapping = |sign: char| sign.is_whitespace() || "[](){}'\"".contains(sign);
        let (mut found, mut unknown) = (Vec::new(), Vec::new());
        for part in cell.split([',', ';']) {
            // A name may have spaces or brackets of its own.
            if let Some(channel) = find(part.trim()).or_else(|| find(part.trim_matches(is_wrapping))) {
                found.push(channel);
                continue;
            }
            for entry in part.split(is_wrapping).filter(|entry| !entry.is_empty()) {
                let before = found.len();
                found.extend(spelled_out(entry)?.iter().filter_map(|name| find(name)));
                unknown.extend((found.len() == before).then_some(entry));
            }
        }
        Ok((found, unknown))
    }

    /// Refuses a `cell` that is not listed as it stands, but may be a listed channel in another spelling.
    pub fn require_plain_name(&self, cell: &str) -> Result<(), String> {
        if let Some(value) = whole_number(cell) {
            if let Some(name) = self.names().iter().find(|name| reads_as_list_with(name, value)) {
                let advice = "in --channel-names, put commas between channels and write a range as 1..11";
                return Err(format!(
                    "{} lies within {}, which names one channel; {advice}",
                    excerpt(cell),
                    excerpt(name)
                ));
            }
            let channel = wifi_channel_at(value).filter(|channel| self.names.only(&channel.to_string()).is_some());
            return channel.map_or(Ok(()), |channel| {
                Err(format!("{} looks like the frequency of channel {channel}; write the channel", excerpt(cell)))
            });
        }
        if self.are_whole && matches!(cell.as_bytes(), [b'2' | b'5' | b'6', b'.' | b',', b'0'..=b'9', ..]) {
            return Err(format!("{} looks like a frequency or a band; write the channel alone", excerpt(cell)));
        }
        let core = if self.are_whole {
            cell.split(|letter: char| !letter.is_ascii_digit()).find(|digits| !digits.is_empty())
        } else {
            let ends = cell.rmatch_indices(|letter: char| !letter.is_alphanumeric());
            ends.map(|(end, _)| cell[..end].trim()).find(|head| !is_number(cell) && self.find(head).is_some())
        };
        core.map_or(Ok(()), |core| {
            let [whole, extra, core] = [cell, cell.replacen(core, "", 1).trim(), core].map(excerpt);
            Err(format!(
                "{whole} has {extra} beside the channel {core}; write the channel alone, without a suffix such as a width"
            ))
        })
    }

    /// The bands of the listed channels, if all are named as Wi-Fi's are. Otherwise there are none.
    pub fn wifi_bands(&self) -> HashSet<&'static str> {
        self.names().iter().map(|name| wifi_band(name)).collect::<Option<_>>().unwrap_or_default()
    }

    pub fn is_of_other_band(&self, cell: &str) -> bool {
        let bands = self.wifi_bands();
        !bands.is_empty() && wifi_band(cell).is_some_and(|band| !bands.contains(band))
    }

    /// Whether `cell` is a word such as `auto` where channels are numbers.
    pub fn is_unlike(&self, cell: &str) -> bool {
        self.are_whole && !is_number(cell)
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
        let only_count = self.names().is_empty() || headings.len() == 1 || is_serial(headings.iter().copied());
        stray.filter(|_| !only_count).map_or(Ok(None), |(_, place)| Err(headings[place]))
    }

    /// Says that `cell` is no listed channel.
    pub fn refusal(&self, cell: &str) -> String {
        let known = match (self.names(), self.count) {
            ([], None) => "a channel's number".into(),
            ([], Some(count)) => format!("a channel from 1 to {count}"),
            (names, _) => format!("one of the channels {}", excerpt(&names.join(", "))),
        };
        format!("{} is not {known}", excerpt(cell))
    }
}

fn whole_number(cell: &str) -> Option<i64> {
    number(cell).filter(|value| value.fract() == 0.0).map(|value| value as i64)
}

/// The names in a range such as `0..503`, or else the one name.
fn spelled_out(entry: &str) -> Result<Vec<String>, String> {
    let Some((first, last)) = entry.split_once("..").filter(|_| entry.contains(char::is_numeric)) else {
        return Ok(vec![entry.into()]);
    };
    let ends = integer(first.trim()).zip(integer(last.trim())).filter(|(first, last)| first <= last);
    let (first, last) = ends.ok_or_else(|| {
        format!("{} is no range; write two whole numbers with the lower one first, as in 0..503", excerpt(entry))
    })?;
    CHANNELS.admit(last.abs_diff(first).saturating_add(1)).map_err(|error| error.to_string())?;
    Ok((first..=last).map(|name| name.to_string()).collect())
}

/// Whether `name` reads as several channels, as `1-11` and `1 6 11` do, and `channel` is one of them.
fn reads_as_list_with(name: &str, channel: i64) -> bool {
    let covers = |entry: &str| {
        let (first, last) = entry.split_once(['-', '–']).unwrap_or((entry, entry));
        integer(first).zip(integer(last)).map(|(first, last)| (first..=last).contains(&channel))
    };
    let entries = name.split([' ', ';']).filter(|entry| !entry.is_empty());
    entries.map(covers).collect::<Option<Vec<bool>>>().is_some_and(|covered| covered.contains(&true))
}

/// The Wi-Fi channel whose centre lies at so many MHz or kHz.
fn wifi_channel_at(frequency: i64) -> Option<i64> {
    let megahertz = if frequency % 1000 == 0 && frequency > 1_000_000 { frequency / 1000 } else { frequency };
    let above_zero = match megahertz {
        2412..=2472 => megahertz - 2407,
        5160..=5885 => megahertz - 5000,
        5955..=7115 => megahertz - 5950,
        _ => return None,
    };
    (above_zero % 5 == 0).then_some(above_zero / 5)
}

/// The band, if `name` is that of a Wi-Fi channel.
pub(super) fn wifi_band(name: &str) -> Option<&'static str> {
    match whole_number(name)? {
        1..=14 => Some("2.4 GHz"),
        channel @ 32..=144 if channel % 4 == 0 => Some("5 GHz"),
        channel @ 149..=177 if channel % 4 == 1 => Some("5 GHz"),
        _ => None,
    }
}
