//! Problems and their answers, in the user's numbering: clauses, linear constraints, objectives, models.

mod answer;
mod cnf;
mod constraint;
mod numbering;
mod objective;

use std::sync::Arc;

pub(crate) use answer::{FIRST_PRIVATE, Report};
pub use answer::{Model, Outcome, SolveError};
pub use cnf::{BadLiteral, Cnf, MAX_VARIABLE};
pub use constraint::Constraint;
pub(crate) use constraint::merged;
pub use num_bigint::BigInt;
pub(crate) use numbering::Numbering;
pub use objective::Objective;

/// Clauses and constraints. `cnf` declares every variable of the constraints too.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub cnf: Arc<Cnf>,
    pub constraints: Arc<Vec<Constraint>>,
}

impl Problem {
    /// About what a search allocates for it before its first look at the limits.
    pub(crate) fn working_bytes(&self) -> usize {
        let terms = self.constraints.iter().map(|constraint| 1 + constraint.terms().len());
        2 * self.cnf.num_bytes() + 256 * terms.sum::<usize>()
    }

    pub fn holds(&self, model: &Model) -> bool {
        model.first_falsified(&self.cnf).is_none()
            && self.constraints.iter().all(|constraint| constraint.holds(model))
    }
}
