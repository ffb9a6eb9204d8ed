//! Solving with a sparse basis matrix: an LU factorisation that follows column changes (Forrest and
//! Tomlin), and a product of further changes that can be undone.
//!
//! Each column takes the position of the row on which it was pivoted, so both solves work in place.

use std::mem::take;

use super::active::{Active, NONE};
use crate::base::{Lists, PushFiltered};

pub type Entry = (u32, f64);

/// Smaller numbers count as 0.
pub const TINY: f64 = 1e-13;
const MIN_PIVOT: f64 = 1e-9;
/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;

#[derive(Clone, Default)]
pub struct Factor {
    /// The positions in the order of elimination, with their pivots.
    order: Vec<Entry>,
    lower_rows: Vec<u32>,
    lower: Lists<Entry>,
    /// By position.
    upper_rows: Vec<Vec<Entry>>,
    upper_columns: Vec<Vec<Entry>>,
    /// For each update, the position from which it has subtracted multiples of other rows.
    updated: Vec<u32>,
    updates: Lists<Entry>,
    /// How many entries the updates have added, less those that they have removed.
    fill: isize,
    /// The last column on its way to the upper factor, and the last row on its way from it.
    spike: Vec<Entry>,
    leaving_row: Vec<Entry>,
    change_pivots: Vec<Entry>,
    changes: Lists<Entry>,
    active: Active,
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
        let mut active = take(&mut self.active);
        active.load(size, columns);
        let (mut upper_rows, mut upper_columns) =
            (take(&mut self.upper_rows), take(&mut self.upper_columns));
        for lists in [&mut upper_rows, &mut upper_columns] {
            lists.resize(size, Vec::new());
            lists.iter_mut().for_each(Vec::clear);
        }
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
        for (&(row, _), entries) in self.order.iter().zip(upper.iter()) {
            let moved = entries.iter().map(|&(column, value)| (positions[column as usize], value));
            for (position, value) in moved.filter(|entry| entry.0 != NONE && entry.1.abs() > TINY) {
                upper_rows[row as usize].push((position, value));
                upper_columns[position as usize].push((row, value));
            }
        }
        self.order
            .extend((0..size).filter(|&row| placed[row].is_none()).map(|row| (row as u32, -1.0)));
        *work += 60 * size + 10 * upper.items().len();
        (self.upper_rows, self.upper_columns) = (upper_rows, upper_columns);
        self.active = active;
        placed
    }

    /// Replaces the column at `position`, whose row of the inverse was the last to be solved, by
    /// the last one that [entered](Self::solve_entering). Its entry there was `ratio`.
    pub fn update(&mut self, position: usize, ratio: f64, work: &mut usize) {
        let own = position as u32;
        let step = self.order.iter().position(|step| step.0 == own).expect("each has a step");
        let (_, old_pivot) = self.order.remove(step);
        self.order.push((own, old_pivot * ratio));
        let Self { upper_rows: rows, upper_columns: columns, spike, leaving_row, .. } = self;
        let mut remove = |from: &mut Vec<Entry>, others: &mut [Vec<Entry>]| {
            self.fill -= from.len() as isize;
            for (other, _) in from.drain(..) {
                let list = &mut others[other as usize];
                *work += 4 + list.len() / 2;
                list.swap_remove(
                    list.iter().position(|entry| entry.0 == own).expect("it is in both"),
                );
            }
        };
        remove(&mut rows[position], columns);
        remove(&mut columns[position], rows);
        columns[position].extend(spike.iter().filter(|entry| entry.0 != own));
        columns[position].iter().for_each(|&(row, value)| rows[row as usize].push((own, value)));
        let others = leaving_row.iter().filter(|entry| entry.0 != own);
        self.updates.push(others.map(|&(row, value)| (row, -old_pivot * value)));
        self.updated.push(own);
        self.fill += (spike.len() + 2 * leaving_row.len()) as isize;
        *work += self.order.len() / 2 + 4 * spike.len();
    }

    /// Replaces the column at `position` by the one that was `solved`, in a way that can be undone.
    pub fn change(&mut self, position: usize, solved: &[f64]) {
        self.change_pivots.push((position as u32, solved[position]));
        let entries = (0..).zip(solved.iter().copied());
        self.changes.push(entries.filter(|e| e.1.abs() > TINY && e.0 as usize != position));
    }

    pub fn num_changes(&self) -> usize {
        self.updated.len() + self.change_pivots.len()
    }

    /// What the updates add to the work of one solve.
    pub fn fill(&self) -> isize {
        self.fill.max(0)
    }

    pub fn undo_changes(&mut self) {
        self.change_pivots.clear();
        self.changes.truncate(0);
    }

    /// Multiplies by the inverse.
    pub fn solve(&self, vector: &mut [f64], work: &mut usize) {
        self.solve_lower(vector, work);
        self.solve_upper(vector, work);
    }

    /// The same for a column that is to enter.
    pub fn solve_entering(&mut self, vector: &mut [f64], work: &mut usize) {
        self.solve_lower(vector, work);
        collect(vector, &mut self.spike);
        self.solve_upper(vector, work);
    }

    fn solve_lower(&self, vector: &mut [f64], work: &mut usize) {
        for (&row, entries) in self.lower_rows.iter().zip(self.lower.iter()) {
            *work += spread(vector, (row, 1.0), entries);
        }
        for (&row, entries) in self.updated.iter().zip(self.updates.iter()) {
            vector[row as usize] -= dot(entries, vector);
        }
        *work += self.updates.items().len();
    }

    fn solve_upper(&self, vector: &mut [f64], work: &mut usize) {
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

    /// Multiplies by the transposed inverse. If `vector` is a unit, its position can be updated next.
    pub fn solve_transposed(&mut self, vector: &mut [f64], work: &mut usize) {
        for (index, &(position, pivot)) in self.change_pivots.iter().enumerate().rev() {
            let rest = dot(&self.changes[index], vector);
            vector[position as usize] = (vector[position as usize] - rest) / pivot;
        }
        self.leaving_row.clear();
        for &step in &self.order {
            if vector[step.0 as usize] != 0.0 {
                *work += spread(vector, step, &self.upper_rows[step.0 as usize]);
                self.leaving_row
                    .extend(Some((step.0, vector[step.0 as usize])).filter(|x| x.1 != 0.0));
            }
        }
        for (index, &row) in self.updated.iter().enumerate().rev() {
            *work += spread(vector, (row, 1.0), &self.updates[index]);
        }
        for (index, &row) in self.lower_rows.iter().enumerate().rev() {
            vector[row as usize] -= dot(&self.lower[index], vector);
        }
        *work += vector.len() + self.changes.items().len() + self.lower.items().len();
    }
}

fn collect(vector: &[f64], entries: &mut Vec<Entry>) {
    entries.clear();
    entries.push_filtered(
        (0..vector.len() as u32).zip(vector).map(|(at, &x)| ((at, x), x.abs() > TINY)),
    );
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
