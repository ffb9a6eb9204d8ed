//! The input in dense numbering, with the clauses of each literal.

use crate::lists::Lists;
use crate::{Cnf, Control, Lit, Progress, Shortage, Stopped, Var};

/// Clauses to load between two looks at the clock.
const CHECK_INTERVAL: usize = 1 << 14;

/// Numbers the variables in use from 0, keeping their order.
pub(crate) struct Numbering {
    outer: Vec<u32>,
    /// Empty where the numbers are too sparse for a table.
    inner: Vec<u32>,
}

impl Numbering {
    pub fn new(cnf: &Cnf, extra: &[i32]) -> Self {
        let used = || cnf.literals().iter().chain(extra).map(|literal| literal.unsigned_abs());
        let largest = used().max().unwrap_or(0);
        if largest as usize > 4 * (cnf.literals().len() + extra.len()) {
            let mut outer: Vec<u32> = used().collect();
            outer.sort_unstable();
            outer.dedup();
            return Self { outer, inner: Vec::new() };
        }
        let mut inner = vec![0; largest as usize + 1];
        used().for_each(|variable| inner[variable as usize] = 1);
        let outer: Vec<u32> = (1..=largest).filter(|&var| inner[var as usize] == 1).collect();
        (0..).zip(&outer).for_each(|(index, &variable)| inner[variable as usize] = index);
        Self { outer, inner }
    }

    pub fn len(&self) -> usize {
        self.outer.len()
    }

    pub fn find(&self, literal: i32) -> Option<Lit> {
        let variable = literal.unsigned_abs();
        let index = match self.inner.get(variable as usize) {
            Some(&index) => index as usize,
            None => self.outer.binary_search(&variable).ok()?,
        };
        (self.outer.get(index) == Some(&variable))
            .then(|| Var::from_index(index).with_value(literal > 0))
    }

    pub fn inner(&self, literal: i32) -> Lit {
        self.find(literal).expect("the variable was numbered")
    }

    pub fn outer(&self, literal: Lit) -> i32 {
        let variable = self.outer[literal.var().index()] as i32;
        if literal.is_negative() { -variable } else { variable }
    }
}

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
            if (index + 1).is_multiple_of(CHECK_INTERVAL) {
                control.check(Progress::default())?;
            }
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
