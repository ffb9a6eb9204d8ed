//! Why a task has no answer.

use thiserror::Error;

use crate::base::Stopped;
use crate::problem::BadLiteral;

#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum TaskError {
    /// The projection names something that is not a variable, or a weight no shown variable.
    #[error(transparent)]
    Literal(#[from] BadLiteral),
    #[error("{Stopped}")]
    Stopped,
    /// The record of a count, which marginals and samples need, takes more than this many bytes.
    #[error("the record of the count is past the limit of {} MiB", .0 >> 20)]
    GraphTooLarge(usize),
    #[error("there are too many prime implicants")]
    TooManyPrimes,
}

impl From<Stopped> for TaskError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}
