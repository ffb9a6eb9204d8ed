//! Drawing models at random: exactly by weight after a count, or roughly at the speed of solving.

mod exact;
mod varied;

pub use exact::sample;
pub use varied::varied_models;
