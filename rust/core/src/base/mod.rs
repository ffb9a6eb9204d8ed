//! What every layer builds on: literals, containers, limits, counters and options.

mod control;
pub(crate) mod hashing;
mod heap;
mod huge_pages;
mod index_set;
mod limits;
mod lists;
mod lit;
mod luby;
pub(crate) mod memory;
mod meter;
mod options;
mod queue;
mod stats;
mod table;
mod trail;
mod union_find;

pub use control::{Control, Progress, Stopped};
pub(crate) use heap::Heap;
pub use huge_pages::HugePages;
pub(crate) use index_set::IndexSet;
pub(crate) use limits::{Effort, Limits};
pub(crate) use lists::Lists;
pub(crate) use lit::normalize;
pub use lit::{Lit, Var};
pub(crate) use luby::Luby;
pub use memory::{Shortage, keep_reserve};
pub(crate) use meter::Meter;
pub(crate) use options::Counter;
pub use options::{BadOption, Options};
pub(crate) use queue::Queue;
pub use stats::Stats;
pub use table::Renaming;
pub(crate) use table::{Array, Bounds, Checked, PushFiltered, Table};
pub(crate) use trail::{Assigned, ClauseRef, Conflict, Reason, Trail};
pub(crate) use union_find::*;
