//! The engine's data structures. Each states its invariant at the top of its file.

mod average;
mod buckets;
mod extension;
mod frontier;
mod numbering;

pub use average::Average;
pub use buckets::Buckets;
pub use extension::Extension;
pub use frontier::Frontier;
pub use numbering::{Numbering, Outer, Place};

use crate::base::{self, Array, Bounds};

#[derive(Clone, Debug, Default)]
pub struct Trusted;

// SAFETY: only `cdcl` can name this type, and it uses only keys that it made itself. The user's
// literals are validated and renumbered in `Numbering`, those of propagators are checked in
// `Context`, and every table grows when a variable is added.
unsafe impl Bounds for Trusted {
    const ARE_CHECKED: bool = false;
}

pub type Unchecked<K, T> = Array<K, T, Trusted>;
pub type Heap = base::Heap<Trusted>;
pub type Queue = base::Queue<Trusted>;
pub type Trail = base::Trail<Trusted>;
