//! Linear equations modulo 2, as bit-packed rows.
//!
//! Invariant: each row starts at a column, its pivot, at which no other row starts. The constant
//! term is one more column, after those of the variables. Any columns after that record which
//! equations a row is the sum of.

use crate::base::{Meter, Stopped};

/// The columns of an equation, and whether an odd number of them is true.
type Row = (Vec<usize>, bool);

pub struct Matrix {
    columns: usize,
    /// The history columns that no equation has taken yet.
    unused: std::ops::Range<usize>,
    words_per_row: usize,
    words: Vec<u64>,
    /// For each column that is a pivot, where its row starts in `words`.
    row_at: Vec<Option<usize>>,
}

impl Matrix {
    /// The reduced form of some equations, unless they contradict each other.
    pub fn solved(
        columns: usize,
        equations: &[Row],
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stopped> {
        let mut matrix = Self::new(columns, 0);
        if !matrix.insert_all(equations, meter)? {
            return Ok(None);
        }
        matrix.reduce(meter)?;
        Ok(Some(matrix))
    }

    /// The indices of some of `equations` that add up to 0 = 1. There must be such.
    pub fn contradiction(
        columns: usize,
        equations: &[Row],
        meter: &mut Meter,
    ) -> Result<Vec<usize>, Stopped> {
        let mut matrix = Self::new(columns, equations.len());
        assert!(!matrix.insert_all(equations, meter)?, "the equations have no solution");
        let last = matrix.words.len() - matrix.words_per_row;
        Ok((0..equations.len()).filter(|index| matrix.has(last, columns + 1 + index)).collect())
    }

    /// A matrix that knows which of its first `equations` each row is the sum of.
    fn new(columns: usize, equations: usize) -> Self {
        let unused = columns + 1..columns + 1 + equations;
        let words_per_row = unused.end.div_ceil(64);
        Self { columns, unused, words_per_row, words: Vec::new(), row_at: vec![None; columns] }
    }

    /// Tells whether the system still has a solution, and stops at the equation that ends that.
    fn insert_all(&mut self, equations: &[Row], meter: &mut Meter) -> Result<bool, Stopped> {
        equations
            .iter()
            .map(|row| self.insert(row, meter))
            .find(|&fits| fits != Ok(true))
            .unwrap_or(Ok(true))
    }

    fn insert(&mut self, (columns, is_odd): &Row, meter: &mut Meter) -> Result<bool, Stopped> {
        meter.scan(self.words_per_row)?;
        let row = self.words.len();
        self.words.resize(row + self.words_per_row, 0);
        let constant = is_odd.then_some(self.columns);
        for column in columns.iter().copied().chain(constant).chain(self.unused.next()) {
            self.words[row + column / 64] ^= 1 << (column % 64);
        }
        let mut from = 0;
        while let Some(column) = self.next_column(row, from) {
            let Some(source) = self.row_at[column] else {
                self.row_at[column] = Some(row);
                return Ok(true);
            };
            self.add_row(row, source, column, meter)?;
            from = column;
        }
        let is_consistent = !self.is_odd(row);
        if is_consistent {
            self.words.truncate(row);
        }
        Ok(is_consistent)
    }

    /// Clears each pivot's column in all other rows.
    fn reduce(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        for pivot in (0..self.columns).rev() {
            let Some(row) = self.row_at[pivot] else { continue };
            let mut column = pivot;
            let mut visited = 0;
            while let Some(next) = self.next_column(row, column + 1) {
                column = next;
                visited += 1;
                if let Some(source) = self.row_at[column] {
                    self.add_row(row, source, column, meter)?;
                }
            }
            meter.scan(visited + self.words_per_row)?;
        }
        Ok(())
    }

    /// Each row as its pivot, its other columns and its constant term.
    pub fn rows(&self) -> impl Iterator<Item = (usize, impl Iterator<Item = usize>, bool)> {
        self.row_at.iter().enumerate().filter_map(move |(pivot, &row)| {
            let row = row?;
            let after = move |&column: &usize| self.next_column(row, column + 1);
            Some((pivot, std::iter::successors(after(&pivot), after), self.is_odd(row)))
        })
    }

    fn is_odd(&self, row: usize) -> bool {
        self.has(row, self.columns)
    }

    fn has(&self, row: usize, column: usize) -> bool {
        self.words[row + column / 64] >> (column % 64) & 1 == 1
    }

    /// The first variable of `row` in column `from` or later.
    fn next_column(&self, row: usize, from: usize) -> Option<usize> {
        let words = &self.words[row..row + self.words_per_row];
        let mut index = from / 64;
        let mut word = words[index] & u64::MAX << (from % 64);
        while word == 0 {
            index += 1;
            word = *words.get(index)?;
        }
        Some(64 * index + word.trailing_zeros() as usize).filter(|&column| column < self.columns)
    }

    /// Adds to `target` the row `source`, which starts at `pivot`.
    fn add_row(
        &mut self,
        target: usize,
        source: usize,
        pivot: usize,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let spans = [target, source].map(|row| row + pivot / 64..row + self.words_per_row);
        let [target, source] = self.words.get_disjoint_mut(spans).expect("the rows differ");
        target.iter_mut().zip(&*source).for_each(|(sum, word)| *sum ^= word);
        meter.spend(1 + target.len() / 16)
    }
}
