//! One row for each channel, which gives the compact model the bound of the root.
//!
//! For any weights, the users on a channel weigh no more than its heaviest set. The root's prices suggest the weights, a
//! user's gain less its price, and the exact search gives the side. So the rows hold whatever the prices are.

use super::generation::Generator;
use super::master::Master;
use super::node::Node;
use super::prices::{Prices, Scale};
use crate::game::{Game, Strategy};
use crate::meter::{MILLISECOND, Meter};
use crate::pricing::{Candidate, ExactSearch, Packing, Verdict};

/// The largest gain becomes this weight, which a floating-point solver still holds exactly.
const LARGEST_WEIGHT: i128 = 20_000;
/// After so many ticks, prices that have not converged are taken as they are.
const GENERATION_TICKS: u64 = 700 * MILLISECOND;
/// A side that takes longer than this to prove is raised by one part in so many.
const PATIENCE: u64 = 200 * MILLISECOND;
const PARTS: i64 = 25;

/// On each of these channels, the users' weights sum to at most `most`.
pub(crate) struct PriceRow {
    pub channels: Vec<usize>,
    pub weights: Vec<i64>,
    pub most: i64,
}

pub(crate) struct PriceRows<'a> {
    generator: Generator<'a>,
    /// `None` while columns are generated.
    draft: Option<Draft>,
    spent: u64,
}

/// The rows of one set of prices, one for each kind of channel.
struct Draft {
    prices: Prices,
    rows: Vec<PriceRow>,
    /// The kinds whose sides are not yet proved, the easiest last.
    unproved: Vec<usize>,
    /// The search for a set that passes the side of that last one, and its ticks.
    search: Option<(ExactSearch, u64)>,
}

impl<'a> PriceRows<'a> {
    pub fn new(game: &'a Game, incumbent: &[Strategy], meter: &Meter) -> Self {
        let master = Master::new(game, &Node::root(game, game.gain_ceiling()), incumbent);
        Self { generator: Generator::new(master, Scale::new(game), &meter.budget), draft: None, spent: 0 }
    }

    /// Returns the rows, or `None` if `meter` runs out first. It then goes on at the next call.
    pub fn advance(&mut self, meter: &mut Meter) -> Option<Vec<PriceRow>> {
        while !meter.has_run_out() {
            let before = meter.spent;
            self.draft = match self.draft.take() {
                None => self.generate(meter).map(|prices| self.draft_from(prices)),
                Some(draft) if draft.unproved.is_empty() => return Some(draft.rows),
                Some(draft) => self.prove(draft, meter),
            };
            self.spent += meter.spent - before;
        }
        None
    }

    fn generate(&mut self, meter: &mut Meter) -> Option<Prices> {
        if self.spent > GENERATION_TICKS {
            return self.generator.stability_centre().cloned();
        }
        let mut part = meter.part(meter.budget.clone(), MILLISECOND);
        let prices = self.generator.converge_within(f64::MAX, f64::MAX, &mut part);
        meter.charge(part.spent);
        prices
    }

    fn draft_from(&self, prices: Prices) -> Draft {
        let master = &self.generator.master;
        let largest = (0..master.game.users()).map(|user| master.game.best_gain(user)).max().unwrap_or(1);
        let rounded = |weight: i64| {
            (i128::from(weight.max(0)) * LARGEST_WEIGHT / i128::from(largest * prices.scale.factor)) as i64
        };
        let row = |(kind, channels): (usize, &Vec<usize>)| {
            let weights: Vec<i64> = prices.weights(kind).iter().map(|&weight| rounded(weight)).collect();
            let most = prices.heaviest[kind].1.iter().map(|&user| weights[user]).sum();
            PriceRow { channels: channels.clone(), weights, most }
        };
        let mut unproved: Vec<usize> = (0..master.kinds.len()).collect();
        unproved.sort_by_key(|&kind| std::cmp::Reverse(prices.fragile_users(master, kind)));
        Draft { rows: master.kinds.iter().enumerate().map(row).collect(), unproved, search: None, prices }
    }

    /// Works on one side. `None` if it finds a column that the prices should have known of.
    fn prove(&mut self, mut draft: Draft, meter: &mut Meter) -> Option<Draft> {
        let (game, kind) = (self.generator.master.game, *draft.unproved.last()?);
        let row = &mut draft.rows[kind];
        let (mut search, spent) = draft.search.take().unwrap_or_else(|| {
            let candidate =
                |user| Candidate { user, threshold: game.capacity(user, row.channels[0]), weight: row.weights[user] };
            let candidates = (0..game.users()).map(candidate).filter(|own| own.threshold > 0).collect();
            (Packing::new(game.graph(), Vec::new(), candidates).exact_search(row.most), 0)
        });
        let before = meter.spent;
        match search.step(meter) {
            Verdict::NoneHeavier => _ = draft.unproved.pop(),
            Verdict::Heavier(set) => {
                let weight: i64 = set.iter().map(|&user| row.weights[user]).sum();
                // Rounding alone lets a set pass by up to 1 for each member.
                if weight - row.most > game.users() as i64 && self.spent <= GENERATION_TICKS {
                    self.generator.learn(&mut draft.prices, (kind, set), spent, meter);
                    return None;
                }
                row.most = weight;
            }
            Verdict::Unknown if spent > PATIENCE => row.most += 1 + row.most / PARTS,
            Verdict::Unknown => draft.search = Some((search, spent + meter.spent - before)),
        }
        Some(draft)
    }
}
