//! Linear constraints on literals, and objectives, with integers of any size.

pub(crate) mod adders;
mod constraint;
pub(crate) mod cutting;
pub(crate) mod encode;
mod inequality;
mod modulo;
mod objective;
mod relaxation;
mod solve;
#[cfg(test)]
mod tests;
pub(crate) mod totalizer;

use std::sync::Arc;

pub use constraint::Constraint;
pub use encode::{Sink, encode_at_most};
pub use modulo::encode_at_most_modulo;
pub use num_bigint::BigInt;
pub use objective::Objective;
pub use solve::solve;
pub use totalizer::{Count, Totalizer};

use crate::{Cnf, Model};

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
