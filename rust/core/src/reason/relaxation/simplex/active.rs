//! Gaussian elimination on a sparse matrix.

use super::factor::Entry;

pub const NONE: u32 = u32::MAX;

/// The part of the matrix that is still to be eliminated.
#[derive(Clone, Default)]
pub struct Active {
    pub rows: Vec<Vec<Entry>>,
    /// May name rows that are done.
    pub columns: Vec<Vec<u32>>,
    pub counts: Vec<u32>,
    pub is_row_done: Vec<bool>,
    open_columns: Vec<u32>,
    lone_columns: Vec<u32>,
    lone_rows: Vec<u32>,
}

impl Active {
    pub fn entry(&self, row: u32, column: u32) -> f64 {
        self.rows[row as usize].iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    }

    /// A column whose elimination causes little fill, by Markowitz's rule.
    pub fn next_column(&mut self, work: &mut usize) -> Option<u32> {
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

    pub fn load<'a>(&mut self, size: usize, columns: impl Iterator<Item = &'a [Entry]>) {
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
    pub fn eliminate(
        &mut self,
        row: u32,
        multiples: &[Entry],
        slots: &mut [u32],
        work: &mut usize,
    ) {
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
