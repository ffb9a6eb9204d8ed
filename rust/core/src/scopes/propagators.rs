//! The user's own propagators, which only the CDCL engine can consult.

use super::ScopedSolver;
use crate::engines::cdcl::{Context, Propagator};

impl ScopedSolver {
    /// From now on every model of [`solve`](Self::solve) satisfies `propagator`, whatever the scope.
    /// Optimisation does not consult it.
    pub fn add_propagator(&mut self, propagator: impl Propagator) {
        self.is_record_partial = true;
        self.engine.add_propagator(propagator);
    }

    /// As [`Solver::with_propagator`](crate::engines::cdcl::Solver::with_propagator).
    pub fn with_propagator<P: Propagator, T>(
        &mut self,
        action: impl FnOnce(&mut P, &mut Context) -> T,
    ) -> Option<T> {
        self.engine.with_propagator(action)
    }

    /// The first of its type, with the search left where it is.
    pub fn propagator_mut<P: Propagator>(&mut self) -> Option<&mut P> {
        self.engine.propagator_mut()
    }

    /// Removes those of this type. The clauses that they added stay.
    pub fn remove_propagator<P: Propagator>(&mut self) {
        self.engine.remove_propagator::<P>();
    }
}
