//! Reading and writing files and pipes: compression, text encodings, lines and their tokens, limits
//! and atomic replacement.

mod compression;
mod error;
mod input;
mod line;
mod lock;
mod output;
#[cfg_attr(not(unix), expect(dead_code, reason = "only `stream` waits"))]
mod patience;
mod polled;
#[cfg(unix)]
mod stream;
#[cfg(test)]
mod tests;
mod unshared;

pub(crate) use compression::{format_suffix, is_compressed};
pub(crate) use error::{BINARY_DATA, Place, quote};
pub use error::{Diagnostic, ReadError};
pub use input::Input;
pub(crate) use input::MAX_LINE_BYTES;
pub(crate) use line::{Line, Token, blank_length};
pub use lock::Lock;
pub use output::Output;
pub(crate) use output::{is_stream, open_in_place};
pub use patience::{has_given_up, is_stopped, waiting_until, without_waiting};
pub use polled::polled;
#[cfg(unix)]
pub use stream::Outlet;
