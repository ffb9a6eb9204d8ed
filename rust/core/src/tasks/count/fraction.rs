//! A weighted count in lowest terms.
//!
//! The greatest common divisor of two long numbers takes quadratic time, and cannot be stopped. But
//! the denominator is a product of short ones, which mostly have the same few primes.

use num_bigint::BigInt;
use num_integer::Integer;

use super::amount::Amount;
use crate::base::{Control, Stopped};

/// Denominators are cancelled in batches of this many bits.
const BATCH_BITS: u64 = if cfg!(test) { 20 } else { 1 << 13 };

/// The product of `numerators` over that of `denominators`, which must be positive.
pub fn lowest_terms(
    numerators: Vec<BigInt>,
    mut denominators: Vec<BigInt>,
    control: &mut Control,
) -> Result<(BigInt, BigInt), Stopped> {
    let product = |all: Vec<BigInt>| Amount::product(all.into_iter().map(Amount::of)).into_big();
    let mut numerator = product(numerators);
    let Some(twos_above) = numerator.trailing_zeros() else { return Ok((numerator, 1.into())) };
    let mut twos = 0;
    for denominator in &mut denominators {
        let zeros = denominator.trailing_zeros().expect("it is positive");
        *denominator >>= zeros;
        twos += zeros;
    }
    numerator >>= twos.min(twos_above);
    denominators.sort_unstable();
    // What the last batch has left has no factor in common with the numerator.
    let (mut kept, mut batch, mut coprime) = (Vec::new(), BigInt::from(1), BigInt::from(1));
    for alike in denominators.chunk_by(BigInt::eq).rev() {
        for (done, denominator) in alike.iter().enumerate() {
            control.check()?;
            if coprime.is_multiple_of(denominator) {
                kept.extend_from_slice(&alike[done..]);
                break;
            }
            batch *= denominator;
            if batch.bits() >= BATCH_BITS {
                coprime = cancel(&mut numerator, std::mem::replace(&mut batch, 1.into()));
                kept.push(coprime.clone());
            }
        }
    }
    kept.push(cancel(&mut numerator, batch));
    Ok((numerator, product(kept) << twos.saturating_sub(twos_above)))
}

/// Returns what is left of the denominator.
fn cancel(numerator: &mut BigInt, denominator: BigInt) -> BigInt {
    let (quotient, rest) = numerator.div_rem(&denominator);
    let common = rest.gcd(&denominator);
    *numerator = if common == denominator { quotient } else { &*numerator / &common };
    denominator / common
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_one_greatest_common_divisor() {
        let rng = &mut fastrand::Rng::with_seed(0);
        for _ in 0..2000 {
            let mut some =
                |from| Vec::from_iter((0..rng.u32(..40)).map(|_| rng.i32(from..30).into()));
            let (above, below): (Vec<BigInt>, Vec<BigInt>) = (some(-5), some(1));
            let [top, bottom]: [BigInt; 2] = [&above, &below].map(|all| all.iter().product());
            let common = top.gcd(&bottom);
            let found = lowest_terms(above, below, &mut Control::unlimited());
            assert_eq!(found, Ok((top / &common, bottom / &common)));
        }
    }
}
