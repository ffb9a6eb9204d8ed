//! Counts and weights that stay off the heap while they fit a word, as most do.

use num_bigint::{BigInt, Sign};

/// The total weight of some models. `Small(0)` says that there are none, and a `Big` zero that
/// their weights cancel.
#[derive(Clone, Debug)]
pub(super) enum Amount {
    Small(u64),
    Big(Box<BigInt>),
}

impl Amount {
    pub const NOTHING: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn of(weight: BigInt) -> Self {
        match u64::try_from(&weight) {
            Ok(small @ 1..) => Self::Small(small),
            _ => Self::Big(Box::new(weight)),
        }
    }

    pub fn power_of_two(exponent: usize) -> Self {
        match exponent {
            ..64 => Self::Small(1 << exponent),
            _ => Self::Big(Box::new(BigInt::from(1) << exponent)),
        }
    }

    /// The models of one clause of `length` literals.
    pub fn of_clause(length: usize) -> Self {
        match Self::power_of_two(length) {
            Self::Small(all) => Self::Small(all - 1),
            Self::Big(all) => Self::Big(Box::new(*all - 1)),
        }
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Small(small) => *small == 0,
            Self::Big(big) => big.sign() == Sign::NoSign,
        }
    }

    pub fn is_negative(&self) -> bool {
        matches!(self, Self::Big(big) if big.sign() == Sign::Minus)
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Self::Small(1))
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
            (Self::Small(a), _) => *self = Self::Big(Box::new(other.to_big() + *a)),
            (Self::Big(a), Self::Small(b)) => **a += *b,
            (Self::Big(a), Self::Big(b)) => **a += &**b,
        }
    }

    pub fn multiply(&mut self, other: &Self) {
        match (&mut *self, other) {
            (_, Self::Small(1)) => {}
            (Self::Small(0), _) | (_, Self::Small(0)) => *self = Self::NOTHING,
            (Self::Small(a), Self::Small(b)) if a.checked_mul(*b).is_some() => *a *= b,
            (Self::Small(a), _) => *self = Self::Big(Box::new(other.to_big() * *a)),
            (Self::Big(a), Self::Small(b)) => **a *= *b,
            (Self::Big(a), Self::Big(b)) => **a *= &**b,
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = self.clone();
        product.multiply(other);
        product
    }

    /// `divisor` must divide this, and not be zero.
    pub fn divided_by(self, divisor: &Self) -> Self {
        match (self, divisor) {
            (Self::Small(a), Self::Small(b)) => Self::Small(a / b),
            (a, Self::Small(b)) => Self::of(a.into_big() / *b),
            (a, Self::Big(b)) => Self::of(a.into_big() / &**b),
        }
    }

    pub fn to_big(&self) -> BigInt {
        self.clone().into_big()
    }

    pub fn into_big(self) -> BigInt {
        match self {
            Self::Small(small) => small.into(),
            Self::Big(big) => *big,
        }
    }
}
