//! Conflict-driven clause learning, with simplification before and during search.
//!
//! [`Solver`] speaks the user's numbering. Behind it, `clauses` keeps the clauses in step with the
//! proof, `data` holds the other structures, and `search` and `simplify` hold one technique per file.
//! A [`Propagator`] adds a kind of constraint, and `team` adds threads.

mod clauses;
mod constraints;
mod data;
mod engine;
mod inherit;
mod input;
mod lemmas;
mod outcome;
mod preprocess;
mod propagators;
mod room;
mod search;
mod simplify;
mod solver;
mod steer;
mod team;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use constraints::Handle;
pub use preprocess::{Preprocessed, preprocess};
pub(crate) use propagators::integers::Integers;
pub use propagators::{Context, Explanation, Halt, Propagator};
pub use solver::Solver;
pub use team::{Lemma, Role};
pub use trace::{Step, TraceError, trace};
