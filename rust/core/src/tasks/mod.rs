//! The questions beyond satisfiability.

pub mod count;
pub mod optimize;
pub mod questions;
