//! Counts and weights that stay off the heap while they fit a word, as most do.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use num_bigint::{BigInt, Sign};

/// A product of this many bytes no longer takes its factors one by one.
const LONG: usize = if cfg!(test) { 70 } else { 512 };

/// The total weight of some models. `Small(0)` says that there are none, and a `Big` zero that
/// their weights cancel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Amount {
    Small(u64),
    Big(Rc<BigInt>),
}

/// Takes constant time, by reading only the ends of a long number.
impl Hash for Amount {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Small(small) => small.hash(state),
            Self::Big(big) => {
                let mut digits = big.iter_u64_digits();
                (big.bits(), digits.next(), digits.next_back()).hash(state);
            }
        }
    }
}

/// The long parts of a product, longest first. Multiplying those of like length keeps a product of
/// very many factors from taking quadratic time.
#[derive(Default)]
pub struct LongFactors(Vec<Amount>);

impl LongFactors {
    /// Multiplies `rest`, which is the product without these.
    #[inline]
    pub fn multiply(&mut self, rest: &mut Amount, factor: &Amount) {
        if rest.heap_bytes() >= LONG {
            self.push(std::mem::replace(rest, Amount::ONE));
        }
        rest.multiply(factor);
    }

    /// Makes `rest` the whole product.
    #[inline]
    pub fn settle(&mut self, rest: &mut Amount) {
        while let Some(factor) = self.0.pop() {
            rest.multiply(&factor);
        }
    }

    fn push(&mut self, mut factor: Amount) {
        while let Some(other) = self.0.pop_if(|top| 2 * top.heap_bytes() < 3 * factor.heap_bytes())
        {
            factor.multiply(&other);
        }
        self.0.push(factor);
    }
}

impl Amount {
    pub const NOTHING: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn of(weight: BigInt) -> Self {
        match u64::try_from(&weight) {
            Ok(small @ 1..) => Self::Small(small),
            _ => Self::Big(Rc::new(weight)),
        }
    }

    pub fn power_of_two(exponent: usize) -> Self {
        match exponent {
            ..64 => Self::Small(1 << exponent),
            _ => Self::Big(Rc::new(BigInt::from(1) << exponent)),
        }
    }

    /// The models of one clause of `length` literals.
    pub fn of_clause(length: usize) -> Self {
        match Self::power_of_two(length) {
            Self::Small(all) => Self::Small(all - 1),
            Self::Big(all) => Self::Big(Rc::new(Rc::unwrap_or_clone(all) - 1)),
        }
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let (mut product, mut long) = (Self::ONE, LongFactors::default());
        factors.into_iter().for_each(|factor| long.multiply(&mut product, &factor));
        long.settle(&mut product);
        product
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
            (_, Self::Small(0)) => {}
            (Self::Small(0), _) => *self = other.clone(),
            (Self::Small(a), _) => *self = Self::Big(Rc::new(other.to_big() + *a)),
            (Self::Big(a), Self::Small(b)) => *Rc::make_mut(a) += *b,
            (Self::Big(a), Self::Big(b)) => *Rc::make_mut(a) += &**b,
        }
    }

    pub fn multiply(&mut self, other: &Self) {
        match (&mut *self, other) {
            (_, Self::Small(1)) => {}
            (Self::Small(0), _) | (_, Self::Small(0)) => *self = Self::NOTHING,
            (Self::Small(a), Self::Small(b)) if a.checked_mul(*b).is_some() => *a *= b,
            (Self::Small(1), _) => *self = other.clone(),
            (Self::Small(a), _) => *self = Self::Big(Rc::new(other.to_big() * *a)),
            (Self::Big(a), Self::Small(b)) => *Rc::make_mut(a) *= *b,
            (Self::Big(a), Self::Big(b)) => match Rc::get_mut(a) {
                Some(own) => *own *= &**b,
                None => *a = Rc::new(&**a * &**b),
            },
        }
    }

    /// `divisor` must divide this, and not be zero.
    pub fn divide(&mut self, divisor: &Self) {
        *self = match (std::mem::replace(self, Self::NOTHING), divisor) {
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
            Self::Big(big) => Rc::unwrap_or_clone(big),
        }
    }
}
