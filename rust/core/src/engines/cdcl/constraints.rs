//! Giving linear constraints to a solver.

use super::Solver;
use crate::base::{Control, Stopped};
use crate::encode::{Sink, Watched, encode};
use crate::problem::{BadLiteral, Constraint};

/// A native constraint of a solver, or of its forks.
#[derive(Clone, Copy, Debug)]
pub struct Handle(usize);

impl Sink for Solver {
    fn fresh(&mut self) -> i32 {
        self.new_private_var()
    }

    fn add(&mut self, clause: &[i32]) {
        self.add_clause(clause).expect("an encoding has the literals that it was given");
    }
}

impl Solver {
    /// Adds a constraint, as clauses or for native propagation; on error nothing changes.
    ///
    /// # Panics
    /// If the solver writes a proof, which could not account for it.
    pub fn add_constraint(&mut self, constraint: &Constraint) -> Result<(), BadLiteral> {
        self.accept(constraint)?;
        if !encode(constraint, self) {
            self.add_native(constraint).expect("wide constraints are encoded");
        }
        Ok(())
    }

    /// Adds constraints of valid literals. Once stopped, the solver is of no further use.
    pub(crate) fn load_constraints(
        &mut self,
        constraints: &[Constraint],
        control: &mut Control,
    ) -> Result<(), Stopped> {
        let terms = constraints.iter().map(|constraint| constraint.terms().len()).sum();
        let largest =
            constraints.iter().flat_map(Constraint::literals).map(i32::unsigned_abs).max();
        control.require(self.room_for(terms, terms, largest.unwrap_or(0)))?;
        let mut watched = Watched::new(self, control);
        for constraint in constraints {
            watched.sink.accept(constraint).expect("the literals were checked");
            if !encode(constraint, &mut watched) {
                watched.sink.add_native(constraint).expect("wide constraints are encoded");
            }
            watched.check()?;
        }
        Ok(())
    }

    /// Checks the literals, and makes models cover them.
    pub(crate) fn accept(&mut self, constraint: &Constraint) -> Result<(), BadLiteral> {
        assert!(!self.engine.proof.is_on(), "a proof cannot account for linear constraints");
        let literals: Vec<i32> = constraint.literals().collect();
        self.validate(&literals)?;
        let names = literals.iter().map(|literal| literal.unsigned_abs());
        self.declare_vars(
            names.filter(|&name| name <= crate::problem::MAX_VARIABLE).max().unwrap_or(0),
        )
    }

    /// Adds a constraint of valid literals for native propagation, unless it is too wide for that.
    pub(crate) fn add_native(&mut self, constraint: &Constraint) -> Option<Handle> {
        let (terms, bound) = constraint.narrow()?;
        Some(self.add_terms(&terms, bound))
    }

    /// The same for positive weights as they are, the heaviest first, on distinct variables and
    /// below 2⁶² together. A bound that is to be raised needs this: normalising depends on it.
    pub(crate) fn add_terms(&mut self, terms: &[(i64, i32)], bound: i64) -> Handle {
        self.engine.backtrack(0);
        for &(_, literal) in terms {
            let outer = self.import(literal);
            _ = self.bring_back(outer);
        }
        self.add_restored();
        let mut allowance = terms.iter().map(|term| term.0).sum::<i64>() - bound;
        let mut free = Vec::with_capacity(terms.len());
        for &(weight, literal) in terms {
            let outer = self.import(literal);
            let place = self.bring_back(outer);
            let value =
                place.map_or_else(|v| if v { 1 } else { -1 }, |l| self.engine.trail.value(l));
            match place {
                Ok(inner) if value == 0 => {
                    self.engine.flags[inner.var()].weighed = true;
                    free.push((weight, inner));
                }
                _ if value < 0 => allowance -= weight,
                _ => {}
            }
        }
        let engine = &mut *self.engine;
        engine.repair.forget();
        engine.slacks.retreat(&mut engine.trail);
        Handle(engine.slacks.add(free, allowance.max(-1)))
    }

    /// Raises the bound of a native constraint, in the units of its terms.
    pub(crate) fn tighten(&mut self, handle: Handle, by: i64) {
        self.engine.backtrack(0);
        self.engine.slacks.tighten(handle.0, by);
    }
}
