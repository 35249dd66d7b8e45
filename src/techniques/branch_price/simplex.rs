//! A small dense primal simplex for the master program.
//!
//! The master has few rows and is solved again after every handful of columns, where a general
//! solver spends its time on set-up. No proof rests on it: any prices give a valid bound.

use crate::control::Budget;

/// In resolutions.
const TOLERANCE: f64 = 1e-3;
const SMALLEST_PIVOT: f64 = 1e-6;

struct Column {
    cost: f64,
    rows: Vec<u32>,
    /// The coefficient in each of `rows`: 1 or -1.
    sign: f64,
    /// The coefficient in the last row, unless that is one of `rows`.
    last: f64,
    /// Discounts long columns when choosing a pivot.
    scale: f64,
}

/// Maximises the cost subject to rows `<= side`, for sides of at least 0.
pub(super) struct Simplex {
    rows: usize,
    /// The smallest difference in value that matters.
    pub resolution: f64,
    /// Slack columns first.
    columns: Vec<Column>,
    basis: Vec<usize>,
    levels: Vec<f64>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    duals: Vec<f64>,
}

impl Simplex {
    pub fn new(sides: &[f64], resolution: f64) -> Self {
        let rows = sides.len();
        let mut inverse = vec![0.0; rows * rows];
        inverse.iter_mut().step_by(rows + 1).for_each(|entry| *entry = 1.0);
        // Sides that differ slightly keep the many degenerate pivots from cycling.
        let levels = sides
            .iter()
            .enumerate()
            .map(|(row, side)| side + resolution * (1.0 + (row as f64 * 0.618_033_988_75).fract()))
            .collect();
        let mut simplex = Self {
            rows,
            resolution,
            columns: Vec::new(),
            basis: (0..rows).collect(),
            levels,
            inverse,
            duals: vec![0.0; rows],
        };
        for row in 0..rows {
            simplex.add(0.0, vec![row as u32], 1.0, 0.0);
        }
        simplex
    }

    /// Adds a column and returns its index.
    pub fn add(&mut self, cost: f64, rows: Vec<u32>, sign: f64, last: f64) -> usize {
        let scale = 1.0 / (rows.len() as f64).sqrt();
        self.columns.push(Column { cost, rows, sign, last, scale });
        self.columns.len() - 1
    }

    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The basic columns and their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.levels.iter().copied())
    }

    #[inline(always)]
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let column = &self.columns[column];
        let price = column.sign * column.rows.iter().map(|&row| self.duals[row as usize]).sum::<f64>();
        if column.last == 0.0 {
            column.cost - price
        } else {
            column.cost - price - column.last * self.duals[self.rows - 1]
        }
    }

    pub fn solve(&mut self, budget: &Budget) {
        optimise(self, budget);
    }

    /// Brings `entering` into the basis. Returns false when no pivot is safe.
    #[inline(always)]
    fn pivot(&mut self, entering: usize, direction: &mut [f64]) -> bool {
        let column = &self.columns[entering];
        direction.fill(0.0);
        if column.last != 0.0 {
            let last = &self.inverse[(self.rows - 1) * self.rows..];
            direction.iter_mut().zip(last).for_each(|(sum, entry)| *sum = column.last * entry);
        }
        for &row in &column.rows {
            let inverse = &self.inverse[row as usize * self.rows..][..self.rows];
            direction.iter_mut().zip(inverse).for_each(|(sum, entry)| *sum += column.sign * entry);
        }
        // Harris's test: of the rows that nearly limit the step, take the largest pivot.
        let limiting =
            || direction.iter().zip(&self.levels).enumerate().filter(|(_, (rate, _))| **rate > SMALLEST_PIVOT);
        let longest = limiting()
            .map(|(_, (rate, level))| (level + self.resolution * TOLERANCE) / rate)
            .fold(f64::INFINITY, f64::min);
        let near = limiting().filter(|(_, (rate, level))| **level <= longest * **rate);
        let Some((leaving, (&rate, &level))) = near.max_by(|a, b| a.1.0.total_cmp(b.1.0)) else { return false };

        let (step, profit) = (level / rate, self.reduced_cost(entering));
        self.levels.iter_mut().zip(&*direction).for_each(|(level, rate)| *level = (*level - step * rate).max(0.0));
        self.levels[leaving] = step;
        self.basis[leaving] = entering;
        for (inverse, dual) in self.inverse.chunks_exact_mut(self.rows).zip(&mut self.duals) {
            let factor = inverse[leaving] / rate;
            if factor.abs() > 1e-14 {
                inverse.iter_mut().zip(&*direction).for_each(|(entry, rate)| *entry -= factor * rate);
                *dual += profit * factor;
            }
            inverse[leaving] = factor;
        }
        true
    }
}

/// Each pass prices all columns, then pivots among the most promising ones only.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn optimise(simplex: &mut Simplex, budget: &Budget) {
    const SHORTLIST: usize = 24;
    let (mut direction, tolerance) = (vec![0.0; simplex.rows], simplex.resolution * TOLERANCE);
    let merit = |simplex: &Simplex, column: usize| simplex.reduced_cost(column) * simplex.columns[column].scale;
    let mut shortlist: Vec<(f64, usize)> = Vec::new();
    for _ in 0..100 + 10 * simplex.rows {
        shortlist.clear();
        shortlist.extend(
            (0..simplex.columns.len())
                .map(|column| (merit(simplex, column), column))
                .filter(|entry| entry.0 > tolerance),
        );
        if shortlist.is_empty() || budget.expired() {
            return;
        }
        if shortlist.len() > SHORTLIST {
            shortlist.select_nth_unstable_by(SHORTLIST, |a, b| b.0.total_cmp(&a.0));
            shortlist.truncate(SHORTLIST);
        }
        for _ in 0..SHORTLIST / 2 {
            let best =
                shortlist.iter().map(|entry| (merit(simplex, entry.1), entry.1)).max_by(|a, b| a.0.total_cmp(&b.0));
            match best {
                Some((merit, column)) if merit > tolerance => {
                    if !simplex.pivot(column, &mut direction) {
                        return;
                    }
                }
                _ => break,
            }
        }
    }
}
