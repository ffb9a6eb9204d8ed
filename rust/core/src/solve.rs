//! Solving a formula once.

use crate::cdcl::{Limits, Options, Solver};
use crate::{Cnf, Control, Outcome, ProofWriter, SolveError, Stats};

/// Which reasoning a one-shot [`solve`] may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// CDCL, and whatever else the formula's structure calls for.
    Auto,
    Cdcl,
}

/// Decides whether `cnf` has a model in which all `assumptions` hold, and adds its work to `stats`.
pub fn solve(
    cnf: &Cnf,
    assumptions: &[i32],
    _method: Method,
    options: Options,
    proof: Option<ProofWriter>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    let mut solver = Solver::one_shot(options, proof);
    if solver.add_cnf(cnf, control).is_err() {
        return Ok(Outcome::Unknown);
    }
    solver.assume(assumptions)?;
    let limits = Limits::of_call(&solver.stats(), control);
    let outcome = solver.run(limits, control, &mut ());
    stats.absorb(&solver.stats());
    outcome
}
