//! Counts that stay off the heap while they fit a word, as nearly all do.

use num_bigint::BigUint;

#[derive(Clone, Debug)]
pub(super) enum Amount {
    Small(u64),
    /// Never zero.
    Big(Box<BigUint>),
}

impl Amount {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn power_of_two(exponent: usize) -> Self {
        match exponent {
            ..64 => Self::Small(1 << exponent),
            _ => Self::Big(Box::new(BigUint::from(1u8) << exponent)),
        }
    }

    /// The models of one clause of `length` literals.
    pub fn of_clause(length: usize) -> Self {
        match Self::power_of_two(length) {
            Self::Small(all) => Self::Small(all - 1),
            Self::Big(all) => Self::Big(Box::new(*all - 1u8)),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Small(_) => 0,
            Self::Big(big) => 64 + big.bits() as usize / 8,
        }
    }

    pub fn add(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Small(a), Self::Small(b)) if a.checked_add(*b).is_some() => *a += b,
            (Self::Small(a), _) => *self = Self::Big(Box::new(other.clone().into_big() + *a)),
            (Self::Big(a), Self::Small(b)) => **a += *b,
            (Self::Big(a), Self::Big(b)) => **a += &**b,
        }
    }

    pub fn multiply(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Small(0), _) | (_, Self::Small(0)) => *self = Self::ZERO,
            (Self::Small(a), Self::Small(b)) if a.checked_mul(*b).is_some() => *a *= b,
            (Self::Small(a), _) => *self = Self::Big(Box::new(other.clone().into_big() * *a)),
            (Self::Big(a), Self::Small(b)) => **a *= *b,
            (Self::Big(a), Self::Big(b)) => **a *= &**b,
        }
    }

    pub fn into_big(self) -> BigUint {
        match self {
            Self::Small(small) => small.into(),
            Self::Big(big) => *big,
        }
    }
}
