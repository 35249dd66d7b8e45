//! Shares a number of changes among parts: the multiple-choice knapsack, by dynamic programming.

use super::tradeoff::{Goal, Point};

/// Beyond so many cells, the table would hold up a time limit.
const MOST_CELLS: usize = 20_000_000;

pub(super) struct Knapsack {
    /// Entry k is the highest welfare of all parts together, with k changes or fewer.
    welfare: Vec<i64>,
    /// By part and k: its changes, if it and the parts before it have k. Empty if it has no choice.
    choices: Vec<Vec<u32>>,
}

impl Knapsack {
    /// `options` has the points that each part can reach, among them one without changes. `None` if it is too large.
    pub fn solve(options: Vec<Vec<Point>>, max_changes: usize) -> Option<Self> {
        // The first part with a choice meets a table of one entry.
        let points: usize = options.iter().map(Vec::len).filter(|&count| count > 1).skip(1).sum();
        if points.saturating_mul(max_changes + 1) > MOST_CELLS {
            return None;
        }
        let certain = options.iter().filter(|points| points.len() == 1).map(|points| points[0].welfare).sum();
        let (mut welfare, mut choices) = (vec![certain], Vec::new());
        for points in &options {
            choices.push(if points.len() > 1 { add_part(&mut welfare, points, max_changes) } else { Vec::new() });
        }
        Some(Self { welfare, choices })
    }

    /// The highest welfare with so many `changes` or fewer.
    pub fn welfare(&self, changes: usize) -> i64 {
        self.welfare[changes.min(self.welfare.len() - 1)]
    }

    /// The changes of each part in a best choice for `goal`.
    pub fn shares(&self, goal: Goal) -> Vec<usize> {
        let score = |&changes: &usize| goal.score(Point { welfare: self.welfare[changes], changes });
        let mut left = (0..self.welfare.len()).max_by_key(score).unwrap_or(0);
        let mut shares = vec![0; self.choices.len()];
        for (share, choices) in shares.iter_mut().zip(&self.choices).rev() {
            *share = choices.get(left).or(choices.last()).map_or(0, |&changes| changes as usize);
            left -= *share;
        }
        shares
    }
}

/// Extends the table of `welfare` by a part with these `points`, and returns that part's choices.
fn add_part(welfare: &mut Vec<i64>, points: &[Point], max_changes: usize) -> Vec<u32> {
    let reach = (welfare.len() - 1 + points.iter().map(|point| point.changes).max().unwrap_or(0)).min(max_changes);
    let (mut sums, mut choices) = (vec![i64::MIN; reach + 1], vec![0; reach + 1]);
    for point in points {
        for (total, earlier) in (point.changes..=reach).zip(&*welfare) {
            if earlier + point.welfare > sums[total] {
                (sums[total], choices[total]) = (earlier + point.welfare, point.changes as u32);
            }
        }
    }
    for total in 1..=reach {
        if sums[total] < sums[total - 1] {
            (sums[total], choices[total]) = (sums[total - 1], choices[total - 1]);
        }
    }
    *welfare = sums;
    choices
}
