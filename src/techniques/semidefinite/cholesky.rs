//! A Cholesky factorization in integers, which proves that a quadratic form is never negative on vectors of 0 and 1.
//!
//! Every entry of L is rounded down, so M = LL' + R exactly, and no entry of R is negative. For x >= 0,
//! x'Mx = |L'x|² + x'Rx is then at least 0. So there is no error to estimate.

/// Rows that are worked on together, while each earlier row is in the cache.
pub(super) const BLOCK: usize = 16;
/// The largest entry of M in size. No row of L is longer than its root, so no product or sum of them overflows.
pub(super) const LARGEST_ENTRY: i64 = 1 << 61;

#[derive(Default)]
pub(super) struct Cholesky {
    /// The rows of L, each up to the diagonal.
    rows: Vec<Vec<i32>>,
}

impl Cholesky {
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// Takes the next rows of M, each up to the diagonal. `None` if M is not clearly positive definite.
    pub fn extend(&mut self, entries: &[Vec<i64>]) -> Option<()> {
        let first = self.rows.len();
        self.rows.extend(entries.iter().map(|row| Vec::with_capacity(row.len())));
        let mut unspent: Vec<i64> = entries.iter().map(|row| row[row.len() - 1]).collect();
        for column in 0..self.rows.len() {
            let (earlier, later) = self.rows.split_at_mut(first.max(column + 1));
            if let Some(place) = column.checked_sub(first) {
                earlier[column].push(Some(unspent[place]).filter(|&left| left > 0)?.isqrt() as i32);
            }
            for (row, place) in later.iter_mut().zip(earlier.len() - first..) {
                append(row, &earlier[column], entries[place][column], &mut unspent[place])?;
            }
        }
        Some(())
    }

    /// The least corner that lets M take a last row and column with these `entries`, as far as this factor shows.
    pub fn least_corner(&self, entries: &[i64]) -> Option<i64> {
        let (mut row, mut unspent) = (Vec::new(), LARGEST_ENTRY);
        self.rows
            .iter()
            .zip(entries)
            .try_for_each(|(pivot_row, &entry)| append(&mut row, pivot_row, entry, &mut unspent))?;
        Some(LARGEST_ENTRY - unspent)
    }
}

/// Gives `row` its next element, such that its product with `pivot_row` does not pass `entry`.
/// `unspent` is what its diagonal entry leaves for further squares.
fn append(row: &mut Vec<i32>, pivot_row: &[i32], entry: i64, unspent: &mut i64) -> Option<()> {
    let element = i32::try_from((entry - dot(row, pivot_row)).div_euclid(pivot_row[row.len()].into())).ok()?;
    *unspent = unspent.checked_sub(i64::from(element).pow(2)).filter(|&left| left >= 0)?;
    row.push(element);
    Some(())
}

/// By Cauchy and Schwarz it cannot wrap. Saying so lets it use SIMD under overflow checks too.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn dot(left: &[i32], right: &[i32]) -> i64 {
    let mut sum = 0i64;
    for (&a, &b) in left.iter().zip(right) {
        sum = sum.wrapping_add(i64::from(a).wrapping_mul(b.into()));
    }
    sum
}
