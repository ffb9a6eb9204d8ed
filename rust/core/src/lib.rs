//! The engine of satcore: SAT solving, model counting, DIMACS files and proofs.

mod answer;
pub mod cdcl;
pub mod check;
mod cnf;
mod control;
pub mod count;
pub mod dimacs;
pub mod dpll;
pub mod files;
mod huge_pages;
mod lit;
mod proof;
pub mod questions;
mod solve;
mod stats;
pub mod structure;
#[cfg(test)]
mod testing;

pub use answer::{Model, Outcome, SolveError};
pub use cnf::{BadLiteral, Cnf, MAX_VARIABLE};
pub use control::{Control, Progress, Stopped};
pub use huge_pages::HugePages;
pub use lit::{Lit, Var};
pub use proof::{ProofEncoding, ProofWriter};
pub use solve::{Method, solve};
pub use stats::Stats;
