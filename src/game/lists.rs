//! Sorted neighbour lists, end to end.

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lists {
    pub starts: Vec<usize>,
    pub neighbours: Vec<u32>,
}

impl Lists {
    pub fn with_degrees(degrees: impl Iterator<Item = usize>) -> Self {
        let mut starts = vec![0];
        let mut total = 0;
        starts.extend(degrees.map(|degree| {
            total += degree;
            total
        }));
        Self { starts, neighbours: vec![0; total] }
    }

    pub fn rows_mut(&mut self) -> Vec<&mut [u32]> {
        let mut rest = self.neighbours.as_mut_slice();
        let rows = self.starts.windows(2).map(|ends| {
            let (row, tail) = std::mem::take(&mut rest).split_at_mut(ends[1] - ends[0]);
            rest = tail;
            row
        });
        rows.collect()
    }

    #[inline]
    pub fn row(&self, user: usize) -> &[u32] {
        &self.neighbours[self.starts[user]..self.starts[user + 1]]
    }
}
