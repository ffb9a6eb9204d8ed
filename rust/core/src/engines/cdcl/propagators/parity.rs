//! Gauss-Jordan elimination during search.
//!
//! The clauses of the XOR constraints stay, so the matrices only find sooner what those imply, and can
//! be dropped at any time.

use super::echelon::{Consequence, Echelon};
use super::{Context, Halt, Propagator};
use crate::base::{Lit, Renaming, Var};
use crate::reason::xor::Matrix;

const WORK_PER_TICK: usize = 12;

#[derive(Clone, Default)]
pub struct Parity {
    matrices: Vec<Echelon>,
    /// By variable, its matrix and column.
    columns: Vec<Option<(u32, u32)>>,
    /// The trail has been read up to here, and these of its positions had a column.
    read: usize,
    assigned: Vec<(u32, (u32, u32))>,
    /// The matrices that may have a consequence.
    changed: Vec<u32>,
    /// The conflicts that the matrices have found since the engine had `reviewed_at`.
    conflicts: u64,
    pub reviewed_at: u64,
    reason: Vec<Lit>,
}

impl Parity {
    /// From solved matrices, each with the frozen variables of its columns.
    pub fn new(systems: &[(&[Var], Matrix)], num_vars: usize) -> Self {
        let echelon = |(vars, matrix): &(&[Var], Matrix)| {
            let rows = matrix
                .rows()
                .map(|(basic, rest, is_odd)| ([basic].into_iter().chain(rest).collect(), is_odd));
            Echelon::new(vars, rows)
        };
        let mut parity =
            Self { matrices: systems.iter().map(echelon).collect(), ..Self::default() };
        parity.find_columns(num_vars);
        parity
    }

    pub fn num_rows(&self) -> usize {
        self.matrices.iter().map(Echelon::len).sum()
    }

    /// Undoes all that it has asked of the search.
    pub fn release(&mut self, search: &mut Context) {
        let vars = self.matrices.iter().flat_map(|matrix| matrix.vars.iter().flatten());
        vars.for_each(|&var| search.melt(var));
        search.engine.decide_last(None);
    }

    fn note_change(changed: &mut Vec<u32>, matrix: u32) {
        if !changed.contains(&matrix) {
            changed.push(matrix);
        }
    }

    fn read_on(&mut self, trail: &[Lit]) {
        let start = std::mem::replace(&mut self.read, trail.len());
        for (position, literal) in (start as u32..).zip(&trail[start..]) {
            if let Some(&Some((index, column))) = self.columns.get(literal.var().index()) {
                self.matrices[index as usize].set(column, Some(!literal.is_negative()));
                self.assigned.push((position, (index, column)));
                Self::note_change(&mut self.changed, index);
            }
        }
    }

    fn find_columns(&mut self, num_vars: usize) {
        self.columns = vec![None; num_vars];
        for (matrix, index) in self.matrices.iter().zip(0..) {
            for (var, column) in matrix.vars.iter().zip(0..) {
                var.iter().for_each(|var| self.columns[var.index()] = Some((index, column)));
            }
        }
        self.changed = (0..self.matrices.len() as u32).collect();
    }

    /// Assigns what one matrix implies.
    fn inspect(&mut self, index: usize, search: &mut Context) -> Result<(), Halt> {
        let matrix = &mut self.matrices[index];
        matrix.restore();
        while let Some((consequence, row)) = matrix.next_consequence(search.trail().len()) {
            let falsified = |var: Var| var.with_value(search.value(var.positive()) < 0);
            self.reason.clear();
            self.reason.extend(
                matrix.assigned(row).map(falsified).filter(|&lit| search.level_of(lit) > 0),
            );
            search.spend(1 + self.reason.len() / 4);
            let Consequence::Implies(var, value) = consequence else {
                search.options().credit(|all| &all.gauss, 1);
                self.conflicts += 1;
                return Err(search.conflict(&self.reason));
            };
            let because = search.because(&self.reason);
            search.imply(var.with_value(value), because);
        }
        Ok(())
    }
}

impl Propagator for Parity {
    fn propagate(&mut self, search: &mut Context) -> Result<(), Halt> {
        search.spend((search.trail().len() - self.read) / 8);
        self.read_on(search.trail());
        while let Some(&index) = self.changed.last() {
            let result = self.inspect(index as usize, search);
            search
                .spend(1 + std::mem::take(&mut self.matrices[index as usize].work) / WORK_PER_TICK);
            result?;
            // A basic variable is in no other row, so what the matrix implied changes nothing in it.
            self.read_on(search.trail());
            self.changed.pop();
        }
        Ok(())
    }

    fn backtrack(&mut self, len: usize) -> u64 {
        self.read = self.read.min(len);
        while let Some((_, (index, column))) = self.assigned.pop_if(|last| last.0 as usize >= len) {
            self.matrices[index as usize].set(column, None);
            Self::note_change(&mut self.changed, index);
        }
        self.matrices.iter_mut().for_each(|matrix| matrix.reopen(len));
        0
    }

    fn rename(&mut self, renaming: &Renaming, search: &Context) {
        self.backtrack(0);
        for matrix in &mut self.matrices {
            for column in 0..matrix.vars.len() {
                let Some(var) = matrix.vars[column] else { continue };
                matrix.vars[column] = renaming.var(var);
                if renaming.var(var).is_none() {
                    matrix.set(column as u32, Some(search.value(var.positive()) > 0));
                }
            }
        }
        self.find_columns(renaming.num_kept());
    }

    fn review(&mut self, search: &mut Context) -> bool {
        let all = search.stats().conflicts - self.reviewed_at;
        if all <= search.options().gauss_interval {
            return true;
        }
        self.reviewed_at = search.stats().conflicts;
        let has_paid = std::mem::take(&mut self.conflicts) * search.options().gauss_part >= all;
        if !has_paid {
            self.release(search);
        }
        has_paid
    }

    fn rank(&self) -> u8 {
        1
    }

    fn is_redundant(&self) -> bool {
        true
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }
}
