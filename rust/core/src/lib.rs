//! The engine of satcore: SAT solving, model counting, DIMACS files and proofs.
//!
//! Clauses are slices of nonzero integers, as in DIMACS. Whatever can run long takes a
//! [`Control`](base::Control), which holds its limits.
//!
//! ```
//! use satcore::base::{Options, Control, Stats};
//! use satcore::portfolio::{Method, solve};
//! use satcore::problem::{Cnf, Outcome};
//!
//! let problem = Cnf::from_clauses([vec![1, 2], vec![-1, 2], vec![-2, -3]])?.into();
//! let (mut control, mut stats) = (Control::unlimited(), Stats::default());
//! control.conflicts = Some(1_000_000);
//! match solve(&problem, &[], Method::Auto, Options::default(), None, &mut control, &mut stats)? {
//!     Outcome::Sat(model) => assert!(model.holds(2) && model.holds(-3)),
//!     other => panic!("this formula has a model, but the answer is {other:?}"),
//! }
//! # Ok::<(), satcore::problem::SolveError>(())
//! ```
//!
//! | For | Use |
//! |---|---|
//! | One question | [`portfolio::solve`] |
//! | Many questions of a growing formula | [`engines::cdcl::Solver`] |
//! | The same, with clauses that can be withdrawn | [`scopes::ScopedSolver`] |
//! | The cheapest model, all models or their number, backbones and minimal cores | [`tasks`] |
//! | Reading and writing files | [`formats`], [`io`] |
//! | Verifying a proof or a model | [`check`] |
//! | Spreading a search over machines | [`portfolio::prepare`], [`engines::dpll::Splitter`], [`engines::cdcl::Solver::take_lemmas`], [`check::interleave`] |

// Each layer uses only those before it, which tests/project/test_layers.py checks.
pub mod base;

pub mod problem;

pub mod io;

pub mod proof;

pub mod formats;

pub mod check;

pub mod encode;

mod reason;

pub mod engines;

mod passes;

pub mod portfolio;

pub mod tasks;

pub mod scopes;

#[cfg(test)]
mod testing;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/architecture.md")]
struct Architecture;
