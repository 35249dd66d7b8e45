//! Why a user is left out: on each channel, the neighbours who fill it or who would suffer.

use crate::game::{DORMANT, Game, Strategy};
use std::collections::HashMap;

/// The channels that a reason goes through.
const LISTED_CHANNELS: usize = 64;
/// The names that it gives for each: in games up to so many users, and in larger ones.
const LISTED_NAMES: [usize; 2] = [40, 6];
const FULLY_LISTED_USERS: usize = 5000;

/// The neighbours of a user on one channel.
#[derive(Clone, Default)]
struct Crowd {
    members: Vec<usize>,
    /// Those who bear no further neighbour.
    full: Vec<usize>,
}

pub(crate) struct Reasons<'a> {
    game: &'a Game,
    profile: &'a [Strategy],
    is_full: Vec<bool>,
    /// On the complete graph, all dormant users meet the same crowds.
    shared: Option<Vec<Crowd>>,
    /// For each user, the fixed transmitters that it hears.
    fixed: HashMap<usize, Vec<usize>>,
}

impl<'a> Reasons<'a> {
    pub fn new(game: &'a Game, profile: &'a [Strategy], congestion: &[u32]) -> Self {
        let is_full = |user: usize| {
            profile[user] != DORMANT && congestion[user] == game.threshold(user, profile[user] as usize - 1)
        };
        let mut fixed: HashMap<usize, Vec<usize>> = HashMap::new();
        for (place, transmitter) in game.fixed().iter().enumerate() {
            let left_out = transmitter.neighbours.iter().filter(|&&user| profile[user] == DORMANT);
            left_out.for_each(|&user| fixed.entry(user).or_default().push(place));
        }
        let reasons = Self { game, profile, is_full: (0..game.users()).map(is_full).collect(), shared: None, fixed };
        Self { shared: game.graph().is_complete().then(|| reasons.crowds(0..game.users())), ..reasons }
    }

    fn crowds(&self, users: impl Iterator<Item = usize>) -> Vec<Crowd> {
        let mut crowds = vec![Crowd::default(); self.game.channels().min(LISTED_CHANNELS)];
        for user in users {
            if let Some(crowd) =
                (self.profile[user] as usize).checked_sub(1).and_then(|channel| crowds.get_mut(channel))
            {
                crowd.members.push(user);
                crowd.full.extend(self.is_full[user].then_some(user));
            }
        }
        crowds
    }

    /// `None` unless `user` is dormant.
    pub fn of(&self, user: usize) -> Option<String> {
        if self.profile[user] != DORMANT {
            return None;
        }
        let own = self.shared.is_none().then(|| self.crowds(self.game.graph().neighbours(user)));
        let crowds = self.shared.as_ref().or(own.as_ref())?;
        let part = |(channel, crowd)| {
            format!("channel {}: {}", self.game.channel_label(channel), self.on(user, channel, crowd))
        };
        let mut parts: Vec<String> = crowds.iter().enumerate().map(part).collect();
        let unlisted = self.game.channels() - crowds.len();
        parts.extend((unlisted > 0).then(|| format!("{unlisted} more channels")));
        Some(parts.join("; "))
    }

    fn on(&self, user: usize, channel: usize, crowd: &Crowd) -> String {
        let game = self.game;
        let label = |&other: &usize| game.label(other);
        if game.stated_threshold(user, channel) == 0 {
            "cannot meet its demand".into()
        } else if crowd.members.len() >= game.threshold(user, channel) as usize {
            let heard = self.fixed.get(&user).into_iter().flatten().map(|&place| &game.fixed()[place]);
            let fixed = heard.filter(|fixed| fixed.channel as usize == channel + 1);
            let names = fixed.map(|fixed| format!("{} (fixed)", fixed.name.as_deref().unwrap_or("a transmitter")));
            let count = crowd.members.len() + game.fixed_congestion(user, channel) as usize;
            format!("filled by {}", self.listed(names.chain(crowd.members.iter().map(label)), count))
        } else if crowd.full.is_empty() {
            "has room".into()
        } else {
            format!("{} would suffer", self.listed(crowd.full.iter().map(label), crowd.full.len()))
        }
    }

    fn listed(&self, names: impl Iterator<Item = String>, count: usize) -> String {
        let most = LISTED_NAMES[usize::from(self.game.users() > FULLY_LISTED_USERS)];
        let shown = names.take(most).collect::<Vec<_>>().join(", ");
        if count > most { format!("{shown} and {} more", count - most) } else { shown }
    }
}
