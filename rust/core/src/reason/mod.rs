//! Reasoning that several engines and passes share.

pub mod formula;
pub mod local_search;
pub mod penalty_search;
pub mod propagation;
pub mod relaxation;
mod uniformity;
pub mod xor;

pub use uniformity::{is_regular, is_unstructured};
