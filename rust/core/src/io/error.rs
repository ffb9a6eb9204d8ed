//! What can go wrong while reading, and where.

use std::collections::TryReserveError;
use std::io;

use thiserror::Error;

use crate::base::{Shortage, Stopped};

/// A fault or a doubt at a place in a file. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct Diagnostic {
    pub line: u64,
    pub column: u64,
    pub cause: String,
}

impl Diagnostic {
    pub(crate) fn at_line(line: u64, cause: impl Into<String>) -> Self {
        Place::start_of(line).report(cause)
    }
}

/// A line and a column, kept for a later message.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub line: u64,
    pub column: u64,
}

impl Place {
    pub fn start_of(line: u64) -> Self {
        Self { line, column: 1 }
    }

    /// The place that follows `before`, the start of a line.
    pub fn after(before: &[u8], line: u64) -> Self {
        Self { line, column: String::from_utf8_lossy(before).chars().count() as u64 + 1 }
    }

    pub fn report(self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic { line: self.line, column: self.column, cause: cause.into() }
    }

    pub fn limit(self, cause: String) -> ReadError {
        ReadError::Limit(self.report(cause).to_string())
    }

    pub fn expected(self, wanted: &str, found: &[u8]) -> Diagnostic {
        let found = match found {
            [] => "the end of the line".into(),
            word if word.contains(&0) => BINARY_DATA.into(),
            word => quote(word),
        };
        self.report(format!("expected {wanted}, found {found}"))
    }
}

/// What a zero byte is called in a message. In a text file it comes from a wider encoding.
pub(crate) const BINARY_DATA: &str =
    "binary data (text must be UTF-8, or UTF-16 with a byte-order mark)";

/// A piece of a user's file, made short and printable for a message.
pub(crate) fn quote(word: &[u8]) -> String {
    const SHOWN: usize = 40;
    let text = String::from_utf8_lossy(&word[..word.len().min(SHOWN)]);
    format!("'{}{}'", text.escape_debug(), if word.len() > SHOWN { "..." } else { "" })
}

/// Why an input was not read. The caller knows the file's name and adds it.
#[derive(Debug, Error)]
pub enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The content is wrong, or its compression is damaged.
    #[error(transparent)]
    Parse(#[from] Diagnostic),
    /// The content passes a stated limit, which the text names.
    #[error("{0}")]
    Limit(String),
    #[error("the input does not fit in memory")]
    OutOfMemory,
    #[error("{}", Stopped)]
    Stopped,
}

impl From<TryReserveError> for ReadError {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl From<Shortage> for ReadError {
    fn from(shortage: Shortage) -> Self {
        match shortage {
            Shortage::Memory => Self::OutOfMemory,
            Shortage::Limit(limit) => Self::Limit(limit.into()),
        }
    }
}

impl From<Stopped> for ReadError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}
