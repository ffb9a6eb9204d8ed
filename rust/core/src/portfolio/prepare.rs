//! What is done once, before a problem is spread over machines.

use std::sync::Arc;

use super::structured::is_combinatorial;
use super::{Call, Method};
use crate::base::{Control, Meter, Options, Stats};
use crate::engines::cdcl::Preprocessed;
use crate::problem::{Cnf, Outcome, SolveError};
use crate::proof::Tracer;
use crate::reason::is_unstructured;

/// How likely splitting is to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Look-ahead refutes it best, and local search finds its models.
    Random,
    /// No circuit, and simplification leaves most of its variables.
    Combinatorial,
    Other,
}

/// What [`prepare`] gives.
pub enum Preparation {
    /// The answer; unknown if the control said stop.
    Ended(Outcome),
    /// Clauses that are equisatisfiable under the assumptions, perhaps with further variables.
    Open { simplified: Box<Preprocessed>, kind: Kind },
}

/// As [`solve`](super::solve) for about `ticks`, which settles easy formulas. Of others, it passes
/// on what simplification, parity, counting and symmetry have made of them.
///
/// Steps that follow from those clauses may be added to `proof` afterwards.
pub fn prepare(
    (cnf, assumptions): (&Arc<Cnf>, &[i32]),
    method: Method,
    options: Options,
    proof: Option<&Tracer>,
    ticks: u64,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Preparation, SolveError> {
    let (proof, meter) = (proof.map(Tracer::branch), Meter::new(control, stats));
    let mut call = Call { assumptions, options, proof, meter, pause: ticks, paused: None };
    if ticks > 0 {
        let outcome = call.run(&cnf.clone().into(), method)?;
        if !matches!(outcome, Outcome::Unknown) || call.meter.control.has_stopped() {
            return Ok(Preparation::Ended(outcome));
        }
    }
    let kind = match &call.paused {
        _ if is_unstructured(cnf) => Kind::Random,
        Some(solver) if solver.is_circuit() == Some(true) || !is_combinatorial(solver) => {
            Kind::Other
        }
        _ => Kind::Combinatorial,
    };
    let simplified = match call.paused {
        Some(solver) => solver.into_clauses(assumptions)?,
        None => Preprocessed { cnf: Cnf::clone(cnf), ..Preprocessed::default() },
    };
    Ok(Preparation::Open { simplified: simplified.into(), kind })
}
