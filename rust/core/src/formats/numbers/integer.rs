//! Integers of any size, which allocate only when they are large.

use num_bigint::BigInt;

use crate::io::{Place, ReadError};

/// The longest number in a file. Converting one takes quadratic time, and cannot be interrupted.
const MAX_DIGITS: usize = 100_000;

/// Each value has one form, so that the order is right for those that are not negative.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Number {
    /// Of at most 18 digits.
    Small(i64),
    Large(BigInt),
}

impl Number {
    pub const SMALL_LIMIT: i64 = 10i64.pow(18);

    /// `digits` are decimal digits.
    #[inline]
    pub fn parse(digits: &[u8], place: impl FnOnce() -> Place) -> Result<Self, ReadError> {
        let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
        if digits.len() <= 18 {
            let append = |value: i64, digit: &u8| 10 * value + i64::from(digit - b'0');
            return Ok(Self::Small(digits.iter().fold(0, append)));
        }
        if digits.len() > MAX_DIGITS {
            let cause = format!("this number is above the limit of {MAX_DIGITS} digits");
            return Err(place().limit(cause));
        }
        Ok(Self::Large(BigInt::parse_bytes(digits, 10).expect("they are digits")))
    }

    #[inline]
    pub fn negated_if(self, is_negative: bool) -> Self {
        match self {
            Self::Small(value) if is_negative => Self::Small(-value),
            Self::Large(value) if is_negative => Self::Large(-value),
            _ => self,
        }
    }
}

impl From<Number> for BigInt {
    fn from(number: Number) -> Self {
        match number {
            Number::Small(value) => value.into(),
            Number::Large(value) => value,
        }
    }
}
