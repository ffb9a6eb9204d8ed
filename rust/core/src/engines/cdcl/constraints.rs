//! Giving linear constraints and natives to a solver.

use super::Solver;
use super::propagators::Context;
use super::propagators::integers::Integers;
use super::propagators::linear::Linear;
use crate::base::{Control, Stopped};
use crate::encode::{Sink, encode, encode_constraints};
use crate::problem::natives::Natives;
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
        encode_constraints(problem, self, control)?;
        if !problem.natives.are_idle() {
            control.require(self.room_for(0, 16 * problem.natives.size(), self.num_vars()))?;
            self.add_natives(&problem.natives);
        }
        Ok(())
    }

    /// Their numbers go on from [`num_natives`](Self::num_natives), and their literals are valid.
    pub(crate) fn add_natives(&mut self, natives: &Natives) {
        self.engine.backtrack(0);
        self.engine.bring_in(&natives.literals(), |_, _| {});
        self.engine.attach_pending();
        // The lucky phases would decide without it.
        self.engine.is_lucky_due = false;
        if self.propagator_mut::<Integers>().is_none() {
            self.add_propagator(Integers::default());
        }
        self.with_propagator(|integers: &mut Integers, search| integers.load(natives, search));
    }

    pub(crate) fn num_natives(&self) -> u32 {
        self.engine.propagators.find().map_or(0, Integers::num_numbers)
    }

    /// Checks that `constraint` may be added, and makes models cover its literals.
    pub(crate) fn accept(&mut self, constraint: &Constraint) -> Result<(), SolveError> {
        if self.has_proof() {
            return Err(SolveError::Unprovable("linear constraints"));
        }
        Ok(self.declare_literals(&Vec::from_iter(constraint.literals()))?)
    }

    pub(crate) fn has_proof(&self) -> bool {
        self.engine.proof.is_some()
    }

    /// Adds a constraint of valid literals for native propagation, unless it is too wide for that.
    pub(crate) fn add_native(&mut self, constraint: &Constraint) -> Option<Handle> {
        let (terms, bound) = constraint.narrow()?;
        Some(self.add_terms(&terms, bound))
    }

    /// The same for positive weights as they are, the heaviest first, on distinct variables and
    /// below 2⁶² together. A bound that is to be raised needs this: normalising depends on it.
    pub(crate) fn add_terms(&mut self, terms: &[(i64, i32)], bound: i64) -> Handle {
        self.engine.bring_in(&Vec::from_iter(terms.iter().map(|term| term.1)), |_, _| {});
        self.engine.repair.forget();
        if self.propagator_mut::<Linear>().is_none() {
            self.add_propagator(Linear::default());
        }
        let add = |linear: &mut Linear, search: &mut Context| linear.add(terms, bound, search);
        Handle(self.with_propagator(add).expect("it was just added"))
    }

    /// Raises the bound of a native constraint, in the units of its terms.
    pub(crate) fn tighten(&mut self, handle: Handle, by: i64) {
        self.engine.backtrack(0);
        self.propagator_mut::<Linear>()
            .expect("the handle is of this solver")
            .tighten(handle.0, by);
    }
}
