//! Checking DRAT backwards, after Heule, Hunt and Wetzler.
//!
//! The forward pass adds and deletes clauses unchecked until unit propagation finds a conflict. The
//! backward pass undoes those steps, and verifies only the lemmas that something later has used:
//! the core.

mod backward;
mod clauses;
mod forward;
mod propagate;
mod trimmed;

use clauses::ClauseRef;
use trimmed::Trimmed;

use super::{CheckError, Subject};
use crate::base::{Control, Lit};
use crate::io::{Input, Line};
use crate::proof::ProofEncoding;

/// A step that took effect in the forward pass.
#[derive(Clone, Copy)]
enum Event {
    /// `height` is the length of the trail before the step, and `pivot` the lemma's first literal.
    Add {
        clause: ClauseRef,
        pivot: Lit,
        height: u32,
        step: u64,
    },
    Delete(ClauseRef),
}

/// Verifies the proof. The result holds its core with hints if `keep_hints`, and no step otherwise.
pub(super) fn check(
    subject: Subject,
    input: Input,
    encoding: ProofEncoding,
    keep_hints: bool,
    solver_line: impl FnMut(&mut Line),
    control: &mut Control,
) -> Result<Trimmed, CheckError> {
    let history = forward::replay(subject, input, encoding, solver_line, control)?;
    backward::verify(history, subject.num_clauses(), keep_hints, control)
}
