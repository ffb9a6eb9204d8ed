//! The input in dense numbering, with the clauses of each literal.

use crate::base::{Control, Lists, Lit, Shortage, Stopped};
use crate::problem::{Cnf, Numbering};

/// Invariant: clauses keep their input positions, and none repeats a literal.
pub(crate) struct Formula {
    pub clauses: Lists<Lit>,
    /// For each literal, the clauses that hold it, in order.
    pub occurrences: Lists<u32>,
}

impl Formula {
    pub fn new(cnf: &Cnf, numbering: &Numbering, control: &mut Control) -> Result<Self, Stopped> {
        let bytes = 10 * cnf.num_bytes() + 200 * numbering.len() + cnf.num_vars() as usize;
        control.require(Shortage::probe(bytes))?;
        let mut clauses = Lists::default();
        let mut last_seen = vec![usize::MAX; 2 * numbering.len()];
        for (index, clause) in cnf.clauses().enumerate() {
            control.spend(clause.len())?;
            let literals = clause.iter().map(|&literal| numbering.inner(literal));
            clauses.push(
                literals.filter(|l| std::mem::replace(&mut last_seen[l.index()], index) != index),
            );
        }
        Ok(Self::from_clauses(clauses, numbering.len()))
    }

    pub fn from_clauses(clauses: Lists<Lit>, num_vars: usize) -> Self {
        Self { occurrences: Lists::grouped(2 * num_vars, clauses.memberships()), clauses }
    }

    pub fn num_vars(&self) -> usize {
        self.occurrences.len() / 2
    }
}
