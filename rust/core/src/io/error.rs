//! What can go wrong while reading.

use std::collections::TryReserveError;
use std::{fmt, io};

use crate::base::{Shortage, Stopped};

/// A fault or a doubt at a place in a file. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub line: u64,
    pub column: u64,
    pub cause: String,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

/// Why an input was not read. The caller knows the file's name and adds it.
#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    /// The content is wrong, or its compression is damaged.
    Parse(Diagnostic),
    /// The content passes a stated limit, which the text names.
    Limit(String),
    OutOfMemory,
    Stopped,
}

impl From<Diagnostic> for ReadError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Parse(diagnostic)
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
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

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(formatter),
            Self::Parse(diagnostic) => diagnostic.fmt(formatter),
            Self::Limit(limit) => formatter.write_str(limit),
            Self::OutOfMemory => formatter.write_str("the input does not fit in memory"),
            Self::Stopped => Stopped.fmt(formatter),
        }
    }
}

impl std::error::Error for ReadError {}
