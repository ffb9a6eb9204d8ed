//! Dense numbers for the variables that a problem uses.

use super::Cnf;
use crate::base::{Lit, Var};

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
