//! Dense numbers for variables, so that memory follows how many there are and not how large.

use rustc_hash::FxHashMap;

use super::{CheckError, Subject};
use crate::base::{Lit, Var};
use crate::io::ReadError;

const MAX_DISTINCT: usize = 1 << 29;

/// Variables 1 to `direct` keep their order, and the others follow as they appear.
#[derive(Default)]
pub(super) struct Numbering {
    direct: usize,
    sparse: FxHashMap<u64, Var>,
    /// The outer number of each variable past the direct ones.
    outer: Vec<u64>,
}

impl Numbering {
    pub fn new(subject: Subject) -> Self {
        let direct = subject.cnf.literals().len().min(subject.cnf.num_vars() as usize);
        Self { direct, ..Self::default() }
    }

    pub fn num_vars(&self) -> usize {
        self.direct + self.outer.len()
    }

    /// `literal` must not be 0.
    #[inline]
    pub fn import(&mut self, literal: i64) -> Result<Lit, CheckError> {
        let outer = literal.unsigned_abs();
        let var = match outer <= self.direct as u64 {
            true => Var::from_index(outer as usize - 1),
            false => self.import_sparse(outer)?,
        };
        Ok(var.with_value(literal > 0))
    }

    fn import_sparse(&mut self, outer: u64) -> Result<Var, CheckError> {
        if let Some(&var) = self.sparse.get(&outer) {
            return Ok(var);
        }
        if self.num_vars() == MAX_DISTINCT {
            let limit =
                format!("the proof is above the limit of {MAX_DISTINCT} distinct variables");
            return Err(ReadError::Limit(limit).into());
        }
        let var = Var::from_index(self.num_vars());
        self.sparse.try_reserve(1)?;
        self.outer.try_reserve(1)?;
        self.sparse.insert(outer, var);
        self.outer.push(outer);
        Ok(var)
    }

    pub fn export(&self, lit: Lit) -> i64 {
        match lit.var().index().checked_sub(self.direct) {
            None => lit.to_dimacs().into(),
            Some(index) if lit.is_negative() => -(self.outer[index] as i64),
            Some(index) => self.outer[index] as i64,
        }
    }
}

/// Lengthens a table that has an entry for each variable or literal.
#[inline]
pub(super) fn grow<T: Clone + Default>(
    table: &mut Vec<T>,
    length: usize,
) -> Result<(), CheckError> {
    if table.len() < length {
        table.try_reserve(length - table.len())?;
        table.resize(length, T::default());
    }
    Ok(())
}
