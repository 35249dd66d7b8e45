//! An allocation as a profile. A spreadsheet may have sorted its rows, and rewritten names that look like numbers.

use crate::formats::profiles::Profiles;
use crate::formats::table::cell::{integer, is_number, is_off, number, simplified, words};
use crate::formats::table::{Fit, Names, Row, Source, Table, excerpt, loose_form};
use crate::game::{DORMANT, Game, Strategy};
use crate::{Error, Result};
use unicode_normalization::UnicodeNormalization;

const MONTHS: &str = "january february march april may june july august september october november december";

/// The places of a channel's number, and of its name.
type ChannelColumns = [Option<usize>; 2];

struct Columns {
    user: usize,
    number: Option<usize>,
    channel: ChannelColumns,
    previous: ChannelColumns,
}

impl Columns {
    fn find(header: &Row) -> Option<Self> {
        let place = |name: &str| header.cells.iter().position(|cell| simplified(cell) == name);
        let channel = [place("channel"), place("channelname")];
        let previous = [place("previouschannel"), place("previouschannelname")];
        let user = place("user").or(place("name")).filter(|_| channel != [None; 2])?;
        Some(Self { user, number: place("number"), channel, previous })
    }
}

/// `None` if `source` has no header of an allocation.
pub(in crate::formats) fn read_allocation(source: Source<'_>, game: &Game) -> Option<Result<Profiles>> {
    let fit = |header: &Row, _: &[Row]| Columns::find(header).map_or(Fit::None, |_| Fit::NamesAndValues);
    let table = Table::find(source, None, fit);
    Some(read_rows(&table, &Columns::find(table.header.as_ref()?)?, game))
}

fn read_rows(table: &Table<'_>, columns: &Columns, game: &Game) -> Result<Profiles> {
    let users = Names::new((0..game.users()).map(|user| game.label(user)));
    let channels = Names::new((0..game.channels()).map(|channel| game.channel_label(channel)));
    let mut found: Vec<Option<Strategy>> = vec![None; game.users()];
    let (mut previous, mut renamed) = (vec![None; game.users()], Vec::new());
    for row in table.rows_and_comments() {
        let row = row?;
        let refuse = |cause: String| Error::at_line(row.line, cause);
        let user = find_user(&row, columns, &users);
        if row.marked && user.is_err() {
            continue;
        }
        let user = user.map_err(refuse)?;
        if !is_same_name(&users.labels()[user], row.cell(columns.user)) {
            renamed.push((excerpt(row.cell(columns.user)), user));
        }
        row.require_plain(columns.channel.into_iter().flatten(), table.header.as_ref())?;
        let strategy = read_channel(&row, columns.channel, &channels).map_err(refuse)?;
        if columns.number.is_none() {
            require_one_meaning(&row, columns.channel, strategy, &channels).map_err(refuse)?;
        }
        if found[user].replace(strategy).is_some() {
            return Err(refuse(format!("user {} has a row already", excerpt(&game.label(user)))));
        }
        let has_previous = columns.previous[0].is_some_and(|place| row.value(place).is_some());
        previous[user] = read_channel(&row, columns.previous, &channels).ok().filter(|_| has_previous);
    }
    let strategy = |(user, found): (usize, Option<Strategy>)| {
        let cause =
            || format!("there is no row for user {}; the game has {} users", excerpt(&game.label(user)), game.users());
        found.ok_or_else(|| Error::invalid("allocation", cause()))
    };
    let profile = found.into_iter().enumerate().map(strategy).collect::<Result<_>>()?;
    let warning = renamed.first().map(|(cell, user)| {
        let (name, rows) = (excerpt(&game.label(*user)), renamed.len());
        format!(
            "took {cell} for user {name} by its `number`, as a spreadsheet may have changed the name; such rows: {rows}"
        )
    });
    Ok(Profiles { profile, current: previous.into_iter().collect(), warning })
}

/// The name decides. The column `number` only tells namesakes apart, and restores what a spreadsheet has rewritten.
fn find_user(row: &Row, columns: &Columns, users: &Names) -> Result<usize, String> {
    let name = row.cell(columns.user);
    let numbered = columns.number.and_then(|place| usize::try_from(integer(row.cell(place))?).ok()?.checked_sub(1));
    let numbered_if = |fits: fn(&str, &str) -> bool| {
        numbered.filter(|&user| users.labels().get(user).is_some_and(|label| fits(label, name)))
    };
    // A cell that a spreadsheet has rewritten may look like another user's name.
    if let Some(user) = numbered_if(is_same_name).or_else(|| numbered_if(is_rounded)) {
        return Ok(user);
    }
    match users.find(name) {
        [user] => Ok(*user),
        [] => (numbered_if(is_garbled).or_else(|| numbered_if(is_evaluated)))
            .ok_or_else(|| format!("the game has no user {}", excerpt(name))),
        namesakes => Err(format!(
            "{} users are called {}, and no column `number` tells them apart",
            namesakes.len(),
            excerpt(name)
        )),
    }
}

fn is_same_name(label: &str, cell: &str) -> bool {
    label == cell || loose_form(label) == loose_form(cell)
}

/// Whether both have the same ASCII letters and digits, which survive a wrong encoding and autocorrection.
fn is_garbled(label: &str, cell: &str) -> bool {
    let plain = |text: &str| text.replace(|letter: char| !letter.is_ascii_alphanumeric(), "").to_ascii_lowercase();
    [label.to_owned(), label.nfc().collect(), label.nfd().collect()].iter().any(|form| plain(form) == plain(cell))
}

/// Whether a spreadsheet could take `label` for a formula, a date, a time or an amount, and show it as `cell`.
fn is_evaluated(label: &str, cell: &str) -> bool {
    let has_digit = |text: &str| text.contains(|letter: char| letter.is_ascii_digit());
    let is_part_of_value = |word: &String| {
        has_digit(word)
            || ["a", "p", "am", "pm"].contains(&word.as_str())
            || MONTHS.split(' ').any(|month| word.len() >= 3 && month.starts_with(word.as_str()))
    };
    let is_value = has_digit(label) && has_digit(cell) && words(label).iter().all(is_part_of_value);
    (is_value || label.starts_with(['=', '+', '-', '@'])) && !(is_number(label) && is_number(cell))
}

/// Whether a spreadsheet could show the long number `label` as `cell`, such as 1.23457E+11.
fn is_rounded(label: &str, cell: &str) -> bool {
    let is_long = label.len() > 11 && label.bytes().all(|letter| letter.is_ascii_digit());
    let is_long = is_long && (cell.contains(['E', 'e']) || (label.len() > 15 && cell.ends_with('0')));
    is_long && number(label).zip(number(cell)).is_some_and(|(exact, shown)| (exact - shown).abs() <= 5e-3 * exact)
}

fn read_channel(row: &Row, [by_number, by_name]: ChannelColumns, channels: &Names) -> Result<Strategy, String> {
    let count = channels.labels().len();
    let numbered = |place: usize| match row.value(place).map(|cell| (cell, integer(cell))) {
        None => Ok(DORMANT),
        Some((_, Some(number))) if (0..=count as i64).contains(&number) => Ok(number as Strategy),
        Some((cell, _)) => Err(format!(
            "`channel` counts from 1 to {count}, with 0 for dormant, and has no {}; a channel's own name belongs under `channel_name`",
            excerpt(cell)
        )),
    };
    let named = |place: usize| match channels.find(row.cell(place)) {
        [channel] => Ok(*channel as Strategy + 1),
        _ if row.value(place).is_none_or(is_off) => Ok(DORMANT),
        _ => Err(format!("the game has no channel called {}", excerpt(row.cell(place)))),
    };
    match (by_number.map(numbered).transpose()?, by_name.map(named).transpose()?) {
        (Some(number), Some(name)) if number != name => Err(format!(
            "`channel` says {number}, but `channel_name` stands for {name}; make them agree, or delete one of the columns"
        )),
        (number, name) => Ok(number.or(name).unwrap_or(DORMANT)),
    }
}

/// In a table of the user's own, `channel` may as well hold the channels' names.
fn require_one_meaning(row: &Row, columns: ChannelColumns, strategy: Strategy, channels: &Names) -> Result<(), String> {
    let [Some(place), None] = columns else { return Ok(()) };
    match channels.find(row.cell(place)) {
        [named] if *named as Strategy + 1 != strategy => Err(format!(
            "{} may be a channel's name or its number from 1; give names, under the heading `channel_name`",
            excerpt(row.cell(place))
        )),
        _ => Ok(()),
    }
}
