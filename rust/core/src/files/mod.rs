//! Reading and writing files: compression, text encodings, limits and atomic replacement.

mod compression;
mod error;
mod input;
mod line;
mod output;
mod proof_file;
#[cfg(test)]
mod tests;
mod text;
mod wide;

pub use error::{Diagnostic, ReadError};
pub use input::{Input, MAX_DECOMPRESSED_BYTES, MAX_LINE_BYTES};
pub(crate) use line::{Line, Place, Token, quote};
pub use output::Output;
pub use proof_file::{ProofFile, open_proof_log};
pub use text::{MAX_TEXT_BYTES, read_text};
