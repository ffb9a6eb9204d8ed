//! Unit propagation on the passes' copy of a formula, by counting false literals.

use crate::base::{Lists, Lit, Meter, Stopped};

pub struct Propagator<'a> {
    clauses: &'a Lists<Lit>,
    occurrences: Lists<u32>,
    /// By clause, the literals that are not false among the first `counted` of the trail.
    open: Vec<u32>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    counted: usize,
}

impl<'a> Propagator<'a> {
    pub fn new(
        clauses: &'a Lists<Lit>,
        num_vars: usize,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        Ok(Self {
            clauses,
            occurrences: meter.group(2 * num_vars, clauses.memberships())?,
            open: clauses.iter().map(|clause| clause.len() as u32).collect(),
            is_true: vec![false; 2 * num_vars],
            trail: Vec::new(),
            counted: 0,
        })
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Tells whether `lit` propagates without a conflict. If not, [`undo`](Self::undo) must follow.
    pub fn assume(&mut self, lit: Lit, meter: &mut Meter) -> Result<bool, Stopped> {
        let (mut holds, mut visited) = (!self.is_false(lit), 0);
        if holds && !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.trail.push(lit);
        }
        while holds && let Some(&next) = self.trail.get(self.counted) {
            self.counted += 1;
            visited += 1 + self.occurrences[(!next).index()].len();
            for &index in &self.occurrences[(!next).index()] {
                self.open[index as usize] -= 1;
                if self.open[index as usize] <= 1 {
                    let mut literals = self.clauses[index as usize].iter();
                    match literals.find(|&&lit| !self.is_true[(!lit).index()]) {
                        Some(&unit)
                            if !std::mem::replace(&mut self.is_true[unit.index()], true) =>
                        {
                            self.trail.push(unit);
                        }
                        Some(_) => {}
                        None => holds = false,
                    }
                }
            }
        }
        meter.spend(1 + visited / 2)?;
        Ok(holds)
    }

    /// Goes back to a length that the trail had without a conflict.
    pub fn undo(&mut self, len: usize) {
        for &lit in &self.trail[len..self.counted.max(len)] {
            self.occurrences[(!lit).index()]
                .iter()
                .for_each(|&index| self.open[index as usize] += 1);
        }
        self.trail.drain(len..).for_each(|lit| self.is_true[lit.index()] = false);
        self.counted = len;
    }
}
