//! The questions beyond satisfiability.

mod backbone;
pub mod count;
pub mod enumerate;
mod error;
pub mod explain;
pub mod minimal_form;
pub mod optimize;
mod oracle;
pub mod sample;
#[cfg(test)]
mod tests;

pub use backbone::backbone;
pub use error::TaskError;
