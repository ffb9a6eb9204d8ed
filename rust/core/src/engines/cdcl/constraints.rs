//! Giving linear constraints to a solver.

use super::Solver;
use crate::base::{Control, Stopped};
use crate::encode::{Sink, encode, encode_constraints};
use crate::problem::{Constraint, Problem, SolveError};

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

    fn take_whole(&mut self, constraint: &Constraint) -> bool {
        self.add_native(constraint).is_some()
    }
}

impl Solver {
    /// Adds a constraint, as clauses or for native propagation; on error nothing changes.
    pub fn add_constraint(&mut self, constraint: &Constraint) -> Result<(), SolveError> {
        self.accept(constraint).map(|()| _ = encode(constraint, self))
    }

    /// Adds a problem whose literals were checked, and that has only clauses if there is a proof.
    /// Once stopped, the solver is of no further use.
    pub(crate) fn load(&mut self, problem: &Problem, control: &mut Control) -> Result<(), Stopped> {
        self.add_cnf(&problem.cnf, control)?;
        problem.constraints.iter().for_each(|each| self.accept(each).expect("it was checked"));
        let terms = problem.num_terms();
        control.require(self.room_for(terms, terms, self.num_vars()))?;
        encode_constraints(problem, self, control).map(drop)
    }

    /// Checks that `constraint` may be added, and makes models cover its literals.
    pub(crate) fn accept(&mut self, constraint: &Constraint) -> Result<(), SolveError> {
        if self.has_proof() {
            return Err(SolveError::Unprovable("linear constraints"));
        }
        Ok(self.declare_literals(&Vec::from_iter(constraint.literals()))?)
    }

    pub(crate) fn has_proof(&self) -> bool {
        self.engine.proof.is_on()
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
