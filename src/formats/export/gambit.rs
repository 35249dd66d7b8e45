//! Gambit's formats. In both, a user's first strategy is dormant and strategy c + 1 is channel c.

use crate::game::limits::Limit;
use crate::game::{DORMANT, Game, Strategy, congestion};
use crate::{Error, Result};
use std::io::{self, Write};

const MOST_PAYOFFS: f64 = 2e7;
const ENTRIES: Limit = Limit { what: "entries in the action-graph game", most: 100_000_000 };

pub(super) fn admit_table(game: &Game) -> Result<()> {
    let (users, strategies) = (game.users() as f64, game.channels() as f64 + 1.0);
    if users * strategies.powf(users) <= MOST_PAYOFFS {
        return Ok(());
    }
    let digits = users.log10() + users * strategies.log10();
    let size = format!("{:.1}e{}", 10f64.powf(digits.fract()), digits.floor());
    Err(Error::invalid(
        "nfg",
        format_args!(
            "too large: {strategies}^{users} profiles make {size} payoffs, and the limit is {MOST_PAYOFFS:e}; export to agg instead"
        ),
    ))
}

fn payoff(game: &Game, user: usize, channel: usize, congestion: u32) -> i64 {
    if congestion <= game.threshold(user, channel) {
        game.utility(user).satisfied
    } else {
        game.utility(user).suffering
    }
}

fn write_line(items: impl IntoIterator<Item = impl std::fmt::Display>, out: &mut dyn Write) -> io::Result<()> {
    for (place, item) in items.into_iter().enumerate() {
        write!(out, "{}{item}", if place == 0 { "" } else { " " })?;
    }
    writeln!(out)
}

pub(super) fn write_table(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    // Gambit wants distinct labels of plain characters, which names need not be.
    let players: Vec<_> = (1..=game.users()).map(|user| format!("\"user {user}\"")).collect();
    let channels: Vec<_> = (1..=game.channels()).map(|channel| format!("\"channel {channel}\"")).collect();
    writeln!(out, "NFG 1 R \"QoS satisfaction game\" {{ {} }}\n{{", players.join(" "))?;
    (0..game.users()).try_for_each(|_| writeln!(out, "{{ \"dormant\" {} }}", channels.join(" ")))?;
    writeln!(out, "}}\n\"\"\n")?;
    let mut profile = vec![DORMANT; game.users()];
    loop {
        let congestion = congestion(game, &profile).map_err(io::Error::other)?;
        let utility = |user: usize| {
            (profile[user] as usize)
                .checked_sub(1)
                .map_or(game.utility(user).dormant, |channel| payoff(game, user, channel, congestion[user]))
        };
        write_line((0..game.users()).map(utility), out)?;
        // The first player's strategy changes fastest.
        let Some(user) = profile.iter().position(|&strategy| strategy < game.channels() as Strategy) else {
            return Ok(());
        };
        profile[user] += 1;
        profile[..user].fill(DORMANT);
    }
}

pub(super) fn admit_action_graph(game: &Game) -> Result<()> {
    ENTRIES.admit(game.channels() as u128 * (game.users() as u128 + 2 * u128::from(game.graph().edge_count())))
}

/// Each user has an action node per strategy, and per channel a node that sums its congestion.
pub(super) fn write_action_graph(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    let (users, channels, graph) = (game.users(), game.channels(), game.graph());
    let action = |user: usize, strategy: usize| user * (channels + 1) + strategy;
    let seats = || (0..users).flat_map(|user| (0..channels).map(move |channel| (user, channel)));
    let actions = action(users, 0);
    writeln!(out, "#AGG\n{users}\n{actions}\n{}", users * channels)?;
    write_line(std::iter::repeat_n(channels + 1, users), out)?;
    (0..users).try_for_each(|user| write_line((0..=channels).map(|strategy| action(user, strategy)), out))?;
    for user in 0..users {
        writeln!(out, "0")?;
        (0..channels).try_for_each(|channel| writeln!(out, "1 {}", actions + user * channels + channel))?;
    }
    for (user, channel) in seats() {
        let mut around: Vec<usize> =
            graph.neighbours(user).chain([user]).map(|other| action(other, channel + 1)).collect();
        around.sort_unstable();
        write_line([around.len()].into_iter().chain(around), out)?;
    }
    write_line(seats().map(|_| 0), out)?;
    for user in 0..users {
        writeln!(out, "0\n{}", game.utility(user).dormant)?;
        for channel in 0..channels {
            let most = graph.degree(user) as u32 + 1;
            writeln!(out, "1\n{most}")?;
            (1..=most).try_for_each(|congestion| {
                writeln!(out, "[{congestion}] {}", payoff(game, user, channel, congestion))
            })?;
        }
    }
    Ok(())
}
