//! Why a task has no answer.

use std::fmt;

use crate::base::Stopped;
use crate::problem::BadLiteral;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaskError {
    /// The projection names something that is not a variable, or a weight no shown variable.
    Literal(BadLiteral),
    /// A limit or an interruption came first.
    Stopped,
    /// The record of a count, which marginals and samples need, takes more than this many bytes.
    GraphTooLarge(usize),
    /// The function has more prime implicants than the limit.
    TooManyPrimes,
}

impl From<BadLiteral> for TaskError {
    fn from(error: BadLiteral) -> Self {
        Self::Literal(error)
    }
}

impl From<Stopped> for TaskError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl fmt::Display for TaskError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(error) => error.fmt(formatter),
            Self::Stopped => Stopped.fmt(formatter),
            Self::GraphTooLarge(bytes) => {
                let size = bytes >> 20;
                write!(formatter, "the record of the count is past the limit of {size} MiB")
            }
            Self::TooManyPrimes => formatter.write_str("there are too many prime implicants"),
        }
    }
}

impl std::error::Error for TaskError {}
