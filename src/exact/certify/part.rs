//! A connected component, as the subject of a proof.

use crate::Result;
use crate::game::{Game, Utility};

pub(crate) struct Part {
    /// The part's users in the whole game.
    pub members: Vec<usize>,
    /// Its gains have no common divisor, so that a bound can be rounded to the next whole number.
    pub game: Game,
    /// The gain in the whole game that counts as 1 here.
    pub unit: i64,
}

impl Part {
    /// The connected components of `whole`, the smallest first.
    pub fn all(whole: &Game) -> Result<Vec<Self>> {
        let mut groups = whole.graph().components();
        groups.sort_by_key(Vec::len);
        groups.into_iter().map(|members| Self::new(whole, members)).collect()
    }

    fn new(whole: &Game, members: Vec<usize>) -> Result<Self> {
        let game = whole.induced(&members);
        let unit = game.gain_step();
        let utility = |user| {
            // Centred, since a gain may be twice the largest utility.
            let gain = game.gain(user) / unit;
            Utility::new(gain - gain / 2, -gain / 2, -gain / 2 - 1)
        };
        let utilities = (0..game.users()).map(utility).collect();
        Ok(Self { members, game: game.with_utilities(utilities)?, unit })
    }

    /// The channels, grouped by the thresholds that the model gives the users of `game`.
    pub(in crate::exact) fn identical_channels(game: &Game) -> Vec<Vec<usize>> {
        let column = |channel: usize| (0..game.users()).map(move |user| game.capacity(user, channel));
        let mut channels: Vec<usize> = (0..game.channels()).collect();
        channels.sort_by(|&a, &b| column(a).cmp(column(b)));
        channels.chunk_by(|&a, &b| column(a).eq(column(b))).map(<[usize]>::to_vec).collect()
    }
}
