//! Centres spread over the graph, each with the users around it from the nearest outward.

use crate::game::Graph;

/// The users listed around each centre.
const REACH: usize = 160;
/// The users that are listed before closeness is measured again.
const RING: usize = 24;
/// A hub's further neighbours say little about closeness, and would cost quadratic time.
const MOST_NEIGHBOURS: usize = 256;

pub(super) struct Centres {
    pub surroundings: Vec<Vec<u32>>,
    /// Per user: its rank around the centre that it is nearest to, and that centre.
    pub nearest: Vec<(u32, u32)>,
    /// Users of a lower rank are no centre themselves.
    core: u32,
    next_user: usize,
    /// Per user, its links to the users taken so far, and whether it is one of them.
    marks: Vec<Mark>,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    links: u16,
    is_counted: bool,
    is_listed: bool,
}

impl Centres {
    pub fn new(users: usize, core: usize) -> Self {
        let (nearest, marks) = (vec![(u32::MAX, 0); users], vec![Mark::default(); users]);
        Self { surroundings: Vec::new(), nearest, core: core as u32, next_user: 0, marks }
    }

    /// Adds a centre, and returns the links looked at; `None` once every user is near one.
    pub fn extend(&mut self, graph: &Graph) -> Option<u64> {
        let is_far = |&user: &usize| self.nearest[user].0 >= self.core;
        self.next_user = (self.next_user..graph.users()).find(is_far)?;
        let (around, work) = self.users_around(graph, self.next_user);
        for (rank, &user) in (0..).zip(&around) {
            let nearest = &mut self.nearest[user as usize];
            *nearest = (*nearest).min((rank, self.surroundings.len() as u32));
        }
        self.surroundings.push(around);
        Some(work)
    }

    /// Without positions, two users are the closer the more neighbours they share.
    fn users_around(&mut self, graph: &Graph, centre: usize) -> (Vec<u32>, u64) {
        let (mut around, mut seen, mut work) = (vec![centre as u32], vec![centre as u32], 0);
        self.marks[centre] = Mark { links: 1, is_counted: false, is_listed: true };
        let mut fresh: Vec<usize> = graph.neighbours(centre).take(MOST_NEIGHBOURS).chain([centre]).collect();
        let own_degree = graph.degree(centre) as f32;
        while !fresh.is_empty() && around.len() < REACH {
            for user in fresh.drain(..) {
                if std::mem::replace(&mut self.marks[user].is_counted, true) {
                    continue;
                }
                for other in graph.neighbours(user).take(MOST_NEIGHBOURS).chain([user]) {
                    seen.extend((self.marks[other].links == 0).then_some(other as u32));
                    self.marks[other].links += 1;
                    work += 1;
                }
            }
            let closeness = |user: u32| {
                f32::from(self.marks[user as usize].links) / (graph.degree(user as usize) as f32 + own_degree)
            };
            let unlisted = seen.iter().filter(|&&user| !self.marks[user as usize].is_listed);
            let mut ranked: Vec<(f32, u32)> = unlisted.map(|&user| (-closeness(user), user)).collect();
            let ring = RING.min(ranked.len().div_ceil(2)).min(REACH - around.len());
            if ring < ranked.len() {
                ranked.select_nth_unstable_by(ring, |a, b| a.0.total_cmp(&b.0));
            }
            work += 3 * ranked.len() as u64;
            ranked.truncate(ring);
            ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for (_, user) in ranked {
                self.marks[user as usize].is_listed = true;
                around.push(user);
                fresh.push(user as usize);
            }
        }
        seen.into_iter().for_each(|user| self.marks[user as usize] = Mark::default());
        (around, work)
    }
}
