//! XOR constraints: finding them in clauses, and Gaussian elimination.

mod matrix;
pub mod recover;
mod systems;

pub use matrix::Matrix;
pub use systems::{Survey, System};
