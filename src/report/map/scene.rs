//! What a map says of each user: its mark, its tooltip, and the legend of all marks.

use crate::Result;
use crate::formats::{Reasons, xml_text};
use crate::game::{DORMANT, FixedTransmitter, Game, Strategy, Verdict, check, congestion};
use crate::report::mark::Mark;
use crate::report::palette::channel_colour;
use maud::{Markup, html};

const LISTED_CHANNELS: usize = 20;
/// The letters of a channel's name that fit the legend.
const NAME_LETTERS: usize = 10;

pub(super) enum Scene<'a> {
    Plain,
    Played(Box<Play<'a>>),
    /// Each user's share of the runs that satisfy it.
    Served(&'a [f64]),
}

pub(super) struct Play<'a> {
    profile: &'a [Strategy],
    congestion: Vec<u32>,
    reasons: Reasons<'a>,
    verdict: Verdict,
}

fn strategy_label(game: &Game, strategy: Strategy) -> String {
    (strategy as usize)
        .checked_sub(1)
        .map_or("dormant".into(), |channel| format!("channel {}", game.channel_label(channel)))
}

pub(super) fn describe_fixed(game: &Game, fixed: &FixedTransmitter) -> String {
    xml_text(&format!(
        "{}: fixed on {}",
        fixed.name.as_deref().unwrap_or("Transmitter"),
        strategy_label(game, fixed.channel)
    ))
}

impl<'a> Scene<'a> {
    pub fn played(game: &'a Game, profile: &'a [Strategy]) -> Result<Self> {
        let (congestion, verdict) = (congestion(game, profile)?, check(game, profile)?);
        let reasons = Reasons::new(game, profile, &congestion);
        Ok(Self::Played(Play { profile, congestion, reasons, verdict }.into()))
    }

    pub fn profile(&self) -> Option<&[Strategy]> {
        if let Self::Played(play) = self { Some(play.profile) } else { None }
    }

    /// The strategy that `user` has today, if it is shown with another.
    pub fn previous(&self, game: &Game, user: usize) -> Option<Strategy> {
        let (before, after) = (game.current()?[user], self.profile()?[user]);
        (before != after).then_some(before)
    }

    fn changes(&self, game: &Game) -> usize {
        (0..game.users()).filter_map(|user| self.previous(game, user)).count()
    }

    pub fn title(&self, game: &Game) -> String {
        let sizes =
            format!("{} users, {} channels, {} edges", game.users(), game.channels(), game.graph().edge_count());
        let changes = Some(self.changes(game)).filter(|&changes| changes > 0);
        match self {
            Self::Plain => sizes,
            Self::Served(_) => sizes + ": the share of runs that satisfy each user",
            Self::Played(play) => {
                let changes = changes.map_or(String::new(), |changes| format!(", {changes} changed"));
                format!("{sizes}: {} satisfied, welfare {}{changes}", play.verdict.satisfied, play.verdict.welfare)
            }
        }
    }

    pub fn mark(&self, game: &Game, user: usize) -> Mark {
        match self {
            Self::Plain => Mark::User,
            Self::Served(served) => Mark::Served((100.0 * served[user]).round() as u8),
            Self::Played(play) => match (play.profile[user] as usize).checked_sub(1) {
                None => Mark::Dormant,
                Some(channel) if play.congestion[user] <= game.threshold(user, channel) => Mark::Satisfied(channel),
                Some(channel) => Mark::Suffering(channel),
            },
        }
    }

    pub fn describe(&self, game: &Game, user: usize) -> String {
        let was = self
            .previous(game, user)
            .map_or(String::new(), |before| format!(" (was {})", strategy_label(game, before)));
        let state = match self {
            Self::Plain => String::new(),
            Self::Served(served) => format!(": satisfied in {:.1}% of the runs", 100.0 * served[user]),
            Self::Played(play) => {
                let details = play.reasons.of(user).map(|reason| format!("; {reason}")).unwrap_or_else(|| {
                    let channel = play.profile[user] as usize - 1;
                    let congestion = play.congestion[user] + game.fixed_congestion(user, channel);
                    format!(", congestion {congestion}, threshold {}", game.stated_threshold(user, channel))
                });
                format!(": {}{was}{details}", strategy_label(game, play.profile[user]))
            }
        };
        xml_text(&(game.label(user) + &state))
    }

    /// The marks in use, with their labels.
    fn entries(&self, game: &Game) -> Vec<(Option<Mark>, String)> {
        let play = match self {
            Self::Plain => return vec![(Some(Mark::User), "User".into())],
            Self::Served(_) => {
                return [100, 75, 50, 25, 0].map(|share| (Some(Mark::Served(share)), format!("{share}%"))).into();
            }
            Self::Played(play) => play,
        };
        let mut counts = vec![0; game.channels() + 1];
        play.profile.iter().for_each(|&strategy| counts[strategy as usize] += 1);
        let used: Vec<usize> = (0..game.channels()).filter(|&channel| counts[channel + 1] > 0).collect();
        let entry = |&channel: &usize| {
            let name: String = xml_text(&game.channel_label(channel)).chars().take(NAME_LETTERS).collect();
            (Some(Mark::Satisfied(channel)), format!("Channel {name} ({})", counts[channel + 1]))
        };
        let mut entries: Vec<_> = used.iter().take(LISTED_CHANNELS).map(entry).collect();
        let unlisted = used.len().saturating_sub(LISTED_CHANNELS);
        entries.extend((unlisted > 0).then(|| (None, format!("and {unlisted} more channels"))));
        let suffering =
            (0..game.users()).map(|user| self.mark(game, user)).find(|mark| matches!(mark, Mark::Suffering(_)));
        entries.extend(suffering.map(|mark| (Some(mark), format!("Suffering ({})", play.verdict.suffering))));
        entries.push((Some(Mark::Dormant), format!("Dormant ({})", play.verdict.dormant)));
        let changes = self.changes(game);
        entries.extend((changes > 0).then(|| (Some(Mark::Changed), format!("Changed ({changes})"))));
        entries
    }

    pub fn legend(&self, game: &Game) -> Markup {
        let mut entries = self.entries(game);
        let fixed = game.fixed().iter().find(|fixed| fixed.position.is_some() && game.graph().layout().is_some());
        entries.extend(
            fixed.map(|own| (Some(Mark::Fixed(own.channel as usize - 1)), format!("Fixed ({})", game.fixed().len()))),
        );
        let first = self.profile().and_then(|profile| profile.iter().filter(|&&strategy| strategy != DORMANT).min());
        let shared = first.map(|&strategy| (channel_colour(strategy as usize - 1), "On the same channel"));
        html! {
            @for (row, (mark, label)) in entries.iter().enumerate() {
                @if let Some(mark) = mark { (mark.draw([8.0, 21.0 * row as f64], if *mark == Mark::Changed { 4.0 } else { 6.0 }, html! {})) }
                @if *mark == Some(Mark::Changed) { (Mark::User.draw([8.0, 21.0 * row as f64], 4.0, html! {})) }
                text x="24" y=(21 * row + 4) { (label) }
            }
            @for (row, (colour, label)) in (entries.len()..).zip([("#bbb".into(), "Interference")].into_iter().chain(shared)) {
                path d={"M0 " (21 * row) "h16"} stroke=(colour) {}
                text x="24" y=(21 * row + 4) { (label) }
            }
        }
    }
}
