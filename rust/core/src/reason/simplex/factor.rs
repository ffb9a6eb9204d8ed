//! Solving with a sparse basis matrix: an LU factorisation, and a product of later column changes.
//!
//! Each column takes the position of the row on which it was pivoted, so both solves work in place.

use crate::base::Lists;

pub type Entry = (u32, f64);

/// Smaller numbers count as 0.
pub const TINY: f64 = 1e-13;
const MIN_PIVOT: f64 = 1e-9;
/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Factor {
    /// The positions in the order of elimination, with their pivots.
    order: Vec<Entry>,
    lower_rows: Vec<u32>,
    lower: Lists<Entry>,
    /// By step of the elimination.
    upper_rows: Lists<Entry>,
    /// By position.
    upper_columns: Lists<Entry>,
    change_pivots: Vec<Entry>,
    changes: Lists<Entry>,
    active: Active,
}

/// The part of the matrix that is still to be eliminated.
#[derive(Clone, Default)]
struct Active {
    rows: Vec<Vec<Entry>>,
    /// May name rows that are done.
    columns: Vec<Vec<u32>>,
    counts: Vec<u32>,
    is_row_done: Vec<bool>,
    open_columns: Vec<u32>,
    lone_columns: Vec<u32>,
    lone_rows: Vec<u32>,
}

impl Active {
    fn entry(&self, row: u32, column: u32) -> f64 {
        self.rows[row as usize].iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    }

    /// A column whose elimination causes little fill, by Markowitz's rule.
    fn next_column(&mut self, work: &mut usize) -> Option<u32> {
        while let Some(column) = self.lone_columns.pop() {
            if self.counts[column as usize] != NONE {
                return Some(column);
            }
        }
        while let Some(row) = self.lone_rows.pop() {
            if let [(column, _)] = self.rows[row as usize][..] {
                return Some(column);
            }
        }
        self.open_columns.retain(|&column| self.counts[column as usize] != NONE);
        *work += 2 * self.open_columns.len();
        self.open_columns.iter().copied().min_by_key(|&column| self.counts[column as usize])
    }
}

impl Factor {
    /// Factorises `size` rows. Returns the column at each position; where the given ones are
    /// dependent or too few, that is `None` and the negated unit column stands in.
    pub fn compute<'a>(
        &mut self,
        size: usize,
        columns: impl Iterator<Item = &'a [Entry]>,
        work: &mut usize,
    ) -> Vec<Option<usize>> {
        let mut active = std::mem::take(&mut self.active);
        active.load(size, columns);
        *self = Self::default();
        let mut placed = vec![None; size];
        let mut positions = vec![NONE; active.counts.len()];
        let mut slots = vec![NONE; active.counts.len()];
        let (mut upper, mut entries) = (Lists::default(), Vec::new());
        while let Some(column) = active.next_column(work) {
            active.counts[column as usize] = NONE;
            let rows = active.columns[column as usize].iter();
            let rows = rows.filter(|&&row| !active.is_row_done[row as usize]);
            entries.clear();
            entries.extend(rows.map(|&row| (row, active.entry(row, column))));
            for &(row, _) in &entries {
                let row = &mut active.rows[row as usize];
                *work += 20 + 2 * row.len();
                row.retain(|entry| entry.0 != column);
            }
            let largest = entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
            let least = MIN_PIVOT.max(THRESHOLD * largest);
            let stable = entries.iter().filter(|entry| entry.1.abs() >= least);
            let Some(&(row, pivot)) = stable.min_by_key(|e| active.rows[e.0 as usize].len()) else {
                continue;
            };
            (placed[row as usize], positions[column as usize]) = (Some(column as usize), row);
            self.order.push((row, pivot));
            entries.retain(|entry| entry.0 != row && entry.1.abs() > TINY);
            entries.iter_mut().for_each(|entry| entry.1 /= pivot);
            upper.push(active.rows[row as usize].iter().copied());
            active.eliminate(row, &entries, &mut slots, work);
            if !entries.is_empty() {
                self.lower_rows.push(row);
                self.lower.push(entries.iter().copied());
            }
        }
        for entries in upper.iter() {
            let moved = entries.iter().map(|&(column, value)| (positions[column as usize], value));
            self.upper_rows.push(moved.filter(|entry| entry.0 != NONE && entry.1.abs() > TINY));
        }
        for row in (0..size).filter(|&row| placed[row].is_none()) {
            self.order.push((row as u32, -1.0));
            self.upper_rows.push([]);
        }
        let transposed =
            self.order.iter().zip(self.upper_rows.iter()).flat_map(|(step, entries)| {
                entries.iter().map(move |&(position, value)| (position as usize, (step.0, value)))
            });
        self.upper_columns = Lists::grouped(size, transposed);
        *work += 60 * size + 10 * self.upper_rows.items().len();
        self.active = active;
        placed
    }

    /// Replaces the column at `position` by the one for which [`solve`](Self::solve) gave `solved`.
    pub fn change(&mut self, position: usize, solved: &[f64]) {
        self.change_pivots.push((position as u32, solved[position]));
        let entries = (0..).zip(solved.iter().copied());
        self.changes.push(entries.filter(|e| e.1.abs() > TINY && e.0 as usize != position));
    }

    pub fn num_changes(&self) -> usize {
        self.change_pivots.len()
    }

    /// What the changes add to the work of one solve.
    pub fn change_work(&self) -> usize {
        self.changes.items().len()
    }

    pub fn undo_changes(&mut self, kept: usize) {
        self.change_pivots.truncate(kept);
        self.changes.truncate(kept);
    }

    /// Multiplies by the inverse.
    pub fn solve(&self, vector: &mut [f64], work: &mut usize) {
        for (&row, entries) in self.lower_rows.iter().zip(self.lower.iter()) {
            *work += spread(vector, (row, 1.0), entries);
        }
        for &step in self.order.iter().rev() {
            if vector[step.0 as usize] != 0.0 {
                *work += spread(vector, step, &self.upper_columns[step.0 as usize]);
            }
        }
        for (&step, entries) in self.change_pivots.iter().zip(self.changes.iter()) {
            *work += spread(vector, step, entries);
        }
        *work += vector.len();
    }

    /// Multiplies by the transposed inverse.
    pub fn solve_transposed(&self, vector: &mut [f64], work: &mut usize) {
        for (index, &(position, pivot)) in self.change_pivots.iter().enumerate().rev() {
            let rest = dot(&self.changes[index], vector);
            vector[position as usize] = (vector[position as usize] - rest) / pivot;
        }
        for (&step, entries) in self.order.iter().zip(self.upper_rows.iter()) {
            *work += spread(vector, step, entries);
        }
        for (index, &row) in self.lower_rows.iter().enumerate().rev() {
            vector[row as usize] -= dot(&self.lower[index], vector);
        }
        *work += self.change_work() + self.lower.items().len();
    }
}

impl Active {
    fn load<'a>(&mut self, size: usize, columns: impl Iterator<Item = &'a [Entry]>) {
        self.rows.resize(size, Vec::new());
        self.rows.iter_mut().for_each(Vec::clear);
        self.counts.clear();
        for (index, entries) in columns.enumerate() {
            if self.columns.len() == index {
                self.columns.push(Vec::new());
            }
            self.columns[index].clear();
            self.columns[index].extend(entries.iter().map(|entry| entry.0));
            self.counts.push(entries.len() as u32);
            for &(row, value) in entries {
                self.rows[row as usize].push((index as u32, value));
            }
        }
        self.is_row_done = vec![false; size];
        self.open_columns = (0..self.counts.len() as u32).collect();
        self.lone_columns = self.open_columns.clone();
        self.lone_columns.retain(|&column| self.counts[column as usize] <= 1);
        self.lone_rows = (0..size as u32).filter(|&r| self.rows[r as usize].len() == 1).collect();
    }

    /// Subtracts the given multiples of `row` from other rows, and retires it.
    fn eliminate(&mut self, row: u32, multiples: &[Entry], slots: &mut [u32], work: &mut usize) {
        let mut source = std::mem::take(&mut self.rows[row as usize]);
        for &(other, multiple) in multiples {
            let target = &mut self.rows[other as usize];
            if !source.is_empty() {
                *work += 2 * (target.len() + source.len());
                (0..).zip(&*target).for_each(|(slot, entry)| slots[entry.0 as usize] = slot);
                for &(column, value) in &source {
                    if let Some(entry) = target.get_mut(slots[column as usize] as usize) {
                        entry.1 -= multiple * value;
                    } else {
                        target.push((column, -multiple * value));
                        self.columns[column as usize].push(other);
                        self.counts[column as usize] += 1;
                    }
                }
                target.iter().for_each(|entry| slots[entry.0 as usize] = NONE);
            }
            if target.len() == 1 {
                self.lone_rows.push(other);
            }
        }
        for (column, _) in source.drain(..) {
            self.counts[column as usize] -= 1;
            if self.counts[column as usize] == 1 {
                self.lone_columns.push(column);
            }
        }
        (self.rows[row as usize], self.is_row_done[row as usize]) = (source, true);
    }
}

/// Divides one component by a pivot, and subtracts that multiple of `entries`. Returns the work.
#[inline]
fn spread(vector: &mut [f64], (position, pivot): Entry, entries: &[Entry]) -> usize {
    let component = &mut vector[position as usize];
    if component.abs() <= TINY {
        *component = 0.0;
        return 1;
    }
    *component /= pivot;
    let multiple = *component;
    entries.iter().for_each(|&(index, value)| vector[index as usize] -= multiple * value);
    4 + entries.len()
}

#[inline]
pub fn dot(entries: &[Entry], vector: &[f64]) -> f64 {
    let product = |&(index, value): &Entry| value * vector[index as usize];
    // Two sums halve the chain of dependent additions.
    let pairs = entries.chunks_exact(2);
    let last = pairs.remainder().first().map_or(0.0, product);
    let sums =
        pairs.fold((last, 0.0), |s, pair| (s.0 + product(&pair[0]), s.1 + product(&pair[1])));
    sums.0 + sums.1
}
