//! Weights such as `0.8` in WCNF. The search takes whole ones, so all are scaled by one factor.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;

use crate::formats::instance::Headroom;
use crate::formats::numbers::{Ratio, parse_ratio};
use crate::io::{Line, Place, ReadError};
use crate::problem::Objective;

/// For the factor, and for what a weight takes beyond its digits. It is enough for any double.
const MAX_BITS: u64 = 1200;

#[derive(Default)]
pub(super) struct Fractions {
    /// For each soft clause whose weight is not whole, its index and the denominator.
    denominators: Vec<(usize, BigUint)>,
    /// Their least common multiple.
    scale: Option<BigUint>,
    headroom: Headroom,
}

impl Fractions {
    /// The last token of `line` in lowest terms, if it is a number from 0.
    #[cold]
    pub fn parse(line: &Line) -> Option<Ratio> {
        let text = line.spelling();
        let (above, below) = parse_ratio(text).filter(|ratio| ratio.0.sign() != Sign::Minus)?;
        if above.bits().max(below.bits()) > MAX_BITS + 4 * text.len() as u64 {
            return None;
        }
        let common = above.magnitude().gcd(&below);
        Some((above / BigInt::from(common.clone()), below / common))
    }

    /// Returns the numerator, which stands for the weight of soft clause `index` until the end.
    #[cold]
    pub fn take(&mut self, index: usize, weight: Ratio, line: u64) -> Result<BigInt, ReadError> {
        let (numerator, denominator) = weight;
        if denominator.bits() > 1 {
            let scale = self.scale.take().unwrap_or(1u8.into()).lcm(&denominator);
            if self.scale.insert(scale).bits() > MAX_BITS {
                let cause = format!("the weights' common denominator is above 2^{MAX_BITS}");
                return Err(Place::start_of(line).limit(cause));
            }
            self.headroom.take(Headroom::TERM)?;
            self.denominators.push((index, denominator));
        }
        Ok(numerator)
    }

    pub fn make_whole(
        mut self,
        objective: Objective,
    ) -> Result<(Objective, Option<BigUint>), ReadError> {
        let Some(scale) = self.scale else { return Ok((objective, None)) };
        let mut whole = Objective::default();
        let mut denominators = self.denominators.iter().peekable();
        for (index, (weight, clause)) in objective.soft().enumerate() {
            self.headroom.take(Headroom::TERM + size_of_val(clause) + scale.bits() as usize / 8)?;
            let denominator = denominators.next_if(|each| each.0 == index);
            let factor = denominator.map_or_else(|| scale.clone(), |each| &scale / &each.1);
            whole.add_soft(weight * BigInt::from(factor), clause);
        }
        Ok((whole, Some(scale)))
    }
}
