//! Why a check did not end in "verified".

use std::collections::TryReserveError;
use std::fmt::Display;
use std::io;

use thiserror::Error;

use crate::base::Stopped;
use crate::io::{Diagnostic, ReadError};
use crate::problem::BadLiteral;

/// Only `Refused` is a verdict; after the others nothing is known.
#[derive(Debug, Error)]
pub enum CheckError {
    /// Why the proof or model is wrong, incomplete or malformed.
    #[error("{0}")]
    Refused(String),
    /// It could not be read, passed a limit, or the check was stopped. Never [`ReadError::Parse`].
    #[error(transparent)]
    Read(ReadError),
    #[error("cannot write the proof: {0}")]
    Write(#[from] io::Error),
    /// An assumption is not a literal.
    #[error(transparent)]
    Literal(#[from] BadLiteral),
    #[error("only a DRAT proof can be turned into LRAT")]
    NotDrat,
}

/// `step` is the one to blame, counting additions and deletions from 1.
pub(super) fn refuse(step: Option<u64>, reason: impl Display) -> CheckError {
    CheckError::Refused(step.map_or(reason.to_string(), |step| format!("step {step}: {reason}")))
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
        refuse(None, diagnostic)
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
