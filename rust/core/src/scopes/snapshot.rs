//! All that a solver holds at one moment, as a plain problem for other methods.

use std::sync::Arc;

use super::ScopedSolver;
use super::record::hiding;
use crate::problem::{BadLiteral, Cnf, FIRST_PRIVATE, Model, Outcome, Problem};

/// Public variables keep their numbers, and the private ones follow. Open scopes count as asserted.
pub struct Snapshot {
    pub problem: Problem,
    num_public: u32,
}

impl Snapshot {
    /// A literal of the solver, declared before the snapshot, in the problem.
    pub fn inside(&self, literal: i32) -> i32 {
        match literal.unsigned_abs().checked_sub(FIRST_PRIVATE) {
            Some(index) => literal.signum() * (self.num_public + 1 + index) as i32,
            None => literal,
        }
    }

    /// A literal of the problem in the solver.
    fn outside(&self, literal: i32) -> i32 {
        match literal.unsigned_abs().checked_sub(self.num_public + 1) {
            Some(index) => literal.signum() * (FIRST_PRIVATE + index) as i32,
            None => literal,
        }
    }

    /// A model of the problem in the solver's terms.
    pub fn model_outside(&self, model: &Model) -> Model {
        let mut translated = Model::new(self.num_public);
        translated.numbers = model.numbers.clone();
        let own = model.literals().take(self.problem.cnf.num_vars() as usize);
        own.for_each(|literal| translated.set(self.outside(literal)));
        translated
    }

    /// The same for any answer.
    pub fn outcome_outside(&self, outcome: Outcome) -> Outcome {
        match outcome {
            Outcome::Sat(model) => Outcome::Sat(self.model_outside(&model)),
            Outcome::Unsat(core) => Outcome::Unsat(core.iter().map(|&l| self.outside(l)).collect()),
            Outcome::Unknown => Outcome::Unknown,
        }
    }
}

impl ScopedSolver {
    /// With the zero-terminated clauses `more`. Fails if all the variables together pass the limit.
    pub(super) fn snapshot(&self, more: &[i32]) -> Result<Snapshot, BadLiteral> {
        let empty = Snapshot { problem: Problem::default(), num_public: self.num_vars() };
        let (mut cnf, inside) = (Cnf::new(), |literal| empty.inside(literal));
        cnf.declare_vars(self.num_vars() + self.engine.num_private() as u32)?;
        cnf.declare_vars(more.iter().map(|l| inside(l.abs())).max().unwrap_or(0) as u32)?;
        let mut problem = Problem::from(cnf);
        for level in &self.levels {
            for (set, hidden) in level.sets() {
                let (cnf, hide) = (Arc::make_mut(&mut problem.cnf), hiding(set, hidden));
                set.clauses()
                    .for_each(|clause| cnf.push_valid(clause.iter().map(hide).map(inside)));
            }
            problem.append(&level.encoded.problem, level.selector, inside);
        }
        problem.append(&self.definitions.problem, None, inside);
        for clause in more.split_inclusive(|&literal| literal == 0) {
            let literals = clause[..clause.len() - 1].iter().copied();
            Arc::make_mut(&mut problem.cnf).push_valid(literals.map(inside));
        }
        Ok(Snapshot { problem, ..empty })
    }
}
