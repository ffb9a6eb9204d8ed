//! Writing proofs. Searches report their steps to a [`Tracer`], and a [`Format`] spells them.

mod drat;
mod tracer;

pub use drat::ProofEncoding;
pub use tracer::{ProofBuffer, Tracer};

/// Why a clause comes or goes. DRAT spells the first two alike, but other formats do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Unit propagation refutes its negation (RUP).
    Implied,
    /// It helps to define the fresh variable of its first literal, on which it is RAT.
    Definition,
    /// One copy of it is no longer needed.
    Deletion,
}

/// A way to spell proofs. The steps of several threads interleave, so each must stand alone.
pub trait Format: Send + Sync {
    fn spell(&self, rule: Rule, clause: &[i32], out: &mut Vec<u8>);
}
