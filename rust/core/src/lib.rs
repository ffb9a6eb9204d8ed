//! The engine of satcore: SAT solving, model counting, DIMACS files and proofs.
//!
//! Clauses are slices of nonzero integers, as in DIMACS. Whatever can run long takes a [`Control`],
//! which holds its limits.
//!
//! ```
//! use satcore::cdcl::Options;
//! use satcore::{Cnf, Control, Method, Outcome, Stats, solve};
//!
//! let cnf = Cnf::from_clauses([vec![1, 2], vec![-1, 2], vec![-2, -3]])?;
//! let (mut control, mut stats) = (Control::unlimited(), Stats::default());
//! control.conflicts = Some(1_000_000);
//! match solve(&cnf, &[], Method::Auto, Options::default(), None, &mut control, &mut stats)? {
//!     Outcome::Sat(model) => assert!(model.holds(2) && model.holds(-3)),
//!     other => panic!("this formula has a model, but the answer is {other:?}"),
//! }
//! # Ok::<(), satcore::SolveError>(())
//! ```
//!
//! | For | Use |
//! |---|---|
//! | One question | [`solve()`] |
//! | Many questions of a growing formula | [`cdcl::Solver`] |
//! | The same, with clauses that can be withdrawn | [`scopes::ScopedSolver`] |
//! | The cheapest model | [`optimize`] |
//! | All models, or their number | [`count`] |
//! | Backbones and minimal cores | [`questions`] |
//! | Reading and writing files | [`dimacs`], [`weighted`], [`files`] |
//! | Verifying a proof or a model | [`check`] |
//! | Spreading a search over machines | [`prepare`], [`dpll::Splitter`], [`CubeSolver`], [`check::interleave`] |

mod answer;
pub mod cdcl;
pub mod check;
mod cnf;
mod control;
pub mod count;
pub mod dimacs;
pub mod dpll;
pub mod files;
pub mod formats;
mod hashing;
mod huge_pages;
pub mod linear;
mod lists;
mod lit;
mod memory;
pub mod optimize;
mod proof;
pub mod questions;
pub mod scopes;
mod solve;
mod stats;
mod structure;
#[cfg(test)]
mod testing;
mod union_find;
pub mod weighted;

pub use answer::{Model, Outcome, SolveError};
pub use cnf::{BadLiteral, Cnf, MAX_VARIABLE};
pub use control::{Control, Progress, Stopped};
pub use huge_pages::HugePages;
pub use lit::{Lit, Var};
pub use memory::{Shortage, keep_reserve};
pub use proof::{ProofBuffer, ProofEncoding, ProofWriter};
pub use solve::{CubeSolver, Kind, Method, ModelSeeker, Preparation, prepare, solve};
pub use stats::Stats;
