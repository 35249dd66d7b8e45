//! Where the marks of a panel go. Users at one position fan out, and no two rings of changes overlap.

use rstar::{RTree, primitives::GeomWithData};
use std::collections::HashMap;

/// The places on its spiral that a mark tries, where marks may step aside.
const STEPS_ASIDE: usize = 100;
/// Beyond so many users at one position, the fan grows no wider.
const WIDEST_FAN: usize = 30;

/// A ring around one changed user, or around the number of those who have no room for a ring each.
pub(super) struct Ring {
    pub centre: [f64; 2],
    pub users: Vec<usize>,
}

pub(super) struct Spots {
    pub rings: Vec<Ring>,
    /// Of the marks, and of the rings, in pixels.
    pub mark_radius: f64,
    pub ring_radius: f64,
    /// Whether a mark may leave its true spot to make room for a ring.
    may_step_aside: bool,
    centres: RTree<GeomWithData<[f64; 2], u32>>,
    /// The next place in the fan around each position.
    fans: HashMap<[u64; 2], usize>,
}

impl Spots {
    pub fn new(mark_radius: f64, may_step_aside: bool) -> Self {
        let ring_radius = (1.7 * mark_radius).max(7.5);
        Self {
            rings: Vec::new(),
            mark_radius,
            ring_radius,
            may_step_aside,
            centres: RTree::new(),
            fans: HashMap::new(),
        }
    }

    /// A ring whose centre is nearer than `distance`: the nearest one.
    fn ring_near(&self, spot: [f64; 2], distance: f64) -> Option<usize> {
        let nearest = self.centres.nearest_neighbor(spot)?;
        let [x, y] = *nearest.geom();
        ((x - spot[0]).hypot(y - spot[1]) < distance).then_some(nearest.data as usize)
    }

    /// Gives a changed user a ring, or else a share in the nearest one. All rings come before the other marks.
    pub fn add_ring(&mut self, user: usize, true_spot: [f64; 2]) {
        let spacing = 2.0 * self.ring_radius + 2.0;
        let steps = 0..=if self.may_step_aside { STEPS_ASIDE } else { 0 };
        let mut spots = steps.map(|step| on_spiral(true_spot, 0.4 * spacing, step));
        let free = spots.find(|&spot| super::is_in_panel(spot) && self.ring_near(spot, spacing).is_none());
        if let Some(crowded) = self.ring_near(true_spot, spacing).filter(|_| free.is_none()) {
            return self.rings[crowded].users.push(user);
        }
        let centre = free.unwrap_or(true_spot);
        self.centres.insert(GeomWithData::new(centre, self.rings.len() as u32));
        self.rings.push(Ring { centre, users: vec![user] });
    }

    /// The spot for the mark of a user that has no ring of its own.
    pub fn add_mark(&mut self, true_spot: [f64; 2]) -> [f64; 2] {
        let position = true_spot.map(f64::to_bits);
        let first = self.fans.get(&position).copied().unwrap_or(0);
        let at = |step: usize| on_spiral(true_spot, 1.3 * self.mark_radius, step);
        let is_clear = |&step: &usize| self.ring_near(at(step), self.ring_radius + self.mark_radius).is_none();
        let steps = if self.may_step_aside { 2 * STEPS_ASIDE } else { 0 };
        let clear = (first..first + steps).find(is_clear);
        let spot = clear.map_or_else(|| at(first), at);
        let next = clear.unwrap_or(first) + 1;
        self.fans.insert(position, if next > WIDEST_FAN + steps { 1 } else { next });
        spot
    }
}

/// As the seeds of a sunflower stand, which fill a disc evenly.
fn on_spiral([x, y]: [f64; 2], spacing: f64, step: usize) -> [f64; 2] {
    let (distance, angle) = (spacing * (step as f64).sqrt(), 2.4 * step as f64);
    [x + distance * angle.cos(), y + distance * angle.sin()]
}
