//! XOR constraints in reduced row echelon form, kept so under a partial assignment (Han and Jiang).
//!
//! Invariant: a row's *basic* column is in no other row. After [`Echelon::restore`], it is free unless
//! the whole row is assigned, so whatever the constraints imply is implied by a single row. Rows stay
//! sums of the constraints, so backtracking undoes no elimination.

use crate::base::Var;

#[derive(Clone, Copy)]
struct Row {
    /// Where its bits start.
    start: usize,
    is_odd: bool,
    basic: u32,
    /// Another of its columns that was free when last looked at.
    watch: u32,
    /// For a row that holds: the length of the trail since which it does.
    settled_at: u32,
}

/// What a row says once at most its basic column is free.
pub enum Consequence {
    Implies(Var, bool),
    Conflict,
}

#[derive(Clone)]
pub struct Echelon {
    /// By column; `None` once the variable is fixed and gone.
    pub vars: Vec<Option<Var>>,
    width: usize,
    bits: Vec<u64>,
    /// The open rows, then the settled ones, the latest first.
    rows: Vec<Row>,
    open: usize,
    /// The open rows before this have no consequence.
    inspected: usize,
    free: Vec<u64>,
    ones: Vec<u64>,
    source: Vec<u64>,
    /// In words that were read.
    pub work: usize,
}

#[inline(always)]
fn has(bits: &[u64], column: u32) -> bool {
    bits[column as usize / 64] >> (column % 64) & 1 == 1
}

impl Echelon {
    /// From rows that are reduced already, each with its basic column first.
    pub fn new(vars: &[Var], rows: impl Iterator<Item = (Vec<usize>, bool)>) -> Self {
        let width = vars.len().div_ceil(64);
        let mut bits = Vec::new();
        let rows = rows.map(|(columns, is_odd)| {
            let (start, basic) = (bits.len(), columns[0] as u32);
            bits.resize(start + width, 0);
            columns.iter().for_each(|column| bits[start + column / 64] |= 1 << (column % 64));
            Row { start, is_odd, basic, watch: basic, settled_at: 0 }
        });
        let rows: Vec<Row> = rows.collect();
        let (vars, open) = (vars.iter().copied().map(Some).collect(), rows.len());
        let (free, ones, source) = (vec![!0; width], vec![0; width], vec![0; width]);
        Self { vars, width, bits, rows, open, inspected: 0, free, ones, source, work: 0 }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn set(&mut self, column: u32, value: Option<bool>) {
        let (word, bit) = (column as usize / 64, 1 << (column % 64));
        self.free[word] = self.free[word] & !bit | if value.is_none() { bit } else { 0 };
        self.ones[word] = self.ones[word] & !bit | if value == Some(true) { bit } else { 0 };
    }

    /// Opens the rows that were settled on a longer trail than this.
    pub fn reopen(&mut self, len: usize) {
        while self.rows.get(self.open).is_some_and(|row| row.settled_at as usize > len) {
            self.open += 1;
        }
    }

    /// Gives each open row a free basic column if it has one.
    pub fn restore(&mut self) {
        self.inspected = 0;
        self.work += self.open;
        for index in 0..self.open {
            let row = self.rows[index];
            if !has(&self.free, row.basic)
                && let Some(column) = self.free_column(row)
            {
                self.pivot(index, column);
            }
        }
    }

    fn pivot(&mut self, index: usize, column: u32) {
        self.rows[index].basic = column;
        let Row { start, is_odd, .. } = self.rows[index];
        self.source.copy_from_slice(&self.bits[start..start + self.width]);
        self.work += self.open;
        for other in self.rows[..self.open].iter_mut().filter(|other| other.start != start) {
            let bits = &mut self.bits[other.start..other.start + self.width];
            if has(bits, column) {
                bits.iter_mut().zip(&self.source).for_each(|(sum, word)| *sum ^= word);
                other.is_odd ^= is_odd;
                self.work += 2 + self.width / 2;
            }
        }
    }

    /// One other than the basic column.
    #[inline]
    fn free_column(&mut self, row: Row) -> Option<u32> {
        self.work += 2 + self.width / 2;
        let words = self.bits[row.start..row.start + self.width].iter().zip(&self.free).zip(0..);
        words.into_iter().find_map(|((bits, free), word)| {
            let basic = if word == row.basic / 64 { 1 << (row.basic % 64) } else { 0 };
            let left = bits & free & !basic;
            (left != 0).then(|| 64 * word + left.trailing_zeros())
        })
    }

    /// The next consequence since [`restore`](Self::restore), with the row for [`assigned`](Self::assigned).
    /// The trail has `len` literals, and must get an implied one before the next call.
    pub fn next_consequence(&mut self, len: usize) -> Option<(Consequence, usize)> {
        while self.inspected < self.open {
            let row = self.rows[self.inspected];
            let bits = &self.bits[row.start..row.start + self.width];
            self.work += 1;
            if row.watch != row.basic && has(&self.free, row.watch) && has(bits, row.watch) {
                self.inspected += 1;
                continue;
            }
            if let Some(watch) = self.free_column(row) {
                self.rows[self.inspected].watch = watch;
                self.inspected += 1;
                continue;
            }
            let bits = self.bits[row.start..row.start + self.width].iter().zip(&self.ones);
            let sum = bits.fold(0, |sum, (bits, ones)| sum ^ bits & ones).count_ones() % 2 == 1;
            let basic = self.vars[row.basic as usize].filter(|_| has(&self.free, row.basic));
            if basic.is_none() && sum != row.is_odd {
                return Some((Consequence::Conflict, self.inspected));
            }
            self.open -= 1;
            self.rows.swap(self.inspected, self.open);
            self.rows[self.open].settled_at = len as u32 + u32::from(basic.is_some());
            if let Some(var) = basic {
                return Some((Consequence::Implies(var, sum != row.is_odd), self.open));
            }
        }
        None
    }

    /// The variables of a row that have values.
    pub fn assigned(&self, row: usize) -> impl Iterator<Item = Var> {
        let words =
            self.bits[self.rows[row].start..][..self.width].iter().zip(&self.free).enumerate();
        words.flat_map(move |(word, (bits, free))| {
            let without_lowest = |&left: &u64| Some(left & left.wrapping_sub(1));
            let lefts = std::iter::successors(Some(bits & !free), without_lowest)
                .take_while(|&left| left != 0);
            lefts.filter_map(move |left| self.vars[64 * word + left.trailing_zeros() as usize])
        })
    }
}
