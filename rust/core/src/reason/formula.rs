//! The tidy copy of a formula that the passes work on.
//!
//! Invariant: variables are numbered densely and units are propagated. Each clause is sorted and
//! has two or more distinct variables, except in a refuted formula, which is one empty clause.

use std::sync::Arc;

use super::propagation::{Tracking, UnitPropagator};
use crate::base::{Lists, Lit, Meter, Shortage, Stopped, Var, normalize};
use crate::problem::{Cnf, Model, Numbering};

/// Keeps every index into the copy, and into the graphs made from it, within 32 bits.
const MAX_LITERALS: usize = 1 << 28;

pub struct Formula {
    pub clauses: Lists<Lit>,
    pub numbering: Arc<Numbering>,
    /// The propagated literals, in the user's numbering. No clause has their variables.
    units: Vec<i32>,
}

impl Formula {
    pub fn new(cnf: &Cnf, meter: &mut Meter) -> Result<Self, Stopped> {
        if cnf.literals().len() > MAX_LITERALS {
            return Err(Stopped);
        }
        // The copy takes about two ticks a literal, and is of no use without more to work on it.
        meter.require(5 * cnf.literals().len())?;
        // The passes are optional, so a lack of memory only skips them.
        Shortage::probe(16 * cnf.num_bytes()).map_err(|_| Stopped)?;
        let (mut numbering, mut clauses) = (Numbering::sized_for(cnf), Lists::default());
        let mut literals = Vec::new();
        for clause in cnf.clauses() {
            meter.scan(clause.len())?;
            literals.clear();
            literals.extend(clause.iter().map(|&literal| numbering.import(literal)));
            if normalize(&mut literals) {
                clauses.push(literals.iter().copied());
            }
        }
        let formula = Self { clauses, numbering: numbering.into(), units: Vec::new() };
        let has_units = formula.clauses.iter().any(|clause| clause.len() < 2);
        if has_units { formula.with_units(&[], meter) } else { Ok(formula) }
    }

    /// Other clauses over the same variables. They must keep to the invariant.
    pub fn with_clauses(&self, clauses: Lists<Lit>) -> Self {
        Self { clauses, numbering: self.numbering.clone(), units: self.units.clone() }
    }

    pub fn propagator(&self, meter: &mut Meter) -> Result<UnitPropagator, Stopped> {
        UnitPropagator::new(self.clauses.clone(), self.num_vars(), Tracking::Units, meter)
    }

    /// What is left once `units` and the unit clauses are propagated.
    pub fn with_units(&self, units: &[Lit], meter: &mut Meter) -> Result<Self, Stopped> {
        let mut propagator = self.propagator(meter)?;
        let mut left = self.with_clauses(Lists::default());
        for unit in units.chunks(1).chain(self.clauses.iter().filter(|clause| clause.len() < 2)) {
            if unit.is_empty() || !propagator.probe(unit[0], meter)? {
                left.clauses.push([]);
                return Ok(left);
            }
        }
        left.units.extend(propagator.literals().iter().map(|&unit| self.numbering.outer(unit)));
        for clause in self.clauses.iter() {
            meter.scan(clause.len())?;
            if !clause.iter().any(|&lit| propagator.is_true(lit)) {
                left.clauses.push_where(clause, |lit| !propagator.is_true(!lit));
            }
        }
        Ok(left)
    }

    pub fn is_refuted(&self) -> bool {
        self.clauses.iter().next().is_some_and(<[Lit]>::is_empty)
    }

    pub fn num_vars(&self) -> usize {
        self.numbering.len()
    }

    pub fn num_literals(&self) -> usize {
        2 * self.numbering.len()
    }

    /// For each literal, the indices of the `wanted` clauses that have it.
    pub fn occurrences(
        &self,
        wanted: impl Fn(&[Lit]) -> bool,
        meter: &mut Meter,
    ) -> Result<Lists<u32>, Stopped> {
        let pairs = (self.clauses.iter().zip(0u32..).filter(|(clause, _)| wanted(clause)))
            .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.index(), index)));
        meter.group(self.num_literals(), pairs)
    }

    /// For each literal, those that share a binary clause with it.
    pub fn partners(&self, meter: &mut Meter) -> Result<Lists<Lit>, Stopped> {
        let pairs = (self.clauses.iter().filter(|clause| clause.len() == 2))
            .flat_map(|clause| [(clause[0].index(), clause[1]), (clause[1].index(), clause[0])]);
        meter.group(self.num_literals(), pairs)
    }

    /// The model of `cnf`, the source of this copy, that `values` make; if they do make one.
    pub fn checked_model(&self, cnf: &Cnf, values: &[bool]) -> Option<Model> {
        let mut model = Model::new(cnf.num_vars());
        for (index, &value) in values.iter().enumerate() {
            model.set(self.numbering.outer(Var::from_index(index).with_value(value)));
        }
        self.units.iter().for_each(|&unit| model.set(unit));
        model.first_falsified(cnf).is_none().then_some(model)
    }
}
