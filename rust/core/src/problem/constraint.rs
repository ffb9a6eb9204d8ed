//! "The true literals weigh at least so much", in one normal form.
//!
//! Invariant: the variables are distinct, the heaviest first. Each weight is from 1 to the bound.
//! A constraint that always holds has no terms and the bound
//! 0; one that never does has no terms and the bound 1.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::problem::Model;

/// A cardinality or pseudo-Boolean constraint.
///
/// ```
/// use satcore::problem::Constraint;
///
/// let constraint = Constraint::at_most([(4, 1), (2, 2), (2, 3)], 5);
/// assert_eq!(constraint.narrow(), Some((vec![(2, -1), (1, -2), (1, -3)], 2)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    terms: Vec<(BigInt, i32)>,
    bound: BigInt,
}

impl Constraint {
    /// Weights may have any sign, and literals may repeat.
    pub fn at_least<W: Into<BigInt>>(
        terms: impl IntoIterator<Item = (W, i32)>,
        bound: impl Into<BigInt>,
    ) -> Self {
        let terms = terms.into_iter().map(|(weight, literal)| (weight.into(), literal));
        let (mut terms, constant) = merged(terms.collect());
        let mut bound = bound.into() - constant;
        if bound.sign() != Sign::Plus {
            return Self { terms: Vec::new(), bound: 0.into() };
        }
        if terms.iter().map(|term| &term.0).sum::<BigInt>() < bound {
            return Self { terms: Vec::new(), bound: 1.into() };
        }
        let unsaturated = terms.iter().map(|term| &term.0).filter(|weight| **weight < bound);
        let divisor = common_divisor(unsaturated).unwrap_or_else(|| bound.clone());
        if divisor.bits() > 1 {
            terms.iter_mut().for_each(|term| term.0 = term.0.div_ceil(&divisor));
            bound = bound.div_ceil(&divisor);
        }
        terms.iter_mut().filter(|term| term.0 > bound).for_each(|term| term.0 = bound.clone());
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        Self { terms, bound }
    }

    pub fn at_most<W: Into<BigInt>>(
        terms: impl IntoIterator<Item = (W, i32)>,
        bound: impl Into<BigInt>,
    ) -> Self {
        let negated = terms.into_iter().map(|(weight, literal)| (-weight.into(), literal));
        Self::at_least(negated, -bound.into())
    }

    /// The constraint that holds if this one does, or if `condition` is false.
    pub fn when(self, condition: i32) -> Self {
        let escape = (self.bound.clone(), -condition);
        Self::at_least(self.terms.into_iter().chain([escape]), self.bound)
    }

    /// What is left of it where `literal` is false.
    pub(crate) fn without(&self, literal: i32) -> Self {
        let terms = self.terms.iter().filter(|term| term.1 != literal);
        Self::at_least(terms.cloned(), self.bound.clone())
    }

    /// With other literals, of variables that are still distinct.
    pub fn renamed(&self, mut rename: impl FnMut(i32) -> i32) -> Self {
        let terms = self.terms.iter().map(|(weight, literal)| (weight.clone(), rename(*literal)));
        Self { terms: terms.collect(), bound: self.bound.clone() }
    }

    /// Each weight with its literal.
    pub fn terms(&self) -> &[(BigInt, i32)] {
        &self.terms
    }

    pub fn bound(&self) -> &BigInt {
        &self.bound
    }

    pub fn literals(&self) -> impl ExactSizeIterator<Item = i32> + Clone {
        self.terms.iter().map(|term| term.1)
    }

    /// The terms and the bound, if all weights together stay below 2⁶².
    pub fn narrow(&self) -> Option<(Vec<(i64, i32)>, i64)> {
        let (mut terms, mut total) = (Vec::with_capacity(self.terms.len()), 0i64);
        for (weight, literal) in &self.terms {
            let weight = i64::try_from(weight).ok()?;
            total = total.checked_add(weight).filter(|&total| total < 1 << 62)?;
            terms.push((weight, *literal));
        }
        Some((terms, i64::try_from(&self.bound).ok()?))
    }

    pub fn holds(&self, model: &Model) -> bool {
        let true_terms = self.terms.iter().filter(|term| model.holds(term.1));
        true_terms.map(|term| &term.0).sum::<BigInt>() >= self.bound
    }
}

/// `None` if all weights are 0.
fn common_divisor<'a>(mut weights: impl Iterator<Item = &'a BigInt>) -> Option<BigInt> {
    let mut divisor = BigInt::ZERO;
    while divisor.bits() != 1
        && let Some(weight) = weights.next()
    {
        divisor = divisor.gcd(weight);
    }
    Some(divisor).filter(|divisor| divisor.bits() > 0)
}

/// A unit in which the weights add up to at most `bits` bits, and whether it divides them all.
pub(crate) fn unit_of<'a>(
    weights: impl Iterator<Item = &'a BigInt> + Clone,
    bits: u64,
) -> (BigInt, bool) {
    let divisor = common_divisor(weights.clone()).unwrap_or_else(|| 1.into());
    let excess = (weights.sum::<BigInt>() / &divisor).bits().saturating_sub(bits);
    (divisor << excess, excess == 0)
}

/// The same sum with distinct variables in order and positive weights, and a constant beside it.
pub(crate) fn merged(mut terms: Vec<(BigInt, i32)>) -> (Vec<(BigInt, i32)>, BigInt) {
    let mut constant = BigInt::ZERO;
    let mut flip = |(weight, literal): &mut (BigInt, i32)| {
        constant += &*weight;
        (*weight, *literal) = (-std::mem::take(weight), -*literal);
    };
    terms.iter_mut().filter(|term| term.1 < 0).for_each(&mut flip);
    terms.sort_by_key(|term| term.1);
    terms.dedup_by(|later, first| {
        let is_repeated = later.1 == first.1;
        if is_repeated {
            first.0 += &later.0;
        }
        is_repeated
    });
    terms.retain(|term| term.0 != BigInt::ZERO);
    terms.iter_mut().filter(|term| term.0.sign() == Sign::Minus).for_each(flip);
    (terms, constant)
}
