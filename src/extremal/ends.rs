//! The two welfares of a price. On a tiny game, plain backtracking is far quicker than the solvers.

use super::candidate::{Candidate, Set, members};
use super::space::MOST_CHANNELS;
use crate::game::Objective;

/// A game whose proof needs more nodes is passed over.
const MOST_NODES: u32 = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ends {
    pub optimum: i64,
    pub equilibrium: i64,
}

impl Ends {
    /// `None` unless both are proved.
    pub fn of(candidate: &Candidate, objective: Objective) -> Option<Self> {
        let optimum = backtrack(candidate, Objective::Optimum, candidate.users.len() as i64)?;
        Some(Self { optimum, equilibrium: backtrack(candidate, objective, optimum)? })
    }

    pub fn price(self) -> f64 {
        self.optimum as f64 / self.equilibrium as f64
    }
}

/// A partial profile in which nobody suffers. A user who is neither seated nor open is dormant.
#[derive(Clone, Copy, Default)]
struct Seats {
    seated: [Set; MOST_CHANNELS],
    /// The undecided users who could join each channel.
    open: [Set; MOST_CHANNELS],
}

struct Backtracking<'a> {
    game: &'a Candidate,
    objective: Objective,
    /// For each channel, the last one before it with the same thresholds.
    twins: [Option<usize>; MOST_CHANNELS],
    /// No profile has more welfare.
    ceiling: i64,
    best: i64,
    nodes: u32,
}

fn backtrack(game: &Candidate, objective: Objective, ceiling: i64) -> Option<i64> {
    let (mut seats, mut twins) = (Seats::default(), [None; MOST_CHANNELS]);
    for (channel, twin) in twins.iter_mut().enumerate().take(game.channels) {
        let able = members(game.everyone()).filter(|&user| game.users[user].thresholds[channel] > 0);
        seats.open[channel] = able.map(|user| 1 << user).sum();
        *twin = (0..channel)
            .rfind(|&other| game.users.iter().all(|user| user.thresholds[other] == user.thresholds[channel]));
    }
    let best = if objective == Objective::WorstNash { ceiling + 1 } else { -1 };
    let mut search = Backtracking { game, objective, twins, ceiling, best, nodes: 0 };
    search.visit(&seats, 0);
    (search.nodes <= MOST_NODES).then_some(search.best)
}

impl Backtracking<'_> {
    fn visit(&mut self, seats: &Seats, active: Set) {
        self.nodes += 1;
        let undecided = seats.open.iter().fold(0, |all, open| all | open);
        let welfare = i64::from(active.count_ones());
        let reach = (welfare + i64::from(undecided.count_ones())).min(self.ceiling);
        let is_minimising = self.objective == Objective::WorstNash;
        if self.nodes > MOST_NODES || (!is_minimising && reach <= self.best) {
            return;
        }
        let mut choices = undecided;
        if self.objective != Objective::Optimum {
            let Some((lack, helpers)) = self.greatest_lack(seats, active, undecided) else { return };
            if is_minimising && welfare + i64::from(lack) >= self.best {
                return;
            }
            choices = helpers;
        }
        let Some(user) = members(choices).max_by_key(|&user| self.urgency(user, undecided)) else {
            self.best = welfare;
            return;
        };
        let mut without = *seats;
        without.open.iter_mut().for_each(|open| *open &= !(1 << user));
        for channel in (0..self.game.channels).filter(|&channel| seats.open[channel] >> user & 1 == 1) {
            // Of like channels, the empty ones are interchangeable.
            if self.twins[channel].is_none_or(|twin| seats.seated[twin] != 0) {
                self.visit(&self.seat(without, user, channel), active | 1 << user);
            }
        }
        self.visit(&without, active);
    }

    /// Users with many undecided neighbours settle the most.
    fn urgency(&self, user: usize, undecided: Set) -> u32 {
        (self.game.users[user].neighbours & undecided).count_ones()
    }

    /// The most blockers that a dormant user still lacks, and who could be one. `None` if it cannot get them.
    fn greatest_lack(&self, seats: &Seats, active: Set, undecided: Set) -> Option<(u32, Set)> {
        let mut greatest = (0, undecided);
        for user in members(self.game.everyone() & !active & !undecided).map(|user| &self.game.users[user]) {
            let (mut lack, mut helpers) = (0, 0);
            for channel in 0..self.game.channels {
                let missing =
                    user.thresholds[channel].saturating_sub((user.neighbours & seats.seated[channel]).count_ones());
                let able = user.neighbours & seats.open[channel];
                if missing > able.count_ones() {
                    return None;
                }
                lack += missing;
                helpers |= if missing > 0 { able } else { 0 };
            }
            if lack > helpers.count_ones() {
                return None;
            }
            if lack > greatest.0 {
                greatest = (lack, helpers);
            }
        }
        Some(greatest)
    }

    fn seat(&self, mut seats: Seats, user: usize, channel: usize) -> Seats {
        seats.seated[channel] |= 1 << user;
        let (seated, open) = (seats.seated[channel], &mut seats.open[channel]);
        for place in members((self.game.users[user].neighbours | 1 << user) & (seated | *open)) {
            let other = &self.game.users[place];
            let congestion = (other.neighbours & seated).count_ones() + 1;
            if seated >> place & 1 == 1 && congestion == other.thresholds[channel] {
                *open &= !other.neighbours;
            } else if congestion > other.thresholds[channel] {
                *open &= !(1 << place);
            }
        }
        seats
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremal::{Graphs, Space};
    use crate::game::check;
    use crate::random::stream;

    #[test]
    fn backtracking_meets_brute_force() {
        for seed in 0..240 {
            let (random, channels) = (&mut stream(seed, &[]), 1 + seed as u32 / 3 % 3);
            let mut space = Space::new(6, channels as usize, 1 + seed as u32 / 9 % 3);
            (space.graph, space.min_threshold) = (Graphs::ALL[seed as usize % 3], u32::from(seed % 5 > 0));
            let candidate = (0..9).fold(Candidate::draw(&space, 6, random), |last, _| last.changed(&space, random));
            let game = candidate.to_game().unwrap();
            let (users, strategies) = (game.users() as u32, channels + 1);
            let profile =
                |code: u32| (0..users).map(|user| code / strategies.pow(user) % strategies).collect::<Vec<_>>();
            let verdicts: Vec<_> =
                (0..strategies.pow(users)).map(|code| check(&game, &profile(code)).unwrap()).collect();
            for &objective in Objective::ALL {
                let eligible = verdicts.iter().filter(|verdict| verdict.is_nash || objective == Objective::Optimum);
                let truth = eligible.map(|verdict| verdict.welfare).max_by_key(|welfare| objective.sign() * welfare);
                assert_eq!(backtrack(&candidate, objective, 6), truth, "{objective} of {game:?}");
            }
        }
    }
}
