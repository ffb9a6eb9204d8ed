//! WCNF, the format of MaxSAT: with the header `p wcnf`, or as since 2022, with `h` lines.

mod fractions;
mod reader;
mod writer;

pub use reader::read;
pub use writer::write;
