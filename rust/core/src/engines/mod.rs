//! The complete searches.

pub mod cdcl;
pub(crate) mod cutting;
pub mod dpll;
pub(crate) mod turns;
