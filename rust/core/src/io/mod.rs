//! Reading and writing files: compression, text encodings, limits and atomic replacement.

pub(crate) mod compression;
mod doubts;
pub(crate) mod earlier_proof;
mod error;
mod input;
mod line;
mod lock;
pub(crate) mod output;
#[cfg_attr(not(unix), expect(dead_code, reason = "only `stream` waits"))]
mod patience;
#[cfg(unix)]
mod stream;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod unshared;

pub(crate) use compression::format_suffix;
pub(crate) use doubts::Doubts;
pub use doubts::Strictness;
pub use earlier_proof::require_replaceable;
pub use error::{Diagnostic, ReadError};
pub use input::{Input, MAX_DECOMPRESSED_BYTES, MAX_LINE_BYTES};
pub(crate) use line::{BINARY_DATA, Line, Place, Token, blank_length, quote};
pub use lock::Lock;
pub use output::Output;
pub use patience::{has_given_up, is_stopped, waiting_until, without_waiting};
#[cfg(unix)]
pub use stream::Outlet;
pub use text::{MAX_TEXT_BYTES, read_text, split_comments};
