//! The engine's data structures. Each states its invariant at the top of its file.

mod arena;
mod average;
mod buckets;
mod echelon;
mod extension;
mod frontier;
mod numbering;
mod proof_log;
mod slacks;
mod watches;

pub use arena::{Arena, MAX_USED};
pub use average::Average;
pub use buckets::Buckets;
pub use echelon::{Consequence, Echelon};
pub use extension::Extension;
pub use frontier::Frontier;
pub use numbering::{Numbering, Outer, Place};
pub use proof_log::ProofLog;
pub use slacks::Slacks;
pub use watches::{Watch, Watches};
