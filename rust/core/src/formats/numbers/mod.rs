//! Numbers of any size, with limits on the time that reading them may take.

mod integer;
mod ratio;

pub(super) use integer::Number;
pub use ratio::Ratio;
pub(super) use ratio::{MAX_BITS, Product, parse_ratio};
