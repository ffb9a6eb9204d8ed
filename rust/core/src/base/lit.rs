//! Variables and literals in the dense form that the engines index arrays with.

use std::fmt;
use std::ops::Not;

/// A variable, numbered from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Var(u32);

impl Var {
    #[inline(always)]
    pub const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub const fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    /// The literal that holds when this variable has `value`.
    #[inline(always)]
    pub const fn with_value(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

/// A literal, coded as `2 * variable + sign` so that negation flips the low bit.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    #[inline(always)]
    pub const fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline(always)]
    pub const fn code(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// DIMACS variable `n` becomes variable `n - 1`. `literal` must not be 0.
    #[inline(always)]
    pub const fn from_dimacs(literal: i32) -> Self {
        Self((literal.unsigned_abs() - 1) << 1 | (literal < 0) as u32)
    }

    #[inline(always)]
    pub const fn to_dimacs(self) -> i32 {
        let variable = (self.0 >> 1) as i32 + 1;
        if self.is_negative() { -variable } else { variable }
    }

    #[inline(always)]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline(always)]
    pub const fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub const fn negate_if(self, negate: bool) -> Self {
        Self(self.0 ^ negate as u32)
    }
}

/// Sorts `clause` and drops repeated literals. Tells whether it is of use, and not a tautology.
#[inline]
pub(crate) fn normalize(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}

impl Not for Lit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(formatter)
    }
}
