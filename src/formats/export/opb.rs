//! The textbook model in OPB, and the numbers of its rows, which proofs refer to.

use crate::Result;
use crate::game::limits::Limit;
use crate::game::{Game, Objective};
use std::fmt;
use std::io::{self, Write};

const TERMS: Limit = Limit { what: "coefficients in the OPB model", most: 30_000_000 };

/// A user and a channel.
type Seat = (usize, usize);

/// The name of the variable that is 1 when the user is on the channel.
pub(crate) struct SeatVariable {
    pub user: usize,
    pub channel: usize,
}

impl fmt::Display for SeatVariable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "x_{}_{}", self.user + 1, self.channel + 1)
    }
}

/// Rows that always hold are left out. The rows of the optimum come first, so that a proof about
/// the optimum also fits the models of the equilibria.
pub(crate) struct Formula<'a> {
    pub game: &'a Game,
    pub objective: Objective,
    /// In rising order, the seats that have a row against suffering.
    fragile: Vec<Seat>,
    /// In rising order, the seats that have a row against staying dormant.
    tempting: Vec<Seat>,
    /// Whether the variables are `x1` to `xN`, which is all that some readers know.
    is_numbered: bool,
}

impl<'a> Formula<'a> {
    pub fn admit(game: &Game, objective: Objective) -> Result<()> {
        let (users, channels) = (game.users() as u128, game.channels() as u128);
        let optimum = channels * (2 * u128::from(game.graph().edge_count()) + 3 * users);
        TERMS.admit(if objective == Objective::Optimum { optimum } else { 2 * optimum + users * channels * channels })
    }

    pub fn new(game: &'a Game, objective: Objective) -> Self {
        let empty = Self { game, objective, fragile: Vec::new(), tempting: Vec::new(), is_numbered: false };
        let is_fragile = |&(user, channel): &Seat| game.threshold(user, channel) as usize <= game.graph().degree(user);
        let is_tempting =
            |&(user, channel): &Seat| objective != Objective::Optimum && game.threshold(user, channel) > 0;
        Self {
            fragile: empty.seats().filter(is_fragile).collect(),
            tempting: empty.seats().filter(is_tempting).collect(),
            ..empty
        }
    }

    pub fn numbered(self, is_numbered: bool) -> Self {
        Self { is_numbered, ..self }
    }

    pub fn seats(&self) -> impl Iterator<Item = Seat> + use<> {
        let channels = self.game.channels();
        (0..self.game.users()).flat_map(move |user| (0..channels).map(move |channel| (user, channel)))
    }

    pub fn rows(&self) -> usize {
        self.game.users() + self.fragile.len() + self.tempting.len()
    }

    pub fn one_channel_row(&self, user: usize) -> usize {
        user + 1
    }

    pub fn no_suffering_row(&self, seat: Seat) -> usize {
        self.game.users() + self.fragile.partition_point(|&other| other <= seat)
    }

    pub fn blocking_row(&self, seat: Seat) -> usize {
        self.game.users() + self.fragile.len() + self.tempting.partition_point(|&other| other <= seat)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (game, graph) = (self.game, self.game.graph());
        let rivals =
            |(user, channel): Seat, factor| graph.neighbours(user).map(move |other| (factor, (other, channel)));
        let own = |user: usize, factor| (0..game.channels()).map(move |channel| (factor, (user, channel)));
        self.write_objective(out)?;

        writeln!(out, "*\n* Each user n takes at most one channel:\n*   sum over c of x_n_c <= 1")?;
        (0..game.users()).try_for_each(|user| self.write_row(own(user, -1), -1, out))?;

        writeln!(
            out,
            "*\n* Nobody suffers. If n is on c, fewer than T of its d neighbours are. For each n and c with T <= d:"
        )?;
        writeln!(out, "*   sum over neighbours m of x_m_c + (d - T + 1) x_n_c <= d")?;
        writeln!(out, "* A user who suffers gains by turning dormant, and harms nobody by it.")?;
        for &(user, channel) in &self.fragile {
            let (degree, threshold) = (graph.degree(user) as i64, i64::from(game.threshold(user, channel)));
            self.write_row(
                rivals((user, channel), -1).chain([(threshold - degree - 1, (user, channel))]),
                -degree,
                out,
            )?;
        }

        if self.objective != Objective::Optimum {
            writeln!(
                out,
                "*\n* No dormant user could be satisfied. For each n and c with T > 0, and T capped at d + 1:"
            )?;
            writeln!(out, "*   sum over neighbours m of x_m_c + T (sum over k of x_n_k) >= T")?;
        }
        for &(user, channel) in &self.tempting {
            let threshold = i64::from(game.capacity(user, channel));
            self.write_row(rivals((user, channel), 1).chain(own(user, threshold)), threshold, out)?;
        }
        Ok(())
    }

    fn write_objective(&self, out: &mut dyn Write) -> io::Result<()> {
        let (game, sign) = (self.game, self.objective.sign());
        writeln!(out, "* #variable= {} #constraint= {}", game.users() * game.channels(), self.rows())?;
        writeln!(out, "* A quality-of-service spectrum-sharing game; objective {}.", self.objective)?;
        writeln!(out, "* x_n_c is 1 when user n is on channel c, both counted from 1. T is n's threshold on c.")?;
        if self.is_numbered {
            writeln!(out, "* Below, x_n_c is written xK, with K = {} (n - 1) + c.", game.channels())?;
        }
        writeln!(out, "* OPB has only >=, so a row with <= is written with its signs flipped.")?;
        writeln!(out, "*\n* Each coefficient is a user's utility when satisfied, less that when dormant.")?;
        writeln!(
            out,
            "* The welfare is {} {} this sum.",
            game.base_welfare(),
            if sign > 0 { "minus" } else { "plus" }
        )?;
        write!(out, "min: ")?;
        self.write_terms(self.seats().map(|seat| (-sign * game.gain(seat.0), seat)), out)?;
        writeln!(out, ";")
    }

    fn write_row(&self, terms: impl Iterator<Item = (i64, Seat)>, degree: i64, out: &mut dyn Write) -> io::Result<()> {
        self.write_terms(terms, out)?;
        writeln!(out, ">= {degree} ;")
    }

    fn write_terms(&self, mut terms: impl Iterator<Item = (i64, Seat)>, out: &mut dyn Write) -> io::Result<()> {
        terms.try_for_each(|(factor, (user, channel))| match self.is_numbered {
            true => write!(out, "{factor:+} x{} ", user * self.game.channels() + channel + 1),
            false => write!(out, "{factor:+} {} ", SeatVariable { user, channel }),
        })
    }
}
