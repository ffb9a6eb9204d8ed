//! What names and arguments stand for.

use std::rc::Rc;

use crate::io::{Place, ReadError};
use crate::problem::arithmetic::{BadNumber, Domain, LIMIT, TRUE, Term};

/// Why an item is not taken. The reader adds its place.
pub(super) enum Fault {
    Wrong(String),
    Limit(String),
    Elsewhere(ReadError),
}

pub(super) type Checked<T = ()> = Result<T, Fault>;

impl Fault {
    pub fn at(self, place: Place) -> ReadError {
        match self {
            Self::Wrong(cause) => place.report(cause).into(),
            Self::Limit(cause) => place.limit(cause),
            Self::Elsewhere(error) => error,
        }
    }
}

impl From<BadNumber> for Fault {
    fn from(error: BadNumber) -> Self {
        Self::Limit(error.to_string())
    }
}

impl<E: Into<ReadError>> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Elsewhere(error.into())
    }
}

pub(super) fn wrong<T>(cause: impl Into<String>) -> Checked<T> {
    Err(Fault::Wrong(cause.into()))
}

pub(super) fn narrow(number: i128) -> Checked<i64> {
    match number.unsigned_abs() < LIMIT as u128 {
        true => Ok(number as i64),
        false => Err(Fault::Limit(format!("{number} is beyond the limit of 2**62"))),
    }
}

pub(super) fn same_length(lengths: &[usize]) -> Checked {
    match lengths.windows(2).find(|pair| pair[0] != pair[1]) {
        Some([a, b]) => wrong(format!("expected arrays of one length, found {a} and {b} items")),
        _ => Ok(()),
    }
}

#[derive(Clone)]
pub(super) enum Value {
    /// A literal, which may be a constant.
    Bool(i32),
    Int(i64),
    Variable(Term),
    Set(Rc<Domain>),
    Array(Rc<[Value]>),
}

impl Value {
    pub fn is_not<T>(&self, wanted: &str) -> Checked<T> {
        let found = match self {
            Self::Bool(literal) if literal.abs() == TRUE => "a Boolean",
            Self::Bool(_) => "a Boolean variable",
            Self::Int(_) => "a number",
            Self::Variable(_) => "an integer variable",
            Self::Set(_) => "a set",
            Self::Array(_) => "an array",
        };
        wrong(format!("expected {wanted}, found {found}"))
    }

    pub fn literal(&self) -> Checked<i32> {
        if let Self::Bool(literal) = self { Ok(*literal) } else { self.is_not("a Boolean") }
    }

    pub fn int(&self) -> Checked<i64> {
        if let Self::Int(number) = self { Ok(*number) } else { self.is_not("a number") }
    }

    pub fn set(&self) -> Checked<&Domain> {
        if let Self::Set(set) = self { Ok(set) } else { self.is_not("a set") }
    }

    pub fn items(&self) -> Checked<&[Self]> {
        if let Self::Array(items) = self { Ok(items) } else { self.is_not("an array") }
    }

    pub fn literals(&self) -> Checked<Vec<i32>> {
        self.items()?.iter().map(Self::literal).collect()
    }

    pub fn ints(&self) -> Checked<Vec<i64>> {
        self.items()?.iter().map(Self::int).collect()
    }
}
