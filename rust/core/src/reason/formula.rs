//! The tidy copy of a formula that the passes work on.
//!
//! Invariant: variables are numbered densely and units are propagated. Each clause is sorted and
//! has two or more distinct variables, except in a refuted formula, which is one empty clause.

use rustc_hash::FxHashMap;

use super::propagation::Propagator;
use crate::base::{Lists, Lit, Meter, Shortage, Stopped, Var};
use crate::problem::{Cnf, Model};

/// Keeps every index into the copy, and into the graphs made from it, within 32 bits.
const MAX_LITERALS: usize = 1 << 28;

pub struct Formula {
    pub clauses: Lists<Lit>,
    /// The user's number of each variable.
    names: Vec<i32>,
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
        let formula = Self::renumbered(cnf, meter)?;
        let has_units = formula.clauses.iter().any(|clause| clause.len() < 2);
        if has_units { formula.with_units(&[], meter) } else { Ok(formula) }
    }

    fn renumbered(cnf: &Cnf, meter: &mut Meter) -> Result<Self, Stopped> {
        let mut names = Vec::new();
        // Numbers that would make the table larger than the formula go in a map. 0 is "unseen".
        let mut table = vec![0; cnf.literals().len().min(cnf.num_vars() as usize) + 1];
        let mut map = FxHashMap::default();
        let mut clauses = Lists::default();
        let mut sorted = Vec::new();
        for clause in cnf.clauses() {
            meter.scan(clause.len())?;
            sorted.clear();
            for &literal in clause {
                let name = literal.abs();
                let number =
                    table.get_mut(name as usize).unwrap_or_else(|| map.entry(name).or_insert(0));
                if *number == 0 {
                    names.push(name);
                    *number = names.len() as i32;
                }
                sorted.push(Lit::from_dimacs(*number).negate_if(literal < 0));
            }
            sorted.sort_unstable();
            sorted.dedup();
            if sorted.windows(2).all(|pair| pair[0] != !pair[1]) {
                clauses.push(sorted.iter().copied());
            }
        }
        Ok(Self { clauses, names, units: Vec::new() })
    }

    /// Other clauses over the same variables. They must keep to the invariant.
    pub fn with_clauses(&self, clauses: Lists<Lit>) -> Self {
        Self { clauses, names: self.names.clone(), units: self.units.clone() }
    }

    /// What is left once `units` and the unit clauses are propagated.
    pub fn with_units(&self, units: &[Lit], meter: &mut Meter) -> Result<Self, Stopped> {
        let mut propagator = Propagator::new(&self.clauses, self.num_vars(), meter)?;
        let mut left = self.with_clauses(Lists::default());
        for unit in units.chunks(1).chain(self.clauses.iter().filter(|clause| clause.len() < 2)) {
            if unit.is_empty() || !propagator.assume(unit[0], meter)? {
                left.clauses.push([]);
                return Ok(left);
            }
        }
        left.units.extend(propagator.trail().iter().map(|&unit| self.external(unit)));
        for clause in self.clauses.iter() {
            meter.scan(clause.len())?;
            if !clause.iter().any(|&lit| propagator.is_true(lit)) {
                left.clauses.push_where(clause, |lit| !propagator.is_false(lit));
            }
        }
        Ok(left)
    }

    pub fn is_refuted(&self) -> bool {
        self.clauses.iter().next().is_some_and(<[Lit]>::is_empty)
    }

    pub fn num_vars(&self) -> usize {
        self.names.len()
    }

    pub fn num_literals(&self) -> usize {
        2 * self.names.len()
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

    /// `lit` in the user's numbering.
    pub fn external(&self, lit: Lit) -> i32 {
        let name = self.names[lit.var().index()];
        if lit.is_negative() { -name } else { name }
    }

    /// The model of `cnf`, the source of this copy, that `values` make; if they do make one.
    pub fn checked_model(&self, cnf: &Cnf, values: &[bool]) -> Option<Model> {
        let mut model = Model::new(cnf.num_vars());
        for (index, &value) in values.iter().enumerate() {
            model.set(self.external(Var::from_index(index).with_value(value)));
        }
        self.units.iter().for_each(|&unit| model.set(unit));
        model.first_falsified(cnf).is_none().then_some(model)
    }
}
