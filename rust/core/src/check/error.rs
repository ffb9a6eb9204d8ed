//! Why a check did not end in "verified".

use std::collections::TryReserveError;
use std::{fmt, io};

use crate::base::Stopped;
use crate::io::{Diagnostic, ReadError};
use crate::problem::BadLiteral;

/// What is wrong with a proof or a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The faulty step, counting additions and deletions from 1, if one is to blame.
    pub step: Option<u64>,
    pub reason: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(formatter, "step {step}: {}", self.reason),
            None => formatter.write_str(&self.reason),
        }
    }
}

/// Only `Refused` is a verdict; after the others nothing is known.
#[derive(Debug)]
pub enum CheckError {
    /// The proof or model is wrong, incomplete or malformed.
    Refused(Refusal),
    /// It could not be read, passed a limit, or the check was stopped. Never [`ReadError::Parse`].
    Read(ReadError),
    /// The output could not be written.
    Write(io::Error),
    /// An assumption is not a literal.
    Literal(BadLiteral),
    /// LRAT was asked for from something other than DRAT.
    NotDrat,
}

pub(super) fn refuse(step: Option<u64>, reason: impl Into<String>) -> CheckError {
    CheckError::Refused(Refusal { step, reason: reason.into() })
}

/// A clause for a message, cut short if it is long.
pub(super) fn show_clause(literals: impl IntoIterator<Item = i64>) -> String {
    const SHOWN: usize = 12;
    let mut words: Vec<_> = literals.into_iter().take(SHOWN + 1).map(|l| l.to_string()).collect();
    if let Some(last) = words.get_mut(SHOWN) {
        *last = "...".into();
    }
    format!("[{}]", words.join(" "))
}

impl From<ReadError> for CheckError {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Parse(diagnostic) => diagnostic.into(),
            error => Self::Read(error),
        }
    }
}

impl From<Diagnostic> for CheckError {
    fn from(diagnostic: Diagnostic) -> Self {
        refuse(None, diagnostic.to_string())
    }
}

impl From<Stopped> for CheckError {
    fn from(_: Stopped) -> Self {
        Self::Read(ReadError::Stopped)
    }
}

impl From<TryReserveError> for CheckError {
    fn from(_: TryReserveError) -> Self {
        Self::Read(ReadError::OutOfMemory)
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(formatter),
            Self::Read(error) => error.fmt(formatter),
            Self::Write(error) => write!(formatter, "cannot write the proof: {error}"),
            Self::Literal(error) => error.fmt(formatter),
            Self::NotDrat => formatter.write_str("only a DRAT proof can be turned into LRAT"),
        }
    }
}

impl std::error::Error for CheckError {}
