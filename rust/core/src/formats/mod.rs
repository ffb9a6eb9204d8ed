//! The file formats. Each has a folder, with its `read` and `write`; [`detect()`] tells which it is.
//!
//! No format uses another. What they share is beside them: comments and names, numbers of any size,
//! lists of literals, and the rule for flawed files.

mod clauses;
mod comments;
mod detect;
pub mod dimacs;
mod doubts;
pub mod flatzinc;
mod instance;
mod numbers;
pub mod opb;
pub mod proofs;
#[cfg(test)]
mod tests;
mod text;
pub mod wcnf;

pub use detect::{Format, detect};
pub use doubts::Strictness;
pub use instance::Instance;
pub use numbers::Ratio;
pub use text::{read_text, split_comments};
