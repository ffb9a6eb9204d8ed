//! Conflict-driven clause learning, with simplification before and during search.
//!
//! [`Solver`] speaks the user's numbering. Behind it, `data` holds the structures that each own
//! one invariant, and `search` and `simplify` hold one technique per file. `team` adds threads.

mod clauses;
mod constraints;
mod data;
mod engine;
mod inherit;
mod outcome;
mod preprocess;
mod rebuild;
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
pub(crate) use search::{Bounder, Verdict};
pub use solver::Solver;
pub use team::{Lemma, Role};
pub use trace::{Step, TraceError, trace};
