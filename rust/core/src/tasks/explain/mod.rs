//! Why there is no model: minimal cores and corrections among groups of clauses.

mod groups;
pub(super) mod hitting;
mod listing;
mod minimal_core;
mod random_walk;
mod rotation;
mod smallest_core;

pub use listing::{Cores, Corrections};
pub use minimal_core::minimal_core;
pub(super) use smallest_core::cheapest_core;
pub use smallest_core::smallest_core;
