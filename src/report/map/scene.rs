//! What a map says of each user: its mark, its tooltip, and the legend of all marks.

use crate::Result;
use crate::formats::{Reasons, xml_text};
use crate::game::{DORMANT, FixedTransmitter, Game, Strategy, Verdict, check, congestion};
use crate::report::mark::{Mark, round};
use crate::report::palette::channel_colour;
use maud::{Markup, html};

const LISTED_CHANNELS: usize = 20;
/// The letters of a channel's name that fit the legend.
const NAME_LETTERS: usize = 10;
/// The channel that the palette draws in black.
const BLACK_CHANNEL: usize = 6;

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

/// A thin cross would vanish among the solid marks, so it stands on a red ground.
pub(super) fn suffering_mark(cross: Mark, spot: [f64; 2], radius: f64, tooltip: Markup) -> Markup {
    html! {
        circle cx=(round(spot[0])) cy=(round(spot[1])) r=(round(1.25 * radius)) fill="#ffe3e0" stroke="#c00" { (tooltip) }
        g pointer-events="none" { (cross.draw(spot, 0.75 * radius, html! {})) }
    }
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

    pub fn changed(&self, game: &Game) -> Vec<usize> {
        (0..game.users()).filter(|&user| self.previous(game, user).is_some()).collect()
    }

    pub fn title(&self, game: &Game) -> String {
        let sizes =
            format!("{} users, {} channels, {} edges", game.users(), game.channels(), game.graph().edge_count());
        let unless_none =
            |count: usize, what: &str| if count > 0 { format!(", {count} {what}") } else { String::new() };
        match self {
            Self::Plain => sizes,
            Self::Served(_) => sizes + ": the share of runs that satisfy each user",
            Self::Played(play) => {
                let Verdict { satisfied, suffering, welfare, .. } = play.verdict;
                let (suffering, changed) =
                    (unless_none(suffering, "suffering"), unless_none(self.changed(game).len(), "changed"));
                format!("{sizes}: {satisfied} satisfied{suffering}, welfare {welfare}{changed}")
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
            let serves_anyone = (0..game.users()).any(|user| game.stated_threshold(user, channel) > 0);
            let mark = if serves_anyone { Mark::Satisfied(channel) } else { Mark::Suffering(channel) };
            (Some(mark), format!("Channel {name} ({})", counts[channel + 1]))
        };
        let mut entries: Vec<_> = used.iter().take(LISTED_CHANNELS).map(entry).collect();
        let unlisted = used.len().saturating_sub(LISTED_CHANNELS);
        entries.extend((unlisted > 0).then(|| (None, format!("and {unlisted} more channels"))));
        // A cross has the colour of its channel, so the legend shows a neutral one.
        let suffering = play.verdict.suffering;
        entries.extend(
            (suffering > 0).then(|| (Some(Mark::Suffering(BLACK_CHANNEL)), format!("Suffering ({suffering})"))),
        );
        entries.push((Some(Mark::Dormant), format!("Dormant ({})", play.verdict.dormant)));
        let changes = self.changed(game).len();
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
                @let spot = [8.0, 21.0 * row as f64];
                @match *mark {
                    Some(cross @ Mark::Suffering(_)) => (suffering_mark(cross, spot, 6.0, html! {})),
                    Some(Mark::Changed) => { (Mark::Changed.draw(spot, 4.0, html! {})) (Mark::User.draw(spot, 4.0, html! {})) }
                    Some(mark) => (mark.draw(spot, 6.0, html! {})),
                    None => {}
                }
                text x="24" y=(21 * row + 4) { (label) }
            }
            @for (row, (colour, label)) in (entries.len()..).zip([("#bbb".into(), "Interference")].into_iter().chain(shared)) {
                path d={"M0 " (21 * row) "h16"} stroke=(colour) {}
                text x="24" y=(21 * row + 4) { (label) }
            }
        }
    }
}
