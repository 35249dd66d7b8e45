//! The compact integer program, in a form that both HiGHS and the exporters read.

use super::cliques::maximal_cliques;
use crate::Result;
use crate::game::limits::Limit;
use crate::game::{Game, Objective, Strategy};
use crate::techniques::branch_price::rows::PriceRow;

const NONZEROS: Limit = Limit { what: "coefficients in the compact model", most: 30_000_000 };

/// Divisible by all small thresholds.
const WHOLE_CHANNEL: i64 = 2520;

/// What a variable stands for. Every variable is a whole number of at least 0.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Variable {
    /// 1 when the user is on the channel.
    Seat { user: usize, channel: usize },
    /// The users on a channel of the complete graph, which keeps that model linear in size.
    Load { channel: usize },
    /// In the load model: 1 when the channel has at least so many users.
    LoadAtLeast { channel: usize, load: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

pub(crate) struct Column {
    pub variable: Variable,
    pub most: i64,
    pub gain: i64,
}

pub(crate) struct Row {
    /// Columns and their coefficients; no column stands twice.
    pub terms: Vec<(usize, i64)>,
    pub relation: Relation,
    pub side: i64,
}

/// The welfare is [`Game::base_welfare`] plus the gains of the columns.
pub(crate) struct Model {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Model {
    /// About how many coefficients the model of `game` has.
    pub fn size(game: &Game, objective: Objective) -> u128 {
        let (users, channels) = (game.users() as u128, game.channels() as u128);
        let links = if game.graph().is_complete() { 3 * users } else { 2 * u128::from(game.graph().edge_count()) };
        let optimum = channels * (links + 2 * users);
        if objective == Objective::Optimum { optimum } else { 2 * optimum + users * channels * channels }
    }

    pub fn admit(game: &Game, objective: Objective) -> Result<()> {
        NONZEROS.admit(Self::size(game, objective))
    }

    pub fn new(game: &Game, objective: Objective) -> Result<Self> {
        Self::admit(game, objective)?;
        let (users, channels, graph) = (game.users(), game.channels(), game.graph());
        let seat = |user: usize, channel: usize| user * channels + channel;
        let usable = |user: usize, channel: usize| game.threshold(user, channel) > 0;
        let mut model = Self::of_seats(game);
        let load = |channel: usize| users * channels + channel;
        for channel in (0..channels).filter(|_| graph.is_complete()) {
            model.columns.push(Column { variable: Variable::Load { channel }, most: users as i64, gain: 0 });
            let terms = (0..users).map(|user| (seat(user, channel), 1)).chain([(load(channel), -1)]);
            model.add(terms, Relation::Equal, 0);
            // Each of k users bears at least k, so the inverses of their thresholds sum to at most 1.
            let share = |user| WHOLE_CHANNEL.checked_div(game.capacity(user, channel).into()).unwrap_or(0);
            model.add((0..users).map(|user| (seat(user, channel), share(user))), Relation::AtMost, WHOLE_CHANNEL);
        }
        for user in 0..users {
            model.add((0..channels).map(|channel| (seat(user, channel), 1)), Relation::AtMost, 1);
            for channel in (0..channels).filter(|&channel| usable(user, channel)) {
                // The neighbours on the channel are `crowd` plus `own` times the user's seat.
                let (crowd, own, rivals) = if graph.is_complete() {
                    (vec![(load(channel), 1)], -1, users as i64 - 1)
                } else {
                    let rivals = graph.neighbours(user).filter(|&other| usable(other, channel));
                    let crowd: Vec<_> = rivals.map(|other| (seat(other, channel), 1)).collect();
                    let rivals = crowd.len() as i64;
                    (crowd, 0, rivals)
                };
                let threshold = i64::from(game.threshold(user, channel)).min(rivals + 1);
                if threshold <= rivals {
                    let terms = crowd.iter().copied().chain([(seat(user, channel), own + rivals - threshold + 1)]);
                    model.add(terms, Relation::AtMost, rivals);
                }
                if objective != Objective::Optimum {
                    let active =
                        (0..channels).map(|any| (seat(user, any), threshold + if any == channel { own } else { 0 }));
                    model.add(crowd.into_iter().chain(active), Relation::AtLeast, threshold);
                }
            }
        }
        Ok(model)
    }

    /// A column for each user and channel, and no rows.
    pub(super) fn of_seats(game: &Game) -> Self {
        let seats = (0..game.users()).flat_map(|user| (0..game.channels()).map(move |channel| (user, channel)));
        let column = |(user, channel)| Column {
            variable: Variable::Seat { user, channel },
            most: i64::from(game.threshold(user, channel) > 0),
            gain: game.seat_gain(user, channel),
        };
        Self { columns: seats.map(column).collect(), rows: Vec::new() }
    }

    /// Strengthens the model of a sparse graph by the complete graph's row, which holds on every clique.
    pub(super) fn with_clique_rows(mut self, game: &Game) -> Self {
        for clique in maximal_cliques(game.graph()) {
            for channel in 0..game.channels() {
                let share =
                    |user| WHOLE_CHANNEL.checked_div(i64::from(game.threshold(user, channel)).min(clique.len() as i64));
                let terms = clique.iter().map(|&user| (user * game.channels() + channel, share(user).unwrap_or(0)));
                if terms.clone().map(|term| term.1).sum::<i64>() > WHOLE_CHANNEL {
                    self.add(terms, Relation::AtMost, WHOLE_CHANNEL);
                }
            }
        }
        self
    }

    pub fn with_price_rows(mut self, game: &Game, rows: &[PriceRow]) -> Self {
        for PriceRow { channels, weights, most } in rows {
            for channel in channels {
                let terms =
                    weights.iter().enumerate().map(|(user, &weight)| (user * game.channels() + channel, weight));
                self.add(terms, Relation::AtMost, *most);
            }
        }
        self
    }

    /// Where the bonus is slight, a fraction of a user would otherwise outweigh all of it.
    pub(super) fn with_worth_row(mut self, game: &Game) -> Self {
        if let Some(homes) = game.homes() {
            let seats = (0..game.users() * game.channels()).map(|seat| (seat, homes.worths[seat / game.channels()]));
            self.add(seats, Relation::AtMost, homes.most_worth);
        }
        self
    }

    pub(super) fn add(&mut self, terms: impl Iterator<Item = (usize, i64)>, relation: Relation, side: i64) {
        self.rows.push(Row { terms: terms.filter(|term| term.1 != 0).collect(), relation, side });
    }

    /// The value of every column in `profile`.
    pub(super) fn encode(&self, profile: &[Strategy]) -> Vec<f64> {
        let mut loads = vec![0; 1 + profile.iter().copied().max().unwrap_or(0) as usize];
        profile.iter().for_each(|&strategy| loads[strategy as usize] += 1);
        let load_of = |channel: usize| loads.get(channel + 1).copied().unwrap_or(0);
        let value = |column: &Column| match column.variable {
            Variable::Seat { user, channel } => f64::from(profile[user] as usize == channel + 1),
            Variable::Load { channel } => load_of(channel) as f64,
            Variable::LoadAtLeast { channel, load } => f64::from(load_of(channel) >= load),
        };
        self.columns.iter().map(value).collect()
    }
}

/// The profile that rounds a solution of the model of `game`.
pub(super) fn decode(game: &Game, values: &[f64]) -> Vec<Strategy> {
    let strategy =
        |seats: &[f64]| seats.iter().position(|&seat| seat > 0.5).map_or(0, |channel| channel as Strategy + 1);
    values.chunks(game.channels()).take(game.users()).map(strategy).collect()
}
